"""Column maps: drafting one, and what a finished one does."""

import re
from datetime import date

import openpyxl
import pytest

from tests.helpers import cli, codes, edit, page, read_csv, refusal, run, write, write_book

THEIRS = [
    [
        "Pers Ref",
        "Surname",
        "Emp",
        "B Dt",
        "Ret Dt",
        "Pre 09 Pen",
        "09-15 Pen A",
        "09-15 Pen B",
        "CARE Pen",
        "Auto LS",
        "Postcode",
    ],
    ["P001", "Ash", "North", date(1956, 6, 1), date(2022, 6, 1), 1000000, 300.5, 199.5, 2000, 30000, "BT1 1AA"],
    ["P002", "Birch", "north ", date(1955, 6, 1), date(2021, 6, 1), 250000, 100.25, None, None, 7500, "BT2 2BB"],
]
ANSWERS = {
    "Pers Ref": "member_id",
    "Emp": "employer",
    "B Dt": "date_of_birth",
    "Ret Dt": "retirement_date",
    "Pre 09 Pen": "pension_pre2009",
    "09-15 Pen A": "pension_2009_2015",
    "09-15 Pen B": "pension_2009_2015",
    "CARE Pen": "pension_post2015",
    "Auto LS": "retirement_grant",
    "Postcode": "postcode",
}
# A year late at 0.010% a day: 10,500 x 1.0365 + 2,000 at its NPA; 2,591.25 + 103.91.
PENSIONS = ["12883.25", "2695.16"]


def lines_of(path):
    header, *rows = openpyxl.load_workbook(path, data_only=True).worksheets[0].iter_rows(values_only=True)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def answer(path, answers):
    book = openpyxl.load_workbook(path)
    for theirs, ours, multiply_by, *_ in book.worksheets[0].iter_rows(min_row=2):
        ours.value = answers.get(theirs.value, ours.value)
        multiply_by.value = 0.01 if theirs.value == "Pre 09 Pen" else None
    book.save(path)
    return path


def test_a_draft_suggests_but_fills_in_only_what_is_certain():
    assert cli("map", write_book("a.xlsx", Data=[["Late retirements"], [], *THEIRS])).exit_code == 0
    lines = lines_of("columns.xlsx")
    assert {theirs: line["ours"] for theirs, line in lines.items()} == dict.fromkeys(ANSWERS, "decide") | {
        "Surname": "name",
        "Postcode": "postcode",
    }
    assert {theirs: lines[theirs]["suggested"] for theirs in ANSWERS} == ANSWERS | {"Emp": "ignore"}
    assert (lines["Pers Ref"]["examples"], "0.01" in lines["Pre 09 Pen"]["why"]) == ("P001; P002", True)
    book = openpyxl.load_workbook("columns.xlsx")
    assert any(rule.type == "list" for rule in book["Map"].data_validations.dataValidation)
    assert (
        "automatic lump sum" in dict(row for row in page("columns.xlsx", "Inputs") if len(row) == 2)["retirement_grant"]
    )
    assert (
        refusal("run", "a.xlsx", "--columns", "columns.xlsx").count("columns.xlsx, sheet Map, cell B")
        == len(ANSWERS) - 1
    )


def test_contents_suggest_where_the_words_say_nothing():
    text = "F1,F2,F3,F4,F5,F6\nA1,01/06/2022,01/06/1956,01/04/1990,classic,900.50\n"
    text += "A2,01/06/2021,01/06/1962,01/04/1988,nuvos,700\n"
    cli("map", write("a.csv", text), "--calculation", "pcsps-early", "-o", "map.csv")
    suggested = [line["suggested"] for line in read_csv("map.csv")]
    assert suggested == ["member_id", "retirement_date", "date_of_birth", "ignore", "section", ""]


def test_drafting_again_keeps_the_answers_and_the_users_own_columns():
    cli("map", write_book("a.xlsx", Data=THEIRS))
    edit(answer("columns.xlsx", ANSWERS), "Map", I1="agreed with", I2="Payroll")
    cli("map", write_book("a.xlsx", Data=[[*row[:-1], "New" if row is THEIRS[0] else 5] for row in THEIRS]))
    lines = lines_of("columns.xlsx")
    assert {theirs: lines[theirs]["ours"] for theirs in (*ANSWERS, "New")} == ANSWERS | {"New": "decide"}
    assert (lines["Pre 09 Pen"]["multiply_by"], lines["Pers Ref"]["agreed with"]) == ("0.01", "Payroll")
    assert "already exists" in refusal("map", "a.xlsx", "-o", write_book("b.xlsx", Data=THEIRS))


def test_what_the_map_did_is_shown():
    cli("map", write_book("a.xlsx", Data=THEIRS))
    options = ("--columns", answer("columns.xlsx", ANSWERS), "--strict")
    rows = run("a.xlsx", *options)
    assert [row["total_pension"] for row in rows] == PENSIONS
    assert (rows[0]["pension_pre2009"], rows[0]["mapped_Pre 09 Pen"]) == ("10000.00", "1000000")
    assert (
        rows[0]["column_map"]
        == 'pension_pre2009 = "Pre 09 Pen" × 0.01 | pension_2009_2015 = "09-15 Pen A" + "09-15 Pen B"'
    )
    said = cli("explain", "a.xlsx", "P001", *options).stdout
    assert said.startswith("\nP001, Ash, North: ")
    assert "Pre 09 Pen (1000000) × 0.01 = £10,000.00" in said
    assert "09-15 Pen A (300.5) + 09-15 Pen B (199.5) = £500.00" in said


EXTRACT = "member_id,dob,retirement_date,A,B,St\nm,1955-06-01,2021-06-01,{},{},{}\n"
MAP = "theirs,ours,note,values,multiply_by\nA,npa65_pension_to_65,,,12\nB,npa65_pension_to_65\n"
MAP += "St,retiring_from,x,4=deferred; 1=active\n"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("50", "400", "1"), "1035.00"),
        (("50", "400", "4"), "1000.00"),
        (("", "1000", "Deferred"), "1000.00"),
        (("50", "400", "7"), "unreadable_value"),
        (("50", "tbc", "1"), "unreadable_value"),
        (("100", "-200", "1"), "out_of_range"),
        (("", "", "1"), "no_benefit"),
    ],
)
def test_sums_multiples_and_codes(cells, expected):
    (row,) = run(write("a.csv", EXTRACT.format(*cells)), "--columns", write("map.csv", MAP))
    assert row["total_pension"] == expected or codes(row) == {expected}


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (",12", ",twelve", "cell E2"),
        (",12", ",0", "cell E2"),
        ("4=deferred; 1=active", "4 deferred", "cell D4"),
        ("4=deferred; 1=active", "4=deferred,2", "cannot be multiplied"),
        ("A,npa65_pension_to_65,,,12", "A,retirement_date", "both mean retirement_date"),
    ],
)
def test_a_faulty_map(old, new, says):
    assert says in refusal(
        "run", write("a.csv", EXTRACT.format(1, 2, 4)), "--columns", write("map.csv", MAP.replace(old, new))
    )


def test_a_stop_lists_every_header_and_gives_the_command():
    text = "member_id,DOB,Date of birth,Lump sum,CARE pension,pension_pre2009\na,1956-06-01,1956-06-01,1,1,1\n"
    said = refusal("run", write("my lgps-late.csv", text))
    for words in ("both mean date_of_birth", "retirement_grant", "pension_post2015", "no column for retirement_date"):
        assert words in said
    assert 'pension-batch map "my lgps-late.csv" -o columns.xlsx' in said
    assert re.search(
        r"'Pers Ref'.*'Auto LS'(.|\n)*pension-batch map", refusal("run", write_book("a.xlsx", Data=THEIRS))
    )


def test_their_file_has_a_map_of_its_own():
    extract = write("a.csv", "member_id,dob,retirement_date,Pension\nm,1955-06-01,2021-06-01,1000\n")
    theirs = write("theirs.csv", "Key,Pension,Extra\nm,80,6.25\n")
    ours = ("--columns", write("ours.csv", "Pension,npa65_pension_to_65"))
    assert "pension-batch map theirs.csv --their-figures" in refusal("reconcile", extract, theirs, *ours)
    write("map.csv", "theirs,ours,multiply_by\nKey,member_id\nPension,total_pension,12\nExtra,total_pension,12\n")
    (line,) = run(extract, theirs, *ours, "--their-columns", "map.csv", command="reconcile")
    assert (line["theirs"], line["outcome"]) == ("1035.00", "match")
