"""How another system may go wrong, for reconciliation."""

from functools import reduce
from operator import add

from batch.schemes import common
from batch.workings.vocabulary import BLANK, Member, Workings, add_months, add_years, nil, rounded, whole_part


def declare(work: Workings, member: Member) -> None:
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
    age = work.age
    retires = member.retirement_date
    simple = {}
    for name in ("lps", "debit"):
        bands = zip(work.all_like(f"{name}_band_*_rate_pct"), work.all_like(f"{name}_band_*_months"), strict=True)
        simple[work[f"{name}_multiplier"]] = 1 + reduce(
            add, (nil(rate) / 100 * nil(months) / 12 for rate, months in bands)
        )
    to_4_places = {multiplier: rounded(value, 4) for multiplier, value in simple.items()}
    work.mistake("simple_interest", "The yearly rates were added, not compounded.", to_4_places, simple)
    shifted = ({age: age + out, retires: add_months(retires, out)} for out in (1, -1))
    work.mistake("age_one_month_out", "The factor is for an age one month out.", *shifted)
    years = whole_part(age / 12)
    last_birthday = {age: 12 * years, retires: add_years(member.date_of_birth, years)}
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", last_birthday)
