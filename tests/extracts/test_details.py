"""Debits, years and children in long form, on a sheet or in a file of their own."""

from pathlib import Path

import pytest

from tests.helpers import PUBLISHED, cli, editing, page, read_csv, refusal, run, sheet_rows, write, write_book


def test_a_map_translates_the_scheme_years_of_a_detail_sheet():
    write("afps-late.csv", "member_id,dob,retirement_date\nm,1960-04-01,2021-04-01\n")
    write("years.csv", "member_id,Year ending,accrued\nm,2020,900\nm,2021,1000\n")
    write("map.csv", "theirs,ours,values\nYear ending,scheme_year,2020=2019; 2021=2020\n")
    (row,) = run("afps-late.csv", "years.csv", "--columns", "map.csv")
    assert (row["accrued_2019"], row["accrued_2020"]) == ("900.00", "1000.00")


def wide_to_long(calculation, kept):
    """The worked examples without their repeating columns."""
    rows = read_csv(PUBLISHED[calculation])
    names = [name for name in rows[0] if not name.startswith(kept)]
    return [names, *([row[name] for name in names] for row in rows)]


DEBITS = [
    ["Member Ref", "Type", "NPA", "Debit date", "Pension", "Lump sum", "pension_after_65"],
    ["example-D", "divorce", 65, "15/09/2018", 5150, None, 572],
    ["example-C", "divorce", 65, "01/09/2015", 2000],
    ["example-A", "annual allowance", 60, "05/04/2017", 890, 2670],
    ["example-C", "divorce", 65, "01/09/2015", 600],
]


def test_debits_on_a_detail_sheet():
    rows = run(write_book("a.xlsx", Debits=DEBITS, Members=wide_to_long("teachers-late", "debit")))
    assert [row["total_pension"] for row in rows] == ["9994.23", "5669.85", "4060.95", "11762.02"]


@pytest.mark.slow
def test_faults_in_details_name_the_details_cell_and_orphans_are_reported():
    debits = [*DEBITS, ["example-B", "divorce", 65, "soon", 1], ["nobody", "divorce", 65, "01/09/2015", 1]]
    write_book("a.xlsx", Members=wide_to_long("teachers-late", "debit"), Debits=debits)
    result = cli("run", "a.xlsx", "-o", "out.xlsx")
    assert result.exit_code == 1
    assert "row 7 is for 'nobody'" in result.stderr
    bad, orphan = sheet_rows("out.xlsx", "Attention")
    assert "sheet Debits, cell D6" in bad["messages"]
    assert (orphan["member_id"], orphan["source_row"]) == ("nobody", 7)
    assert any("match no member" in row[0] for row in page("out.xlsx", "Summary"))


def test_details_that_fit_two_rows_are_not_guessed():
    members = wide_to_long("teachers-late", "debit")
    rows = run(write_book("a.xlsx", Members=[*members, members[1]], Debits=DEBITS))
    assert [row["status"] for row in rows] == ["rejected", "ok", "ok", "ok", "rejected"]


def test_details_beside_numbered_columns_are_refused():
    assert "counted twice" in refusal("run", PUBLISHED["teachers-late"], write_book("a.xlsx", Debits=DEBITS))


@pytest.mark.parametrize(
    ("extra", "outcome"), [("", "10721.79"), ("example-5,2016,1,1\n", ""), ("example-5,1015,1,1\n", "")]
)
@pytest.mark.slow
def test_years_in_a_detail_file(extra, outcome):
    members = write_book("a.xlsx", Members=wide_to_long("nuvos-age-addition", ("accrued", "cpi")))
    years = write(
        "years.csv",
        "member_id,Scheme year,Accrued,CPI "
        f"%\nexample-5,2017/18,270,1.5\nexample-5,2015/16,500,2.5\nexample-5,2016,520,2\n{extra}",
    )
    (row,) = run(members, years)
    assert row["total_pension"] == outcome
    assert outcome or "bad_detail: years.csv, row 5" in row["messages"]


def test_children_in_a_detail_file():
    Path("in").mkdir()
    write("in/a.csv", "member_id,regulation,resolution_date,children_pension_increase\na,52,2000-09-15,100\n")
    write("in/children.csv", "member_id,DOB\na,1990-01-01\na,2000-01-01\n")
    assert run("in")[0]["appropriate_sum"] == "1025.00"  # 50 x 7.30 + 50 x 13.20.


def test_choosing_the_members_sheet_keeps_their_details():
    write_book("a.xlsx", Members=wide_to_long("teachers-late", "debit"), Debits=DEBITS)
    assert run("a.xlsx", "--sheet", "Members")[2]["total_pension"] == "4060.95"
    with editing("a.xlsx") as book:
        book["Debits"].sheet_state = "hidden"
    assert "Unhide it" in refusal("run", "a.xlsx")


def test_details_beside_a_templates_empty_columns():
    header, *members = wide_to_long("teachers-late", "debit")
    rows = run(write_book("a.xlsx", Members=[[*header, "debit_1_pension", "debit_3_date"], *members], Debits=DEBITS))
    assert rows[2]["total_pension"] == "4060.95"
