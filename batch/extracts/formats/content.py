"""A file's bytes, on disk or inside a zip or gzip archive. Nothing is unpacked to disk."""

import gzip
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path, PurePosixPath
from typing import IO, cast
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZIP_LZMA, ZIP_STORED, ZipFile

from batch import limits
from batch.errors import CannotRun

# Honest sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_SUSPECT_PACKING = 300
_SUSPECT_FROM_BYTES = 100 * 1024**2
_PIECE_BYTES = 4 * 1024**2
_ENCRYPTED_FLAG = 1
# Those that Python can unpack. Windows uses another, Deflate64, for large files.
_METHODS = (ZIP_STORED, ZIP_DEFLATED, ZIP_BZIP2, ZIP_LZMA)


@dataclass(frozen=True)
class Content:
    """A file that can be opened again and again. Its label is what messages call it."""

    label: str
    suffix: str
    size: int
    open: Callable[[], IO[bytes]]
    is_packed: bool = False

    @staticmethod
    def of(path: Path, label: str) -> "Content":
        return Content(label, path.suffix.lower(), path.stat().st_size, lambda: path.open("rb"))

    def read(self, most: int = -1) -> bytes:
        with self.open() as file:
            return file.read(most)

    def seekable(self) -> IO[bytes]:
        return BytesIO(self.read()) if self.is_packed else self.open()

    def check_unpacked_size(self, unpacked: int) -> None:
        """Stops at an archive that would unpack to far more than an honest one of its size."""
        if unpacked > min(limits.UNPACKED_BYTES, max(_SUSPECT_FROM_BYTES, _SUSPECT_PACKING * self.size)):
            raise CannotRun(
                f"{self.label} unpacks to {unpacked / 1024**2:,.0f} MB or more, past the limit for a file of its size. "
                "Save the members as plain CSV."
            )


def open_zip(label: str, data: bytes) -> ZipFile:
    """Opens a zip archive, or says what to do with one that is locked or packed in a way that cannot be read."""
    archive = ZipFile(BytesIO(data))
    if any(each.flag_bits & _ENCRYPTED_FLAG for each in archive.infolist()):
        raise CannotRun(
            f"{label} is a zip archive with a password. Unzip it with that password (7-Zip can, if Windows cannot), "
            "and run the file that was inside."
        )
    if any(each.compress_type not in _METHODS for each in archive.infolist()):
        remedy = "Unzip it, and run the file that was inside"
        if not label.lower().endswith(".zip"):
            remedy = "Open it in Excel and save a fresh copy"
        raise CannotRun(f"{label} is packed by a method that cannot be read here. {remedy}.")
    return archive


def inside_zip(packed: Content) -> Content:
    """Gives the one file in a zip archive."""
    data = packed.read()
    with open_zip(packed.label, data) as archive:
        paths = {each: PurePosixPath(each.filename.replace("\\", "/")) for each in archive.infolist()}
    files = [each for each, path in paths.items() if not each.filename.endswith(("/", "\\")) and not _is_clutter(path)]
    if not files:
        raise CannotRun(f"{packed.label} is a zip archive with no file in it. Ask for it again.")
    if len(files) > 1:
        raise CannotRun(f"{packed.label} holds {len(files)} files, and must hold one. Unzip it, and run the folder.")
    packed.check_unpacked_size(files[0].file_size)
    return _unpacked(packed, paths[files[0]].name, lambda: ZipFile(BytesIO(data)).open(files[0]))


def _is_clutter(path: PurePosixPath) -> bool:
    """Says whether a file is one that a Mac, Windows or Excel adds to a folder unasked."""
    is_hidden = any(part.startswith((".", "~$", "__MACOSX")) and part != ".." for part in path.parts)
    return is_hidden or path.name.lower() in ("thumbs.db", "desktop.ini")


def inside_gzip(packed: Content) -> Content:
    """Gives the file in a gzip archive, under the archive's name without its ending."""
    data = packed.read()
    name = Path(packed.label).stem
    return _unpacked(packed, name, lambda: cast(IO[bytes], gzip.GzipFile(fileobj=BytesIO(data))))


def _unpacked(packed: Content, name: str, opener: Callable[[], IO[bytes]]) -> Content:
    """Read through once, so that an archive that is too large or cut short fails before any member is calculated."""
    size = 0
    with opener() as file:
        while piece := file.read(_PIECE_BYTES):
            size += len(piece)
            packed.check_unpacked_size(size)
    label = packed.label if name in packed.label else f"{packed.label} ({name})"
    return Content(label, Path(name).suffix.lower() or ".txt", size, opener, is_packed=True)
