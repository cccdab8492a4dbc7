"""Keeps a factor review apart from ageing, when a new edition starts between a member's two valuation dates.

Moving the date alone would change the age and the edition at once. So such a member's inputs are changed under the
factors as they stood on the earlier of the two dates, and the step onto the new edition is left to the basis.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from batch.reconcile.movement.pairing import Pairs
from batch.workings.calculation import Model
from batch.workings.calendar import Column, serial
from batch.workings.tables import Edition


@dataclass
class Reviews:
    """The days on which a calculation's factors changed, and the model as it stood before each."""

    model: Model
    _models_before: dict[float, Model] = field(default_factory=dict)

    def crossed_by(self, pairs: Pairs) -> Iterator[tuple[Column, Model]]:
        """Yields the members whose two dates have a review between them, each group with the model before it."""
        starts = sorted({_start(edition) for editions in self._reviewed.values() for edition in editions[1:]})
        dated_by = self.model.calculation.dated_by
        if not starts or not any(dated_by in run.numbers for run in pairs.runs):
            return
        dates = pairs.numbers(dated_by)
        earlier_date = np.minimum(dates.before, dates.after)
        later_date = np.maximum(dates.before, dates.after)
        is_grouped = np.zeros(len(pairs), bool)
        for start in starts:
            crosses_it_first = (earlier_date < start) & (start <= later_date) & ~is_grouped
            is_grouped |= crosses_it_first
            if crosses_it_first.any():
                yield np.flatnonzero(crosses_it_first), self._model_before(start)

    @property
    def _reviewed(self) -> dict[str, tuple[Edition, ...]]:
        """The editions of each table that is replaced at a review. A series, such as Bank Rate, only grows."""
        declared = self.model.calculation.all_needs.tables_by_name
        tables = self.model.factors.tables
        return {name: tables[name] for name in declared if name in tables and not declared[name].is_running_series}

    def _model_before(self, start: float) -> Model:
        if start not in self._models_before:
            tables = {
                name: (editions[0], *(each for each in editions[1:] if _start(each) < start))
                for name, editions in self._reviewed.items()
            }
            self._models_before[start] = self.model.under(self.model.factors.with_tables(tables))
        return self._models_before[start]


def _start(edition: Edition) -> float:
    assert edition.in_force, "Only a table's first edition may have no date."
    return serial(edition.in_force)
