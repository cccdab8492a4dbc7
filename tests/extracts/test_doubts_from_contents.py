"""A column is judged by what it holds and how it relates to the inputs, as well as by its header."""

import pytest

from tests.extracts.further_columns import OK, outcomes, table, with_column

TWELVE = range(12)


def lgps(header, cells_of):
    """Makes twelve members with two tranches, and gives the codes that any of them gets."""
    rows = [["member_id", "dob", "retirement_date", "pension_pre2009", "pension_2009_2015", *header.split(",")]]
    for n in TWELVE:
        first = 4000 + 311 * n
        second = 900 + 37 * n * n
        rows.append([f"m{n}", "1955-06-01", "2022-06-01", first, second, *cells_of(n, first + second)])
    return set(outcomes("lgps-late", Data=rows))


@pytest.mark.slow
def test_allowances_and_payroll_totals_are_no_part_of_the_benefit():
    headers = "Standby Allowance,TLR2,Best 3 Years,Pens Earnings,X Factor,Net YTD,Contribution arrears,WPS Refund"
    assert lgps(headers, lambda n, _: [1200.5 + n] * len(headers.split(","))) == {OK}
    for header in ("Retirement allowance", "Pension YTD", "Allowance arrears"):
        assert lgps(header, lambda n, _: [1200.5 + n]) == {"ok unused_amount"}


@pytest.mark.parametrize(
    ("header", "amount", "expected"),
    [
        ("XQ", lambda pay, n, total: pay * (0.9 + n / 60), OK),
        ("XQ", lambda pay, n, total: pay * 0.065, OK),
        ("XQ", lambda pay, n, total: total, OK),
        ("XQ", lambda pay, n, total: total / 12, OK),
        ("XQ", lambda pay, n, total: total + 100 * (n == 3), "ok unused_amount"),
        ("XQ", lambda pay, n, total: pay / 49, "ok unused_amount"),
        ("XQ", lambda pay, n, total: pay * 3 * (10 + 2 * n) / 80, "ok unused_amount"),
        ("XQ benefit", lambda pay, n, total: pay * 0.5, "ok unused_amount"),
    ],
)
@pytest.mark.slow
def test_amounts_that_only_follow_from_pay_or_the_pension(header, amount, expected):
    def cells(n, total):
        pay = 30_000.25 + 1234 * n
        return [pay, round(amount(pay, n, total), 2)]

    assert lgps(f"Salary,{header}", cells) == {expected}


@pytest.mark.slow
def test_a_total_under_one_of_our_own_headers():
    assert lgps("pension_post2015", lambda n, total: [total]) == {"ok counted_twice"}
    assert lgps("pension_post2015", lambda n, total: [total + 40 * n + 9]) == {OK}


@pytest.mark.parametrize(
    ("header", "cell", "doubted"),
    [
        ("F9", lambda n: f"{n + 1}/03/2023", []),
        ("F9", lambda n: f"{n + 1}/03/2023" if n < 2 else "", [0, 1]),
        ("Last pay date", lambda n: "28/03/2024" if n else "28/05/2022", [0]),
        ("Widow's pension from", lambda n: "" if n else "28/05/2022", [0]),
        ("Partner DOB", lambda n: "" if n else "28/05/1952", []),
        ("F9,date_of_death", lambda n: "," if n else "28/05/2022,", []),
        ("Salary ceased,date_of_death", lambda n: "," if n else "28/05/2022,", [0]),
        ("Highest salary to", lambda n: f"{n + 1}/03/2015", list(TWELVE)),
        ("Still living?", lambda n: "Yes" if n else "No", [0]),
        ("Status", lambda n: ["Suspended", "Dependant"][n] if n < 2 else "In payment", [0]),
        ("Notes", lambda n: ["Mr A sadly died, no estate", "Wife died 2019", "Not deceased", ""][min(n, 3)], [0]),
    ],
)
@pytest.mark.slow
def test_signs_of_a_death_or_another_beginning_in_arrears(header, cell, doubted):
    found = with_column("arrears", header, *map(cell, TWELVE))
    assert [n for n, each in enumerate(found) if each != OK] == doubted


@pytest.mark.parametrize(
    ("header", "cells", "code"),
    [
        ("MBRSTATIND", ["A", "7"], "status_in_code"),
        ("Employee Status", ["Serving", "Gone away"], "status_in_code"),
        ("Source", ["Active", "Dormant"], "status_in_code"),
        ("In service?", ["Y", "N"], "status_in_code"),
        ("Category", ["A", "L"], "status_in_code"),
        ("Category", ["A", "B"], None),
        ("Category", ["1", "4"], "status_in_code"),
        ("Code", ["01", "04"], "status_in_code"),
        ("Category", ["1", "2"], None),
        ("Quarter", ["1", "4"], None),
        ("Employer status", ["Active", "Closed"], None),
        ("Employment status", ["FT", "PT"], None),
        ("Instalments a year", ["1", "13"], "may_not_be_yearly"),
        ("Weeks per year", ["52", "39"], None),
        ("Ccy", ["£", "GBX"], "column_not_used"),
        ("Payment currency", ["GBP", "EUR"], None),
    ],
)
@pytest.mark.slow
def test_a_status_or_unit_beside_the_ordinary_one(header, cells, code):
    assert with_column("teachers-late", header, *cells) == [OK, f"ok {code}" if code else OK]


@pytest.mark.parametrize("title", ["Members no longer in service", "Dormant pensions", "Rates per wk", "Amounts p.m."])
def test_titles_in_other_words(title):
    assert "text_not_used" in outcomes("teachers-late", Data=[[title], *table("teachers-late", "")])[0]


def test_a_group_heading_in_any_column():
    rows = table("teachers-late", "", [None, None, None, "Preserved"], "", [None, "Others"], "")
    assert outcomes("teachers-late", Data=rows) == [OK, "referred text_not_used", OK]


@pytest.mark.parametrize("cell", ["£51.20 / month", "612.44 per year", "51.20 pcm"])
def test_amounts_with_their_period_are_still_amounts(cell):
    assert with_column("lgps-late", "Other", cell) == ["ok unused_amount"]
