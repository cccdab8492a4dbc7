"""A table with its headings, which can be written as a sheet or as a flat file."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import pyarrow as pa

from batch.extracts.columns.names import WHO
from batch.results.arrays import plain, to_arrow
from batch.results.caseload import MEMBER, RECORD, WHO_HEADINGS, Heading, Role
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.units import Unit

Filled = tuple[Heading, pa.Array]


@dataclass(frozen=True)
class Listing:
    """The table has a column for each heading, under its name."""

    headings: Sequence[Heading]
    table: pa.Table

    @staticmethod
    def of(columns: Iterable[Filled], rows: Column | None = None) -> "Listing":
        """Makes a listing of some columns, or of only these rows of them."""
        headings, arrays = zip(*columns, strict=True)
        table = pa.table(list(arrays), names=[heading.name for heading in headings])
        return Listing(headings, table if rows is None else table.take(rows))


def pounds_column(name: str, label: str, amounts: Column, role: Role = Role.RESULT) -> Filled:
    """Makes a column of money."""
    return Heading(name, label, Unit.MONEY, role), to_arrow(amounts, Unit.MONEY)


def who_columns(identifiers: pa.Table, *, with_record: bool = True) -> Iterator[Filled]:
    """Yields the key, and then the name and the employer if the extract has them."""
    yield MEMBER, plain(identifiers[MEMBER.name])
    if with_record:
        yield RECORD, plain(identifiers[RECORD.name])
    for name in WHO:
        if name in identifiers.column_names:
            yield WHO_HEADINGS[name], plain(identifiers[name])


def identifier_columns(identifiers: pa.Table, *facts: Field) -> Iterator[Filled]:
    """Yields columns such as the payroll number, which are blank if neither file gives them."""
    for fact in facts:
        # A plain "NI number" would pass for an id, and the row of labels for the header, if the sheet were read again.
        yield Heading(fact.name, f"{fact.label}, if given", role=Role.KEY), plain(identifiers[fact.name])
