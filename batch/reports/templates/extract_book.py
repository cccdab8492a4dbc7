"""Workbooks to be read as extracts: the templates, and made-up members."""

from collections.abc import Sequence
from datetime import datetime
from typing import IO, Any

import pyarrow as pa

from batch import limits
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import new_workbook
from batch.reports.excel.page import Page
from batch.reports.excel.styles import INK, NUMBER_FORMATS, PALE, Styles
from batch.workings.calculation import Calculation, all_fields
from batch.workings.calendar import from_serial
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

_EXAMPLE_TITLE = f"A worked example, with made-up members. {NOT_MEMBERS}"
_FORMATS = {**NUMBER_FORMATS, Unit.DATE: "dd/mm/yyyy", Unit.PERCENT: "General", Unit.FACTOR: "General"}
# A template has columns for each scheme year from the 2015 reforms to a few years ahead, or for three debits.
_TEMPLATE_YEARS = range(2015, 2031)
_TEMPLATE_REPEATS = range(1, 4)
_SELDOM_NEEDED = "#EDEDED"
_PROMPT_CHARACTERS = 255  # Excel's limit.


def template_numbers(calculation: Calculation) -> range:
    """Gives the years or numbers for which a template repeats a calculation's group of columns."""
    if calculation.repeating is None:
        return range(0)
    return _TEMPLATE_YEARS if calculation.repeating.by_year else _TEMPLATE_REPEATS


def reproducible_workbook(file: IO[bytes]) -> tuple[Any, Styles]:
    """Starts a workbook with a fixed date, so that the same content gives the same bytes and a stale copy shows."""
    workbook = new_workbook(file)
    workbook.set_properties({"author": "pension-batch", "created": datetime(2026, 1, 1)})
    return workbook, Styles(workbook)


def write_template(file: IO[bytes], calculation: Calculation, example: pa.Table | None = None) -> None:
    """Writes a workbook for a user to fill in: an empty sheet that checks what is typed, help, and any example."""
    workbook, styles = reproducible_workbook(file)
    fields = [MEMBER_ID, RECORD_ID, *all_fields(calculation, template_numbers(calculation))]
    sheet = workbook.add_worksheet(calculation.id)
    _write_columns(sheet, styles, fields, header_row=0, members=None)
    for column, field in enumerate(fields):
        _guide_typing(sheet, column, field)
    _write_help(workbook, styles, calculation, fields)
    if example is not None:
        sheet = workbook.add_worksheet("Example")
        sheet.write_string(0, 0, _EXAMPLE_TITLE, styles(bold=True, font_color=INK))
        _write_columns(sheet, styles, fields_of(example, calculation), header_row=1, members=example)
    workbook.close()


def write_extract(file: IO[bytes], calculation: Calculation, members: pa.Table) -> None:
    """Writes members as an extract. Past Excel's last row they go on in another sheet."""
    workbook, styles = reproducible_workbook(file)
    fields = fields_of(members, calculation)
    room = limits.SHEET_ROWS - 1
    for number, start in enumerate(range(0, len(members), room), 1):
        sheet = workbook.add_worksheet(calculation.id if number == 1 else f"{calculation.id} {number}")
        _write_columns(sheet, styles, fields, header_row=0, members=members.slice(start, room))
    workbook.close()


def fields_of(members: pa.Table, calculation: Calculation) -> list[Field]:
    """Finds the declared input behind each column. Any other column is text, or money if it holds numbers."""
    numbers = {int(part) for name in members.column_names for part in name.split("_") if part.isdigit()}
    declared = {field.name: field for field in (MEMBER_ID, RECORD_ID, *all_fields(calculation, numbers))}
    fields = []
    for column in members.schema:
        if column.name in declared:
            fields.append(declared[column.name])
        else:
            unit = Unit.MONEY if pa.types.is_floating(column.type) else Unit.TEXT
            fields.append(Field(column.name, column.name, unit, ""))
    return fields


def _write_columns(
    sheet: Any, styles: Styles, fields: Sequence[Field], header_row: int, members: pa.Table | None
) -> None:
    for column, field in enumerate(fields):
        cell_look = styles(num_format=_FORMATS.get(field.unit, "General"))
        narrowest = 20 if field.unit is Unit.TEXT else 13
        sheet.set_column(column, column, max(len(field.name) + 5, narrowest), cell_look)
        sheet.write_string(header_row, column, field.name, _header_look(styles, field))
        if members is None:
            continue
        for row, value in enumerate(members[field.name].to_pylist(), header_row + 1):
            if value is not None:
                sheet.write(row, column, value, cell_look)
    sheet.freeze_panes(header_row + 1, 1)
    sheet.set_landscape()


def _header_look(styles: Styles, field: Field) -> Any:
    if field.required:
        # The asterisk is only a format, so the header's text stays our name for the column.
        return styles(bold=True, bottom=1, bg_color=INK, font_color="white", num_format='@" *"')
    return styles(bold=True, bottom=1, bg_color=_SELDOM_NEEDED if field.comes_last else PALE)


def _guide_typing(sheet: Any, column: int, field: Field) -> None:
    """Explains a column in a note and a prompt, and has Excel refuse what the input cannot take."""
    need = "Required" if field.required else "Optional"
    sheet.write_comment(0, column, f"{field.label}. {need}.\n{field.help}", {"x_scale": 2.2, "y_scale": 1.4})
    prompts = {
        "input_title": need,
        "input_message": field.help[:_PROMPT_CHARACTERS],
        "error_message": f"It must be {field.accepts}.",
    }
    sheet.data_validation(1, column, limits.SHEET_ROWS - 1, column, _validation(field) | prompts)


def _validation(field: Field) -> dict[str, Any]:
    if field.options:
        return {"validate": "list", "source": field.options}
    if field.minimum is None or field.maximum is None:
        return {"validate": "any"}
    if field.unit is Unit.DATE:
        dates = {"minimum": from_serial(field.minimum), "maximum": from_serial(field.maximum)}
        return {"validate": "date", "criteria": "between", **dates}
    kind = "integer" if field.unit.is_whole else "decimal"
    return {"validate": kind, "criteria": "between", "minimum": field.minimum, "maximum": field.maximum}


def _write_help(workbook: Any, styles: Styles, calculation: Calculation, fields: Sequence[Field]) -> None:
    page = Page(workbook, styles, "Help", f"{calculation.title}. {NOT_MEMBERS}", [32, 11, 40, 80])
    page.sheet.set_landscape()
    page.text(
        f"Fill in the sheet {calculation.id}, a row for each member, and save it in the input folder. Columns "
        "marked * are required; others may be left blank or deleted. "
        "Columns of your own are carried through to the results."
    )
    page.text(calculation.basis, bold=True)
    if calculation.repeating:
        page.text(f"For another {calculation.repeating.noun}, copy its columns and change the number in their headers.")
    if last := [field for field in fields if field.comes_last]:
        page.text(f"The last {len(last)} columns, in grey, are only for commutation.")
    page.row += 1
    rows = [(each.name, "yes" if each.required else "", each.accepts, f"{each.label}. {each.help}") for each in fields]
    page.table(("Column", "Required", "What it takes", "Meaning"), rows)
