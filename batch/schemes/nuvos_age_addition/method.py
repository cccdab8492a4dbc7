"""The nuvos account year by year. Letters in brackets are the lines of Example 5 in the PCSPS (NI) note."""

from dataclasses import dataclass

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
    """4.1: the account gains an age addition on each 1 April in service after NPA, and an assumed one on leaving."""
    last_day = member.last_day_of_service
    retires = member.retirement_date
    years = list(member.each(YEARS))
    leaves = work.step("leaving_date", choose(given(last_day), last_day + 1, retires), "Leaving date", DATE, "4.1")
    final_year = work.step("final_year", scheme_year_of(leaves - 1), "Final scheme year", WHOLE, "4.3")
    age_bands(work, member, when=(retires > leaves) | (member.pension_debit > 0))
    for year in years:
        _scheme_year(work, member, year, is_first_column=year is years[0])
    has_every_year = (member.opening_year <= final_year) & within_columns(years, member.opening_year, final_year)
    _on_leaving(work, member, years, when=has_every_year)
    _at_retirement(work, member, when=has_every_year)


def _scheme_year(work: Workings, member: Member, year: Inputs, *, is_first_column: bool) -> None:
    """4.2, 4.6: a year adds indexation on its opening balance, an age addition on last year's, and its accrual."""
    number = year.number
    label = year_label(number)
    in_service = work.condition(
        f"in_service_{number}",
        (member.opening_year <= number) & (work["final_year"] >= number),
        f"{label}: year is worked",
        "4.1",
    )

    # The row gives the balances for its opening year. Each later year takes them from the year before.
    brought_forward = member.opening_balance
    last_years_opening = nil(member.previous_opening_balance)
    if not is_first_column:
        is_opening_year = member.opening_year.equals(number)
        brought_forward = choose(is_opening_year, brought_forward, work[f"closing_balance_{number - 1}"])
        last_years_opening = choose(is_opening_year, last_years_opening, work[f"opening_balance_{number - 1}"])

    opening = work.part(
        f"opening_balance_{number}", brought_forward, f"{label}: opening balance (A)", "4.6", when=in_service
    )
    cpi = work.step(
        f"cpi_used_pct_{number}",
        either(year.cpi_pct, work.table(SERIES).at(number)),
        f"{label}: CPI (B)",
        PERCENT,
        "4.6",
        when=in_service,
    )
    indexation = work.part(
        f"indexation_{number}", opening * cpi / 100, f"{label}: indexation (C)", "4.6", when=in_service
    )
    award = _Award(
        prefix="age_addition",
        suffix=f"_{number}",
        label=f"{label}: age addition",
        since=april_first(number - 1),
        date=april_first(number),
        balance=last_years_opening,
    )
    addition = _age_addition(work, member, award, when=in_service)
    work.part(
        f"closing_balance_{number}",
        opening + indexation + addition + nil(year.accrued),
        f"{label}: balance with the year's accrual (F)",
        "4.6",
        when=in_service,
    )


@dataclass(frozen=True)
class _Award:
    """One age addition. Its columns are named like age_addition_months_2016, between its prefix and its suffix."""

    prefix: str
    suffix: str
    label: str
    since: Expr  # The 1 April that starts the period that it is for.
    date: Expr  # The day that it is awarded, which ends that period.
    balance: Expr  # What it is a percentage of.

    def column(self, quantity: str) -> str:
        return f"{self.prefix}_{quantity}{self.suffix}"


def _age_addition(work: Workings, member: Member, award: _Award, *, when: Expr) -> Expr:
    """4.7 to 4.9: the balance × months in service over NPA ÷ 12 × the rate for the age on the day of the award.

    The percentage is rounded to 2 places, as in Example 5.
    """
    label = award.label
    months = work.step(
        award.column("months"),
        complete_months(later(work["npa_birthday"], award.since), award.date),
        f"{label}: months active over NPA (K)",
        WHOLE,
        "4.8",
        when=when,
    )
    is_due = months > 0
    age = work.step(
        award.column("age"),
        complete_years(member.date_of_birth, award.date),
        f"{label}: age (J)",
        WHOLE,
        "4.7",
        when=is_due,
    )
    rate = work.step(
        award.column("rate_pct"),
        work.table("P1AANUV").on(award.date).at(age),
        f"{label}: yearly rate",
        PERCENT,
        "Table 10",
        when=is_due,
    )
    percentage = work.step(
        award.column("pct"), rounded(months / 12 * rate, 2), f"{label}: percentage (L)", PERCENT, "4.9", when=is_due
    )
    amount = choose(is_due, award.balance * percentage / 100, 0)
    return work.part(award.prefix + award.suffix, amount, f"{label} (M)", "4.2, 4.9", when=when)


def _on_leaving(work: Workings, member: Member, years: list[Inputs], *, when: Expr) -> None:
    """4.3: the assumed addition, for the last part of a year, is on that year's own opening balance."""
    year_before_columns = years[0].number - 1 if years else 0
    place_of_final_year = work["final_year"] - year_before_columns
    opening_balances = work.all_like("opening_balance_*")
    closing_balances = work.all_like("closing_balance_*")
    opening = work.part(
        "final_opening_balance",
        pick(place_of_final_year, opening_balances),
        "Final opening balance (P)",
        "4.3",
        when=when,
    )
    closing = work.part(
        "final_balance",
        pick(place_of_final_year, closing_balances),
        "Balance before assumed addition",
        "4.3",
        when=when,
    )
    award = _Award(
        prefix="assumed_addition",
        suffix="",
        label="Assumed age addition",
        since=april_first(work["final_year"]),
        date=work["leaving_date"],
        balance=opening,
    )
    assumed_addition = _age_addition(work, member, award, when=when)
    work.part("pension_at_leaving", closing + assumed_addition, "Pension at leaving (Z)", "4.3", when=when)


def _at_retirement(work: Workings, member: Member, *, when: Expr) -> None:
    """3.4: any time from leaving to retirement earns a late payment supplement.

    4.12: a debit earns a supplement too, and no age addition. 4.10: the partner's pension shares in the increases.
    """
    leaves = work["leaving_date"]
    at_leaving = work["pension_at_leaving"]
    on_pension = supplement(
        work, member, leaves, name="lps", label="Supplement", paragraph="3.4, 5.4", when=member.retirement_date > leaves
    )
    on_debit = supplement_on_debit(work, member)
    pension = work.part(
        "pension_with_supplement", at_leaving * either(on_pension, 1), "Pension before any debit", "3.4", when=when
    )
    debit = work.part(
        "increased_pension_debit",
        member.pension_debit * on_debit,
        "Debit with supplement",
        "4.12",
        when=given(on_debit),
    )
    all_additions = work.part("age_additions", total(age_additions(work)), "All age additions", "4.1", when=when)

    without_additions = nil(at_leaving) - nil(all_additions)
    partners_share = nil(member.partner_pct) / 100
    work.headline(
        "total_pension",
        nil(pension) - nil(debit),
        "Total pension",
        "4.1",
        before=without_additions - nil(member.pension_debit),
    )
    work.headline(
        "total_partner_pension",
        nil(pension) * partners_share,
        "Partner's pension",
        "4.10",
        before=without_additions * partners_share,
    )


def age_additions(work: Workings) -> list[Expr]:
    """The amount of each April's age addition, and of the assumed one."""
    return [*work.all_like("age_addition_[0-9]*"), work["assumed_addition"]]
