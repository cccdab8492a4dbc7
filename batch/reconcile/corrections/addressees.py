"""The people who get a letter."""

import numpy as np

from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.groups import Groups
from batch.workings.calendar import Column


class Addressees:
    """The ready rows, gathered by person. Two ids on one payroll record are one person."""

    def __init__(self, cases: Cases) -> None:
        self.cases = cases
        self.person = Groups.by(cases.pensioners.person).linked_by(cases.proof.records).of_row  # Of every row.
        self.ready = np.flatnonzero(cases.decisions.is_ready)
        self.people = Groups.by(self.person[self.ready])
        self.first = self.ready[self.people.first_rows]

    def total(self, values: Column) -> Column:
        """Adds up each person's ready rows."""
        return self.people.total(values[self.ready])

    def any(self, mask: Column) -> Column:
        """Marks the people who have a ready row that is marked."""
        return self.people.any(mask[self.ready])

    def total_of_records(self, rates: Column) -> Column:
        """Adds up a rate that each row shows for its whole payroll record, counting each record once."""
        is_counted = np.zeros(len(self.ready), dtype=bool)
        is_counted[Groups.by(self.people.of_row, self.cases.proof.records.of_row[self.ready]).first_rows] = True
        return self.people.total(np.where(is_counted, rates[self.ready], 0))
