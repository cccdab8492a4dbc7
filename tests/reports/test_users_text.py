"""A user's text stays text in a workbook, a CSV, a web page and the terminal."""

import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from tests.helpers import cli, read_csv, run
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
    outcomes = {line["outcome"] for line in run("lgps-late.csv", "out.csv", command="reconcile")}
    assert "match" in outcomes
    assert "only_theirs" not in outcomes


def test_users_text_stays_text_in_html_and_the_terminal():
    cli("explain", awkward_extract(), AWKWARD[4], "-o", "out.html")
    html = Path("out.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;&amp;amp;" in html
    assert not re.search("<b>|<script|src=|href=|url\\(", html)
    said = cli("check", "lgps-late.csv").output + cli("explain", "lgps-late.csv", AWKWARD[5]).output
    assert "\\x1b[2J" in said
    assert not re.search("[\x00-\x09\x0b-\x1f]", said)
