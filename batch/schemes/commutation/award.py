"""Commutation of another calculation's award. It comes after the factor: LGPS 2.7, Teachers 2.5 and PCSPS 2.3."""

from dataclasses import replace
from functools import partial

from batch.schemes.commutation import checks, increases_due, inputs, method, statement
from batch.workings.steps import Status
from batch.workings.vocabulary import (
    ALWAYS,
    BLANK,
    MONEY,
    Calculation,
    Expr,
    Member,
    Payment,
    Workings,
    any_of,
    given,
    pence,
)
from batch.workings.workings import NEGATIVE_TOTAL, OUTSIDE_TABLE


def with_commutation(calculation: Calculation) -> Calculation:
    """Gives a calculation the columns and steps of commutation. An extract with none of the columns gains nothing."""
    payment = calculation.payment
    if payment is None:
        raise ValueError(f"{calculation.id} declares no payment, so it has no pension to commute.")
    needs = calculation.needs | method.NEEDS
    if payment.before_increases:
        needs |= increases_due.NEEDS
    return replace(
        calculation,
        fields=(*calculation.fields, *inputs.FIELDS),
        needs=needs,
        presentation=calculation.presentation | statement.PRESENTATION,
        after_award=partial(_commute, calculation, payment),
    )


def _commute(calculation: Calculation, payment: Payment, work: Workings, member: Member) -> None:
    has_no_commutation_column = member.commutation_unreadable is BLANK
    if has_no_commutation_column:
        return
    is_wanted = inputs.says_anything(member)
    is_whole = work.condition("award_is_whole", ~_is_referred(work), "The guidance covers the whole award", "Ours")
    multiplier = None
    if payment.before_increases:
        dates = calculation.increase_dates
        multiplier = increases_due.multiplier(work, member, payment, dates, when=is_whole, is_wanted=is_wanted)

    def payable(name: str, headline: str | None, label: str) -> Expr:
        if headline is None:
            return BLANK
        # A headline's own cell depends on the row's status, which commutation can change. So its sum is repeated.
        (amount,) = (each.step.expr for each in work.headlines if each.step.name == headline)
        if multiplier is None:
            return work.step(name, amount, label, MONEY, "Award", when=is_whole)
        increased = pence(amount * multiplier)
        return work.step(name, increased, f"{label}, with increases", MONEY, "Ours", when=given(multiplier))

    benefits = calculation.benefits
    pension = payable("pension_before_commutation", benefits.pension, "Pension before commutation")
    lump_sum = payable("lump_sum_before_commutation", benefits.lump_sum, "Lump sum before commutation")
    has_lump_sum = ALWAYS if benefits.lump_sum is None else lump_sum >= 0
    award = method.Award(
        getattr(member, payment.starts_on),
        pension,
        lump_sum,
        is_known=(pension >= 0) & has_lump_sum,
        adds_increases=payment.before_increases,
    )
    method.define(work, member, award)
    checks.check(work, member, award, is_wanted=is_wanted)


def _is_referred(work: Workings) -> Expr:
    """The rows whose totals may lack a part, and so must not be held against what the member gave up.

    A total that lacks a factor, or is below nil, shows that by itself.
    """
    referrals = [check for check in work.checks if check.status is Status.REFERRED and not check.is_doubt]
    return any_of(check.condition for check in referrals if check.code not in (OUTSIDE_TABLE, NEGATIVE_TOTAL))
