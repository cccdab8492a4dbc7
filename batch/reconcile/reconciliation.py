"""A whole reconciliation: its lines as one table, and our total bridged to theirs."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.names import WHO
from batch.extracts.formats.sheet import joined, mask_of
from batch.reconcile.causes import sentences
from batch.reconcile.diagnosis import Diagnosis, Notes
from batch.reconcile.findings import Finding, TheirCell, findings, their_cells
from batch.reconcile.matching import NONE, Keys, Lines, Outcome, compare, text_at
from batch.reconcile.ours import DOUBTS, REASONS, Ours
from batch.reconcile.theirs import Theirs, comparable_fields
from batch.reconcile.tolerance import Tolerance, places
from batch.results.arrays import coded, constant, plain
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading, Role
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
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
    Heading(DOUBTS, "Ours rests on a doubtful input"),
]
_LINES_AT_A_TIME = 65_536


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
        for_a_workbook: bool,
    ) -> None:
        self.tolerance = tolerance
        self._theirs = theirs
        self.fields = comparable_fields(recalc)
        self.ours = Ours(recalc, chunks, theirs.columns, for_a_workbook=for_a_workbook)
        compared = self._compare()
        self._figures = [(lines, Notes(lines)) for lines in compared]
        self.diagnoses = [Diagnosis(ours, self._figures) for ours in self.ours.calculations]
        self.sentences = sentences([caseload.model for caseload in recalc.caseloads])
        self.their_cells = list[TheirCell]()
        self.findings = list[Finding]()
        is_doubtful = mask_of(plain(self.ours.keys[DOUBTS]).is_valid())
        for each in self.diagnoses:
            self.their_cells += (cells := their_cells(each))
            self.findings += findings(each, cells, is_doubtful[each.ours.start :][: each.ours.rows], self.sentences)
        self.findings.sort(key=lambda finding: -finding.members)

        self.bridges = [_bridge(*pair) for pair in self._figures if pair[0].field.name in recalc.headline_names]
        # All the figures' lines, end to end. A row of theirs with no partner is numbered on from ours.
        self.outcome = np.concatenate([lines.outcomes for lines in compared])
        rows = [
            np.where(each.our_rows == NONE, len(self.ours.keys) + each.their_rows, each.our_rows) for each in compared
        ]
        self._row = np.concatenate(rows)
        self.outcomes = dict(zip(Outcome, np.bincount(self.outcome, minlength=len(Outcome)).tolist(), strict=True))
        self.members = {each: self._members_with(self.outcome == each) for each in Outcome}
        self.members_compared = self._members_with(self.outcome >= Outcome.MATCH)
        self.members_disputed = self._members_with(self.outcome > Outcome.WITHIN_TOLERANCE)
        self.causes = Counter[str]()
        for _, notes in self._figures:
            counts = np.bincount(notes.cause.codes[notes.cause.codes != NONE], minlength=len(notes.cause.texts))
            self.causes += Counter(dict(zip(notes.cause.texts, counts.tolist(), strict=True)))

    def _compare(self) -> list[Lines]:
        keys = Keys(self.ours, self._theirs)
        self._hints = keys.near_misses()
        self.near_keys = len(self._hints[0]) - self._hints[0].null_count
        return [
            compare(self.fields[name], self.ours, self._theirs, keys, self.tolerance) for name in self._theirs.columns
        ]

    def _members_with(self, lines: Column) -> int:
        return int(np.count_nonzero(np.bincount(self._row[lines])))

    @property
    def disputed(self) -> int:
        return sum(count for outcome, count in self.outcomes.items() if outcome > Outcome.WITHIN_TOLERANCE)

    @property
    def agrees(self) -> bool:
        return not self.disputed

    def in_order(self, *outcomes: Outcome) -> Column:
        """The lines with these outcomes, member by member."""
        lines = np.flatnonzero(np.isin(self.outcome, outcomes))
        return lines[np.argsort(self._row[lines], kind="stable")]

    def largest_first(self, lines: Column) -> Column:
        """Amounts of money come before other figures."""
        sizes = np.concatenate(
            [np.abs(each.theirs - each.ours) / 10 ** places(each.field.unit) for each, _ in self._figures]
        )
        is_money = np.concatenate([np.full(len(each.ours), each.field.unit.is_money) for each, _ in self._figures])
        return lines[np.lexsort((-np.nan_to_num(sizes[lines]), ~is_money[lines]))]

    def tables(self, lines: Column) -> Iterator[pa.Table]:
        """These lines, some at a time, so that a million are never all spelled out at once."""
        starts = np.cumsum([0, *(len(each.outcomes) for each, _ in self._figures)])
        for some in np.array_split(lines, len(lines) // _LINES_AT_A_TIME + 1):
            figure = np.searchsorted(starts, some, side="right") - 1
            parts = (self._table(*pair, some[figure == n] - starts[n]) for n, pair in enumerate(self._figures))
            yield pa.concat_tables(parts).take(np.argsort(np.argsort(figure, kind="stable")))

    def _table(self, all_lines: Lines, notes: Notes, chosen: Column) -> pa.Table:
        lines = all_lines.take(chosen)
        keys = self.ours.keys
        scale = 10 ** places(lines.field.unit)
        columns = {
            heading.name: pc.coalesce(
                text_at(keys[heading.name], lines.our_rows), text_at(self._theirs.keys[heading.name], lines.their_rows)
            )
            for heading in (MEMBER, RECORD, CALCULATION)
        }
        numbers = {
            "ours": lines.ours / scale,
            "theirs": lines.theirs / scale,
            "difference": (lines.theirs - lines.ours) / scale,
            "implied_factor": notes.implied_factor[chosen],
        }
        columns |= {name: pa.array(values, from_pandas=True) for name, values in numbers.items()}
        for name in ("cause", "one_cause", "first_departure", "implied_age"):
            words = getattr(notes, name)
            columns[name] = text_at(pa.array(words.texts, pa.string()), words.codes[chosen])
        columns["field"] = plain(constant(lines.field.name, len(chosen)))
        columns["outcome"] = plain(coded(lines.outcomes, [outcome.word for outcome in Outcome]))
        columns["note"] = self._notes(lines)
        columns[DOUBTS] = text_at(keys[DOUBTS], np.where(lines.outcomes == Outcome.MATCH, NONE, lines.our_rows))
        who = {name: text_at(keys[name], lines.our_rows) for name in WHO if name in keys.column_names}
        return pa.table({heading.name: columns[heading.name] for heading in HEADINGS} | who)

    def _notes(self, lines: Lines) -> pa.Array:
        unusual = lines.outcomes > Outcome.DIFFERENT
        our_rows = lines.our_rows[unusual]
        their_rows = lines.their_rows[unusual]
        outcomes = lines.outcomes[unusual]
        place = text_at(self._theirs.keys["place"], their_rows)
        hint = pc.coalesce(text_at(self._hints[0], our_rows), text_at(self._hints[1], their_rows))
        repeated = joined(
            place.fill_null("Our extract."),
            " The key is repeated, so no rows were paired. Add record_id to both files.",
        )
        notes = pc.coalesce(
            pc.if_else(outcomes == Outcome.DUPLICATE, repeated, None),
            text_at(self.ours.keys[REASONS], our_rows),
            text_at(self._theirs.columns[lines.field.name].faults, their_rows),
            pc.if_else(outcomes == Outcome.UNREADABLE, joined(place, " It has no member_id."), None),
            joined('The other file has "', hint, '", which differs only by leading zeros, case or spaces.'),
            pc.if_else(outcomes == Outcome.ONLY_OURS, joined(place, " Their cell is blank."), place),
        )
        return text_at(notes, np.where(unusual, np.cumsum(unusual) - 1, NONE))


def _bridge(lines: Lines, notes: Notes) -> Bridge:
    """Every line's difference is counted once: under its whole list of causes, or else under its outcome."""
    ours, theirs = (np.nan_to_num(side).astype(np.int64) for side in (lines.ours, lines.theirs))
    reasons = [*(outcome.word for outcome in Outcome), *notes.cause.texts]
    reason = np.where(lines.outcomes == Outcome.DIFFERENT, len(Outcome) + notes.cause.codes, lines.outcomes)
    sums = np.zeros((3, len(reasons)), dtype=np.int64)
    for total, values in zip(sums, (1, np.maximum(theirs - ours, 0), np.minimum(theirs - ours, 0)), strict=True):
        np.add.at(total, reason, values)
    spans = [
        Span(text, code >= len(Outcome), *sums[:, code].tolist())
        for code, text in enumerate(reasons)
        if sums[0, code] and code != Outcome.MATCH
    ]
    spans.sort(key=lambda span: (not span.is_cause, -span.lines, span.reason))
    return Bridge(lines.field.label, int(ours.sum()), int(theirs.sum()), spans)


def reconcile_figures(
    recalc: Recalculation, chunks: Iterable[Results], theirs: Theirs, tolerance: Tolerance, *, for_a_workbook: bool
) -> Reconciliation:
    """Compares our results with their figures, and looks for the cause of each difference."""
    return Reconciliation(recalc, chunks, theirs, tolerance, for_a_workbook=for_a_workbook)
