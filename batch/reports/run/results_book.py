"""The results workbook: a summary, the rows needing attention, and each calculation's values and live formulas."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

from batch.reports.excel.book import Book
from batch.reports.live_formulas.check_sheet import CheckSheet, begin_check_sheet, rows_to_check
from batch.reports.live_formulas.factor_copy import write_factor_copy
from batch.reports.live_formulas.selection import USUAL_COUNT, Selection
from batch.reports.run.attention import Attention
from batch.reports.run.dictionary import write_dictionary
from batch.reports.run.summary import write_other_reasons, write_subtotals, write_summary
from batch.reports.run.summary_charts import add_charts
from batch.reports.shared.about import Invocation, write_about
from batch.reports.shared.accepted_sheet import write_accepted
from batch.reports.shared.values_sheet import values_sheet
from batch.results.caseload import Caseload
from batch.results.chunk import Results
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.workings.steps import Status


@dataclass(frozen=True)
class LiveFormulas:
    """Who goes on the check sheets: `count` members of each calculation, and any `members` asked for by id."""

    count: int | None = USUAL_COUNT  # None for every member.
    members: Collection[str] = ()

    @property
    def are_wanted(self) -> bool:
        return self.count != 0 or bool(self.members)


class ResultsBook:
    """Takes a run's results chunk by chunk, and writes the workbook when they are all in."""

    def __init__(self, book: Book, recalc: Recalculation, formulas: LiveFormulas) -> None:
        self._book = book
        self._recalc = recalc
        self._formulas = formulas
        self._values = {caseload: values_sheet(book, caseload) for caseload in recalc.caseloads}
        self._attention = Attention(recalc)
        # There is nothing to select if every member gets formulas, or if none does.
        self._selections: dict[Caseload, Selection] = {}
        if formulas.are_wanted and formulas.count is not None:
            for caseload in recalc.caseloads:
                self._selections[caseload] = Selection(caseload.model.work, formulas.count, formulas.members)

    @cached_property
    def _checks(self) -> dict[Caseload, CheckSheet]:
        if not self._formulas.are_wanted:
            return {}
        return {caseload: begin_check_sheet(self._book, caseload) for caseload in self._recalc.caseloads}

    def append(self, results: Results) -> None:
        caseload = results.caseload
        self._values[caseload].append(results.table)
        self._attention.add(results)
        if caseload not in self._checks:
            return
        if caseload in self._selections:
            self._selections[caseload].consider(results)
        elif (is_workable := results.status < Status.REJECTED).any():
            self._checks[caseload].append(rows_to_check(results).filter(is_workable))

    def finish(self, totals: ControlTotals, command: Invocation) -> None:
        """Adds the sheets in the order of their tabs, and closes the book."""
        book = self._book
        summary = write_summary(book, self._recalc, totals, attention_has_rows=self._attention.has_rows)
        if totals.group_by:
            write_subtotals(book, totals)
        self._attention.place(book)
        write_accepted(book, self._recalc.acceptances)
        for caseload, values in self._values.items():
            values.place()
            if caseload in self._checks:
                self._place_check_sheet(caseload)
        if self._checks:
            write_factor_copy(book, [caseload.model.work for caseload in self._checks])
        write_other_reasons(book, totals)
        write_about(book, self._recalc, command)
        write_dictionary(book, self._recalc.caseloads)
        # The summary is finished last, so that the sheet behind its charts is the last tab.
        add_charts(book, summary, totals)
        summary.signatures()
        book.close()

    def _place_check_sheet(self, caseload: Caseload) -> None:
        sheet = self._checks[caseload]
        if caseload in self._selections and (chosen := self._selections[caseload].chosen()) is not None:
            sheet.append(chosen)
        sheet.place()
