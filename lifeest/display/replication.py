"""The two pictures of a replication."""

from typing import Any

import numpy as np

from ..errors import DataError
from .marks import Bars, Curve, Mark, Points
from .plots import Plot

# A verdict looks the same in every chapter.
_STYLES: dict[str, Any] = {"reproduced": 0, "explained": 2, "undefined": 3, "differs": 1}


def _tally(counts: Any) -> str:
    parts = ", ".join(f"{counts[name]:,} {name}" for name in _STYLES if counts.get(name, 0))
    return f"{sum(counts):,} numbers: {parts}."


def printed_against_computed(
    tables: Any,
    *,
    label: str = "value",
    log: bool = False,
    title: str = "",
    limits: tuple[float, float] | None = None,
) -> Plot:
    """Each printed number against ours, marked by its verdict. Agreement lies on the diagonal.

    Parameters
    ----------
    tables
        One of a replication's ``tables``, some rows of one, or a list of these.
    label
        What the numbers are, such as "efficiency".
    limits
        The range of both axes. The read-out counts any numbers that cannot be drawn.
    """
    import pandas as pd

    from ..papers.verdicts import printed_value

    rows = pd.concat([tables] if isinstance(tables, pd.DataFrame) else tables, ignore_index=True)
    ours, theirs = rows["computed"].to_numpy(), rows["printed"].map(printed_value).to_numpy()
    both = np.array([ours, theirs], dtype=float)
    low, high = limits or (-np.inf, np.inf)
    drawn = (np.isfinite(both) & (low <= both) & (both <= high) & ((both > 0) | (not log))).all(0)
    if not drawn.any():
        raise DataError("None of these numbers can be drawn on the axes asked for.")
    ends = limits or (both[:, drawn].min(), both[:, drawn].max())
    marks: list[Mark] = [Curve(ends, ends, "printed = computed", style="grey")]
    for verdict, style in _STYLES.items():
        if (chosen := drawn & (rows["verdict"] == verdict).to_numpy()).any():
            marks.append(Points(ours[chosen], theirs[chosen], verdict, style=style))
    hidden = "" if drawn.all() else f" Not drawn, being off the axes or missing: {(~drawn).sum()}."
    return Plot(
        marks,
        xlabel=f"computed {label}",
        ylabel=f"printed {label}",
        title=title,
        xlog=log,
        ylog=log,
        xlim=limits,
        ylim=limits,
        readout=_tally(rows["verdict"].value_counts()) + hidden,
        alt=f"Printed against computed {label}. A point on the diagonal is one on which we agree.",
    )


def verdict_bars(*replications: Any) -> Plot:
    """How many numbers got each verdict, with a bar for each table of the replications given."""
    import pandas as pd

    counts = {each.paper.capitalize(): each.counts for each in replications if each.tables}
    if not counts:
        raise DataError("verdict_bars needs a replication that has at least one table.")
    rows = pd.concat(counts)
    names = [
        table if len(counts) == 1 else f"{paper} {table.removeprefix('Table ')}"
        for paper, table in rows.index
    ]
    return Plot(
        [
            Bars(range(len(rows)), rows[verdict], verdict, horizontal=True, stack=True, style=style)
            for verdict, style in _STYLES.items()
            if rows[verdict].any()
        ],
        xlabel="printed numbers",
        xlim=(0, None),
        yticks=names,
        readout=_tally(rows.sum()),
        alt="A bar for each printed table, divided by the verdicts on its numbers.",
    )
