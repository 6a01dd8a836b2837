"""Results that print as a short labelled table, in a terminal and in a notebook."""

from html import escape
from typing import Any

import numpy as np


def number(value: Any) -> str:
    """Five significant digits; a batch is described by its median."""
    if np.ndim(value) == 0:
        return f"{value:.5g}"
    usable = np.asarray(value, dtype=float)[~np.isnan(value)]
    return f"median {np.median(usable):.5g} of {usable.size:,}" if usable.size else "none"


class Summary:
    """Gives a result both of its printed forms from one list of rows."""

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        raise NotImplementedError

    def __repr__(self) -> str:
        title, rows = self._summary()
        width = max((len(label) for label, _ in rows), default=0)
        return "\n".join([title, *(f"  {label:<{width}}  {text}" for label, text in rows)])

    def _repr_html_(self) -> str:
        title, rows = self._summary()
        cell = 'style="text-align:left"'
        body = "".join(
            f'<tr><th scope="row" {cell}>{escape(label)}</th><td {cell}>{escape(text)}</td></tr>'
            for label, text in rows
        )
        # The last two classes keep MathJax from reading a dollar sign as a formula.
        return (
            '<div class="lifeest-summary tex2jax_ignore mathjax_ignore">'
            f"<strong>{escape(title)}</strong><table>{body}</table></div>"
        )
