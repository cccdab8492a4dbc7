"""Workbooks of every kind: their sheets, typed cells, errors, formulas and merged cells."""

import re
from datetime import date
from functools import reduce
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
import xlsxwriter
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from batch.extracts.formats import open_sheets
from tests.archives import rewrite_sheet
from tests.extracts.one_member import HEADER, MEMBER
from tests.extracts.two_members import CLEAN, ROWS, figures
from tests.extracts.xlsb_writer import write_xlsb
from tests.helpers import cli, codes, editing, refusal, run, write_book
from tests.libreoffice import libreoffice, needs_libreoffice


@pytest.mark.slow
def test_a_workbook_with_a_cover_titles_and_a_hidden_sheet():
    write_book(
        "a.xlsx",
        Cover=[["Year end"], ["Pension", "figures"]],
        Data=[["Title"], [], *([None, *row] for row in ROWS)],
        Old=ROWS,
        Empty=[],
    )
    book = openpyxl.load_workbook("a.xlsx")
    book["Old"].sheet_state = "hidden"
    book.save("a.xlsm")
    assert figures("a.xlsm") == figures("a.xlsm", "--sheet", "old") == CLEAN
    assert re.search(r"sheet Cover: skipped.*sheet Old: not read", cli("check", "a.xlsm").stderr, re.DOTALL)
    assert "Did you mean Data" in refusal("check", "a.xlsm", "--sheet", "Dataa")


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(rb' r="\w+"', b"", xml),
        lambda xml: re.sub(rb'<c (r="\w+")([^>]*?)(/?)>', rb"<c\2 \1\3>", xml),
        lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    ],
    ids=["no addresses", "attributes in another order", "prefixed"],
)
def test_errors_are_found_in_xml_from_other_writers(change):
    rows = run(rewrite_sheet(write_book("a.xlsx", Data=[*ROWS, ["c", *ROWS[2][1:5], "#N/A"]]), change))
    assert [row["total_pension"] for row in rows] == ["1036.50", "2073.00", ""]
    assert "cell F4" in rows[2]["messages"]


YIELDS = [["member_id", "date_of_birth", "sex", "calculation_date", "pension", "yield_pct", "spouse_pension"]]


def assert_typed_cells_survive(path):
    first, second = run(path)
    assert [first[name] for name in YIELDS[0]] == ["123", "1940-04-15", "M", "2000-09-15", "1000.00", "2.5", ""]
    assert first["capital_value"] == "14018.00"  # 1,000 x 12.98 x 1.08.
    assert codes(second) == {"error_value"}


@pytest.mark.slow
@needs_libreoffice
@pytest.mark.parametrize("extension", ["xls", "ods", "xlsx"])
@pytest.mark.sampled
def test_formats_saved_by_libreoffice(extension):
    member = [date(1940, 4, 15), "M", 36784, "=500*2", (0.025, "0.0%")]
    source = write_book("a.xlsx", Data=[*YIELDS, [123, *member, '=""'], ["b", *member, "=1/0"]])
    with editing(source) as book:
        book["Data"]["IV60000"] = "stray"
    assert_typed_cells_survive(*libreoffice(extension, source))


@pytest.mark.parametrize("stray", [{}, {1_048_575: {16_383: "stray"}}])
@pytest.mark.slow
def test_xlsb(stray):
    member = [(14716, "date"), "M", 36784, 1000, (0.025, "percent")]
    rows = {n: dict(enumerate(row)) for n, row in enumerate([*YIELDS, [123, *member], ["b", *member, "#N/A"]])}
    assert_typed_cells_survive(write_xlsb("a.xlsb", "Data", rows | stray))


@settings(max_examples=100, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.dictionaries(
        st.tuples(st.sampled_from([1, 2, 9, 700, 1_048_576]), st.sampled_from([1, 2, 27, 16_384])),
        st.sampled_from(["x", "#REF!", 5, "=1+1"]),
        min_size=1,
    )
)
@pytest.mark.slow
def test_the_scan_finds_every_cell_in_its_place(cells):
    book = openpyxl.Workbook()
    for place, value in cells.items():
        book.active.cell(*place, value)
    book.save("a.xlsx")
    (sheet,) = open_sheets(Path("a.xlsx"))
    found = {
        f"{sheet.letter(column)}{row}": text
        for row, line in sheet.block.lines()
        for column, text in enumerate(line)
        if text
    }
    assert found == {
        book.active.cell(*place).coordinate: str(value).replace("=1+1", "#UNSAVED FORMULA")
        for place, value in cells.items()
    }


def merged_book(ranges, rows):
    book = openpyxl.load_workbook(write_book("a.xlsx", pcsps_early=rows))
    for cells in ranges:
        book.active.merge_cells(cells)
    book.save("a.xlsx")
    return "a.xlsx"


@pytest.mark.slow
@pytest.mark.parametrize("extension", [None, *(pytest.param(each, marks=needs_libreoffice) for each in ("xls", "ods"))])
@pytest.mark.sampled
def test_merged_cells_mean_what_they_show_but_an_amount_is_not_shared_out(extension):
    member = ["classic", "1962-01-01", "2018-01-01", 1000]
    rows = [
        [None, None, "Dates", None, None, None, "lump_sum"],
        ["member_id", "section", "dob", "retirement_date", "pension", "npa"],
        ["a", *member, 65, 1000],
        ["b", *member],
        ["c", *member, 60, 1000],
        ["d", *member, 60],
        ["tall", *member, 60, 1000],
    ]
    path = merged_book(["C1:D1", "G1:G2", "F3:F4", "G5:G6", "A7:A8", "G7:G8"], rows)
    results = run(libreoffice(extension, path)[0] if extension else path)
    assert [(row["total_pension"], row["total_lump_sum"]) for row in results] == [
        ("635.00", "743.00"),
        ("635.00", "0.00"),
        ("", ""),
        ("", ""),
        ("825.00", "879.00"),
    ]
    assert codes(results[2]) == codes(results[3]) == {"merged_cell"}


@pytest.mark.slow
def test_a_sheet_that_looks_like_members_is_never_passed_over_quietly():
    cover = [["Reference", "Date", "Prepared by"], ["YE22", date(2022, 4, 1), "Pensions team"]]
    assert cli("check", write_book("a.xlsx", Cover=cover, Data=ROWS)).exit_code == 0
    result = cli("check", write_book("a.xlsx", Data=ROWS, More=ROWS[1:]), "--quiet")
    assert result.exit_code == 1
    assert "sheet More was NOT READ" in result.stderr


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


def test_nan_in_a_workbook_is_no_blank():
    path = write_book("lgps-late.xlsx", Data=[HEADER, ["a", *MEMBER.values(), 777]])
    (row,) = run(rewrite_sheet(path, lambda xml: xml.replace(b"777", b"NaN")))
    assert (row["status"], codes(row)) == ("rejected", {"error_value"})


@pytest.mark.slow
def test_a_raised_footnote_mark_in_a_workbook():
    with xlsxwriter.Workbook("shared.xlsx") as book:
        sheet = book.add_worksheet("lgps-late")
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["a", *MEMBER.values()])
        sheet.write_rich_string(1, 3, "5000", book.add_format({"font_script": 1}), "1")
    inline = openpyxl.load_workbook("shared.xlsx")
    inline.active["D2"] = CellRichText("5000", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    inline.save("inline.xlsx")
    assert [run(name)[0]["pension_pre2015"] for name in ("shared.xlsx", "inline.xlsx")] == ["5000.00"] * 2
