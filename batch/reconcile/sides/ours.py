"""Our side of a reconciliation: what must be remembered of our results, which arrive a chunk at a time.

Holding every step of every member would take too much memory. So for each row we keep its key, any reason to distrust
it, the figures to compare, and its inputs, from which a `Trial` can work out any step again.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from batch.extracts.members import Members
from batch.reconcile.rows import NONE, strung_together, text_at
from batch.reconcile.trials.trial import Trial
from batch.results.arrays import constant, from_arrow, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Caseload
from batch.results.chunk import Results
from batch.results.messages import sets_of_codes
from batch.results.recalculation import Recalculation
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.editions import EDITION_MISSING, SUPERSEDED, TOO_EARLY
from batch.workings.fields import Field
from batch.workings.steps import Step

# Columns of `Ours.keys`, beside the key itself and any that say who the member is.
REASONS = "reasons"  # Why the row was referred or rejected, or null.
DOUBTS = "doubtful_input"  # The codes of any doubts about its inputs, or null.
OLD_FACTORS = "old_factors"  # Whether its factors may not be the ones in force.

# About 240 MB of floats. Above this, the workings of those who differ are calculated again rather than held.
_MOST_KEPT_CELLS = 30_000_000
# With more rows than this, what is kept of them leaves too little memory for several threads' chunks of the usual size.
_MANY_ROWS = 500_000
_SHORT_CHUNK_ROWS = 24_576


@dataclass(frozen=True)
class TheirInput:
    """The administrator's value of one input, or fact about a pensioner, beside each row of one calculation."""

    field: Field
    values: Column  # Blank wherever it is not given.
    texts: pa.Array  # In place of the values, for an identifier such as a payroll number.
    is_given: Column  # Whether a readable cell of theirs, even a blank one, is paired with the row.
    is_for_the_member: Column  # Whether that cell is on their one line for all of the member's employments.
    faults: pa.Array  # Why their cell cannot be used, or null.
    differs: Column  # Whether it is known, and is not our input.


class UnreadableCells(NamedTuple):
    """Some cells of our extract that hold something, but nothing that their input can use."""

    rows: Column  # Their numbers within the calculation.
    texts: pa.Array


@dataclass(frozen=True)
class OurCalculation:
    """The rows of one calculation. They lie together among all our rows."""

    caseload: Caseload
    start: int  # The number of its first row, among all of ours.
    rows: int
    columns: Mapping[str, Column]  # The inputs, and the compared figures.
    tables: Sequence[pa.Table]  # The full results, if they were kept.
    unreadable: Mapping[str, Sequence[UnreadableCells]]  # By input. Its value in these rows is blank.
    their_inputs: Mapping[str, TheirInput] = field(default_factory=dict)  # `their_inputs.py` adds these.

    @property
    def model(self) -> Model:
        return self.caseload.model

    @property
    def span(self) -> slice:
        """Where its rows lie among all of ours."""
        return slice(self.start, self.start + self.rows)

    def works_out(self, name: str) -> bool:
        """Says whether this calculation has a step of that name. Their file may hold other calculations' figures."""
        return _is_a_step(self.model, name)

    def has_input(self, name: str) -> bool:
        """Says whether our extract gives that input."""
        return any(each.name == name for each in self.model.work.inputs)

    def input_or_blank(self, name: str) -> Column:
        """Returns an input of the calculation, which is blank throughout if our extract lacks it."""
        return self.columns[name] if self.has_input(name) else np.full(self.rows, np.nan)

    def unreadable_cells(self, name: str) -> pa.Array:
        """Gives what each row's cell for an input holds if it could not be read, and otherwise a null."""
        chunks = self.unreadable.get(name)
        if not chunks:
            return pa.nulls(self.rows, pa.string())
        rows = np.concatenate([each.rows for each in chunks])
        position = np.full(self.rows, NONE)
        position[rows] = np.arange(len(rows))
        return text_at(pa.concat_arrays([each.texts for each in chunks]), position)

    def trial(self, rows: Column) -> Trial:
        """Starts to work these of its rows again."""
        inputs = {each.name: self.columns[each.name][rows] for each in self.model.work.inputs}
        return Trial.of(self.model, inputs, len(rows))


@dataclass(frozen=True)
class Ours:
    """All our rows, one calculation after another."""

    calculations: Sequence[OurCalculation]
    keys: pa.Table
    recalc: Recalculation
    has_kept_workings: bool

    def column(self, name: str) -> tuple[Column, Column]:
        """Returns a figure for all our rows, and a mask of the rows whose calculation has that figure."""
        values = np.full(len(self.keys), np.nan)
        present = np.zeros(len(self.keys), dtype=bool)
        for calculation in self.calculations:
            if calculation.works_out(name):
                values[calculation.span] = calculation.columns[name]
                present[calculation.span] = True
        return values, present

    def workings(self, is_wanted: Column) -> Iterator[tuple[Caseload, pa.Table]]:
        """Yields the full results of the wanted rows, a chunk at a time."""
        next_row = {calculation.caseload: calculation.start for calculation in self.calculations}
        for caseload, table in self._full_results():
            start = next_row[caseload]
            next_row[caseload] += len(table)
            wanted = is_wanted[start : start + len(table)]
            if wanted.all():
                yield caseload, table
            elif wanted.any():
                yield caseload, table.filter(wanted)

    def _full_results(self) -> Iterator[tuple[Caseload, pa.Table]]:
        if self.has_kept_workings:
            return ((each.caseload, table) for each in self.calculations for table in each.tables)
        return ((results.caseload, results.table) for results in our_results(self.recalc))


@dataclass
class _Gathered:
    """What has been kept so far of one calculation's chunks."""

    rows: int = 0
    columns: dict[str, Column] = field(default_factory=dict)
    keys: list[pa.Table] = field(default_factory=list)
    tables: list[pa.Table] = field(default_factory=list)
    unreadable: dict[str, list[UnreadableCells]] = field(default_factory=dict)

    def add_unreadable(self, members: Members) -> None:
        """Keeps the text of a chunk's faulty cells. Call it before the chunk's rows are counted by `add_columns`."""
        for name in members.spoilt.keys() & members.sources.keys():
            rows = np.flatnonzero(members.spoilt[name])
            texts = strung_together([source.cells.text.take(rows) for source in members.sources[name]], " + ")
            self.unreadable.setdefault(name, []).append(UnreadableCells(self.rows + rows, texts))

    def add_columns(self, results: Results, compared: Collection[str]) -> None:
        """Copies in a chunk's inputs and figures. Columns start at full length, as joining pieces doubles memory."""
        caseload = results.caseload
        figures = {name: from_arrow(results.table[name]) for name in compared if _is_a_step(caseload.model, name)}
        for name, values in {**results.scope.inputs, **figures}.items():
            if name not in self.columns:
                self.columns[name] = np.empty(sum(extract.rows for extract in caseload.extracts))
            self.columns[name][self.rows : self.rows + len(results)] = values
        self.rows += len(results)


def our_results(recalc: Recalculation) -> Iterator[Results]:
    """Calculates our side, in chunks that are short enough to leave room for all that a reconciliation holds."""
    return recalc.results(most_rows=_SHORT_CHUNK_ROWS if recalc.rows > _MANY_ROWS else None)


def gather_ours(
    recalc: Recalculation, chunks: Iterable[Results], compared: Collection[str], *, for_a_workbook: bool
) -> Ours:
    """Runs through our results once. A workbook also shows full workings, so for one they are kept if there is room."""
    widest = max(len(caseload.headings) for caseload in recalc.caseloads)
    keeps_workings = for_a_workbook and recalc.rows * widest < _MOST_KEPT_CELLS
    by_caseload = dict[Caseload, _Gathered]()
    for results in chunks:
        gathered = by_caseload.setdefault(results.caseload, _Gathered())
        gathered.add_unreadable(results.members)
        gathered.add_columns(results, compared)
        gathered.keys.append(_keys(results, [heading.name for heading in recalc.who_headings]))
        if keeps_workings:
            gathered.tables.append(results.table)

    calculations = []
    start = 0
    for caseload, gathered in by_caseload.items():
        calculations.append(
            OurCalculation(caseload, start, gathered.rows, gathered.columns, gathered.tables, gathered.unreadable)
        )
        start += gathered.rows
    keys = pa.concat_tables(table for gathered in by_caseload.values() for table in gathered.keys)
    return Ours(calculations, keys.combine_chunks(), recalc, keeps_workings)


def _is_a_step(model: Model, name: str) -> bool:
    return isinstance(model.work.by_name.get(name), Step)


def key_table(results: Results) -> pa.Table:
    """Returns what identifies each row of a chunk: its member, its record if it has one, and its calculation."""
    rows = len(results)
    has_records = RECORD in results.caseload.keys
    columns = {
        MEMBER.name: results.table[MEMBER.name],
        RECORD.name: results.table[RECORD.name] if has_records else pa.nulls(rows, pa.string()),
        CALCULATION.name: plain(constant(results.caseload.calculation.id, rows)),
    }
    return pa.table(columns)


def _keys(results: Results, who: Sequence[str]) -> pa.Table:
    """Makes one chunk's part of `Ours.keys`."""
    keys = key_table(results)
    columns = {
        **{name: keys[name] for name in keys.column_names},
        REASONS: results.reasons,
        DOUBTS: _doubts(results),
        OLD_FACTORS: results.rows_with(lambda problem: problem.code in (SUPERSEDED, TOO_EARLY, EDITION_MISSING)),
    }
    return pa.table(columns | {name: results.who(name) for name in who})


def _doubts(results: Results) -> pa.Array:
    """Lists the codes of each row's doubts, with a null for a row that has none."""
    numbers, sets = sets_of_codes([problem for problem in results.problems if problem.is_doubt], len(results))
    texts = ["; ".join(codes) or None for codes in sets]
    return pa.array(texts, pa.string()).take(numbers)
