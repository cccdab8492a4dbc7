"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.schemes.afps.inputs import YEARS
from batch.schemes.afps.method import block_of, is_covered, serves_after_npa
from batch.schemes.scheme_years import require_accrual, require_columns
from batch.workings.vocabulary import ALWAYS, Member, Workings, given, is_, scheme_year_of


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _reject(work, member)
    _doubt(work, member)
    _refer(work, member)
    work.is_deferred = is_(member.retiring_from, "deferred")
    work.uplift_assumes_active = (member.retirement_date > work["npa_birthday"]) & ~given(member.retiring_from)


def _refer(work: Workings, member: Member) -> None:
    """1.3, 1.4: these factors are only for a member who was in service for the whole delay after NPA."""
    retires = member.retirement_date
    npa_date = work["npa_birthday"]
    work.refer(
        retires < npa_date,
        "before_npa",
        f"Retirement is before age {work.constant('afps_npa')}. Use the early retirement guidance.",
    )
    work.refer(
        is_(member.retiring_from, "deferred"),
        "not_in_service",
        "These factors are for members in service (1.4). Use the general late factors.",
    )
    work.refer(
        (member.pre_npa_pension > 0) & (retires >= npa_date) & (work["post_npa_start"] > npa_date),
        "gap_after_npa",
        "The member was not in AFPS 15 service for the whole delay after NPA (1.3). Ask the scheme actuary.",
    )


def _reject(work: Workings, member: Member) -> None:
    """3.7: each scheme year with service after NPA needs its accrual, and no other year may have one."""
    born = member.date_of_birth
    retires = member.retirement_date
    years = list(member.each(YEARS))
    for year in years:
        served = block_of(work, member, year).has_service()
        require_accrual(work, year, when=is_covered(work, member) & served)
        common.forbid(work, year.accrued, ~served, "The member has no AFPS 15 service after NPA in that year.")
    first_year = scheme_year_of(work["post_npa_start"])
    last_year = scheme_year_of(retires - 1)
    require_columns(work, years, first_year, last_year, when=serves_after_npa(work, member))
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.service_start_date, born, retires)
    common.require_a_benefit(work, (member.pre_npa_pension, *(year.accrued for year in years)), when=ALWAYS)
    common.require(
        work,
        member.revaluation_factor,
        "revaluation_factor",
        member.pre_npa_pension > 0,
        "with pre_npa_pension (1 is fine)",
    )


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work)
    work.circumstances[circumstances.DEFERRED] = ~given(member.retiring_from)
    unlikely.too_large(work, "pension", member.pre_npa_pension)
    unlikely.too_large(work, "accrual", *(year.accrued for year in member.each(YEARS)))
    unlikely.multiplier(work, member.revaluation_factor, member.retirement_date - work["npa_birthday"])
