"""One calculation's counts and totals, gathered chunk by chunk. Money is added in whole pence."""

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.keys import fingerprints, keys_of
from batch.extracts.cells.problems import REPEATED_KEY
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, RECORD, Caseload
from batch.results.chunk import Results
from batch.wording import counted
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.steps import Headline, Status

# Sums are charted in thousands of pounds.
PENCE_IN_A_BIN = 100_000


class HeadlinePence(NamedTuple):
    """One headline's pence in each row of a chunk, before and after adjustment. A row that is not ok has nil."""

    before: Column
    after: Column


@dataclass
class Subtotal:
    """The rows that share a value in the column that the user grouped by."""

    ok_rows: int = 0
    rows_left_out: int = 0
    pence: dict[str, int] = field(default_factory=dict)  # By headline.


@dataclass
class AgeTotal:
    """The first headline's pence over the rows of one age."""

    rows: int = 0
    before: int = 0
    after: int = 0


@dataclass
class CaseloadTotals:
    """What has been counted of one caseload so far. Each total of money is in pence, by the headline's name."""

    caseload: Caseload
    statuses: Counter[Status] = field(default_factory=Counter)
    # The ok rows' totals, before and after adjustment.
    before: dict[str, int] = field(default_factory=dict)
    after: dict[str, int] = field(default_factory=dict)
    # The figures that an ok row may lack, such as those after commutation: their totals, and how many rows have each.
    further: dict[str, int] = field(default_factory=dict)
    rows_with_further: Counter[str] = field(default_factory=Counter)
    # The other rows' totals, before any adjustment.
    left_out: dict[str, int] = field(default_factory=dict)
    # The ok rows whose key an earlier ok row has, and their totals.
    copies: int = 0
    counted_twice: dict[str, int] = field(default_factory=dict)
    repeated_keys_seen: set[int] = field(default_factory=set)
    subtotals: dict[str, Subtotal] = field(default_factory=dict)
    # Rows by the first headline's adjustment in whole percent or, where nothing is adjusted, by its size.
    spread: Counter[int] = field(default_factory=Counter)
    by_age: dict[int, AgeTotal] = field(default_factory=dict)

    @property
    def adjusts(self) -> bool:
        """Whether the first headline is an amount that was given, and then raised or lowered."""
        return self.caseload.model.work.headlines[0].before is not None

    @property
    def rows_left_out(self) -> int:
        return self.statuses.total() - self.statuses[Status.OK]

    @property
    def further_totals(self) -> list[tuple[str, int]]:
        """The label and pence of each further result that is not nil. The label says so if some ok rows lack it."""
        totals = []
        for step in self.caseload.model.work.further_results:
            rows = self.rows_with_further[step.name]
            label = (
                step.label if rows == self.statuses[Status.OK] else f"{step.label}, known for {counted(rows, 'row')}"
            )
            if rows and self.further[step.name]:
                totals.append((label, self.further[step.name]))
        return totals

    def add(self, results: Results, figures: dict[str, HeadlinePence]) -> None:
        """Adds a chunk to the counts and to each headline's totals."""
        self.statuses.update({status: int(np.count_nonzero(results.status == status)) for status in Status})
        copies = self._copies_in(results)
        self.copies += len(copies)
        for headline in self.caseload.model.work.headlines:
            name = headline.step.name
            before, after = figures[name]
            _add_pence(self.before, name, before)
            _add_pence(self.after, name, after)
            _add_pence(self.counted_twice, name, after[copies])
            _add_pence(self.left_out, name, _unadjusted_pence(results, headline, results.status != Status.OK))
        for step in self.caseload.model.work.further_results:
            pounds = results.scope.column(step)
            is_known = (results.status == Status.OK) & np.isfinite(pounds)
            self.rows_with_further[step.name] += int(np.count_nonzero(is_known))
            _add_pence(self.further, step.name, _pence(pounds[is_known]))

    def add_subtotals(
        self, results: Results, figures: dict[str, HeadlinePence], column: str | None, spellings: dict[str, str]
    ) -> None:
        """Adds a chunk to the groups of a column, or to the blank group if this calculation has no such column.

        Values that differ only in case or spaces are one group. `spellings` keeps the first seen of each.
        """
        values = plain(results.table[column]).cast(pa.string()) if column else pa.nulls(len(results), pa.string())
        groups = pc.utf8_trim_whitespace(values).fill_null("").dictionary_encode()

        def by_group(amounts: Column) -> Column:
            sums = np.zeros(len(groups.dictionary), np.int64)
            np.add.at(sums, groups.indices.to_numpy(), amounts.astype(np.int64))
            return sums

        ok_rows = by_group(results.status == Status.OK)
        other_rows = by_group(results.status != Status.OK)
        pence = {name: by_group(each.after) for name, each in figures.items()}
        for group, text in enumerate(groups.dictionary.to_pylist()):
            spelling = spellings.setdefault("".join(text.casefold().split()), " ".join(text.split()))
            subtotal = self.subtotals.setdefault(spelling, Subtotal())
            subtotal.ok_rows += int(ok_rows[group])
            subtotal.rows_left_out += int(other_rows[group])
            for name, sums in pence.items():
                _add_pence(subtotal.pence, name, sums[group])

    def add_chart_data(self, results: Results, first_headline: HeadlinePence) -> None:
        """Adds the rows that have an amount to the spread, and to the totals by age."""
        rows = np.flatnonzero(first_headline.before > 0)
        before = first_headline.before[rows]
        after = first_headline.after[rows]
        bins = (after - before) * 100 // before if self.adjusts else after // PENCE_IN_A_BIN
        distinct, counts = np.unique(bins, return_counts=True)
        self.spread.update(dict(zip(distinct.tolist(), counts.tolist(), strict=True)))

        ages = np.floor(results.scope.column(self.caseload.model.work.age)[rows] / 12)
        for age in np.unique(ages[~np.isnan(ages)]):
            is_this_age = ages == age
            total = self.by_age.setdefault(int(age), AgeTotal())
            total.rows += int(is_this_age.sum())
            total.before += int(before[is_this_age].sum())
            total.after += int(after[is_this_age].sum())

    def _copies_in(self, results: Results) -> Column:
        """Finds the ok rows whose key an earlier ok row has, in this chunk or before, and remembers their keys."""
        is_repeated = results.rows_with(lambda problem: problem.code == REPEATED_KEY)
        rows = np.flatnonzero(is_repeated & (results.status == Status.OK))
        ids = results.members.ids
        keys = pd.Series(fingerprints(keys_of(ids[MEMBER.name], ids.get(RECORD.name)).take(rows)))
        in_earlier_chunk = keys.map(self.repeated_keys_seen.__contains__).astype(bool)
        is_copy = (keys.duplicated() | in_earlier_chunk).to_numpy()
        self.repeated_keys_seen.update(map(int, keys))
        copies: Column = rows[is_copy]
        return copies


def figures_in(results: Results) -> dict[str, HeadlinePence]:
    """Gives each headline's pence, by name. One that adjusts nothing is the same before as after."""
    is_ok = results.status == Status.OK
    figures = {}
    for headline in results.caseload.model.work.headlines:
        after = _pence(np.where(is_ok, results.scope.column(headline.step), 0))
        before = after
        if headline.before is not None:
            before = _pence(np.where(is_ok, results.scope.column(headline.before), 0))
        figures[headline.step.name] = HeadlinePence(before, after)
    return figures


def _pence(pounds: Column) -> Column:
    return whole_units(pounds).astype(np.int64)


def _add_pence(totals: dict[str, int], name: str, pence: Column) -> None:
    """Adds to a running total. A Counter would do it too, but would answer a mistyped name with nil."""
    totals[name] = totals.get(name, 0) + int(pence.sum())


def pence_at_stake(results: Results) -> Column:
    """Gives the size of each row's first headline: before any adjustment, so that a row with no figure has one too."""
    headline = results.caseload.model.work.headlines[0]
    pence = _unadjusted_pence(results, headline, slice(None))
    if headline.before is None:
        figure = results.scope.column(headline.step)
        is_worked = np.isfinite(figure) & (results.status != Status.REJECTED)
        pence[is_worked] = _pence(figure[is_worked])
    return np.abs(pence)


def _unadjusted_pence(results: Results, headline: Headline, rows: Column | slice) -> Column:
    """Gives the unadjusted pence of these rows, as far as they can be read.

    A calculation that adjusts nothing has only its inputs of money to go by.
    """
    money_inputs = [each for each in results.caseload.model.work.inputs if each.unit.is_money]
    parts = money_inputs if headline.before is None else [headline.before]
    pounds = np.zeros(len(results))[rows]
    for part in parts:
        pounds += np.nan_to_num(results.scope.column(part)[rows], posinf=0, neginf=0)
    return _pence(pounds)
