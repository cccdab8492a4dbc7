"""What is wrong with a whole row, or with its details, whatever its inputs hold."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.extracts.cells.problems import Fault, Problem
from batch.extracts.columns.corrections import HELD_BECAUSE
from batch.extracts.columns.map_lines import IGNORE, MapLine
from batch.extracts.columns.names import CALCULATION
from batch.extracts.contents.details import Details
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.added import counted_twice
from batch.extracts.doubts.common import about_cells
from batch.extracts.doubts.statuses import not_filled_down
from batch.extracts.formats.sheet import Block, joined, matches
from batch.extracts.layout.header import UNNAMED
from batch.extracts.layout.places import SourceCells, at_row
from batch.extracts.layout.survey import Survey
from batch.schemes import CALCULATIONS
from batch.workings.calendar import Column
from batch.workings.steps import Status

_FED_BACK = Fault(
    "rejected_before",
    "These are our own results, which leave out the cells that could not be read. Mend the original extract, "
    "or mend this row and clear its status.",
)


def row_problems(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds what is wrong with whole rows, whatever their inputs hold."""
    yield from _for_another_calculation(extract, block)
    yield from _misplaced_amounts(extract, block)
    yield from _rejected_before(extract, block)
    yield from _on_hold(extract, block)
    yield from counted_twice(extract, block)
    yield from not_filled_down(extract, block)
    yield from _continued(extract.survey, block)


def _for_another_calculation(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the rows whose calculation column names another calculation, or none."""
    header = extract.header
    if any(name != UNNAMED for name in extract.survey.memberships):
        source = SourceCells.of(extract.survey, block, header.keys[CALCULATION.name])
        for name, rows in header.named_calculations(block).items():
            if name not in (extract.calculation.id, UNNAMED):
                sentence = f"This run is for {extract.calculation.id}. Leave out --calculation."
            elif name == UNNAMED and not header.options.calculation:
                sentence = f"Give one of {', '.join(CALCULATIONS)}."
            else:
                continue
            yield source.problem(CALCULATION.name, Fault("unknown_calculation", sentence), np.arange(len(block))[rows])


def _misplaced_amounts(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the rows of a mixed extract that have something in another calculation's column of amounts."""
    misplaced = Fault("does_not_apply", "That column belongs to another calculation. Move or clear the amount.")
    for column, other in extract.others_inputs.items():
        if other.unit.is_money and not other.unreadable_flag:
            source = SourceCells.of(extract.survey, block, column)
            amounts, faults = source.read(other)
            not_nil = np.flatnonzero(np.abs(amounts) > 0)
            rows = np.unique(np.concatenate([not_nil, *faults.values()]))
            if len(rows):
                yield source.problem(other.name, misplaced, rows)


def _rejected_before(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the rejected rows of our own results. Their bad cells are now blank, so they would pass."""
    if extract.header.is_of_our_results:
        source = SourceCells.of(extract.survey, block, extract.header.headings.index("status"))
        if len(rows := np.flatnonzero(matches(source.cells.text, r"^\s*rejected\s*$"))):
            yield source.problem("status", _FED_BACK, rows)


def _on_hold(extract: Extract, block: Block) -> Iterator[Problem]:
    """Finds the rows of our own Corrections that are on hold, so that running it again cannot count them as owed."""
    if HELD_BECAUSE in extract.header.headings:
        source = SourceCells.of(extract.survey, block, extract.header.headings.index(HELD_BECAUSE))
        if len(rows := np.flatnonzero(source.cells.filled)):
            sentence = "This correction is on hold. Accept it in the reconciliation, or clear the cell."
            yield about_cells(source, rows, Status.REFERRED, "on_hold", sentence)


def _continued(survey: Survey, block: Block) -> Iterator[Problem]:
    """Finds the members whose amounts may run on to the next line. The sheet's last line may only be a total."""
    rows = np.flatnonzero(np.isin(block.rows, survey.continued))
    sentence = "The next line has amounts but no id, and they were not counted. Move them up, or give that line its id."
    may_be_a_total = np.isin(block.rows[rows], survey.above_last_line)
    for some, status in ((rows[may_be_a_total], Status.OK), (rows[~may_be_a_total], Status.REFERRED)):
        if len(some):
            details = joined(at_row(survey.header, block.rows[some]), f" {sentence}")
            yield Problem(some, status, "amounts_without_id", sentence, details=details)


def unused_amount(label: str, described: str, rows: Column) -> Problem:
    """Warns these rows that an amount is in none of their figures. The sentence calls its column `described`."""
    sentence = f"The amount under {described} was not counted. In a column map, give it an input or {IGNORE}."
    return Problem(rows, Status.OK, "unused_amount", sentence, label)


def detail_problems(details: Details, owners: Column) -> Iterator[Problem]:
    """Finds the members whose details are ambiguous, unusable, repeated or not all counted."""
    if len(rows := np.flatnonzero((owners >= 0) & (details.matches[owners] > 1))):
        sentence = f"The rows on {details.sheet.where} fit several members' rows. Add record_id to both."
        yield Problem(rows, Status.REJECTED, "bad_detail", sentence)
    if len(rows := np.flatnonzero(np.isin(owners, list(details.faults)))):
        sentences = pa.array([details.faults[owner] for owner in owners[rows]])
        yield Problem(rows, Status.REJECTED, "bad_detail", "A row of details cannot be used.", details=sentences)
    if len(rows := np.flatnonzero(np.isin(owners, details.twins))):
        sentence = f"Two rows on {details.sheet.where} are alike, and were taken for twins. Remove one if it is a copy."
        yield Problem(rows, Status.OK, "repeated_detail", sentence)
    for unused in details.unused_amounts():
        if len(rows := np.flatnonzero(unused.has_some[owners])):
            pence = int(unused.pence[owners[rows]].sum())
            yield replace(unused_amount(unused.label, unused.where, rows), uncounted=(unused.where, pence))


def vanished_header(line: MapLine, rows: int) -> Problem:
    """Warns every row that the map expects a column which the extract does not have."""
    sentence = (
        f"The column map gives {line.theirs!r} for {line.ours}, but there is no such header, so it was taken as blank. "
        "Check the extract, or take that line out of the map."
    )
    return Problem(np.arange(rows), Status.OK, "mapped_header_missing", sentence)
