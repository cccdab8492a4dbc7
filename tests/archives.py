"""Making and altering zip archives, of which a workbook is one."""

import io
import re
from zipfile import ZIP_DEFLATED, ZipFile


def zipped(name, data):
    with ZipFile(packed := io.BytesIO(), "w", ZIP_DEFLATED) as archive:
        archive.writestr(name, data)
    return packed.getvalue()


def parts_of(path):
    with ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def write_parts(path, parts):
    with ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def rewrite_sheet(path, change, name=None):
    """Passes one sheet's XML through `change`. Unless it is named, the sheet is the first."""
    parts = parts_of(path)
    names = re.findall(r'<sheet [^>]*?name="(.*?)"', parts["xl/workbook.xml"].decode())
    part = f"xl/worksheets/sheet{names.index(name or names[0]) + 1}.xml"
    return write_parts(path, parts | {part: change(parts[part])})
