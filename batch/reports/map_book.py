"""A column map, to be finished in Excel."""

import math
from collections.abc import Mapping, Sequence
from typing import IO, Any

import pyarrow as pa

from batch.extracts.columns.column_map import DECIDE, IGNORE, MULTIPLY_BY, OURS, THEIRS, VALUES
from batch.extracts.columns.names import EMPLOYER, NAME
from batch.extracts.contents.draft_map import DraftLine
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import new_workbook
from batch.reports.excel.page import Page
from batch.reports.excel.styles import ALERT, INK, ROLE_FILLS, Styles
from batch.results.caseload import Role
from batch.workings.fields import Field

_HEADINGS = {THEIRS: 30, OURS: 28, MULTIPLY_BY: 12, VALUES: 24, "suggested": 26, "why": 44, "examples": 42}
_MEANING = "meaning"
_PROMPTS = {
    OURS: f"Choose our name for the column, or {IGNORE}. Amounts that are given the same name are added.",
    MULTIPLY_BY: "12 for a monthly amount, 0.01 for pence. Leave it blank for yearly amounts in pounds.",
    VALUES: "Your codes with our words for them, such as 4=deferred; 1=active.",
}
_OTHER_CHOICES = {
    IGNORE: "Not part of the calculation. It is still carried through to the results.",
    DECIDE: "Not yet answered. The run stops until it is.",
    NAME: "The member's name, or part of it, to show beside their id.",
    EMPLOYER: "The member's employer, to show beside their id.",
}


def _cells(draft: DraftLine) -> list[str]:
    line = draft.line
    times = f"{line.multiply_by:f}" if line.multiply_by != 1 else ""
    return [line.theirs, line.ours or IGNORE, times, line.values_text, draft.suggested, draft.why, draft.examples]


def map_table(lines: Sequence[DraftLine]) -> pa.Table:
    rows = [{**dict(zip(_HEADINGS, _cells(each), strict=True)), **each.line.remarks} for each in lines]
    names = dict.fromkeys([*_HEADINGS, *(name for row in rows for name in row)])
    return pa.table({name: pa.array([row.get(name) or None for row in rows], pa.string()) for name in names})


def write_map(file: IO[bytes], lines: Sequence[DraftLine], choices: Sequence[Field], about: str) -> None:
    workbook = new_workbook(file)
    table = map_table(lines)
    style = Styles(workbook)
    sheet = workbook.add_worksheet("Map")
    meanings = _OTHER_CHOICES | {each.name: f"{each.label}: {each.accepts}. {each.help}" for each in choices}
    listed = _write_choices(workbook, style, meanings, about)

    widths = {**dict.fromkeys(table.column_names, 30), **_HEADINGS, _MEANING: 60}
    last = len(table.column_names)
    plain = {"valign": "top", "text_wrap": True, "bottom": 4, "bottom_color": "#BFBFBF"}
    for column, (name, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, name, style(bold=True, bg_color=INK, font_color="white"))
    for row, cells in enumerate(table.to_pylist(), 1):
        for column, (name, text) in enumerate(cells.items()):
            look = {"bg_color": ROLE_FILLS[Role.INPUT]} if name in _PROMPTS else {}
            sheet.write_string(row, column, text or "", style(num_format="@", **plain, **look))
        meaning = meanings.get(cells[OURS], "")
        lookup = f'=IFERROR(VLOOKUP(B{row + 1},Inputs!$A${listed[0] + 1}:$B${listed[-1] + 1},2,FALSE),"")'
        sheet.write_formula(row, last, lookup, style(font_color="#595959", **plain), meaning)
        texts = {**cells, _MEANING: meaning}
        sheet.set_row(
            row, 15 * max(2, *(math.ceil(len(text or "") * 1.1 / widths[name]) for name, text in texts.items()))
        )

    source = f"=Inputs!$A${listed[0] + 1}:$A${listed[-1] + 1}"
    for name, prompt in _PROMPTS.items():
        # Only a warning: a numbered input such as debit_7_date is not in the list.
        rule = {"validate": "list", "source": source, "error_type": "warning"} if name == OURS else {"validate": "any"}
        column = list(_HEADINGS).index(name)
        sheet.data_validation(1, column, len(lines), column, rule | {"input_title": name, "input_message": prompt})
    undecided = {"type": "cell", "criteria": "==", "value": f'"{DECIDE}"'}
    sheet.conditional_format(
        1, 1, len(lines), 1, undecided | {"format": style(bold=True, font_color=ALERT, bg_color="#FFC7CE")}
    )
    sheet.ignore_errors({"number_stored_as_text": f"A1:G{len(lines) + 1}"})
    sheet.freeze_panes(1, 2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    workbook.close()


def _write_choices(workbook: Any, style: Styles, meanings: Mapping[str, str], about: str) -> range:
    page = Page(workbook, style, "Inputs", f"How to finish the map. {NOT_MEMBERS}", [32, 100])
    page.text(
        f"On the sheet Map, replace every {DECIDE} under {OURS}, and save. A suggestion is only that: check it against "
        f"the examples. {about}"
    )
    page.row += 1
    return page.table(("Choice", "Meaning"), meanings.items())
