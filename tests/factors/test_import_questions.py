"""What an import must find out or put up with: a gap between editions, the early table's shapes, and odd text."""

import random
import shutil
from datetime import date

import pytest

from batch.factors.load import load_factors
from batch.workings.calendar import from_serial
from tests.factors.editing import edit_factors
from tests.factors.look_alike import add_table, front_pages
from tests.helpers import cli, codes, fuzz_rounds, one, write

LATE = [["Years late", "Pension", "Grant"], *([str(year), 0.0001 + year / 1e5, 0.00001] for year in range(1, 11))]
TRIAL = "\n".join(f"{year},{0.010 + year / 1000:.3f},0.001" for year in range(1, 11))
IMPORT = ("factors", "import", "trial.csv", "--table", "LGPS_402", "--in-force", "2024-04-01")


def warns_of_a_missing_edition(factor_file):
    inputs = {"date_of_birth": "1957-06-01", "retirement_date": "2024-06-01", "pension_pre2009": 1000}
    return "edition_may_be_missing" in codes(one("lgps-late", factor_file, **inputs))


@pytest.mark.slow
@pytest.mark.parametrize(("answers", "is_still_warned"), [("y\n", True), ("y\nn\n", True), ("y\ny\n", False)])
def test_a_gap_is_asked_about_and_silence_is_no_answer(answers, is_still_warned, factor_file):
    write("trial.csv", TRIAL)
    result = cli(*IMPORT, answer=answers)
    assert (result.exit_code, "LGPS_402 between 30 March 2023 and 1 April 2024?" in result.stderr) == (0, True)
    assert warns_of_a_missing_edition(factor_file) == is_still_warned


@pytest.mark.slow
def test_no_gap_no_question(factor_file):
    write("trial.csv", TRIAL)
    result = cli(*IMPORT[:-1], "2023-03-31", "--yes")
    assert (result.exit_code, "other edition" in result.stderr) == (0, False)


@pytest.mark.slow
def test_a_job_answers_at_the_next_double_click(factor_file):
    write("trial.csv", TRIAL)
    job = "command,extract,table,in-force,none-between\nfactors import,trial.csv,LGPS_402,01/04/2024,"
    asked = cli("jobs", write("jobs.csv", job)).stderr
    assert "If none did, put yes in cell E2 (none-between) of jobs.csv" in asked
    assert "there is a question for you" in asked
    assert cli("jobs", write("jobs.csv", job + "yes")).exit_code == 0
    older, newer = load_factors(factor_file).tables["LGPS_402"]
    assert (older.doubtful_after, newer.in_force, "2023-03-30" in older.note) == (None, date(2024, 4, 1), True)
    assert not warns_of_a_missing_edition(factor_file)
    saved = factor_file.read_bytes()
    assert (cli("jobs", "jobs.csv").exit_code, factor_file.read_bytes()) == (0, saved)


def lgps_workbook(headings, *columns):
    book = front_pages("LGPS NI Consolidated Factors", "Department of Finance")
    early = [headings, *([str(year), *figures] for year, figures in enumerate(zip(*columns, strict=True)))]
    add_table(book.create_sheet("x-401"), "Table 401", early, scheme="LGPS", about="ERF")
    add_table(book.create_sheet("x-402"), "Table 402", LATE, scheme="LGPS", about="LRF")
    book.save("gad.xlsx")
    confirmed = ("--confirm", "LGPS_EARLY", "--confirm", "LGPS_402")
    return cli("factors", "import", "gad.xlsx", "--in-force", "2023-03-31", "--yes", *confirmed)


PENSION = [0.0, 0.05, 0.095, 0.14]
GRANT = [0.0, 0.02, 0.04, 0.06]


@pytest.mark.slow
@pytest.mark.parametrize(
    "table",
    [
        (["Years early", "Reduction"], PENSION),
        (["Years early", "Lump sum reduction", "Pension reduction"], GRANT, PENSION),
        (["Years early", "Males", "Females", "Retirement grant"], PENSION, PENSION, GRANT),
    ],
)
def test_a_whole_workbook_gives_the_early_table_too(table, factor_file):
    assert lgps_workbook(*table).exit_code == 0
    (early,) = load_factors(factor_file).tables["LGPS_EARLY"]
    assert (early.keys.tolist(), early.columns["reduction"].tolist()) == ([1, 2, 3], [5, 9.5, 14])


@pytest.mark.slow
def test_reductions_that_differ_by_sex_are_not_chosen_between(factor_file):
    result = lgps_workbook(["Years early", "Males", "Females"], PENSION, GRANT)
    assert "labelled like LGPS_EARLY, but not read" in result.stdout
    assert "cells B28 and C28 give different reductions" in result.stdout
    assert not load_factors(factor_file).is_loaded("LGPS_EARLY")


@pytest.mark.slow
def test_one_new_bank_rate_is_enough_and_goes_stale(factor_file):
    write("rate.csv", "Date,Rate\n05/11/2026,3.5\n")
    result = cli("factors", "import", "rate.csv", "--table", "BANK_RATE", "--in-force", "2026-12-01", "--yes")
    assert (result.exit_code, "-> none" in result.stdout, "other edition" in result.stderr) == (0, False, False)
    imported = load_factors(factor_file).tables["BANK_RATE"][-1]
    assert (from_serial(imported.keys[0]), imported.doubtful_after) == (date(2026, 11, 5), date(2026, 12, 1))


@pytest.mark.slow
def test_any_text_can_go_into_the_factor_file(factor_file):
    pieces = [*map(chr, range(32)), "\x7f", "\x85", "\ufffe", "\uffff", "\udc80", "\u2028", "\xa0", " ", "😀", "é"]
    pieces += ["_x000D_", "_x005F_", "_x", "=1+1", "<&>", "]]>", "#N/A", "'", "Note"]
    chance = random.Random(1)
    rounds = fuzz_rounds(3)
    sources = ["".join(chance.sample(pieces, len(pieces))) for _ in range(rounds)]
    # A cell's title and note are copied to the new edition, and may hold Excel's codes for control characters.
    edit_factors(factor_file, "LGPS_402", A1="Title_x0001_ here", B9="Note_x0007_ here")
    shutil.copyfile(factor_file, "first.xlsx")
    write("trial.csv", TRIAL)
    for source in ["\x01 ", "😀" * 40_000, *sources]:
        shutil.copyfile("first.xlsx", factor_file)
        result = cli(*IMPORT, "--yes", "--none-between", f"--source={source}")
        assert result.exit_code == 0, (source[:200], result.stderr)
    assert "=1+1" in load_factors(factor_file).tables["LGPS_402"][-1].source
