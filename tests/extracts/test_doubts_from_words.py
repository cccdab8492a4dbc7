"""What can change a figure is found wherever in the file it is written, and ordinary words raise no doubt."""

import pytest

from tests.extracts.further_columns import OK, outcomes, table, with_column
from tests.helpers import write


@pytest.mark.parametrize(
    ("calculation", "lines", "expected"),
    [
        ("teachers-late", [["Preserved members"], "", ["Active members"], ""], ["referred text_not_used", OK]),
        ("teachers-late", [["Status: A"], "", ["Status: D"], ""], [OK, "ok text_not_used"]),
        ("lgps-late", [["Type: Normal"], "", ["Type: Ill health"], ""], [OK, "referred text_not_used"]),
        ("lgps-late", [["Employer: North"], "", ["Status: Deferred"], ""], [OK, OK]),
        ("lgps-late", ["", ["Notes: all pensions are shown per month"]], ["ok text_not_used"]),
        ("arrears", [["Living pensioners"], "", ["Deceased pensioners"], ""], [OK, "referred text_not_used"]),
    ],
)
@pytest.mark.slow
def test_group_headings_and_notes(calculation, lines, expected):
    assert outcomes(calculation, Data=table(calculation, *lines)) == expected


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        (["Member status:", "Deferred"], "referred text_not_used"),
        (["Late retirements, active and deferred"], "ok text_not_used"),
        (["Amounts in pence"], "ok text_not_used"),
        (["Monthly pension amounts"], "ok text_not_used"),
        (["Late retirements (excluding ill health and deferred members)"], OK),
        (["Include deferred members:", "No"], OK),
        (["Monthly pensions report"], OK),
    ],
)
@pytest.mark.slow
def test_titles(title, expected):
    assert outcomes("teachers-late", Data=[title, [], *table("teachers-late", "")]) == [expected]


@pytest.mark.slow
def test_names_of_sheets_and_files_and_a_cover_sheet():
    members = table("lgps-late", "")
    assert outcomes("lgps-late", Councillors=members) == ["referred text_not_used"]
    assert outcomes("lgps-late", name="Ill health 2024.xlsx", Data=members) == ["ok text_not_used"]
    assert outcomes("lgps-late", Cover=[["All amounts are monthly"]], Data=members) == ["ok text_not_used"]
    assert outcomes("lgps-late", Cover=[["Ask Jo about any ill health cases"]], Data=members) == [OK]


def test_giving_the_input_settles_what_a_name_or_title_says():
    members = table("teachers-late", "")
    assert outcomes("teachers-late", "--set", "retiring_from=deferred", Deferreds=members) == ["ok deferred_no_uplift"]
    members = table("teachers-late", "", "active", header="retiring_from")
    assert outcomes("teachers-late", Data=[["Active and deferred members"], *members]) == [OK, OK]


@pytest.mark.parametrize(
    ("calculation", "header", "cells", "expected"),
    [
        ("teachers-late", "Member Status Code", ["1", "4"], ["ok status_in_code"] * 2),
        ("teachers-late", "Src", ["ACT", "DEF"], [OK, "ok status_in_code"]),
        ("teachers-late", "Marital status", ["M", "D"], [OK, OK]),
        ("teachers-late", "NI category", ["A", "D"], [OK, OK]),
        ("teachers-late", "Origin", ["1 - Active", "4 - Deferred"], [OK, "referred column_not_used"]),
        ("lgps-late", "Status", ["1", "4"], [OK, OK]),
        ("arrears", "Status", ["P", "D"], [OK, "ok status_in_code"]),
        ("arrears", "Status", ["5", "5"], [OK, OK]),
        ("arrears", "Remarks", ["", "Died 2023"], [OK, "referred column_not_used"]),
        ("pension-increase", "Date Deceased", ["31/12/9999", "01/02/2023"], [OK, "ok column_not_used"]),
    ],
)
@pytest.mark.slow
def test_a_status_in_code_or_in_other_words(calculation, header, cells, expected):
    assert with_column(calculation, header, *cells) == expected


@pytest.mark.parametrize(
    ("calculation", "header", "cells", "doubted"),
    [
        ("teachers-late", "retiring_from", ["deferred", "", "active", ""], [1]),
        ("teachers-late", "retiring_from", ["deferred", "", ""], [1, 2]),
        ("teachers-late", "retiring_from", ["", "deferred", ""], []),
        ("teachers-late", "retiring_from", ["active", "active", "deferred", ""], []),
        ("lgps-late", "councillor", ["N", "", "Y", ""], [3]),
        ("lgps-late", "councillor", ["Y", "", ""], []),
        ("lgps-late", "Reason", ["Age", "", "Ill health", ""], [3]),
    ],
)
@pytest.mark.slow
def test_a_status_written_once_for_a_group(calculation, header, cells, doubted):
    found = with_column(calculation, header, *cells)
    assert [number for number, each in enumerate(found) if "not_filled_down" in each] == doubted


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Freq", ["A", "M", "W"], [OK, *["ok may_not_be_yearly"] * 2]),
        ("Payments per year", ["1", "12"], [OK, "ok may_not_be_yearly"]),
        ("Paid", ["Yearly", "4-weekly"], [OK, "ok may_not_be_yearly"]),
        ("Salary frequency", ["Monthly", "Weekly"], [OK, OK]),
        ("Period", ["2023/24", "2024/25"], [OK, OK]),
    ],
)
@pytest.mark.slow
def test_a_frequency_column(header, cells, expected):
    assert with_column("pension-increase", header, *cells) == expected


def test_pensions_that_are_paid_monthly_may_plainly_be_yearly():
    rows = table("pension-increase", *["Monthly"] * 12, header="Pay frequency")
    assert set(outcomes("pension-increase", Data=rows)) == {"ok may_not_be_yearly"}
    larger = [[cell.replace("900", "6900") for cell in row] for row in rows]
    assert set(outcomes("pension-increase", Data=larger)) == {OK}


def test_a_map_that_multiplies_every_row_is_wrong_for_the_yearly_ones():
    options = ("--columns", write("map.csv", "theirs,ours,multiply_by\npension,pension,12\n"))
    found = with_column("pension-increase", "Frequency", "Monthly", "Annual", options=options)
    assert found == [OK, "ok may_not_be_yearly"]


@pytest.mark.parametrize(
    ("calculation", "header", "cell", "is_doubted"),
    [
        ("arrears", "Ceased", "01/06/2023", True),
        ("arrears", "F9", "1 June 2023", True),
        ("arrears", "Left scheme", "30/06/2011", True),
        ("arrears", "Left scheme", "31/03/2020", False),  # The day before the start, as a blank is taken to mean.
        ("arrears", "Date joined", "30/06/1991", False),
        ("arrears", "Spouse's date of death", "01/06/2023", False),
        ("pension-increase", "Deemed from", "20100401", True),
        ("pension-increase", "First paid", "14/03/2020", False),  # Increases cannot begin after leaving.
        ("nuvos-lps", "Service ended", "31/05/2017", True),
        ("lgps-late", "Service ended", "31/05/2017", False),
    ],
)
@pytest.mark.slow
def test_a_column_of_dates_where_a_date_is_missing(calculation, header, cell, is_doubted):
    assert with_column(calculation, header, cell, "") == ["ok unused_date" if is_doubted else OK, OK]


@pytest.mark.parametrize("cell", ["350.25-", "350.25 CR", "350.25DR", "Â£350.25", "œ350", "(350.25)", "1000"])
@pytest.mark.slow
def test_amounts_in_a_ledgers_spelling_are_still_amounts(cell):
    assert with_column("lgps-late", "Adj", cell, "Not applicable", "0.00-") == ["ok unused_amount", OK, OK]


@pytest.mark.parametrize(
    ("calculation", "header", "is_doubted"),
    [
        ("lgps-late", "Final Pensionable Pay", False),
        ("lgps-late", "Pension contributions YTD", False),
        ("lgps-late", "Widow's pension", False),
        ("lgps-late", "Death grant", False),
        ("lgps-late", "Final salary pension", True),
        ("lgps-late", "Back pay", True),
        ("lgps-late", "Pre 2009 service", True),  # Years of service do not come to 4,500.25.
        ("lgps-late", "Tax free cash", True),
        ("nuvos-lps", "Widow's pension", True),  # Here it is an input.
    ],
)
@pytest.mark.slow
def test_usual_columns_are_told_from_parts_of_the_benefit(calculation, header, is_doubted):
    assert with_column(calculation, header, "4500.25") == ["ok unused_amount" if is_doubted else OK]


@pytest.mark.parametrize(
    ("header", "cells", "counted_in", "is_doubted"),
    [
        ("A,B", ["300,1200", "0,900"], "pension_post2015 pension_post2015", True),
        ("A,B", ["300,1200", "100,1000"], "ignore pension_post2015", True),
        ("A,B", ["300,1200", "100,1000"], "pension_pre2009 pension_2009_2015", True),
        ("Revalued", ["927.90", "927.90"], "pension_post2015", True),
        ("Total", ["2000", "3100"], "pension_post2015", True),
        ("A,B", ["300,1250", "100,400"], "pension_post2015 pension_post2015", False),
    ],
)
@pytest.mark.slow
def test_a_map_that_counts_a_total_beside_its_parts(header, cells, counted_in, is_doubted):
    lines = [f"{theirs},{ours}" for theirs, ours in zip(header.split(","), counted_in.split(), strict=True)]
    column_map = write("map.csv", "\n".join(["pension_post2015,pension_post2015", *lines]))
    found = with_column("lgps-late", header, *cells, options=("--columns", column_map))
    assert ["counted_twice" in each for each in found] == [is_doubted] * 2


@pytest.mark.slow
def test_pay_beside_each_scheme_year_is_no_uncounted_amount():
    members = [["member_id", "dob", "retirement_date"], ["m", "1960-04-01", "2021-04-01"]]
    for header, expected in (("Pensionable pay", OK), ("Adjustment", "ok unused_amount")):
        years = [["member_id", "scheme_year", "accrued", header], ["m", 2020, 1000, 47000.5]]
        assert outcomes("afps-late", Members=members, Years=years) == [expected]


def test_two_columns_for_commutation_are_doubted_but_neither_added_nor_a_stop():
    assert with_column("lgps-late", "Pension commuted,pension_commuted", "100.50,100.50") == ["ok unused_amount"]
