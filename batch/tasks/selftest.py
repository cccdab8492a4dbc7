"""The guidance's worked examples, run on this installation.

They are extracts with the printed answers. Where an example gives only ages, its dates are assumed to fit.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.options import ReadOptions
from batch.results.recalculation import Recalculation
from batch.schemes import EXAMPLE_FILES
from batch.workings.tables import Factors

_EXPECTED = "expected_"


@dataclass(frozen=True)
class Figure:
    """One answer that an example prints, beside ours."""

    name: str
    published: str
    calculated: str

    @property
    def agrees(self) -> bool:
        return self.published == self.calculated


@dataclass(frozen=True)
class Example:
    """One worked example of a guidance note."""

    calculation: str
    name: str
    figures: list[Figure]

    @property
    def agrees(self) -> bool:
        return all(figure.agrees for figure in self.figures)


def worked_examples(factors: Factors) -> Iterator[Example]:
    """Calculates each example that is packaged with a scheme."""
    for path in EXAMPLE_FILES:
        members = find_members(open_sheets(path), ReadOptions(), [])
        for results in Recalculation.prepare(members, factors).results():
            for row in results.table.to_pylist():
                yield Example(results.caseload.calculation.id, row["member_id"], list(_figures(row)))


def _figures(row: Mapping[str, Any]) -> Iterator[Figure]:
    """Pairs each published answer with ours. Where we gave no figure, the row's status stands in its place."""
    for column, published in row.items():
        name = column.removeprefix(_EXPECTED)
        if column.startswith(_EXPECTED) and published and name != "status":
            calculated = row["status"] if row[name] is None else f"{row[name]:.2f}"
            yield Figure(name, published, calculated)
