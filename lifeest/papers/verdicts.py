"""One rule for comparing a printed number with our own, and the record of a replication.

A number gets the first verdict that fits:

``reproduced``
    The method as described gives it: to the printed digits, rounded or truncated, or, if it was
    simulated, within three standard errors of the difference plus rounding.
``explained``
    A stated departure from the method, which our code runs, gives it within the same tolerance.
``undefined``
    The quantity or its standard error does not exist, or the paper does not define the method.
``differs``
    None of these.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal, InvalidOperation
from pathlib import Path

import pandas as pd

from ..errors import DataError
from ..summary import Summary

VERDICTS = ("reproduced", "explained", "undefined", "differs")
OUTCOMES = ("holds", "partly holds", "does not hold")
_PRINTED = Path(__file__).parent / "printed"


def _decimal(printed: str) -> Decimal:
    """The printed number with its digits intact: 0.50 says more than 0.5."""
    if not isinstance(printed, str):
        raise DataError(f"Give the printed number {printed!r} as text, so that its digits count.")
    try:
        value = Decimal(printed.upper().replace(".E", "E"))  # one table prints 1.6.E+10
    except InvalidOperation:
        value = Decimal("NaN")
    if not value.is_finite():
        raise DataError(f"The printed value {printed!r} is not a number.")
    return value


def printed_value(printed: str) -> float:
    """The number that a printed text stands for."""
    return float(_decimal(printed))


def agrees(printed: str, value: float, se: float | None = None) -> bool:
    """Whether ``value`` gives the printed number.

    Parameters
    ----------
    printed : str
        The number as the paper prints it.
    value : float
        Our number.
    se : float, optional
        For a simulated number, the standard error of the difference between the two.
    """
    if se is not None and se < 0:
        raise DataError(f"A standard error cannot be negative; got {se}.")
    digits = _decimal(printed)
    unit = 10.0 ** int(digits.as_tuple().exponent)  # one in the last printed place
    gap = (value - float(digits)) / unit
    slack = 1e-6  # for binary arithmetic, in which 2 / 2.5 need not be 0.80 exactly
    rounded = abs(gap) <= 0.5 + slack
    truncated = 0 <= (-gap if digits.is_signed() else gap) < 1 - slack
    by_chance = se is not None and math.isfinite(se) and abs(gap) <= 3 * se / unit + 0.5
    return bool(rounded or truncated or by_chance)


@dataclass(frozen=True)
class Departure:
    """What a stated change to the paper's method gives.

    ``note`` states the change, and ``se`` is as in `Recomputed`. Set ``fitted`` if the change was
    chosen or tuned after seeing the table: such a match is weaker evidence, and is labelled.
    """

    value: float
    note: str
    _: KW_ONLY
    se: float | None = None
    fitted: bool = False


@dataclass(frozen=True)
class Recomputed:
    """Our side of one comparison.

    Parameters
    ----------
    computed : float
        The method as described, with errata corrected. NaN if there is no such number.
    se : float, optional
        If the paper simulated, the standard error of the difference (its replicates and ours).
        Infinite if it does not exist.
    departures : sequence of Departure
        Tried in order if the method as described does not give the printed number.
    undefined : str
        Why the quantity or the method does not exist, if so. It then cannot be reproduced.
    note : str
        Anything else that a reader of the table should know.
    """

    computed: float
    _: KW_ONLY
    se: float | None = None
    departures: Sequence[Departure] = ()
    undefined: str = ""
    note: str = ""

    def judge(self, printed: str) -> tuple[str, str]:
        """The verdict on a printed number, and the note that goes with it."""
        verdict, reason = self._decide(printed)
        return verdict, "; ".join(part for part in (reason, self.note) if part)

    def _decide(self, printed: str) -> tuple[str, str]:
        if not self.undefined and agrees(printed, self.computed, self.se):
            return "reproduced", ""
        for other in self.departures:
            if agrees(printed, other.value, other.se):
                label = " (fitted after seeing the table)" if other.fitted else ""
                return "explained", f"{other.note}{label}: {other.value:.7g}"
        if self.undefined:
            return "undefined", self.undefined
        if not math.isfinite(self.computed):
            return "undefined", "the quantity does not exist"
        if self.se is not None and not math.isfinite(self.se):
            return "undefined", "the standard error does not exist"
        return "differs", ""


def printed_table(name: str) -> pd.DataFrame:
    """A table as its paper prints it, one number a row, such as ``"saxena_table_4_1"``.

    The column ``printed`` is text; the columns that locate the number are numeric where possible.
    """
    names = sorted(path.stem for path in _PRINTED.glob("*.csv"))
    if name not in names:
        raise DataError(f"There is no printed table {name!r}. Choose from {', '.join(names)}.")
    return pd.read_csv(_PRINTED / f"{name}.csv", dtype={"printed": str})


def judge_table(
    table: str | pd.DataFrame, recompute: Callable[[pd.Series], Recomputed]
) -> pd.DataFrame:
    """Give every number of a printed table its verdict.

    Parameters
    ----------
    table : str or DataFrame
        The name of a bundled table, or a table of your own with a text column ``printed``.
    recompute : callable
        From one row of the table to its `Recomputed`.

    Returns
    -------
    DataFrame
        The table's columns, then ``computed``, ``se``, ``verdict`` and ``note``.
    """
    printed = printed_table(table) if isinstance(table, str) else table
    if "printed" not in printed:
        raise DataError("The table needs a column named 'printed'.")
    rows = []
    for _, row in printed.iterrows():
        ours = recompute(row)
        se = math.nan if ours.se is None else float(ours.se)
        rows.append((float(ours.computed), se, *ours.judge(row["printed"])))
    added = pd.DataFrame(rows, columns=["computed", "se", "verdict", "note"], index=printed.index)
    return pd.concat([printed, added], axis=1)


@dataclass(frozen=True)
class Claim:
    """A conclusion that a paper states in words, its outcome, and the numbers that decide it."""

    statement: str
    outcome: str
    evidence: str

    def __post_init__(self) -> None:
        if self.outcome not in OUTCOMES:
            raise DataError(f"A claim's outcome is one of {OUTCOMES}; got {self.outcome!r}.")

    @classmethod
    def from_cases(cls, statement: str, cases: Sequence[bool], evidence: str) -> "Claim":
        """A claim holds if it is true in every case checked, and partly if it is true in some."""
        if len(cases) == 0:
            raise DataError("A claim needs at least one case to decide it.")
        outcome = "holds" if all(cases) else "partly holds" if any(cases) else "does not hold"
        return cls(statement, outcome, evidence)


@dataclass(frozen=True)
class Erratum:
    """A slip in a paper, in one sentence, and the heading under which its chapter shows it."""

    statement: str
    heading: str


def table_title(name: str) -> str:
    """``"saxena_table_4_1"`` as a reader knows it, ``"Table 4.1"``."""
    words = name.split("_")[1:] or [name]
    return f"{words[0].capitalize()} {'.'.join(words[1:])}".strip()


@dataclass(frozen=True, repr=False, eq=False)
class Replication(Summary):
    """What we found on recomputing one paper.

    Attributes
    ----------
    paper : str
        Its short name, which is also its chapter's.
    title : str
        Its authors and title.
    tables : dict of DataFrame
        From `judge_table`, keyed by the printed file's name without ``.csv``.
    claims : sequence of Claim
    errata : sequence of Erratum
    """

    paper: str
    title: str
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    claims: Sequence[Claim] = ()
    errata: Sequence[Erratum] = ()

    @property
    def counts(self) -> pd.DataFrame:
        """How many numbers got each verdict, with a row for each table."""
        rows = [[(t["verdict"] == v).sum() for v in VERDICTS] for t in self.tables.values()]
        titles = pd.Index([table_title(name) for name in self.tables], name="table")
        return pd.DataFrame(rows, index=titles, columns=list(VERDICTS))

    @property
    def claims_table(self) -> pd.DataFrame:
        """The claims, one a row."""
        rows = [(claim.statement, claim.outcome, claim.evidence) for claim in self.claims]
        return pd.DataFrame(rows, columns=["claim", "outcome", "evidence"])

    def write(self, folder: str | Path) -> list[Path]:
        """Write one CSV file for each table into ``folder``, and return their paths."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        paths = [Path(folder) / f"{name}.csv" for name in self.tables]
        for path, table in zip(paths, self.tables.values(), strict=True):
            source = _PRINTED / path.name
            if source.exists():  # keep the paper's own spelling of each row: 0.50, not 0.5
                spelling = pd.read_csv(source, dtype=str).loc[table.index]
                table = table.assign(**spelling)
            table.to_csv(path, index=False, lineterminator="\n")
        return paths

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        def tally(counts: pd.Series) -> str:
            return ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)

        counts = self.counts
        rows = [(str(title), tally(row)) for title, row in counts.iterrows()]
        if len(rows) > 1:
            rows.append((f"All {counts.to_numpy().sum()} numbers", tally(counts.sum())))
        for claim in self.claims:
            rows.append((f"Claim {claim.outcome}", claim.statement))
            if not self.tables:  # the claims are then the whole report
                rows.append(("  evidence", claim.evidence))
        return self.title, rows
