"""One extract as databases and report writers save it."""

import re
from datetime import datetime
from fractions import Fraction

import pytest

from tests.extracts.two_members import CLEAN, LINES, TEXT, figures
from tests.helpers import CASES, cli, codes, one, read_csv, refusal, run, write
from tests.schemes.second_model import SecondModel

FILES = CASES / "files"
COMPARED = ("member_id", "status", "total_pension", "total_lump_sum", "surname")
DIFFERENT = {
    "error-as-zero.ods",
    "formula-zero-text.xlsx",
    "formula-zero.xls",
    "merged-heading-offset.xlsx",
    "two-row-header-merged.xlsx",
    "two-row-header-unmerged.xlsx",
    "tab-continental.txt",
    "blank-heading.xlsx",
}


def lgps(name):
    return run(FILES / name, "--calculation", "lgps-late")


def compared(rows, names=COMPARED):
    return [[row[name] for name in names] for row in rows]


def test_the_clean_file(factors):
    for row, given in zip(lgps("clean.csv"), read_csv(FILES / "clean.csv"), strict=True):
        cells = {name: float(text) for name, text in given.items() if re.fullmatch(r"\d+\.\d+", text)}
        cells |= {
            name: datetime.strptime(given[name], "%d/%m/%Y").date() for name in ("date_of_birth", "retirement_date")
        }
        expected = SecondModel(factors)("lgps-late", cells | {"councillor": given["councillor"]})
        assert [Fraction(row["total_pension"]), Fraction(row["total_lump_sum"])] == expected


@pytest.mark.parametrize("name", sorted({path.name for path in FILES.iterdir()} - DIFFERENT))
@pytest.mark.slow
def test_each_gives_the_clean_result(name):
    assert cli("check", FILES / name, "--calculation", "lgps-late", "--strict").exit_code == 0
    assert compared(lgps(name)) == compared(lgps("clean.csv"))


@pytest.mark.parametrize(
    ("name", "rejected", "code"),
    [
        ("error-as-zero.ods", 1, "error_value"),
        ("formula-zero-text.xlsx", 4, "error_value"),
        ("formula-zero.xls", 4, "error_value"),
        ("tab-continental.txt", 4, "ambiguous_number"),
    ],
)
@pytest.mark.slow
def test_what_cannot_be_read_is_rejected(name, rejected, code):
    rows = lgps(name)
    assert [(row["status"], code in codes(row)) for row in rows[:rejected]] == [("rejected", True)] * rejected
    assert compared(rows[rejected:]) == compared(lgps("clean.csv")[rejected:])


@pytest.mark.slow
def test_headers_of_two_rows_or_merged_across():
    clean = lgps("clean.csv")
    assert compared(lgps("merged-heading-offset.xlsx")) == compared([clean[0], *clean[2:]])
    assert compared(lgps("two-row-header-merged.xlsx"), COMPARED[:4]) == compared(clean, COMPARED[:4])
    said = refusal("run", FILES / "two-row-header-unmerged.xlsx", "--calculation", "lgps-late")
    assert re.search("two-row header.*Underpin", said)


@pytest.mark.slow
def test_amounts_with_no_heading_are_warned_of_until_ignored():
    assert {"unused_amount" in codes(row) for row in lgps("blank-heading.xlsx")} == {True}
    rows = run(FILES / "blank-heading.xlsx", "--columns", write("map.csv", "column_E,retirement_grant"))
    assert compared(rows) == compared(lgps("clean.csv"))


SPLIT = ["member_id,Date of,Retirement,Pension,,Retirement", ",birth,date,pre 2009,name,grant", *LINES[1:]]
LAYOUTS = {
    "units": [LINES[0], "text,dd/mm/yyyy,dd/mm/yyyy,£ p.a.,,£", *LINES[1:]],
    "groups": [LINES[0], "Employer: North,,,,,", LINES[1], "Southern Council,,,,,", LINES[2]],
    "one-word groups": [LINES[0], "North,,,,,", LINES[1], LINES[2], "(2 rows affected)"],
    "trailer": [*LINES, "TRAILER,2"],
    "dated footer": [*LINES, "Printed on,01/04/2026,,,,"],
    "parameters": ["Member ref,All,Date of birth,01/01/1950", "", *LINES],
    "split headings": SPLIT,
    "split headings on each page": [*SPLIT[:3], "Report,Page 2 of 2", *SPLIT[:2], SPLIT[3]],
    "nul": [LINES[0], LINES[1] + "\0", LINES[2]],
    "backslash n": [LINES[0], LINES[1] + "\\N", LINES[2]],
    "kept as text": [LINES[0], LINES[1].replace("1000", '="1,000.00"'), LINES[2].replace("b,", '"=""b""",')],
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.slow
def test_layouts(layout):
    text = "\n".join(LAYOUTS[layout]).replace("\na,", "\na1,") + "\n"
    rows = run(write("a.csv", text))
    assert [(row["total_pension"], row["total_lump_sum"]) for row in rows] == [each[1:3] for each in CLEAN]


@pytest.mark.parametrize("unit", ["pence", "£000", "monthly"])
def test_a_row_of_other_units_stops_the_run(unit):
    text = "\n".join([LINES[0], f",,,{unit},,£", *LINES[1:]])
    assert "looks like pension_pre2009" in refusal("run", write("lgps-late.csv", text))


def test_a_lower_heading_is_not_taken_out_of_its_group():
    text = (
        "member_id,DOB,Retirement date,Section,Own,Debit\n,,,,pension,pension\na,1962-01-01,2018-01-01,premium,9000,500"
    )
    assert "'Debit pension', which looks like pension_debit" in refusal("run", write("pcsps-early.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "1956-06-01 00:00:00.0000000 +01:00",
        "1956-06-01T00:00:00.000+0100",
        "01-JUN-56 12.00.00.000000000 AM",
        "1956-06-01-00.00.00.000000",
        "01JUN1956:00:00:00",
        "Jun  1 1956 12:00:00:000AM",
        "01/06/1956 00:00 BST",
        "01.06.56",
    ],
)
@pytest.mark.slow
def test_midnight(text):
    row = one("lgps-late", date_of_birth=text, retirement_date="2022-06-01", pension_pre2009="1000")
    assert row.total_pension == 1036.50


@pytest.mark.parametrize("text", ["0000-00-00", "00/00/0000", "00000000", "0000-00-00 00:00:00", "NULL", "(null)"])
@pytest.mark.slow
def test_no_date_is_blank(text):
    member = {"date_of_birth": "1956-06-01", "retirement_date": "2022-06-01", "pension_pre2009": "1000"}
    assert one("lgps-late", **member, npa_date=text).total_pension == 1036.50
    assert codes(one("lgps-late", **member | {"date_of_birth": text})) == {"missing_value"}


@pytest.mark.parametrize("encoding", ["mac_roman", "cp1252"])
def test_code_pages(encoding):
    names = ["Siân O’Brien", "Zoë"]
    assert [each[3] for each in figures(write("a.csv", TEXT.replace("Siân", names[0]), encoding))] == names
