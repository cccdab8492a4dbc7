"""What one row says of a person, or of a payroll record, is true of their other rows too."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.texts import listed_by_group
from batch.reconcile.rows import numbered, only_where
from batch.results.accepting.lines import BETWEEN_GROUNDS
from batch.schemes.pensioner import DATE_OF_DEATH, PENSION_IN_PAYMENT
from batch.workings.calendar import Column


def with_deaths_shared(pensioners: Pensioners, people: Groups) -> Pensioners:
    """A death ends all of a person's pensions, though only one row may give it."""
    history = pensioners.history
    earliest = people.for_rows(people.lowest(history.date_of_death))
    latest = people.for_rows(people.highest(history.date_of_death))
    is_contested = history.may_have_died & history.has_died
    is_unsettled = (earliest < latest) | (people.mark_whole(is_contested) & ~is_contested)
    shared = replace(pensioners, history=replace(history, date_of_death=earliest))
    return _doubting_the_death(shared, is_unsettled, "This member's rows give different dates of death. Correct them.")


def with_signs_of_death_shared(pensioners: Pensioners, people: Groups, namesakes: Groups) -> Pensioners:
    """`namesakes` have one NI number and date of birth. A temporary number can be shared, so those are only held."""
    has_a_sign = pensioners.history.may_have_died | pensioners.history.has_died
    everyone = people.linked_by(namesakes)
    is_hearsay = everyone.mark_whole(has_a_sign) & ~has_a_sign
    if not is_hearsay.any():
        return pensioners
    grounds = listed_by_group(only_where(has_a_sign, pensioners.doubtful_facts.grounds), everyone)
    sentence = "Another of this member's rows suggests a death. Give date_of_death."
    return _doubting_the_death(pensioners, is_hearsay, sentence, grounds.take(everyone.of_row))


def _doubting_the_death(
    pensioners: Pensioners, rows: Column, sentence: str, values: pa.Array | None = None
) -> Pensioners:
    doubts = DoubtfulFacts.about(DATE_OF_DEATH.name, only_where(rows, sentence), values)
    return pensioners.doubting(doubts)


def without_undivided_rates(pensioners: Pensioners, payroll_numbers: pa.Array) -> Pensioners:
    """One rate for a member who has several payroll numbers is not the rate of any of them."""
    people = Groups.by(pensioners.person)
    number = numbered(payroll_numbers).astype(float)
    history = pensioners.history
    is_undivided = history.rate_is_for_the_member & people.for_rows(people.lowest(number) < people.highest(number))
    sentence = "Their file has one rate for all of this member's payroll numbers. Give each its own, beside record_id."
    doubts = DoubtfulFacts.about(PENSION_IN_PAYMENT.name, only_where(is_undivided, sentence))
    history = replace(history, payroll_rate=np.where(is_undivided, np.nan, history.payroll_rate))
    return replace(pensioners, history=history).doubting(doubts)


def with_right_rows_heard(pensioners: Pensioners, records: Groups) -> Pensioners:
    """Passes the flags and doubts of a row that needs no correction to the rest of its record, before it is dropped."""
    is_right = ~pensioners.difference.needs_correcting
    history = pensioners.history
    history = replace(
        history,
        arrears_already_paid=history.arrears_already_paid | records.mark_whole(history.arrears_already_paid & is_right),
        was_interrupted=history.was_interrupted | records.mark_whole(history.was_interrupted & is_right),
    )
    own = pensioners.doubtful_facts
    grounds = listed_by_group(only_where(is_right, own.grounds), records, BETWEEN_GROUNDS)
    sentences = listed_by_group(only_where(is_right, own.sentences), records, " ")
    of_records = DoubtfulFacts(grounds, joined("On the same payroll record: ", sentences))
    return replace(pensioners, history=history).doubting(of_records.take(records.of_row))
