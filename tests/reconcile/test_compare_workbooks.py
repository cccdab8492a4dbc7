"""The quick reader of our own workbooks must see what the usual reader sees, or else stand aside."""

import random
import re
from contextlib import suppress
from itertools import cycle, islice
from pathlib import Path

import openpyxl
import pytest

from batch import limits
from batch.extracts.formats import open_sheets
from batch.extracts.formats.paths import open_files
from batch.reconcile.movement import own_workbook, stored
from batch.reconcile.movement.own_rows import NotAsWritten
from tests.archives import parts_of, write_parts
from tests.helpers import CASES, cli, fuzz_rounds, made_up, refusal
from tests.libreoffice import libreoffice, needs_libreoffice
from tests.reconcile.two_runs import FULL, ON_TIME, PLAIN, movements, results

ROUNDS = fuzz_rounds(12)


def cells_read(sheets, name="lgps-late"):
    """A long sheet's header, and then its lines."""
    (sheet,) = (each for each in sheets if each.name == name)
    header = sheet.top[3][1]
    blocks = sheet.some_columns(4, len(header), range(len(header)))
    return [header, *(line for block in blocks for line in block.lines())]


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
    streamed = cells_read(own_workbook.own_sheets(Path("a.xlsx")), calculation)
    assert len(streamed) == 1 + len(members)
    assert streamed == cells_read(open_sheets(Path("a.xlsx")), calculation)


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


# What another program might make of one cell: a pattern in its XML, and what takes its place.
EDITS = [
    (rb"<v>|<t>", rb"\g<0>1"),  # Only the value changes, so the quick reader has no cause to stand aside.
    (rb' s="', b' t="s" s="'),
    (rb's="\d+"', b's="0"'),
    (rb"<v>|<t>", rb"\g<0>&#49;"),
    (rb"<v>|<t>", rb"\g<0>1<!-- -->"),
    (rb"<v>", b"<f>1+1</f><v>"),
    (rb">.*", b"/>"),
    (rb'r="[A-Z]+', b'r="D'),
    (rb'r="[A-Z]+', b'r="d'),
    (rb'\d+" s=', b'9" s='),
    (rb"<t>", b"<t>a\r\n"),
    (rb".{9}$", b"\xff<"),
]


@pytest.mark.slow
def test_an_edited_or_damaged_cell_is_read_as_the_usual_reader_reads_it_or_is_left_to_that():
    rows = (f"M{number},{ON_TIME},1000" for number in range(3))
    sound = results("a.xlsx", PLAIN, *rows, options=("--formulas", "none"))
    parts = parts_of(sound)
    (sheet,) = (name for name, xml in parts.items() if b">M2</t>" in xml and b">LGPS_402 2019" in xml)
    cells = list(re.finditer(rb'<c r="[A-H][5-7]".*?</c>', parts[sheet]))
    chance = random.Random(1)
    compared = 0
    for pattern, replacement in islice(cycle(EDITS), max(ROUNDS, 3 * len(EDITS))):
        cell = chance.choice([each for each in cells if re.search(pattern, each[0])])
        edited = re.sub(pattern, replacement, cell[0], count=1)
        write_parts("b.xlsx", parts | {sheet: parts[sheet][: cell.start()] + edited + parts[sheet][cell.end() :]})
        with suppress(NotAsWritten):
            streamed = cells_read(own_workbook.own_sheets(Path("b.xlsx")))
            assert streamed == cells_read(open_sheets(Path("b.xlsx"))), edited
            compared += 1
    assert compared
    result = cli("compare", sound, "b.xlsx", "-o", "-")
    assert result.exit_code < 2 or "b.xlsx" in result.stderr


@pytest.mark.slow
def test_the_members_on_a_hidden_or_spoilt_sheet_are_not_taken_to_have_left(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 4 + 60)
    rows = (f"M{number},{ON_TIME},1000" for number in range(61))
    sound = results("a.xlsx", PLAIN, *rows, options=("--formulas", "none"))
    book = openpyxl.load_workbook(sound)
    book["lgps-late 2"].sheet_state = "hidden"
    book.save("hidden.xlsx")
    assert movements(sound, "hidden.xlsx") == []
    book["lgps-late 2"]["A4"] = "Member"
    book.save("spoilt.xlsx")
    assert "sheet lgps-late 2 has lost some of its columns" in refusal("compare", sound, "spoilt.xlsx", "-o", "-")


@pytest.mark.slow
def test_the_last_releases_workbook_is_streamed_though_it_leaves_out_addresses(monkeypatch):
    forbid_the_usual_reader(monkeypatch)
    folder = CASES / "format-2"
    assert movements(folder / "results.xlsx", folder / "results.csv") == []
