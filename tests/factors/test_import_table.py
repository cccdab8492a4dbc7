"""Importing one table, from a sheet or a CSV in any of the layouts that publishers use."""

from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink, ExternalSheetNames

from batch.factors.compare import changed_figures, differences
from batch.factors.load import load_factors, packaged_file
from batch.factors.printed import printed_rows
from tests.factors.editing import edit_factors
from tests.helpers import CASES, cli, edit, editing, write, write_book, write_csv
from tests.libreoffice import libreoffice, needs_libreoffice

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
    """One of our tables' names, and its shipped figures laid out as a publisher might."""

    def rows(table):
        return printed_rows(factors.tables[table][0])

    afps = grid(factors, "AFPS_402")
    spouse = rows("AUG_SPOUSE")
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


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_is_read_as_the_shipped_values(layout, factor_file, factors):
    table, rows = published(factors, layout)
    source = write_csv("table.csv", [*NOTES, *rows, [], ["Notes"], ["1)", "Part months are ignored."]])
    assert importing(source, table, "--dry-run").stdout.startswith("0 figures differ")


@pytest.mark.slow
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.sampled
def test_each_layout_is_saved_from_a_sheet_as_the_shipped_values(layout, factor_file, factors):
    table, rows = published(factors, layout)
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


@pytest.mark.slow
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
@pytest.mark.slow
def test_a_bad_import_changes_nothing(table, text, says, factor_file):
    original = factor_file.read_bytes()
    result = importing(write("table.csv", text), table, "--yes")
    assert (result.exit_code, factor_file.read_bytes()) == (2, original)
    assert says in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["factors.xlsx", "table.csv"]


@pytest.mark.slow
def test_an_edition_may_give_the_grant_nothing(factor_file):
    importing(write("table.csv", "1,0.01\n2,0.011\n"), "LGPS_402", "--nil-column", "grant", "--yes")
    assert load_factors(factor_file).tables["LGPS_402"][1].columns["grant"].tolist() == [0, 0]


def test_the_packaged_file_is_never_changed():
    original = packaged_file().read_bytes()
    assert "pension-batch init" in importing(TRIAL, "LGPS_402", "--yes").stderr
    assert packaged_file().read_bytes() == original


@pytest.mark.slow
@needs_libreoffice
def test_the_file_survives_a_spreadsheet_and_its_formulas_survive_an_import(factor_file, factors):
    edit_factors(factor_file, "LR1", D17="=1+0.209")
    (saved,) = libreoffice("xlsx", factor_file)
    assert list(differences(factors, load_factors(saved))) == []
    original = saved.read_bytes()
    assert "paste them as values" in importing(TRIAL, "LGPS_402", "--yes", "--factors", saved).stderr
    assert saved.read_bytes() == original


@pytest.mark.slow
def test_an_import_keeps_links_to_other_workbooks(factor_file):
    with editing(factor_file) as book:
        link = ExternalLink(ExternalBook(ExternalSheetNames(["Sheet1"]), id="rId1"))
        link.file_link = Relationship(type="externalLinkPath", Target="other.xlsx", TargetMode="External", Id="rId1")
        book._external_links.append(link)
        book.create_sheet("Mine")["A1"] = "=[1]Sheet1!A1"
    source = write("f.csv", "60,1.3\n65,1.7\n")
    assert cli("factors", "import", source, "--table", "P1ER_F", "--in-force", "2024-01-01", "--yes").exit_code == 0
    assert [each.file_link.Target for each in openpyxl.load_workbook(factor_file)._external_links] == ["other.xlsx"]
