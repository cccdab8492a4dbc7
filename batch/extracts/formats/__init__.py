"""Opening a file by what it really is."""

import re
import zlib
from collections.abc import Callable, Sequence
from gzip import BadGzipFile
from pathlib import Path
from zipfile import BadZipFile

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content, inside_gzip, inside_zip
from batch.extracts.formats.delimited import read_delimited
from batch.extracts.formats.encoding import marked_encoding
from batch.extracts.formats.html import read_html
from batch.extracts.formats.ods import read_ods
from batch.extracts.formats.package import Package
from batch.extracts.formats.sheet import Sheet
from batch.extracts.formats.typed import read_parquet
from batch.extracts.formats.xls import read_xls
from batch.extracts.formats.xlsb import read_xlsb
from batch.extracts.formats.xlsx import read_xlsx
from batch.extracts.formats.xml2003 import NAMESPACE, read_xml2003

_TEXT = "text"
_HTML = "a web page"
_XML = "an XML spreadsheet"
_ZIP = "a zip archive"
_GZIP = "a gzip archive"
_OTHER_ARCHIVE = "another kind of archive"
_OTHER_ARCHIVE_ENDINGS = (".7z", ".rar", ".tar", ".tgz", ".zipx", ".z01", ".bz2", ".xz", ".pgp", ".gpg")
_KINDS = {
    ".xlsx": "xlsx", ".xlsm": "xlsx", ".xlsb": "xlsb", ".xls": "xls", ".ods": "ods", ".parquet": "parquet",
    ".csv": _TEXT, ".tsv": _TEXT, ".txt": _TEXT,
}  # fmt: skip
EXTENSIONS = tuple(_KINDS)
# In a folder these are as likely to be a backup or a statement as an extract.
OCCASIONAL = {".zip": _ZIP, ".gz": _GZIP, ".htm": _HTML, ".html": _HTML, ".xml": _XML}
_PACKAGES = {"xlsx": read_xlsx, "xlsb": read_xlsb, "ods": read_ods}
_ARCHIVES = {_ZIP: inside_zip, _GZIP: inside_gzip}
_READERS: dict[str, Callable[[Content], Sequence[Sheet]]] = {
    "xls": read_xls,
    "parquet": read_parquet,
    _HTML: read_html,
    _XML: read_xml2003,
    _TEXT: read_delimited,
}
_ARCHIVE_ERRORS = (BadZipFile, BadGzipFile, EOFError, zlib.error)
# Enough of a file's start to tell what it is.
_START_BYTES = 4096
# The container of both Excel 97-2003 workbooks and password-protected newer ones.
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_SIGNATURES = {
    b"PK\x03\x04": _ZIP,
    b"PK\x05\x06": _ZIP,  # An empty one.
    b"PK\x07\x08": _OTHER_ARCHIVE,  # The first part of a zip that was split.
    b"7z\xbc\xaf": _OTHER_ARCHIVE,
    b"Rar!\x1a": _OTHER_ARCHIVE,
    b"-----BEGIN PGP": _OTHER_ARCHIVE,
    b"PAR1": "parquet",
    b"%PDF": "a PDF",
    b"\x1f\x8b": _GZIP,
    b"\x09\x08": "xls",  # These three are bare Excel records, without the container.
    b"\x09\x04": "xls",
    b"\x09\x02": "xls",
}
_BYTE_ORDER_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n"
# The tags that report writers start with. A CSV file could start with another, such as <none>.
_MARKUP_START = r"<(\?xml|!|html|head|body|meta|style|link|title|div|span|p\b|br|h\d|font|center|t[ar]|work|ss:)"
_PROTECTED = "is password-protected. Open it, remove the password (File, Info, Protect Workbook) and save a copy."
_UNPACK_IT = "is an archive of a kind that cannot be read here. Unpack it, and run the file that was inside."
_BROKEN_ARCHIVE = (
    "is an archive that is damaged, cut short or only one of several parts. Copy it, or ask for it, again."
)
_UNREADABLE = "cannot be read: it may be cut short. Copy or export it again, or open it in Excel and save a fresh copy."


def open_sheets(path: Path, label: str | None = None) -> Sequence[Sheet]:
    """Opens every sheet of a file, which messages will call `label`. Any failure becomes advice for the user."""
    label = label or path.name
    if not path.is_file():
        raise CannotRun(f"There is no file {path}. Check the name and the folder.")
    try:
        return _sheets_in(Content.of(path, label))
    except PermissionError as error:
        raise CannotRun(f"{label} cannot be opened. Close it in Excel, and check that you may read it.") from error
    except (CannotRun, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # Each parser has errors of its own, and a Rust panic is no Exception.
        if isinstance(error, _ARCHIVE_ERRORS) and OCCASIONAL.get(path.suffix.lower()) in _ARCHIVES:
            raise CannotRun(f"{label} {_BROKEN_ARCHIVE}") from error
        raise CannotRun(f"{label} {_PROTECTED if 'encrypted' in str(error) else _UNREADABLE}") from error


def _sheets_in(content: Content) -> Sequence[Sheet]:
    """Checks that the content is what its name claims, and hands it to the reader for that kind."""
    label = content.label
    claimed = (_KINDS | OCCASIONAL).get(content.suffix)
    if content.suffix in _OTHER_ARCHIVE_ENDINGS or (content.is_packed and claimed in _ARCHIVES):
        raise CannotRun(f"{label} {_UNPACK_IT}")
    if claimed is None:
        raise CannotRun(f"{label} is not a kind of file that can be read. Save it as one of {', '.join(EXTENSIONS)}.")
    kind = _kind_of(content)
    if kind == _OTHER_ARCHIVE:
        raise CannotRun(f"{label} {_UNPACK_IT}")
    package = None
    if kind == _ZIP and claimed != _ZIP:
        package = Package(content)
        kind = _kind_of_package(package, label)
    # Report writers call anything .xls, so that Excel opens it.
    if kind != claimed and not (claimed == "xls" and kind in (*_READERS, *_PACKAGES)):
        endings = [ending for ending, each in (_KINDS | OCCASIONAL).items() if each == kind]
        remedy = f"Rename it to end in {endings[0]}" if endings else "Open it in Excel and save it as .xlsx or .csv"
        raise CannotRun(f"{label} is not what its extension claims: it is really {kind}. {remedy}.")
    if kind in _ARCHIVES:
        return _sheets_in(_ARCHIVES[kind](content))
    return _PACKAGES[kind](package, label) if package else _READERS[kind](content)


def _kind_of(content: Content) -> str:
    """Tells what a file is from its first bytes."""
    start = content.read(_START_BYTES)
    if start.startswith(_COMPOUND_FILE):
        if "EncryptedPackage".encode("utf-16-le") in content.read(limits.UNPACKED_BYTES // 8):
            raise CannotRun(f"{content.label} {_PROTECTED}")
        return "xls"
    if len(start) < _START_BYTES and not start.strip(_BYTE_ORDER_MARKS_AND_SPACE):
        raise CannotRun(f"{content.label} is empty. Export or copy it again.")
    for mark, kind in _SIGNATURES.items():
        if start.startswith(mark):
            return kind
    text = start.decode(marked_encoding(start) or "latin-1", "replace").lstrip().lower()
    if not re.match(_MARKUP_START, text):
        return _TEXT
    if NAMESPACE in text and re.search(r"<(\w+:)?workbook\b", text):
        return _XML
    return "XML of another kind" if text.startswith("<?xml") and not re.search("<(html|table)", text) else _HTML


def _kind_of_package(package: Package, label: str) -> str:
    """Tells which kind of workbook a zip file is, if it is one."""
    if "META-INF/manifest.xml" in package and b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise CannotRun(f"{label} {_PROTECTED}")
    if any(link.kind.endswith("sheet") for link in package.links.values()):
        return "xlsb" if package.main.endswith(".bin") else "xlsx"
    if "content.xml" in package:
        return "ods"
    return "another kind of document" if package.main else _ZIP
