"""AFPS 15 in-service late retirement. Paragraph numbers are those of GAD's note of 23 July 2019."""

from batch.schemes import common
from batch.schemes.scheme_years import ACCRUED_ALIASES, april_first, require_accrual, require_columns
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    DATE,
    FACTOR,
    MONEY,
    UNROUNDED_MONEY,
    WHOLE,
    Calculation,
    Expr,
    Field,
    Inputs,
    Member,
    Repeating,
    Workings,
    add_months,
    add_years,
    choose,
    complete_months,
    day,
    days_between,
    earlier,
    given,
    is_,
    later,
    money,
    nil,
    pence,
    remainder,
    rounded,
    scheme_year_of,
    total,
    whole_part,
    year_label,
)

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.retiring_from("Blank means active."),
    money(
        "pre_npa_pension", "Pension earned before NPA", "A year. Leave out debits, credits and dependants' pensions."
    ),
    Field(
        "revaluation_factor",
        "Revaluation factor",
        FACTOR,
        "In-service revaluation of pre_npa_pension from NPA to leaving; 1 if already revalued.",
        minimum=0.5,
        maximum=10,
    ),
    day("service_start_date", "Service start date", "Needed only if service began after the 60th birthday."),
)
YEARS = Repeating(
    "year",
    (
        money(
            "accrued",
            "Pension accrued",
            "Earned after 60 in the scheme year, revalued to leaving. 0 is fine.",
            aliases=ACCRUED_ALIASES,
        ),
    ),
    by_year=True,
)


def define(work: Workings, member: Member) -> None:
    born, retires, joined = member.date_of_birth, member.retirement_date, member.service_start_date
    deferred, npa, years = is_(member.retiring_from, "deferred"), work.constant("afps_npa"), list(member.each(YEARS))
    age = work.age = work.step("age_months", complete_months(born, retires), "Age at retirement", AGE_MONTHS, "3.2")
    npa_date = work.step("npa_birthday", add_years(born, npa), "NPA date", DATE, "3.5")
    covered = ~deferred & (retires >= npa_date)
    factor = work.step("factor", work.table("AFPS_402").at(age), "Factor at retirement", FACTOR, "3.2", when=covered)

    # 3.5: pension earned before NPA is revalued, then multiplied by the factor.
    has_pre_npa = member.pre_npa_pension > 0
    pre_npa = work.part(
        "increased_pre_npa_pension",
        member.pre_npa_pension * member.revaluation_factor * factor,
        "Pre-NPA pension",
        "3.5",
        when=covered & has_pre_npa & given(member.revaluation_factor),
    )

    # 3.7, 3.8: pension earned after NPA is increased from the middle of each block of service.
    start = later(npa_date, work.constant("afps_start_date"))
    start = work.step(
        "post_npa_start", choose(given(joined), later(start, joined), start), "Start of service after NPA", DATE, "3.8"
    )
    blocks = [_block(work, member, year, start, factor, covered) for year in years]
    served = covered & (start < retires)
    require_columns(work, years, scheme_year_of(start), scheme_year_of(retires - 1), when=served)
    accrued = total(year.accrued for year in years)
    has_post_npa = served & (accrued > 0)
    unadjusted = work.step("post_npa_accrued", accrued, "Post-NPA pension, unadjusted", MONEY, "3.9", when=has_post_npa)
    numerator = work.step(
        "weighted_total",
        total(weighted for _, weighted in blocks),
        "Weighted amounts added",
        UNROUNDED_MONEY,
        "3.9",
        when=has_post_npa,
    )
    average = work.step(
        "average_factor",
        rounded(numerator / unadjusted, 3),
        "Weighted average factor",
        FACTOR,
        "3.9",
        when=has_post_npa,
    )
    post_npa = {
        "rounded_average": work.part(
            "post_npa_by_average", unadjusted * average, "Post-NPA pension by the average", "3.9", when=has_post_npa
        ),
        "numerator": work.part(
            "post_npa_by_numerator", numerator, "Post-NPA pension by the numerator", "3.10", when=has_post_npa
        ),
    }
    revalued = pence(nil(member.pre_npa_pension) * nil(member.revaluation_factor))
    work.headline(
        "total_pension",
        total([pre_npa, post_npa[work.convention("afps_post_npa")]]),
        "Total pension",
        "3.11",
        before=revalued + accrued,
    )

    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, joined, born, retires)
    common.require_a_benefit(work, (member.pre_npa_pension, *(year.accrued for year in years)), when=ALWAYS)
    common.require(
        work, member.revaluation_factor, "revaluation_factor", has_pre_npa, "with pre_npa_pension (1 is fine)"
    )
    work.refer(retires < npa_date, "before_npa", f"Retirement is before age {npa}. Use the early retirement guidance.")
    work.refer(
        deferred, "not_in_service", "These factors are for members in service (1.4). Use the general late factors."
    )
    work.refer(
        has_pre_npa & (retires >= npa_date) & (start > npa_date),
        "gap_after_npa",
        "The member was not in AFPS 15 service for the whole delay after NPA (1.3). Ask the scheme actuary.",
    )

    common.no_adjustment(work, factor, *(divisor for divisor, _ in blocks))
    common.age_in_months_mistakes(work, age)
    work.mistake("revaluation_missed", "Pre-NPA pension was not revalued.", {member.revaluation_factor: 1})
    work.main_factor("total_pension", factor, age=age)


def _block(
    work: Workings, member: Member, year: Inputs, first_day: Expr, factor: Expr, covered: Expr
) -> tuple[Expr, Expr]:
    """The factor at the middle of a scheme year's service, and the year's pension increased from then."""
    number, label = year.number, year_label(year.number)
    begins, ends = later(first_day, april_first(number)), earlier(member.retirement_date, april_first(number + 1))
    served = begins < ends
    require_accrual(work, year, when=covered & served)
    common.forbid(work, year.accrued, ~served, "The member has no AFPS 15 service after NPA in that year.")

    start = work.step(
        f"block_start_{number}",
        begins,
        f"{label}: block starts",
        DATE,
        "3.8",
        when=covered & served & given(year.accrued),
    )
    when = given(start)
    end = work.step(f"block_end_{number}", ends, f"{label}: day after block", DATE, "3.8", when=when)
    months = work.step(
        f"block_months_{number}", complete_months(start, end), f"{label}: complete months", WHOLE, "3.8", when=when
    )
    days = work.step(
        f"block_days_{number}",
        days_between(add_months(start, months), end),
        f"{label}: further days",
        WHOLE,
        "3.8",
        when=when,
    )
    # The note gives no rule for the mid-point. This one yields all six dates that it prints.
    middle = add_months(start, whole_part(months / 2)) + whole_part((30 * remainder(months, 2) + days) / 2)
    middle = work.step(f"mid_point_{number}", middle, f"{label}: mid-point", DATE, "3.8", when=when)
    age = work.step(
        f"mid_age_months_{number}",
        complete_months(member.date_of_birth, middle),
        f"{label}: age at mid-point",
        AGE_MONTHS,
        "3.8",
        when=when,
    )
    earned = when & (year.accrued > 0)
    divisor = work.step(
        f"mid_factor_{number}",
        work.table("AFPS_402").at(age),
        f"{label}: factor at mid-point",
        FACTOR,
        "3.8",
        when=earned,
    )
    weighted = year.accrued * factor / divisor
    return divisor, work.step(
        f"weighted_{number}", weighted, f"{label}: weighted amount", UNROUNDED_MONEY, "3.9", when=earned
    )


LATE = Calculation(
    id="afps-late",
    title="AFPS 15 in-service late retirement",
    guidance="Armed Forces Pension Arrangements: In-service late retirement factors, Joanne Rigby (GAD), 23 July 2019",
    basis=f"Debits, credits and dependants' pensions are left out (3.3, 3.4). {common.NORMAL_HEALTH}",
    fields=FIELDS,
    repeating=YEARS,
    define=define,
    dated_by="retirement_date",
    main_table="AFPS_402",
)
