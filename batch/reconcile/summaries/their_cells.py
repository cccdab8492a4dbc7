"""Sets the table that their system must hold beside ours, cell by cell, and sums up the difference in words.

`patterns/their_table/` works the table out. This file only describes it, for the sheet Their table and the finding.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from statistics import median

import numpy as np

from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.patterns.their_table import TheirTable
from batch.reconcile.patterns.their_table.cells import FactorCells, FactorColumn
from batch.wording import counted, in_a_sentence
from batch.workings.calendar import Column, serial
from batch.workings.tables import Edition, Factors, Layout, column_name, edition_on, heading_unit
from batch.workings.units import Unit

_MOST_SPELLED_OUT = 3  # So few cells look like slips in typing, and each gets a sentence. More look like another table.


@dataclass(frozen=True)
class TheirCell:
    """One cell of a table, as we hold it and as their figures say that they do."""

    table: str
    since: date | None  # Where their table changed on a date, or we hold several editions.
    column: str
    place: str  # Its row, in words such as `year 3`.
    ours: float
    theirs: float | None  # None if no member bears it out.
    members: int
    unit: Unit

    @property
    def noun(self) -> str:
        """What to call the cell in a sentence, such as `pension rate`."""
        kind = "rate" if self.unit is Unit.PERCENT else "factor"
        words = column_name(self.column).split("_")
        return " ".join(dict.fromkeys([*words, kind]))

    @property
    def differs(self) -> bool:
        return self.theirs is not None and self.theirs != self.ours


def their_cells_of(diagnosis: Diagnosis) -> list[TheirCell]:
    """Lists every cell of each table that differs from ours in any cell."""
    if diagnosis.their_table is None:
        return []
    our_model = diagnosis.ours.model
    their_model = our_model.under(diagnosis.their_table.table.factors)
    cells = [
        cell
        for column in FactorCells.of(their_model).columns
        for cell in _cells_in(column, diagnosis.their_table.readers[column.cells], our_model.factors)
    ]
    differing_tables = {cell.table for cell in cells if cell.differs}
    return [cell for cell in cells if cell.table in differing_tables]


def _cells_in(column: FactorColumn, readers: Column, our_factors: Factors) -> Iterator[TheirCell]:
    """Yields the cells of one column of theirs. Their bands may not be ours, so our figure is looked up by key."""
    theirs = column.edition
    ours = edition_on(our_factors.editions(theirs.table), theirs.in_force or date.min)
    our_values = ours.columns[column.name][np.searchsorted(ours.keys, theirs.keys, side="right") - 1]
    heading = theirs.headings[list(theirs.columns).index(column.name)]
    for position, value in enumerate(column.values):
        if not np.isnan(value):
            yield TheirCell(
                table=theirs.table,
                since=theirs.in_force if theirs.number > 1 else None,
                column=heading,
                place=_place(theirs, position),
                ours=float(our_values[position]),
                theirs=float(value) if readers[position] else None,
                members=int(readers[position]),
                unit=Unit.PERCENT if heading_unit(heading) is Unit.PERCENT else Unit.NUMBER,
            )


def _place(edition: Edition, position: int) -> str:
    key = edition.key_unit.show(edition.keys[position])
    if edition.layout.is_grid:
        return key
    if edition.layout is Layout.BANDS:
        is_last = position + 1 == len(edition.keys)
        key += " and over" if is_last else f" to {edition.keys[position + 1] - 1:g}"
    noun = in_a_sentence(edition.key_heading).removeprefix("from ")
    return f"year {key}" if noun.startswith("year") else f"{noun} {key}"


def table_in_words(table: TheirTable, cells: Sequence[TheirCell]) -> str:
    """Says how their table differs from ours, from when, and what to do about it."""
    changed = [cell for cell in cells if cell.differs]
    sentences = []
    for (name, since), of_one_edition in groupby(changed, key=lambda cell: (cell.table, cell.since)):
        their = f"From {Unit.DATE.show(serial(since))}, their" if since else "Their"
        if len(changed) <= _MOST_SPELLED_OUT:
            sentences += [f"{their} {_cell_in_words(cell)}" for cell in of_one_edition]
        else:
            sentences.append(f"{their} {name} {_spread_in_words(list(of_one_edition))}")
    if table.changed_between and table.changed_between.first != table.changed_between.last:
        first = Unit.DATE.show(table.changed_between.first)
        last = Unit.DATE.show(table.changed_between.last)
        sentences.append(f"The figures put the change between {first} and {last}.")
    if table.members_who_agree:
        sentences.append("Yet some other members who would read those cells agree with ours.")
    sentences.append("Check the sheet Their table against GAD's: theirs may be the right one.")
    return " ".join(sentences)


def _cell_in_words(cell: TheirCell) -> str:
    assert cell.theirs is not None  # It differs.
    theirs = cell.unit.show(cell.theirs)
    return f"{cell.place} {cell.noun} in {cell.table} is {theirs}, ours is {cell.unit.show(cell.ours)}."


def _spread_in_words(cells: Sequence[TheirCell]) -> str:
    changes = [cell.theirs / cell.ours - 1 for cell in cells if cell.theirs is not None and cell.ours]
    typical = median(changes) if changes else 0
    return f"differs from ours in {counted(len(cells), 'cell')}, typically by {typical:+.1%}."
