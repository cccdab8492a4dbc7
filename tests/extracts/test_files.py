"""Finding extracts, refusing files that cannot be read, and reading our own samples and templates."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from batch.schemes import CALCULATIONS
from tests.extracts.two_members import CLEAN, LINES, ROWS, TEXT, figures
from tests.helpers import ROOT, cli, made_up, refusal, run, write, write_book
from tests.libreoffice import libreoffice, needs_libreoffice


@pytest.mark.slow
def test_samples_give_the_same_in_every_format():
    results = []
    for extension in ("csv", "xlsx", "parquet"):
        cli("sample", "pcsps-early", "--rows", "200", "-o", f"a.{extension}")
        results.append([list(row.values())[:-3] for row in run(f"a.{extension}")])
    assert results[0] == results[1] == results[2]


def workbook_bytes():
    return Path(write_book("whole.xlsx", Data=ROWS)).read_bytes()


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("a.csv", lambda: b"", "is empty"),
        ("a.xlsx", lambda: b"", "is empty"),
        ("a.csv", lambda: LINES[0].encode(), "no members"),
        ("a.csv", lambda: b"apples,pears\n1,2\n", "no row has headers"),
        ("a.csv", lambda: TEXT.replace("member_id", "who").encode(), "no column for member_id"),
        ("a.xlsx", lambda: workbook_bytes()[:-200], "cut short"),
        ("a.parquet", lambda: b"PAR1 and no more", "cut short"),
        ("a.csv", lambda: TEXT.encode("utf-16")[:-1], "cut short"),
        ("a.csv", lambda: TEXT.replace("Zoë", '"Zo').encode(), "row 3 has a quotation mark"),
        ("a.csv", lambda: TEXT.replace("Siân", '"Si').replace("Zoë", 'Zo"').encode(), "row 2 has a quotation mark"),
        ("a.csv", lambda: (TEXT + LINES[0].replace("name", "surname")).encode(), "second header"),
        (
            "a.xlsx",
            lambda: b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"),
            "password-protected",
        ),
        ("a.xlsx", TEXT.encode, "Rename it to end in .csv"),
        ("a.csv", workbook_bytes, "Rename it to end in .xlsx"),
        ("a.xls", lambda: b"<html><table><tr><td>member_id<td>DOB<tr><td>1", "cut short"),
        ("a.docx", lambda: b"x", "Save it as one of"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_plainly(name, content, says):
    Path(name).write_bytes(content())
    said = refusal("run", name)
    assert name in said
    assert says in said
    assert not Path("output").exists()


@pytest.mark.slow
def test_folders_wildcards_and_lock_files():
    folder = Path("Année 2027 [final]")
    folder.mkdir()
    write(folder / "my members.csv", TEXT)
    write(folder / "~$my members.csv", "lock")
    write(folder / "notes.docx", "not an extract")
    assert figures(folder) == figures(folder / "*.csv") == figures(folder, folder / "my members.csv") == CLEAN
    assert "no extracts" in refusal("run", "*.xlsx")


@pytest.mark.slow
@needs_libreoffice
def test_templates_filled_in_and_saved_through_libreoffice_run():
    for name in CALCULATIONS:
        book = openpyxl.load_workbook(ROOT / "templates" / f"{name}.xlsx")
        members = made_up(name, 5, seed=9)
        for column in book[name].iter_cols(max_row=6):
            for cell, value in zip(column[1:], members.get(column[0].value, ()), strict=False):
                cell.value = value if value == value else None
        book.save(f"{name}.xlsx")
        members.to_csv(f"{name}.csv", index=False)
    for name, saved in zip(CALCULATIONS, libreoffice("xlsx", *(f"{name}.xlsx" for name in CALCULATIONS)), strict=True):
        filled, clean = ([list(row.values())[:4] for row in run(path)] for path in (saved, f"{name}.csv"))
        assert filled == clean


def test_a_templates_example_is_never_read_as_members():
    template = shutil.copy(ROOT / "templates" / "teachers-late.xlsx", ".")
    assert "no members" in refusal("run", template)
    assert "No members" in refusal("run", template, "--sheet", "Example")
