"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, civil_service, common, unlikely
from batch.schemes.increases import SERIES
from batch.schemes.nuvos_age_addition.inputs import YEARS
from batch.schemes.nuvos_lps.checks import check_debit
from batch.schemes.scheme_years import require_accrual, require_columns
from batch.workings.vocabulary import Inputs, Member, Workings, given, is_, ticked


def check(work: Workings, member: Member) -> None:
    born = member.date_of_birth
    retires = member.retirement_date
    first = member.opening_year
    last = work["final_year"]
    years = list(member.each(YEARS))
    for year in years:
        _check_year(work, member, year)
    require_columns(work, years, first, last, when=first <= last)
    check_debit(work, member)
    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    sentence = "That year starts after the last day of service. Check both."
    work.reject(first > last, "dates_out_of_order", sentence, about=first)
    work.refer(retires < work["npa_birthday"], "before_npa", "Retirement is before NPA. Use pcsps-early.")
    sentence = "A pension credit gets no age addition (4.11). Use nuvos-lps."
    work.refer(ticked(member.pension_credit_member), "credit_gets_no_addition", sentence)
    civil_service.refer_scheme_pays(work, member, "4.13")
    sentence = "Great Britain's age addition rates go by another age than this method's. Ask the scheme actuary."
    work.refer(is_(member.factor_set, "gb"), "factor_set_not_covered", sentence)
    _doubt(work, member)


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
    number = year.number
    increases = work.table(SERIES)
    active = work[f"in_service_{number}"]
    held = (increases.first_key() <= number) & (increases.last_key() >= number)
    common.require(work, year.cpi_pct, f"cpi_pct_{number}", active & ~held, "as that April's increase is not held")
    needed = member.opening_year.equals(number) & (work[f"age_addition_months_{number}"] > 0)
    why = "for the age addition on the opening year's 1 April"
    common.require(work, member.previous_opening_balance, "previous_opening_balance", needed, why)
    work.warn(
        active & held & ~given(year.cpi_pct),
        "cpi_assumed",
        "A year with no cpi_pct was indexed by that April's pension increase. Check it against the scheme's figure.",
    )
    work.doubt(
        (member.opening_year > number) & (year.accrued > 0),
        "accrual_before_opening_year",
        "Pension accrued before opening_year was taken to be in the opening balance already.",
    )
    common.forbid(work, year.accrued, work["final_year"] < number, "That year starts after the last day of service.")
    require_accrual(work, year, when=active)
