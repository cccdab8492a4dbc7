"""Notes what corrections will need of our results, as each chunk goes by on its way to being reconciled.

A reconciliation keeps only the inputs and the compared figures. A correction also needs the whole award to the exact
penny, the warnings on it, and whatever the extract says about the pensioner.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np
import pyarrow as pa

from batch.extracts.cells.values import squashed
from batch.extracts.contents.facts import read_facts
from batch.reconcile.causes import OR
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.texts import codes_where
from batch.reconcile.sides.ours import Ours
from batch.results.accepting.doubts import figures_if_accepted
from batch.results.accepting.lines import IF_ACCEPTED
from batch.results.arrays import from_arrow, plain
from batch.results.caseload import MESSAGES, Caseload
from batch.results.chunk import Results
from batch.results.messages import sets_of_codes
from batch.schemes import pensioner
from batch.workings.calendar import Column
from batch.workings.member import is_
from batch.workings.payment import Payment

# The columns of the notes, beside one for each fact about the pensioner that is not an input of the calculation.
PENSION = "our_pension"
LUMP_SUM = "our_lump_sum"
CAREER_AVERAGE = "our_career_average"
IS_REDUCED = "is_reduced"
IS_DEFERRED = "is_deferred"
ASSUMED_ACTIVE = "assumed_active"
START_WAS_SET = "start_was_set"
OWN_RULES = "own_rules"
STOPPED_BY = "stopped_by"  # The codes that referred or rejected the row.
ONLY_DOUBTS = "only_doubts"  # Whether those are all doubts, which a person can accept.
# These two are named as on the sheet Attention, so that a signature beside them lapses in the same way.
PENSION_IF_ACCEPTED = f"total_pension{IF_ACCEPTED}"
LUMP_SUM_IF_ACCEPTED = f"total_lump_sum{IF_ACCEPTED}"
DOUBTFUL_FACTS = "doubtful_facts"  # As grounds for a hold.
FACT_FAULTS = "fact_faults"  # What is wrong with them.
DEATH_IS_UNREADABLE = "death_is_unreadable"
SIGN_OF_DEATH = "sign_of_death"  # What an unused column says, such as a status of Deceased.

# A letter greets a member by the parts of their name. Each is known by these headings, squashed.
NAME_PARTS = {
    "title": r"title|salutation",
    "forename": r"(members?)?(fore|first|given)names?|initials",
    "surname": r"(members?)?(sur|last|family)name",
}


class AwardNotes:
    """A table for each calculation, with a row for each of its members."""

    def __init__(self) -> None:
        self._tables = defaultdict[Caseload, list[pa.Table]](list)

    def noting(self, chunks: Iterable[Results]) -> Iterator[Results]:
        """Passes each chunk on unchanged."""
        for results in chunks:
            self._tables[results.caseload].append(pa.table(_notes(results)))
            yield results

    def of(self, caseload: Caseload) -> pa.Table:
        """Gives one calculation's notes, once all its chunks have gone by."""
        return pa.concat_tables(self._tables[caseload])

    def column(self, ours: Ours, name: str) -> pa.Array:
        """Gives a note that every calculation has, for all our rows."""
        return pa.concat_arrays([plain(self.of(each.caseload)[name]) for each in ours.calculations])


def career_average(payment: Payment, steps: Mapping[str, Column], is_of_that_kind: Column) -> Column:
    """Adds up the part of a pension that may be revalued, from the steps that the calculation names."""
    part = np.zeros(len(is_of_that_kind))
    for name in payment.career_average:
        part += np.nan_to_num(steps[name])
    return np.round(part * is_of_that_kind, 2)


def is_reduced(payment: Payment, steps: Mapping[str, Column], rows: int) -> Column:
    """Marks the rows in which something is reduced for early payment."""
    reduced = np.zeros(rows, dtype=bool)
    for name in payment.early_factors:
        reduced |= steps[name] < 1
    return reduced


def _notes(results: Results) -> dict[str, Column | pa.Array]:
    calculation = results.caseload.calculation
    only_doubts = (results.status > 0) & ~results.rows_with(lambda each: each.status and not each.is_doubt)
    notes = {
        PENSION: _headline(results, calculation.benefits.pension),
        LUMP_SUM: _headline(results, calculation.benefits.lump_sum),
        MESSAGES.name: plain(results.table[MESSAGES.name]),
        **{part: _column_headed(results, pattern) for part, pattern in NAME_PARTS.items()},
        STOPPED_BY: _stopped_by(results),
        ONLY_DOUBTS: only_doubts,
        **_if_accepted(results, only_doubts),
    }
    if calculation.payment:
        notes |= _about_the_award(results, calculation.payment)
        notes |= _about_the_pensioner(results)
    else:
        notes |= dict.fromkeys((IS_REDUCED, IS_DEFERRED, ASSUMED_ACTIVE, START_WAS_SET), np.zeros(len(results), bool))
        notes |= {CAREER_AVERAGE: np.zeros(len(results)), OWN_RULES: pa.nulls(len(results), pa.string())}
    return notes


def _headline(results: Results, name: str | None) -> Column:
    return np.zeros(len(results)) if name is None else from_arrow(results.table[name])


def _if_accepted(results: Results, only_doubts: Column) -> dict[str, Column]:
    """Gives the award that each row which is stopped only by doubts would have without them."""
    figures = {}
    if only_doubts.any():
        figures = figures_if_accepted(results.caseload.model.work, results.scope, results.problems, len(results))
    names = (PENSION_IF_ACCEPTED, LUMP_SUM_IF_ACCEPTED)
    return {name: np.where(only_doubts, figures.get(name, np.nan), np.nan) for name in names}


def _column_headed(results: Results, pattern: str) -> pa.Array:
    members = results.members
    for column, label in members.extract.carried.items():
        if re.fullmatch(pattern, squashed(label)):
            return members.block.columns[column].text
    return pa.nulls(len(results), pa.string())


def _stopped_by(results: Results) -> pa.Array:
    set_of_row, sets = sets_of_codes([problem for problem in results.problems if problem.status], len(results))
    return pa.array([OR.join(codes) or None for codes in sets], pa.string()).take(set_of_row)


def _about_the_award(results: Results, payment: Payment) -> dict[str, Column | pa.Array]:
    work = results.caseload.model.work
    scope = results.scope
    rows = len(results)

    steps = {}
    for name in (*payment.career_average, *payment.early_factors):
        step = work.column_if_present(name)
        steps[name] = np.full(rows, np.nan) if step is None else scope.column(step)
    is_of_that_kind = np.ones(rows, dtype=bool)
    if answer := payment.career_average_if:
        is_of_that_kind = scope.column(is_(work.column(answer.input), answer.choice))

    own_rules = defaultdict[str, Column](lambda: np.zeros(rows, dtype=bool))
    for check in work.checks:
        if check.is_our_reading:
            own_rules[check.code] |= scope.column(check.condition)

    return {
        CAREER_AVERAGE: career_average(payment, steps, is_of_that_kind),
        IS_REDUCED: is_reduced(payment, steps, rows),
        IS_DEFERRED: scope.column(work.is_deferred) | payment.always_deferred,
        ASSUMED_ACTIVE: scope.column(work.uplift_assumes_active),
        START_WAS_SET: _was_set(results, payment.starts_on),
        OWN_RULES: codes_where(own_rules, rows),
    }


def _was_set(results: Results, name: str) -> Column:
    """Marks the rows whose own cell for an input is blank, so that --set gave its value."""
    members = results.members
    was_set = np.full(len(results), name in members.settings_used)
    if was_set.any():
        for source in members.sources.get(name, ()):
            values, _ = source.read(members.extract.fields[name])
            was_set &= np.isnan(values)
    return was_set


def _about_the_pensioner(results: Results) -> dict[str, Column | pa.Array]:
    facts = read_facts(results.members)
    rows = len(results)
    nothing = pa.nulls(rows, pa.string())
    # A sign of death is noted apart, since their file may give the date.
    flags = {fact.name for fact in pensioner.UNPROVABLE} - {pensioner.DATE_OF_DEATH.name}
    passed_over = [(name, sentences) for name, sentences in facts.passed_over.items() if name in flags]
    faults = [*facts.unreadable.items(), *passed_over]
    doubts = DoubtfulFacts.none(rows).along_with(DoubtfulFacts.about(name, sentences) for name, sentences in faults)
    return {
        **facts.values,
        **facts.identifiers,
        DOUBTFUL_FACTS: doubts.grounds,
        FACT_FAULTS: doubts.sentences,
        DEATH_IS_UNREADABLE: facts.unreadable.get(pensioner.DATE_OF_DEATH.name, nothing).is_valid(),
        SIGN_OF_DEATH: facts.passed_over.get(pensioner.DATE_OF_DEATH.name, nothing),
    }
