"""The two ways in which a question can have no answer."""


class DataError(ValueError):
    """The input is malformed, or the method does not cover it."""


class NoEstimateError(ValueError):
    """The input is sound, but the number asked for does not exist."""
