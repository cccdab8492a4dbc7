"""One extract as databases and report writers save it."""

import gzip
import re
from datetime import date, datetime
from fractions import Fraction
from functools import reduce
from pathlib import Path
from zipfile import ZipFile

import pytest
import xlsxwriter

from tests.extracts.test_files import CLEAN, LINES, ROWS, TEXT, figures
from tests.helpers import (
    CASES,
    cli,
    codes,
    libreoffice,
    needs_libreoffice,
    one,
    read_csv,
    refusal,
    run,
    write,
    write_book,
)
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
    assert all(row["status"] == "rejected" and code in codes(row) for row in rows[:rejected])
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
    assert all("unused_amount" in codes(row) for row in lgps("blank-heading.xlsx"))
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
    assert cli("run", write("pcsps-early.csv", text), "-o", "-").exit_code != 0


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


def test_text_named_xls_and_files_in_archives():
    assert figures(write("a.xls", TEXT.replace(",", "\t"), "utf-16")) == CLEAN
    Path("a.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    with ZipFile("book.zip", "w") as archive:
        archive.write(write_book("a.xlsx", Data=ROWS), "folder/a.xlsx")
        archive.writestr("__MACOSX/folder/._a.xlsx", "")
    assert figures("a.csv.gz") == figures("book.zip") == CLEAN
    with ZipFile("book.zip", "a") as archive:
        archive.writestr("b.csv", TEXT)
    assert "holds 2 files" in refusal("run", "book.zip")
    Path("a.csv.gz").write_bytes(gzip.compress(TEXT.encode())[:-9])
    assert "cut short" in refusal("run", "a.csv.gz")


def test_an_archive_in_a_folder_is_read_only_if_it_is_alone():
    Path("input").mkdir()
    Path("input/old.csv.gz").write_bytes(gzip.compress(TEXT.encode()))
    assert figures("input") == CLEAN
    write("input/new.csv", TEXT.replace("\nb,", "\nc,"))
    assert [each[0] for each in figures("input")] == ["a", "c"]
    assert "Name it to have it read" in cli("check").stderr


def test_a_web_page_with_nested_tables_spans_and_markup():
    cells = ["".join(f"<td><b>{cell}</b>&nbsp;" for cell in row) for row in ROWS]
    cells[2] = cells[2].replace("<td><b>2000", '<td x:num="2000.00"><b>2,001')
    body = "<table><tr><th colspan=6>Members" + "".join(f"<tr>{row}" for row in cells) + "</table>"
    assert figures(write("a.xls", f"<html><style>td {{}}</style><table><tr><td>{body}</table>")) == CLEAN


def test_parts_under_other_names_keep_their_formats():
    rows = [["member_id", "DOB", "sex", "calculation_date", "pension", "yield_pct"]]
    write_book("a.xlsx", Data=[*rows, ["a", date(1940, 4, 15), "M", date(2000, 9, 15), 1000, (0.025, "0.0%")]])
    renames = {"xl/": "book/", "workbook.xml": "main.xml", "styles.xml": "s.xml", "worksheets/sheet1": "First%20page"}

    def renamed(text):
        return reduce(lambda text, pair: text.replace(*pair), renames.items(), text)

    with ZipFile("a.xlsx") as old, ZipFile("b.xlsx", "w") as new:
        for name in old.namelist():
            content = old.read(name).decode()
            new.writestr(renamed(name).replace("%20", " "), renamed(content) if "rels" in name else content)
    assert run("b.xlsx")[0]["capital_value"] == "14018.00"  # 1,000 x 12.98 x 1.08.


@pytest.mark.parametrize("stored", [0, "", "0", False])
@pytest.mark.slow
def test_a_formula_that_its_writer_did_not_calculate(stored):
    with xlsxwriter.Workbook("a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(ROWS[:2]):
            sheet.write_row(number, 0, row)
        sheet.write_formula(1, 5, "=3*D2", None, stored)
    assert codes(run("a.xlsx")[0]) == {"error_value"}


@pytest.mark.slow
@needs_libreoffice
@pytest.mark.parametrize("extension", ["xls", "ods", "xlsx"])
@pytest.mark.sampled
def test_a_nought_that_was_calculated_is_a_nought(extension):
    (saved,) = libreoffice(extension, write_book("a.xlsx", Data=[ROWS[0], [*ROWS[1][:5], "=1-1"]]))
    assert figures(saved) == CLEAN[:1]
