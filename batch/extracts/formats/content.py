"""A file's bytes, on disk or inside a zip or gzip archive. Nothing is unpacked to disk."""

import gzip
import re
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import IO, cast
from zipfile import ZipFile

from batch import limits
from batch.errors import CannotRun

# Honest sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_SUSPECT_PACKING = 300
_SUSPECT_FROM_BYTES = 100 * 1024**2
_PIECE_BYTES = 4 * 1024**2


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


def inside_zip(packed: Content) -> Content:
    """Gives the one file in a zip archive."""
    data = packed.read()
    with ZipFile(BytesIO(data)) as archive:
        # A Mac adds hidden files of its own.
        files = [each for each in archive.infolist() if not re.search(r"/$|^__MACOSX/|(^|/)\.", each.filename)]
    if len(files) != 1:
        raise CannotRun(f"{packed.label} holds {len(files)} files, and must hold one. Unzip it, and run the folder.")
    packed.check_unpacked_size(files[0].file_size)
    return _unpacked(packed, Path(files[0].filename).name, lambda: ZipFile(BytesIO(data)).open(files[0]))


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
