"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.workings.vocabulary import Expr, Member, Workings, add_years, any_of, given, nil, ticked, total


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _reject(work, member)
    _refer(work, member)
    _doubt_contradictions(work, member)
    _doubt_amounts(work, member)


def _amounts(member: Member) -> list[Expr]:
    pensions = [member.pension_increase, member.pension_increase_at_55, member.spouse_pension_increase]
    return [*pensions, member.grant_increase, member.arrears]


def _reject(work: Workings, member: Member) -> None:
    """Each regulation has its own inputs, and a row may not mix them."""
    by_reg_52 = member.regulation.equals(52)
    by_reg_143 = member.regulation.equals(143)
    deferred = ticked(member.deferred)
    common.check_birth(work, member.date_of_birth, member.resolution_date, about=member.resolution_date)
    common.check_event(work, member.last_day_of_service, member.date_of_birth)
    common.require_a_benefit(work, _amounts(member), when=~deferred)
    common.require(work, member.last_day_of_service, "last_day_of_service", by_reg_52, "under regulation 52 (3)")
    common.forbid(work, member.arrears, by_reg_143, "Regulation 143 has no arrears.")
    common.forbid(work, member.pension_increase_at_55, by_reg_52, "It belongs to regulation 143.")
    common.forbid(work, member.cetv, ~deferred, "A transfer value is used only for a deferred member (8).")
    sentence = "Regulation 143 is for pensions in payment (13). Check both."
    work.reject(by_reg_143 & deferred, "does_not_apply", sentence, about=member.deferred)


def _refer(work: Workings, member: Member) -> None:
    """3: regulation 52 limits the age on leaving, and the date of the resolution. 8: a transfer value must be given."""
    resolved = member.resolution_date
    minimum_age = work.constant("reg52_minimum_age")
    months_before = work.constant("reg52_before_months")
    months_after = work.constant("reg52_after_months")
    work.refer(
        given(work["window_opens"]) & (member.last_day_of_service < add_years(member.date_of_birth, minimum_age)),
        "left_too_young",
        f"Regulation 52 is for members who leave at {minimum_age} or over (3). Check the dates.",
    )
    work.refer(
        (resolved < work["window_opens"]) | (resolved > work["window_closes"]),
        "resolution_out_of_time",
        f"The resolution must lie from {months_before} month before leaving to {months_after} months after (3). "
        "Check the dates.",
    )
    sentence = "A deferred member's sum is the transfer value (8). Give cetv."
    work.refer(ticked(member.deferred) & ~given(member.cetv), "cetv_needed", sentence)


def _doubt_contradictions(work: Workings, member: Member) -> None:
    """The row gives an amount that its own dates or status put in doubt."""
    resolved = member.resolution_date
    deferred = ticked(member.deferred)
    work.doubt(
        deferred & given(member.cetv) & any_of(amount > 0 for amount in _amounts(member)),
        "amounts_not_valued",
        "The sum is the transfer value given (8). The row's other amounts were not added to it.",
    )
    work.doubt(
        (resolved >= work["birthday_55"]) & (member.pension_increase_at_55 > nil(member.pension_increase)),
        "already_55",
        "The member is 55 or over, so pension_increase was valued and pension_increase_at_55 was not.",
    )
    work.doubt(
        member.regulation.equals(52) & ~deferred & (resolved <= member.last_day_of_service) & (member.arrears > 0),
        "arrears_before_leaving",
        "Arrears were counted, but the resolution is not after leaving (6(d)). Check them.",
    )


def _doubt_amounts(work: Workings, member: Member) -> None:
    increase = member.pension_increase
    at_55 = member.pension_increase_at_55
    valued = work["pension_valued"]
    work.circumstances[circumstances.DEFERRED] = ~given(member.deferred)
    unlikely.too_large(work, "small_pension", increase, at_55, member.spouse_pension_increase)
    unlikely.too_large(work, "lump_sum", member.cetv)
    unlikely.lump_sum(work, member.grant_increase, total([increase]))
    unlikely.share_of(work, member.spouse_pension_increase, valued, "the member's")
    unlikely.share_of(work, member.arrears, increase, "pension_increase", may_be_tiny=True)
    under_55 = member.resolution_date < add_years(member.date_of_birth, work.constant("reg143_increases_age"))
    at_55_is_doubtful = (
        ~given(at_55) | (at_55 < increase) | (at_55 > increase * work.constant("likely_most_multiplier"))
    )
    work.doubt(
        member.regulation.equals(143) & under_55 & (increase > 0) & at_55_is_doubtful,
        "pension_at_55_doubtful",
        "Under 55, give as pension_increase_at_55 the whole yearly amount from 55, with its pension increases (14). "
        "It is blank, below today's, or far above it.",
    )
