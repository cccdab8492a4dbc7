"""What is decided for each kind of pensioner, and what the sheets then say. One workbook serves every test."""

import re
from contextlib import chdir
from datetime import date
from pathlib import Path

import pytest

from tests.helpers import page, sheet_rows
from tests.reconcile.pensioners_by_hand import (
    WHOLE_YEAR,
    arrears,
    by_member,
    by_tax_year,
    codes_of,
    increased,
    letters_in,
    lgps,
    paid,
    reconcile,
    write_rows,
)

DIED = date(2024, 2, 29)
RIGHT = {"admin_total_pension": 10365, "admin_total_lump_sum": 30109.5, "pension_in_payment": paid(10365)}
# A day too many gives them £1.00 and £0.30 more.
OVERPAID = {"admin_total_pension": 10366, "admin_total_lump_sum": 30109.8, "pension_in_payment": paid(10366)}
UNDATED = {"last_day_of_service": None}
MAXIMUM = 1964.29  # (120 × 10,000 + 10 × 30,000) ÷ 28 is £53,571.43 of cash, of which £23,571.43 is bought at 12 to 1.
OWED = round(arrears(365) + 109.5, 2)
MEMBERS = [
    lgps(
        "owed",
        Title="Mrs",
        Surname="Ash",
        ni_number="QQ123456A",
        address="1 High Street",
        postcode="BT1 1AA",
        payroll_number="P1",
    ),
    lgps("right", **RIGHT),
    lgps("overpaid", **OVERPAID),
    lgps("died", date_of_death=DIED, pension_in_payment=paid(10000, on=DIED)),
    lgps("died_overpaid", **OVERPAID | {"date_of_death": DIED, "pension_in_payment": paid(10366, on=DIED)}),
    lgps("commuted", pension_commuted=1000, pension_in_payment=paid(9000)),
    lgps("took_cash", pension_commuted=None, extra_lump_sum=12000, pension_in_payment=paid(9000)),
    lgps("maximum_guessed", pension_commuted=None, pension_in_payment=paid(10000 - MAXIMUM)),
    lgps("maximum_in_pounds", pension_commuted=None, maximum_commutation="Y", pension_in_payment=paid(8036)),
    lgps("part_unknown", pension_commuted=None, pension_in_payment=paid(9000)),
    lgps("right_after_cash", pension_commuted=None, admin_total_pension=9365, admin_total_lump_sum=42109.5),
    lgps(
        "wrong_after_cash",
        pension_commuted=None,
        admin_total_pension=9000,
        admin_total_lump_sum=42000,
        pension_in_payment=paid(9000),
    ),
    lgps("deferred", **UNDATED, retiring_from="deferred", pension_in_payment=paid(10000, WHOLE_YEAR)),
    lgps("found_deferred", **UNDATED, pension_in_payment=paid(10000, WHOLE_YEAR)),
    lgps("found_active", **UNDATED),
    lgps("just_within", in_payment_date="2026-09-30", pension_in_payment=round(increased(10000) * 0.9976, 2)),
    lgps("just_outside", pension_in_payment=round(increased(10000) * 0.9974, 2)),
    lgps("guessed_loosely", **UNDATED, pension_commuted=None, pension_in_payment=paid(10000) + 1),
    lgps("corrected", pension_in_payment=paid(10365)),
    lgps("corrected_by_a_pound", **OVERPAID | {"pension_in_payment": paid(10365)}),
    lgps("nearly_corrected", pension_in_payment=12700),
    lgps("guessed_corrected", **UNDATED, pension_commuted=None, pension_in_payment=paid(10365) + 1),
    lgps("not_the_maximum", pension_commuted=None, maximum_commutation="N", pension_in_payment=paid(10000 - MAXIMUM)),
    lgps("died_later", date_of_death="2026-10-01"),
    lgps("no_rate", pension_in_payment=None),
    lgps("three_months", in_payment_date="2026-07-01"),
    lgps("stale", in_payment_date="2026-06-30"),
    lgps("dated_later", in_payment_date="2026-10-02"),
    lgps("nought", admin_total_pension=0, admin_total_lump_sum=30109.5),
    lgps("one_monthly", admin_total_pension=863.75, admin_total_lump_sum=30109.5, pension_in_payment=paid(10365)),
    lgps("stray", **RIGHT | {"admin_total_pension": 9876.54, "pension_in_payment": paid(9876.54)}),
    lgps(
        "stray_or_cash",
        **RIGHT | {"pension_commuted": None, "admin_total_pension": 9123.45, "pension_in_payment": paid(9123.45)},
    ),
    lgps(
        "too_low_for_cash",
        **RIGHT | {"pension_commuted": None, "admin_total_pension": 8123.45, "pension_in_payment": paid(8123.45)},
    ),
    lgps("paid_before", arrears_already_paid="Y"),
    lgps("abated", pension_interrupted="Y"),
    lgps("bad_death", date_of_death="last spring"),
    lgps("no_lump_sum", admin_total_lump_sum=None),
    lgps("not_yet", dob="1961-06-01", retirement_date="2027-06-01"),
    lgps("no_figures", admin_total_pension=None, admin_total_lump_sum=None),
    lgps("rejected", dob="31/02/1956"),
    lgps("shared", pension_in_payment=paid(20365)),
    lgps("shared", **RIGHT | {"record_id": "2", "pension_in_payment": paid(20365)}),
    lgps("both", payroll_number="P2", pension_in_payment=paid(20366)),
    lgps("both", **OVERPAID | {"record_id": "2", "payroll_number": "P2", "pension_in_payment": None}),
    lgps("parts", payroll_number="P3"),
    lgps("parts", **RIGHT | {"record_id": "2", "payroll_number": "P3"}),
    lgps("twins"),
    lgps("twins", record_id="2"),
    lgps("half", pension_in_payment=paid(20000)),
    lgps("half", record_id="2", pension_in_payment=paid(20000), arrears_already_paid="Y"),
    lgps("one_death", pension_in_payment=paid(10000, on=DIED)),
    lgps("one_death", **RIGHT | {"record_id": "2", "date_of_death": DIED, "pension_in_payment": paid(10365, on=DIED)}),
    lgps("one_of_two", payroll_number="P4"),
    lgps("one_of_two", record_id="2", payroll_number="P5", pension_in_payment=None),
]
HELD = {
    "part_unknown": {"payroll_differs"},
    "just_outside": {"payroll_differs"},
    "guessed_loosely": {"payroll_differs"},
    "corrected": {"already_corrected"},
    "corrected_by_a_pound": {"already_corrected"},
    "nearly_corrected": {"already_corrected", "payroll_differs"},
    "guessed_corrected": {"already_corrected", "payroll_differs"},
    "not_the_maximum": {"payroll_differs"},
    "died_later": {"died_after_correction"},
    "no_rate": {"payroll_needed"},
    "stale": {"payroll_needed"},
    "dated_later": {"payroll_needed"},
    "nought": {"cause_not_known", "payroll_differs", "already_corrected"},
    "one_monthly": {"cause_not_known", "already_corrected", "amount_out_of_proportion"},
    "stray": {"cause_not_known"},
    "stray_or_cash": {"cause_not_known", "may_have_commuted"},
    "too_low_for_cash": {"cause_not_known"},
    "paid_before": {"history_differs"},
    "abated": {"history_differs"},
    "bad_death": {"fact_in_doubt"},
    "half": {"other_record_waiting"},
    "half/2": {"history_differs"},
    "one_of_two/2": {"payroll_needed"},
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("decided")):
        reconcile(write_rows("lgps-late.csv", MEMBERS))
        return Path("out.xlsx").absolute()


@pytest.fixture(scope="module")
def corrections(book):
    return by_member(sheet_rows(book, "Corrections"))


@pytest.fixture(scope="module")
def letters(book):
    return letters_in(book)


def figures(row):
    return row["action"], row["total_due"], row["pension_change"], row["pension_to_pay"]


def to_pay(rate, change):
    return round(rate + paid(change), 2)


def test_an_underpaid_member_is_paid_from_payrolls_own_rate(corrections):
    assert figures(corrections["owed"]) == ("pay", OWED, paid(365), to_pay(paid(10000), 365))
    assert corrections["owed"]["corrected_pension"] == paid(10365)
    rate = round(increased(10000) * 0.9976, 2)
    assert figures(corrections["just_within"]) == ("pay", OWED, paid(365), to_pay(rate, 365))
    assert corrections["three_months"]["action"] == "pay"


def test_an_overpaid_member_is_recovered_from(corrections):
    due = round(-arrears(1) - 0.3, 2)
    assert figures(corrections["overpaid"]) == ("recover", due, -paid(1), to_pay(paid(10366), -1))


def test_arrears_stop_at_a_death_and_there_is_no_pension_to_pay(corrections):
    due = round(arrears(365, stop=date(2024, 3, 1)) + 109.5, 2)
    assert figures(corrections["died"]) == ("estate", due, None, None)
    assert corrections["died"]["corrected_pension"] is None
    assert figures(corrections["one_death"]) == ("estate", due, None, None)


@pytest.mark.parametrize(
    ("member", "given_up"),
    [
        ("commuted", 1000),
        ("took_cash", 1000),
        ("maximum_guessed", MAXIMUM),
        ("maximum_in_pounds", 1964),
        ("wrong_after_cash", 1000),
    ],
)
def test_the_pension_given_up_stays_as_it_was(member, given_up, corrections):
    row = corrections[member]
    assert figures(row) == ("pay", OWED, paid(365), to_pay(paid(10000 - given_up), 365))
    assert (row["pension_given_up"], row["paid_pension"], row["paid_lump_sum"]) == (given_up, 10000, 30000)


def test_commutation_alone_is_no_error(corrections, book):
    assert not {"right", "right_after_cash"} & {*corrections, *by_member(sheet_rows(book, "Worklist"))}


def test_a_deferred_pension_gets_its_first_increase_in_full(corrections):
    # Its lump sum's second increase is 10.1% for the two months from 11 April to 1 June, which is 1.68%.
    due = round(arrears(365, WHOLE_YEAR) + round(109.5 * 1.0168, 2), 2)
    change = paid(365, WHOLE_YEAR)
    for member in ("deferred", "found_deferred"):
        assert figures(corrections[member]) == ("pay", due, change, round(paid(10000, WHOLE_YEAR) + change, 2))
    assert "whole first increase" in corrections["found_deferred"]["reading"]
    assert corrections["found_active"]["total_due"] == OWED


def test_each_hold_has_every_code_that_applies_and_no_other(corrections):
    held = {member: codes_of(row["held_because"]) for member, row in corrections.items() if row["action"] == "hold"}
    assert held == HELD
    assert not any(row["held_because"] for row in corrections.values() if row["action"] != "hold")


def test_a_hold_keeps_its_estimate_but_no_rate_that_would_be_wrong(corrections):
    assert figures(corrections["no_rate"]) == ("hold", OWED, paid(365), None)
    assert figures(corrections["corrected"]) == ("hold", OWED, paid(365), None)
    assert figures(corrections["abated"]) == ("hold", OWED, paid(365), to_pay(paid(10000), 365))
    assert corrections["dated_later"]["pension_to_pay"] is None


def test_a_lump_sum_that_they_did_not_give_is_not_corrected_and_the_row_says_so(corrections, book):
    assert by_member(sheet_rows(book, "Payroll"))["no_lump_sum"]["note"] == "The lump sum was not checked."
    assert "The lump sum was not checked for 1 member " in str(page(book, "Verdict"))
    assert corrections["no_lump_sum"]["total_due"] == arrears(365)
    warned = [member for member, row in corrections.items() if "lump_sum_not_compared" in (row["messages"] or "")]
    assert warned == ["no_lump_sum"]


def test_payroll_is_told_of_a_difference_that_stays_in_the_new_rate(book):
    notes = {
        line["member_id"]: line["note"] for line in sheet_rows(book, "Payroll") if "explain" in (line["note"] or "")
    }
    gap = paid(10000) - round(increased(10000) * 0.9976, 2)
    assert notes == {"just_within": f"The rate is £{gap:.2f} a year lower than we can explain."}


def test_rows_that_share_a_payroll_record_make_one_line(book):
    lines = sheet_rows(book, "Payroll")

    def of(member):
        return [
            (each["pension_to_pay"], each["to_pay"], each["to_recover"])
            for each in lines
            if each["member_id"] == member
        ]

    assert of("shared") == [(to_pay(paid(20365), 365), OWED, None)]
    assert of("both") == [(round(paid(20366) + paid(365) - paid(1), 2), OWED, round(arrears(1) + 0.3, 2))]
    assert of("parts") == [(to_pay(paid(10000) + paid(10365), 365), OWED, None)]
    assert of("twins") == [(to_pay(paid(10000), 365), OWED, None)] * 2
    assert of("half") == []


def test_payroll_has_the_ready_rows_with_estates_and_recoveries_apart(book, corrections):
    lines = sheet_rows(book, "Payroll")
    ready = [row for row in corrections.values() if row["action"] != "hold"]
    assert {line["member_id"] for line in lines} == {row["member_id"] for row in ready}
    actions = [line["action"] for line in lines]
    assert actions == sorted(actions, key=["pay", "recover", "estate"].index)
    first = lines[0]
    yearly = to_pay(paid(10000), 365)
    assert (first["name"], first["payroll_number"], first["ni_number"]) == ("Ash", "P1", "QQ123456A")
    assert (first["pension_in_payment"], first["monthly_to_pay"]) == (paid(10000), round(yearly / 12, 2))
    assert (first["pension_arrears"], first["lump_sum_arrears"], first["total_due"]) == (arrears(365), 109.5, OWED)
    estate = by_member(lines)["died_overpaid"]
    assert (estate["overpaid_to_estate"], estate["to_recover"], estate["pension_to_pay"]) == (
        round(arrears(1, stop=date(2024, 3, 1)) + 0.3, 2),
        None,
        None,
    )


def test_verdict_and_payroll_agree_and_never_net(book):
    whole_year = round(arrears(365, WHOLE_YEAR) + round(109.5 * 1.0168, 2), 2)
    # Fifteen rows are owed the usual sum, two of them one person's. Two are deferred, and one has no lump sum.
    pay = round(15 * OWED + 2 * whole_year + arrears(365), 2)
    recover = round(2 * (arrears(1) + 0.3), 2)
    to_estates = round(2 * (arrears(365, stop=date(2024, 3, 1)) + 109.5), 2)
    from_estates = round(arrears(1, stop=date(2024, 3, 1)) + 0.3, 2)

    verdict = {row[0]: row[2:] for row in page(book, "Verdict")}
    assert "The sum is under £10 for 3 members. To pass over small sums, add --minimum." in verdict
    assert any(line.startswith("For 1 member who can be corrected, payroll's rate is over £1") for line in verdict)
    assert verdict["Ready to pay"] == [17, pay]
    assert verdict["Ready to recover"] == [2, recover]
    assert verdict["Estates"] == [3, to_estates, from_estates]
    assert verdict["On hold (estimates only)"][0] == len(HELD) - 1
    assert [3, round(recover + from_estates, 2)] in [row[2:] for row in page(book, "Verdict") if "days_one_out" in row]

    lines = sheet_rows(book, "Payroll")
    columns = ("to_pay", "to_recover", "owed_to_estate", "overpaid_to_estate")
    totals = [round(sum(line[name] or 0 for line in lines), 2) for name in columns]
    assert totals == [pay, recover, to_estates, from_estates]
    assert all(f"£{total:,.2f}" in page(book, "Payroll")[0][0] for total in totals)


def test_a_letter_has_everything_as_it_should_be_printed(letters):
    letter = letters["owed"]
    yearly = to_pay(paid(10000), 365)
    assert (letter["name"], letter["address"], letter["postcode"]) == ("Ash", "1 High Street", "BT1 1AA")
    assert (letter["title"], letter["forename"], letter["surname"]) == ("Mrs", None, "Ash")
    assert (letter["retirement_date"], letter["correction_date"]) == ("1 June 2022", "1 October 2026")
    assert (letter["pension_awarded"], letter["correct_pension"]) == ("£10,000.00", "£10,365.00")
    assert (letter["lump_sum_awarded"], letter["correct_lump_sum"]) == ("£30,000.00", "£30,109.50")
    assert (letter["pension_to_pay"], letter["monthly_to_pay"]) == (f"£{yearly:,.2f}", f"£{yearly / 12:,.2f}")
    assert (letter["amount_owed"], letter["amount_overpaid"], letter["more_to_come"]) == (f"£{OWED:,.2f}", None, None)
    assert letter["cause"].startswith("The adjustment for retiring")

    years = {year: round(amount, 2) for year, amount in by_tax_year(365).items()}
    years[2026] = round(arrears(365) - sum(amount for year, amount in years.items() if year < 2026), 2)
    printed = {f"{year}/{year - 1999}": f"£{amount:,.2f}" for year, amount in years.items()}
    assert letter["arrears_by_tax_year"] == "; ".join(f"{year}: {amount}" for year, amount in printed.items())
    assert letter["arrears_2023_24"] == printed["2023/24"]


def test_there_is_one_letter_for_each_person_who_is_ready(letters, corrections):
    assert set(letters) == {row["member_id"] for row in corrections.values() if row["action"] != "hold"}
    assert letters["twins"]["amount_owed"] == f"£{2 * OWED:,.2f}"
    assert letters["twins"]["pension_to_pay"] == f"£{2 * to_pay(paid(10000), 365):,.2f}"
    assert letters["both"]["pension_in_payment"] == f"£{paid(20366):,.2f}"
    assert (letters["both"]["action"], letters["both"]["amount_overpaid"]) == (
        "pay and recover",
        f"£{arrears(1) + 0.3:.2f}",
    )
    assert letters["overpaid"]["amount_owed"] is None
    assert letters["overpaid"]["pension_arrears"] == f"-£{arrears(1):.2f}"
    assert (letters["died"]["date_of_death"], letters["died"]["pension_in_payment"]) == ("29 February 2024", None)
    assert (letters["no_lump_sum"]["correct_lump_sum"], letters["no_lump_sum"]["lump_sum_arrears"]) == (None, None)
    assert [member for member, letter in letters.items() if letter["more_to_come"]] == ["no_lump_sum", "one_of_two"]


def test_the_worklist_has_everyone_who_is_not_ready_largest_first(book):
    rows = sheet_rows(book, "Worklist")
    listed = by_member(rows)
    assert set(listed) == {*HELD, "not_yet", "rejected", "no_figures"}
    sizes = [abs(row["total_due"]) for row in rows[: len(HELD)]]
    assert sizes == sorted(sizes, reverse=True)
    assert (rows[0]["member_id"], rows[0]["total_due"]) == ("nought", arrears(10365))
    assert {member: codes_of(listed[member]["code"]) for member in HELD} == HELD
    assert listed["part_unknown"]["pension_to_pay"] == to_pay(paid(9000), 365)
    assert "not_yet_in_payment" in listed["not_yet"]["code"]
    assert (listed["rejected"]["state"], listed["rejected"]["code"]) == ("not compared", "unreadable_value")
    cannot = {member for member, row in listed.items() if row["can_be_accepted"] == "no"}
    assert cannot == {
        "not_yet",
        "rejected",
        "no_figures",
        *(member for member in HELD if "already_corrected" in HELD[member]),
    }


def test_nobody_is_told_to_accept_a_row_that_cannot_be_accepted(book):
    rows = by_member(sheet_rows(book, "Worklist"))
    told = {member for member, row in rows.items() if re.search("[Aa]ccept(ing)? (the|this) ", row["reasons"])}
    assert {"stray", "just_outside", "abated", "half"} <= told
    assert {rows[member]["can_be_accepted"] for member in told} == {"yes"}


def test_a_rate_that_is_not_reproduced_is_shown_beside_ours_with_the_remedy(book):
    reasons = by_member(sheet_rows(book, "Worklist"))["part_unknown"]["reasons"]
    assert f"Payroll pays £{paid(9000):,.2f} a year on 30 September 2026" in reasons
    assert ", from our award; the maximum commutation, in whole pounds." in reasons
    assert "Give pension_commuted" in reasons
    assert "last_day_of_service" not in reasons
    assert "GMP" not in reasons
