"""Writes figures as HTML. On the site, the book's script redraws them as SVG from their data."""

import json
import os
from base64 import b64encode
from collections.abc import Iterable, Sequence
from html import escape
from io import BytesIO
from typing import Any

import numpy as np

from .axes import Scale
from .layout import Panel
from .marks import Floats
from .picture import WIDTH, render

STEPS = 5000  # places along an axis, several to a pixel
NO_MATH = "tex2jax_ignore mathjax_ignore"  # or MathJax would read dollar signs as formulas


def on_site() -> bool:
    """Whether the book is being built. Its Sphinx hook sets the variable."""
    return os.environ.get("LIFEEST_STATIC_SITE") == "1"


def described(panels: Sequence[Panel]) -> str:
    return " ".join(dict.fromkeys(panel.alt for panel in panels))


def readouts(panels: Sequence[Panel]) -> str:
    return "".join(f"<p>{escape(panel.readout)}</p>" for panel in panels if panel.readout)


def picture(panels: Sequence[Panel], image: bytes) -> str:
    return (
        f'<div class="lifeest-picture {NO_MATH}"><img alt="{escape(described(panels))}" '
        f'width="{WIDTH * 96:.0f}" style="max-width:100%;height:auto" '
        f'src="data:image/png;base64,{b64encode(image).decode()}">{readouts(panels)}</div>'
    )


def site_figure(states: Iterable[list[Panel]], first: list[Panel], sliders: Sequence[dict]) -> str:
    """Every state of a figure, the last slider varying fastest, and a picture of the first.

    Whatever repeats (an axis, a fixed curve, a legend) is stored once, in `parts`, and referred
    to by its position there.
    """
    parts: dict[str, int] = {}

    def part(value: Any) -> int:
        return parts.setdefault(_json(value), len(parts))

    def panel_part(panel: Panel) -> list:
        frame = {"x": _axis(panel.x), "y": _axis(panel.y)}
        legend = [[name, [part(key) for key in keys]] for name, keys in panel.legend.items()]
        layers = [
            [part((shape.kind, style)), part(_differences(shape.x)), part(_differences(shape.y))]
            for shape, style, _ in panel.layers
        ]
        words = [part(text) for text in (panel.title, panel.readout, panel.alt)]
        return [part(frame), part(legend), *words, layers]

    packed = _json([[panel_part(panel) for panel in state] for state in states])
    data = (
        f'{{"steps":{STEPS},"sliders":{_json(sliders)},'
        f'"states":{packed},"parts":[{",".join(parts)}]}}'
    )
    setting = "; ".join(f"{s['label']}: {s['names'][s['start']]}" for s in sliders)
    note = f'<p class="lifeest-picture">Shown at {escape(setting)}.</p>' if sliders else ""
    return (
        f'<div class="lifeest-figure {NO_MATH}">{picture(first, _small(render(first)))}{note}'
        f'<script type="application/json">{data}</script></div>'
    )


def _json(value: Any) -> str:
    # With "<" escaped, no label can close the script element that holds the data.
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False).replace("<", "\\u003c")


def _axis(scale: Scale) -> dict:
    return {"label": scale.label, "ticks": [[round(p * STEPS), text] for p, text in scale.ticks]}


def _differences(places: Floats) -> list:
    """Whole steps from one vertex to the next, which are short to write; None at a gap."""
    known = ~np.isnan(places)
    steps = np.full(places.shape, None)
    steps[known] = np.diff(np.rint(places[known] * STEPS).astype(int), prepend=0).tolist()
    return steps.tolist()


def _small(image: bytes) -> bytes:
    """The same picture in 64 colours, at about a third of the size."""
    from PIL import Image

    buffer = BytesIO()
    colours = Image.open(BytesIO(image)).convert("RGB")
    colours.quantize(64, method=Image.Quantize.FASTOCTREE).save(buffer, format="png")
    return buffer.getvalue()
