"""Corrections that need a file of their own: other schemes, other options, and the computed pensioners."""

from datetime import date
from pathlib import Path

import pytest

from tests.helpers import CASES, cli, page, read_csv, sheet_rows, write
from tests.reconcile.pensioners_by_hand import (
    PART_YEAR,
    WHOLE_YEAR,
    arrears,
    by_member,
    codes_of,
    increased,
    letters_in,
    lgps,
    paid,
    reconcile,
    write_rows,
)


def corrected(*arguments):
    reconcile(*arguments, to="out.csv")
    return by_member(read_csv("out.corrections.csv"))


def decided(rows):
    return {member: codes_of(row["held_because"]) or row["action"] for member, row in rows.items()}


def waiting():
    return {member: codes_of(row["code"]) for member, row in by_member(read_csv("out.worklist.csv")).items()}


@pytest.mark.slow
def test_the_computed_pensioners():
    arguments = ("--calculation", "lgps-late", "--arrears-to", "2026-10-01", "--interest", "lgps", "-o", "out.csv")
    cli("reconcile", CASES / "pensioners.csv", *arguments)
    rows = by_member(read_csv("out.corrections.csv"))
    expected = {row["member_id"]: row for row in read_csv(CASES / "pensioners.csv") if row["expected_action"]}
    assert {member: row["action"] for member, row in rows.items()} == {
        member: row["expected_action"] for member, row in expected.items()
    }
    for member, row in rows.items():
        for figure, correction in (("total_due", "total_due"), ("pension_to_pay", "pension_change")):
            if wanted := expected[member][f"expected_{figure}"]:
                allowed = 0.30 + 0.005 * abs(float(row[correction]))
                assert float(row[figure]) == pytest.approx(float(wanted), abs=allowed), (member, figure)


@pytest.mark.slow
def test_someone_valued_with_set_has_not_retired():
    extract = write_rows("lgps-late.csv", [lgps("active", retirement_date=None), lgps("retired")])
    rows = corrected(extract, "--set", "retirement_date=2022-06-01")
    assert decided(rows) == {"active": {"not_retired"}, "retired": "pay"}


@pytest.mark.slow
def test_a_few_monthly_figures_are_never_ready():
    members = [
        lgps(f"m{size}", pension_pre2009=size, retirement_grant=None, admin_total_lump_sum=None)
        | {"admin_total_pension": round(size * 1.0365 / 12, 2), "pension_in_payment": paid(size * 1.0365 / 12)}
        for size in (7200, 9600, 12000)
    ]
    write("all.csv", "member_id,code,accepted_by\nall,cause_not_known amount_out_of_proportion monthly,Kay\n")
    rows = corrected(write_rows("lgps-late.csv", members), "--accepted", "all.csv")
    assert all(row["action"] == "hold" for row in rows.values())
    assert set(waiting()) == {"m7200", "m9600", "m12000"}
    assert read_csv("out.payroll.csv") == []


@pytest.mark.slow
def test_the_minimum_needs_both_the_sum_and_the_change_to_be_small():
    overpaid = {"admin_total_pension": 10366, "admin_total_lump_sum": 30109.8, "pension_in_payment": paid(10366)}
    members = [lgps("large"), lgps("small", **overpaid), lgps("held", **overpaid, pension_interrupted="Y")]
    extract = write_rows("lgps-late.csv", members)
    due = round(arrears(1) + 0.3, 2)
    assert decided(corrected(extract, "--minimum", due))["small"] == "recover"
    rows = corrected(extract, "--minimum", f"{due + 0.01:.2f}")
    assert decided(rows) == {"large": "pay", "small": "below_minimum", "held": {"history_differs"}}
    assert [line["member_id"] for line in read_csv("out.payroll.csv")] == ["large"]


def test_a_rate_from_before_april_is_given_that_increase():
    march = date(2026, 3, 31)
    extract = write_rows("lgps-late.csv", [lgps("m", pension_in_payment=paid(10000, on=march), in_payment_date=march)])
    cli("reconcile", extract, "--arrears-to", "2026-05-01", "--interest", "none", "-o", "out.csv")
    (line,) = read_csv("out.payroll.csv")
    assert float(line["pension_to_pay"]) == round(round(paid(10000, on=march) * 1.038, 2) + paid(365), 2)


@pytest.mark.slow
def test_a_gmp_lowers_payrolls_rate_only_for_those_whose_increases_the_state_pays():
    """Their system rounded a pension of £10,000.40 to the pound."""
    start = date(2022, 6, 1)
    capped = {day: min(rise, 1.03) for day, rise in WHOLE_YEAR.items()}
    with_state = round(increased(7000, PART_YEAR) + 1000 + increased(2000, capped), 2)

    def teacher(member_id, born, rate, **gmp):
        return {
            "member_id": member_id,
            "dob": born,
            "retirement_date": start,
            "retiring_from": "active",
            "npa60_pension": 10000.40,
            "pension_commuted": 0,
            "admin_total_pension": 10000,
            "pension_in_payment": rate,
            **gmp,
        }

    gmp = {"gmp_pre88": 1000, "gmp_post88": 2000}
    members = [
        teacher("man", "1951-04-05", with_state, **gmp),
        teacher("man_in_full", "1951-04-05", paid(10000), **gmp),
        teacher("woman", "1953-04-05", with_state, **gmp),
        teacher("younger_man", "1951-04-06", paid(10000), **gmp),
        teacher("too_young", "1953-04-06", with_state, **gmp),
        teacher("not_given", "1951-04-05", with_state),
    ]
    rows = corrected(write_rows("teachers-late.csv", members))
    differs = {"payroll_differs"}
    assert decided(rows) == {
        "man": "pay",
        "man_in_full": differs,
        "woman": "pay",
        "younger_man": "pay",
        "too_young": differs,
        "not_given": differs,
    }
    assert float(rows["man"]["pension_to_pay"]) == round(with_state + paid(0.40), 2)
    assert ["the State paying" in rows[member]["reading"] for member in ("woman", "younger_man")] == [True, False]
    mentions = [row["member_id"] for row in read_csv("out.worklist.csv") if "If there is a GMP" in row["reasons"]]
    assert mentions == ["not_given"]


@pytest.mark.slow
def test_a_teachers_uplift_on_a_blank_status_waits_and_a_deferred_teacher_is_not_cut():
    late = {"dob": "1956-06-01", "retirement_date": "2022-06-01", "npa65_pension_to_65": 10000, "pension_commuted": 0}
    late["npa65_pension_after_65"] = 0
    unincreased = {**late, "admin_total_pension": 10000, "pension_in_payment": paid(10000)}
    members = [
        {"member_id": "blank", **unincreased},
        {"member_id": "active", **unincreased, "retiring_from": "active"},
        {"member_id": "left_on_retiring", **unincreased, "last_day_of_service": "2022-05-31"},
        {"member_id": "left_before", **unincreased, "last_day_of_service": "2022-05-30"},
        {"member_id": "deferred", **late, "retiring_from": "deferred", "npa65_pension_to_65": 10000.40}
        | {"admin_total_pension": 10000, "pension_in_payment": paid(10000, WHOLE_YEAR)},
    ]
    rows = corrected(write_rows("teachers-late.csv", members))
    assert decided(rows) == {
        "blank": {"may_be_entitled"},
        "left_before": {"may_be_entitled"},
        **dict.fromkeys(("active", "left_on_retiring", "deferred"), "pay"),
    }
    assert float(rows["deferred"]["pension_to_pay"]) == round(paid(10000, WHOLE_YEAR) + paid(0.40, WHOLE_YEAR), 2)


@pytest.mark.slow
def test_civil_servants_with_no_reduction_no_date_or_an_old_overpayment():
    """At 56 in classic the factor is 0.825."""
    early = {"section": "classic", "dob": "1962-01-01", "retirement_date": "2018-01-01", "pension": 10000.40}
    rounded = {**early, "admin_total_pension": 8250}
    members = [
        {"member_id": "unreduced", **early, "retiring_from": "active", "admin_total_pension": 10000.40},
        {"member_id": "multiplier_only", **rounded, "pi_multiplier": 1.4, "pension_in_payment": 16000},
        {"member_id": "nothing_said", **rounded, "pension_in_payment": 16000},
        {"member_id": "no_rate", **rounded},
        {"member_id": "deferred", **rounded, "retiring_from": "deferred"},
    ]
    write("all.csv", "member_id,code,accepted_by\nall,payroll_needed payroll_differs beginning_date_needed,Kay\n")
    rows = corrected(write_rows("pcsps-early.csv", members), "--accepted", "all.csv")
    assert decided(rows) == {
        "unreduced": {"may_be_entitled", "old_overpayment"},
        "nothing_said": {"payroll_differs"},
        "no_rate": {"payroll_needed"},
    }
    assert waiting()["multiplier_only"] == waiting()["deferred"] == {"beginning_date_needed"}


def test_a_warning_on_our_award_travels_with_it_and_our_own_rule_holds_it():
    rows = corrected(write_rows("lgps-late.csv", [lgps("m", dob="1952-06-01")]))
    assert decided(rows) == {"m": {"our_own_rule"}}
    assert "lower_rate_before_2017: " in rows["m"]["messages"]


@pytest.mark.slow
def test_two_readings_that_fit_alike_but_give_different_sums_hold_the_row():
    """Commuting all the career average pension leaves none to be revalued, which looks like no revaluation."""
    member = lgps("m", last_day_of_service=None, pension_pre2009=None, retirement_grant=None, admin_total_lump_sum=None)
    member |= {"pension_2009_2015": 6000, "pension_post2015": 2000, "npa_date": "2021-06-01", "councillor": "Y"}
    member |= {"pension_commuted": 2000, "admin_total_pension": 8000, "pension_in_payment": paid(6000)}
    assert decided(corrected(write_rows("lgps-late.csv", [member]))) == {"m": {"payroll_ambiguous"}}


def test_facts_come_from_either_file_and_must_not_disagree():
    ours = [lgps(name, pension_in_payment=None, pension_commuted=None) for name in ("theirs", "dead", "clash", "bad")]
    ours[2]["pension_in_payment"] = paid(10000)
    figures = {"total_pension": 10000, "total_lump_sum": 30000, "pension_in_payment": paid(10000)}
    theirs = [
        {"member_id": "theirs", **figures, "pension_commuted": 500, "pension_in_payment": paid(9500), "postcode": "X1"},
        {"member_id": "dead", **figures, "date_of_death": "2026-09-30"},
        {"member_id": "clash", **figures, "pension_in_payment": paid(10000) + 0.01},
        {"member_id": "bad", **figures, "date_of_death": "unknown date"},
    ]
    for row in ours:
        del row["admin_total_pension"], row["admin_total_lump_sum"], row["record_id"]
    rows = corrected(write_rows("lgps-late.csv", ours), write_rows("theirs.csv", theirs))
    assert decided(rows) == {"theirs": "pay", "dead": "estate", "clash": {"fact_in_doubt"}, "bad": {"fact_in_doubt"}}


def test_a_status_of_deceased_with_no_date_is_never_paid_a_pension():
    members = [
        lgps("living", Status="Pensioner"),
        lgps("dead", Status="Deceased", payroll_number="A"),
        lgps("dead", Status="Pensioner", payroll_number="B", record_id="2"),
    ]
    reconcile(write_rows("lgps-late.csv", members), to="out.csv")
    assert [line["member_id"] for line in read_csv("out.payroll.csv")] == ["living"]
    assert set(waiting()) == {"dead", "dead/2"}


@pytest.mark.slow
def test_one_payroll_record_may_hold_pensions_of_two_calculations():
    Path("extracts").mkdir()
    person = {"member_id": "m", "payroll_number": "P", "pension_in_payment": paid(15000)}
    write_rows("extracts/lgps-late.csv", [lgps("m") | person])
    teacher = {"dob": "1956-06-01", "retirement_date": "2022-06-01", "retiring_from": "active", "npa60_pension": 5000}
    write_rows("extracts/teachers-late.csv", [person | teacher | {"record_id": "2", "admin_total_pension": 5000}])
    assert decided(corrected("extracts")) == {"m": "pay"}
    (line,) = read_csv("out.payroll.csv")
    assert float(line["pension_to_pay"]) == round(paid(15000) + paid(365), 2)


@pytest.mark.slow
def test_when_everything_agrees_the_lists_are_empty():
    extract = write_rows("lgps-late.csv", [lgps("m", admin_total_pension=10365, admin_total_lump_sum=30109.5)])
    assert "No pension or lump sum that was compared needs correcting" in reconcile(extract).stderr
    assert reconcile(extract, to="out.parquet").exit_code == 0
    assert corrected(extract) == {}


@pytest.mark.slow
def test_each_reason_for_leaving_a_member_out():
    members = [
        lgps("doubtful", pension_pre2009=1000000),
        lgps("superseded", dob="1958-06-01", retirement_date="2024-06-01"),
        lgps("kept"),
        *(
            lgps(f"monthly{size}", pension_pre2009=size, admin_total_pension=round(size * 1.0365 / 12, 2))
            | {"admin_total_lump_sum": 30109.5}
            for size in (8400, 10800, 13200, 15600)
        ),
        *(
            lgps(f"later{size}", pension_pre2009=size, admin_total_pension=paid(round(size * 1.0365, 2)))
            | {"admin_total_lump_sum": 30109.5}
            for size in (8500, 10900, 13300, 15700)
        ),
    ]
    assert list(corrected(write_rows("lgps-late.csv", members))) == ["kept"]
    reasons = waiting()
    assert "doubtful_input" in reasons["doubtful"]
    assert "factors_in_doubt" in reasons["superseded"]
    assert "monthly" in reasons["monthly8400"]
    assert "pension_increases" in reasons["later8500"]
    estimates = {row["member_id"]: row["total_due"] for row in read_csv("out.worklist.csv")}
    assert [member for member, estimate in estimates.items() if estimate] == ["doubtful", "superseded"]


def test_a_calculation_that_is_no_retirement_is_left_out():
    row = {"member_id": "m", "dob": "1950-01-01", "pension": 1000, "beginning_date": "2022-06-01"}
    row |= {"as_at_date": "2023-06-01", "admin_total_pension": 1000}
    assert corrected(write_rows("pension-increase.csv", [row])) == {}
    assert waiting() == {"m": {"not_a_retirement"}}


@pytest.mark.slow
def test_two_ids_on_one_payroll_record_get_one_line_and_one_letter():
    shared = {"payroll_number": "P", "pension_in_payment": paid(20000)}
    reconcile(write_rows("lgps-late.csv", [lgps("A", **shared), lgps("B", **shared)]))
    rate = round(paid(20000) + 2 * paid(365), 2)
    (line,) = sheet_rows("out.xlsx", "Payroll")
    assert (line["pension_to_pay"], line["note"]) == (rate, "This line is for members A, B.")
    (letter,) = letters_in("out.xlsx").values()
    assert (letter["correct_pension"], letter["pension_to_pay"]) == ("£20,730.00", f"£{rate:,.2f}")


@pytest.mark.slow
def test_a_nought_cannot_be_accepted_for_someone_whom_payroll_pays():
    nought = lgps("m", admin_total_pension=0, pension_commuted=None, pension_in_payment=3000)
    write("yes.csv", "member_id,code,accepted_by\nm,cause_not_known payroll_differs,Kay\n")
    assert decided(corrected(write_rows("lgps-late.csv", [nought]), "--accepted", "yes.csv")) == {
        "m": {"cause_not_known"}
    }


@pytest.mark.parametrize(("day", "is_said"), [("2026-10-01", False), ("2026-11-01", True)])
@pytest.mark.slow
def test_bank_rate_that_may_be_out_of_date_is_named_with_its_dates(day, is_said):
    said = cli("reconcile", write_rows("lgps-late.csv", [lgps("m")]), "--arrears-to", day, "--interest", "lgps").stderr
    assert ("BANK_RATE of the factor file is up to date only to 4 Oct 2026" in " ".join(said.split())) == is_said
    assert "PENSION_INCREASES" not in said


def test_a_change_of_rate_that_equals_the_minimum_is_made():
    """A month after the start, the sum is smaller than the yearly change of £365."""
    member = lgps("m", retirement_grant=None, admin_total_lump_sum=None, pension_in_payment=10000)
    terms = (write_rows("lgps-late.csv", [member]), "--arrears-to", "2022-07-01", "--interest", "none", "--force")
    for minimum, action in (("365", "pay"), ("365.01", "below_minimum")):
        cli("reconcile", *terms, "--minimum", minimum, "-o", "out.csv")
        assert [row["action"] for row in read_csv("out.corrections.csv")] == [action]


def test_a_letter_gives_an_overpayment_of_a_few_pence():
    """Their lump sum of £30,109.50 was rounded to the pound, and someone has found that it was paid so."""
    member = lgps("m", admin_total_pension=10365, admin_total_lump_sum=30110, pension_in_payment=paid(10365))
    accepted = write_rows("yes.csv", [{"member_id": "all", "code": "may_be_rounding", "accepted_by": "Kay"}])
    reconcile(write_rows("lgps-late.csv", [member]), "--accepted", accepted)
    _, letter = page("out.xlsx", "Letters")
    assert {"recover", "£0.50", "-£0.50"} <= set(letter)


@pytest.mark.slow
def test_members_on_another_table_are_left_out(factors):
    table = factors.tables["LR1"][0]
    members = []
    for number in range(120):
        months = 1 + number % 12
        pension = 5000 + 37.13 * number
        factor = round(table.values[0][table.keys.tolist().index(65 * 12 + months)] * 1.02 + months / 1000, 3)
        members.append(
            {
                "member_id": f"T{number}",
                "dob": date(1956, 13 - months, 1),
                "retirement_date": date(2022, 1, 1),
                "retiring_from": "active",
                "npa65_pension_to_65": round(pension, 2),
                "npa65_pension_after_65": 0,
                "admin_total_pension": round(pension * factor + 1e-7, 2),
            }
        )
    assert corrected(write_rows("teachers-late.csv", members)) == {}
    assert ["their_table" in codes for codes in waiting().values()] == [True] * 120
