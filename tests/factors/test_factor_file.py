"""factors.xlsx: loading, checking, comparing and importing."""

import csv
import shutil
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from batch.factors.compare import changed_figures, differences
from batch.factors.load import load_factors
from batch.factors.printed import printed_rows
from tests.helpers import (
    CASES,
    PUBLISHED,
    add_edition,
    cli,
    edit,
    libreoffice,
    needs_libreoffice,
    refusal,
    run,
    scaled,
    write,
    write_book,
)

EXAMPLES = PUBLISHED["teachers-late"]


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
    edit(factor_file, sheet, **{cell: value})
    said = refusal("run", EXAMPLES)
    assert f"factors.xlsx, sheet {sheet}, cell {cell}" in said
    assert says in said


def test_a_missing_table_is_named(factor_file):
    book = openpyxl.load_workbook(factor_file)
    book.remove(book["LR2"])
    book.create_sheet("My notes")["A1"] = "These are passed over."
    book.save(factor_file)
    assert "table LR2" in refusal("factors", "check")


def test_overlapping_editions(factor_file):
    add_edition(factor_file, "LR1", "2019-06-24")
    assert "overlaps" in refusal("factors", "check")


def test_a_percent_typed_in_excel_is_that_percent(factor_file, factors):
    book = openpyxl.load_workbook(factor_file)
    book["LGPS_402"]["B13"], book["LGPS_402"]["B13"].number_format = 0.00011, "0.000%"
    book.save(factor_file)
    assert list(differences(factors, load_factors(factor_file))) == []


def test_the_factor_file_in_use_is_always_named(tmp_path):
    assert "the packaged factors.xlsx" in cli("check", EXAMPLES).stderr
    assert "no factor file" in refusal("check", EXAMPLES, "--factors", "missing.xlsx")
    assert "not a factor file" in refusal("check", EXAMPLES, "--factors", write_book("other.xlsx", Sheet=[[1]]))


def test_editing_one_cell_changes_exactly_the_results_that_use_it(factor_file):
    cli("sample", "teachers-late", "--rows", "3000", "-o", "teachers-late.csv")
    before = run("teachers-late.csv")
    edit(factor_file, "LR1", D13=1.5)  # 66 years 2 months.
    changed = {old["member_id"] for old, new in zip(before, run("teachers-late.csv"), strict=True) if old != new}
    assert changed == {row["member_id"] for row in before if row["age_months"] == "794" and row["lr1"]} != set()


def test_list_show_and_check():
    assert "2019-06-24" in next(line for line in cli("factors", "list").stdout.splitlines() if line.startswith("LR1"))
    assert "70  1.200  1.204  1.209" in cli("factors", "show", "lr1").stdout
    assert "Did you mean" in refusal("factors", "show", "LR11")
    assert cli("factors", "check").exit_code == 0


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
    edit(factor_file, sheet, **{cell: value})
    result = cli("factors", "check")
    assert result.exit_code == 1
    assert sheet in result.stdout
    assert says in result.stdout


def test_check_finds_a_whole_edition_100_times_off(factor_file):
    add_edition(factor_file, "LR1", "2024-01-01", scaled(100))
    assert "100 times off" in cli("factors", "check").stdout


def test_diff(factor_file):
    other = shutil.copyfile(factor_file, "other.xlsx")
    assert cli("factors", "diff", other).exit_code == 0
    edit(other, "LR1", D17=1.21)
    edit(other, "Conventions", B9="total_only")
    assert cli("factors", "diff", other).stdout.splitlines() == [
        "LR1 2019-06-24, 70 years 2 months: 1.209 -> 1.21",
        "rounding: each_part -> total_only",
    ]


NOTES = [
    ["Scheme factors"],
    ["Table number", 402],
    ["Issued", "2019-07-01"],
    [],
    ["Age at retirement, in years and months"],
]


def transposed(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def grid(factors, table, corner=None):
    """As the PCSPS and AFPS notes print one: ages across, then a line that says only 'months'."""
    header, *rows = printed_rows(factors.tables[table][0])
    return [[corner, *header[1:]], ["months"], *rows]


def published(factors, layout):
    def rows(table):
        return printed_rows(factors.tables[table][0])

    afps, spouse = grid(factors, "AFPS_402"), rows("AUG_SPOUSE")
    return {
        "ages down": lambda: ("LR1", [["Age", "Completed Months"], [None, *range(12)], *rows("LR1")[1:]]),
        "ages across": lambda: ("P1ER65PEN1", grid(factors, "P1ER65PEN1")),
        "turned": lambda: ("LR3", transposed(rows("LR3"))),
        "two blocks": lambda: (
            "AFPS_402",
            [*(row[:11] for row in afps), [], ["Continued"], *([row[0], *row[11:]] for row in afps)],
        ),
        "side by side": lambda: (
            "AFPS_402",
            [[*row[:11], None, row[0], *row[11:]] if len(row) > 1 else row for row in afps],
        ),
        "B and C": lambda: (
            "P1ER60LS2",
            [*grid(factors, "P1ER60LS2_B", "\u0412"), *grid(factors, "P1ER60LS2_C", "\u0421")],
        ),
        "factors as percentages": lambda: (
            "P1ER60LS1",
            [[f"{c:.1%}" if isinstance(c, float) else c for c in row] for row in grid(factors, "P1ER60LS1")],
        ),
        "percentages as text": lambda: (
            "LGPS_402",
            [rows("LGPS_402")[0], *([n, f"{a:.3f}%", f"{b:.3f}%"] for n, a, b in rows("LGPS_402")[1:])],
        ),
        "years across": lambda: ("LGPS_402", transposed(rows("LGPS_402"))),
        "four columns": lambda: (
            "AUG_MEMBER",
            [
                [None, "Male members", None, "Female members"],
                ["Age", "pension", "spouse", "pension", "spouse"],
                *rows("AUG_MEMBER")[1:],
            ],
        ),
        "continued": lambda: ("AUG_SPOUSE", [*spouse[:40], [], ["Appendix 2 continued"], spouse[0], *spouse[40:]]),
        "columns swapped": lambda: ("AUG_SPOUSE", [[age, widow, widower] for age, widower, widow in spouse]),
        "list side by side": lambda: (
            "AUG_CHILD",
            [[*a, *b] for a, b in zip(rows("AUG_CHILD")[1:12], rows("AUG_CHILD")[12:], strict=True)],
        ),
        "descending": lambda: ("AUG_BEFORE_55", rows("AUG_BEFORE_55")[::-1]),
        "points": lambda: ("MVA", rows("MVA")),
        "bands in words": lambda: ("P1LPSNUV", [["65 to 69", "6%"], ["70-75", "7%"], ["76+", "7.75%"]]),
        "bands": lambda: ("P1AANUV", rows("P1AANUV")),
    }[layout]()


LAYOUTS = [
    "ages down",
    "ages across",
    "turned",
    "two blocks",
    "side by side",
    "B and C",
    "factors as percentages",
    "percentages as text",
    "years across",
    "four columns",
    "continued",
    "columns swapped",
    "list side by side",
    "descending",
    "points",
    "bands in words",
    "bands",
]


def importing(source, table, *options, answer=None):
    return cli("factors", "import", source, "--table", table, "--in-force", "2024-04-01", *options, answer=answer)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_imports_to_the_shipped_values(layout, factor_file, factors):
    table, rows = published(factors, layout)
    with Path("table.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([*NOTES, *rows, [], ["Notes"], ["1)", "Part months are ignored."]])
    assert importing("table.csv", table, "--dry-run").stdout.startswith("0 figure(s) differ")
    write_book("tables.xlsx", Cover=NOTES, x_402=[[None, None, *row] for row in (*NOTES, *rows)])
    result = importing("tables.xlsx", table, "--sheet", "x-402", "--yes")
    assert result.exit_code == 0, result.output
    saved = load_factors(factor_file)
    for name in factors.tables_called(table):
        old, new = saved.tables[name]
        assert list(changed_figures(old, new)) == []
        assert (new.in_force, new.doubtful_after, new.source) == (date(2024, 4, 1), None, "tables.xlsx, sheet x-402")


MONTHS = ",0,1,2,3,4,5,6,7,8,9,10,11"
TRIAL = CASES / "lgps-england-wales-late-2019.csv"


def test_import_shows_the_change_asks_and_keeps_a_backup(factor_file):
    edit(factor_file, "LR1", D2="My own note")
    original = factor_file.read_bytes()
    result = importing(TRIAL, "LGPS_402", answer="n\n")
    assert "pension at years late 2: 0.011 -> 0.01" in result.stdout
    assert (result.exit_code, factor_file.read_bytes()) == (2, original)
    assert importing(TRIAL, "LGPS_402", answer="y\n").exit_code == 0
    assert [path.read_bytes() for path in Path().glob("factors.backup-*")] == [original]
    assert openpyxl.load_workbook(factor_file)["LR1"]["D2"].value == "My own note"
    assert "already has an edition" in importing(TRIAL, "LGPS_402", "--yes").stderr


@pytest.mark.parametrize(
    ("table", "text", "says"),
    [
        ("LGPS_402", "1,0.01,0.001\n2,0.01,0.001\n4,0.01,0.001\n", "gap"),
        ("LGPS_402", "1,0.01,0.001\n2,0.01,0.001\n3,tbc,0.001\n", "cell B3"),
        ("LGPS_402", "1,0.01,0.001\n2,0.01,0.001\n3,0.01,\n", "cell A3"),
        ("LGPS_402", "1,0.01,0.001\n2,0.01,0.001\n2,0.02,0.001\n", "twice"),
        ("LGPS_402", "1,0.0001,0.00001\n2,0.00011,0.00001\n", "100 times off"),
        ("LGPS_402", "1,0.01\n2,0.011\n", "--nil-column"),
        ("LGPS_402", "0,0.01,0.001\n1,0.011,0.001\n", "starts at 0"),
        ("LGPS_402", "1,0.01,0.001\n2,0.011,0.001\n3+,0.012,0.001\n", "cell A3"),
        ("P1LPSNUV", "65 to 75,6\nOver 75,7\n", "cell A2"),
        ("LR1", f"{MONTHS}\n65{',1' * 12}\n66*,1.1\n", "cell A3"),
        ("P1ER60PEN1", f"{MONTHS}\n65{',1' * 12}\n", "covers nothing"),
        ("LR1", "1,0.01\n2,0.011\n", "months 0 to 11"),
        ("LR1", ",0,1,2,3,4,5,6,7,8,9,10,11\n65,1,1,1,,1,1,1,1,1,1,1,1\n", "65 years 3 months"),
        ("P1LPSNUV", "65 to 68,6\n70+,7\n", "next band"),
    ],
)
def test_a_bad_import_changes_nothing(table, text, says, factor_file):
    original = factor_file.read_bytes()
    result = importing(write("table.csv", text), table, "--yes")
    assert (result.exit_code, factor_file.read_bytes()) == (2, original)
    assert says in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["factors.xlsx", "table.csv"]


def test_an_edition_may_give_the_grant_nothing(factor_file):
    importing(write("table.csv", "1,0.01\n2,0.011\n"), "LGPS_402", "--nil-column", "grant", "--yes")
    assert load_factors(factor_file).tables["LGPS_402"][1].columns["grant"].tolist() == [0, 0]


def test_the_packaged_file_is_never_changed():
    assert "pension-batch init" in importing(TRIAL, "LGPS_402", "--yes").stderr


@needs_libreoffice
def test_the_file_survives_a_spreadsheet_and_its_formulas_survive_an_import(factor_file, factors):
    edit(factor_file, "LR1", D17="=1+0.209")
    (saved,) = libreoffice("xlsx", factor_file)
    assert list(differences(factors, load_factors(saved))) == []
    original = saved.read_bytes()
    assert "paste them as values" in importing(TRIAL, "LGPS_402", "--yes", "--factors", saved).stderr
    assert saved.read_bytes() == original
