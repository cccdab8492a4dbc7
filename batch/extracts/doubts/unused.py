"""What the columns that are not inputs, and the words around the table, say against a row's figure."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.unknown import Contents, is_not_nil
from batch.extracts.columns.usual import SURVIVORS, excuses_dates
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.captions import caption_problems
from batch.extracts.doubts.common import Matters, about_cells
from batch.extracts.doubts.dates import unused_dates
from batch.extracts.doubts.derived import derived_columns
from batch.extracts.doubts.periods import period_problems, unit_problems
from batch.extracts.doubts.rows import unused_amount
from batch.extracts.doubts.statuses import status_problems
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.places import SourceCells
from batch.schemes.circumstances import MissingDate, Standing
from batch.workings.calendar import Column
from batch.workings.fields import Circumstance
from batch.workings.steps import Status


def unknown_column_problems(
    extract: Extract, block: Block, unknown: Mapping[int, Contents], matters: Matters
) -> Iterator[Problem]:
    """Finds the rows for which something that was not used shows a circumstance, an amount, a date or a period."""
    shown = {circumstance: np.zeros(len(block), dtype=bool) for circumstance in matters}
    for column, contents in unknown.items():
        source = SourceCells.of(extract.survey, block, column)
        kind = extract.usual.get(column)
        is_someone_elses = kind is SURVIVORS
        found = [] if is_someone_elses else list(_circumstances(source, contents, matters, shown))
        unsaid = np.ones(len(block), dtype=bool)  # A cell that shows a circumstance gets no other message.
        for problem in found:
            unsaid[problem.rows] = False
        if extract.holds_uncounted_amounts(column) and column not in derived_columns(extract):
            label = extract.carried[column]
            found.append(unused_amount(label, repr(label), np.flatnonzero(is_not_nil(source.cells) & unsaid)))
            where = f"{label!r} in {extract.sheet.where}"
            pence = source.pence()
            found = [replace(each, uncounted=(where, int(pence[each.rows].sum()))) for each in found]
        elif kind is None:
            found += unused_dates(extract, block, source, matters, unsaid)
            found += status_problems(extract, source, matters, unsaid)
        elif not excuses_dates(kind, extract.header.headings[column]):
            found += unused_dates(extract, block, source, matters, unsaid)
        found += period_problems(extract, source)
        found += unit_problems(extract, source)
        yield from (problem for problem in found if len(problem.rows))
    yield from caption_problems(extract, block, matters, shown)


def _circumstances(
    source: SourceCells, contents: Contents, matters: Matters, shown: Mapping[Circumstance, Column]
) -> Iterator[Problem]:
    """Finds the first circumstance that each of a column's cells shows, and marks those rows in `shown`."""
    heading = source.survey.header.headings[source.column]
    unsaid = np.ones(len(source.rows), dtype=bool)
    for circumstance, changed in matters.items():
        shows = contents.rows_giving_away(circumstance, heading)
        if shows is None or isinstance(circumstance, MissingDate):
            continue
        rows = np.flatnonzero(shows(source.cells) & changed() & unsaid)
        only_doubts = isinstance(circumstance, Standing) and circumstance.only_doubts
        sentence = (
            f"That suggests {circumstance.noun}, which {'could' if only_doubts else 'would'} change the figure. "
            f"{circumstance.remedy}; or, if it does not bear on this, map the column to {IGNORE}."
        )
        status = Status.OK if only_doubts else Status.REFERRED
        yield about_cells(source, rows, status, "column_not_used", sentence)
        unsaid[rows] = False
        shown[circumstance][rows] = True
