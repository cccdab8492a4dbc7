"""5.3, 5.4: compound increases for the months in each band of age, from some date to retirement."""

from functools import reduce
from operator import mul

from batch.schemes import common
from batch.workings.vocabulary import (
    AGE_MONTHS,
    DATE,
    FACTOR,
    KEY,
    NEVER,
    PERCENT,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_years,
    choose,
    complete_months,
    earlier,
    given,
    greater,
    lesser,
    rounded,
)


def age_bands(work: Workings, member: Member, *, when: Expr) -> None:
    """The birthdays on which the rate changes, for the rows that can have a supplement."""
    born = member.date_of_birth
    table = work.table("P1LPSNUV")
    npa = work.constant("nuvos_npa")
    common.age_at_retirement(work, member, "5.3")
    npa_date = work.step("npa_birthday", add_years(born, npa), "NPA date", DATE, "5.1")
    due = work.condition(
        "supplement_due", when & (member.retirement_date >= npa_date), "A supplement can be due", "5.1"
    )
    for band in table.rows:
        age = greater(table.in_row(band, KEY), npa)
        exists = due & table.has_row(band)
        age = work.step(f"band_{band}_age", age, f"Band {band}: from age", WHOLE, "5.3", when=exists)
        work.step(f"band_{band}_birthday", add_years(born, age), f"Band {band}: starts", DATE, "5.3", when=exists)
    sentence = "Table P1LPSNUV starts after NPA. Add the missing band to it."
    work.refer(work["band_1_age"] > npa, "outside_table", sentence)


def supplement(work: Workings, member: Member, start: Expr, name: str, label: str, paragraph: str, when: Expr) -> Expr:
    """The multiplier from NPA, or from `start` if that is given and later."""
    table = work.table("P1LPSNUV")
    when = when & work["supplement_due"]
    increases = []
    by_age = when & given(start) if work.convention("lps_months") == "age" else NEVER
    age = complete_months(member.date_of_birth, start)
    age = work.step(f"{name}_start_age_months", age, f"{label}: age at start", AGE_MONTHS, "5.3", when=by_age)
    for band in table.rows:
        months = _months_in_band(work, member, band, start, age)
        words = f"{label}: months in band {band}"
        months = work.step(f"{name}_band_{band}_months", months, words, WHOLE, "5.4", when=when & table.has_row(band))
        rate = table.in_row(band)
        words = f"{label}: yearly rate in band {band}"
        rate = work.step(f"{name}_band_{band}_rate_pct", rate, words, PERCENT, "Table 11", when=months > 0)
        increases.append(choose(months > 0, (1 + rate / 100) ** (months / 12), 1))
    multiplier = rounded(reduce(mul, increases), 4)
    return work.step(f"{name}_multiplier", multiplier, f"{label}: multiplier", FACTOR, paragraph, when=when)


def _months_in_band(work: Workings, member: Member, band: int, start: Expr, start_age: Expr) -> Expr:
    """Months of age for a band entered on its birthday; else, by the convention, those since the start."""
    table = work.table("P1LPSNUV")
    age_reached = work.age
    end = member.retirement_date
    if band + 1 in table.rows:
        has_end = table.has_row(band + 1)
        age_reached = choose(has_end, lesser(age_reached, 12 * work[f"band_{band + 1}_age"]), age_reached)
        end = choose(has_end, earlier(end, work[f"band_{band + 1}_birthday"]), end)
    by_age = work.convention("lps_months") == "age"
    since_start = greater(age_reached - start_age, 0) if by_age else complete_months(start, end)
    since_birthday = greater(age_reached - 12 * work[f"band_{band}_age"], 0)
    return choose(start > work[f"band_{band}_birthday"], since_start, since_birthday)


def supplement_on_debit(work: Workings, member: Member) -> Expr:
    """4.12, 5.7: a debit is a deferred pension, so it grows from NPA whenever the member left."""
    return supplement(work, member, member.debit_date, "debit", "Debit", "5.7", member.pension_debit > 0)
