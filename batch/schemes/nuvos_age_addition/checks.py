"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, civil_service, common, unlikely
from batch.schemes.increases import SERIES
from batch.schemes.nuvos_age_addition.inputs import YEARS
from batch.schemes.nuvos_lps.checks import check_debit
from batch.schemes.scheme_years import require_accrual, require_columns
from batch.workings.vocabulary import Inputs, Member, Workings, given, is_, ticked


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _check_years(work, member)
    check_debit(work, member)
    _check_dates(work, member)
    _refer(work, member)
    _doubt(work, member)


def _check_years(work: Workings, member: Member) -> None:
    """4.6: each balance rests on the one before, so no year from the opening year to the final one may be missing."""
    first_year = member.opening_year
    final_year = work["final_year"]
    years = list(member.each(YEARS))
    for year in years:
        _check_year(work, member, year)
    require_columns(work, years, first_year, final_year, when=first_year <= final_year)


def _check_dates(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    retires = member.retirement_date
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    work.reject(
        member.opening_year > work["final_year"],
        "dates_out_of_order",
        "That year starts after the last day of service. Check both.",
        about=member.opening_year,
    )


def _refer(work: Workings, member: Member) -> None:
    work.refer(
        member.retirement_date < work["npa_birthday"], "before_npa", "Retirement is before NPA. Use pcsps-early."
    )
    work.refer(
        ticked(member.pension_credit_member),
        "credit_gets_no_addition",
        "A pension credit gets no age addition (4.11). Use nuvos-lps.",
    )
    civil_service.refer_scheme_pays(work, member, "4.13")
    work.refer(
        is_(member.factor_set, "gb"),
        "factor_set_not_covered",
        "Great Britain's age addition rates go by another age than this method's. Ask the scheme actuary.",
    )


def _doubt(work: Workings, member: Member) -> None:
    work.circumstances[circumstances.DEFERRED] = ~given(member.last_day_of_service)
    unlikely.fraction(work, member.partner_pct, "likely_least_partner_pct")
    unlikely.percentage_above(work, member.partner_pct, "likely_most_partner_pct", "In nuvos it is usually 37.5.")
    unlikely.too_large(work, "pension", member.opening_balance)
    unlikely.share_of(work, member.previous_opening_balance, member.opening_balance, "opening_balance")
    for year in member.each(YEARS):
        unlikely.too_large(work, "accrual", year.accrued)
        unlikely.cpi(work, year.cpi_pct)


def _check_year(work: Workings, member: Member, year: Inputs) -> None:
    """A year in service needs its CPI and its accrual, and a year outside service should have no accrual."""
    number = year.number
    increases = work.table(SERIES)
    in_service = work[f"in_service_{number}"]
    increase_is_held = (increases.first_key() <= number) & (increases.last_key() >= number)
    common.require(
        work, year.cpi_pct, f"cpi_pct_{number}", in_service & ~increase_is_held, "as that April's increase is not held"
    )
    opens_with_addition = member.opening_year.equals(number) & (work[f"age_addition_months_{number}"] > 0)
    common.require(
        work,
        member.previous_opening_balance,
        "previous_opening_balance",
        opens_with_addition,
        "for the age addition on the opening year's 1 April",
    )
    work.warn(
        in_service & increase_is_held & ~given(year.cpi_pct),
        "cpi_assumed",
        "A year with no cpi_pct was indexed by that April's pension increase. Check it against the scheme's figure.",
        is_our_reading=True,
    )
    work.doubt(
        (member.opening_year > number) & (year.accrued > 0),
        "accrual_before_opening_year",
        "Pension accrued before opening_year was taken to be in the opening balance already.",
    )
    common.forbid(work, year.accrued, work["final_year"] < number, "That year starts after the last day of service.")
    require_accrual(work, year, when=in_service)
