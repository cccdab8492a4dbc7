"""The `impact` command: who would gain and who would lose if one extract were worked under another factor file.

The caller works each chunk of members under both files, and gives the two results to `Impact.add`. They hold the same
members in the same order, so nothing has to be paired. Figures are compared in whole pence.
"""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.ours import key_table
from batch.results.arrays import coded, constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, STATUS, Heading, Role
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

GAINS = "gains"
LOSES = "loses"
UNCHANGED = "unchanged"
NOT_CALCULATED = "not_calculated"  # The member has no figure under one of the files, or under both.
OUTCOMES = (GAINS, LOSES, UNCHANGED, NOT_CALCULATED)
HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("current", "Under the current factors", Unit.MONEY, Role.RESULT),
    Heading("other", "Under the other factors", Unit.MONEY, Role.RESULT),
    Heading("change", "Other less current", Unit.MONEY, Role.RESULT),
    Heading("change_pct", "Change", Unit.PERCENT, Role.RESULT),
    Heading("outcome", "Outcome"),
    Heading("current_status", "Status, current"),
    Heading("other_status", "Status, other"),
    RECORD,
    CALCULATION,
    Heading("note", "Why there is no figure"),
]
# Changes are counted in tenths of a percent, which is about the least that a factor of three places can move by.
BINS_PER_PERCENT = 10
# This many places still show a penny's change in a pension of £10,000.
_PERCENT_PLACES = 4


@dataclass(frozen=True)
class _Figures:
    """One headline for some members under each file, in pence. It is blank where the member has no figure."""

    name: str
    current: Column
    other: Column

    @property
    def change(self) -> Column:
        change: Column = self.other - self.current
        return change

    @property
    def change_pct(self) -> Column:
        """Returns the change as a percentage of the current figure, or a blank unless that is above nil."""
        base = np.where(self.current > 0, self.current, np.nan)
        percentages: Column = np.round(self.change * 100 / base, _PERCENT_PLACES)
        return percentages

    @property
    def outcomes(self) -> dict[str, Column]:
        """Marks the members who have each outcome. Every member has exactly one."""
        change = self.change
        return {GAINS: change > 0, LOSES: change < 0, UNCHANGED: change == 0, NOT_CALCULATED: np.isnan(change)}


@dataclass
class ImpactTotals:
    """The running totals of one headline. Amounts are in pence, over the members who have a figure under both files."""

    outcomes: Counter[str] = field(default_factory=Counter)
    current: int = 0
    gains: int = 0
    losses: int = 0  # This is negative.

    @property
    def net_change(self) -> int:
        return self.gains + self.losses

    @property
    def other(self) -> int:
        """Returns the total under the other factors."""
        return self.current + self.net_change

    def add(self, figures: _Figures) -> None:
        """Adds one chunk of members."""
        has_outcome = figures.outcomes
        for outcome, members in has_outcome.items():
            self.outcomes[outcome] += int(members.sum())
        self.current += int(figures.current[~has_outcome[NOT_CALCULATED]].sum())
        self.gains += int(figures.change[has_outcome[GAINS]].sum())
        self.losses += int(figures.change[has_outcome[LOSES]].sum())


@dataclass
class Impact:
    """What the other factors do to all the members added so far."""

    # The key is the calculation's id and the headline's label.
    totals: dict[tuple[str, str], ImpactTotals] = field(default_factory=dict)
    # This counts the figures that changed, by their percentage in bins. Bin 0 starts at 0%, and bin -1 ends there.
    spread: Counter[int] = field(default_factory=Counter)

    @property
    def all_calculated(self) -> bool:
        """Says whether every member has a figure under both files."""
        return not any(totals.outcomes[NOT_CALCULATED] for totals in self.totals.values())

    def add(self, current: Results, other: Results) -> pa.Table:
        """Adds one chunk to the totals, and returns its lines: for each member in turn, one for each headline."""
        tables = []
        for headline in current.caseload.model.work.headlines:
            step = headline.step
            figures = _Figures(step.name, _pence(current, step.name), _pence(other, step.name))
            totals = self.totals.setdefault((current.caseload.calculation.id, step.label), ImpactTotals())
            totals.add(figures)
            self.spread.update(_bins_of_changes(figures))
            tables.append(_lines(figures, current, other))
        member_of_line = np.tile(np.arange(len(current)), len(tables))
        return pa.concat_tables(tables).take(np.argsort(member_of_line, kind="stable"))


def _pence(results: Results, headline: str) -> Column:
    return whole_units(from_arrow(results.table[headline]))


def _bins_of_changes(figures: _Figures) -> list[int]:
    """Gives the bin of each figure that changed, and whose change has a percentage."""
    percentages = figures.change_pct
    counted = percentages[(figures.change != 0) & ~np.isnan(percentages)]
    bins: list[int] = np.floor(counted * BINS_PER_PERCENT).astype(int).tolist()
    return bins


def _lines(figures: _Figures, current: Results, other: Results) -> pa.Table:
    """Returns each member's line for one headline."""
    keys = key_table(current)
    has_outcome = figures.outcomes
    position_of_outcome = np.argmax(list(has_outcome.values()), axis=0)
    columns = {
        **{name: keys[name] for name in keys.column_names},
        "field": plain(constant(figures.name, len(current))),
        "current": _with_nulls(figures.current / 100),
        "other": _with_nulls(figures.other / 100),
        "change": _with_nulls(figures.change / 100),
        "change_pct": _with_nulls(figures.change_pct),
        "outcome": plain(coded(position_of_outcome, list(has_outcome))),
        "current_status": plain(current.table[STATUS.name]),
        "other_status": plain(other.table[STATUS.name]),
        "note": pc.coalesce(current.reasons, other.reasons),
    }
    return pa.table({heading.name: columns[heading.name] for heading in HEADINGS})


def _with_nulls(values: Column) -> pa.Array:
    return pa.array(values, mask=np.isnan(values))
