"""xlsx and xlsm. calamine reads the values; a scan of the XML finds what it would pass off as blank or plain."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO
from xml.etree import ElementTree

from openpyxl.utils import column_index_from_string, get_column_letter

from batch.extracts.formats.package import Package, attributes_of
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Sheet
from batch.extracts.formats.workbooks import Marks, Place, read_with_calamine, telling_formats

_PIECE_BYTES = 8 * 1024**2
_CELL = rb'<c r="([A-Z]{1,3})(\d+)"'
_FORMULA = rb"\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*"
_ERROR = re.compile(_CELL + rb'[^>]*?\st="e"[^>]*(?<!/)>(?:' + _FORMULA + rb")?(?:\s*<v>([^<]*))?")
_NOTHING = rb"<v\s*/>|<v(?: [^>]*)?>\s*(-?0(?:\.0*)?)?\s*</v>|<is\s*/>|<is>\s*(?:<t\s*/>|<t></t>)\s*</is>|"
_NO_VALUE = re.compile(_CELL + rb"([^>]*)>" + _FORMULA + rb"(" + _NOTHING + rb")\s*</c>")
_NO = ("0", "false")
_WIDE = re.compile(rb'<c r="([A-Z]{2,3})\d')
_TAG = re.compile(rb"<(row|c)(\s[^>]*?)?(/?)>")
_ADDRESS = re.compile(rb'\sr="([A-Z]*)(\d+)"')


def _was_calculated(book: ElementTree.Element) -> bool:
    """Programs that cannot calculate store a nought or nothing for each formula, and leave it to Excel on opening."""
    settings = next(attributes_of(book, "calcPr"), None)
    if settings is None or settings.get("calcCompleted") in _NO or settings.get("calcId") == "0":
        return False
    return settings.get("fullCalcOnLoad", "0") in _NO


def read_xlsx(package: Package, label: str) -> list[Sheet]:
    book, styles, sheets = ElementTree.fromstring(package.read(package.main)), _styles(package), list[Sheet]()
    never_calculated = not _was_calculated(book)
    for entry in attributes_of(book, "sheet"):
        link, source = package.links.get(entry.get("id", "")), None
        if link is None or link.kind != "worksheet":
            continue
        marks = scan(_pieces(package, link.part), styles, never_calculated)
        if marks is None or marks.is_sparse:
            xml, rows, columns = closed_up(partial(_pieces, package, link.part))
            marks, source = scan([xml], styles, never_calculated), package.calamine({link.part: xml})
            if marks is None:
                raise ValueError("cells cannot be placed")
            marks.row_numbers, marks.column_numbers, marks.columns = rows, columns, len(columns)
        sheet = read_with_calamine(source or package.workbook, entry["name"], marks, f"{label}, sheet {entry['name']}")
        sheet.file, sheet.name, sheet.hidden = label, entry["name"], entry.get("state", "visible") != "visible"
        sheet.date_1904 = any(each.get("date1904", "0") not in _NO for each in attributes_of(book, "workbookPr"))
        sheets.append(sheet)
    return sheets


def _styles(package: Package) -> dict[int, str]:
    if (part := package.part_for("styles")) is None:
        return {}
    styles = ElementTree.fromstring(package.read(part))
    custom = {int(each["numFmtId"]): each.get("formatCode", "") for each in attributes_of(styles, "numFmts/{*}numFmt")}
    return telling_formats((int(each.get("numFmtId", 0)) for each in attributes_of(styles, "cellXfs/{*}xf")), custom)


def _pieces(package: Package, part: str) -> Iterator[bytes]:
    """The sheet's XML, cut between rows."""
    with package.open(part) as stream:
        pending = BytesIO()
        while data := stream.read(_PIECE_BYTES):
            whole, mark, rest = data.rpartition(b"row>")
            if mark and whole.endswith((b"</", b":")):
                yield pending.getvalue() + whole + mark
                pending, data = BytesIO(), rest
            pending.write(data)
        yield pending.getvalue()


def _place(letters: bytes, number: bytes) -> Place:
    return int(number) - 1, column_index_from_string(letters.decode()) - 1


def scan(pieces: Iterable[bytes], styles: dict[int, str], never_calculated: bool) -> Marks | None:
    """None if the cells are not written the usual way, each starting with its address."""
    marks = Marks(columns=26)
    styled = re.compile(_CELL + rb'[^>]*?\ss="(%b)"[^>]*(?<!/)>' % b"|".join(b"%d" % style for style in styles))
    for xml in pieces:
        cells = xml.count(b'<c r="')
        if b":sheetData" in xml or (cells != xml.count(b"<c") and re.search(rb'<c(?! r=")[\s>/]', xml)):
            return None
        if not cells:
            continue
        last = re.compile(_CELL).match(xml, xml.rfind(b'<c r="'))
        if last is None:
            return None
        marks.cells += cells
        marks.rows = max(marks.rows, int(last[2]))
        marks.columns = max([marks.columns, *(_place(letters, b"1")[1] + 1 for letters in set(_WIDE.findall(xml)))])
        for letters, number, style in styled.findall(xml) if styles else ():
            marks.formats[_place(letters, number)] = styles[int(style)]
        for letters, number, attributes, value, nought in _NO_VALUE.findall(xml) if b"<f" in xml else ():
            is_empty_text = value and re.search(rb't="(str|inlineStr)"', attributes)
            if never_calculated or not (nought or is_empty_text):
                marks.errors[_place(letters, number)] = UNSAVED_FORMULA
        for letters, number, value in _ERROR.findall(xml) if b't="e"' in xml else ():
            marks.errors[_place(letters, number)] = value.decode(errors="replace") or "#VALUE!"
    return marks


def closed_up(pieces: Callable[[], Iterable[bytes]]) -> tuple[bytes, list[int], list[int]]:
    """The sheet written the usual way without its empty rows and columns, and where the others really are."""

    def rewritten(address: Callable[[int, int], bytes]) -> Iterator[bytes]:
        row = column = -1

        def tag(match: re.Match[bytes]) -> bytes:
            nonlocal row, column
            attributes = (match[2] or b"").replace(b"'", b'"')
            given = _ADDRESS.search(attributes)
            if match[1] == b"row":
                row, column = int(given[2]) - 1 if given else row + 1, -1
                return b"" if match[3] else b"<row>"
            row, column = _place(given[1], given[2]) if given else (row, column + 1)
            return b"" if match[3] else b'<c r="%b"%b>' % (address(row, column), _ADDRESS.sub(b"", attributes))

        for xml in pieces():
            yield _TAG.sub(tag, re.sub(rb"<(/?)\w+:(?=(?:sheetData|row|c|f|v|is|t|r)\b)", rb"<\1", xml))

    rows: dict[int, int] = {}
    columns: dict[int, int] = {}

    def note(row: int, column: int) -> bytes:
        rows[row] = columns[column] = 0
        return b""

    for _ in rewritten(note):
        pass
    rows, columns = ({old: new for new, old in enumerate(sorted(used), 1)} for used in (rows, columns))
    xml = b"".join(rewritten(lambda row, column: f"{get_column_letter(columns[column])}{rows[row]}".encode()))
    return re.sub(rb"<(\w+:)?dimension [^>]*/>", b"", xml, count=1), list(rows), list(columns)
