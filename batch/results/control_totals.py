"""Counts and totals over a whole run, gathered chunk by chunk. Money is added in whole pence."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.problems import READING_CODES, REPEATED_KEY
from batch.extracts.columns.column_map import IGNORE
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, RECORD, Caseload
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.workings.calendar import Column
from batch.workings.editions import DOUBTFUL_FACTOR, SUPERSEDED, TOO_EARLY
from batch.workings.rounding import whole_units
from batch.workings.steps import Headline, Status
from batch.workings.units import pounds

LARGEST_KEPT = 8
_EXAMPLES_KEPT = 3
_POUNDS_IN_A_BIN = 1000


@dataclass
class Kind:
    """All the rows with one problem."""

    status: Status
    code: str
    sentence: str
    column: str
    rows: int = 0
    examples: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Movement:
    member_id: str
    calculation: str
    before: int
    after: int


@dataclass
class CaseloadTotals:
    caseload: Caseload
    statuses: Counter[Status] = field(default_factory=Counter)
    before: Counter[str] = field(default_factory=Counter)
    after: Counter[str] = field(default_factory=Counter)
    left_out: Counter[str] = field(default_factory=Counter)  # Rows that are not ok, before any adjustment.
    # The ok rows whose key an earlier ok row has, and their figures.
    copies: int = 0
    counted_twice: Counter[str] = field(default_factory=Counter)
    keys_seen: set[int] = field(default_factory=set)
    # For each group: ok rows, other rows, then each headline's total.
    groups: dict[str, Column] = field(default_factory=dict)
    # The first headline's adjustment in whole percent; where there is no "before", its size in thousands of pounds.
    spread: Counter[int] = field(default_factory=Counter)
    by_age: dict[int, Column] = field(default_factory=lambda: defaultdict(lambda: np.zeros(3)))  # Rows, before, after.

    @property
    def adjusts(self) -> bool:
        return self.caseload.model.work.headlines[0].before is not None


class ControlTotals:
    def __init__(
        self, recalc: Recalculation, group_by: dict[Caseload, str] | None = None, *, charts: bool = False
    ) -> None:
        self._rows_read = recalc.rows
        self.calculations = {caseload: CaseloadTotals(caseload) for caseload in recalc.caseloads}
        self.group_by = group_by or {}
        self._charts = charts
        self.codes: Counter[tuple[Status, str]] = Counter()
        self.kinds: dict[tuple[str, str, str], Kind] = {}
        self.movements: list[Movement] = []
        self._spellings: dict[str, str] = {}  # Of each group, the first seen.
        self.uncounted: dict[str, Column] = defaultdict(lambda: np.zeros(2, np.int64))  # By column: rows, pence.
        self._idle_settings = {name: None for extract in recalc.data.extracts for name in extract.settings}

    @property
    def statuses(self) -> Counter[Status]:
        return sum((each.statuses for each in self.calculations.values()), Counter())

    @property
    def all_ok(self) -> bool:
        return self.statuses.total() == self.statuses[Status.OK]

    def meaning(self, code: str) -> str:
        if code in READING_CODES:
            return READING_CODES[code][1]
        sentences = [kind.sentence for kind in self.kinds.values() if kind.code == code]
        return f"Such as: {sentences[0]}" if len(set(sentences)) > 1 else sentences[0]

    def rows_with(self, code: str) -> int:
        return sum(count for (_, found), count in self.codes.items() if found == code)

    @property
    def alerts(self) -> list[str]:
        """What must be said once, and prominently."""
        return [*self.data_alerts, *self.factor_alerts]

    @property
    def data_alerts(self) -> list[str]:
        alerts = [
            f"NOT COUNTED: {pounds(int(pence))} in {rows:,} row(s) under {column}. "
            f"In a column map, give it an input, or {IGNORE}."
            for column, (rows, pence) in self.uncounted.items()
        ]
        for caseload, each in self.calculations.items():
            if each.copies:
                figures = ", ".join(f"{pounds(pence)} of {name}" for name, pence in each.counted_twice.items())
                alerts.append(
                    f"MAY BE COUNTED TWICE: {each.copies:,} row(s) of {caseload.calculation.id} repeat an earlier "
                    f"row's key, and add {figures}."
                )
        if count := self.rows_with("mapped_header_missing"):
            alerts.append(f"A HEADER THAT THE MAP NAMES IS MISSING, and was taken as blank in {count:,} row(s).")
        alerts += [
            f"--set {name} CHANGED NOTHING: it fills only blanks, and there were none." for name in self._idle_settings
        ]
        return alerts

    @property
    def factor_alerts(self) -> list[str]:
        alerts = []
        if count := self.rows_with(SUPERSEDED):
            alerts.append(
                f"FACTORS MAY BE SUPERSEDED for {count:,} row(s). Get the current tables from GAD's "
                "factor guidance hub "
                "and load them with `pension-batch factors import`. `pension-batch factors list` shows which."
            )
        if count := self.rows_with(TOO_EARLY):
            alerts.append(
                f"FACTORS NOT YET IN FORCE for {count:,} row(s). Check that the factors used applied on their dates."
            )
        if count := self.rows_with(DOUBTFUL_FACTOR):
            alerts.append(f"A FACTOR LOOKS MISTYPED, and {count:,} row(s) use it. Run `pension-batch factors check`.")
        return alerts

    def counting(self, chunks: Iterable[Results]) -> Iterator[Results]:
        for results in chunks:
            self.add(results)
            yield results
        self.check_complete()

    def check_complete(self) -> None:
        if self.statuses.total() != self._rows_read:
            raise CannotRun("An extract changed while it was being read. Close whatever is writing it, and run again.")

    def add(self, results: Results) -> None:
        totals = self.calculations[results.caseload]
        work = results.caseload.model.work
        ok = results.status == Status.OK
        totals.statuses.update({status: int(np.count_nonzero(results.status == status)) for status in Status})
        self._count_problems(results)
        for name in results.members.settings_used:
            self._idle_settings.pop(name, None)
        figures = []
        copies = _copies(totals, results)
        totals.copies += len(copies)
        for headline in work.headlines:
            after = _pence(results.scope.column(headline.step), ok)
            before = after if headline.before is None else _pence(results.scope.column(headline.before), ok)
            totals.after[headline.step.name] += int(after.sum())
            totals.before[headline.step.name] += int(before.sum())
            totals.counted_twice[headline.step.name] += int(after[copies].sum())
            totals.left_out[headline.step.name] += 0 if ok.all() else int(_unadjusted(results, headline)[~ok].sum())
            figures.append((before, after))
        if self.group_by:
            self._add_groups(totals, results, [ok, ~ok, *(after for _, after in figures)])
        if self._charts:
            self._add_spread(totals, results, *figures[0])

    def _count_problems(self, results: Results) -> None:
        rows_by_code: dict[tuple[Status, str], Column] = defaultdict(lambda: np.zeros(len(results), dtype=bool))
        for problem in results.problems:
            rows_by_code[problem.status, problem.code][problem.rows] = True
            same = (problem.code, problem.column, problem.sentence)
            kind = self.kinds.setdefault(same, Kind(problem.status, problem.code, problem.sentence, problem.column))
            kind.rows += len(problem.rows)
            if problem.uncounted:
                self.uncounted[problem.uncounted[0]] += (len(problem.rows), problem.uncounted[1])
            for position, row in enumerate(problem.rows[: _EXAMPLES_KEPT - len(kind.examples)].tolist()):
                detail = (
                    "" if problem.details is None else problem.details[position].as_py().replace(problem.sentence, "")
                )
                kind.examples.append(f"{results.table[MEMBER.name][row].as_py() or '(no id)'}  {detail}".strip())
        self.codes.update({key: int(np.count_nonzero(rows)) for key, rows in rows_by_code.items()})

    def _add_groups(self, totals: CaseloadTotals, results: Results, columns: list[Column]) -> None:
        name = self.group_by.get(results.caseload)
        values = plain(results.table[name]).cast(pa.string()) if name else pa.nulls(len(results), pa.string())
        groups = pc.utf8_trim_whitespace(values).fill_null("").dictionary_encode()
        sums = np.zeros((len(groups.dictionary), len(columns)), np.int64)
        np.add.at(sums, groups.indices.to_numpy(), np.column_stack(columns))
        for group, row in zip(groups.dictionary.to_pylist(), sums, strict=True):
            group = self._spellings.setdefault("".join(group.casefold().split()), " ".join(group.split()))
            totals.groups[group] = totals.groups.get(group, 0) + row

    def _add_spread(self, totals: CaseloadTotals, results: Results, before: Column, after: Column) -> None:
        rows = np.flatnonzero(before > 0)
        before = before[rows]
        after = after[rows]
        bins = (after - before) * 100 // before if totals.adjusts else after // (100 * _POUNDS_IN_A_BIN)
        totals.spread.update(dict(zip(*(part.tolist() for part in np.unique(bins, return_counts=True)), strict=True)))
        ages = np.floor(results.scope.column(results.caseload.model.work.age)[rows] / 12)
        for age in np.unique(ages[~np.isnan(ages)]):
            here = ages == age
            totals.by_age[int(age)] += (here.sum(), before[here].sum(), after[here].sum())
        ids = results.table[MEMBER.name]
        name = results.caseload.calculation.id
        for top in np.argsort(-np.abs(after - before), kind="stable")[:LARGEST_KEPT]:
            if after[top] != before[top]:
                self.movements.append(Movement(ids[int(rows[top])].as_py(), name, int(before[top]), int(after[top])))
        self.movements = sorted(self.movements, key=lambda each: -abs(each.after - each.before))[:LARGEST_KEPT]


def _pence(values: Column, ok: Column) -> Column:
    return whole_units(np.where(ok, values, 0)).astype(np.int64)


def _unadjusted(results: Results, headline: Headline) -> Column:
    """In pence, as far as it can be read. A calculation that adjusts nothing has only its amounts to go by."""
    amounts = [each for each in results.caseload.model.work.inputs if each.unit.is_money]
    parts = amounts if headline.before is None else [headline.before]
    values = sum(
        (np.nan_to_num(results.scope.column(each), posinf=0, neginf=0) for each in parts), np.zeros(len(results))
    )
    return whole_units(values).astype(np.int64)


def _copies(totals: CaseloadTotals, results: Results) -> Column:
    rows = np.flatnonzero(results.rows_with(lambda each: each.code == REPEATED_KEY) & (results.status == Status.OK))
    ids = results.members.ids
    prints = pd.Series(fingerprints(keys_of(ids[MEMBER.name], ids.get(RECORD.name)).take(rows)))
    is_copy = (prints.duplicated() | prints.map(totals.keys_seen.__contains__).astype(bool)).to_numpy()
    totals.keys_seen.update(map(int, prints))
    copies: Column = rows[is_copy]
    return copies
