"""How another system may go wrong, for reconciliation."""

from functools import reduce
from operator import add

from batch.schemes import common
from batch.workings.vocabulary import BLANK, Expr, Member, Workings, add_months, add_years, nil, rounded, whole_part


def declare(work: Workings, member: Member) -> None:
    """Lists the likely mistakes, each as the steps or inputs that it replaces, and the factor behind each total."""
    multiplier = work["lps_multiplier"]
    on_debit = work["debit_multiplier"]
    common.debit_ignored(work, [member.pension_debit])
    common.no_adjustment(work, multiplier, on_debit)
    supplement_mistakes(work, member)
    sentence = "The supplement ran from NPA, though the member left later."
    work.mistake("leaving_date_ignored", sentence, {work["leaving_date"]: BLANK})
    work.main_factor("total_pension", multiplier, on_debit, age=work.age)
    work.main_factor("total_partner_pension", multiplier, age=work.age)


def supplement_mistakes(work: Workings, member: Member) -> None:
    """The mistakes in a supplement, which the age addition shares."""
    simple = {work[f"{name}_multiplier"]: _without_compounding(work, name) for name in ("lps", "debit")}
    simple_to_4_places = {multiplier: rounded(value, 4) for multiplier, value in simple.items()}
    work.mistake("simple_interest", "The yearly rates were added, not compounded.", simple_to_4_places, simple)

    # Months are counted from the age or from the date, so the two must move together.
    age = work.age
    retires = member.retirement_date
    a_month_out = [{age: age + months, retires: add_months(retires, months)} for months in (1, -1)]
    work.mistake("age_one_month_out", "The factor is for an age one month out.", *a_month_out)
    years = whole_part(age / 12)
    last_birthday = {age: 12 * years, retires: add_years(member.date_of_birth, years)}
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", last_birthday)


def _without_compounding(work: Workings, name: str) -> Expr:
    increases = []
    for band in work.table("P1LPSNUV").rows:
        rate = nil(work[f"{name}_band_{band}_rate_pct"])
        months = nil(work[f"{name}_band_{band}_months"])
        increases.append(rate / 100 * months / 12)
    return 1 + reduce(add, increases)
