"""A column map, to be finished in Excel."""

import math
from collections.abc import Mapping, Sequence
from typing import IO, Any

import pyarrow as pa

from batch.extracts.columns.column_map import SHEET_NAME
from batch.extracts.columns.map_lines import (
    ACCEPT_ALL,
    BETWEEN_PLACES,
    DECIDE,
    EXAMPLES,
    FOUND_IN,
    IGNORE,
    MEANING,
    MULTIPLY_BY,
    NOT_NEEDED,
    OURS,
    QUERY,
    SUGGESTED,
    THEIRS,
    VALUES,
    WHY,
    MapLine,
)
from batch.extracts.columns.names import EMPLOYER, NAME
from batch.extracts.contents.draft_map import DraftLine
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import new_workbook
from batch.reports.excel.page import Page
from batch.reports.excel.styles import A4, ALERT, INK, ROLE_FILLS, Styles
from batch.results.caseload import Role
from batch.workings.fields import Field

# The map's own columns, in order, with their widths. The user's remarks follow, and then the meaning.
_WIDTHS = {THEIRS: 28, OURS: 24, MULTIPLY_BY: 12, VALUES: 18, SUGGESTED: 24, WHY: 48, EXAMPLES: 36, FOUND_IN: 28}
_REMARK_WIDTH = 30
_MEANING_WIDTH = 60
# Excel does not fit a row to a formula's text, so heights are worked out. Wrapping at words wastes about a tenth.
_LINE_HEIGHT = 15
_WRAPPING_ALLOWANCE = 1.1
_FEWEST_LINES = 2
# The columns that the user fills in, with the help that Excel shows for each.
_PROMPTS = {
    OURS: f"Choose our name for the column, or {IGNORE}. Amounts that are given the same name are added.",
    MULTIPLY_BY: "12 for a monthly amount, 0.01 for pence. Leave it blank for yearly amounts in pounds.",
    VALUES: "Your codes with our words for them, such as 4=deferred; 1=active.",
}
_OTHER_CHOICES = {
    IGNORE: "Not part of the calculation. It is still carried through to the results.",
    NOT_NEEDED: "We saw nothing in it that could matter. It is carried through, and each run looks at it again.",
    DECIDE: "Not yet answered. The run stops until it is.",
    QUERY: "Not yet answered. Runs go on, and raise the same doubt, until it is.",
    NAME: "The member's name, or part of it, to show beside their id.",
    EMPLOYER: "The member's employer, to show beside their id.",
}
_ACCEPT_ALL = DraftLine(
    MapLine(ACCEPT_ALL, "no"),
    why=(
        f"Check each suggestion below against its examples, and answer any that is wrong. Then put yes here, and every "
        f"other {DECIDE} takes its suggestion. A row that has none, or that asks about units, still needs you."
    ),
)


def has_suggestions(lines: Sequence[DraftLine]) -> bool:
    """Says whether some open question has a suggestion, which the map's first row can then accept."""
    return any(each.line.ours == DECIDE and each.suggested for each in lines)


def _cells(draft: DraftLine) -> dict[str, str]:
    line = draft.line
    return {
        THEIRS: line.theirs,
        OURS: line.ours_text,
        MULTIPLY_BY: f"{line.multiply_by:f}" if line.multiply_by != 1 else "",
        VALUES: line.values_text,
        SUGGESTED: draft.suggested,
        WHY: draft.why,
        EXAMPLES: draft.examples,
        FOUND_IN: BETWEEN_PLACES.join(dict.fromkeys(draft.found_in)),
        **line.remarks,
    }


def map_table(lines: Sequence[DraftLine]) -> pa.Table:
    """Lays out the map's lines as columns of text, with any columns that the user added."""
    rows = [_cells(each) for each in ([_ACCEPT_ALL, *lines] if has_suggestions(lines) else lines)]
    names = dict.fromkeys([*_WIDTHS, *(name for row in rows for name in row)])
    return pa.table({name: pa.array([row.get(name) or None for row in rows], pa.string()) for name in names})


def write_map(file: IO[bytes], lines: Sequence[DraftLine], choices: Sequence[Field], about: str) -> None:
    """Writes the map as a workbook, with a second sheet that explains each choice."""
    workbook = new_workbook(file)
    table = map_table(lines)
    style = Styles(workbook)
    sheet = workbook.add_worksheet(SHEET_NAME)
    meanings = _OTHER_CHOICES | {each.name: f"{each.label}: {each.accepts}. {each.help}" for each in choices}
    listed = _write_choices(workbook, style, meanings, about)

    widths = {**dict.fromkeys(table.column_names, _REMARK_WIDTH), **_WIDTHS, MEANING: _MEANING_WIDTH}
    meaning_column = len(table.column_names)
    plain = {"valign": "top", "text_wrap": True, "bottom": 4, "bottom_color": "#BFBFBF"}
    for column, (name, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        sheet.write_string(0, column, name, style(bold=True, bg_color=INK, font_color="white"))
    for row, cells in enumerate(table.to_pylist(), 1):
        for column, (name, text) in enumerate(cells.items()):
            look: dict[str, Any] = {"bg_color": ROLE_FILLS[Role.INPUT]} if name in _PROMPTS else {}
            if cells[THEIRS] == ACCEPT_ALL:
                look = {"bottom": 1, "bold": name != WHY, **(look if name == OURS else {})}
            sheet.write_string(row, column, text or "", style(num_format="@", **(plain | look)))
        # An open question shows what its suggestion would mean.
        shown = cells[SUGGESTED] if cells[OURS] == DECIDE and cells[SUGGESTED] else cells[OURS]
        choice = f'IF(AND(B{row + 1}="{DECIDE}",E{row + 1}<>""),E{row + 1},B{row + 1})'
        meaning = meanings.get(shown, "")  # As the formula gives: a numbered input may not be listed.
        lookup = f'=IFERROR(VLOOKUP({choice},Inputs!$A${listed[0] + 1}:$B${listed[-1] + 1},2,FALSE),"")'
        sheet.write_formula(row, meaning_column, lookup, style(font_color="#595959", **plain), meaning)
        sheet.set_row(row, _row_height({**cells, MEANING: meaning}, widths))

    first_line = len(table) - len(lines) + 1
    if first_line > 1:
        sheet.data_validation(1, 1, 1, 1, {"validate": "list", "source": ["yes", "no"]})
    _guide_answers(sheet, style, range(first_line, len(table) + 1), listed)
    sheet.ignore_errors({"number_stored_as_text": f"A1:G{len(table) + 1}"})
    sheet.freeze_panes(1, 2)
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.set_margins(0.4, 0.4, 0.5, 0.6)
    sheet.repeat_rows(0)
    # The further columns would only shrink the questions.
    sheet.print_area(0, 0, len(table), list(_WIDTHS).index(EXAMPLES))
    sheet.fit_to_pages(1, 0)
    workbook.close()


def _row_height(cells: Mapping[str, str | None], widths: Mapping[str, int]) -> int:
    lines = (math.ceil(len(text or "") * _WRAPPING_ALLOWANCE / widths[name]) for name, text in cells.items())
    return _LINE_HEIGHT * max(_FEWEST_LINES, *lines)


def _guide_answers(sheet: Any, style: Styles, rows: range, listed: range) -> None:
    """Adds the prompts and the drop-down list, and marks in red each line that is still to be answered."""
    source = f"=Inputs!$A${listed[0] + 1}:$A${listed[-1] + 1}"
    for name, prompt in _PROMPTS.items():
        # Only a warning: a numbered input such as debit_7_date is not in the list.
        rule = {"validate": "list", "source": source, "error_type": "warning"} if name == OURS else {"validate": "any"}
        column = list(_WIDTHS).index(name)
        sheet.data_validation(rows[0], column, rows[-1], column, rule | {"input_title": name, "input_message": prompt})
    first = rows[0] + 1
    is_accepted = f'AND($B$2="yes",$E{first}<>"",OR($C{first}<>"",ISERROR(FIND("{MULTIPLY_BY}",$F{first}))))'
    undecided = {
        "type": "formula",
        "criteria": f'=OR($B{first}="{QUERY}",AND($B{first}="{DECIDE}",NOT({is_accepted})))',
    }
    sheet.conditional_format(
        rows[0], 1, rows[-1], 1, undecided | {"format": style(bold=True, font_color=ALERT, bg_color="#FFC7CE")}
    )


def _write_choices(workbook: Any, style: Styles, meanings: Mapping[str, str], about: str) -> range:
    """Writes the sheet of choices, and returns the rows that list them."""
    page = Page(workbook, style, "Inputs", f"How to finish the map. {NOT_MEMBERS}", [32, 100])
    page.text(
        f"On the sheet Map, answer every {DECIDE} or {QUERY} under {OURS}, and save. A suggestion is only that: "
        f"check it against the examples before you accept it. {about}"
    )
    page.row += 1
    return page.table(("Choice", "Meaning"), meanings.items())
