"""AFPS 15 in-service late retirement. Paragraph numbers are those of GAD's note of 23 July 2019."""

from batch.schemes import common
from batch.schemes.afps.inputs import YEARS
from batch.schemes.scheme_years import april_first
from batch.workings.vocabulary import (
    AGE_MONTHS,
    DATE,
    FACTOR,
    MONEY,
    UNROUNDED_MONEY,
    WHOLE,
    Expr,
    Inputs,
    Member,
    Workings,
    add_months,
    add_years,
    choose,
    complete_months,
    days_between,
    earlier,
    given,
    is_,
    later,
    nil,
    pence,
    remainder,
    rounded,
    total,
    whole_part,
    year_label,
)


def define(work: Workings, member: Member) -> None:
    years = list(member.each(YEARS))
    _factor_at_retirement(work, member)
    pre_npa = _pre_npa_pension(work, member)
    _start_of_post_npa_service(work, member)
    for year in years:
        _weighted_amount(work, member, year, _mid_point(work, member, year))
    accrued = total(year.accrued for year in years)
    post_npa = _post_npa_pension(work, member, accrued)
    before = pence(nil(member.pre_npa_pension) * nil(member.revaluation_factor)) + accrued
    work.headline("total_pension", total([pre_npa, post_npa]), "Total pension", "3.11", before=before)


def is_covered(work: Workings, member: Member) -> Expr:
    """1.3: in service, and at or past NPA."""
    return ~is_(member.retiring_from, "deferred") & (member.retirement_date >= work["npa_birthday"])


def serves_after_npa(work: Workings, member: Member) -> Expr:
    return is_covered(work, member) & (work["post_npa_start"] < member.retirement_date)


def block_of(work: Workings, member: Member, year: Inputs) -> tuple[Expr, Expr]:
    """3.8: the first day of a scheme year's service after NPA, and the day after its last."""
    begins = later(work["post_npa_start"], april_first(year.number))
    return begins, earlier(member.retirement_date, april_first(year.number + 1))


def _factor_at_retirement(work: Workings, member: Member) -> None:
    age = common.age_at_retirement(work, member, "3.2")
    work.step("npa_birthday", add_years(member.date_of_birth, work.constant("afps_npa")), "NPA date", DATE, "3.5")
    factor = work.table("AFPS_402").at(age)
    work.step("factor", factor, "Factor at retirement", FACTOR, "3.2", when=is_covered(work, member))


def _pre_npa_pension(work: Workings, member: Member) -> Expr:
    """3.5: revalued, then multiplied by the factor."""
    increased = member.pre_npa_pension * member.revaluation_factor * work["factor"]
    when = is_covered(work, member) & (member.pre_npa_pension > 0) & given(member.revaluation_factor)
    return work.part("increased_pre_npa_pension", increased, "Pre-NPA pension", "3.5", when=when)


def _start_of_post_npa_service(work: Workings, member: Member) -> None:
    start = later(work["npa_birthday"], work.constant("afps_start_date"))
    joined = member.service_start_date
    start = choose(given(joined), later(start, joined), start)
    work.step("post_npa_start", start, "Start of service after NPA", DATE, "3.8")


def _mid_point(work: Workings, member: Member, year: Inputs) -> Expr:
    """3.8 gives no rule for it. This one yields all six dates that the note prints."""
    number = year.number
    label = year_label(year.number)
    start, end = block_of(work, member, year)
    served = is_covered(work, member) & (start < end) & given(year.accrued)
    start = work.step(f"block_start_{number}", start, f"{label}: block starts", DATE, "3.8", when=served)
    when = given(start)
    end = work.step(f"block_end_{number}", end, f"{label}: day after block", DATE, "3.8", when=when)
    months = complete_months(start, end)
    months = work.step(f"block_months_{number}", months, f"{label}: complete months", WHOLE, "3.8", when=when)
    days = days_between(add_months(start, months), end)
    days = work.step(f"block_days_{number}", days, f"{label}: further days", WHOLE, "3.8", when=when)
    middle = add_months(start, whole_part(months / 2)) + whole_part((30 * remainder(months, 2) + days) / 2)
    return work.step(f"mid_point_{number}", middle, f"{label}: mid-point", DATE, "3.8", when=when)


def _weighted_amount(work: Workings, member: Member, year: Inputs, middle: Expr) -> None:
    """3.7, 3.8: the year's pension, increased from the middle of its block."""
    number = year.number
    label = year_label(year.number)
    served = given(work[f"block_start_{number}"])
    age = complete_months(member.date_of_birth, middle)
    age = work.step(f"mid_age_months_{number}", age, f"{label}: age at mid-point", AGE_MONTHS, "3.8", when=served)
    earned = served & (year.accrued > 0)
    divisor = work.table("AFPS_402").at(age)
    divisor = work.step(f"mid_factor_{number}", divisor, f"{label}: factor at mid-point", FACTOR, "3.8", when=earned)
    weighted = year.accrued * work["factor"] / divisor
    work.step(f"weighted_{number}", weighted, f"{label}: weighted amount", UNROUNDED_MONEY, "3.9", when=earned)


def _post_npa_pension(work: Workings, member: Member, accrued: Expr) -> Expr:
    """3.9, 3.10: by the rounded average factor, or simply the weighted amounts added."""
    when = serves_after_npa(work, member) & (accrued > 0)
    weighted = total(work.all_like("weighted_*"))
    accrued = work.step("post_npa_accrued", accrued, "Post-NPA pension, unadjusted", MONEY, "3.9", when=when)
    numerator = work.step("weighted_total", weighted, "Weighted amounts added", UNROUNDED_MONEY, "3.9", when=when)
    average = rounded(numerator / accrued, 3)
    average = work.step("average_factor", average, "Weighted average factor", FACTOR, "3.9", when=when)
    work.part("post_npa_by_average", accrued * average, "Post-NPA pension by the average", "3.9", when=when)
    work.part("post_npa_by_numerator", numerator, "Post-NPA pension by the numerator", "3.10", when=when)
    return work["post_npa_by_numerator" if work.convention("afps_post_npa") == "numerator" else "post_npa_by_average"]
