"""What a reconciliation found, in sentences, and their table beside ours."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from statistics import median

import numpy as np

from batch.reconcile.causes import AND, OR, THEIR_TABLE, UNEXPLAINED
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.evidence import evenly, members_in
from batch.reconcile.patterns.cells import Cells
from batch.workings.calendar import Column, serial
from batch.workings.rounding import whole_units
from batch.workings.tables import Edition, Layout, column_name, edition_on, heading_unit
from batch.workings.units import Unit, pounds

_CELLS_SPELLED_OUT = 3
_PLOTTED = 400


@dataclass(frozen=True)
class TheirCell:
    table: str
    since: date | None  # Where their table changed on a date, or we hold several editions.
    column: str
    place: str
    ours: float
    theirs: float | None  # None if no member bears it out.
    members: int
    unit: Unit

    @property
    def noun(self) -> str:
        """Such as `pension rate`."""
        kind = "rate" if self.unit is Unit.PERCENT else "factor"
        words = column_name(self.column).split("_")
        return " ".join(dict.fromkeys([*words, kind]))

    @property
    def differs(self) -> bool:
        return self.theirs is not None and self.theirs != self.ours


@dataclass(frozen=True)
class Finding:
    calculation: str
    cause: str
    members: int
    doubtful: int  # Of those, how many have a doubtful input.
    what: str
    pence: Mapping[str, int]  # Theirs less ours, by the label of each headline.
    points: Column  # For some of the members: age, and the first headline's difference in pounds.

    @property
    def sentence(self) -> str:
        amounts = [
            f"{label.lower()} {pounds(abs(pence))}{' a year' * ('pension' in label.lower())} "
            + ("higher" if pence > 0 else "lower")
            for label, pence in self.pence.items()
            if pence
        ]
        return " ".join(
            [
                f"{self.members:,} member{'s' * (self.members != 1)} ({self.cause}): {self.what}",
                *([f"Net, theirs has {' and '.join(amounts)}."] if amounts else []),
                *([f"For {self.doubtful:,}, ours rests on a doubtful input."] if self.doubtful else []),
            ]
        )


def _place(edition: Edition, position: int) -> str:
    key = edition.key_unit.show(edition.keys[position])
    if edition.layout.is_grid:
        return key
    if edition.layout is Layout.BANDS:
        key += f" to {edition.keys[position + 1] - 1:g}" if position + 1 < len(edition.keys) else " and over"
    noun = edition.key_heading.lower().removeprefix("from ")
    return f"{'year' if noun.startswith('year') else noun} {key}"


def their_cells(diagnosis: Diagnosis) -> list[TheirCell]:
    """Every cell of each table that differs from ours."""
    if not (diagnosis.patterns and diagnosis.patterns.table and diagnosis.cell_readers):
        return []
    model = diagnosis.ours.caseload.model
    factors = diagnosis.patterns.table.factors
    cells = Cells(model.under(factors))
    readers = np.sum(diagnosis.cell_readers, axis=0)
    found = []
    for edition, column, run in cells.runs:
        ours = edition_on(model.factors.editions(edition.table), edition.in_force or date.min)
        our_values = ours.columns[column][np.searchsorted(ours.keys, edition.keys, side="right") - 1]
        heading = edition.headings[list(edition.columns).index(column)]
        since = edition.in_force if edition.number > 1 else None
        for position, (our_value, value, members) in enumerate(
            zip(our_values, cells.ours[run], readers[run], strict=True)
        ):
            if not np.isnan(value):
                place = _place(edition, position)
                theirs = float(value) if members else None
                unit = Unit.PERCENT if heading_unit(heading) is Unit.PERCENT else Unit.NUMBER
                found.append(
                    TheirCell(edition.table, since, heading, place, float(our_value), theirs, int(members), unit)
                )
    differing = {cell.table for cell in found if cell.differs}
    return [cell for cell in found if cell.table in differing]


def _about_the_table(diagnosis: Diagnosis, cells: Sequence[TheirCell]) -> str:
    assert diagnosis.patterns
    assert diagnosis.patterns.table
    table = diagnosis.patterns.table
    changed = [cell for cell in cells if cell.differs]
    sentences = []
    for (name, since), group in groupby(changed, key=lambda cell: (cell.table, cell.since)):
        some = list(group)
        start = f"From {Unit.DATE.show(serial(since))}, their" if since else "Their"
        if len(changed) <= _CELLS_SPELLED_OUT:
            sentences += [
                f"{start} {cell.place} {cell.noun} in {name} is {cell.unit.show(cell.theirs or 0)}, "
                f"ours is {cell.unit.show(cell.ours)}."
                for cell in some
            ]
        else:
            usual = median([(cell.theirs or 0) / cell.ours - 1 for cell in some if cell.ours] or [0])
            sentences.append(f"{start} {name} differs from ours in {len(some):,} cell(s), typically by {usual:+.1%}.")
    if table.changed_between and len(set(table.changed_between)) > 1:
        first, last = map(Unit.DATE.show, table.changed_between)
        sentences.append(f"The figures put the change between {first} and {last}.")
    if table.members_who_agree:
        sentences.append("Yet some other members who would read those cells agree with ours.")
    return " ".join([*sentences, "Check the sheet Their table against GAD's: theirs may be the right one."])


def findings(
    diagnosis: Diagnosis, cells: Sequence[TheirCell], is_doubtful: Column, worded: Mapping[str, Sequence[str]]
) -> Iterator[Finding]:
    """A figure with several likely causes counts under the first."""
    ours = diagnosis.ours
    by_cause = defaultdict[str, dict[str, Column]](dict)
    for name, notes in diagnosis.notes.items():
        codes = np.where(diagnosis.differs[name], notes.cause.codes[diagnosis.line[name]], -1)
        firsts = [text.partition(OR)[0] for text in notes.cause.texts]
        for cause in dict.fromkeys(firsts):
            by_cause[cause][name] = np.isin(codes, [code for code, first in enumerate(firsts) if first == cause])
    headlines = [each.step for each in ours.caseload.model.work.headlines if each.step.name in diagnosis.notes]
    gaps = {step.name: diagnosis.theirs[step.name] - whole_units(ours.columns[step.name]) for step in headlines}
    for cause, masks in by_cause.items():
        members = members_in(masks)
        if members.any():
            pence = {
                step.label: int(gaps[step.name][masks[step.name]].sum()) for step in headlines if step.name in masks
            }
            plotted = next((name for name in gaps if name in masks and masks[name].any()), None)
            points = np.zeros((0, 2))
            if plotted:
                rows = evenly(np.flatnonzero(masks[plotted] & ~np.isnan(diagnosis.ages)), _PLOTTED)
                points = np.column_stack([diagnosis.ages[rows], gaps[plotted][rows] / 100])
            what = _about_the_table(diagnosis, cells) if cause == THEIR_TABLE else _what(diagnosis, cause, worded)
            count = int(members.sum())
            doubtful = int((members & is_doubtful).sum())
            yield Finding(ours.caseload.calculation.id, cause, count, doubtful, what, pence, points)


def _what(diagnosis: Diagnosis, cause: str, worded: Mapping[str, Sequence[str]]) -> str:
    if cause == UNEXPLAINED:
        return "No known mistake or pattern gives their figure. These are the ones to chase."
    learned = [theory.finding for theory, count in diagnosis.members_of.items() if theory.code == cause and count]
    if any(learned):
        return " ".join(dict.fromkeys(learned))
    own = {mistake.code: mistake.sentence for mistake in diagnosis.ours.caseload.model.work.mistakes}
    return " ".join(own.get(code) or worded[code][0] for code in cause.split(AND))
