"""Picks out the pensioners who may need correcting, and gathers both awards and the facts for each.

They are the rows whose pension or lump sum differs, with every other row of the same member, payroll number or NI
number. Those others need no correction, but payroll's rate may include them, and they may tell of a death.
"""

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections import facts, noting
from batch.reconcile.corrections.awards import both_awards, differing_causes
from batch.reconcile.corrections.disputed_inputs import cash_in_our_lump_sum, disputed_inputs
from batch.reconcile.corrections.facts import BothFiles
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.noting import AwardNotes
from batch.reconcile.corrections.pensioners import AwardStanding, History, Leaving, Pensioners, StatedCommutation
from batch.reconcile.corrections.records import by_number
from batch.reconcile.corrections.sharing import with_deaths_shared, with_signs_of_death_shared, without_undivided_rates
from batch.reconcile.corrections.signs import with_signs_heard
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.people import numbered_people
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, numbered
from batch.reconcile.sides.ours import DOUBTS, OLD_FACTORS, Ours
from batch.reconcile.summaries.their_data import data_in_words
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, MESSAGES
from batch.schemes import pensioner
from batch.schemes.commutation.columns import cash_for_a_pound
from batch.workings.calendar import Column

_DATA_IN_WORDS = "data_in_words"


def identifiers_of(ours: Ours, notes: AwardNotes) -> pa.Table:
    """Gives all our rows' keys, with the columns by which payroll and the post know each member."""
    table = ours.keys
    for fact in pensioner.IDENTIFIERS:
        parts = [facts.identifier(fact, each, notes.of(each.caseload)) for each in ours.calculations]
        table = table.append_column(fact.name, pa.concat_arrays(parts))
    for part in noting.NAME_PARTS:
        table = table.append_column(part, notes.column(ours, part))
    return table


def gather(found: Reconciliation, notes: AwardNotes, identifiers: pa.Table, signs: pa.Table) -> Pensioners:
    """Returns the pensioners of every calculation, of whom there may be none."""
    differs = np.zeros(len(identifiers), dtype=bool)
    for diagnosis in found.diagnoses:
        for cause in differing_causes(diagnosis):
            differs[diagnosis.ours.span] |= cause.codes != NONE
    person = numbered_people([identifiers[MEMBER.name]])
    payroll_numbers = plain(identifiers[pensioner.PAYROLL_NUMBER.name])
    ni_numbers = plain(identifiers[pensioner.NI_NUMBER.name])
    by_a_number = _shares_with(numbered(payroll_numbers), differs) | _shares_with(numbered(ni_numbers), differs)
    may_share = _shares_with(person, differs | by_a_number)
    keys = identifiers.append_column(_DATA_IN_WORDS, data_in_words(found.data_differences, len(identifiers)))

    parts = []
    for diagnosis in found.diagnoses:
        ours = diagnosis.ours
        is_wanted = may_share if ours.model.calculation.payment else differs
        rows = np.flatnonzero(is_wanted[ours.span])
        own_notes = notes.of(ours.caseload).take(rows)
        parts.append(_of_one_calculation(diagnosis, rows, own_notes, keys.take(ours.start + rows), person))

    pensioners = Pensioners.end_to_end(parts)
    payroll_numbers = payroll_numbers.take(pensioners.our_row)
    records = by_number(payroll_numbers, pensioners.born)
    namesakes = by_number(ni_numbers.take(pensioners.our_row), pensioners.born)
    people = Groups.by(pensioners.person).linked_by(records)
    pensioners = without_undivided_rates(pensioners, payroll_numbers)
    pensioners = with_deaths_shared(pensioners, people)
    pensioners = with_signs_heard(pensioners, identifiers, signs)
    return with_signs_of_death_shared(pensioners, people, namesakes)


def _shares_with(numbers: Column, marked: Column) -> Column:
    shares: Column = np.isin(numbers, numbers[marked]) & (numbers != NONE)
    return shares


def _of_one_calculation(
    diagnosis: Diagnosis, rows: Column, notes: pa.Table, keys: pa.Table, person: Column
) -> Pensioners:
    ours = diagnosis.ours
    payment = ours.model.calculation.payment
    if payment is None:
        known = facts.nothing_known(len(rows))
        born = start = np.full(len(rows), np.nan)
    else:
        known = facts.from_both_files(ours, notes, rows)
        born = ours.columns[payment.born_on][rows]
        start = ours.columns[payment.starts_on][rows]
    awards = both_awards(diagnosis, rows, notes, plain(keys[_DATA_IN_WORDS]))
    leaving = _leaving(known, notes, start, before_increases=bool(payment and payment.before_increases))
    left_on_retiring = np.isin(start - leaving.last_day, (0, 1)) & ~leaving.is_deferred
    return Pensioners(
        our_row=ours.start + rows,
        person=person[ours.start + rows],
        born=born,
        start=start,
        ours=awards.ours,
        theirs=awards.theirs,
        leaving=leaving,
        commutation=_commutation(known, awards.given_up, cash_for_a_pound(ours.model.factors)),
        history=_history(known),
        difference=awards.difference,
        standing=AwardStanding(
            gives_a_pension=np.full(len(rows), payment is not None),
            messages=plain(notes[MESSAGES.name]),
            doubts=plain(keys[DOUBTS]),
            own_rules=plain(notes[noting.OWN_RULES]),
            factors_in_doubt=mask_of(plain(keys[OLD_FACTORS])),
            start_was_set=_marks(notes, noting.START_WAS_SET),
            assumed_active=_marks(notes, noting.ASSUMED_ACTIVE) & ~leaving.is_active & ~left_on_retiring,
        ),
        doubtful_facts=known.doubts.along_with(
            [
                disputed_inputs(diagnosis, rows, awards.difference, facts.NAMES),
                cash_in_our_lump_sum(diagnosis, rows, facts.NAMES),
            ]
        ),
    )


def _marks(notes: pa.Table, name: str) -> Column:
    return mask_of(plain(notes[name]))


def _leaving(known: BothFiles, notes: pa.Table, start: Column, *, before_increases: bool) -> Leaving:
    is_deferred = known.says(pensioner.RETIRING_FROM, "deferred") | _marks(notes, noting.IS_DEFERRED)
    last_day = known[pensioner.LAST_DAY_OF_SERVICE]
    stated = known[pensioner.BEGINNING_DATE]
    return Leaving(
        beginning_date=np.where(np.isnan(stated), last_day + 1, stated),
        last_day=last_day,
        is_deferred=is_deferred,
        is_active=known.says(pensioner.RETIRING_FROM, "active") & ~is_deferred,
        before_increases=np.full(len(start), before_increases),
    )


def _commutation(known: BothFiles, inferred: Column, rate: float) -> StatedCommutation:
    """What a file states comes before what the reconciliation inferred."""
    given_up = known[facts.PENSION_COMMUTED]
    for otherwise in (np.round(known[facts.EXTRA_LUMP_SUM] / rate, 2), inferred):
        given_up = np.where(np.isnan(given_up), otherwise, given_up)
    cash = known[facts.EXTRA_LUMP_SUM]
    buys_it = np.abs(cash / rate - given_up) < 1  # Stated cash is exact, unless another column says otherwise.
    return StatedCommutation(
        given_up=given_up,
        cash=np.where(buys_it, cash, np.round(given_up * rate, 2)),
        stated_cash=cash,
        took_maximum=known.says(facts.MAXIMUM_COMMUTATION),
        took_less=known.says(facts.MAXIMUM_COMMUTATION, "N"),
        avc_cash=known[facts.AVC_CASH],
        allowance=known[facts.LUMP_SUM_ALLOWANCE],
        minimum_pension=known[facts.MINIMUM_PENSION],
    )


def _history(known: BothFiles) -> History:
    return History(
        payroll_rate=known[pensioner.PENSION_IN_PAYMENT],
        rate_is_for_the_member=known.rate_is_for_the_member,
        rate_date=known[pensioner.IN_PAYMENT_DATE],
        gmp_pre88=np.nan_to_num(known[pensioner.GMP_PRE88]),
        gmp_post88=np.nan_to_num(known[pensioner.GMP_POST88]),
        date_of_death=known[pensioner.DATE_OF_DEATH],
        may_have_died=known.may_have_died,
        arrears_already_paid=known.says(pensioner.ARREARS_ALREADY_PAID),
        was_interrupted=known.says(pensioner.PENSION_INTERRUPTED),
        increases_at_any_age=known.says(pensioner.INCREASES_AT_ANY_AGE),
    )
