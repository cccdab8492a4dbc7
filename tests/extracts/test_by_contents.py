"""A column is judged by what it holds and how it relates to the inputs, as well as by its header."""

import csv
from datetime import date
from pathlib import Path

import pytest

from tests.extracts.test_map_files import HEADINGS, LINES, as_text, extract
from tests.extracts.test_misread import as_csv, members, through_american_excel, web_page
from tests.extracts.test_whole_file import OK, outcomes, table, with_column
from tests.helpers import FACTOR_WARNINGS, cli, codes, refusal, run, write, write_book

TWELVE = range(12)


def lgps(header, cells_of):
    """Makes twelve members with two tranches, and gives the codes that any of them gets."""
    rows = [["member_id", "dob", "retirement_date", "pension_pre2009", "pension_2009_2015", *header.split(",")]]
    for n in TWELVE:
        first, second = 4000 + 311 * n, 900 + 37 * n * n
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


def test_digits_in_separate_elements_are_not_joined():
    unclear = ["500<i>1</i>", '<span id="key">1</span>500', "<b>50</b><b>00</b>", "GBP 500<a href='n.htm'>2</a>"]
    assert [codes(row) for row in run(web_page(*unclear))] == [{"unreadable_value"}] * len(unclear)


@pytest.mark.parametrize(
    "saved", [lambda day: f"{day:%d %B %Y}", lambda day: f"{day:%b %d %Y}", lambda day: (day - date(1899, 12, 30)).days]
)
def test_swapped_dates_saved_in_another_form(saved):
    births = [date(1954, 3, day) for day in (4, 5, 6, 20, 21, 22)]
    damaged = [each if isinstance(each, str) else saved(each) for each in map(through_american_excel, births)]
    rows = run(as_csv(members(*((born, "2022-05-24") for born in damaged))))
    assert [codes(row) - FACTOR_WARNINGS for row in rows] == [{"ambiguous_date"}] * 3 + [set()] * 3
    sound = run(as_csv(members(*((saved(born), "24/05/2022") for born in births))), "--strict")
    assert {row["status"] for row in sound} == {OK}


def test_firsts_of_the_month_that_became_early_january():
    def doubted(months, joined):
        rows = members(*(("1954-03-20", date(2022, 1, month)) for month in months))
        rows = [[*row, cell] for row, cell in zip(rows, ["Date joined", *joined], strict=True)]
        rows[0].pop(4)
        return {"doubtful_date" in codes(row) for row in run(write_book("lgps-late.xlsx", Data=rows))}

    joined = [date(1990, 3, day) for day in (4, 5, 6, 20, 21, 22)]
    assert doubted([4, 9] * 3, map(through_american_excel, joined)) == {True}
    assert doubted([4, 9] * 3, joined) == {False}
    assert doubted(range(2, 12), [None] * 10) == {True}


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["theirs", "ours", "In pence"], LINES[0], [*LINES[1][:2], "✓"]], "cell C3"),
        ([["Figures are weekly"], HEADINGS, LINES[0], LINES[1][:2]], "row 1"),
        ([HEADINGS, LINES[0], LINES[1][:2], ["NB multiply Amt by 12"]], "row 4"),
        ([["St: 4 = deferred"], HEADINGS, *LINES[:2]], "row 1"),
    ],
)
def test_a_map_that_instructs_in_a_heading_or_title(rows, place):
    assert f"map.csv, {place}" in refusal("run", extract(), "--columns", write("map.csv", as_text(*rows)))


def test_a_title_that_the_map_follows():
    text = as_text(["Amounts are monthly: multiply by 12"], HEADINGS, *LINES)
    assert run(extract(), "--columns", write("map.csv", text))[0]["total_pension"] == "621.00"


def draft(*arguments, **answers):
    """Drafts map.csv, accepts its suggestions, gives any further answers, and returns the suggestions."""
    cli("map", *arguments, "-o", "map.csv")
    with Path("map.csv").open(encoding="utf-8-sig", newline="") as file:
        lines = list(csv.DictReader(file))
    for line in lines:
        line["ours"] = "yes" if line["theirs"].startswith("Accept") else answers.get(line["theirs"], line["ours"])
    with Path("map.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([list(lines[0]), *(line.values() for line in lines)])
    return {line["theirs"]: line["suggested"] for line in lines}


def lgps_file(name, header, cells):
    return write(name, f"member_id,dob,retirement_date,{header}\n{name},1955-06-01,2022-06-01,{cells}\n")


def test_a_draft_leaves_a_wider_period_open_and_a_yes_is_not_asked_for_twice():
    file = lgps_file("a.csv", "Pen before 2009,Pen before 2015", "1000.50,1800.25")
    suggested = draft(file, "--calculation", "lgps-late")
    assert (suggested["Pen before 2009"], suggested["Pen before 2015"]) == ("pension_pre2009", "")
    said = refusal("run", file, "--columns", "map.csv")
    assert "Pen before 2015" in said
    assert "put yes" not in said


def test_a_draft_knows_an_award():
    file = write("theirs.csv", "Member Ref,Pension Awarded\nm,1000.50\n")
    assert draft(file, "--their-figures")["Pension Awarded"] == "total_pension"


@pytest.mark.parametrize("is_redrafted", [False, True])
@pytest.mark.slow
def test_a_map_for_several_layouts_misses_only_a_header_of_the_layout_in_hand(is_redrafted):
    alike = [lgps_file(f"a{n}.csv", "A1,A2", "1000.50,70.25") for n in range(4)]
    other = lgps_file("b.csv", "B1,B2,B3", "1000.50,70.25,333.10")
    answers = dict.fromkeys(["A1", "A2", "B1", "B2"], "pension_pre2009") | {"B3": "pension_post2015"}
    draft(*alike, other, "--calculation", "lgps-late", **answers)
    if is_redrafted:
        draft(alike[0], "--calculation", "lgps-late")

    def is_missed(header, cells):
        (row,) = run(lgps_file("new.csv", header, cells), "--columns", "map.csv", "--calculation", "lgps-late")
        return "mapped_header_missing" in codes(row)

    assert not is_missed("A1,A2", "1000.50,70.25")
    assert not is_missed("B1,B2,B3", "1000.50,70.25,333.10")
    assert is_missed("A1", "1000.50")
    assert is_missed("B1,B2", "1000.50,70.25")
