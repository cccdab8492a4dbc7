"""AFPS 15 in-service late retirement. Paragraph numbers are those of GAD's note of 23 July 2019."""

from typing import NamedTuple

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

_DAYS_IN_ODD_MONTH = 30  # Halving an odd number of months leaves half of one, which is taken as 15 days.


def define(work: Workings, member: Member) -> None:
    """3.11: the total is the pension earned before NPA and the pension earned after, each with its own increase."""
    years = list(member.each(YEARS))
    _factor_at_retirement(work, member)
    pre_npa = _pre_npa_pension(work, member)
    _start_of_post_npa_service(work, member)
    for year in years:
        mid_point = _mid_point(work, member, year)
        _weighted_amount(work, member, year, mid_point)
    accrued = total(year.accrued for year in years)
    post_npa = _post_npa_pension(work, member, accrued)
    revalued = pence(nil(member.pre_npa_pension) * nil(member.revaluation_factor))
    work.headline("total_pension", total([pre_npa, post_npa]), "Total pension", "3.11", before=revalued + accrued)


def _factor_at_retirement(work: Workings, member: Member) -> None:
    """3.2: Table 402's factor at the age in years and complete months."""
    age = common.age_at_retirement(work, member, "3.2")
    work.step("npa_birthday", add_years(member.date_of_birth, work.constant("afps_npa")), "NPA date", DATE, "3.5")
    factor = work.table("AFPS_402").at(age)
    work.step("factor", factor, "Factor at retirement", FACTOR, "3.2", when=is_covered(work, member))


def is_covered(work: Workings, member: Member) -> Expr:
    """1.3: these factors are for a member who retires from service, at or after NPA."""
    return ~is_(member.retiring_from, "deferred") & (member.retirement_date >= work["npa_birthday"])


def _pre_npa_pension(work: Workings, member: Member) -> Expr:
    """3.5: pension earned before NPA is revalued to leaving, and then multiplied by the factor."""
    increased = member.pre_npa_pension * member.revaluation_factor * work["factor"]
    applies = is_covered(work, member) & (member.pre_npa_pension > 0) & given(member.revaluation_factor)
    return work.part("increased_pre_npa_pension", increased, "Pre-NPA pension", "3.5", when=applies)


def _start_of_post_npa_service(work: Workings, member: Member) -> None:
    """3.8: service after NPA starts at the latest of NPA, the start of AFPS 15, and the member's joining."""
    earliest = later(work["npa_birthday"], work.constant("afps_start_date"))
    joined = member.service_start_date
    start = choose(given(joined), later(earliest, joined), earliest)
    work.step("post_npa_start", start, "Start of service after NPA", DATE, "3.8")


def serves_after_npa(work: Workings, member: Member) -> Expr:
    """The member has at least a day of AFPS 15 service after NPA."""
    return is_covered(work, member) & (work["post_npa_start"] < member.retirement_date)


class Block(NamedTuple):
    """The service after NPA that falls in one scheme year."""

    start: Expr
    end: Expr  # The day after its last.

    def has_service(self) -> Expr:
        return self.start < self.end


def block_of(work: Workings, member: Member, year: Inputs) -> Block:
    """3.8: a block is the whole scheme year, or the part of it between NPA and retirement."""
    return Block(
        start=later(work["post_npa_start"], april_first(year.number)),
        end=earlier(member.retirement_date, april_first(year.number + 1)),
    )


def _mid_point(work: Workings, member: Member, year: Inputs) -> Expr:
    """3.8: the middle of the block is half of its complete months on, and then half of the days left over.

    The note gives no rule for it. This one yields all six dates that 3.9 prints.
    """
    number = year.number
    label = year_label(number)
    block = block_of(work, member, year)
    start = work.step(
        f"block_start_{number}",
        block.start,
        f"{label}: block starts",
        DATE,
        "3.8",
        when=is_covered(work, member) & block.has_service() & given(year.accrued),
    )
    served = given(start)
    end = work.step(f"block_end_{number}", block.end, f"{label}: day after block", DATE, "3.8", when=served)
    months = work.step(
        f"block_months_{number}", complete_months(start, end), f"{label}: complete months", WHOLE, "3.8", when=served
    )
    days = work.step(
        f"block_days_{number}",
        days_between(add_months(start, months), end),
        f"{label}: further days",
        WHOLE,
        "3.8",
        when=served,
    )
    days_left_over = _DAYS_IN_ODD_MONTH * remainder(months, 2) + days
    mid_point = add_months(start, whole_part(months / 2)) + whole_part(days_left_over / 2)
    return work.step(f"mid_point_{number}", mid_point, f"{label}: mid-point", DATE, "3.8", when=served)


def _weighted_amount(work: Workings, member: Member, year: Inputs, mid_point: Expr) -> None:
    """3.7, 3.8: the year's pension × the factor at retirement ÷ the factor at the middle of its block."""
    number = year.number
    label = year_label(number)
    served = given(work[f"block_start_{number}"])
    earned = served & (year.accrued > 0)
    age = work.step(
        f"mid_age_months_{number}",
        complete_months(member.date_of_birth, mid_point),
        f"{label}: age at mid-point",
        AGE_MONTHS,
        "3.8",
        when=served,
    )
    mid_factor = work.step(
        f"mid_factor_{number}",
        work.table("AFPS_402").at(age),
        f"{label}: factor at mid-point",
        FACTOR,
        "3.8",
        when=earned,
    )
    weighted = year.accrued * work["factor"] / mid_factor
    work.step(f"weighted_{number}", weighted, f"{label}: weighted amount", UNROUNDED_MONEY, "3.9", when=earned)


def _post_npa_pension(work: Workings, member: Member, accrued: Expr) -> Expr:
    """3.9 multiplies the pension by the average factor, to 3 places. 3.10 simply adds the weighted amounts.

    The two differ by that rounding, so both are shown, and the convention afps_post_npa chooses.
    """
    earned = serves_after_npa(work, member) & (accrued > 0)
    weighted = total(work.all_like("weighted_*"))
    unadjusted = work.step("post_npa_accrued", accrued, "Post-NPA pension, unadjusted", MONEY, "3.9", when=earned)
    numerator = work.step("weighted_total", weighted, "Weighted amounts added", UNROUNDED_MONEY, "3.9", when=earned)
    average = work.step(
        "average_factor", rounded(numerator / unadjusted, 3), "Weighted average factor", FACTOR, "3.9", when=earned
    )
    by_average = work.part(
        "post_npa_by_average", unadjusted * average, "Post-NPA pension by the average", "3.9", when=earned
    )
    by_numerator = work.part(
        "post_npa_by_numerator", numerator, "Post-NPA pension by the numerator", "3.10", when=earned
    )
    return by_numerator if work.convention("afps_post_npa") == "numerator" else by_average
