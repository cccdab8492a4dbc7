"""The results workbook, flat files and statements."""

import hashlib
import re
from datetime import date, datetime
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from batch.schemes import CALCULATIONS
from tests.helpers import CASES, PUBLISHED, cli, page, read_csv, refusal, run, sheet_rows, write, write_book
from tests.reports.awkward_text import AWKWARD


def awkward_extract():
    frame = pd.DataFrame(
        {
            "member_id": AWKWARD,
            "dob": "1956-06-01",
            "retirement_date": "2022-06-01",
            "pension_pre2009": 1000,
            "=note": AWKWARD,
        }
    )
    frame.loc[5, "dob"] = "\x1b[31m=2+2"
    frame.to_csv("lgps-late.csv", index=False)
    return "lgps-late.csv"


@pytest.mark.slow
def test_users_text_stays_text_in_the_workbook():
    cli("run", awkward_extract(), "-o", "out.xlsx", "--group-by", "=note")
    header, *rows = CalamineWorkbook.from_path("out.xlsx").get_sheet_by_name("lgps-late").to_python()[3:]
    assert [row[0] for row in rows] == [row[header.index("=note")] for row in rows] == AWKWARD
    book = openpyxl.load_workbook("out.xlsx")
    formulas = {cell.value for sheet in book for row in sheet.iter_rows() for cell in row if cell.data_type == "f"}
    assert not formulas & {"=1+1", "=note"}
    assert not any(cell.hyperlink for sheet in book for row in sheet.iter_rows() for cell in row)


@pytest.mark.slow
def test_users_text_stays_text_in_csv_and_comes_back_whole():
    cli("run", awkward_extract(), "-o", "out.csv")
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert [row["'=note"] for row in read_csv("out.csv")] == [
        f"'{text}" if text[0] in "=+@-" else text for text in AWKWARD
    ]
    assert "only_theirs" not in {line["outcome"] for line in run("lgps-late.csv", "out.csv", command="reconcile")}


def test_users_text_stays_text_in_html_and_the_terminal():
    cli("explain", awkward_extract(), AWKWARD[4], "-o", "out.html")
    html = Path("out.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;&amp;amp;" in html
    assert not re.search("<b>|<script|src=|href=|url\\(", html)
    said = cli("check", "lgps-late.csv").output + cli("explain", "lgps-late.csv", AWKWARD[5]).output
    assert "\\x1b[2J" in said
    assert not re.search("[\x00-\x09\x0b-\x1f]", said)


def test_the_flat_table():
    rows = run(
        write("lgps-late.csv", "team,member_id,dob,retirement_date,pension_pre2009\nx,a,1/6/1956,1/6/2022,1000\n")
    )
    names = list(rows[0])
    assert names[:6] == ["member_id", "status", "messages", "total_pension", "total_lump_sum", "date_of_birth"]
    assert names[-4:] == ["team", "source_file", "source_sheet", "source_row"]
    assert [rows[0][name] for name in names[3:8]] == ["1036.50", "0.00", "1956-06-01", "2022-06-01", "1000.00"]
    cli("run", "lgps-late.csv", "-o", "out.parquet")
    frame = pd.read_parquet("out.parquet")
    assert (list(frame), frame.total_pension[0], frame.date_of_birth[0]) == (names, 1036.5, date(1956, 6, 1))


@pytest.mark.slow
def test_the_workbook(factor_file):
    source = CASES / "teachers-late.csv"
    assert cli("run", source, "-o", "out.xlsx", "--group-by", "retiring_from").exit_code == 1
    book, cases = openpyxl.load_workbook("out.xlsx"), pd.read_csv(source)
    assert book.sheetnames[:5] == ["Summary", "Subtotals", "Attention", "teachers-late", "teachers-late check"]
    sheet = book["teachers-late"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3], sheet.max_row) == ("B5", "A4:", 44)
    columns = {column[3].value: column for column in sheet.columns}
    assert [cell.value for cell in columns["lr1"][1:3]] == ["Working: 2.8", "Factor LR1 at retirement"]
    assert (columns["date_of_birth"][4].value, columns["total_pension"][4].number_format) == (
        datetime(1953, 9, 4),
        "#,##0.00",
    )

    referred, summary = cases.expected_status == "referred", page("out.xlsx", "Summary")
    stopped = [row["member_id"] for row in sheet_rows("out.xlsx", "Attention") if row["status"] != "ok"]
    assert sorted(stopped) == cases.member_id[referred].tolist()
    counts = next(row[1:] for row in summary if row[0].endswith("(teachers-late)"))
    assert counts == [40, 40 - referred.sum(), referred.sum(), 0, "yes"]
    assert next(row[3] for row in summary if row[:2] == ["Total pension", "teachers-late"]) == round(
        cases.expected_total_pension.sum(), 2
    )
    active = cases[cases.retiring_from == "active"]
    assert next(row[-1] for row in summary if row[0] == "active") == round(active.expected_total_pension.sum(), 2)
    assert len([name for name in ZipFile("out.xlsx").namelist() if "charts/chart" in name]) == 2

    about = str(page("out.xlsx", "About"))
    for fact in (
        *(hashlib.sha256(path.read_bytes()).hexdigest() for path in (source, factor_file)),
        "LR1 2019-06-24",
        "each_part",
        "expected_status",
        "Checked by",
    ):
        assert fact in about
    assert {row[1] for row in page("out.xlsx", "Columns")[2:]} == set(columns)


def test_carried_numbers_and_dates_keep_their_types():
    rows = [
        ["member_id", "dob", "retirement_date", "pension_pre2009", "fte", "joined", "code"],
        ["a", "1/6/1956", "1/6/2022", 1, 0.5, date(1990, 1, 2), "007"],
    ]
    cli("run", write_book("lgps-late.xlsx", Data=rows), "-o", "out.xlsx")
    (row,) = sheet_rows("out.xlsx", "lgps-late")
    assert (row["fte"], row["joined"], row["code"]) == (0.5, datetime(1990, 1, 2), "007")


def test_a_workbook_with_no_ok_row_has_no_empty_chart():
    cli("run", write("lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\na,x,y,z\n"), "-o", "out.xlsx")
    assert not [name for name in ZipFile("out.xlsx").namelist() if "chart" in name]


def test_explain_sets_out_example_a():
    said = cli("explain", PUBLISHED["teachers-late"], "example-A").stdout
    assert "£890.00 × 1.225 ÷ 1.084 = £1,005.77  [2.3, 2.8]" in said
    assert "£11,000.00 − £1,005.77 = £9,994.23" in said
    assert "table ‘Teachers' late retirement: NPA 60 annual allowance debits’ at 64 years 4 months = 1.225" in said
    assert "LR1" not in said


def test_explain_a_referral_and_an_unknown_member():
    result = cli("explain", CASES / "teachers-late.csv", "M0000013")
    assert result.exit_code == 1
    assert "Table LR1 has no factor for 75 years 2 months" in result.stdout
    assert "Total pension" not in result.stdout
    assert "leading zeros" in refusal("explain", CASES / "teachers-late.csv", "M13")


@pytest.mark.parametrize("calculation", [name for name in CALCULATIONS if name != "alpha"])
@pytest.mark.slow
def test_a_statement_shows_the_headline_and_no_blank_in_a_sum(calculation):
    for row in read_csv(CASES / f"{calculation}.csv")[:4]:
        said = cli("explain", CASES / f"{calculation}.csv", row["member_id"]).stdout
        expected = next(
            value for name, value in row.items() if name.startswith("expected_") and name != "expected_status"
        )
        assert not expected or f"£{abs(float(expected)):,.2f}" in said
        assert not re.search(r"\b(blank|nan)\b", said)
