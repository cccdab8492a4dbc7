"""A zip archive whose long parts are compressed in pieces, on several threads, before their beginning is known.

A sheet's XML starts with its column widths, which depend on its last row. Zip libraries take a part only uncompressed
and in order, so with one the rows would wait on disk at six times the size, and then be compressed on one thread.

The records are those of PKWARE's APPNOTE.TXT, section 4.3. There is no Zip64, which Excel may offer to repair:
`limits` keeps every part, and the whole, small enough to do without it.
"""

import shutil
import struct
from dataclasses import dataclass
from typing import IO, NamedTuple

from isal import isal_zlib

# On a sheet's XML, level 0 is a fifth larger, and level 3 takes nearly three times as long to save 3%.
_COMPRESSION_LEVEL = 1
_ZIP_VERSION = 20  # Version 2.0, the first with deflate.
_DEFLATED = 8
_FIRST_OF_JANUARY_1980 = 0x21  # The earliest date that a zip can hold. A part's date means nothing to Excel.
_PART_SIGNATURE = b"PK\3\4"
_DIRECTORY_ENTRY_SIGNATURE = b"PK\1\2"
_END_SIGNATURE = b"PK\5\6"


class Piece(NamedTuple):
    """Some of a part, compressed, with the checksum and size of the bytes that it stands for."""

    packed: bytes
    crc: int
    size: int


def compress(data: bytes, *, is_last: bool = False) -> Piece:
    """Compresses a piece so that it ends on a whole byte. Pieces laid end to end are then one deflate stream."""
    compressor = isal_zlib.compressobj(_COMPRESSION_LEVEL, wbits=-isal_zlib.MAX_WBITS)
    packed = compressor.compress(data)
    packed += compressor.flush(isal_zlib.Z_FINISH if is_last else isal_zlib.Z_SYNC_FLUSH)
    return Piece(packed, isal_zlib.crc32(data), len(data))


@dataclass
class Spool:
    """Compressed pieces that wait in a file for what must go before them."""

    file: IO[bytes]
    crc: int = 0
    size: int = 0
    packed_size: int = 0

    def add(self, piece: Piece) -> None:
        self.file.write(piece.packed)
        self.crc = isal_zlib.crc32_combine(self.crc, piece.crc, piece.size)
        self.size += piece.size
        self.packed_size += len(piece.packed)

    def copy_to(self, file: IO[bytes]) -> None:
        self.file.seek(0)
        shutil.copyfileobj(self.file, file)


class Archive:
    """A zip file, written a part at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._directory: list[bytes] = []

    def add(self, name: str, start: bytes, middle: Spool | None = None, end: bytes = b"") -> None:
        """Writes one part, made of `start`, then any spooled pieces, then `end`."""
        first = compress(start)
        last = compress(end, is_last=True)
        crc = first.crc
        size = first.size + last.size
        packed_size = len(first.packed) + len(last.packed)
        if middle:
            crc = isal_zlib.crc32_combine(crc, middle.crc, middle.size)
            size += middle.size
            packed_size += middle.packed_size
        crc = isal_zlib.crc32(end, crc)

        name_bytes = name.encode("ascii")
        description = _description(name_bytes, crc, packed_size, size)
        self._directory.append(_directory_entry(name_bytes, description, offset=self._file.tell()))
        self._file.write(_PART_SIGNATURE + description + name_bytes)
        self._file.write(first.packed)
        if middle:
            middle.copy_to(self._file)
        self._file.write(last.packed)

    def close(self) -> None:
        """Ends the archive with the directory of its parts."""
        directory = b"".join(self._directory)
        end = _end_record(len(self._directory), len(directory), directory_offset=self._file.tell())
        self._file.write(directory + end)


def _description(name: bytes, crc: int, packed_size: int, size: int) -> bytes:
    """Packs the fields that stand both before a part and in its directory entry."""
    flags = midnight = extra_length = 0
    method_and_date = struct.pack("<5H", _ZIP_VERSION, flags, _DEFLATED, midnight, _FIRST_OF_JANUARY_1980)
    return method_and_date + struct.pack("<3I2H", crc, packed_size, size, len(name), extra_length)


def _directory_entry(name: bytes, description: bytes, offset: int) -> bytes:
    comment_length = disk = internal_attributes = external_attributes = 0
    made_by = struct.pack("<H", _ZIP_VERSION)
    place = struct.pack("<3H2I", comment_length, disk, internal_attributes, external_attributes, offset)
    return _DIRECTORY_ENTRY_SIGNATURE + made_by + description + place + name


def _end_record(parts: int, directory_size: int, directory_offset: int) -> bytes:
    this_disk = directory_disk = comment_length = 0
    counts = struct.pack("<4H", this_disk, directory_disk, parts, parts)  # On this disk, and in all.
    return _END_SIGNATURE + counts + struct.pack("<2IH", directory_size, directory_offset, comment_length)
