"""Writes a reconciliation's lines as a flat file, and makes the dates among them readable.

The columns `ours`, `theirs` and `difference` hold money on one line, and perhaps a date or a factor on the next. In CSV
each is written as text in its own way. In Parquet and in workbooks a column must be all numbers, so a date stays as its
serial number and the line's note spells it out.
"""

from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined, mask_of
from batch.files import Outputs
from batch.reconcile.line_tables import DIFFERENCE, FIELD, HEADINGS, NOTE, OURS, THEIRS, lines_with, tables_of
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.flat import write_flat
from batch.results.arrays import from_arrow, money_text, plain, to_arrow
from batch.results.caseload import Heading
from batch.workings.units import Unit


def write_lines(found: Reconciliation, target: Path, outputs: Outputs) -> None:
    """Writes every line, matches included, member by member."""
    made_readable = with_dates_noted if target.suffix.lower() == ".parquet" else _with_figures_as_text
    tables = tables_of(found, lines_with(found, *Outcome))
    write_flat(target, HEADINGS, (made_readable(table, found) for table in tables), outputs)


def with_dates_noted(table: pa.Table, found: Reconciliation) -> pa.Table:
    """Spells out the two dates in the note of each line that compares dates, unless it has a note already."""
    words = joined("Ours is ", _dates(table, found, OURS), " and theirs ", _dates(table, found, THEIRS), ".")
    return _replaced(table, NOTE, pc.coalesce(plain(table[NOTE.name]), words))


def _with_figures_as_text(table: pa.Table, found: Reconciliation) -> pa.Table:
    """Writes money with its pence, and dates as dates. The difference between two dates stays a number of days."""
    is_money = _is_measured_in(table, found, lambda unit: unit.is_money)
    for heading in (OURS, THEIRS, DIFFERENCE):
        figures = plain(table[heading.name])
        not_money = pc.if_else(is_money, None, figures)  # Casting to text is slow, so the money is spared it.
        text = pc.if_else(is_money, money_text(figures), not_money.cast(pa.string()))
        if heading is not DIFFERENCE:
            text = pc.coalesce(_dates(table, found, heading), text)
        table = _replaced(table, heading, text)
    return table


def _is_measured_in(table: pa.Table, found: Reconciliation, is_wanted: Callable[[Unit], bool]) -> pa.Array:
    """Marks the lines whose figure is in a wanted unit."""
    names = [figure.field.name for figure in found.figures if is_wanted(figure.field.unit)]
    return plain(pc.is_in(table[FIELD.name], pa.array(names, pa.string())))


def _dates(table: pa.Table, found: Reconciliation, heading: Heading) -> pa.Array:
    """Returns a column as ISO dates on the lines that compare dates, with a null on the others."""
    is_date = mask_of(_is_measured_in(table, found, lambda unit: unit is Unit.DATE))
    return to_arrow(from_arrow(table[heading.name]), Unit.DATE, is_date).cast(pa.string())


def _replaced(table: pa.Table, heading: Heading, column: pa.Array) -> pa.Table:
    return table.set_column(table.column_names.index(heading.name), heading.name, column)
