"""Excel's XML Spreadsheet 2003."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from io import StringIO
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.markup import check_depth, markup_text
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Merge, Sheet
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.workbooks import ERROR_CODES, Place, as_shown, sheet_from_cells, telling_format

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name) or ""


def _value(cell: Element, formats: Mapping[str, str], style: str, *, calculated: bool) -> Any:
    """Gives a cell's value, or the text of its error or unsaved formula."""
    data = cell.find("{*}Data")
    kind, text = ("", "") if data is None else (_attribute(data, "Type"), "".join(data.itertext()))
    if _attribute(cell, "Formula") and text in ("", "0") and not (calculated and kind):
        return UNSAVED_FORMULA
    if kind == "Number":
        with suppress(ValueError):
            return as_shown(float(text), formats[style]) if style in formats else float(text)
    if kind == "DateTime":
        return TypedText(re.sub(r"T00:00:00(\.0*)?$", "", text))
    if kind == "Error":
        return text if text in ERROR_CODES.values() else "#VALUE!"
    return text == "1" if kind == "Boolean" else text


def _elements(content: Content) -> Iterator[tuple[str, Element]]:
    """Yields each element as it ends, with its plain name."""
    text = markup_text(content).lstrip()
    depth = 0
    if "<!ENTITY" in text:
        raise CannotRun(f"{content.label} defines XML entities, which no spreadsheet needs. Export it as CSV.")
    for event, element in iterparse(StringIO(text), ("start", "end")):
        depth += 1 if event == "start" else -1
        check_depth(content.label, depth)
        if event == "end":
            yield element.tag.rpartition("}")[2], element


def read_xml2003(content: Content) -> list[Sheet]:
    """Reads every sheet in one pass. Rows and cells count from 1, and give an Index only after a gap."""
    sheets = list[Sheet]()
    formats = dict[str, str]()
    column_styles = dict[int, str]()
    values = dict[Place, Any]()
    merges = list[Merge]()
    row = 0
    columns = 0
    calculated = False
    for name, element in _elements(content):
        calculated |= name == "WindowHeight"  # Only a spreadsheet program has a window.
        if name == "Style" and (shape := element.find("{*}NumberFormat")) is not None:
            if code := telling_format(_attribute(shape, "Format").replace("Percent", "%")):
                formats[_attribute(element, "ID")] = code
        elif name == "Column":
            first = int(_attribute(element, "Index") or columns + 1)
            columns = min(first + int(_attribute(element, "Span") or 0), limits.SHEET_COLUMNS)
            column_styles |= dict.fromkeys(range(max(first, 1), columns + 1), _attribute(element, "StyleID"))
        elif name == "Row":
            row = int(_attribute(element, "Index") or row + 1)
            column = 0
            for cell in element.iterfind("{*}Cell"):
                column = int(_attribute(cell, "Index") or column + 1)
                if not (0 < row <= limits.SHEET_ROWS and 0 < column <= limits.SHEET_COLUMNS):
                    raise ValueError("a cell is off the sheet")
                style = _attribute(cell, "StyleID") or _attribute(element, "StyleID") or column_styles.get(column, "")
                if (value := _value(cell, formats, style, calculated=calculated)) != "":
                    values[row - 1, column - 1] = value
                down, across = (int(_attribute(cell, f"Merge{way}") or 0) for way in ("Down", "Across"))
                if down or across:
                    merges.append(Merge(row - 1, column - 1, row - 1 + down, column - 1 + across))
                column += across
            row += int(_attribute(element, "Span") or 0)
            element.clear()
        elif name == "Worksheet":
            sheet = sheet_from_cells(values, f"{content.label}, sheet {_attribute(element, 'Name')}")
            sheet.file = content.label
            sheet.name = _attribute(element, "Name")
            sheet.hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            sheet.merge(merges)
            sheets.append(sheet)
            values = {}
            merges = []
            column_styles = {}
            row = 0
            columns = 0
    return sheets
