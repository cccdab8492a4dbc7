"""Opening a file by what it really is."""

import zipfile
import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.delimited import DelimitedSheet
from batch.extracts.formats.ods import read_ods
from batch.extracts.formats.sheet import Sheet
from batch.extracts.formats.typed import read_parquet
from batch.extracts.formats.xls import read_xls
from batch.extracts.formats.xlsb import read_xlsb
from batch.extracts.formats.xlsx import read_xlsx

_TEXT = "text"
_KINDS = {
    ".xlsx": "xlsx", ".xlsm": "xlsx", ".xlsb": "xlsb", ".xls": "xls", ".ods": "ods", ".parquet": "parquet",
    ".csv": _TEXT, ".tsv": _TEXT, ".txt": _TEXT,
}  # fmt: skip
EXTENSIONS = tuple(_KINDS)
_READERS: dict[str, Callable[[Path, str], Sequence[Sheet]]] = {
    "xlsx": read_xlsx,
    "xlsb": read_xlsb,
    "xls": read_xls,
    "ods": read_ods,
    "parquet": read_parquet,
    _TEXT: lambda path, label: [DelimitedSheet(path, label)],
}
_PROTECTED = "is password-protected. Open it, remove the password (File, Info, Protect Workbook) and save a copy."
_DAMAGED = "is damaged or cut short. Copy or export it again, or open it in Excel and save a fresh copy."
# Honest sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_SUSPECT_PACKING, _SUSPECT_FROM_BYTES = 300, 100 * 1024**2


def open_sheets(path: Path, label: str | None = None) -> Sequence[Sheet]:
    label = label or path.name
    if not path.is_file():
        raise CannotRun(f"There is no file {path}. Check the name and the folder.")
    claimed = _KINDS.get(path.suffix.lower())
    if claimed is None:
        raise CannotRun(f"{label} is not a kind of file that can be read. Save it as one of {', '.join(EXTENSIONS)}.")
    try:
        kind = _kind_of(path, label)
        if kind != claimed:
            remedy = {_TEXT: "Rename it to end in .csv"}.get(kind, "Open it in Excel and save it as .xlsx or .csv")
            remedy = f"Rename it to end in .{kind}" if kind in _READERS and kind != _TEXT else remedy
            raise CannotRun(f"{label} is not what its extension claims: it is really {kind}. {remedy}.")
        return _READERS[kind](path, label)
    except PermissionError as error:
        raise CannotRun(f"{label} cannot be opened. Close it in Excel, and check that you may read it.") from error
    except (CannotRun, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Each parser has errors of its own, and a Rust panic is no Exception.
        raise CannotRun(f"{label} {_PROTECTED if 'encrypted' in str(error) else _DAMAGED}") from error


def _kind_of(path: Path, label: str) -> str:
    with path.open("rb") as file:
        start = file.read(4096)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            if "EncryptedPackage".encode("utf-16-le") in start + file.read(limits.UNPACKED_BYTES // 8):
                raise CannotRun(f"{label} {_PROTECTED}")
            return "xls"
    if len(start) < 4096 and not start.strip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"):
        raise CannotRun(f"{label} is empty. Export or copy it again.")
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _kind_of_zip(path, label)
    for mark, kind in ((b"PAR1", "parquet"), (b"%PDF", "a PDF"), (b"\x1f\x8b", "a gzip archive")):
        if start.startswith(mark):
            return kind
    is_markup = start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<html", b"<!doctype", b"<?xml", b"<table"))
    return "a web page or XML" if is_markup else _TEXT


def _kind_of_zip(path: Path, label: str) -> str:
    try:
        with zipfile.ZipFile(path) as archive:
            unpacked, names = sum(part.file_size for part in archive.infolist()), archive.namelist()
            if unpacked > min(limits.UNPACKED_BYTES, max(_SUSPECT_FROM_BYTES, _SUSPECT_PACKING * path.stat().st_size)):
                raise CannotRun(
                    f"{label} unpacks to {unpacked / 1024**2:,.0f} MB, past the limit for a workbook of its size. "
                    "Save the members as CSV."
                )
            if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise CannotRun(f"{label} {_PROTECTED}")
    except (zipfile.BadZipFile, zlib.error) as error:
        raise CannotRun(f"{label} {_DAMAGED}") from error
    parts = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}
    return next((kind for part, kind in parts.items() if part in names), "a zip archive or another kind of document")
