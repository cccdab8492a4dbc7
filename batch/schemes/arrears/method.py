"""Arrears: the gap between the right pension and the one paid, increased each April and added up by the month."""

from collections.abc import Sequence

from batch.schemes import increases
from batch.schemes.arrears import lump_sum, revaluation
from batch.schemes.arrears.interest import interest_by_year, old_overpayment, plan_schedule
from batch.schemes.arrears.months import FIRST_YEAR_COUNTED, in_months, increase_in_months
from batch.schemes.arrears.rows import has_pension, is_deferred, reads_last_day
from batch.workings.vocabulary import (
    AGE_MONTHS,
    BLANK,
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
    earlier,
    either,
    given,
    greater,
    later,
    lesser,
    nil,
    pence,
    ticked,
    total,
)

_ORDERS = "Review Orders"
_MONTHLY = "By the month"
_OURS = "Ours"


def define(work: Workings, member: Member) -> None:
    """Works the arrears for each year between increases, then their interest, then the totals."""
    years = _years_covered(work)
    end = _end_of_pension(work, member)
    _period(work, member, end)
    has_ended = end <= member.correction_date
    last_day_of_pension = choose(has_ended, later(end - 1, member.start_date), member.correction_date)
    _increases_needed(work, member, years, last_day_of_pension)
    _gaps_at_the_start(work, member)
    lump_sum.second_increase(work, member)
    revaluation.revalue(work, member, last_day_of_pension)
    arrears = [work["revaluation_arrears"], *(_year_of_arrears(work, member, year, years) for year in years)]
    _corrected_pension(work, member, has_ended)
    schedule = plan_schedule(work, member, years)
    work.schedule = schedule
    interest = interest_by_year(work, member, schedule)
    _totals(work, arrears, interest)
    old_overpayment(work, member, schedule)


def _years_covered(work: Workings) -> range:
    """A pension may start in the year before the first increase held, or in the year after the last."""
    held = increases.years_held(work)
    return range(held[0] - 1, held[-1] + 2)


def _end_of_pension(work: Workings, member: Member) -> Expr:
    """The first day with no pension. It is paid for the day of death."""
    if member.date_of_death is BLANK:
        return member.end_date
    end = either(member.end_date, member.date_of_death + 1)
    is_known = given(member.end_date) | given(member.date_of_death)
    return work.step("end_date_used", end, "First day with no pension", DATE, _MONTHLY, when=is_known)


def _period(work: Workings, member: Member, end: Expr) -> None:
    """Arrears run from the start until the correction, or until the pension ends if that is sooner."""
    start = member.start_date
    age = complete_months(member.date_of_birth, start)
    work.age = work.step("age_months", age, "Age at the start", AGE_MONTHS, "Section 3")

    stop = choose(given(end), earlier(end, member.correction_date), member.correction_date)
    stop = work.step("stop_date", stop, "First day with no arrears", DATE, _MONTHLY)
    work.step("start_months", in_months(start), f"Start, in months from {FIRST_YEAR_COUNTED}", NUMBER, _MONTHLY)
    work.step("stop_months", in_months(stop), f"Stop, in months from {FIRST_YEAR_COUNTED}", NUMBER, _MONTHLY)


def _beginning(work: Workings, member: Member) -> Expr:
    """The day that the pension began for increases.

    A deferred member with no dates is taken to have left by the last increase, so that the next is paid in full.
    """
    start = member.start_date
    undated = choose(is_deferred(member), increases.takes_effect(work["start_year"]), start)
    unstated = choose(reads_last_day(member), member.last_day_of_service + 1, undated)
    begins = either(member.beginning_date, unstated)
    return work.step("increases_from", begins, "Beginning date used", DATE, "Section 8(2)")


def _increases_needed(work: Workings, member: Member, years: range, last_day_of_pension: Expr) -> None:
    """Finds which increases each row needs, and whether the factor file holds them.

    They are those from the start to the last day of the pension, and earlier ones if the amounts leave them out.
    """
    start = member.start_date
    label = "Year of last increase by the start"
    start_year = work.step("start_year", increases.last_increase_by(start), label, WHOLE, _ORDERS)
    begins = _beginning(work, member)
    increased_until = choose(has_pension(member), last_day_of_pension, start)
    increases.years_of_increases(work, begins, increased_until, _ORDERS)

    series = work.table(increases.SERIES)
    first = work["first_increase_year"]
    last = work["last_increase_year"]
    first_needed = choose(ticked(member.before_increases), first, start_year + 1)
    is_beyond_series = (first_needed < series.first_key()) | (last > series.last_key())
    lacks_an_increase = (first_needed <= last) & is_beyond_series
    is_covered = (start_year >= years[0]) & (start_year <= years[-1]) & (start <= work["stop_date"])
    held = work.condition("increases_held", is_covered & ~lacks_an_increase, "Increases are held", _ORDERS)
    increases.first_increase(work, begins, _ORDERS, when=held & (first <= last) & (first >= first_needed))


def _increases_after(work: Workings, year: Expr, up_to: Expr) -> Expr:
    """The increases after one year and up to another, compounded and unrounded.

    If the first since the pension began is among them, it is only a part.
    """
    first = work["first_increase_year"]
    series = work.table(increases.SERIES)
    first_in_part = (1 + nil(work["first_increase_pct"]) / 100) * series.compounded(first, up_to)
    all_in_full = series.compounded(year, up_to)
    return choose(up_to > year, choose(first > year, first_in_part, all_in_full), 1)


def _gaps_at_the_start(work: Workings, member: Member) -> None:
    """A gap is what is correct less what was paid, with any increases to the start that the amounts leave out."""
    held = work["increases_held"]
    increases_to_start = work.step(
        "increases_to_start",
        _increases_after(work, work["first_increase_year"] - 1, work["start_year"]),
        "Increases to the start",
        FACTOR,
        _ORDERS,
        when=held & ticked(member.before_increases),
    )
    to_start = either(increases_to_start, 1)
    pension_gap = (nil(member.correct_pension) - nil(member.paid_pension)) * to_start
    work.step("gap_at_start", pension_gap, "Yearly gap at the start", UNROUNDED_MONEY, _MONTHLY, when=held)
    lump_sum_gap = (nil(member.correct_lump_sum) - nil(member.paid_lump_sum)) * to_start
    work.step("lump_sum_gap", lump_sum_gap, "Lump sum gap, due at the start", UNROUNDED_MONEY, _MONTHLY, when=held)


def _year_of_arrears(work: Workings, member: Member, year: int, years: range) -> Expr:
    """The pension's arrears from one April's increase to the next."""
    start_year = work["start_year"]
    label = f"From April {year}"

    gap = work["gap_at_start"]
    increase_is_held = years[0] < year < years[-1]
    if increase_is_held:
        is_first_increase = work["first_increase_year"].equals(year)
        rise_pct = choose(is_first_increase, nil(work["first_increase_pct"]), work.table(increases.SERIES).at(year))
        increased_gap = (work[f"gap_{year - 1}"] + revaluation.added_in(work, year - 1)) * (1 + rise_pct / 100)
        gap = choose(start_year.equals(year), gap, increased_gap)
    is_in_payment = (start_year <= year) & (work["last_increase_year"] >= year)
    applies = work["increases_held"] & has_pension(member) & is_in_payment
    gap = work.step(f"gap_{year}", gap, f"{label}: yearly gap", UNROUNDED_MONEY, _ORDERS, when=applies)

    opens = greater(work["start_months"], increase_in_months(year))
    closes = lesser(work["stop_months"], increase_in_months(year + 1))
    months = greater(closes - opens, 0)
    months = work.step(f"months_{year}", months, f"{label}: months", NUMBER, _MONTHLY, when=given(gap))
    arrears = gap * months / 12
    return work.step(f"arrears_{year}", arrears, f"{label}: arrears", UNROUNDED_MONEY, _MONTHLY, when=given(gap))


def _corrected_pension(work: Workings, member: Member, has_ended: Expr) -> None:
    """The rate to pay from the correction date, for a pension that is still in payment."""
    applies = work["increases_held"] & has_pension(member) & ~has_ended
    since_start = _increases_after(work, work["start_year"], work["last_increase_year"])
    label = "Increases since the start"
    since_start = work.step("increases_since_start", since_start, label, FACTOR, _ORDERS, when=applies)
    revalued = nil(member.correct_pension) + nil(work["correct_revaluation"])
    pension = pence(revalued * either(work["increases_to_start"], 1) * since_start)
    work.step("corrected_pension", pension, "Yearly pension from the correction date", MONEY, _ORDERS, when=applies)
    change = pence((work["gap_at_start"] + nil(work["revaluation_gap"])) * since_start)
    work.step("pension_change", change, "Yearly gap on the correction date", MONEY, _ORDERS, when=applies)


def _totals(work: Workings, yearly_arrears: Sequence[Expr], yearly_interest: Sequence[Expr]) -> None:
    """The years are added unrounded. Each of the three parts is then rounded once, and the total is their sum."""
    label = "Pension arrears, unrounded"
    arrears = work.step("unrounded_pension_arrears", total(yearly_arrears), label, UNROUNDED_MONEY, _MONTHLY)
    earned = work.step("unrounded_interest", total(yearly_interest), "Interest, unrounded", UNROUNDED_MONEY, _OURS)

    pension = work.headline("pension_arrears", arrears, "Pension arrears", _MONTHLY, may_be_negative=True)
    lump_sum_gap = total([work["lump_sum_gap"], work["second_increase_gap"]])
    cash = work.headline("lump_sum_arrears", lump_sum_gap, "Lump sum arrears", _MONTHLY, may_be_negative=True)
    interest = work.headline("interest", earned, "Interest, estimated", _OURS)
    work.headline("total_due", pension + cash + interest, "Total due", _OURS, may_be_negative=True)
