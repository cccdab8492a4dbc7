"""Pension increases. Sections are those of the Pensions (Increase) Act 1971."""

from batch.schemes import increases
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    BLANK,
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
    begins = increases.beginning(work, member, "Section 8(2)", when=ALWAYS)
    too_early, too_late = increases.years_of_increases(work, begins, member.as_at_date, _ORDERS)
    held = work.condition("increases_held", given(begins) & ~too_early & ~too_late, "Increases are held", _ORDERS)
    increased = (_year_on_year if work.convention("increases") == "year_on_year" else _by_multiplier)(
        work, member, begins
    )
    increased = work.step("increased_pension", increased, "Pension with its increases", MONEY, _ORDERS, when=held)
    _payable(work, member, increased)


def _by_multiplier(work: Workings, member: Member, begins: Expr) -> Expr:
    held = work["increases_held"]
    multiplier = increases.multiplier(work, begins, _ORDERS, held=held)
    return pence(nil(member.pension) * work.step("multiplier", multiplier, "Multiplier", FACTOR, "Ours", when=held))


def _year_on_year(work: Workings, member: Member, begins: Expr) -> Expr:
    """As a payroll does it, to the penny each April."""
    first = work["first_increase_year"]
    last = work["last_increase_year"]
    series = work.table(increases.SERIES)
    part = increases.first_increase(work, begins, _ORDERS, when=work["increases_held"] & (first <= last))
    years = increases.years_held(work)
    increased = given(work["first_increase_date"])
    pension = BLANK
    pensions = []
    for year in years:
        in_part = nil(member.pension) * (1 + part / 100)
        in_full = pension * (1 + series.at(year) / 100)
        amount = in_part if pension is BLANK else choose(first.equals(year), in_part, in_full)
        when = increased & (first <= year) & (last >= year)
        pension = work.step(f"pension_{year}", pence(amount), f"Pension from April {year}", MONEY, _ORDERS, when=when)
        pensions.append(pension)
    return choose(increased, pick(last - (years[0] - 1), pensions), nil(member.pension))


def _payable(work: Workings, member: Member, increased: Expr) -> None:
    """Section 3: under 55 the increases wait, except in ill health or for a dependant."""
    age = complete_months(member.date_of_birth, member.as_at_date)
    work.age = work.step("age_months", age, "Age at that date", AGE_MONTHS, "Section 3")
    waits = (work.age < 12 * work.constant("increases_age")) & ~ticked(member.increases_at_any_age)
    waits = work.condition("increases_wait", waits, "Increases are not paid yet", "Section 3")
    label = "What it steps up to at 55, on the increases so far"
    work.step("pension_at_55", increased, label, MONEY, "Section 3", when=waits & given(increased))
    payable = choose(waits, nil(member.pension), nil(increased))
    work.headline("total_pension", payable, "Total pension", "Section 3", before=nil(member.pension))
