"""A zip archive whose parts were compressed in pieces, on several threads. zipfile can only take them one by one."""

import shutil
import struct
import zlib
from dataclasses import dataclass
from typing import IO, NamedTuple

_LEVEL = 1
# CRC-32 writes its polynomials backwards.
_POLYNOMIAL = 0xEDB88320
_ONE = 1 << 31
_VERSION = 20
_DEFLATED = 8
_FIRST_DAY = 0x21


class Piece(NamedTuple):
    packed: bytes
    crc: int
    size: int


def piece(data: bytes, *, is_last: bool = False) -> Piece:
    """Each ends on a whole byte, so pieces laid end to end are one stream."""
    packer = zlib.compressobj(_LEVEL, wbits=-zlib.MAX_WBITS)
    packed = packer.compress(data) + packer.flush(zlib.Z_FINISH if is_last else zlib.Z_SYNC_FLUSH)
    return Piece(packed, zlib.crc32(data), len(data))


def _times(first: int, second: int) -> int:
    product = 0
    for bit in range(32):
        product ^= second * bool(first & _ONE >> bit)
        second = second >> 1 ^ _POLYNOMIAL * (second & 1)
    return product


def crc_of_both(first: int, second: int, second_size: int) -> int:
    """The first checksum is carried past the second's bytes by repeated squaring."""
    power = _ONE >> 8
    while second_size:
        first = _times(power, first) if second_size & 1 else first
        power = _times(power, power)
        second_size = second_size >> 1
    return first ^ second


@dataclass
class Spool:
    """Pieces that wait in a file for what must go before them."""

    file: IO[bytes]
    crc: int = 0
    size: int = 0

    def add(self, more: Piece) -> None:
        self.file.write(more.packed)
        self.crc = crc_of_both(self.crc, more.crc, more.size)
        self.size = self.size + more.size


class Archive:
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._directory = list[bytes]()

    def add(self, name: str, start: bytes, middle: Spool | None = None, end: bytes = b"") -> None:
        first = piece(start)
        last = piece(end, is_last=True)
        crc = first.crc
        size = first.size + last.size
        packed = len(first.packed) + len(last.packed)
        if middle:
            crc = crc_of_both(crc, middle.crc, middle.size)
            size = size + middle.size
            packed = packed + middle.file.tell()
        crc = zlib.crc32(end, crc)
        entry = struct.pack("<5H3I2H", _VERSION, 0, _DEFLATED, 0, _FIRST_DAY, crc, packed, size, len(name), 0)
        place = struct.pack("<3H2I", 0, 0, 0, 0, self._file.tell())
        self._directory.append(b"PK\1\2" + struct.pack("<H", _VERSION) + entry + place + name.encode())
        self._file.write(b"PK\3\4" + entry + name.encode() + first.packed)
        if middle:
            middle.file.seek(0)
            shutil.copyfileobj(middle.file, self._file)
        self._file.write(last.packed)

    def close(self) -> None:
        directory = b"".join(self._directory)
        count = len(self._directory)
        self._file.write(
            directory + b"PK\5\6" + struct.pack("<4H2IH", 0, 0, count, count, len(directory), self._file.tell(), 0)
        )
