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
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Merge, Sheet, Tab
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.workbooks import ERROR_CODES, Place, as_shown, raised, sheet_from_cells, telling_format

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_DEFAULT_STYLE = "Default"


def _attribute(element: Element, name: str) -> str:
    return element.get(f"{{{NAMESPACE}}}{name}") or element.get(name) or ""


def _words(element: Element) -> str:
    """Gives the text of a cell, which may be in several styles."""
    text = (element.text or "") + "".join(_words(child) + (child.tail or "") for child in element)
    return raised(text) if element.tag.lower().endswith(("}sup", "}sub")) else text


def _value(cell: Element, formats: Mapping[str, str], style: str, *, calculated: bool) -> Any:
    """Gives a cell's value, or the text of its error or unsaved formula."""
    data = cell.find("{*}Data")
    kind = "" if data is None else _attribute(data, "Type")
    text = "" if data is None else _words(data)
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
    """Yields each element as it ends, with its parent's name and its own, as in Table/Row.

    The parent matters, since a link to another workbook and a list of page breaks have rows and columns too.
    """
    text = markup_text(content).lstrip()
    names = [""]
    if "<!ENTITY" in text:
        raise CannotRun(f"{content.label} defines XML entities, which no spreadsheet needs. Export it as CSV.")
    for event, element in iterparse(StringIO(text), ("start", "end")):
        if event == "start":
            names.append(element.tag.rpartition("}")[2])
            check_depth(content.label, len(names) - 1)
        else:
            name = names.pop()
            yield f"{names[-1]}/{name}", element


def _formats(styles: Element) -> dict[str, str]:
    """Finds the styles whose format changes a number's meaning. One with no format of its own has its parent's."""
    by_id = {_attribute(style, "ID"): style for style in styles.iterfind("{*}Style")}

    def format_of(style_id: str) -> str:
        for _ in range(limits.MARKUP_DEPTH):  # A damaged file's styles may be each other's parents.
            if style_id not in by_id:
                break
            if (shape := by_id[style_id].find("{*}NumberFormat")) is not None:
                return _attribute(shape, "Format").replace("Percent", "%")
            style_id = _attribute(by_id[style_id], "Parent") or _DEFAULT_STYLE
        return ""

    return {style_id: code for style_id in by_id if (code := telling_format(format_of(style_id)))}


class _Table:
    """One sheet's cells, gathered row by row. Rows and cells count from 1, and give an Index only after a gap."""

    def __init__(self) -> None:
        self.values = dict[Place, Any]()
        self.merges = list[Merge]()
        self.unstyled = list[Place]()  # These numbers take the table's style, which is known only at its end.
        self._column_styles = dict[int, str]()
        self._last_column = 0
        self._last_row = 0

    def add_column(self, element: Element) -> None:
        first = int(_attribute(element, "Index") or self._last_column + 1)
        self._last_column = min(first + int(_attribute(element, "Span") or 0), limits.SHEET_COLUMNS)
        spanned = range(max(first, 1), self._last_column + 1)
        self._column_styles |= dict.fromkeys(spanned, _attribute(element, "StyleID"))

    def add_row(self, element: Element, formats: Mapping[str, str], *, calculated: bool) -> None:
        row = int(_attribute(element, "Index") or self._last_row + 1)
        if row <= self._last_row:
            raise ValueError("a row would overwrite another")
        column = 0
        for cell in element.iterfind("{*}Cell"):
            column = int(_attribute(cell, "Index") or column + 1)
            if not (0 < row <= limits.SHEET_ROWS and 0 < column <= limits.SHEET_COLUMNS):
                raise ValueError("a cell is off the sheet")
            style = _attribute(cell, "StyleID") or _attribute(element, "StyleID") or self._column_styles.get(column, "")
            if (value := _value(cell, formats, style, calculated=calculated)) != "":
                self.values[row - 1, column - 1] = value
                if not style and isinstance(value, float):
                    self.unstyled.append((row - 1, column - 1))
            down, across = (int(_attribute(cell, f"Merge{way}") or 0) for way in ("Down", "Across"))
            if down or across:
                self.merges.append(Merge(row - 1, column - 1, row - 1 + down, column - 1 + across))
            column += across
        self._last_row = row + int(_attribute(element, "Span") or 0)

    def finish(self, element: Element, formats: Mapping[str, str]) -> None:
        if code := formats.get(_attribute(element, "StyleID") or _DEFAULT_STYLE):
            self.values |= {place: as_shown(self.values[place], code) for place in self.unstyled}


def read_xml2003(content: Content) -> list[Sheet]:
    """Reads every sheet in one pass."""
    sheets = list[Sheet]()
    formats = dict[str, str]()
    table = _Table()
    calculated = False
    date_1904 = False
    for path, element in _elements(content):
        calculated |= path.endswith("/WindowHeight")  # Only a spreadsheet program has a window.
        date_1904 |= path == "ExcelWorkbook/Date1904"
        if path == "Workbook/Styles":
            formats = _formats(element)
        elif path == "Table/Column":
            table.add_column(element)
        elif path == "Table/Row":
            table.add_row(element, formats, calculated=calculated)
            element.clear()
        elif path == "Worksheet/Table":
            table.finish(element, formats)
        elif path == "Workbook/Worksheet":
            is_hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
            tab = Tab(content.label, _attribute(element, "Name"), is_hidden, date_1904)
            sheets.append(sheet_from_cells(tab, table.values, table.merges))
            table = _Table()
    return sheets
