"""OpenDocument spreadsheets, read directly: calamine loses their error cells and percentages."""

import re
from itertools import product
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from batch.extracts.formats.package import Package
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Merge, Sheet, Tab, check_size
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.workbooks import ERROR_CODES, Place, as_shown, sheet_from_cells

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)
# A run of spaces is stored as a count, which a damaged file could make enormous.
_MOST_SPACES = 1000
_BREAKS = {f"{_TEXT}line-break": "\n", f"{_TEXT}tab": "\t"}


def _words(element: Element) -> str:
    """Gives a paragraph's text, in which spaces and breaks are elements of their own."""
    if element.tag in _BREAKS:
        return _BREAKS[element.tag]
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    return (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)


def _value(cell: Element, *, calculated: bool) -> Any:
    """Gives a cell's value, or the text of its error or unsaved formula."""
    kind = cell.get(f"{_OFFICE}value-type")
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = "\n".join(map(_words, paragraphs))
    says_error = "error" in (value for name, value in cell.attrib.items() if name.endswith("value-type"))
    if says_error or (kind != "string" and re.match(r"#[A-Z]|Err:\d", shown)):
        return shown if shown in ERROR_CODES.values() else "#VALUE!"
    value = _stored(cell, kind, shown)
    is_nothing = value in ("", "0", "0%") or value == 0
    if cell.get(f"{_TABLE}formula") and is_nothing and not (calculated and (kind or paragraphs)):
        return UNSAVED_FORMULA
    return value


def _stored(cell: Element, kind: str | None, shown: str) -> Any:
    """Gives the value behind what a cell shows, keeping a percent sign or leading noughts."""
    if kind in ("float", "currency", "percentage") and cell.get(f"{_OFFICE}value"):
        number = float(cell.attrib[f"{_OFFICE}value"])
        if kind == "percentage":
            return as_shown(number, "%")
        return as_shown(number, "0" * len(shown)) if shown.startswith("0") and shown.isdigit() else number
    if kind == "date" and (day := cell.get(f"{_OFFICE}date-value")):
        return TypedText(day.removesuffix("T00:00:00"))
    if kind == "boolean":
        return cell.get(f"{_OFFICE}boolean-value") == "true"
    return cell.get(f"{_OFFICE}string-value") or shown


def _read_row(
    element: Element, row: int, values: dict[Place, Any], merged: list[Merge], label: str, *, calculated: bool
) -> int:
    """Adds a row's cells to `values` and `merged`, and returns how many rows it stands for, since like ones repeat."""
    rows = int(element.get(f"{_TABLE}number-rows-repeated", 1))
    column = 0
    for cell in element:
        columns = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        value = _value(cell, calculated=calculated)
        if value != "":
            check_size(label, rows + len(values) // columns, columns)
            places = product(range(row, row + rows), range(column, column + columns))
            values.update(dict.fromkeys(places, value))
        tall = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
        wide = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
        if tall > 1 or wide > 1:
            merged.append(Merge(row, column, row + tall - 1, column + wide - 1))
        column += columns
    return rows


def read_ods(package: Package, label: str) -> list[Sheet]:
    """Reads every sheet in one pass, in which a table's element ends after its rows."""
    about = package.read("meta.xml") if "meta.xml" in package else b""
    # Only a real spreadsheet program stores its formulas' values.
    calculated = bool(re.search(rb"generator>[^<]*(Office|Collabora|Gnumeric)", about))
    sheets: list[Sheet] = []
    values: dict[Place, Any] = {}
    merged: list[Merge] = []
    row = 0
    date_1904 = False
    hidden_styles = set()
    with package.open("content.xml") as content:
        for _, element in iterparse(content):
            if element.tag == f"{_TABLE}table-row":
                row += _read_row(element, row, values, merged, label, calculated=calculated)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                tab = Tab(label, element.get(f"{_TABLE}name", ""), is_hidden, date_1904)
                sheets.append(sheet_from_cells(tab, values, merged))
                values = {}
                merged = []
                row = 0
            elif element.tag == f"{_TABLE}null-date":
                date_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_STYLE}style" and any(part.get(f"{_TABLE}display") == "false" for part in element):
                hidden_styles.add(element.get(f"{_STYLE}name"))
    return sheets
