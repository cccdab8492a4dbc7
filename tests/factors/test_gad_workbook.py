"""Importing a whole workbook."""

from datetime import date
from pathlib import Path

import pytest

from batch.factors.load import load_factors
from batch.workings.needs import REVIEW_DATE
from tests.factors.editing import edit_factors, every_cell
from tests.factors.look_alike import GB, add_table, civil_service_book, download, figure, front_pages, grid
from tests.helpers import cli, one, refusal
from tests.schemes.sound_members import SOUND, cells


@pytest.mark.slow
def test_one_command_takes_every_table_that_we_use(factor_file, factors):
    said = cli("factors", "import", download(), *GB).stdout
    tables = load_factors(factor_file).tables
    taken = {name: editions[0] for name, editions in tables.items() if name.startswith("GB_")}
    assert said.count("Take GB_") == len(taken) == 19
    assert "Left, withdrawn: 1 table" in said
    assert "Left, hidden: 1 table" in said
    assert {(each.issued, each.in_force) for each in taken.values()} == {(date(2023, 6, 29), date(2023, 7, 1))}
    for name, edition in taken.items():
        if edition.layout.is_grid:
            assert edition.values[0].tolist() == [figure(name[3:], int(key)) for key in edition.keys], name
    assert taken["GB_P1ER65NUV"].values[-1].tolist() == [4.75, 3.75, 2.85]
    assert taken["GB_P1LPSNUV"].values[-1].tolist() == [5.1, 6.2, 7.3]
    assert taken["GB_P1ER_F"].values[0].tolist() == [1.25, 1.6]
    assert len(tables["P1ER60PEN1"]) == len(factors.tables["P1ER60PEN1"]) == 1


@pytest.mark.slow
def test_importing_it_again_changes_nothing(factor_file):
    cli("factors", "import", download(), *GB)
    before = factor_file.read_bytes(), sorted(Path().iterdir())
    assert "Nothing was changed" in cli("factors", "import", "download.xlsx", *GB).output
    assert (factor_file.read_bytes(), sorted(Path().iterdir())) == before


@pytest.mark.slow
def test_northern_irelands_is_a_new_edition(factor_file):
    options = ("--factor-set", "ni", "--in-force", "2023-07-01", "--yes")
    result = cli("factors", "import", download(civil_service_book("ni")), *options)
    assert "figures differ from P1ER60PEN1" in result.stdout
    row = one(
        "pcsps-early",
        factor_file,
        **cells(SOUND["pcsps-early"]) | cells("date_of_birth=1965-01-01 retirement_date=2024-01-01"),
    )
    assert row.total_pension == 9620.00  # 12 months at 0.0032, to 3 places.


@pytest.mark.parametrize(
    ("name", "options", "says"),
    [
        ("download.xlsx", (), "--factor-set gb or --factor-set ni"),
        ("download.xlsx", ("--factor-set", "ni"), "says that it is for Great Britain"),
        ("CS_NI_renamed.xlsx", ("--factor-set", "ni"), "says that it is for Great Britain"),
    ],
)
@pytest.mark.slow
def test_whose_it_is_must_be_said_and_must_be_so(name, options, says, factor_file):
    before = factor_file.read_bytes()
    assert says in refusal("factors", "import", download(name=name), "--in-force", "2023-07-01", "--yes", *options)
    assert factor_file.read_bytes() == before


@pytest.mark.slow
def test_northern_irelands_workbook_is_not_taken_for_great_britains(factor_file):
    before = factor_file.read_bytes()
    source = download(civil_service_book("ni", alpha_only=True))
    assert "says that it is for Northern Ireland" in refusal("factors", "import", source, *GB)
    assert factor_file.read_bytes() == before


@pytest.mark.slow
def test_the_single_table_form_warns_instead(factor_file):
    options = ("--table", "P1ER60PEN1", "--sheet", "x-406", "--in-force", "2023-07-01", "--yes")
    result = cli("factors", "import", download(), *options)
    assert (result.exit_code, "says that it is for Great Britain" in result.output) == (0, True)


@pytest.mark.slow
@pytest.mark.parametrize(("cell", "value"), [("C30", None), ("C30", "n/a"), ("C30", 71.2)])
def test_one_bad_table_saves_none(cell, value, factor_file):
    book = civil_service_book()
    before = factor_file.read_bytes()
    book["x-411"][cell] = value
    assert cli("factors", "import", download(book), *GB).exit_code == 2
    assert factor_file.read_bytes() == before


@pytest.mark.slow
def test_a_scheme_that_we_have_not_seen_is_only_proposed(factor_file):
    book = front_pages("TPS EW Consolidated Factors", "the Department for Education")
    add_table(
        book.create_sheet("x-402"),
        "Table LR1",
        grid("P2LPS1", 65, 75, "gb"),
        scheme="Teachers' Pension Scheme",
        about="LRF",
    )
    importing = ("factors", "import", download(book), "--in-force", "2024-01-01")
    assert "--confirm LR1" in refusal(*importing, "--yes")
    assert cli(*importing, answer="n\n").exit_code == 2
    assert len(load_factors(factor_file).tables["LR1"]) == 1
    assert cli(*importing, answer="y\ny\n").exit_code == 0
    assert len(load_factors(factor_file).tables["LR1"]) == 2


@pytest.mark.slow
def test_list_says_what_is_current_doubtful_or_missing(factor_file):
    def standing():
        lines = [line.split("  ") for line in cli("factors", "list").stdout.split("\n\n")[0].splitlines()]
        return {line[0]: next(each.strip() for each in line[1:] if each) for line in lines}

    assert (standing()["alpha, gb"], standing()["lgps-late"]) == ("missing", "doubtful")
    cli("factors", "import", download(), *GB)
    assert standing()["alpha, gb"] == "doubtful"  # A review has begun since it was issued.
    ((sheet, cell),) = (place for place, value in every_cell(factor_file).items() if value == REVIEW_DATE)
    edit_factors(factor_file, sheet, **{f"B{cell[1:]}": date(2023, 1, 1)})
    assert (standing()["alpha, gb"], standing()["alpha, ni"]) == ("current", "missing")
