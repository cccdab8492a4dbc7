"""Extracts in zip and gzip archives."""

import gzip
import io
from pathlib import Path
from zipfile import ZipFile

import pytest

from tests.extracts.two_members import CLEAN, ROWS, TEXT, figures
from tests.helpers import cli, refusal, write, write_book


def archive_of(*names):
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, TEXT)
    return packed.getvalue()


def with_field(data, offset, value):
    """Changes a byte of the archive's entry in its directory: 8 has the flags, and 10 the method."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + bytes([value]) + data[at + 1 :]


@pytest.mark.parametrize(
    "names",
    [["./lgps-late.csv"], [".\\out\\lgps-late.csv"], ["../lgps-late.csv", "Thumbs.db", "./.DS_Store", "~$a.xlsx"]],
)
def test_the_one_file_in_a_zip_is_found_however_it_is_named(names):
    Path("a.zip").write_bytes(archive_of(*names))
    assert figures("a.zip") == CLEAN


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("a.zip", lambda: with_field(archive_of("a.csv"), 8, 1), "Unzip it with that password"),
        ("a.zip", lambda: with_field(archive_of("a.csv"), 10, 9), "method that cannot be read here. Unzip it"),
        ("a.zip", lambda: archive_of("a.csv")[:-30], "archive that is damaged"),
        ("a.zip", archive_of, "no file in it"),
        ("a.zip", lambda: b"7z\xbc\xaf\x27\x1c" + bytes(30), "Unpack it"),
        ("a.rar", lambda: b"Rar!\x1a\x07", "Unpack it"),
    ],
)
def test_an_archive_that_cannot_be_read_gets_advice_for_an_archive(name, content, says):
    Path(name).write_bytes(content())
    message = refusal("check", name)
    assert says in message
    assert "Excel" not in message


def test_text_named_xls_and_files_in_archives():
    assert figures(write("a.xls", TEXT.replace(",", "\t"), "utf-16")) == CLEAN
    Path("a.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    with ZipFile("book.zip", "w") as archive:
        archive.write(write_book("a.xlsx", Data=ROWS), "folder/a.xlsx")
        archive.writestr("__MACOSX/folder/._a.xlsx", "")
    assert figures("a.csv.gz") == figures("book.zip") == CLEAN
    with ZipFile("book.zip", "a") as archive:
        archive.writestr("b.csv", TEXT)
    assert "holds 2 files" in refusal("run", "book.zip")
    Path("a.csv.gz").write_bytes(gzip.compress(TEXT.encode())[:-9])
    assert "cut short" in refusal("run", "a.csv.gz")


def test_an_archive_in_a_folder_is_read_only_if_it_is_alone():
    Path("input").mkdir()
    Path("input/old.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert figures("input") == CLEAN
    write("input/new.csv", TEXT.replace("\nb,", "\nc,"))
    assert [each[0] for each in figures("input")] == ["a", "c"]
    assert "Name it to have it read" in cli("check").stderr
