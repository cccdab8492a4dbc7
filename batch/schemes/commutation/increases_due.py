"""The increases payable at retirement, for an award that leaves them out. That they come first is our own rule."""

from batch.schemes import increases
from batch.workings.vocabulary import (
    BLANK,
    DATE,
    FACTOR,
    NEVER,
    Expr,
    IncreaseDates,
    Member,
    Needs,
    Payment,
    Workings,
    add_years,
    either,
    given,
)

NEEDS = increases.NEEDS | Needs(constants=("increases_age",))
_NOT_KNOWN = "commutation_needs_increases"
_RULE = "Ours"


def multiplier(
    work: Workings, member: Member, payment: Payment, dates: IncreaseDates, *, when: Expr, is_wanted: Expr
) -> Expr:
    """The multiplier as given, or else from the row's dates, or else 1 for a member who is not deferred.

    It is blank where it cannot be known, and then the rows in `is_wanted` are told why.
    """
    starts = getattr(member, payment.starts_on)
    stated = _input(member, payment.stated_multiplier)
    beginning_date = _input(member, dates.beginning_date)
    last_day = _input(member, dates.last_day_of_service)
    is_dated = given(beginning_date) | given(last_day)
    to_derive = when & ~given(stated) & is_dated
    undated = when & ~given(stated) & ~is_dated

    with work.set_apart("commutation_"):
        derived = _from_dates(work, either(beginning_date, last_day + 1), starts, when=to_derive)
        is_known = (when & given(stated)) | given(derived) | (undated & ~work.is_deferred)
        accrued = either(stated, either(derived, 1))
        accrued = work.step("increases_accrued", accrued, "Increases up to retirement", FACTOR, _RULE, when=is_known)
        # Under 55, increases are paid only in cases that the row cannot show (1971 Act, section 3).
        age = work.constant("increases_age")
        may_wait = (accrued > 1) & (starts < add_years(getattr(member, payment.born_on), age))
        payable = work.step("multiplier", accrued, "Increases payable", FACTOR, _RULE, when=given(accrued) & ~may_wait)

    no_result = "There is no commutation result, because"
    instead = "Use the calculation commutation, with the amounts that were payable."
    work.warn(
        is_wanted & undated & work.is_deferred,
        _NOT_KNOWN,
        f"{no_result} a deferred pension's increases up to retirement are not known. Give last_day_of_service.",
    )
    work.warn(
        is_wanted & to_derive & ~given(derived),
        _NOT_KNOWN,
        f"{no_result} an increase up to retirement is not in table {increases.SERIES}. {instead}",
    )
    work.warn(is_wanted & may_wait, _NOT_KNOWN, f"{no_result} the increases may wait until age {age}. {instead}")
    has_blank_status = ~given(getattr(member, payment.deferred_if.input)) if payment.deferred_if else NEVER
    work.warn(
        is_wanted & undated & ~work.is_deferred & has_blank_status,
        "commutation_taken_as_active",
        "Commutation was worked with no increases, as for a member who retires from service. "
        "Give retiring_from or last_day_of_service to confirm it.",
    )
    return payable


def _input(member: Member, name: str | None) -> Expr:
    return getattr(member, name) if name else BLANK


def _from_dates(work: Workings, begins: Expr, starts: Expr, *, when: Expr) -> Expr:
    """The increases from the beginning date to the first day, where the factor file holds them all."""
    begins = work.step("beginning_date", begins, "Beginning date", DATE, _RULE, when=when)
    if begins is BLANK:
        return BLANK
    not_held = increases.years_of_increases(work, begins, starts, _RULE)
    held = given(begins) & ~not_held.too_early & ~not_held.too_late
    held = work.condition("increases_held", held, "Increases are held", _RULE)
    compounded = increases.multiplier(work, begins, _RULE, held=held)
    return work.step("derived_multiplier", compounded, "Derived multiplier", FACTOR, _RULE, when=held)
