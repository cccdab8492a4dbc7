"""The results workbook: a summary, the rows needing attention, and each calculation's values and live formulas."""

from collections.abc import Collection
from dataclasses import dataclass

from batch.reports.about import Invocation, write_about, write_dictionary
from batch.reports.attention import Attention
from batch.reports.check_sheet import CheckSheet
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.factor_copy import write_factor_copy
from batch.reports.selection import USUAL_COUNT, Selection
from batch.reports.summary import add_charts, write_subtotals, write_summary
from batch.results.caseload import Caseload
from batch.results.chunk import Results
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status


@dataclass(frozen=True)
class LiveFormulas:
    count: int | None = USUAL_COUNT  # None for every member.
    members: Collection[str] = ()


def values_sheet(book: Book, caseload: Caseload, remark: str = "") -> LongSheet:
    calculation = caseload.calculation
    return LongSheet(book, calculation.id, f"{calculation.title}. {calculation.basis}{remark}", caseload.headings)


class ResultsBook:
    def __init__(self, book: Book, recalc: Recalculation, formulas: LiveFormulas) -> None:
        self._book = book
        self._recalc = recalc
        self._values = {caseload: values_sheet(book, caseload) for caseload in recalc.caseloads}
        self._attention = Attention(recalc)
        self._checks = {
            caseload: CheckSheet(book, caseload)
            for caseload in recalc.caseloads
            if formulas.count != 0 or formulas.members
        }
        self._selections = {
            caseload: Selection(caseload.model.work, formulas.count, formulas.members)
            for caseload in self._checks
            if formulas.count is not None
        }

    def append(self, results: Results) -> None:
        caseload = results.caseload
        table = results.table
        self._values[caseload].append(table)
        self._attention.add(results)
        if caseload in self._selections:
            self._selections[caseload].consider(results)
        elif caseload in self._checks and (usable := results.status < Status.REJECTED).any():
            self._checks[caseload].append(table.filter(usable))

    def finish(self, totals: ControlTotals, command: Invocation) -> None:
        book = self._book
        recalc = self._recalc
        summary = write_summary(book, recalc, totals)
        if totals.group_by:
            write_subtotals(book, totals)
        self._attention.place(book)
        for caseload, values in self._values.items():
            values.place()
            if caseload in self._selections and (chosen := self._selections[caseload].chosen()) is not None:
                self._checks[caseload].append(chosen)
            if caseload in self._checks:
                self._checks[caseload].place()
        if self._checks:
            write_factor_copy(book, [caseload.model.work for caseload in self._checks])
        write_about(book, recalc, command)
        write_dictionary(book, recalc.caseloads)
        add_charts(book, summary, totals)
        summary.signatures()
        book.close()
