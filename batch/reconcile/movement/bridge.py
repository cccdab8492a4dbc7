"""From one run's totals to another's: a line for each member, headline and cause, and their sums."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.matching import NONE, text_at
from batch.reconcile.movement.causes import JOINED, LEFT, NOTES, Moved, Movements
from batch.reconcile.movement.pairing import Pairs, pair
from batch.reconcile.movement.stored import BASIS, NAME, Stored, model_for
from batch.results.arrays import money_text
from batch.results.caseload import CALCULATION, MEMBER, RECORD, STATUS, WHO_HEADINGS, Heading, Role
from batch.workings.calendar import Column
from batch.workings.steps import Status
from batch.workings.tables import Factors
from batch.workings.units import Unit

HEADINGS = [
    MEMBER,
    Heading("field", "Figure", role=Role.KEY),
    Heading("cause", "What changed"),
    Heading("movement", "Movement", Unit.MONEY, Role.RESULT),
    Heading("was", "Was", role=Role.INPUT),
    Heading("now", "Now", role=Role.INPUT),
    RECORD,
    WHO_HEADINGS[NAME],
    CALCULATION,
    Heading("note", "Note"),
]
LARGEST_KEPT = 20
_CHUNK_ROWS = 32_768


@dataclass
class Bridge:
    """One headline of one calculation. Amounts are in pence."""

    calculation: str
    label: str
    before: int = 0
    after: int = 0
    members: Counter[str] = field(default_factory=Counter)
    rises: Counter[str] = field(default_factory=Counter)
    falls: Counter[str] = field(default_factory=Counter)
    order: list[str] = field(default_factory=list)

    @property
    def movements(self) -> list[tuple[str, int]]:
        return [(cause, self.rises[cause] + self.falls[cause]) for cause in self.order if self.members[cause]]


@dataclass(frozen=True)
class Largest:
    member: str
    label: str
    causes: str
    was: int
    now: int


def _nobody(like: Stored) -> Stored:
    return replace(like, text=like.text[:0], numbers={name: values[:0] for name, values in like.numbers.items()})


class Comparison:
    def __init__(self, before: Mapping[str, Stored], after: Mapping[str, Stored], factors: Factors) -> None:
        self._before = before
        self._after = after
        self._factors = factors
        self.bridges = list[Bridge]()
        self.largest = list[Largest]()
        self.members = self.moved = self.ambiguous = self.not_reproduced = 0
        self.without_figure = sum(int((each.numbers[STATUS.name] != Status.OK).sum()) for each in after.values())

    @property
    def alerts(self) -> list[str]:
        alerts = {
            f"{self.without_figure:,} row(s) of the later results have no figure.": self.without_figure,
            f"{self.ambiguous:,} row(s) have a repeated or blank key, so count as left or joined.": self.ambiguous,
            f"For {self.not_reproduced:,} member(s) the factors in use give neither figure, so the split "
            "is only approximate. Give the later run's factor file with --factors.": self.not_reproduced,
        }
        return [alert for alert, count in alerts.items() if count]

    def lines(self) -> Iterator[pa.Table]:
        """The totals are whole once these have all been taken."""
        for name in dict.fromkeys([*self._after, *self._before]):
            before = self._before[name] if name in self._before else _nobody(self._after[name])
            yield from self._lines_of(before, self._after[name] if name in self._after else _nobody(before))

    def _lines_of(self, before: Stored, after: Stored) -> Iterator[pa.Table]:
        factors = self._factors.with_conventions(after.conventions)
        model = model_for(after.calculation, {**before.inputs, **after.inputs}, factors)
        pairs = pair(before, after)
        steps = [headline.step for headline in model.work.headlines]
        order = [JOINED, LEFT, STATUS.name, BASIS, *(each.name for each in model.work.inputs)]
        bridges = [Bridge(after.calculation.id, step.label, order=order) for step in steps]
        self.bridges += bridges
        self.members += len(pairs.after)
        self.ambiguous += int(pairs.is_ambiguous.sum())
        for start in range(0, len(pairs.after), _CHUNK_ROWS):
            some = Pairs(*(each[start : start + _CHUNK_ROWS] for each in vars(pairs).values()))
            movements = Movements(model, before, after, some)
            who = {
                name: pc.coalesce(text_at(after.text[name], some.after), text_at(before.text[name], some.before))
                for name in (MEMBER.name, RECORD.name, NAME)
            }
            tables = []
            rows = []
            for headline, (step, bridge) in enumerate(zip(steps, bridges, strict=True)):
                self._add_up(bridge, movements, headline, who)
                for moved in movements.causes:
                    listed = _listed(moved, headline)
                    rows.append(moved.rows[listed])
                    columns = _columns(movements, moved, headline, listed)
                    columns |= {name: text.take(rows[-1]) for name, text in who.items()}
                    words = {"field": step.name, "cause": moved.cause, CALCULATION.name: after.calculation.id}
                    columns |= {name: pa.repeat(word, len(listed)) for name, word in words.items()}
                    tables.append(pa.table({heading.name: columns[heading.name] for heading in HEADINGS}))
            self.moved += len(np.unique(np.concatenate(rows)))
            self.not_reproduced += movements.not_reproduced
            yield pa.concat_tables(tables).take(np.argsort(np.concatenate(rows), kind="stable"))

    def _add_up(self, bridge: Bridge, movements: Movements, headline: int, who: Mapping[str, pa.Array]) -> None:
        was = movements.was[headline].astype(np.int64)
        now = movements.now[headline].astype(np.int64)
        bridge.before += int(was.sum())
        bridge.after += int(now.sum())
        for moved in movements.causes:
            pence = moved.pence[headline].astype(np.int64)
            bridge.members[moved.cause] += len(_listed(moved, headline))
            bridge.rises[moved.cause] += int(pence[pence > 0].sum())
            bridge.falls[moved.cause] += int(pence[pence < 0].sum())
        # Those who joined or left would fill the list, and tell a checker nothing.
        sizes = np.abs(now - was) * ((movements.pairs.before != NONE) & (movements.pairs.after != NONE))
        for row in np.argsort(-sizes, kind="stable")[: min(LARGEST_KEPT, np.count_nonzero(sizes))].tolist():
            causes = ", ".join(each.cause for each in movements.causes if each.pence[headline][each.rows == row].any())
            member = ", ".join(filter(None, (text[row].as_py() for text in who.values())))
            self.largest.append(Largest(member, bridge.label, causes, int(was[row]), int(now[row])))
        self.largest = sorted(self.largest, key=lambda each: -abs(each.now - each.was))[:LARGEST_KEPT]


def _listed(moved: Moved, headline: int) -> Column:
    """A member who joined, left or changed status has a line even if no money moved."""
    needs_a_line = moved.is_always_listed & (headline == 0) & ~moved.pence.any(axis=0)
    return np.flatnonzero((moved.pence[headline] != 0) | needs_a_line)


def _columns(movements: Movements, moved: Moved, headline: int, listed: Column) -> dict[str, pa.Array]:
    rows = moved.rows[listed]
    columns = {"movement": pa.array(moved.pence[headline][listed] / 100 + 0.0)}
    sides = {"was": (movements.was, movements.pairs.before), "now": (movements.now, movements.pairs.after)}
    for side, (name, (figures, partners)) in enumerate(sides.items()):
        text = moved.was_and_now[side].take(listed) if moved.was_and_now else pa.nulls(len(rows), pa.string())
        if text.null_count:
            text = pc.coalesce(text, money_text(pa.array(figures[headline][rows] / 100, mask=partners[rows] == NONE)))
        columns[name] = text
    notes = np.full(len(rows), NONE) if moved.note is None else moved.note[listed]
    return columns | {"note": text_at(pa.array(NOTES), notes)}
