"""Spells out a reconciliation's lines as tables, for the flat file and the workbook's lists.

A reconciliation holds its lines as numbers. A report chooses some with `lines_with`, may sort them with
`largest_first`, and has them turned into text and pounds by `tables_of`.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.names import WHO
from batch.extracts.formats.sheet import joined
from batch.reconcile.causes import label_of
from batch.reconcile.diagnosis.labels import Labels, Words
from batch.reconcile.matching import Lines, Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, only_where, text_at, with_nulls
from batch.reconcile.sides.keys import REPEATED_KEY
from batch.reconcile.sides.ours import DOUBTS, REASONS
from batch.reconcile.sides.theirs import PLACE
from batch.reconcile.tolerance import places
from batch.results.arrays import coded, constant, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading, Role
from batch.workings.calendar import Column
from batch.workings.units import Unit

FIELD = Heading("field", "Code of the figure", role=Role.KEY)
OURS = Heading("ours", "Ours", Unit.UNROUNDED_MONEY, Role.RESULT)
THEIRS = Heading("theirs", "Theirs", Unit.UNROUNDED_MONEY, Role.INPUT)
DIFFERENCE = Heading("difference", "Theirs less ours", Unit.UNROUNDED_MONEY, Role.RESULT)
OUTCOME = Heading("outcome", "Code of the outcome")
CAUSE = Heading("cause", "Code of the cause")
ONE_CAUSE = Heading("one_cause", "One cause for them all", role=Role.WORKING)
FIRST_DEPARTURE = Heading("first_departure", "First step that departs", role=Role.WORKING)
IMPLIED_FACTOR = Heading("implied_factor", "Factor that their figure implies", Unit.FACTOR, Role.WORKING)
IMPLIED_AGE = Heading("implied_age", "Age that gives their figure", role=Role.WORKING)
NOTE = Heading("note", "Note", role=Role.EXPLANATION)
DOUBTFUL_INPUT = Heading(DOUBTS, "Ours rests on a doubtful input")
TRANCHE = Heading("tranche", "Tranche affected", role=Role.WORKING)
OTHER_DATA = Heading("inputs_differ", "Where their data is not ours", role=Role.EXPLANATION)
# For people to read. A flat file has only the codes beside them.
FIGURE_LABEL = Heading("figure_in_words", "Figure")
OUTCOME_LABEL = Heading("outcome_in_words", "What was found")
CAUSE_LABEL = Heading("cause_in_words", "Likely cause, not proven")
WHAT_HAPPENED = Heading("what_happened", "What happened", role=Role.EXPLANATION)

_COMPARISON = (FIELD, OURS, THEIRS, DIFFERENCE, OUTCOME, CAUSE)
CLUES = (ONE_CAUSE, FIRST_DEPARTURE, IMPLIED_FACTOR, IMPLIED_AGE)
HEADINGS = [MEMBER, *_COMPARISON, *CLUES, RECORD, CALCULATION, NOTE, DOUBTFUL_INPUT, TRANCHE, OTHER_DATA]

_LINES_AT_A_TIME = 65_536  # Text takes far more memory than numbers, so a million lines are never spelled out at once.


def lines_with(found: Reconciliation, *outcomes: Outcome) -> Column:
    """Returns the numbers of the lines with these outcomes, member by member."""
    lines = np.flatnonzero(np.isin(found.outcome_of_line, outcomes))
    return lines[np.argsort(found.member_of_line[lines], kind="stable")]


def largest_first(found: Reconciliation, lines: Column) -> Column:
    """Sorts lines by the size of their difference. Amounts of money come before other figures."""
    sizes = np.concatenate([np.abs(each.theirs - each.ours) / 10 ** places(each.field.unit) for each in found.figures])
    is_money = np.concatenate([np.full(len(each.ours), each.field.unit.is_money) for each in found.figures])
    return lines[np.lexsort((-np.nan_to_num(sizes[lines]), ~is_money[lines]))]  # The last key sorts first.


def tables_of(found: Reconciliation, lines: Column, *, for_reading: bool = False) -> Iterator[pa.Table]:
    """Yields these lines in the order given, some at a time. With no lines it yields one empty table.

    With `for_reading`, they also have the plain words for each code.
    """
    first_lines = np.cumsum([0, *(len(figure.outcomes) for figure in found.figures)])
    for some in np.array_split(lines, len(lines) // _LINES_AT_A_TIME + 1):
        figure_of_line = np.searchsorted(first_lines, some, side="right") - 1
        by_figure = pa.concat_tables(
            _table(found, figure.take(some[figure_of_line == number] - first_lines[number]), for_reading=for_reading)
            for number, figure in enumerate(found.figures)
        )
        # Spelling them out grouped the lines by figure. Sorting the order of that grouping undoes it.
        grouping = np.argsort(figure_of_line, kind="stable")
        yield by_figure.take(np.argsort(grouping))


def _table(found: Reconciliation, lines: Lines, *, for_reading: bool) -> pa.Table:
    """Spells out some lines of one figure, under `HEADINGS` and then any columns that say who the member is."""
    our_keys = found.ours.keys
    our_rows = lines.our_rows
    labels = found.labels[lines.field.name]
    scale = 10 ** places(lines.field.unit)

    def from_either_side(heading: Heading) -> pa.Array:
        theirs = text_at(found.theirs.keys[heading.name], lines.their_rows)
        return pc.coalesce(text_at(our_keys[heading.name], our_rows), theirs)

    columns = {
        MEMBER.name: from_either_side(MEMBER),
        FIELD.name: plain(constant(lines.field.name, len(our_rows))),
        OURS.name: with_nulls(lines.ours / scale),
        THEIRS.name: with_nulls(lines.theirs / scale),
        DIFFERENCE.name: with_nulls((lines.theirs - lines.ours) / scale),
        OUTCOME.name: plain(coded(lines.outcomes, [outcome.word for outcome in Outcome])),
        CAUSE.name: labels.cause.texts_at(our_rows),
        ONE_CAUSE.name: labels.one_cause.texts_at(our_rows),
        FIRST_DEPARTURE.name: labels.first_departure.texts_at(our_rows),
        IMPLIED_FACTOR.name: with_nulls(np.where(our_rows == NONE, np.nan, labels.implied_factor[our_rows])),
        IMPLIED_AGE.name: labels.implied_age.texts_at(our_rows),
        RECORD.name: from_either_side(RECORD),
        CALCULATION.name: from_either_side(CALCULATION),
        NOTE.name: _notes(found, lines),
        DOUBTFUL_INPUT.name: text_at(our_keys[DOUBTS], np.where(lines.outcomes == Outcome.MATCH, NONE, our_rows)),
        TRANCHE.name: labels.tranche.texts_at(our_rows),
        OTHER_DATA.name: text_at(found.other_data_in_words, our_rows),
    }
    if for_reading:
        columns |= _in_words(lines, labels)
    who = {name: text_at(our_keys[name], our_rows) for name in WHO if name in our_keys.column_names}
    return pa.table(columns | who)


def _in_words(lines: Lines, labels: Labels) -> dict[str, pa.Array]:
    causes = Words(labels.cause.codes, tuple(map(label_of, labels.cause.texts)))
    return {
        FIGURE_LABEL.name: plain(constant(lines.field.label, len(lines.our_rows))),
        OUTCOME_LABEL.name: plain(coded(lines.outcomes, [outcome.label for outcome in Outcome])),
        CAUSE_LABEL.name: causes.texts_at(lines.our_rows),
        WHAT_HAPPENED.name: labels.in_words.texts_at(lines.our_rows),
    }


def _notes(found: Reconciliation, all_lines: Lines) -> pa.Array:
    """Says why each line was not compared, with a null for a line that was."""
    needs_note = ~all_lines.has_both_sides
    lines = all_lines.take(needs_note)
    place = text_at(found.theirs.keys[PLACE], lines.their_rows)
    near_key = pc.coalesce(
        text_at(found.hints.for_ours, lines.our_rows), text_at(found.hints.for_theirs, lines.their_rows)
    )
    repeated = joined(place.fill_null("Our extract."), " ", REPEATED_KEY)
    # A line takes the first of these that is not null. Text that is joined to a null is null.
    notes = pc.coalesce(
        only_where(lines.outcomes == Outcome.DUPLICATE, repeated),
        text_at(found.ours.keys[REASONS], lines.our_rows),
        text_at(found.theirs.columns[lines.field.name].faults, lines.their_rows),
        only_where(lines.outcomes == Outcome.UNREADABLE, joined(place, " It has no member_id.")),
        joined('The other file has "', near_key, '", which differs only by leading zeros, case or spaces.'),
        pc.if_else(lines.outcomes == Outcome.ONLY_OURS, joined(place, " Their cell is blank."), place),
    )
    note_of_line = np.where(needs_note, np.cumsum(needs_note) - 1, NONE)
    return text_at(notes, note_of_line)
