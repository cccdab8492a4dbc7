"""Every kind of workbook is worded for someone who has never seen a command line."""

import re
from pathlib import Path

import openpyxl
import pytest

from batch.schemes import CALCULATIONS
from batch.wording import in_a_sentence
from tests.factors.editing import add_edition, scaled
from tests.helpers import ROOT, cli, made_up, page, write
from tests.reconcile.test_corrections_sheet import LGPS, TERMS
from tests.results.needing_attention import MEMBERS

_NOT_PLAIN = re.compile(r"`|[a-z]\(s\)")


def cells_that_are_not_plain(path):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    cells = ((sheet.title, cell) for sheet in book for row in sheet.values for cell in row)
    return {(path.name, title, cell) for title, cell in cells if isinstance(cell, str) and _NOT_PLAIN.search(cell)}


@pytest.mark.slow
def test_no_sheet_has_a_backtick_or_a_bracketed_plural(factor_file):
    Path("all").mkdir()
    for calculation in CALCULATIONS:
        made_up(calculation, 3).to_csv(f"all/{calculation}.csv", index=False)
    write("all/more lgps-late.csv", MEMBERS)
    write("lgps-late.csv", LGPS)
    Path("other.xlsx").write_bytes(factor_file.read_bytes())
    add_edition("other.xlsx", "LGPS_402", "2020-01-01", scaled(1.1))
    commands = {
        "all": ("run", "all", "--group-by", "employer", "--formulas", "1"),
        "one": ("run", "all/more lgps-late.csv"),
        "reconciled": ("reconcile", "lgps-late.csv", *TERMS),
        "compared": ("compare", "all.xlsx", "one.xlsx"),
        "impact": ("impact", "lgps-late.csv", "--against", "other.xlsx"),
        "map": ("map", "lgps-late.csv"),
    }
    for name, command in commands.items():
        result = cli(*command, "-o", f"{name}.xlsx")
        assert result.exit_code < 2, result.output
        assert "(s)" not in result.output
    books = [*Path().glob("*.xlsx"), ROOT / "templates" / "jobs.xlsx", ROOT / "templates" / "lgps-late.xlsx"]
    assert not set().union(*map(cells_that_are_not_plain, books))


@pytest.mark.slow
def test_a_comparison_names_the_extracts_and_is_signed_on_the_page_of_its_figures():
    for year, pension in ((2025, 1000), (2026, 1100)):
        lines = f"member_id,dob,retirement_date,pension_pre2009,retirement_grant\na,1956-06-01,2022-06-01,{pension},9\n"
        cli("run", write(f"Late {year}.csv", lines), "-o", f"{year}.csv")
    cli("compare", "2025.csv", "2026.csv", "-o", "out.xlsx")
    origins = "Before was calculated from Late 2025.csv. After was calculated from Late 2026.csv."
    assert [origins] in page("out.xlsx", "Bridge")
    sheet = openpyxl.load_workbook("out.xlsx")["Bridge"]
    assert (sheet.page_setup.fitToHeight, sheet.row_breaks.count) == (None, 0)  # Excel takes no height for one page.


def test_columns_gives_a_long_sum_in_its_calculations_own_words():
    made_up("arrears", 2).to_csv("arrears.csv", index=False)
    cli("run", "arrears.csv", "-o", "out.xlsx", "--formulas", "none")
    presentation = CALCULATIONS["arrears"].presentation
    meanings = {row[1]: row[-1] for row in page("out.xlsx", "Columns")[2:]}
    own_words = {name: words for name in meanings if (words := presentation.words_for(name).worked_as)}
    assert own_words
    assert all(meanings[name].startswith(words) for name, words in own_words.items())
    assert not re.search(r"Applies when [A-Z][a-z]", str(meanings))


@pytest.mark.slow
def test_a_summary_of_everything_is_in_plain_words_on_two_pages_of_its_own():
    for calculation in CALCULATIONS:
        made_up(calculation, 20).to_csv(f"{calculation}.csv", index=False)
    said = cli("run", ".", "-o", "out.xlsx", "--formulas", "none", "--group-by", "employer").stderr
    assert "(s)" not in said
    for name in ("Summary", "Attention", "About"):
        assert not re.search(r"`|\(s\)", str(page("out.xlsx", name)))
    sheet = openpyxl.load_workbook("out.xlsx", read_only=False)["Summary"]
    assert (sheet.page_setup.fitToHeight, sheet.row_breaks.count, sheet.page_setup.useFirstPageNumber) == (0, 1, True)
    second_page = sheet.row_breaks.brk[0].id
    assert sheet._charts
    assert not any(chart.anchor._from.row < second_page <= chart.anchor.to.row for chart in sheet._charts)
    assert sheet.oddFooter.center.text == "&A, page &P"


def test_a_label_in_a_sentence_keeps_its_abbreviations():
    labels = ["Maximum lump sum, with any AVCs", "NPA date", "Bank Rate"]
    assert list(map(in_a_sentence, labels)) == ["maximum lump sum, with any AVCs", "NPA date", "Bank Rate"]
