"""Every row whose award differs, with all that has been worked out and decided about it.

The sheets Corrections, Left out, Payroll, Letters and Worklist, and the totals on Verdict, are all made from this one
record, and so they cannot disagree.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.reconcile.corrections.decisions import Decisions
from batch.reconcile.corrections.owing import Owing
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.proof import Proof
from batch.reconcile.people import People
from batch.results.arrays import plain
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units

ROUNDING_POUNDS = 1  # A year. Payroll's own rounding does not come to more.


@dataclass(frozen=True)
class Cases:
    """Each part has an entry for every such row, in the order of our results."""

    pensioners: Pensioners
    identifiers: pa.Table
    proof: Proof
    owing: Owing
    decisions: Decisions

    def __len__(self) -> int:
        return len(self.pensioners)

    def identifier(self, name: str) -> pa.Array:
        return plain(self.identifiers[name])

    def members_in(self, rows: Column) -> int:
        """Counts the people who have any of these rows."""
        return People(self.pensioners.person).count(rows)

    def pence(self, figure: str) -> Column:
        """Gives one of the arrears' figures in whole pence, with nought where it is blank."""
        return whole_units(np.nan_to_num(self.owing.figures[figure])).astype(np.int64)

    @property
    def rate_not_explained(self) -> Column:
        """By how much payroll's yearly rate exceeds the one that we reproduce. It is blank if that is only rounding."""
        gap = np.round(self.proof.payroll_rate - self.proof.reproduced, 2)
        return np.where(np.abs(gap) > ROUNDING_POUNDS, gap, np.nan)

    @cached_property
    def pension_to_pay(self) -> Column:
        """Payroll's own rate on the correction date, with the change in each of the record's pensions.

        For a ready row only the ready changes count. For a held one it is an estimate, as if all were ready.
        """
        records = self.proof.records
        decisions = self.decisions
        change = self.pence("pension_change") * ~self.proof.is_already_corrected
        of_the_ready = records.for_rows(records.total(change * decisions.is_ready))
        of_all = records.for_rows(records.total(change))
        rate = whole_units(self.proof.rate_at_correction) + np.where(decisions.is_ready, of_the_ready, of_all)
        has_none = self.pensioners.history.has_died | self.proof.is_already_corrected | ~self.owing.has_figure
        return np.where(has_none, np.nan, rate / 100)
