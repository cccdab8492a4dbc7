"""What one row says of a person, or of a payroll record, is true of their other rows too."""

from dataclasses import replace

import numpy as np

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.texts import listed_by_group
from batch.reconcile.rows import only_where
from batch.results.accepting.lines import BETWEEN_GROUNDS
from batch.schemes.pensioner import DATE_OF_DEATH


def with_deaths_shared(pensioners: Pensioners, records: Groups, namesakes: Groups) -> Pensioners:
    """A death ends all of a member's pensions, and all on their payroll record, though only one row may give it.

    `namesakes` have one NI number and date of birth. A temporary number can be shared, so those are only held.
    """
    people = Groups.by(pensioners.person).linked_by(records)
    history = pensioners.history
    earliest = people.for_rows(people.lowest(history.date_of_death))
    latest = people.for_rows(people.highest(history.date_of_death))
    is_contested = history.may_have_died & history.has_died
    is_unsettled = (earliest < latest) | (people.mark_whole(is_contested) & ~is_contested)

    has_a_sign = history.may_have_died | ~np.isnan(earliest)
    is_hearsay = people.linked_by(namesakes).mark_whole(has_a_sign) & ~has_a_sign
    unsettled = only_where(is_unsettled, "This member's rows give different dates of death. Correct them.")
    hearsay = only_where(is_hearsay, "Another of this member's rows suggests a death. Give date_of_death.")
    doubts = pensioners.doubtful_facts.along_with(
        [DoubtfulFacts.about(DATE_OF_DEATH.name, each) for each in (unsettled, hearsay)]
    )
    return replace(pensioners, history=replace(history, date_of_death=earliest), doubtful_facts=doubts)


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
    return replace(pensioners, history=history, doubtful_facts=own.along_with([of_records.take(records.of_row)]))
