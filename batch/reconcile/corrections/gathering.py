"""Picks out the pensioners who may need correcting, and gathers both awards and the facts for each.

They are the rows whose pension or lump sum differs, with every other row of the same member or the same payroll
number. Those others need no correction, but payroll's rate may include them.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.corrections import facts, noting
from batch.reconcile.corrections.awards import both_awards, differing_causes
from batch.reconcile.corrections.facts import BothFiles
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.noting import AwardNotes
from batch.reconcile.corrections.pensioners import AwardStanding, History, Leaving, Pensioners, StatedCommutation
from batch.reconcile.corrections.texts import sentences_together
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.people import numbered_people
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, numbered, only_where
from batch.reconcile.sides.ours import DOUBTS, OLD_FACTORS, Ours
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, MESSAGES
from batch.schemes import pensioner
from batch.schemes.commutation.columns import cash_for_a_pound
from batch.workings.calendar import Column


def identifiers_of(ours: Ours, notes: AwardNotes) -> pa.Table:
    """Gives all our rows' keys, with the columns by which payroll and the post know each member."""
    table = ours.keys
    for fact in pensioner.IDENTIFIERS:
        parts = [facts.identifier(fact, each, notes.of(each.caseload)) for each in ours.calculations]
        table = table.append_column(fact.name, pa.concat_arrays(parts))
    for part in noting.NAME_PARTS:
        parts = [plain(notes.of(each.caseload)[part]) for each in ours.calculations]
        table = table.append_column(part, pa.concat_arrays(parts))
    return table


def gather(found: Reconciliation, notes: AwardNotes, identifiers: pa.Table) -> Pensioners:
    """Returns the pensioners of every calculation, of whom there may be none."""
    differs = np.zeros(len(identifiers), dtype=bool)
    for diagnosis in found.diagnoses:
        for cause in differing_causes(diagnosis):
            differs[diagnosis.ours.span] |= cause.codes != NONE
    person = numbered_people([identifiers[MEMBER.name]])
    payroll_number = numbered(plain(identifiers[pensioner.PAYROLL_NUMBER.name]))
    may_share = _shares_with(person, differs) | _shares_with(payroll_number, differs)

    parts = []
    for diagnosis in found.diagnoses:
        ours = diagnosis.ours
        is_wanted = may_share if ours.model.calculation.payment else differs
        rows = np.flatnonzero(is_wanted[ours.span])
        keys = identifiers.take(ours.start + rows)
        parts.append(_of_one_calculation(diagnosis, rows, notes.of(ours.caseload).take(rows), keys, person))
    return _with_deaths_shared(Pensioners.end_to_end(parts))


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
    awards = both_awards(diagnosis, rows, notes)
    leaving = _leaving(known, notes, start, before_increases=bool(payment and payment.before_increases))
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
            assumed_active=_marks(notes, noting.ASSUMED_ACTIVE) & ~leaving.is_active,
            fact_faults=known.faults,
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
    return StatedCommutation(
        given_up=given_up,
        took_maximum=known.says(facts.MAXIMUM_COMMUTATION),
        took_less=known.says(facts.MAXIMUM_COMMUTATION, "N"),
        avc_cash=known[facts.AVC_CASH],
        allowance=known[facts.LUMP_SUM_ALLOWANCE],
        minimum_pension=known[facts.MINIMUM_PENSION],
    )


def _history(known: BothFiles) -> History:
    return History(
        payroll_rate=known[pensioner.PENSION_IN_PAYMENT],
        rate_date=known[pensioner.IN_PAYMENT_DATE],
        gmp_pre88=np.nan_to_num(known[pensioner.GMP_PRE88]),
        gmp_post88=np.nan_to_num(known[pensioner.GMP_POST88]),
        date_of_death=known[pensioner.DATE_OF_DEATH],
        may_have_died=known.may_have_died,
        arrears_already_paid=known.says(pensioner.ARREARS_ALREADY_PAID),
        was_interrupted=known.says(pensioner.PENSION_INTERRUPTED),
        increases_at_any_age=known.says(pensioner.INCREASES_AT_ANY_AGE),
    )


def _with_deaths_shared(pensioners: Pensioners) -> Pensioners:
    """A death ends all of a member's pensions, though it may be recorded against only one."""
    people = Groups.by(pensioners.person)
    died = pensioners.history.date_of_death
    earliest = people.for_rows(people.lowest(died))
    disagree = earliest < people.for_rows(people.highest(died))
    conflict = only_where(disagree, "This member's rows give different dates of death. Correct them.")

    is_suggested = pensioners.history.may_have_died
    by_another_row = people.mark_whole(is_suggested) & ~is_suggested & np.isnan(earliest)
    hearsay = only_where(by_another_row, "Another of this member's rows suggests a death. Give date_of_death.")
    faults = sentences_together([pensioners.standing.fact_faults, conflict, hearsay], len(pensioners))
    return replace(
        pensioners,
        history=replace(pensioners.history, date_of_death=earliest),
        standing=replace(pensioners.standing, fact_faults=faults),
    )
