"""The top of a long sheet: its title and headings, and how it scrolls, filters and prints."""

import math
from collections.abc import Sequence
from typing import Any

from batch.reports.excel.book import HEADER_ROWS, SpooledRows
from batch.reports.excel.page import number_pages
from batch.reports.excel.styles import A4, INK, ROLE_FILLS, ROW_POINTS, Styles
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
# More columns than this are unreadable on one page's width, so they print small across several.
_FIT_ACROSS_A_PAGE = 18
_WIDE_PRINT_PERCENT = 60


def write_header(
    sheet: Any,
    styles: Styles,
    title: str,
    headings: Sequence[Heading],
    content_widths: Sequence[float],
    rows: SpooledRows,
) -> None:
    """Writes everything on a long sheet but its rows. `content_widths` is what each column's values need."""
    sheet.write_string(_TITLE_ROW, 1, title, styles(bold=True, font_color=INK))
    label_lines = 1
    for column, (heading, content_width) in enumerate(zip(headings, content_widths, strict=True)):
        width = min(max(_heading_width(heading), content_width, _NARROWEST), _WIDEST)
        outline = {"level": 1} if heading.role in _FOLDED else {}
        sheet.set_column(column, column, width, None, outline)
        starts_role = column > 0 and heading.role is not headings[column - 1].role
        _write_heading(sheet, styles, column, heading, starts_role=starts_role)
        label_lines = max(label_lines, _label_lines(heading, width))
    sheet.outline_settings(symbols_right=False)  # The button is then where the workings start.
    sheet.set_row(_LABEL_ROW, ROW_POINTS * label_lines + 3)
    sheet.freeze_panes(HEADER_ROWS, 1)
    sheet.autofilter(_NAME_ROW, 0, _NAME_ROW + rows.rows, len(headings) - 1)
    sheet.ignore_errors({"number_stored_as_text": rows.extent})
    _set_up_printing(sheet, len(headings))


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
    sheet.set_landscape()
    sheet.set_paper(A4)
    sheet.repeat_rows(0)


def _role_text(heading: Heading) -> str:
    return f"{heading.role.value}: {heading.paragraph}" if heading.paragraph else heading.role.value


def _heading_width(heading: Heading) -> float:
    """Finds the width that a heading needs. Each multiplier is for its row's font, and each addition for indents."""
    name_with_filter_button = len(heading.name) * 0.95 + 5
    role = len(_role_text(heading)) * 0.85 + 3
    label_words = (len(word) + 4 for word in heading.label.split())
    return max(name_with_filter_button, role, *label_words)


def _label_lines(heading: Heading, width: float) -> int:
    """Estimates how far a label wraps, allowing a fifth more for bold type and for breaks between words."""
    return math.ceil(len(heading.label) * 1.2 / (width - 2))


def _write_heading(sheet: Any, styles: Styles, column: int, heading: Heading, *, starts_role: bool) -> None:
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
    sheet.write_string(_NAME_ROW, column, heading.name, styles(font_size=10, bottom=1, indent=name_indent, **look))


def _set_up_printing(sheet: Any, columns: int) -> None:
    sheet.set_landscape()
    sheet.set_paper(A4)
    if columns <= _FIT_ACROSS_A_PAGE:
        sheet.fit_to_pages(1, 0)
    else:
        sheet.set_print_scale(_WIDE_PRINT_PERCENT)
    sheet.set_margins(0.4, 0.4, 0.5, 0.6)
    sheet.repeat_rows(_ROLE_ROW, _NAME_ROW)
    sheet.repeat_columns(0)
    number_pages(sheet)
