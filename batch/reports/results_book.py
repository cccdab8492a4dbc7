"""The results workbook: a summary, the rows needing attention, and each calculation's values and live formulas."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import pyarrow as pa

from batch.reports.about import write_about, write_dictionary
from batch.reports.book import Book, LongSheet
from batch.reports.check_sheet import CheckSheet
from batch.reports.factor_copy import write_factor_copy
from batch.reports.selection import USUAL_COUNT, Selection
from batch.reports.summary import add_charts, write_subtotals, write_summary
from batch.results.arrays import constant
from batch.results.chunk import Results
from batch.results.job import Job
from batch.results.shape import CALCULATION, MEMBER, MESSAGES, SOURCE, STATUS, Role, Shape
from batch.results.tally import Tally
from batch.workings.steps import Status

UNMATCHED_DETAIL = "unmatched_detail"
_ATTENTION = [MEMBER, CALCULATION, STATUS, *SOURCE, replace(MESSAGES, role=Role.EXPLANATION)]


@dataclass(frozen=True)
class LiveFormulas:
    count: int | None = USUAL_COUNT  # None for every member.
    members: Collection[str] = ()


def values_sheet(book: Book, shape: Shape) -> LongSheet:
    calculation = shape.calculation
    return LongSheet(book, calculation.id, f"{calculation.title}. {calculation.basis}", shape.headings)


class ResultsBook:
    def __init__(self, book: Book, job: Job, formulas: LiveFormulas) -> None:
        self._book, self._job = book, job
        self._values = {shape: values_sheet(book, shape) for shape in job.shapes}
        self._attention = LongSheet(
            book,
            "Attention",
            "Rows that were referred or rejected. If there are none below, every row is ok.",
            _ATTENTION,
        )
        self._checks = {
            shape: CheckSheet(book, shape) for shape in job.shapes if formulas.count != 0 or formulas.members
        }
        self._selections = {
            shape: Selection(shape.model.work, formulas.count, formulas.members)
            for shape in self._checks
            if formulas.count is not None
        }

    def append(self, results: Results) -> None:
        shape, table = results.shape, results.table
        self._values[shape].append_table(table)
        if results.status.any():
            named = table.select([each.name for each in _ATTENTION if each is not CALCULATION])
            named = named.append_column(CALCULATION.name, constant(shape.calculation.id, len(table)))
            self._attention.append_table(named.filter(results.status > Status.OK))
        if shape in self._selections:
            self._selections[shape].consider(results)
        elif shape in self._checks and (usable := results.status < Status.REJECTED).any():
            self._checks[shape].append(table.filter(usable))

    def finish(self, tally: Tally, command: str) -> None:
        book, job = self._book, self._job
        if unmatched := job.unmatched_details:
            ids, files, sheets, rows = map(pa.array, zip(*unmatched, strict=True))
            why = f"{UNMATCHED_DETAIL}: This row of details matches no member, and was not used. Correct its id."
            words = [constant(text, len(ids)) for text in ("", "unmatched", why)]
            self._attention.append([ids, *words[:2], files, sheets, rows, words[2]], len(ids))
        summary = write_summary(book, job, tally)
        if tally.group_by:
            write_subtotals(book, tally)
        self._attention.place()
        for shape, values in self._values.items():
            values.place()
            if shape in self._selections and (chosen := self._selections[shape].chosen()) is not None:
                self._checks[shape].append(chosen)
            if shape in self._checks:
                self._checks[shape].place()
        if self._checks:
            write_factor_copy(book, [shape.model.work for shape in self._checks])
        write_about(book, job, command)
        write_dictionary(book, job.shapes)
        add_charts(book, summary, tally)
        summary.signatures()
        book.close()
