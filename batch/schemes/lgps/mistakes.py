"""How another system may go wrong, for reconciliation."""

from itertools import product

from batch.schemes import common
from batch.schemes.lgps.increase import BENEFITS, TRANCHES
from batch.workings.vocabulary import Expr, Member, Workings, add_months, choose, days_between, earlier, either, nil


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    on_pensions = work.all_like("*_pension_multiplier")
    on_grant = work["pre2015_grant_multiplier"]
    common.no_adjustment(work, *on_pensions, on_grant, *work.all_like("*_early_factor"))
    _days_one_out(work, member.retirement_date)
    _flat_rate(work, member.retirement_date)
    work.mistake(
        "wrong_table", "The pension's factor was used on the lump sum.", {on_grant: work["pre2015_pension_multiplier"]}
    )
    at_65 = {work["post2015_npa_date"]: work["pre2015_npa_date"]}
    work.mistake("npa_65_used", "NPA 65 was used in place of the member's own.", at_65)
    _another_pension_age(work, member)
    work.mistake("gmp_increased", "The GMP in payment was increased too.", {member.gmp_in_payment: 0})
    work.main_factor("total_pension", *on_pensions)
    work.main_factor("total_lump_sum", on_grant)


def _another_pension_age(work: Workings, member: Member) -> None:
    """A tranche is increased from another's NPA. For post-2015 pension, that mistake is `npa_65_used`."""
    at_65 = work["pre2015_npa_date"]
    post2015_npa = work["post2015_npa_date"]
    # A member with no post-2015 pension has no such date among our steps, though their system may still hold one.
    timetable = work.table("STATE_PENSION_AGE")
    born = member.date_of_birth
    fixed_date = timetable.at(born, "fixed_date")
    by_age = add_months(born, 12 * timetable.at(born, "years") + timetable.at(born, "months"))
    later_npa = either(post2015_npa, either(member.npa_date, choose(fixed_date > 0, fixed_date, by_age)))
    # Someone who retires before that date gets no increase, which is the same as reaching it on the day.
    from_later_npa = {at_65: earlier(later_npa, member.retirement_date), post2015_npa: post2015_npa}
    work.mistake(
        "wrong_table",
        "Pre-2015 benefits were increased from the post-2015 NPA, not from 65.",
        from_later_npa,
        is_rare=True,
    )
    credit_npa = work["pension_credit_npa_date"]
    sentence = "The pension credit was adjusted from another tranche's NPA."
    work.mistake("wrong_table", sentence, {credit_npa: at_65}, {credit_npa: post2015_npa}, is_rare=True)


def _days_one_out(work: Workings, retires: Expr) -> None:
    """2.8 counts the day of NPA and not the day of retirement. Either end may be a day out."""
    holds_first_day: dict[Expr, Expr] = {}  # For each count of days, the rows in which the day of NPA falls in it.
    for tranche in TRANCHES:
        flat_days = work[f"{tranche.name}_flat_days"]
        days_in_first_year = work.all_like(f"{tranche.name}*_year_1_days")[0]  # Under the first edition.
        holds_first_day[flat_days] = flat_days > 0
        holds_first_day[days_in_first_year] = flat_days.equals(0)
    at_start = [
        {days: nil(days) + choose(is_first, error, 0) for days, is_first in holds_first_day.items()}
        for error in (1, -1)
    ]
    at_end = [{retires: retires + error} for error in (1, -1)]
    work.mistake("days_one_out", "One day too many or too few was counted.", *at_end, *at_start)


def _flat_rate(work: Workings, retires: Expr) -> None:
    """The system never took up Table 402, and still gives every day the last flat rate."""
    flat_rates = work.table("LGPS_FLAT")
    throughout = {}
    for tranche, benefit in product(TRANCHES, BENEFITS):
        days = days_between(work[tranche.npa_step], retires)
        latest_rate = flat_rates.in_row(flat_rates.rows[-1], benefit)
        throughout[work[f"{tranche.name}_{benefit}_increase_pct"]] = days * latest_rate
    work.mistake("flat_rate", "The old flat daily rate was used throughout.", throughout)
