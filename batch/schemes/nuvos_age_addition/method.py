"""The nuvos account year by year. Letters in brackets are the lines of Example 5 in the PCSPS (NI) note."""

from batch.schemes.increases import SERIES
from batch.schemes.nuvos_age_addition.inputs import YEARS
from batch.schemes.nuvos_lps.supplement import age_bands, supplement, supplement_on_debit
from batch.schemes.scheme_years import april_first, within_columns
from batch.workings.vocabulary import (
    DATE,
    PERCENT,
    WHOLE,
    Expr,
    Inputs,
    Member,
    Workings,
    choose,
    complete_months,
    complete_years,
    either,
    given,
    later,
    nil,
    pick,
    rounded,
    scheme_year_of,
    total,
    year_label,
)


def define(work: Workings, member: Member) -> None:
    last_day = member.last_day_of_service
    retires = member.retirement_date
    years = list(member.each(YEARS))
    leaves = work.step("leaving_date", choose(given(last_day), last_day + 1, retires), "Leaving date", DATE, "4.1")
    final_year = work.step("final_year", scheme_year_of(leaves - 1), "Final scheme year", WHOLE, "4.3")
    age_bands(work, member, when=(retires > leaves) | (member.pension_debit > 0))
    for year in years:
        _scheme_year(work, member, year, is_first_column=year is years[0])
    worked = (member.opening_year <= final_year) & within_columns(years, member.opening_year, final_year)
    _on_leaving(work, member, years, when=worked)
    _at_retirement(work, member, when=worked)


def _scheme_year(work: Workings, member: Member, year: Inputs, *, is_first_column: bool) -> None:
    """4.2, 4.6: indexation on this year's opening balance, and an age addition on last year's."""
    number = year.number
    label = year_label(year.number)
    april = april_first(year.number)
    when = (member.opening_year <= number) & (work["final_year"] >= number)
    when = work.condition(f"in_service_{number}", when, f"{label}: year is worked", "4.1")
    opening = member.opening_balance
    previous = nil(member.previous_opening_balance)
    if not is_first_column:
        opening = choose(member.opening_year.equals(number), opening, work[f"closing_balance_{number - 1}"])
        previous = choose(member.opening_year.equals(number), previous, work[f"opening_balance_{number - 1}"])

    opening = work.part(f"opening_balance_{number}", opening, f"{label}: opening balance (A)", "4.6", when=when)
    cpi = either(year.cpi_pct, work.table(SERIES).at(number))
    cpi = work.step(f"cpi_used_pct_{number}", cpi, f"{label}: CPI (B)", PERCENT, "4.6", when=when)
    indexation = work.part(f"indexation_{number}", opening * cpi / 100, f"{label}: indexation (C)", "4.6", when=when)
    name = f"age_addition_{{}}_{number}"
    period = (april_first(number - 1), april)
    addition = _age_addition(work, member, name, f"{label}: age addition", previous, period, when)
    closing = opening + indexation + addition + nil(year.accrued)
    words = "balance with the year's accrual (F)"
    work.part(f"closing_balance_{number}", closing, f"{label}: {words}", "4.6", when=when)


def _age_addition(
    work: Workings, member: Member, name: str, label: str, balance: Expr, period: tuple[Expr, Expr], when: Expr
) -> Expr:
    """4.7 to 4.9: the balance × months ÷ 12 × the rate for the age on the day of the award, which ends the period."""
    since, awarded = period
    months = complete_months(later(work["npa_birthday"], since), awarded)
    months = work.step(name.format("months"), months, f"{label}: months active over NPA (K)", WHOLE, "4.8", when=when)
    due = months > 0
    age = complete_years(member.date_of_birth, awarded)
    age = work.step(name.format("age"), age, f"{label}: age (J)", WHOLE, "4.7", when=due)
    rate = work.table("P1AANUV").on(awarded).at(age)
    rate = work.step(name.format("rate_pct"), rate, f"{label}: yearly rate", PERCENT, "Table 10", when=due)
    share = rounded(months / 12 * rate, 2)
    share = work.step(name.format("pct"), share, f"{label}: percentage (L)", PERCENT, "4.9", when=due)
    amount = choose(due, balance * share / 100, 0)
    return work.part(name.replace("_{}", ""), amount, f"{label} (M)", "4.2, 4.9", when=when)


def _on_leaving(work: Workings, member: Member, years: list[Inputs], *, when: Expr) -> None:
    """4.3: the assumed addition is on this year's opening balance, not last year's."""
    position = work["final_year"] - (years[0].number - 1 if years else 0)
    base, account = (pick(position, work.all_like(f"{which}_balance_*")) for which in ("opening", "closing"))
    base = work.part("final_opening_balance", base, "Final opening balance (P)", "4.3", when=when)
    account = work.part("final_balance", account, "Balance before assumed addition", "4.3", when=when)
    period = (april_first(work["final_year"]), work["leaving_date"])
    assumed = _age_addition(work, member, "assumed_addition_{}", "Assumed age addition", base, period, when)
    work.part("pension_at_leaving", account + assumed, "Pension at leaving (Z)", "4.3", when=when)


def age_additions(work: Workings) -> list[Expr]:
    return [*work.all_like("age_addition_[0-9]*"), work["assumed_addition"]]


def _at_retirement(work: Workings, member: Member, *, when: Expr) -> None:
    """3.4, 4.10, 4.12: a supplement for the time since leaving, the debit, and the partner's share."""
    leaves = work["leaving_date"]
    at_leaving = work["pension_at_leaving"]
    multiplier = supplement(work, member, leaves, "lps", "Supplement", "3.4, 5.4", member.retirement_date > leaves)
    on_debit = supplement_on_debit(work, member)
    pension = at_leaving * either(multiplier, 1)
    debit = member.pension_debit * on_debit
    pension = work.part("pension_with_supplement", pension, "Pension before any debit", "3.4", when=when)
    debit = work.part("increased_pension_debit", debit, "Debit with supplement", "4.12", when=given(on_debit))
    added = work.part("age_additions", total(age_additions(work)), "All age additions", "4.1", when=when)

    without = nil(at_leaving) - nil(added)
    share = nil(member.partner_pct) / 100
    before = without - nil(member.pension_debit)
    work.headline("total_pension", nil(pension) - nil(debit), "Total pension", "4.1", before=before)
    work.headline("total_partner_pension", nil(pension) * share, "Partner's pension", "4.10", before=without * share)
