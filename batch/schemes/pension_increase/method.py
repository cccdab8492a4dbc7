"""Pension increases. Sections are those of the Pensions (Increase) Act 1971."""

from batch.schemes import increases
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    FACTOR,
    MONEY,
    Expr,
    Member,
    Workings,
    choose,
    complete_months,
    given,
    nil,
    pence,
    pick,
    ticked,
)

_ORDERS = "Review Orders"


def define(work: Workings, member: Member) -> None:
    """Brings the pension from its beginning date up to the date asked for."""
    begins = increases.beginning(work, member, "Section 8(2)", when=ALWAYS)
    not_held = increases.years_of_increases(work, begins, member.as_at_date, _ORDERS)
    held = given(begins) & ~not_held.too_early & ~not_held.too_late
    held = work.condition("increases_held", held, "Increases are held", _ORDERS)
    if work.convention("increases") == "year_on_year":
        increased = _year_on_year(work, member, begins)
    else:
        increased = _by_multiplier(work, member, begins)
    increased = work.step("increased_pension", increased, "Pension with its increases", MONEY, _ORDERS, when=held)
    _payable(work, member, increased)


def _by_multiplier(work: Workings, member: Member, begins: Expr) -> Expr:
    """Applies all the increases at once, and rounds the pension once."""
    held = work["increases_held"]
    multiplier = increases.multiplier(work, begins, _ORDERS, held=held)
    multiplier = work.step("multiplier", multiplier, "Multiplier", FACTOR, "Ours", when=held)
    return pence(nil(member.pension) * multiplier)


def _year_on_year(work: Workings, member: Member, begins: Expr) -> Expr:
    """Applies each increase in turn and rounds to the penny each April, as a payroll does."""
    first = work["first_increase_year"]
    last = work["last_increase_year"]
    series = work.table(increases.SERIES)
    first_pct = increases.first_increase(work, begins, _ORDERS, when=work["increases_held"] & (first <= last))
    is_increased = given(work["first_increase_date"])
    years = increases.years_held(work)

    pensions: list[Expr] = []
    for year in years:
        amount = nil(member.pension) * (1 + first_pct / 100)
        if pensions:
            increased_in_full = pensions[-1] * (1 + series.at(year) / 100)
            amount = choose(first.equals(year), amount, increased_in_full)
        applies = is_increased & (first <= year) & (last >= year)
        label = f"Pension from April {year}"
        pensions.append(work.step(f"pension_{year}", pence(amount), label, MONEY, _ORDERS, when=applies))

    position_of_last = last - (years[0] - 1)
    return choose(is_increased, pick(position_of_last, pensions), nil(member.pension))


def _payable(work: Workings, member: Member, increased: Expr) -> None:
    """Section 3: under 55 the increases wait, except in ill health or for a dependant."""
    age = complete_months(member.date_of_birth, member.as_at_date)
    work.age = work.step("age_months", age, "Age at that date", AGE_MONTHS, "Section 3")
    is_too_young = work.age < 12 * work.constant("increases_age")
    waits = is_too_young & ~ticked(member.increases_at_any_age)
    waits = work.condition("increases_wait", waits, "Increases are not paid yet", "Section 3")

    label = "What it steps up to at 55, on the increases so far"
    work.step("pension_at_55", increased, label, MONEY, "Section 3", when=waits & given(increased))
    payable = choose(waits, nil(member.pension), nil(increased))
    work.headline("total_pension", payable, "Total pension", "Section 3", before=nil(member.pension))
