"""Results that a team can work from."""

from collections import Counter
from datetime import date

import openpyxl
import pytest

from tests.helpers import cli, made_up, page, sheet_rows, write

LINES = [
    "member_id,Forename,Surname,Employer,dob,retirement_date,pension_pre2009,admin_total_pension",
    "young,Ann,Ash,North,1960-06-01,2022-06-01,700,1",
    "twice,Bo,Birch,NORTH ,1956-06-01,2022-06-01,1000,1036.50",
    "bad,Cy,Cedar,South,1956-06-31,2022-06-01,300,1",
    "twice,Bo,Birch,north,1956-06-01,2022-06-01,2000,2073",
    "sound,Di,Dale,South,1956-06-01,2022-06-01,1000,1000",
]


@pytest.fixture
def results():
    cli("run", write("a.csv", "\n".join(LINES)), "--group-by", "employer", "-o", "out.xlsx")
    return "out.xlsx"


def test_attention_puts_what_can_be_mended_first(results):
    rows = [(row["action"], row["code"], row["name"], row["employer"]) for row in sheet_rows(results, "Attention")]
    assert rows == [
        ("Mend the extract", "repeated_key", "Bo Birch", "NORTH"),
        ("Mend the extract", "unreadable_value", "Cy Cedar", "South"),
        ("Mend the extract", "repeated_key", "Bo Birch", "north"),
        ("Decide", "before_npa", "Ann Ash", "North"),
    ]


def test_the_cells_to_sign_look_like_their_row(results):
    sheet = openpyxl.load_workbook(results)["Attention"]
    signature = next(cell for cell in sheet[4] if cell.value == "accepted_by")
    column = sheet.column_dimensions[signature.column_letter]
    assert (column.alignment.vertical, column.alignment.wrap_text) == ("top", True)
    shaded = [str(each.sqref) for each in sheet.conditional_formatting]
    assert f"{signature.column_letter}5:{signature.column_letter}8" in shaded


def test_a_columns_name_is_neither_broken_nor_ruled_through_the_first_row(results):
    for cell in openpyxl.load_workbook(results)["Attention"][4]:
        assert (cell.alignment.wrap_text, cell.alignment.shrink_to_fit, cell.border.bottom.style) == (None, True, None)


def test_summary_says_what_is_left_out_and_what_is_counted_twice(results):
    rows = page(results, "Summary")
    assert ["Total pension", "lgps-late", 2, 1000] in rows
    assert any("COUNTED TWICE: £2,073.00 of total pension, in 1 row " in row[0] for row in rows)
    assert ["Before normal pension age\n(before_npa)", "referred", 1] in [row[:3] for row in rows]
    assert [row[0] for row in page(results, "Subtotals")[2:]] == ["North", "South"]


def test_workings_fold_away_and_the_check_is_in_view(results):
    book = openpyxl.load_workbook(results)
    sheet = book["lgps-late"]
    folded = {
        n for each in sheet.column_dimensions.values() if each.outlineLevel for n in range(each.min, each.max + 1)
    }
    assert folded
    assert folded == {cell.column for cell in sheet[2] if cell.value.startswith("Working")}
    assert [cell.value for cell in book["lgps-late check"][4][:3]] == ["member_id", "check", "status"]


@pytest.mark.slow
def test_few_live_formulas_go_to_referrals():
    members = made_up("lgps-late", 300)
    members.loc[::2, "retirement_date"] = date(2010, 1, 1)
    members.to_csv("lgps-late.csv", index=False)
    cli("run", "lgps-late.csv", "-o", "out.xlsx")
    statuses = Counter(row["status"] for row in sheet_rows("out.xlsx", "lgps-late check"))
    assert statuses.total() == 50
    assert 1 <= statuses["referred"] <= 5


def test_differences_and_the_statement_name_the_member():
    cli("reconcile", write("a.csv", "\n".join(LINES)), "-o", "out.xlsx")
    assert [(row["name"], row["employer"]) for row in sheet_rows("out.xlsx", "Differences")] == [("Di Dale", "South")]
    title, answer, *lines = cli("explain", "a.csv", "sound").stdout.strip().splitlines()
    assert title.startswith("sound, Di Dale, South")
    assert answer.startswith("Total pension: £1,036.50.")
    assert any("table ‘LGPS (NI) late retirement: Table 402’" in line for line in lines)
    assert not any("total increase" in line for line in lines)  # It would repeat the only increase, just above it.
