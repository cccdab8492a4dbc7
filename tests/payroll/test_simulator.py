"""The simulated payroll is itself checked, against another model's pensioners and against sums worked by hand."""

from collections import Counter
from datetime import date

import pytest

from tests.helpers import CASES, read_csv, run
from tests.payroll import commutation
from tests.payroll.arrears import CORRECTION_DATE, Daybook
from tests.payroll.awards import KNOWN_MISTAKES, LUMP_SUMS, TRANCHES, UNNAMED, Awards, pence
from tests.payroll.files import WITHHOLDABLE, their_figures, write_files, write_rows
from tests.payroll.ledger import Award, Terms, run_payroll
from tests.payroll.members import SCHEMES
from tests.payroll.simulator import simulate

BORN = date(1955, 1, 1)


@pytest.fixture(scope="module")
def daybook(factors):
    return Daybook(factors)


def cells_of(case):
    amounts = {name: float(case[name]) for name in (*TRANCHES["lgps-late"], LUMP_SUMS["lgps-late"])}
    days = ("date_of_birth", "retirement_date", "last_day_of_service")
    return amounts | {name: date.fromisoformat(case[name]) for name in days}


def award_behind(case, awards):
    """The case gives only their totals, so this finds the mistake that splits them into tranches."""
    cells = cells_of(case)
    candidates = [awards.right(cells)]
    candidates += [awards.mistaken(cells, mistake, way) for mistake in KNOWN_MISTAKES["lgps-late"] for way in (1, -1)]
    totals = (pence(float(case["admin_total_pension"])), pence(float(case["admin_total_lump_sum"])))
    return next(award for award in candidates if (award.pension, award.lump_sum) == totals)


@pytest.mark.slow
def test_it_agrees_with_another_models_pensioners(factors, daybook):
    awards = Awards(factors, "lgps-late")
    seen = Counter()
    for case in read_csv(CASES / "pensioners.csv"):
        cells = cells_of(case)
        terms = Terms(
            cells["date_of_birth"], cells["retirement_date"], cells["last_day_of_service"], "pension_post2015"
        )
        died = date.fromisoformat(case["date_of_death"]) if case["date_of_death"] else None
        theirs = award_behind(case, awards)
        given_up = commutation.by_tranche(pence(float(case["pension_commuted"])), "pro_rata", theirs, terms)
        right = run_payroll(terms, awards.right(cells), given_up, CORRECTION_DATE)
        paid = run_payroll(terms, theirs, given_up, CORRECTION_DATE)
        arrears = daybook.arrears(right, paid, died)

        is_corrected = case["expected_action"] == "hold" and not case["expected_total_due"]
        in_payment = (right if is_corrected else paid).rate_on(died or CORRECTION_DATE) / 100
        assert in_payment == pytest.approx(float(case["pension_in_payment"]), abs=0.3), case
        if not is_corrected:
            due = float(case["expected_total_due"] or 0)
            assert arrears.total_due == pytest.approx(due, abs=0.3 + 0.005 * abs(due)), case
            assert arrears.has_old_overpayment == (case["expected_action"] == "hold"), case
        if case["expected_pension_to_pay"]:
            allowed = 0.3 + 0.005 * abs(arrears.pension_change)
            to_pay = right.rate_on(CORRECTION_DATE) / 100
            assert to_pay == pytest.approx(float(case["expected_pension_to_pay"]), abs=allowed), case
        seen[case["expected_action"]] += 1
    assert set(seen) == {"", "pay", "recover", "estate", "hold"}


def test_a_leaver_of_31_march_is_revalued_in_full_and_gets_no_increase_that_april():
    terms = Terms(BORN, date(2022, 4, 1), date(2022, 3, 31), "career")
    ledger = run_payroll(terms, Award({"final": 100_000, "career": 100_000}, 0), {}, date(2023, 4, 10))
    # Career average pension gains 3.1% at once, and then both gain 10.1%.
    assert ledger.rates == {date(2022, 4, 1): 203_100, date(2022, 4, 11): 203_100, date(2023, 4, 10): 223_613}


def test_the_state_pays_part_of_a_gmps_increase():
    terms = Terms(BORN, date(2022, 10, 10), date(2022, 10, 9), gmp_pre88=10_000, gmp_post88=20_000)
    ledger = run_payroll(terms, Award({"final": 130_000}, 0), {}, CORRECTION_DATE)
    # Half of 10.1% on the excess, nothing on the older GMP, and 3% on the newer.
    assert ledger.rate_on(date(2023, 4, 10)) == 105_050 + 10_000 + 20_600


def test_a_deferred_award_gets_its_increases_and_its_lump_sum_a_second():
    terms = Terms(BORN, date(2022, 10, 11), date(2021, 4, 11), before_increases=True)
    ledger = run_payroll(terms, Award({"final": 100_000}, 300_000), {"final": 3_100}, date(2023, 4, 10))
    # 3.1% comes before retirement. Then the pension gains all of 10.1%, and the lump sum half.
    assert ledger.rates == {date(2022, 10, 11): 100_000, date(2023, 4, 10): 110_100}
    assert ledger.lump_sums == {date(2022, 10, 11): 309_300, date(2023, 4, 10): 15_620}


def test_increases_wait_for_the_55th_birthday():
    terms = Terms(date(1968, 6, 1), date(2021, 4, 12), date(2021, 4, 11))
    ledger = run_payroll(terms, Award({"final": 100_000}, 0), {}, date(2023, 12, 1))
    assert ledger.rates == {date(2021, 4, 12): 100_000, date(2023, 6, 1): 113_513}


def test_arrears_are_split_at_6_april_and_stop_at_death(daybook):
    terms = Terms(BORN, date(2022, 4, 1), date(2022, 3, 31))
    right, paid = (run_payroll(terms, Award({"final": each}, 0), {}, CORRECTION_DATE) for each in (720_000, 360_000))
    # £300 a month is £10 a day in April.
    assert daybook.arrears(right, paid, died=date(2022, 5, 31)).by_tax_year == {2021: 50, 2022: 550}


def test_the_maximum_is_lothian_pension_funds():
    assert commutation.most_cash(Award({"final": 1_130_000}, 1_875_000)) == 5_512_500 - 1_875_000


def test_a_seed_gives_one_payroll_and_what_is_withheld_is_in_neither_file(factors):
    payroll = simulate(factors, "lgps-late", members=30)
    assert payroll == simulate(factors, "lgps-late", members=30)
    withholdable = {column for columns in WITHHOLDABLE.values() for column in columns}
    ours, theirs = (set(read_csv(path)[0]) for path in write_files(payroll, facts_in_their_file=True))
    assert withholdable <= theirs - ours
    for path in write_files(payroll, WITHHOLDABLE, facts_in_their_file=True):
        assert not withholdable & set(read_csv(path)[0])


@pytest.mark.slow
@pytest.mark.parametrize("calculation", SCHEMES)
@pytest.mark.sampled
def test_members_raise_no_doubts_and_their_mistakes_are_the_ones_planted(calculation, factors):
    rows = simulate(factors, calculation, members=150).rows
    extract = []
    for (member_id, record_id), (_, employment) in rows.items():
        theirs = {f"admin_{name}": figure for name, figure in their_figures(calculation, employment).items()}
        extract.append({"member_id": member_id, "record_id": record_id, **employment.cells, **theirs})
    path = write_rows(f"{calculation}.csv", extract)
    causes = {key: set() for key in rows}
    for line in run(path, "--strict", "--strict-factors", command="reconcile"):
        assert line["outcome"] in ("match", "within_tolerance", "different"), line
        if line["outcome"] == "different":
            causes[line["member_id"], line["record_id"]].update(line["cause"].split("; "))
    for key, (_, employment) in rows.items():
        assert bool(causes[key]) == bool(employment.mistake), employment
        assert employment.mistake in (None, UNNAMED, *causes[key]), employment
    assert {employment.mistake for _, employment in rows.values()} == {None, UNNAMED, *KNOWN_MISTAKES[calculation]}
