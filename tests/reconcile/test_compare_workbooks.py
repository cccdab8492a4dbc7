"""The quick reader of our own workbooks must see what the usual reader sees, or else stand aside."""

import random
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

from batch import limits
from batch.extracts.formats import open_sheets
from batch.extracts.formats.paths import open_files
from batch.reconcile.movement import own_workbook, stored
from tests.helpers import CASES, cli, libreoffice, made_up, needs_libreoffice
from tests.reconcile.test_compare_members import FULL, ON_TIME, PLAIN, movements, results


def forbid_the_usual_reader(monkeypatch):
    def open_unless_a_workbook(files):
        assert files[0].suffix != ".xlsx", "It was loaded whole."
        return open_files(files)

    monkeypatch.setattr(stored, "open_files", open_unless_a_workbook)


@pytest.mark.slow
@pytest.mark.parametrize("calculation", ["lgps-late", "pcsps-early"])
def test_every_cell_is_read_as_the_usual_reader_reads_it(calculation, monkeypatch):
    monkeypatch.setattr(own_workbook, "_PIECE_BYTES", 20_000)
    members = made_up(calculation, 60)
    members["surname"] = ["A & <B>", " padded ", "Zoë ☃", "bell\x07", "_x0041_", "&amp;", None, "</row>", "x", "0"] * 6
    members.to_csv(f"{calculation}.csv", index=False)
    cli("run", f"{calculation}.csv", "-o", "a.xlsx", "--formulas", "none")

    def columns(sheets):
        (sheet,) = (each for each in sheets if each.name == calculation)
        header = sheet.top[3][1]
        blocks = list(sheet.some_columns(4, len(header), range(len(header))))
        return header, [line for block in blocks for line in block.lines()]

    assert columns(own_workbook.own_sheets(Path("a.xlsx"))) == columns(open_sheets(Path("a.xlsx")))


@pytest.mark.slow
def test_results_that_run_on_to_further_sheets_are_streamed(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 4 + 60)
    rows = [f"M{number},{ON_TIME},1000" for number in range(150)]
    before = results("a.xlsx", PLAIN, *rows)
    after = results("b.xlsx", PLAIN, *rows[:-1], f"M149,{ON_TIME},1001")
    assert "lgps-late 3" in openpyxl.load_workbook(after, read_only=True).sheetnames
    forbid_the_usual_reader(monkeypatch)
    assert movements(before, after) == [("M149", "pension_pre2009", "1.00")]


@needs_libreoffice
@pytest.mark.slow
def test_a_workbook_that_was_saved_again_is_still_compared():
    before = results("a.xlsx", FULL, f"007,1,Ash,{ON_TIME},1000,300")
    after = results("b.xlsx", FULL, f"007,1,Ash,{ON_TIME},1200,300")
    openpyxl.load_workbook(before).save("again.xlsx")
    (saved,) = libreoffice("xlsx", after)
    assert movements("again.xlsx", saved) == [("007", "pension_pre2009", "200.00")]


@pytest.mark.slow
def test_a_damaged_sheet_is_read_or_refused_but_is_never_a_fault():
    sound = results(
        "a.xlsx", PLAIN, *(f"M{number},{ON_TIME},1000" for number in range(3)), options=("--formulas", "none")
    )
    with ZipFile(sound) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    (sheet,) = (name for name, xml in parts.items() if b">M2</t>" in xml and b">LGPS_402 2019" in xml)
    chance = random.Random(1)
    for _ in range(12):
        start = chance.randrange(parts[sheet].index(b'<row r="5"'), parts[sheet].index(b"</sheetData>"))
        damaged = parts[sheet][:start] + chance.choice([b"", b"<", b"\xff", b"<c>"]) + parts[sheet][start + 9 :]
        with ZipFile("b.xlsx", "w") as archive:
            for name, xml in (parts | {sheet: damaged}).items():
                archive.writestr(name, xml)
        assert cli("compare", sound, "b.xlsx", "-o", "-").exit_code in (0, 1, 2)  # `cli` fails on a fault.


@pytest.mark.slow
def test_the_last_releases_workbook_is_streamed_though_it_leaves_out_addresses(monkeypatch):
    forbid_the_usual_reader(monkeypatch)
    folder = CASES / "format-2"
    assert movements(folder / "results.xlsx", folder / "results.csv") == []
