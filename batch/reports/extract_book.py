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


def template_numbers(calculation: Calculation) -> range:
    group = calculation.repeating
    return range(0) if group is None else range(2015, 2031) if group.by_year else range(1, 4)


def reproducible_workbook(file: IO[bytes]) -> tuple[Any, Styles]:
    workbook = new_workbook(file)
    # A fixed date, so that the same content gives the same bytes and a stale copy can be told.
    workbook.set_properties({"author": "pension-batch", "created": datetime(2026, 1, 1)})
    return workbook, Styles(workbook)


def _write_columns(
    sheet: Any, style: Styles, fields: Sequence[Field], header_row: int, members: pa.Table | None
) -> None:
    for column, field in enumerate(fields):
        cells = style(num_format=_FORMATS.get(field.unit, "General"))
        sheet.set_column(column, column, max(len(field.name) + 5, 20 if field.unit is Unit.TEXT else 13), cells)
        # The asterisk is only a format, so the header's text stays our name for the column.
        look = {"bg_color": INK, "font_color": "white", "num_format": '@" *"'} if field.required else {"bg_color": PALE}
        sheet.write_string(header_row, column, field.name, style(bold=True, bottom=1, **look))
        values = members[field.name].to_pylist() if members is not None and field.name in members.column_names else []
        for row, value in enumerate(values, header_row + 1):
            if value is not None:
                sheet.write(row, column, value, cells)
    sheet.freeze_panes(header_row + 1, 1)
    sheet.set_landscape()


def _validation(field: Field) -> dict[str, Any]:
    if field.options:
        return {"validate": "list", "source": field.options}
    if field.minimum is None or field.maximum is None:
        return {"validate": "any"}
    kind = "date" if field.unit is Unit.DATE else "integer" if field.unit.is_whole else "decimal"
    low, high = (from_serial(bound) if kind == "date" else bound for bound in (field.minimum, field.maximum))
    return {"validate": kind, "criteria": "between", "minimum": low, "maximum": high}


def write_template(file: IO[bytes], calculation: Calculation, example: pa.Table | None = None) -> None:
    workbook, style = reproducible_workbook(file)
    fields = [MEMBER_ID, RECORD_ID, *all_fields(calculation, template_numbers(calculation))]
    sheet = workbook.add_worksheet(calculation.id)
    _write_columns(sheet, style, fields, 0, None)
    for column, field in enumerate(fields):
        need = "Required" if field.required else "Optional"
        sheet.write_comment(0, column, f"{field.label}. {need}.\n{field.help}", {"x_scale": 2.2, "y_scale": 1.4})
        prompts = {
            "input_title": need,
            "input_message": field.help[:255],
            "error_message": f"It must be {field.accepts}.",
        }
        sheet.data_validation(1, column, limits.SHEET_ROWS - 1, column, _validation(field) | prompts)

    page = Page(workbook, style, "Help", f"{calculation.title}. {NOT_MEMBERS}", [32, 11, 40, 80])
    page.sheet.set_landscape()
    page.text(
        f"Fill in the sheet {calculation.id}, a row for each member, and save it in the input folder. Columns "
        "marked * are required; others may be left blank or deleted. "
        "Columns of your own are carried through to the results."
    )
    page.text(calculation.basis, bold=True)
    if calculation.repeating:
        page.text(f"For another {calculation.repeating.noun}, copy its columns and change the number in their headers.")
    page.row += 1
    page.table(
        ("Column", "Required", "What it takes", "Meaning"),
        ((f.name, "yes" if f.required else "", f.accepts, f"{f.label}. {f.help}") for f in fields),
    )
    if example is not None:
        sheet = workbook.add_worksheet("Example")
        sheet.write_string(0, 0, _EXAMPLE_TITLE, style(bold=True, font_color=INK))
        _write_columns(sheet, style, fields_of(example, calculation), 1, example)
    workbook.close()


def fields_of(members: pa.Table, calculation: Calculation) -> list[Field]:
    """The declared input behind each column; any other column is text, or money if it holds numbers."""
    numbers = {int(part) for name in members.column_names for part in name.split("_") if part.isdigit()}
    declared = {field.name: field for field in (MEMBER_ID, RECORD_ID, *all_fields(calculation, numbers))}
    return [
        declared.get(each.name)
        or Field(each.name, each.name, Unit.MONEY if pa.types.is_floating(each.type) else Unit.TEXT, "")
        for each in members.schema
    ]


def write_extract(file: IO[bytes], calculation: Calculation, members: pa.Table) -> None:
    workbook, style = reproducible_workbook(file)
    room = limits.SHEET_ROWS - 1
    for number, start in enumerate(range(0, len(members), room), 1):
        sheet = workbook.add_worksheet(calculation.id if number == 1 else f"{calculation.id} {number}")
        _write_columns(sheet, style, fields_of(members, calculation), 0, members.slice(start, room))
    workbook.close()
