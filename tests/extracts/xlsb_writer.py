"""A minimal .xlsb, since no free program saves one. Record numbers follow Microsoft's [MS-XLSB]."""

import struct
from zipfile import ZipFile

_RELATIONSHIPS = (
    '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    '<Relationship Id="rId1" Target="{}" '
    'Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{}"/></Relationships>'
)
_STYLES = {"General": 0, "date": 14, "percent": 10}


def _record(kind, content=b""):
    def groups(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + groups(number >> 7)

    return groups(kind) + groups(len(content)) + content


def _string(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def _cell(column, value):
    value, style = value if isinstance(value, tuple) else (value, "General")
    start = struct.pack("<II", column, list(_STYLES).index(style))
    if value == "#N/A":
        return _record(3, start + b"\x2a")
    return (
        _record(6, start + _string(value)) if isinstance(value, str) else _record(5, start + struct.pack("<d", value))
    )


def write_xlsb(path, name, rows):
    """`rows` maps row numbers to {column: value}, from 0. A value may be (number, "date" or "percent")."""
    book = _record(131) + _record(153, bytes(8) + _string("")) + _record(143)
    book += _record(156, struct.pack("<II", 0, 1) + _string("rId1") + _string(name)) + _record(144) + _record(132)
    styles = _record(278) + _record(617, struct.pack("<I", len(_STYLES)))
    styles += b"".join(_record(47, struct.pack("<HH", 0, each) + bytes(12)) for each in _STYLES.values())
    sheet = (
        _record(129) + _record(148, struct.pack("<4I", 0, max(rows), 0, max(map(max, rows.values())))) + _record(145)
    )
    for row, cells in rows.items():
        sheet += _record(0, struct.pack("<I", row) + bytes(13)) + b"".join(_cell(*each) for each in cells.items())
    with ZipFile(path, "w") as package:
        package.writestr("_rels/.rels", _RELATIONSHIPS.format("xl/workbook.bin", "officeDocument"))
        package.writestr("xl/workbook.bin", book)
        package.writestr("xl/_rels/workbook.bin.rels", _RELATIONSHIPS.format("worksheets/sheet1.bin", "worksheet"))
        package.writestr("xl/styles.bin", styles + _record(618) + _record(279))
        package.writestr("xl/worksheets/sheet1.bin", sheet + _record(146) + _record(130))
    return path
