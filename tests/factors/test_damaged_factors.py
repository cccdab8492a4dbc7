"""Factor files and published tables that are damaged at random, from a seed. Set FUZZ_ROUNDS for a longer search."""

import random
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from batch.errors import CannotRun
from batch.factors.importing.gaps import gaps_before
from batch.factors.importing.shaping import edition_like
from batch.factors.load import load_factors
from batch.factors.printed import printed_rows
from batch.workings.series import completed
from tests.archives import rewrite_sheet
from tests.factors.editing import with_cell
from tests.factors.published_sheets import sheet_of
from tests.helpers import cli, fuzz_rounds, made_up, write

ROUNDS = fuzz_rounds(3)
NUMBERS = [0, -1, 0.5, 2, 99, 1e-9, 45_000, 2_958_465, 3e6, 1e15, 1e300, -1e300]
TEXTS = ["", "tbc", "5%", "1,000", "0001-01-01", "9999-12-31", "points", "bands", "periods", "Table", "Date", "😀"]
TEXTS += ["one row for each whole number", "ages down, months across", "BANK_RATE", "LGPS_402", "pound"]
# The sheets that commutation and arrears read, and one of each other layout.
SHEETS = ["Constants", "Thresholds", "Conventions", "LUMP_SUM_LIMITS", "BANK_RATE", "INTEREST_BASES"]
SHEETS += ["PENSION_INCREASES", "LGPS_402", "LGPS_EARLY", "P1LPSNUV", "STATE_PENSION_AGE"]
TABLES = [*SHEETS[3:8], "P1LPSNUV", "LR1", "P1ER_F", "MVA", "LGPS_FLAT"]
CALCULATIONS = ["lgps-late", "nuvos-lps", "commutation", "arrears"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_damaged_cell_is_read_or_refused_by_name(seed, factor_file):
    chance = random.Random(seed)
    sheet = chance.choice(SHEETS)
    value = chance.choice([*NUMBERS, *TEXTS])

    def damage(xml):
        address = chance.choice(re.findall(r'<c r="([A-C]\d+)"', xml.decode()))
        print(sheet, address, repr(value))  # Shown if the test fails.
        return with_cell(xml, address, value)

    rewrite_sheet(factor_file, damage, sheet)
    checked = cli("factors", "check")
    if checked.exit_code == 2:
        assert sheet in checked.stderr or value in ("LGPS_402", "BANK_RATE")
        return
    assert cli("factors", "list").exit_code == 0
    for calculation in CALCULATIONS:
        made_up(calculation, 10).to_csv(f"{calculation}.csv", index=False)
    result = cli("run", *(f"{calculation}.csv" for calculation in CALCULATIONS), "--formulas", "1", "-o", "out.xlsx")
    assert result.exit_code in (0, 1)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_a_damaged_published_table_is_saved_with_its_rows_or_changes_nothing(seed, factors, factor_file):
    chance = random.Random(seed)
    table = chance.choice(TABLES)
    rows = [["" if cell is None else cell for cell in row] for row in printed_rows(factors.tables[table][0])]
    row = chance.choice(rows)
    damage = chance.choice(["cell", "cell", "cell", "repeat", "drop", "cut"])
    if damage == "cell":
        row[chance.randrange(len(row))] = chance.choice([*NUMBERS, *TEXTS, "1e999", "9" * 400])
    elif damage == "repeat":
        rows.append(row)
    elif damage == "drop":
        rows.remove(row)
    else:
        del rows[2:]
    print(table, damage, row)  # Shown if the test fails.
    write("published.csv", "\n".join(",".join(f'"{cell}"' for cell in row) for row in rows))

    options = ("--table", table, "--in-force", "2027-01-01", "--yes", "--accept-doubts")
    result = cli("factors", "import", "published.csv", *options)
    editions = load_factors(factor_file).tables[table]
    assert len(editions) == (1 if result.exit_code == 2 else 2)
    if damage == "cell" and row in rows[2:-1]:
        assert len(editions[-1].keys) == len(editions[0].keys)


@pytest.mark.parametrize(
    ("table", "lines", "cell"),
    [
        ("BANK_RATE", ["Date,Rate", "05/11/2026,3.5", "17/12/2026,3.25*", "04/02/2027,3"], "A3"),
        ("BANK_RATE", ["Date,Rate", "05/11/2026,3.5", "17/12/2026,", "04/02/2027,3"], "A3"),
        ("BANK_RATE", ["Date,Rate", "05/11/2026,3.5", ",3.25", "04/02/2027,3"], "B3"),
        ("BANK_RATE", ["Date,Rate", "04/02/2027,3*", "17/12/2026,3.25"], "A2"),
        ("BANK_RATE", ["Date,Rate", "05/11/2026,3.5", "December,3.25"], "A3"),
        ("BANK_RATE", ["Date,Rate", "4th Feb 2027,3", "17/12/2026,3.25"], "A2"),
        ("P1LPSNUV", ["Age,Rate", "65,6", "70,7", "Thereafter,8"], "A4"),
        ("P1LPSNUV", ["From,To,Rate", "65,69,", "70,75,7", "76,,8"], "A2"),
        ("MVA", ["Yield,MVA", "2,1", "3,-1", "4,0.9"], "B3"),
        ("MVA", ["Yield,MVA", "2,1", "3,1e999", "4,0.9"], "B3"),
    ],
)
def test_no_row_of_a_published_table_is_passed_over_or_misread(table, lines, cell, factors):
    with pytest.raises(CannotRun, match=f"cell {cell} holds"):
        edition_like(sheet_of(*lines), factors.tables[table][0])


def test_notes_beside_a_published_table_are_still_passed_over(factors):
    lines = ["Table,7", "Yield,MVA", "2,1", "3,0.95", "1,These figures are made up", "Source,Ours"]
    assert edition_like(sheet_of(*lines), factors.tables["MVA"][0]).values[0].tolist() == [1, 0.95]


def test_a_later_edition_of_a_series_may_have_other_headings(factors):
    (first,) = factors.tables["BANK_RATE"]
    figures = (np.array([3.0]), np.array([0.0]))
    later = replace(first, headings=("Bank Rate (%)", "Mine"), keys=first.keys[-1:] + 400, values=figures)
    editions = completed((first, replace(later, in_force=date(2027, 6, 1))))
    assert [edition.values[0].tolist() for edition in editions] == [[*first.values[0], 3]] * 2


def test_an_edition_that_is_never_to_be_doubted_leaves_no_gap(factors):
    first = replace(factors.tables["LR1"][0], doubtful_after=date.max)
    later = replace(first, in_force=date(2027, 4, 1))
    assert list(gaps_before([later], factors.with_tables({"LR1": (first, later)}))) == []
