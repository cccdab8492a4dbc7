"""The top of a long sheet: its title and headings, and how it scrolls, filters and prints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from batch.extracts.columns.names import NAME
from batch.reports.excel.book import HEADER_ROWS, SpooledRows
from batch.reports.excel.page import number_pages
from batch.reports.excel.styles import A4, FAINT_RULE, INK, ROLE_FILLS, ROW_POINTS, Styles, cell_style
from batch.results.caseload import Heading, Role

_TITLE_ROW = 0
_ROLE_ROW = 1
_LABEL_ROW = 2
_NAME_ROW = 3
_FOLDED = (Role.WORKING, Role.CHECK)
_HEAVY_RULE = 5  # XlsxWriter's number for a thick border.
# Column widths, in characters. The narrowest shows a date, and the widest still fits on a screen.
_NARROWEST = 11
_WIDEST = 100
# In characters. A wider sheet would be unreadable on one page's width, so it prints small across several.
_FIT_ACROSS_A_PAGE = 240
_WIDE_PRINT_PERCENT = 60
# A page that is not the leftmost repeats the id, and the name if that is among this many first columns.
_MOST_COLUMNS_REPEATED = 3
# A column's name has no spaces, so wrapping would break it in mid-word. On paper it may shrink to this share instead.
_SMALLEST_NAME = 0.65


@dataclass(frozen=True)
class OnPaper:
    """How a list that people work from on paper is printed: one page wide, in columns as narrow as their values."""

    last_column: str  # Any after it are only for the screen.
    to_be_signed: bool = False


def write_header(
    sheet: Any,
    styles: Styles,
    title: str,
    headings: Sequence[Heading],
    content_widths: Sequence[float],
    rows: SpooledRows,
    on_paper: OnPaper | None,
) -> None:
    """Writes everything on a long sheet but its rows. `content_widths` is what each column's values need."""
    sheet.write_string(_TITLE_ROW, 1, title, styles(bold=True, font_color=INK))
    label_lines = 1
    widths = []
    for column, (heading, content_width) in enumerate(zip(headings, content_widths, strict=True)):
        name_width = _name_width(heading) * (_SMALLEST_NAME if on_paper else 1)
        width = min(max(name_width, _heading_width(heading), content_width, _NARROWEST), _WIDEST)
        widths.append(width)
        outline = {"level": 1} if heading.role in _FOLDED else {}
        is_to_fill_in = heading.role is Role.ANSWER
        # A blank cell is not written, and so takes its column's look.
        blank_look = styles(**cell_style(heading), valign="top") if is_to_fill_in else None
        sheet.set_column(column, column, width, blank_look, outline)
        if is_to_fill_in:
            _shade_rows(sheet, styles, column, rows)
        starts_role = column > 0 and heading.role is not headings[column - 1].role
        _write_heading(sheet, styles, column, heading, starts_role=starts_role, name_shrinks=bool(on_paper))
        label_lines = max(label_lines, _label_lines(heading, width))
    sheet.outline_settings(symbols_right=False)  # The button is then where the workings start.
    sheet.set_row(_LABEL_ROW, ROW_POINTS * label_lines + 3)
    sheet.freeze_panes(HEADER_ROWS, 1)
    sheet.autofilter(_NAME_ROW, 0, _NAME_ROW + rows.rows, len(headings) - 1)
    sheet.ignore_errors({"number_stored_as_text": rows.extent})
    sheet.repeat_rows(_ROLE_ROW, _NAME_ROW)
    if on_paper:
        last_column = [heading.name for heading in headings].index(on_paper.last_column)
        sheet.print_area(0, 0, HEADER_ROWS + rows.rows - 1, last_column)
    _set_up_printing(sheet, headings, is_one_page_wide=bool(on_paper) or sum(widths) <= _FIT_ACROSS_A_PAGE)
    number_pages(sheet, to_be_signed=bool(on_paper and on_paper.to_be_signed))


def write_names(
    sheet: Any, styles: Styles, headings: Sequence[Heading], content_widths: Sequence[float], rows: SpooledRows
) -> None:
    """Writes only the columns' names, in the first row, where Word's mail merge looks for them."""
    for column, (heading, content_width) in enumerate(zip(headings, content_widths, strict=True)):
        sheet.set_column(column, column, min(max(len(heading.name) + 3, content_width, _NARROWEST), _WIDEST))
        sheet.write_string(
            0, column, heading.name, styles(bold=True, bottom=1, indent=1, bg_color=ROLE_FILLS[heading.role])
        )
    sheet.freeze_panes(1, 1)
    sheet.ignore_errors({"number_stored_as_text": rows.extent})
    sheet.repeat_rows(0)
    _set_up_printing(sheet, headings, is_one_page_wide=False)
    number_pages(sheet)


def _shade_rows(sheet: Any, styles: Styles, column: int, rows: SpooledRows) -> None:
    """Shades the cells to fill in. A fill for the whole column would run on below the last member."""
    if rows.rows:
        look = styles(bg_color=ROLE_FILLS[Role.ANSWER], **FAINT_RULE)
        rule = {"type": "formula", "criteria": "=TRUE", "format": look}
        sheet.conditional_format(HEADER_ROWS, column, HEADER_ROWS + rows.rows - 1, column, rule)


def _role_text(heading: Heading) -> str:
    return f"{heading.role.value}: {heading.paragraph}" if heading.paragraph else heading.role.value


def _name_width(heading: Heading) -> float:
    """Finds the width that a column's name needs on one line, beside its filter button."""
    return len(heading.name) * 0.95 + 5


def _heading_width(heading: Heading) -> float:
    """Finds the width that a role and a label need. The multiplier is for the font, and each addition for indents."""
    role = len(_role_text(heading)) * 0.85 + 3
    label_words = (len(word) + 4 for word in heading.label.split())
    return max([role, *label_words])


def _label_lines(heading: Heading, width: float) -> int:
    """Estimates how far a label wraps, allowing a fifth more for bold type and for breaks between words."""
    return math.ceil(len(heading.label) * 1.2 / (width - 2))


def _write_heading(
    sheet: Any, styles: Styles, column: int, heading: Heading, *, starts_role: bool, name_shrinks: bool
) -> None:
    look = {
        "bg_color": ROLE_FILLS[heading.role],
        # A heavy rule marks where inputs, workings and results begin, for those who cannot rely on colour.
        "left": _HEAVY_RULE if starts_role else 0,
        "valign": "top",
        "align": "left" if heading.unit.is_words else "right",
    }
    name_indent = 1 if heading.unit.is_words else 2  # Clear of the filter button.
    sheet.write_string(_ROLE_ROW, column, _role_text(heading), styles(italic=True, font_size=9, indent=1, **look))
    sheet.write_string(_LABEL_ROW, column, heading.label, styles(bold=True, text_wrap=True, indent=1, **look))
    # There is no rule beneath, as it would cut into the tops of the first row's letters.
    name_look = styles(font_size=10, indent=name_indent, shrink=name_shrinks, **look)
    sheet.write_string(_NAME_ROW, column, heading.name, name_look)


def _set_up_printing(sheet: Any, headings: Sequence[Heading], *, is_one_page_wide: bool) -> None:
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.set_margins(0.4, 0.4, 0.5, 0.6)
    if is_one_page_wide:
        sheet.fit_to_pages(1, 0)
        return
    sheet.set_print_scale(_WIDE_PRINT_PERCENT)
    first_labels = [heading.label.lower() for heading in headings[:_MOST_COLUMNS_REPEATED]]
    sheet.repeat_columns(0, first_labels.index(NAME) if NAME in first_labels else 0)
