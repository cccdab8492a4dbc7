"""Each kind of fault gets its own name, and no fault is excused as their table. The second model plants them all."""

from fractions import Fraction

import pandas as pd
import pytest

from batch.reconcile.causes import Kind, kind_of, kinds_of, label_of
from tests.helpers import cli, page, run
from tests.reconcile import planted
from tests.reconcile.planted import (
    ALPHA,
    LGPS,
    PCSPS,
    SCHEMES,
    TEACHERS,
    causes,
    in_some,
    members_of,
    share_named,
    share_with,
)
from tests.reconcile.typed_figures import causes_of, reconciled
from tests.schemes.second_model import SecondModel


def case(name, fault, cause, *calculations):
    return [pytest.param(each, fault, cause, id=f"{name}, {each}") for each in calculations]


def with_more_pension(system, member):
    name = planted.TRANCHE[system.calculation]
    return {name: round(member[name] * 1.1, 2)}


NAMED = [
    *case("ages a year high", planted.ages_out(12), "age_one_year_out", TEACHERS, PCSPS),
    *case("some born a year later", in_some(0.3, planted.born_later(12)), "age_one_year_out", LGPS, ALPHA),
    *case("the other nation's tables", planted.other_nation, "wrong_table", PCSPS, ALPHA),
    *case("another scheme's table", planted.reading({"LR1": "AFPS_402"}), "wrong_table", TEACHERS),
    *case("EPA pension from NPA", planted.epa_from_npa, "wrong_table", ALPHA),
    *case("pre-2015 from State Pension age", planted.all_from_state_pension_age, "wrong_table", LGPS),
    *case("NPA 60 pension uplifted", planted.npa60_as_npa65, "wrong_table", TEACHERS),
    *case("twice", in_some(0.2, planted.applied_twice), "factor_applied_twice", *SCHEMES),
    *case("left out", planted.left_out, "amount_left_out", *SCHEMES),
    *case("a flat amount", in_some(0.2, planted.flat_amount), "flat_amount", LGPS, TEACHERS),
    *case("their birth", in_some(0.3, planted.born_later(-7, shown=True)), "their_date_of_birth", PCSPS),
    *case("their birth, too young", planted.born_later(30, shown=True), "their_date_of_birth", LGPS, TEACHERS, ALPHA),
    *case("their retirement", planted.retired_later(365, shown=True), "their_retirement_date", TEACHERS),
    *case("their amount", planted.with_cells(with_more_pension, shown=True), "their_pension_post2015", LGPS),
    *case("commuted", planted.commuted(), "commuted", LGPS, TEACHERS, PCSPS),
    *case("the maximum", planted.commuted(maximum="penny"), "commuted", LGPS, ALPHA),
    *case("the maximum in pounds", planted.commuted(maximum="pound"), "commuted", TEACHERS, PCSPS),
    *case("a day out, and commuted", planted.commuted(planted.retired_later(1)), "days_one_out + commuted", LGPS),
]


@pytest.mark.slow
@pytest.mark.parametrize(("calculation", "fault", "cause"), NAMED)
@pytest.mark.sampled
def test_each_fault_gets_its_own_name(calculation, fault, cause, loaded, loaded_factor_file):
    members = causes(calculation, loaded, fault)
    assert len(members) >= 25
    assert share_named(members, cause) >= 0.95
    assert share_with(members, "their_table") == share_with(members, "uniform_ratio") == 0


NAMELESS = [
    *case("one employer's birth dates", in_some(0.3, planted.born_later(-6)), "their_table", LGPS, TEACHERS),
    *case("every age five months high", planted.ages_out(5), "their_table", TEACHERS, PCSPS),
    *case("other factors for half", in_some(0.5, planted.another_table), "their_table", LGPS, TEACHERS),
    *case("a ratio for some", in_some(0.3, planted.times("1.02")), "uniform_ratio", TEACHERS),
    *case("any birth date", planted.born_later(planted.any_months), "wrong_table", TEACHERS),
]


@pytest.mark.slow
@pytest.mark.parametrize(("calculation", "fault", "cause"), NAMELESS)
@pytest.mark.sampled
def test_a_fault_with_no_name_is_not_given_one(calculation, fault, cause, factors):
    members = causes(calculation, factors, fault)
    assert len(members) >= 50
    assert share_with(members, cause) < 0.01


@pytest.mark.slow
def test_random_noise_gets_no_cause_though_some_of_it_lands_on_a_mistake(factors):
    """With 3,000 strays within £3, several land on the figure for a day out."""
    slight = planted.pension_changed(lambda system, pension: pension + Fraction(system.chance.randint(-300, 300), 100))
    members = causes(LGPS, factors, slight, members_of(LGPS, 3000))
    assert len(members) > 2900
    assert set().union(*members) == {"unexplained"}


@pytest.mark.slow
def test_their_table_is_learned_from_those_who_did_not_commute(factors):
    members = causes(LGPS, factors, in_some(0.6, planted.commuted(planted.another_table), planted.another_table))
    assert set().union(*members) == {"their_table", "their_table + commuted", "commuted"}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        # The sound member has £10,000 at a factor of 0.825, for age 56. It is 0.865 for age 57.
        ("admin_total_pension=8650", "age_one_year_out"),
        ("admin_total_pension=6806.25", "factor_applied_twice"),
        ("added_pension=1000 admin_total_pension=8250", "amount_left_out"),
        ("admin_total_pension=8650 admin_date_of_birth=1961-01-01", "their_date_of_birth"),
        # Their other last day of service changes nothing, so it is not named.
        (
            "last_day_of_service=2017-12-31 admin_last_day_of_service=2017-12-30 admin_retirement_date=2019-01-01 "
            "admin_pension=20000 admin_total_pension=17300",
            "their_retirement_date + their_pension",
        ),
        ("admin_pension_debit=1000 admin_total_pension=7425", "their_pension_debit"),  # We have no such column.
        ("admin_date_of_birth=1961-01-01 admin_total_pension=8651", "unexplained"),
        ("admin_total_pension=8302.18", "unexplained"),  # One member cannot show a flat amount.
    ],
)
@pytest.mark.slow
def test_one_member_alone(row, cause):
    assert causes_of(PCSPS, row) == [cause]


def test_commutation_does_not_change_which_cause_is_likeliest():
    """A year late and not increased, which a wrong age or pension age would also give."""
    row = "retirement_grant=30000 admin_total_pension=9000 admin_total_lump_sum=42000"
    assert {cause.partition("; ")[0] for cause in causes_of(LGPS, row)} == {"no_adjustment + commuted"}


@pytest.mark.slow
def test_figures_after_commutation_meet_our_totals_only_in_the_rows_where_it_is_blank():
    after = "retirement_grant=30000 admin_pension_after_commutation=9000 admin_lump_sum_after_commutation=42000"
    lines = reconciled(LGPS, f"{after} pension_commuted=1000", after)
    assert {(line["member_id"], line["field"], line["cause"].partition("; ")[0]) for line in lines} == {
        ("M0", "pension_after_commutation", "no_adjustment"),
        ("M0", "lump_sum_after_commutation", "no_adjustment"),
        ("M1", "total_pension", "no_adjustment + commuted"),
        ("M1", "total_lump_sum", "no_adjustment + commuted"),
    }


def test_in_such_a_row_a_scheme_with_no_lump_sum_takes_theirs_as_the_cash():
    """Two years late at 6% is 11,236.00, of which they gave up 1,000. Our extract does not say so."""
    after = "admin_pension_after_commutation=10236 admin_lump_sum_after_commutation=12000"
    assert causes_of("nuvos-lps", f"{after} avc_cash=0") == ["commuted"]


@pytest.mark.slow
def test_four_members_of_one_age_who_commuted_are_not_a_table():
    """Each gave up a fifth of the pension, and their file has no lump sum to show it. A factor of 0.66 would fit."""
    rows = [f"pension={pension} admin_total_pension={pension * 0.66:.2f}" for pension in (5000, 7100, 9300, 12000)]
    assert causes_of(PCSPS, *rows) == ["unexplained"] * 4


@pytest.mark.slow
def test_increases_never_explain_a_lump_sum(factors):
    def increased(system, member):
        rise = SecondModel(factors).pension_increases(member["retirement_date"], pd.Timestamp("2026-04-30").date())
        return {name: float(round(figure * rise, 2)) for name, figure in system.figures(member).items()}

    lines = planted.differences(LGPS, factors, increased)
    by_field = {name: [line["cause"] for line in lines if line["field"] == name] for name in planted.HEADLINES}
    assert by_field["total_pension"].count("pension_increases") > 200
    assert len(by_field["total_lump_sum"]) > 100
    assert not any("pension_increases" in cause for cause in by_field["total_lump_sum"])


@pytest.mark.slow
def test_the_tranche_is_named(factors):
    files = planted.write_files(LGPS, factors, planted.one_tranche_unadjusted)
    lines = [line for line in run(*files, command="reconcile") if line["outcome"] == "different"]
    assert {(line["cause"].partition("; ")[0], line["tranche"]) for line in lines} == {
        ("no_adjustment", "Pension from April 2015")
    }
    cli("reconcile", *files, "-o", "out.xlsx")
    verdict = " ".join(str(cell) for row in page("out.xlsx", "Verdict") for cell in row)
    assert "No factor was applied. This affects only pension from April 2015." in verdict


def test_each_code_has_a_kind_and_a_label():
    assert kind_of("flat_rate") is kind_of("factor_applied_twice") is Kind.METHOD
    assert kind_of("their_date_of_birth") is kind_of("amount_left_out") is Kind.DATA
    assert kind_of("their_table") is Kind.LEARNED
    assert kinds_of("rounding + commuted; monthly") == {Kind.CONVENTION, Kind.COMMUTATION}
    assert label_of("their_npa_date + commuted; npa_65_used") == (
        "Their NPA date differs and pension given up for cash, or NPA 65 used"
    )
