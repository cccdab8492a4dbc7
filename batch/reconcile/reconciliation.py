"""A whole reconciliation: its lines as one table, and our total bridged to theirs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.names import WHO
from batch.extracts.formats.sheet import joined
from batch.reconcile.causes import sentences
from batch.reconcile.diagnosis import Diagnosis, diagnose
from batch.reconcile.matching import NONE, Keys, Lines, Outcome, compare, text_at
from batch.reconcile.ours import Ours
from batch.reconcile.theirs import Theirs, comparable_fields
from batch.reconcile.tolerance import Tolerance, places
from batch.results.arrays import coded, constant, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading, Role
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.units import Unit

HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("ours", "Ours", Unit.UNROUNDED_MONEY, Role.RESULT),
    Heading("theirs", "Theirs", Unit.UNROUNDED_MONEY, Role.INPUT),
    Heading("difference", "Theirs less ours", Unit.UNROUNDED_MONEY, Role.RESULT),
    Heading("outcome", "Outcome"),
    Heading("cause", "Likely cause, not proven"),
    Heading("one_cause", "One cause for them all", role=Role.WORKING),
    Heading("first_departure", "First step that departs", role=Role.WORKING),
    Heading("implied_factor", "Factor that their figure implies", Unit.FACTOR, Role.WORKING),
    Heading("implied_age", "Age that gives their figure", role=Role.WORKING),
    RECORD,
    CALCULATION,
    Heading("note", "Note", role=Role.EXPLANATION),
]


@dataclass(frozen=True)
class Span:
    """One step of a bridge. Amounts are in pence; `under` is negative."""

    reason: str
    is_cause: bool
    lines: int
    over: int
    under: int


@dataclass(frozen=True)
class Bridge:
    label: str
    ours: int
    theirs: int
    spans: list[Span]


class Reconciliation:
    def __init__(
        self,
        recalc: Recalculation,
        chunks: Iterable[Results],
        theirs: Theirs,
        tolerance: Tolerance,
        *,
        keep_workings: bool,
    ) -> None:
        self.tolerance, self._theirs, self.fields = tolerance, theirs, comparable_fields(recalc)
        self._ours = Ours(chunks, theirs.columns, keep_workings=keep_workings)
        keys = Keys(self._ours, theirs)
        self._hints = keys.near_misses()
        self.near_keys = len(self._hints[0]) - self._hints[0].null_count
        compared = [compare(self.fields[name], self._ours, theirs, keys, tolerance) for name in theirs.columns]
        figures = [(lines, Diagnosis(lines)) for lines in compared]
        self.differing = [(ours, diagnose(ours, figures)) for ours in self._ours.calculations]
        self.sentences = sentences([caseload.model for caseload in recalc.caseloads])

        self.bridges = [_bridge(*pair) for pair in figures if pair[0].field.name in recalc.headline_names]
        counts = sum(np.bincount(lines.outcomes, minlength=len(Outcome)) for lines in compared)
        self.outcomes = dict(zip(Outcome, np.asarray(counts).tolist(), strict=True))
        self.causes = Counter[str]()
        for lines, notes in figures:
            self.causes.update(notes.cause[lines.outcomes == Outcome.DIFFERENT].tolist())
        order = np.concatenate(
            [
                np.where(each.our_rows == NONE, len(self._ours.keys) + each.their_rows, each.our_rows)
                for each in compared
            ]
        )
        self.table = pa.concat_tables(self._table(*pair) for pair in figures).take(np.argsort(order, kind="stable"))

    @property
    def disputed(self) -> int:
        return sum(count for outcome, count in self.outcomes.items() if outcome > Outcome.WITHIN_TOLERANCE)

    @property
    def agrees(self) -> bool:
        return not self.disputed

    def _table(self, lines: Lines, notes: Diagnosis) -> pa.Table:
        scale = 10 ** places(lines.field.unit)
        columns = {
            heading.name: pc.coalesce(
                text_at(self._ours.keys[heading.name], lines.our_rows),
                text_at(self._theirs.keys[heading.name], lines.their_rows),
            )
            for heading in (MEMBER, RECORD, CALCULATION)
        }
        numbers = {
            "ours": lines.ours / scale,
            "theirs": lines.theirs / scale,
            "difference": (lines.theirs - lines.ours) / scale,
            "implied_factor": notes.implied_factor,
        }
        columns |= {name: pa.array(values, from_pandas=True) for name, values in numbers.items()}
        for name in ("cause", "one_cause", "first_departure", "implied_age"):
            columns[name] = pa.array(getattr(notes, name), pa.string())
        columns["field"] = plain(constant(lines.field.name, len(lines.outcomes)))
        columns["outcome"] = plain(coded(lines.outcomes, [outcome.word for outcome in Outcome]))
        columns["note"] = self._notes(lines)
        who = {
            name: text_at(self._ours.keys[name], lines.our_rows) for name in WHO if name in self._ours.keys.column_names
        }
        return pa.table({heading.name: columns[heading.name] for heading in HEADINGS} | who)

    def _notes(self, lines: Lines) -> pa.Array:
        unusual = lines.outcomes > Outcome.DIFFERENT
        our_rows, their_rows, outcomes = lines.our_rows[unusual], lines.their_rows[unusual], lines.outcomes[unusual]
        place = text_at(self._theirs.keys["place"], their_rows)
        hint = pc.coalesce(text_at(self._hints[0], our_rows), text_at(self._hints[1], their_rows))
        repeated = joined(
            place.fill_null("Our extract."),
            " The key is repeated, so no rows were paired. Add record_id to both files.",
        )
        notes = pc.coalesce(
            pc.if_else(outcomes == Outcome.DUPLICATE, repeated, None),
            text_at(self._ours.keys["reasons"], our_rows),
            text_at(self._theirs.columns[lines.field.name].faults, their_rows),
            pc.if_else(outcomes == Outcome.UNREADABLE, joined(place, " It has no member_id."), None),
            joined('The other file has "', hint, '", which differs only by leading zeros, case or spaces.'),
            pc.if_else(outcomes == Outcome.ONLY_OURS, joined(place, " Their cell is blank."), place),
        )
        return text_at(notes, np.where(unusual, np.cumsum(unusual) - 1, NONE))


def _bridge(lines: Lines, notes: Diagnosis) -> Bridge:
    """Every line's difference is counted once: under its whole list of causes, or else under its outcome."""
    ours, theirs = (np.nan_to_num(side).astype(np.int64) for side in (lines.ours, lines.theirs))
    rows = np.flatnonzero(lines.outcomes != Outcome.MATCH)
    gap, outcomes = (theirs - ours)[rows], lines.outcomes[rows]
    words = np.array([outcome.word for outcome in Outcome], dtype=object)[outcomes]
    is_cause = outcomes == Outcome.DIFFERENT
    frame = pd.DataFrame(
        {
            "reason": np.where(is_cause, notes.cause[rows], words),
            "is_cause": is_cause,
            "lines": 1,
            "over": np.maximum(gap, 0),
            "under": np.minimum(gap, 0),
        }
    )
    sums = (
        frame.groupby(["reason", "is_cause"], as_index=False)
        .sum()
        .sort_values(["is_cause", "lines"], ascending=False, kind="stable")
    )
    return Bridge(
        lines.field.label, int(ours.sum()), int(theirs.sum()), [Span(*row) for row in sums.itertuples(index=False)]
    )
