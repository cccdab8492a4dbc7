"""Theories that their figures are after commutation: some pension was given up, and the lump sum has the cash for it.

Commutation leaves 12 × pension + lump sum as it was, so with both figures any amount up to the maximum can be seen.
With the pension alone any lower figure would fit, so only the maximum is tried, or an amount that either file states.
Amounts here are in pence.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from batch.reconcile.causes import AND, COMMUTED, GENERAL_CAUSES
from batch.reconcile.patterns.theory import Theory
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.schemes.commutation.columns import cash_for_a_pound, maximum_given_up
from batch.schemes.commutation.method import ROUNDING
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

_BALANCED_WITHIN = 7  # The pension given up is rounded to a penny, which is worth 6p of cash, and the cash may be too.
_LEAST_GIVEN_UP = 2  # A single penny may be no more than rounding.
_YES = 0  # A flag is held as the position of its answer.
_NO = 1


@dataclass(frozen=True)
class Commutation:
    """How well commutation accounts for each member's figures."""

    pension_fits: Column
    lump_sum_fits: Column
    given_up: Column  # A year, as payable at retirement. Blank where it does not fit, or fits only without increases.
    miss: Column  # In pence of pension, by which the nearest account fails. Blank where none could be tried.


@dataclass(frozen=True, eq=False)
class Commuted(Theory):
    """The theory that their award is what some changes give, or else ours, and that their figures are after cash."""

    @staticmethod
    def after(theory: Theory) -> Commuted:
        """Joins commutation to another theory."""
        sentence = f"{theory.sentence} {GENERAL_CAUSES[COMMUTED]}"
        return Commuted(theory.code + AND + COMMUTED, theory.changes, theory.shown, sentence, may_tie=True)

    def gaps(self, evidence: Evidence) -> dict[str, Column]:
        """Only the pension and the lump sum can be explained. The misses are shown against the pension."""
        gaps = dict.fromkeys(evidence.theirs, evidence.trial.blank())
        if not may_have_commuted(evidence):
            return gaps
        found = self.commutation(evidence)
        benefits = evidence.model.calculation.benefits
        by_figure = {
            benefits.pension: np.where(found.pension_fits, 0, np.where(found.miss == 0, np.nan, found.miss)),
            benefits.lump_sum: np.where(found.lump_sum_fits, 0, np.nan),
        }
        for name, theirs in evidence.theirs.items():
            if name in by_figure:
                gaps[name] = np.where(np.isnan(theirs), np.nan, by_figure[name])
        return gaps

    def commutation(self, evidence: Evidence) -> Commutation:
        """Works out what was given up from this theory's award."""
        benefits = evidence.model.calculation.benefits
        assert benefits.pension is not None
        trial = self.worked(evidence)
        pension = self.shown(trial, benefits.pension)
        lump_sum = self.shown(trial, benefits.lump_sum) if benefits.lump_sum else np.zeros(evidence.rows)
        facts = evidence.once(_facts)
        increases = facts.increases
        found = _account_for(facts, whole_units(pension * increases, 0), whole_units(lump_sum * increases, 0))
        if (increases == 1).all():
            return found
        # Their system may have commuted an award that is before increases. What was really given up is then not known.
        unincreased = _account_for(facts, pension, lump_sum)
        return Commutation(
            pension_fits=found.pension_fits | unincreased.pension_fits,
            lump_sum_fits=found.lump_sum_fits | unincreased.lump_sum_fits,
            given_up=found.given_up,
            miss=_nearer(found.miss, unincreased.miss),
        )


COMMUTED_ALONE = Commuted(COMMUTED)


@dataclass(frozen=True)
class _Facts:
    """What is known of each member's commutation, whatever their award was."""

    trial: Trial
    their_pension: Column
    their_lump_sum: Column  # Blank where they gave none.
    increases: Column  # The multiplier up to retirement, which is 1 unless the award leaves those increases out.
    stated: Column  # The pension given up, by our extract or else by their file.
    may_be_maximum: Column
    may_be_inferred: Column


def may_have_commuted(evidence: Evidence) -> bool:
    """Says whether commutation could explain anyone's figures. If not, no theory that involves it need be tried."""
    return evidence.once(_may_have_commuted)


def _may_have_commuted(evidence: Evidence) -> bool:
    calculation = evidence.model.calculation
    benefits = calculation.benefits
    if calculation.payment is None or not {benefits.pension, benefits.lump_sum} & evidence.theirs.keys():
        return False
    facts = evidence.once(_facts)
    our_lump_sum = evidence.trial.figure(benefits.lump_sum) if benefits.lump_sum else 0
    has_other_cash = facts.may_be_inferred & (facts.their_lump_sum != our_lump_sum)
    return bool((has_other_cash | facts.may_be_maximum | (facts.stated > 0)).any())


def _facts(evidence: Evidence) -> _Facts:
    trial = evidence.trial
    benefits = trial.model.calculation.benefits
    their_pension = evidence.given.get(benefits.pension or "", trial.blank())
    their_lump_sum = evidence.given.get(benefits.lump_sum or "", trial.blank())
    rate = cash_for_a_pound(trial.model.factors)

    def given_up(pension: Column, cash: Column) -> Column:
        return whole_units(np.where(np.isnan(pension), cash / rate, pension))

    by_us = given_up(trial.input_or_blank("pension_commuted"), trial.input_or_blank("extra_lump_sum"))
    is_unreadable = trial.input_or_blank("commutation_unreadable") == _YES
    is_blank = np.isnan(by_us) & (trial.input_or_blank("maximum_commutation") != _YES) & ~is_unreadable
    by_them = given_up(_either_side(trial, "pension_commuted"), _either_side(trial, "extra_lump_sum"))
    stated = np.where(is_blank, by_them, by_us)
    flag = _either_side(trial, "maximum_commutation")
    is_pension_alone = is_blank & np.isnan(their_lump_sum) & (flag != _NO)
    return _Facts(
        trial=trial,
        their_pension=their_pension,
        their_lump_sum=their_lump_sum,
        increases=_increases(trial),
        stated=np.where(is_unreadable, np.nan, stated),
        may_be_maximum=np.isnan(stated) & ~is_unreadable & ((flag == _YES) | is_pension_alone),
        may_be_inferred=is_blank & ~np.isnan(their_lump_sum) & (stated != 0),
    )


def _either_side(trial: Trial, name: str) -> Column:
    """Returns an input from our extract, or failing that from their file."""
    ours = trial.input_or_blank(name)
    return np.where(np.isnan(ours), trial.their_inputs.get(name, np.nan), ours)


def _increases(trial: Trial) -> Column:
    """Takes the multiplier from the steps of commutation, which the extract may have no columns for."""
    payment = trial.model.calculation.payment
    if payment is None or not payment.before_increases:
        return np.ones(trial.rows)
    return trial.with_inputs(["maximum_commutation"]).input_or_blank("commutation_multiplier")


def _account_for(facts: _Facts, pension: Column, lump_sum: Column) -> Commutation:
    """Tests whether their figures are this award after commutation."""
    rate = cash_for_a_pound(facts.trial.model.factors)
    given_up = pension - facts.their_pension
    cash = facts.their_lump_sum - lump_sum

    imbalance = np.where(facts.may_be_inferred & (given_up >= _LEAST_GIVEN_UP), cash - rate * given_up, np.nan)
    is_balanced = np.abs(imbalance) <= _BALANCED_WITHIN
    pension_fits = is_balanced & (given_up <= _maximum(facts, pension, lump_sum, is_balanced, "penny") + 1)
    lump_sum_fits = pension_fits.copy()
    amount = np.where(pension_fits, given_up, np.nan)
    miss = np.rint(imbalance / rate)

    # Where the amount is known, either figure may be after commutation without the other.
    pension_is_whole = np.isnan(given_up) | (given_up == 0)
    for known in _known_amounts(facts, pension, lump_sum):
        is_given_up = given_up == known
        has_the_cash = (np.abs(cash - rate * known) <= _BALANCED_WITHIN) & (is_given_up | pension_is_whole)
        pension_fits |= is_given_up
        lump_sum_fits |= has_the_cash
        amount = np.where(is_given_up | (has_the_cash & np.isnan(amount)), known, amount)
        miss = _nearer(miss, known - given_up)
    return Commutation(pension_fits, lump_sum_fits, amount, miss)


def _known_amounts(facts: _Facts, pension: Column, lump_sum: Column) -> Iterator[Column]:
    """Yields each amount that may have been given up, with a blank for the members to whom it does not apply."""
    maxima = (_maximum(facts, pension, lump_sum, facts.may_be_maximum, rounding) for rounding in ROUNDING.meanings)
    for amount in (facts.stated, *maxima):
        yield np.where(amount > 0, amount, np.nan)


def _maximum(facts: _Facts, pension: Column, lump_sum: Column, is_wanted: Column, rounding: str) -> Column:
    trial = facts.trial
    maximum = trial.blank()
    if is_wanted.any():
        payment = trial.model.calculation.payment
        assert payment is not None
        in_pounds = maximum_given_up(
            trial.model.factors,
            trial.value(payment.starts_on)[is_wanted],
            pension[is_wanted] / 100,
            lump_sum[is_wanted] / 100,
            avc_cash=_either_side(trial, "avc_cash")[is_wanted],
            allowance=_either_side(trial, "lump_sum_allowance")[is_wanted],
            minimum_pension=_either_side(trial, "minimum_pension")[is_wanted],
            rounding=rounding,
        )
        maximum[is_wanted] = whole_units(in_pounds)
    return maximum


def _nearer(first: Column, second: Column) -> Column:
    return np.where(np.isnan(first) | (np.abs(second) < np.abs(first)), second, first)


def excess_before_commutation(evidence: Evidence, name: str) -> Column:
    """Estimates, in pounds, how far their pension was above ours if any extra cash in their lump sum came out of it."""
    benefits = evidence.model.calculation.benefits
    if name != benefits.pension or benefits.lump_sum is None:
        return evidence.trial.blank()
    facts = evidence.once(_facts)
    cash = facts.their_lump_sum - evidence.trial.figure(benefits.lump_sum) * facts.increases
    pension = (evidence.theirs[name] + cash / cash_for_a_pound(evidence.model.factors)) / facts.increases
    excess: Column = pension / 100 - evidence.trial.value(name)
    return excess
