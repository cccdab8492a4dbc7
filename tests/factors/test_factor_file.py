"""factors.xlsx: loading, checking and comparing."""

import shutil
from datetime import date
from pathlib import Path

import pytest

from batch.errors import CannotRun
from batch.factors.cells import FactorSheet
from batch.factors.compare import differences
from batch.factors.load import load_factors
from batch.factors.read_figures import find_area, read_figures
from batch.factors.read_settings import read_constants
from batch.workings.tables import Layout
from tests.factors.editing import add_edition, edit_factors, scaled
from tests.helpers import PUBLISHED, cli, editing, refusal, run, write_book

EXAMPLES = PUBLISHED["teachers-late"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "cell", "value", "says"),
    [
        ("LR1", "D17", None, "gap"),
        ("P1ER60PEN1", "K23", None, "gap"),
        ("LR1", "D17", "1.209", "not text"),
        ("LR1", "D17", "#REF!", "not text"),
        ("LR1", "D17", "=1+0.209", "formula"),
        ("LR1", "D17", 0, "above zero"),
        ("LR1", "A17", 69, "duplicate"),
        ("LR1", "A22", 76, "gap"),
        ("LR1", "D11", 1, "months"),
        ("AFPS_402", "C11", 60, "duplicate"),
        ("AUG_CHILD", "A13", 1, "duplicate"),
        ("LGPS_402", "C14", -1, "negative"),
        ("P1LPSNUV", "B12", 68, "gap or overlap"),
        ("LR1", "B6", "soon", "must be a date"),
        ("LR1", "B7", date(2000, 1, 1), "before the edition"),
        ("Constants", "B4", "sixty", "not text"),
        ("Conventions", "B4", "sometimes", "next_day or month_end"),
        ("Index", "B2", 3, "newer pension-batch"),
    ],
)
def test_a_fault_stops_the_run_and_names_the_cell(sheet, cell, value, says, factor_file):
    edit_factors(factor_file, sheet, **{cell: value})
    said = refusal("run", EXAMPLES)
    assert f"factors.xlsx, sheet {sheet}, cell {cell}" in said
    assert says in said


@pytest.mark.parametrize(
    ("name", "value"),
    [("commutation_most_pct", 0.25), ("commutation_rate", 0), ("spouse_share", 50), ("lgps_latest_age", 750)],
)
def test_a_constant_that_would_spoil_every_figure_is_refused(name, value):
    sheet = FactorSheet("Constants", "factors.xlsx", {(3, 1): "Name", (4, 1): name, (4, 2): value}, ())
    with pytest.raises(CannotRun, match=f"cell B4 holds '{value}'. {name} must be from"):
        read_constants(sheet)


@pytest.mark.parametrize(("heading", "value"), [("Compound (1 is yes)", 2), ("Grace (months)", 0.5), ("Limit", 1e300)])
def test_a_figure_that_its_column_cannot_hold_is_refused(heading, value):
    sheet = FactorSheet("Mine", "factors.xlsx", {(1, 1): "Key", (1, 2): heading, (2, 1): 1, (2, 2): value}, ())
    with pytest.raises(CannotRun, match="cell B2 holds"):
        read_figures(find_area(sheet, Layout.LIST, below=0), may_be_unfilled=False)


@pytest.mark.slow
def test_a_missing_table_is_named(factor_file):
    with editing(factor_file) as book:
        book.remove(book["LR2"])
        book.create_sheet("My notes")["A1"] = "These are passed over."
    assert "table LR2" in refusal("factors", "check")


@pytest.mark.slow
def test_overlapping_editions(factor_file):
    add_edition(factor_file, "LR1", "2019-06-24")
    assert "overlaps" in refusal("factors", "check")


@pytest.mark.slow
def test_a_percent_typed_in_excel_is_that_percent(factor_file, factors):
    with editing(factor_file) as book:
        cell = book["LGPS_402"]["B13"]
        cell.value = 0.00011
        cell.number_format = "0.000%"
        (row,) = (row for row in book["Constants"] if row[0].value == "commutation_most_pct")
        row[1].value = 0.25
        row[1].number_format = "0%"
    assert list(differences(factors, load_factors(factor_file))) == []


def test_the_factor_file_in_use_is_always_named(tmp_path):
    assert "the packaged factors.xlsx" in cli("check", EXAMPLES).stderr
    assert "no factor file" in refusal("check", EXAMPLES, "--factors", "missing.xlsx")
    assert "not a factor file" in refusal("check", EXAMPLES, "--factors", write_book("other.xlsx", Sheet=[[1]]))


@pytest.mark.slow
def test_editing_one_cell_changes_exactly_the_results_that_use_it(factor_file):
    cli("sample", "teachers-late", "--rows", "3000", "-o", "teachers-late.csv")
    before = run("teachers-late.csv")
    edit_factors(factor_file, "LR1", D13=1.5)  # 66 years 2 months.
    changed = {old["member_id"] for old, new in zip(before, run("teachers-late.csv"), strict=True) if old != new}
    assert changed == {row["member_id"] for row in before if row["age_months"] == "794" and row["lr1"]} != set()


@pytest.mark.slow
def test_list_show_and_check():
    assert "2019-06-24" in next(line for line in cli("factors", "list").stdout.splitlines() if line.startswith("LR1"))
    assert "70  1.200  1.204  1.209" in cli("factors", "show", "lr1").stdout
    assert "Did you mean" in refusal("factors", "show", "LR11")
    assert cli("factors", "check").exit_code == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "cell", "value", "says"),
    [
        ("LR1", "D17", 1.219, "break in the trend"),
        ("P1ER65PEN1", "F15", 0.578, "break in the trend"),
        ("AUG_SPOUSE", "B40", 17.5, "break in the trend"),
        ("LR1", "D17", 120.9, "100 times off"),
        ("LGPS_402", "B12", 0.0001, "100 times off"),
        ("P1LPSNUV", "C13", 0.07, "100 times off"),
        ("P1ER_F", "B12", 127.2, "100 times off"),
    ],
)
def test_check_finds_slips(sheet, cell, value, says, factor_file):
    edit_factors(factor_file, sheet, **{cell: value})
    result = cli("factors", "check")
    assert result.exit_code == 1
    assert sheet in result.stdout
    assert says in result.stdout


@pytest.mark.slow
def test_check_finds_a_whole_edition_100_times_off(factor_file):
    add_edition(factor_file, "LR1", "2024-01-01", scaled(100))
    assert "100 times off" in cli("factors", "check").stdout


@pytest.mark.slow
def test_diff(factor_file):
    other = shutil.copyfile(factor_file, "other.xlsx")
    assert cli("factors", "diff", other).exit_code == 0
    edit_factors(other, "LR1", D17=1.21)
    edit_factors(other, "Conventions", B9="total_only")
    assert cli("factors", "diff", other).stdout.splitlines() == [
        "LR1 2019-06-24, 70 years 2 months: 1.209 -> 1.21",
        "rounding: each_part -> total_only",
    ]


def test_a_locked_factor_file_is_not_called_damaged(factor_file, monkeypatch):
    def locked(path):
        raise PermissionError(13, "in use")

    monkeypatch.setattr(Path, "read_bytes", locked)
    assert "is locked" in refusal("factors", "list")
