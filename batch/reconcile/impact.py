"""The `impact` command: who would gain and who would lose if one extract were worked under another factor file.

The caller works each chunk of members under both files, and gives the two results to `Impact.add`. They hold the same
members in the same order, so nothing has to be paired. Figures are compared in whole pence.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.movement.headcount import Headcount
from batch.reconcile.rows import with_nulls
from batch.reconcile.sides.ours import key_table
from batch.results.arrays import coded, constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, STATUS, Heading, Role
from batch.results.chunk import Results
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.steps import Status
from batch.workings.tables import Factors
from batch.workings.units import Unit

GAINS = "gains"
LOSES = "loses"
UNCHANGED = "unchanged"
NOT_CALCULATED = "not_calculated"  # The member has no figure under one of the files, or under both.
OUTCOMES = {GAINS: "Gain", LOSES: "Lose", UNCHANGED: "Unchanged", NOT_CALCULATED: "Not calculated"}
HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("current", "Before", Unit.MONEY, Role.RESULT),
    Heading("other", "After", Unit.MONEY, Role.RESULT),
    Heading("change", "After less before", Unit.MONEY, Role.RESULT),
    Heading("change_pct", "Change", Unit.PERCENT, Role.RESULT),
    Heading("outcome", "Outcome"),
    Heading("current_status", "Status before"),
    Heading("other_status", "Status after"),
    RECORD,
    CALCULATION,
    Heading("note", "Why there is no figure"),
]
# Changes are counted in tenths of a percent, which is about the least that a factor of three places can move by.
BINS_PER_PERCENT = 10
# This many places still show a penny's change in a pension of £10,000.
_PERCENT_PLACES = 4


def direction_in_words(current: Factors, other: Factors) -> str:
    """Says which file is before and which after, since a gain one way round is a loss the other."""
    return (
        f"Before is {current.origin}. After is {other.origin}. "
        f"A member gains if the figure is higher under {other.origin}."
    )


def seems_back_to_front(current: Factors, other: Factors) -> bool:
    """Says whether the other file is the older: some table's newest edition is earlier in it, and none is later."""
    tables = current.tables.keys() & other.tables.keys()
    newest = [(_newest_start(current, table), _newest_start(other, table)) for table in tables]
    return any(after < before for before, after in newest) and not any(after > before for before, after in newest)


def _newest_start(factors: Factors, table: str) -> date:
    return factors.editions(table)[-1].in_force or date.min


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
        return _outcomes_of(self.change)


def _outcomes_of(change: Column) -> dict[str, Column]:
    return {GAINS: change > 0, LOSES: change < 0, UNCHANGED: change == 0, NOT_CALCULATED: np.isnan(change)}


@dataclass
class ImpactTotals:
    """The running totals of one headline. Amounts are in pence, over the members who have a figure under both files."""

    current: int = 0
    gains: int = 0
    losses: int = 0  # This is negative.
    _people: Headcount = field(default_factory=Headcount)
    _changes: list[Column] = field(default_factory=list)  # For the same rows as the people.

    @property
    def net_change(self) -> int:
        return self.gains + self.losses

    @property
    def other(self) -> int:
        """Returns the total under the other factors."""
        return self.current + self.net_change

    @property
    def all_calculated(self) -> bool:
        return not any(np.isnan(change).any() for change in self._changes)

    def people_by_outcome(self) -> dict[str, int]:
        """Counts each person once, by the sum of their rows. One with a row that has no figure is not calculated."""
        change = np.bincount(self._people.numbers, weights=np.concatenate(self._changes))
        return {outcome: int(applies.sum()) for outcome, applies in _outcomes_of(change).items()}

    def add(self, figures: _Figures, member_ids: pa.Array) -> None:
        """Adds one chunk of members."""
        has_outcome = figures.outcomes
        self._people.add(member_ids)
        self._changes.append(figures.change)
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
        return all(totals.all_calculated for totals in self.totals.values())

    def add(self, current: Results, other: Results) -> pa.Table:
        """Adds one chunk to the totals, and returns its lines: for each member in turn, one for each headline."""
        tables = []
        work = current.caseload.model.work
        member_ids = plain(current.table[MEMBER.name])
        for step in work.results:
            figures = _Figures(step.name, _pence(current, step.name), _pence(other, step.name))
            totals = self.totals.setdefault((current.caseload.calculation.id, step.label), ImpactTotals())
            totals.add(figures, member_ids)
            self.spread.update(_bins_of_changes(figures))
            tables.append(_lines(figures, current, other))
        member_of_line = np.tile(np.arange(len(current)), len(tables))
        return pa.concat_tables(tables).take(np.argsort(member_of_line, kind="stable"))


def _pence(results: Results, figure: str) -> Column:
    """A row that is ok may lack a further result, such as the pension given up. That is nil, and not a failure."""
    pence = whole_units(from_arrow(results.table[figure]))
    is_ok = mask_of(pc.equal(plain(results.table[STATUS.name]), Status.OK.word))
    return np.where(is_ok, np.nan_to_num(pence), pence)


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
        "current": with_nulls(figures.current / 100),
        "other": with_nulls(figures.other / 100),
        "change": with_nulls(figures.change / 100),
        "change_pct": with_nulls(figures.change_pct),
        "outcome": plain(coded(position_of_outcome, list(has_outcome))),
        "current_status": plain(current.table[STATUS.name]),
        "other_status": plain(other.table[STATUS.name]),
        "note": pc.coalesce(current.reasons, other.reasons),
    }
    return pa.table({heading.name: columns[heading.name] for heading in HEADINGS})
