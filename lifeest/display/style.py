"""The book's one style. Series differ in dash, marker and hatching as well as in colour."""

from typing import NamedTuple


class Style(NamedTuple):
    """Dashes are in line widths; markers and hatches go by matplotlib's names."""

    colour: str
    dash: tuple[float, ...]
    marker: str
    hatch: str


# Every colour has a contrast of at least 3 to 1 with both the light and the dark page.
SERIES = (
    Style("#2b7bd6", (), "o", ""),
    Style("#d55e00", (4, 2), "x", "//"),
    Style("#009e73", (1, 1.5), "^", ".."),
    Style("#b85fb0", (5, 1.5, 1, 1.5), "s", "\\\\"),
    Style("#a8860b", (8, 2), "D", "xx"),
    Style("#1f9bb5", (4, 1.5, 1, 1.5, 1, 1.5), "+", "--"),
)
# Reference lines and shaded ranges stay in the background.
GREYS = tuple(style._replace(colour="#7d858f") for style in SERIES)
