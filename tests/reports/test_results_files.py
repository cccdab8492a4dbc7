"""What the results workbook and the flat files hold."""

import hashlib
import re
from datetime import date, datetime
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

from tests.helpers import CASES, cli, page, run, sheet_rows, write, write_book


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
    book = openpyxl.load_workbook("out.xlsx")
    cases = pd.read_csv(source)
    assert book.sheetnames[:5] == ["Summary", "Subtotals", "Attention", "teachers-late", "teachers-late check"]
    sheet = book["teachers-late"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3], sheet.max_row) == ("B5", "A4:", 44)
    columns = {column[3].value: column for column in sheet.columns}
    assert [cell.value for cell in columns["lr1"][1:3]] == ["Working: 2.8", "Factor LR1 at retirement"]
    assert (columns["date_of_birth"][4].value, columns["total_pension"][4].number_format) == (
        datetime(1953, 9, 4),
        "#,##0.00",
    )

    referred = cases.expected_status == "referred"
    summary = page("out.xlsx", "Summary")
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


def test_figures_after_commutation_are_totalled_over_the_rows_that_have_them():
    """1,000.00 a year becomes 1,036.50. Giving up 100.00 of it leaves 936.50, and buys 1,200.00."""
    rows = ["a,1956-06-01,2022-06-01,1000,100", "b,1956-06-01,2022-06-01,1000,", "c,1960-06-01,2022-06-01,1000,100"]
    write("lgps-late.csv", "\n".join(["member_id,dob,retirement_date,pension_pre2009,pension_commuted", *rows]))
    said = cli("run", "lgps-late.csv", "-o", "out.xlsx", "--formulas", "none").stderr
    assert re.findall(r"known for 1 row +(\S+)", said) == ["£100.00", "£936.50", "£1,200.00"]
    known = [row[-1] for row in page("out.xlsx", "Summary") if row[0].endswith(", known for 1 row")]
    assert known == [100, 936.5, 1200]
    assert [row["pension_after_commutation"] for row in sheet_rows("out.xlsx", "lgps-late")] == [936.5, None, None]
