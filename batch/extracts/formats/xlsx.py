"""xlsx and xlsm. calamine reads the values; a scan of the XML finds what it would pass off as blank or plain."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cache, partial
from io import BytesIO
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_cell_to_rowcol, xl_rowcol_to_cell

from batch.extracts.formats.package import RAISED_TEXT, Package, attributes_of, without_footnote_marks
from batch.extracts.formats.sheet import UNSAVED_FORMULA, Sheet, Tab
from batch.extracts.formats.workbooks import Marks, Place, read_with_calamine, renumbered, telling_formats

# A sheet's XML is scanned a piece at a time, since it may be hundreds of megabytes.
_PIECE_BYTES = 8 * 1024**2
# Patterns are used, and not an XML parser, because they take a fraction of the time of reading the values.
# A cell as Excel starts it, giving the letters and number of its address.
_CELL = rb'<c r="([A-Z]{1,3})(\d+)"'
_FORMULA = rb"\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*"
# A cell of type "e", giving its address and its error's text.
_ERROR = re.compile(_CELL + rb'[^>]*?\st="e"[^>]*(?<!/)>(?:' + _FORMULA + rb")?(?:\s*<v>([^<]*))?")
# A stored value that is empty, nought or absent.
_NOTHING = rb"<v\s*/>|<v(?: [^>]*)?>\s*(-?0(?:\.0*)?)?\s*</v>|<is\s*/>|<is>\s*(?:<t\s*/>|<t></t>)\s*</is>|"
# A formula with such a value, giving its address, its attributes, the value and any nought in it.
_NO_VALUE = re.compile(_CELL + rb"([^>]*)>" + _FORMULA + rb"(" + _NOTHING + rb")\s*</c>")
_NO = ("0", "false")
# Only columns past Z are searched for, so every sheet is taken to have A to Z.
_WIDE = re.compile(rb'<c r="([A-Z]{2,3})\d')
_ONE_LETTER_COLUMNS = 26
# A cell whose address is not its first attribute.
_LATE_ADDRESS = re.compile(rb'<c (?!r=")[^>]*\sr=')
_TAG = re.compile(rb"<(?P<name>row|c)(?P<attributes>\s[^>]*?)?(?P<empty>/?)>")
_ADDRESS = re.compile(rb'\sr="([A-Z]*)(\d+)"')


def _was_calculated(book: ElementTree.Element) -> bool:
    """Says whether stored values can be trusted. A program that cannot calculate stores nought or nothing."""
    settings = next(attributes_of(book, "calcPr"), None)
    if settings is None or settings.get("calcCompleted") in _NO or settings.get("calcId") == "0":
        return False
    return settings.get("fullCalcOnLoad", "0") in _NO


def scanned_sheets(
    package: Package, *, trust_formulas: bool = False
) -> Iterator[tuple[dict[str, str], CalamineWorkbook, Marks]]:
    """Yields each worksheet's entry in the workbook, where to read its values, and what the scan found."""
    book = ElementTree.fromstring(package.read(package.main))
    styles = _styles(package)
    never_calculated = not (trust_formulas or _was_calculated(book))
    for entry in attributes_of(book, "sheet"):
        link = package.links.get(entry.get("id", ""))
        if link is None or link.kind != "worksheet":
            continue
        marks = scan(_pieces(package, link.part), styles, never_calculated)
        if marks is None or marks.is_sparse or marks.has_raised_text:
            xml, rows, columns = closed_up(partial(_pieces, package, link.part))
            marks = scan([xml], styles, never_calculated)
            source = package.calamine({link.part: without_footnote_marks(xml)})
            if marks is None:
                raise ValueError("cells cannot be placed")
            marks.row_numbers = rows
            marks.column_numbers = columns
            marks.columns = len(columns)
        else:
            source = package.workbook
        yield entry, source, marks


def read_xlsx(package: Package, label: str) -> list[Sheet]:
    """Reads every worksheet, with the errors and formats that the scan finds."""
    settings = attributes_of(ElementTree.fromstring(package.read(package.main)), "workbookPr")
    date_1904 = any(each.get("date1904", "0") not in _NO for each in settings)
    sheets = list[Sheet]()
    for entry, source, marks in scanned_sheets(package):
        is_hidden = entry.get("state", "visible") != "visible"
        sheets.append(read_with_calamine(source, Tab(label, entry["name"], is_hidden, date_1904), marks))
    return sheets


def _styles(package: Package) -> dict[int, str]:
    if (part := package.part_for("styles")) is None:
        return {}
    styles = ElementTree.fromstring(package.read(part))
    custom = {int(each["numFmtId"]): each.get("formatCode", "") for each in attributes_of(styles, "numFmts/{*}numFmt")}
    return telling_formats((int(each.get("numFmtId", 0)) for each in attributes_of(styles, "cellXfs/{*}xf")), custom)


def _pieces(package: Package, part: str) -> Iterator[bytes]:
    """Yields the sheet's XML, cut between rows."""
    with package.open(part) as stream:
        pending = BytesIO()
        while data := stream.read(_PIECE_BYTES):
            whole, mark, rest = data.rpartition(b"row>")
            if mark and whole.endswith((b"</", b":")):
                yield pending.getvalue() + whole + mark
                pending = BytesIO()
                data = rest
            pending.write(data)
        yield pending.getvalue()


@cache
def _column(letters: bytes) -> int:
    if not letters:
        raise ValueError("an address has no column")
    return int(xl_cell_to_rowcol(f"{letters.decode()}1")[1])


def _place(letters: bytes, number: bytes) -> Place:
    return int(number) - 1, _column(letters)


def _note_plain_rows(marks: Marks, xml: bytes, styles: Collection[int]) -> bool:
    """Measures rows that leave out addresses, as our older results do. It fails if a cell needs placing."""
    rows = xml.split(b"<row")[1:]
    numbers = [re.match(rb' r="(\d+)"', row) for row in rows if not row.startswith(b"Breaks")]
    telling = (b"<f>", b"<f ", b"<f/", b't="e"', b"='", b"<c>", b"<c/", *(b' s="%d"' % style for style in styles))
    if not (numbers and all(numbers)) or any(each in xml for each in telling) or _LATE_ADDRESS.search(xml):
        return False
    counts = [row.count(b"<c ") for row in rows]
    marks.cells += sum(counts)
    marks.rows = max(marks.rows, *(int(number[1]) for number in numbers if number))
    marks.columns = max(marks.columns, *counts, *(_column(letters) + 1 for letters in set(_WIDE.findall(xml))))
    return True


def scan(pieces: Iterable[bytes], styles: dict[int, str], never_calculated: bool) -> Marks | None:
    """Finds a sheet's size, errors and formats, or returns None if its cells cannot be placed quickly."""
    marks = Marks(columns=_ONE_LETTER_COLUMNS)
    styled = re.compile(_CELL + rb'[^>]*?\ss="(%b)"[^>]*(?<!/)>' % b"|".join(b"%d" % style for style in styles))
    for xml in pieces:
        cells = xml.count(b'<c r="')
        if b":sheetData" in xml:
            return None
        marks.has_raised_text |= RAISED_TEXT in xml
        if cells != xml.count(b"<c") and re.search(rb'<c(?! r=")[\s>/]', xml):
            if _note_plain_rows(marks, xml, styles):
                continue
            return None
        if not cells:
            continue
        last = re.compile(_CELL).match(xml, xml.rfind(b'<c r="'))
        if last is None:
            return None
        marks.cells += cells
        marks.rows = max(marks.rows, int(last[2]))
        marks.columns = max([marks.columns, *(_column(letters) + 1 for letters in set(_WIDE.findall(xml)))])
        if styles:
            for letters, number, style in styled.findall(xml):
                marks.formats[_place(letters, number)] = styles[int(style)]
        _note_errors(marks, xml, never_calculated)
    return marks


def _note_errors(marks: Marks, xml: bytes, never_calculated: bool) -> None:
    """Notes the error cells and unsaved formulas. Each slow search is made only if a quick one shows a need."""
    if b"<f" in xml:
        for letters, number, attributes, value, nought in _NO_VALUE.findall(xml):
            is_empty_text = value and re.search(rb't="(str|inlineStr)"', attributes)
            if never_calculated or not (nought or is_empty_text):
                marks.errors[_place(letters, number)] = UNSAVED_FORMULA
    if b't="e"' in xml:
        for letters, number, value in _ERROR.findall(xml):
            marks.errors[_place(letters, number)] = value.decode(errors="replace") or "#VALUE!"


def closed_up(pieces: Callable[[], Iterable[bytes]]) -> tuple[bytes, list[int], list[int]]:
    """Rewrites the sheet the usual way without its empty rows and columns, and says where the others really are."""

    def rewritten(address: Callable[[int, int], bytes]) -> Iterator[bytes]:
        row = column = -1

        def tag(match: re.Match[bytes]) -> bytes:
            nonlocal row, column
            attributes = (match["attributes"] or b"").replace(b"'", b'"')
            given = _ADDRESS.search(attributes)
            if match["name"] == b"row":
                row = int(given[2]) - 1 if given else row + 1
                column = -1
                return b"" if match["empty"] else b"<row>"
            row, column = _place(given[1], given[2]) if given else (row, column + 1)
            return b"" if match["empty"] else b'<c r="%b"%b>' % (address(row, column), _ADDRESS.sub(b"", attributes))

        for xml in pieces():
            yield _TAG.sub(tag, re.sub(rb"<(/?)\w+:(?=(?:sheetData|row|c|f|v|is|t|r)\b)", rb"<\1", xml))

    rows_used = set[int]()
    columns_used = set[int]()

    def note(row: int, column: int) -> bytes:
        rows_used.add(row)
        columns_used.add(column)
        return b""

    for _ in rewritten(note):  # The first pass only finds what is used.
        pass
    rows = renumbered(rows_used)
    columns = renumbered(columns_used)
    xml = b"".join(rewritten(lambda row, column: xl_rowcol_to_cell(rows[row], columns[column]).encode()))
    return re.sub(rb"<(\w+:)?dimension [^>]*/>", b"", xml, count=1), list(rows), list(columns)
