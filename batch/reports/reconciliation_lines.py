"""A reconciliation's lines hold money, dates and factors in the same columns. These show each in its own way."""

from collections.abc import Callable
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined, mask_of
from batch.files import Outputs
from batch.reconcile.line_tables import HEADINGS, lines_with, tables_of
from batch.reconcile.matching import Outcome
from batch.reconcile.reconciliation import Reconciliation
from batch.reports.flat import write_flat
from batch.results.arrays import from_arrow, money_text, plain, to_arrow
from batch.workings.units import Unit


def _measured_in(table: pa.Table, found: Reconciliation, wanted: Callable[[Unit], bool]) -> pa.Array:
    names = [lines.field.name for lines in found.figures if wanted(lines.field.unit)]
    return plain(pc.is_in(table["field"], pa.array(names, pa.string())))


def _dates(table: pa.Table, found: Reconciliation, column: str) -> pa.Array:
    """ISO text on the lines that compare dates, and null on the others."""
    dated = mask_of(_measured_in(table, found, lambda unit: unit is Unit.DATE))
    return to_arrow(from_arrow(table[column]), Unit.DATE, dated).cast(pa.string())


def _replaced(table: pa.Table, name: str, column: pa.Array) -> pa.Table:
    return table.set_column(table.column_names.index(name), name, column)


def with_dates_noted(table: pa.Table, found: Reconciliation) -> pa.Table:
    """Where the figures stay numbers, a date is its serial number, so the note spells it out."""
    words = joined("Ours is ", _dates(table, found, "ours"), " and theirs ", _dates(table, found, "theirs"), ".")
    return _replaced(table, "note", pc.coalesce(plain(table["note"]), words))


def _as_text(table: pa.Table, found: Reconciliation) -> pa.Table:
    money = _measured_in(table, found, lambda unit: unit.is_money)
    for name in ("ours", "theirs", "difference"):
        figures = plain(table[name])
        text = pc.if_else(money, money_text(figures), pc.if_else(money, None, figures).cast(pa.string()))
        table = _replaced(table, name, text if name == "difference" else pc.coalesce(_dates(table, found, name), text))
    return table


def write_lines(found: Reconciliation, target: Path, outputs: Outputs) -> None:
    shown = with_dates_noted if target.suffix.lower() == ".parquet" else _as_text
    write_flat(
        target, HEADINGS, (shown(table, found) for table in tables_of(found, lines_with(found, *Outcome))), outputs
    )
