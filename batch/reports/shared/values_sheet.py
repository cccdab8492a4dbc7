"""The sheet that holds a calculation's results: the flat table's columns, in the order that a person wants them."""

from dataclasses import replace
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from batch.reports.excel.book import HEADER_ROWS, Book
from batch.reports.excel.long_sheet import LongSheet
from batch.results.caseload import ACCEPTED_BY, MEMBER, MESSAGES, RECORD, STATUS, WHO_HEADINGS, Caseload, Heading, Role
from batch.workings.steps import Status

# Workings that are as much a part of the answer as the headlines: the pension to pay, beside its arrears.
_BESIDE_THE_RESULTS = ("corrected_pension", "pension_change")
_MESSAGES = replace(MESSAGES, role=Role.EXPLANATION, width=90)


class ValuesSheet(LongSheet):
    """Strikes through a working that stands among the results, in a row that has no result."""

    def place(self) -> list[Any]:
        sheets = super().place()
        status = xl_rowcol_to_cell(HEADER_ROWS, self.headings.index(STATUS), col_abs=True)
        look = self.book.styles(font_color="#7F7F7F", font_strikeout=True)
        rule = {"type": "formula", "criteria": f'={status}<>"{Status.OK.word}"', "format": look}
        for column, heading in enumerate(self.headings):
            if heading.name in _BESIDE_THE_RESULTS and heading.role is Role.RESULT:
                for sheet in sheets:
                    sheet.conditional_format(HEADER_ROWS, column, self.last_row, column, dict(rule))
        return sheets


def values_sheet(book: Book, caseload: Caseload, remark: str = "") -> LongSheet:
    """Starts a calculation's sheet of values. Any `remark` ends its title."""
    calculation = caseload.calculation
    return ValuesSheet(book, calculation.id, f"{calculation.title}. {calculation.basis}{remark}", _headings(caseload))


def _headings(caseload: Caseload) -> list[Heading]:
    """Puts who the member is first, then the answer, then the messages. No column is added, dropped or renamed."""
    headings = caseload.headings
    results = [heading for heading in headings if heading.role is Role.RESULT]
    results += [
        replace(heading, role=Role.RESULT)
        for heading in headings
        if heading.name in _BESIDE_THE_RESULTS and heading.role is Role.WORKING
    ]
    keys = [key for key in (MEMBER, RECORD) if key in headings]
    signed = [ACCEPTED_BY] if ACCEPTED_BY in headings else []
    first = [*keys, *_who_headings(caseload), STATUS, *results, _MESSAGES, *signed]
    moved = {heading.name for heading in first}
    return [*first, *(heading for heading in headings if heading.name not in moved)]


def _who_headings(caseload: Caseload) -> list[Heading]:
    """Finds the extracts' own columns for the member's name, and then for the employer."""
    by_name = {heading.name: heading for heading in caseload.headings}
    found = {}
    for kind, who_heading in WHO_HEADINGS.items():
        for extract, carried in caseload.carried.items():
            for name, position in carried.items():
                if position in caseload.who[extract].get(kind, ()):
                    found[name] = replace(by_name[name], label=who_heading.label)
    return list(found.values())
