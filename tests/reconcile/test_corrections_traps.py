"""Pensioners whom payroll's rate seems to prove, but whose correction would be wrong. Each has a sound neighbour."""

from contextlib import chdir
from datetime import date
from pathlib import Path

import pytest

from tests.helpers import cli, page, read_csv, sheet_rows
from tests.reconcile.pensioners_by_hand import (
    WHOLE_YEAR,
    by_member,
    codes_of,
    letters_in,
    lgps,
    paid,
    reconcile,
    write_rows,
)

DIED = date(2026, 6, 10)
RIGHT = {"record_id": "2", "admin_total_pension": 10365, "admin_total_lump_sum": 30109.5}
# They applied the factors twice. The maximum cash on that is £56,835.44, which takes £2,218.00 of pension.
TWICE = {"admin_total_pension": 10743.32, "admin_total_lump_sum": 30219.40, "pension_commuted": None}
A_DAY_OUT = {"admin_total_pension": 10366, "admin_total_lump_sum": 30109.8, "pension_commuted": None}
# Ours is £10,365.41.
IN_POUNDS = {"pension_pre2009": 10000.40, "admin_total_pension": 10365, "retirement_grant": None}
IN_POUNDS |= {"admin_total_lump_sum": None}
GAVE_UP_1000 = {"pension_commuted": 1000, "pension_in_payment": paid(9000)}
HALF_CAREER_AVERAGE = {
    **dict.fromkeys(("pension_pre2009", "retirement_grant", "admin_total_lump_sum", "last_day_of_service")),
    **{"pension_2009_2015": 2000, "pension_post2015": 2000, "npa_date": "2021-06-01", "councillor": "Y"},
    **{"admin_total_pension": 4000, "retiring_from": "deferred"},
}


def with_a_right_row(member_id, **changes):
    record = {"payroll_number": member_id, "pension_in_payment": paid(20365)}
    return [lgps(member_id, **record), lgps(member_id, **record | RIGHT | changes)]


MEMBERS = [
    lgps("born_later", admin_date_of_birth="1956-12-01"),
    lgps("retired_later", admin_retirement_date="2022-06-02"),
    lgps("same_data", admin_date_of_birth="1956-06-01", admin_retirement_date="2022-06-01"),
    lgps("by_their_data", admin_date_of_birth="1956-12-01", admin_total_pension=10182, admin_total_lump_sum=30054.6)
    | {"pension_in_payment": paid(10182)},
    lgps("other_number", payroll_number="17", admin_payroll_number="71"),
    lgps("padded_number", payroll_number="18", admin_payroll_number="0018"),
    lgps("rate_in_pounds", pension_in_payment=round(paid(10000)), admin_pension_in_payment=paid(10000)),
    lgps("rate_a_penny_out", admin_pension_in_payment=round(paid(10000) + 0.01, 2)),
    lgps("rate_a_pound_out", pension_in_payment=round(paid(10000)), admin_pension_in_payment=round(paid(10000)) + 1),
    lgps(
        "cash_a_penny_out", pension_commuted=1000.37, admin_pension_commuted=1000.38, pension_in_payment=paid(8999.63)
    ),
    lgps("one_record_a", payroll_number="P", pension_in_payment=paid(20000), date_of_death=DIED),
    lgps("one_record_b", payroll_number="P", pension_in_payment=paid(20000)),
    lgps("two_dates", payroll_number="D1", dob="1956-06-01", retirement_date="2022-06-02"),
    lgps("two_dates", payroll_number="D2", record_id="2"),
    lgps("other_cash", **GAVE_UP_1000, admin_extra_lump_sum=18000),
    lgps("same_cash", **GAVE_UP_1000, admin_extra_lump_sum=12012),
    lgps("their_two_forms", **GAVE_UP_1000 | {"pension_commuted": None}, admin_pension_commuted=1000)
    | {"admin_extra_lump_sum": 12012.01},
    lgps("cash_in_grant", **GAVE_UP_1000 | {"pension_commuted": None}, admin_pension_commuted=1000)
    | {"retirement_grant": 42000, "admin_total_lump_sum": 42000},
    lgps("not_the_maximum", **GAVE_UP_1000, admin_maximum_commutation="Y"),
    # The maximum on £10,000 and £30,000 takes £1,964.29 of pension.
    lgps("the_maximum", pension_commuted=1964, admin_maximum_commutation="Y", pension_in_payment=paid(8036)),
    lgps("one_ni_a", ni_number="QQ123456A", date_of_death=DIED),
    lgps("one_ni_b", ni_number="QQ123456A"),
    lgps("death_contested", payroll_number="C1"),
    lgps("death_contested", **RIGHT, payroll_number="C2", date_of_death=DIED, admin_date_of_death="2026-08-10"),
    *with_a_right_row("abated_beside", pension_interrupted="Y"),
    *with_a_right_row("repaid_beside", arrears_already_paid="Y"),
    *with_a_right_row("unreadable_beside", arrears_already_paid="partly"),
    *with_a_right_row("sound_beside"),
    lgps("ran_on", date_of_death=DIED, in_payment_date="2026-07-01"),
    lgps("stopped", date_of_death=DIED, in_payment_date="2026-06-30"),
    lgps("last_years_rate", pension_in_payment=paid(10365, on=date(2026, 3, 31))),
    lgps("this_years_rate", pension_in_payment=paid(10365, on=date(2026, 3, 31)), in_payment_date="2026-09-30"),
    lgps("corrected_part_commuter", pension_commuted=None, pension_in_payment=paid(10365 - 360)),
    lgps("died_before_april", last_day_of_service=None, date_of_death="2022-11-30", pension_in_payment=10000),
    lgps("died_before_april_dated", date_of_death="2022-11-30", pension_in_payment=10000),
    # Had they left in late April, a month's revaluation would be owed on the gap, and payroll would have none to show.
    lgps("nothing_to_revalue", **HALF_CAREER_AVERAGE, pension_commuted=2000, pension_in_payment=paid(2000, WHOLE_YEAR)),
    lgps("some_to_revalue", **HALF_CAREER_AVERAGE, pension_in_payment=paid(4000, WHOLE_YEAR)),
    lgps("over_the_maximum", **TWICE, maximum_commutation="Y", pension_in_payment=paid(10743.32 - 2218)),
    lgps("under_the_maximum", **TWICE, extra_lump_sum=12000.05, pension_in_payment=paid(9743.32)),
    lgps("barely_over", **A_DAY_OUT, pension_in_payment=paid(10366 - 2089.12)),
    lgps("stray_lump_sum", pension_commuted=None, admin_total_pension=10365, admin_total_lump_sum=29876.54)
    | {"pension_in_payment": paid(10365)},
    lgps("corrected_by_just_a_pound", **A_DAY_OUT, date_of_death="2022-11-30", pension_in_payment=10365),
    lgps("reported_in_pounds", **IN_POUNDS, pension_in_payment=paid(10365.41)),
    lgps("paid_in_pounds", **IN_POUNDS, pension_in_payment=paid(10365)),
    lgps("other_rejected", payroll_number="R1"),
    lgps("other_rejected", payroll_number="R2", record_id="2", pension_pre2009="tbc"),
    lgps("both_ways", payroll_number="B", pension_in_payment=paid(20366)),
    lgps("both_ways", payroll_number="B", record_id="2", **A_DAY_OUT, pension_in_payment=None),
    lgps(
        "deferred", last_day_of_service="2020-05-31", pension_commuted=1000, pension_in_payment=paid(9000, WHOLE_YEAR)
    ),
]


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("traps")):
        reconcile(write_rows("lgps-late.csv", MEMBERS))
        return Path("out.xlsx").absolute()


@pytest.fixture(scope="module")
def worklist(book):
    return by_member(sheet_rows(book, "Worklist"))


@pytest.fixture(scope="module")
def letters(book):
    return letters_in(book)


def test_those_who_are_held_and_nobody_else(worklist):
    assert {member: codes_of(row["code"]) for member, row in worklist.items()} == {
        "born_later": {"fact_in_doubt"},
        "retired_later": {"fact_in_doubt"},
        "by_their_data": {"cause_not_known"},
        "other_number": {"fact_in_doubt"},
        "rate_a_penny_out": {"fact_in_doubt"},
        "rate_a_pound_out": {"fact_in_doubt"},
        "other_cash": {"fact_in_doubt"},
        "their_two_forms": {"fact_in_doubt"},
        "cash_in_grant": {"fact_in_doubt"},
        "not_the_maximum": {"fact_in_doubt"},
        "one_ni_b": {"fact_in_doubt"},
        "death_contested": {"fact_in_doubt"},
        "abated_beside": {"history_differs"},
        "repaid_beside": {"history_differs"},
        "unreadable_beside": {"fact_in_doubt"},
        "ran_on": {"paid_after_death"},
        "last_years_rate": {"payroll_ambiguous"},
        "corrected_part_commuter": {"payroll_differs"},
        "died_before_april": {"payroll_ambiguous"},
        "nothing_to_revalue": {"payroll_ambiguous"},
        "reported_in_pounds": {"may_be_rounding"},
        "stray_lump_sum": {"cause_not_known"},
        "corrected_by_just_a_pound": {"already_corrected"},
        "other_rejected/2": {"unreadable_value"},
    }


def test_a_hold_shows_what_was_found(worklist):
    for member in ("born_later", "by_their_data"):
        assert "date_of_birth: ours 1 Jun 1956, theirs 1 Dec 1956" in worklist[member]["reasons"]
    assert "£1,000.00 of pension was given up, which does not buy £18,000.00" in worklist["other_cash"]["reasons"]
    assert "The likely cause: Their date of birth differs" in worklist["by_their_data"]["reasons"]


def test_a_rate_that_one_file_gives_in_whole_pounds_is_taken_from_the_other(book):
    line = by_member(sheet_rows(book, "Payroll"))["rate_in_pounds"]
    assert line["pension_to_pay"] == round(paid(10000) + paid(365), 2)


def test_cash_that_the_correction_puts_over_the_maximum_is_pointed_out(book):
    # On ours the maximum is (120 × 10,365 + 10 × 30,109.50) ÷ 28, which takes £2,088.78. The rest is 12 × £129.22.
    notes = {row["member_id"]: row["note"] for row in sheet_rows(book, "Payroll") if "maximum." in (row["note"] or "")}
    assert notes == {"over_the_maximum": "The cash taken is now £1,550.64 over the maximum."}
    assert any(str(row[0]).startswith("For 1 member who can be corrected, the cash") for row in page(book, "Verdict"))


def test_a_death_ends_every_pension_on_the_payroll_record(book, letters):
    line = by_member(sheet_rows(book, "Payroll"))["one_record_a"]
    assert (line["action"], line["to_pay"], line["pension_to_pay"]) == ("estate", None, None)
    assert letters["one_record_a"]["action"] == "estate"


def test_a_letter_says_which_pensions_its_amounts_are_for(letters):
    assert letters["two_dates"]["retirement_date"] == "1 June 2022 and 2 June 2022"
    assert letters["two_dates"]["basis"].startswith("The amounts are for 2 pensions together. The awards")
    assert [member for member, letter in letters.items() if "other pension" in letter["basis"]] == ["sound_beside"]


def test_payroll_is_told_of_a_record_that_was_both_underpaid_and_overpaid(book):
    lines = sheet_rows(book, "Payroll")
    assert [line["member_id"] for line in lines if "and another overpaid" in (line["note"] or "")] == ["both_ways"]


def test_a_letter_says_that_a_pension_which_was_not_compared_is_still_being_checked(letters):
    assert letters["other_rejected"]["more_to_come"]
    assert not letters["sound_beside"]["more_to_come"]


def test_a_letter_leads_from_the_award_to_what_was_paid(letters):
    letter = letters["deferred"]
    assert (letter["pension_given_up"], letter["cash_for_pension_given_up"]) == ("£1,000.00", "£12,000.00")
    assert (letter["pension_paid_at_retirement"], letter["pension_due_at_retirement"]) == ("£9,000.00", "£9,365.00")
    assert (letter["lump_sum_paid_at_retirement"], letter["lump_sum_due_at_retirement"]) == ("£42,000.00", "£42,109.50")
    # Two months of 10.1% is 1.68% of £109.50.
    assert (letter["later_increase_on_lump_sum"], letter["lump_sum_arrears"]) == ("£1.84", "£111.34")
    assert "before pension was given up" in letter["basis"]
    assert letters["under_the_maximum"]["cash_for_pension_given_up"] == "£12,000.05"
    plain = letters["same_data"]
    assert (plain["pension_given_up"], plain["later_increase_on_lump_sum"]) == (None, None)
    assert plain["basis"] == "The awards are shown as they stood at retirement."


@pytest.mark.slow
def test_a_civil_servants_letter_has_the_increases_to_retirement_and_only_nuvos_is_revalued():
    """At 56 in classic the factor is 0.825. A pension that began in April 2016 had 1% in April 2017."""
    member = {"member_id": "m", "section": "classic", "dob": "1962-01-01", "retirement_date": "2018-01-01"}
    member |= {"retiring_from": "deferred", "last_day_of_service": "2016-04-10", "pension": 10000.40}
    rate = round((8332.50 - 2975.89) * 1.03, 2)  # The maximum is 120 ÷ 28 times the pension with its increase.
    member |= {"maximum_commutation": "Y", "admin_total_pension": 8250, "pension_in_payment": rate}
    terms = ("--arrears-to", "2018-10-01", "--interest", "none", "-o", "out.xlsx")
    cli("reconcile", write_rows("pcsps-early.csv", [member]), *terms)
    letter = letters_in("out.xlsx")["m"]
    assert (letter["pension_paid_at_retirement"], letter["pension_due_at_retirement"]) == ("£5,356.61", "£5,356.94")
    assert "before the increases" in letter["basis"]
    assert sheet_rows("out.xlsx", "Corrections")[0]["correct_career_average"] is None


@pytest.mark.parametrize(("corrected_on", "day_before"), [("2023-04-15", "2023-04-14"), ("2023-06-01", "2023-05-31")])
def test_a_rate_from_before_the_first_april_gets_that_increase_but_cannot_show_which(corrected_on, day_before):
    march = {"pension_in_payment": 10000, "in_payment_date": "2023-03-31"}
    members = [
        lgps("march", **march),
        lgps("since", pension_in_payment=10842, in_payment_date=day_before),
        lgps("undated", **march, last_day_of_service=None),
        # What April's revaluation adds depends on which part the pension given up came from.
        lgps("commuted", **march | HALF_CAREER_AVERAGE | {"last_day_of_service": "2022-05-31", "retiring_from": None})
        | {"pension_commuted": 1000, "pension_in_payment": 3000},
    ]
    terms = ("--arrears-to", corrected_on, "--interest", "none", "-o", "out.csv")
    cli("reconcile", write_rows("lgps-late.csv", members), *terms)
    rates = {line["member_id"]: float(line["pension_to_pay"]) for line in read_csv("out.payroll.csv")}
    assert rates == dict.fromkeys(("march", "since"), round(10365 * 1.0842, 2))
    assert [row["code"] for row in read_csv("out.worklist.csv")] == ["payroll_ambiguous"] * 2
