"""What a user's factor file lacks is borrowed and named; what it has lost is never replaced in silence."""

import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from batch.factors import load
from batch.factors.load import load_factors, packaged_file
from batch.factors.write_sheets import add_convention
from batch.schemes import CALCULATIONS, CONVENTIONS
from batch.workings.conventions import Convention
from batch.workings.needs import DeclaredTable, Needs
from tests.factors.editing import every_cell
from tests.factors.look_alike import GB, download
from tests.helpers import CASES, PUBLISHED, cli, edit, editing, one, refusal, run, write
from tests.schemes.sound_members import SOUND, cells

TEACHERS = PUBLISHED["teachers-late"]
RELEASES = ("format-1", "format-2")
TRIAL_CONVENTION = Convention("trial_order", "A made-up choice", {"first": "One way.", "last": "The other."})
TRIAL_NEEDS = Needs(
    tables=(DeclaredTable("TRIAL_LIMITS"), DeclaredTable("TRIAL_OWN", supplied_by_user=True)),
    constants=("trial_share",),
    thresholds=("trial_most",),
    conventions=(TRIAL_CONVENTION,),
)


def stored_file(release):
    return shutil.copyfile(CASES / release / "factors.xlsx", Path("factors.xlsx"))


def delete_row(book, sheet, name):
    (row,) = (cell.row for cell in book[sheet]["A"] if cell.value == name)
    book[sheet].delete_rows(row)


@pytest.fixture
def next_release(monkeypatch, tmp_path):
    """A release that adds two tables, a constant, a threshold and a convention, and changes no code of factors/."""
    teachers = CALCULATIONS["teachers-late"]
    monkeypatch.setitem(CALCULATIONS, teachers.id, replace(teachers, needs=teachers.needs | TRIAL_NEEDS))
    monkeypatch.setitem(CONVENTIONS, TRIAL_CONVENTION.name, TRIAL_CONVENTION)
    book = openpyxl.load_workbook(packaged_file())
    for table, like in (("TRIAL_LIMITS", "P1ER_F"), ("TRIAL_OWN", "LGPS_EARLY")):
        sheet = book.copy_worksheet(book[like])
        sheet.title = table
        sheet["B2"] = table
    book["TRIAL_LIMITS"]["B12"] = 1.25
    book["TRIAL_LIMITS"]["B13"] = 1.75
    book["Constants"].append(["trial_share", 0.25, "Made up", "None"])
    book["Thresholds"].append(["trial_most", 900, "Made up", "None"])
    add_convention(book["Conventions"], TRIAL_CONVENTION.name)
    book.save(tmp_path / "packaged.xlsx")
    monkeypatch.setattr(load, "packaged_file", lambda: tmp_path / "packaged.xlsx")


def test_a_whole_file_does_not_open_the_packaged_one(factor_file, monkeypatch):
    monkeypatch.setattr(load, "packaged_file", lambda: pytest.fail("The packaged file was looked for."))
    assert load_factors(factor_file).borrowed == ()


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_later_releases_additions_are_borrowed_named_and_then_added(release, next_release):
    path = stored_file(release)
    edit(path, "LR1", D17=1.21, P1="My note")
    before = every_cell(path)
    stored = path.read_bytes()

    said = cli("run", TEACHERS, "-o", "results.csv").stderr
    assert "came from the packaged copy" in said
    assert "TRIAL_LIMITS" in said
    assert "trial_order" in said
    checked = cli("factors", "check")
    assert checked.exit_code == 0
    assert all(name in checked.output for name in ("TRIAL_OWN", "trial_share", "trial_most"))

    assert "Saved" in cli("factors", "upgrade").output
    assert [backup.read_bytes() for backup in Path().glob("factors.backup-*")] == [stored]
    after = every_cell(path)
    assert {place for place, value in before.items() if after[place] != value} <= {("Index", "B2")}
    assert after["Index", "B2"] == 2
    sheet_of = {value: sheet for (sheet, _), value in after.items()}
    assert [sheet_of[name] for name in ("trial_share", "trial_most")] == ["Constants", "Thresholds"]
    upgraded = load_factors(path)
    assert upgraded.borrowed == ()
    assert upgraded.tables["TRIAL_LIMITS"][0].values[0].tolist() == [1.25, 1.75]
    assert not upgraded.is_loaded("TRIAL_OWN")
    assert (upgraded.constants["trial_share"].value, upgraded.conventions["trial_order"]) == (0.25, "first")
    assert "is up to date" in cli("factors", "upgrade").output


@pytest.mark.slow
def test_an_import_into_a_borrowed_table_keeps_the_borrowed_edition(next_release):
    path = stored_file("format-2")
    source = write("limits.csv", "60,1.3\n65,1.8\n")
    result = cli("factors", "import", source, "--table", "TRIAL_LIMITS", "--in-force", "2030-01-01", "--yes")
    assert result.exit_code == 0, result.output
    editions = load_factors(path).tables["TRIAL_LIMITS"]
    assert [edition.values[0].tolist() for edition in editions] == [[1.25, 1.75], [1.3, 1.8]]


@pytest.mark.slow
def test_a_deleted_constant_or_convention_is_borrowed_and_named(factor_file):
    with editing(factor_file) as book:
        delete_row(book, "Constants", "afps_npa")
        delete_row(book, "Conventions", "rounding")
    assert "(constants afps_npa; conventions rounding)" in cli("check", TEACHERS).stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "accident", [lambda book: book.remove(book["LR1"]), lambda book: book["LR1"].cell(2, 2, "LR 1")]
)
def test_a_deleted_or_misnamed_table_is_not_borrowed(accident, factor_file):
    with editing(factor_file) as book:
        accident(book)
    assert "no sheet for the table LR1" in refusal("run", TEACHERS)
    assert "table LR1" in refusal("factors", "check")
    assert "lists the sheet LR1" in refusal("factors", "upgrade")
    assert run(PUBLISHED["afps-late"])[0]["status"] == "ok"

    with editing(factor_file) as book:
        delete_row(book, "Index", "LR1")
    assert load_factors(factor_file).borrowed == ("LR1",)


@pytest.mark.slow
def test_a_deleted_table_of_great_britains_is_not_replaced_by_northern_irelands(loaded_factor_file):
    with editing(loaded_factor_file) as book:
        book.remove(book["GB_P1ER60PEN1"])
    assert "table GB_P1ER60PEN1" in refusal("run", PUBLISHED["pcsps-early"], "--set", "factor_set=gb")


@pytest.mark.slow
def test_a_deleted_edition_is_announced_but_a_renamed_one_is_not(factor_file):
    source = write("f.csv", "60,1.3\n65,1.7\n")
    cli("factors", "import", source, "--table", "P1ER_F", "--in-force", "2024-01-01", "--yes")
    with editing(factor_file) as book:
        book["P1ER_F 2024-01-01"].title = "New F"
        book["P1ER_F"].title = "Old F"
    assert load_factors(factor_file).lost == ()

    with editing(factor_file) as book:
        book.remove(book["New F"])
    assert "NO LONGER HAS (P1ER_F 2024-01-01)" in cli("check", TEACHERS).stderr
    result = cli("factors", "check")
    assert result.exit_code == 1
    assert "lists the sheet P1ER_F 2024-01-01" in result.stdout


@pytest.mark.slow
def test_renamed_thresholds_are_not_replaced(factor_file):
    with editing(factor_file) as book:
        book["Thresholds"].title = "Limits"
    assert "no sheet called Thresholds" in refusal("run", TEACHERS)


@pytest.mark.slow
def test_the_first_releases_file_works_before_and_after_its_upgrade(factors):
    path = stored_file("format-1")
    rows = run(CASES / "arrears.csv")
    assert all(row["total_due"] == row["expected_total_due"] for row in rows)
    assert cli("factors", "upgrade").exit_code == 0
    assert run(CASES / "arrears.csv") == rows
    increases = load_factors(path).tables["PENSION_INCREASES"][0]
    assert increases.keys[0] == factors.tables["PENSION_INCREASES"][0].keys[0]


@pytest.mark.slow
def test_the_first_releases_file_takes_an_import():
    path = stored_file("format-1")
    assert cli("factors", "import", download(), *GB).exit_code == 0
    assert one("alpha", path, **cells(SOUND["alpha"])).total_pension == 9640.00
