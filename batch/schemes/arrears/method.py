"""Arrears: the gap between the right pension and the one paid, increased each April and added up by the month."""

from collections.abc import Sequence
from functools import reduce
from operator import add

from batch.schemes import increases
from batch.schemes.arrears.interest import interest_by_year, old_overpayment
from batch.workings.calendar import from_serial
from batch.workings.expression import as_expr
from batch.workings.vocabulary import (
    AGE_MONTHS,
    DATE,
    FACTOR,
    MONEY,
    NUMBER,
    UNROUNDED_MONEY,
    WHOLE,
    Expr,
    Member,
    Workings,
    choose,
    complete_months,
    day_of,
    days_in_month,
    earlier,
    either,
    given,
    greater,
    later,
    lesser,
    month_of,
    nil,
    pence,
    ticked,
    total,
    year_of,
)

_ORDERS = "Review Orders"
_MONTHLY = "By the month"
_OURS = "Ours"
_FIRST_YEAR_COUNTED = 1997


def define(work: Workings, member: Member) -> None:
    _period(work, member)
    _increases_needed(work, member)
    _gaps_at_the_start(work, member)
    for year in years_covered(work):
        _year_of_arrears(work, member, year)
    _corrected_pension(work, member)
    interest = interest_by_year(work, member, years_covered(work))
    _totals(work, interest)
    old_overpayment(work, member)


def years_covered(work: Workings) -> range:
    """A pension may start in the year before the first increase held, or in the year after the last."""
    held = increases.years_held(work)
    return range(held[0] - 1, held[-1] + 2)


def _in_months(day: Expr) -> Expr:
    """A day is worth a month ÷ the days in it, so a period's length is the difference of two of these."""
    return 12 * (year_of(day) - _FIRST_YEAR_COUNTED) + month_of(day) - 1 + (day_of(day) - 1) / days_in_month(day)


def _increase_in_months(year: int) -> Expr:
    days_into_april = from_serial(increases.increase_day(year)).day - 1
    return 12 * (year - _FIRST_YEAR_COUNTED) + 3 + as_expr(days_into_april) / 30


def _period(work: Workings, member: Member) -> None:
    start = member.start_date
    paid = member.correction_date
    ends = member.end_date
    work.age = work.step(
        "age_months", complete_months(member.date_of_birth, start), "Age at the start", AGE_MONTHS, "Section 3"
    )
    stop = work.step(
        "stop_date", choose(given(ends), earlier(ends, paid), paid), "First day with no arrears", DATE, _MONTHLY
    )
    work.step("start_months", _in_months(start), f"Start, in months from {_FIRST_YEAR_COUNTED}", NUMBER, _MONTHLY)
    work.step("stop_months", _in_months(stop), f"Stop, in months from {_FIRST_YEAR_COUNTED}", NUMBER, _MONTHLY)


def has_pension(member: Member) -> Expr:
    return (member.correct_pension > 0) | (member.paid_pension > 0)


def _increases_needed(work: Workings, member: Member) -> None:
    """Those after the start, to the last day of the pension; and those before it, if the amounts leave them out."""
    start = member.start_date
    series = work.table(increases.SERIES)
    years = years_covered(work)
    begins = work.step(
        "increases_from", either(member.beginning_date, start), "Beginning date used", DATE, "Section 8(2)"
    )
    last_day = choose(
        member.end_date <= member.correction_date, later(member.end_date - 1, start), member.correction_date
    )
    increases.years_of_increases(work, begins, choose(has_pension(member), last_day, start), _ORDERS)
    at_start = work.step(
        "start_year", increases.last_increase_by(start), "Year of last increase by the start", WHOLE, _ORDERS
    )

    first = work["first_increase_year"]
    last = work["last_increase_year"]
    needed_from = choose(ticked(member.before_increases), first, at_start + 1)
    lacking = (needed_from <= last) & ((needed_from < series.first_key()) | (last > series.last_key()))
    covered = (at_start >= years[0]) & (at_start <= years[-1]) & (start <= work["stop_date"])
    held = work.condition("increases_held", covered & ~lacking, "Increases are held", _ORDERS)
    increases.first_increase(work, begins, _ORDERS, when=held & (first <= last) & (first >= needed_from))


def _increases_after(work: Workings, year: Expr, up_to: Expr) -> Expr:
    """Compounded and unrounded. The first since the pension began is only a part."""
    first = work["first_increase_year"]
    series = work.table(increases.SERIES)
    from_first = (1 + nil(work["first_increase_pct"]) / 100) * series.compounded(first, up_to)
    return choose(up_to > year, choose(first > year, from_first, series.compounded(year, up_to)), 1)


def _gaps_at_the_start(work: Workings, member: Member) -> None:
    held = work["increases_held"]
    to_start = _increases_after(work, work["first_increase_year"] - 1, work["start_year"])
    when = held & ticked(member.before_increases)
    to_start = either(
        work.step("increases_to_start", to_start, "Increases to the start", FACTOR, _ORDERS, when=when), 1
    )
    gap = (nil(member.correct_pension) - nil(member.paid_pension)) * to_start
    work.step("gap_at_start", gap, "Yearly gap at the start", UNROUNDED_MONEY, _MONTHLY, when=held)
    gap = (nil(member.correct_lump_sum) - nil(member.paid_lump_sum)) * to_start
    work.step("lump_sum_gap", gap, "Lump sum gap, due at the start", UNROUNDED_MONEY, _MONTHLY, when=held)


def _year_of_arrears(work: Workings, member: Member, year: int) -> None:
    """From one April's increase to the next."""
    years = years_covered(work)
    at_start = work["start_year"]
    label = f"From April {year}"
    when = work["increases_held"] & has_pension(member) & (at_start <= year) & (work["last_increase_year"] >= year)
    gap = work["gap_at_start"]
    if year in years[1:-1]:
        rise = choose(
            work["first_increase_year"].equals(year),
            nil(work["first_increase_pct"]),
            work.table(increases.SERIES).at(year),
        )
        gap = choose(at_start.equals(year), gap, work[f"gap_{year - 1}"] * (1 + rise / 100))
    gap = work.step(f"gap_{year}", gap, f"{label}: yearly gap", UNROUNDED_MONEY, _ORDERS, when=when)

    opens = _increase_in_months(year)
    closes = _increase_in_months(year + 1)
    months = greater(lesser(work["stop_months"], closes) - greater(work["start_months"], opens), 0)
    months = work.step(f"months_{year}", months, f"{label}: months", NUMBER, _MONTHLY, when=given(gap))
    work.step(f"arrears_{year}", gap * months / 12, f"{label}: arrears", UNROUNDED_MONEY, _MONTHLY, when=given(gap))


def _corrected_pension(work: Workings, member: Member) -> None:
    when = work["increases_held"] & has_pension(member) & ~(member.end_date <= member.correction_date)
    since = _increases_after(work, work["start_year"], work["last_increase_year"])
    since = work.step("increases_since_start", since, "Increases since the start", FACTOR, _ORDERS, when=when)
    pension = pence(nil(member.correct_pension) * either(work["increases_to_start"], 1) * since)
    work.step("corrected_pension", pension, "Yearly pension from the correction date", MONEY, _ORDERS, when=when)


def _totals(work: Workings, interest: Sequence[Expr]) -> None:
    """Each is added unrounded, and rounded once."""
    unrounded = total(work.all_like("arrears_[12]*"))
    pension = work.step("unrounded_pension_arrears", unrounded, "Pension arrears, unrounded", UNROUNDED_MONEY, _MONTHLY)
    earned = work.step("unrounded_interest", total(interest), "Interest, unrounded", UNROUNDED_MONEY, _OURS)
    parts = [
        work.headline("pension_arrears", pension, "Pension arrears", _MONTHLY, may_be_negative=True),
        work.headline(
            "lump_sum_arrears", nil(work["lump_sum_gap"]), "Lump sum arrears", _MONTHLY, may_be_negative=True
        ),
        work.headline("interest", earned, "Interest, estimated", _OURS),
    ]
    work.headline("total_due", reduce(add, parts), "Total due", _OURS, may_be_negative=True)
