"""The full list of movements, with a line for each member, headline and cause. It is the flat result of `compare`."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.movement.causes import labels_of_causes
from batch.reconcile.movement.movements import Movement, Split
from batch.reconcile.movement.run_rows import NAME
from batch.reconcile.movement.subject import Subject
from batch.results.arrays import money_text
from batch.results.caseload import CALCULATION, MEMBER, RECORD, WHO_HEADINGS, Heading, Role
from batch.workings.calendar import Column
from batch.workings.units import Unit

HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("cause", "Its code"),
    Heading("movement", "Movement", Unit.MONEY, Role.RESULT),
    Heading("was", "Was", role=Role.INPUT),
    Heading("now", "Now", role=Role.INPUT),
    RECORD,
    WHO_HEADINGS[NAME],
    CALCULATION,
    Heading("note", "Note"),
]
# A workbook is for people, so it has the cause in words as well, just before its code.
_IN_WORDS = Heading("what_changed", "What changed")
_CAUSE_AT = [heading.name for heading in HEADINGS].index("cause")
SHEET_HEADINGS = [*HEADINGS[:_CAUSE_AT], _IN_WORDS, *HEADINGS[_CAUSE_AT:]]


def lines_of(subject: Subject, split: Split) -> pa.Table:
    """Lists the movements by member, then by headline, and then by cause."""
    who = split.who()
    labels = labels_of_causes(subject.model)
    tables = []
    member_of_line = []
    for position, figure in enumerate(subject.figures):
        for movement in split.movements:
            listed = np.flatnonzero(movement.is_listed(position))
            members = movement.members[listed]
            columns = {
                _IN_WORDS.name: pa.repeat(labels[movement.cause], len(members)),
                "field": pa.repeat(figure.name, len(members)),
                CALCULATION.name: pa.repeat(subject.model.calculation.id, len(members)),
                **{name: text.take(members) for name, text in who.items()},
                **_what_moved(split, movement, position, listed),
            }
            tables.append(pa.table({heading.name: columns[heading.name] for heading in SHEET_HEADINGS}))
            member_of_line.append(members)
    by_member = np.argsort(np.concatenate(member_of_line), kind="stable")
    return pa.concat_tables(tables).take(by_member)


def _what_moved(split: Split, movement: Movement, headline: int, listed: Column) -> dict[str, pa.Array]:
    """Returns the columns that describe one cause. `listed` picks from the members whom that cause touched."""
    members = movement.members[listed]
    is_in_run = split.pairs.is_in_run
    was = _figures_as_text(split.pence.before[headline][members], is_in_run.before[members])
    now = _figures_as_text(split.pence.after[headline][members], is_in_run.after[members])
    if movement.shown is not None:
        was = pc.coalesce(movement.shown.before.take(listed), was)
        now = pc.coalesce(movement.shown.after.take(listed), now)
    pounds = movement.pence[headline][listed] / 100 + 0.0  # Adding nought turns -0.0 into 0.0.
    return {
        "cause": pa.repeat(movement.cause, len(listed)),
        "movement": pa.array(pounds),
        "was": was,
        "now": now,
        "note": pa.nulls(len(listed), pa.string()) if movement.notes is None else movement.notes.take(listed),
    }


def _figures_as_text(pence: Column, is_in_run: Column) -> pa.Array:
    return money_text(pa.array(pence / 100, mask=~is_in_run))
