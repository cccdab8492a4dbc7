"""The sheet Columns: what each column of the results means."""

import re
from collections.abc import Iterator, Sequence

from batch.reports.excel.book import Book
from batch.reports.excel.page import Page
from batch.reports.statement import in_general, when_it_applies
from batch.results.caseload import Caseload
from batch.workings.presentation import Presentation
from batch.workings.steps import Step

_WIDTHS = {"Calculation": 23, "Column": 40, "Kind": 10, "Label": 42, "Unit": 22, "Paragraph": 13, "Meaning": 90}


def write_dictionary(book: Book, caseloads: Sequence[Caseload]) -> None:
    page = Page(book.workbook, book.styles, "Columns", "What each column means", list(_WIDTHS.values()))
    page.sheet.set_landscape()
    rows = page.table(list(_WIDTHS), (row for caseload in caseloads for row in _entries(caseload)))
    page.sheet.freeze_panes(rows.start, 0)
    page.sheet.autofilter(rows.start - 1, 0, rows[-1], len(_WIDTHS) - 1)


def _entries(caseload: Caseload) -> Iterator[tuple[str, ...]]:
    steps = {name: each for name, each in caseload.model.work.by_name.items() if isinstance(each, Step)}
    for each in caseload.headings:
        meaning = (
            _meaning_of(steps[each.name], caseload.calculation.presentation) if each.name in steps else each.meaning
        )
        yield caseload.calculation.id, each.name, each.role.value, each.label, each.unit.value, each.paragraph, meaning


def _meaning_of(step: Step, presentation: Presentation) -> str:
    if step.optional:
        condition = when_it_applies(step, presentation)
        if re.match(r"[A-Z][a-z]* ", condition):
            condition = condition[0].lower() + condition[1:]  # A calculation's own words start as a sentence does.
        return f"{in_general(step, presentation)}. Applies when {condition}."
    return in_general(step, presentation)
