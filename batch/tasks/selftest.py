"""The guidance's worked examples, run on this installation.

They are extracts with the printed answers. Where an example gives only ages, its dates are assumed to fit.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.options import ReadOptions
from batch.results.recalculation import Recalculation
from batch.schemes import EXAMPLE_FILES
from batch.workings.tables import Factors

_EXPECTED = "expected_"


@dataclass(frozen=True)
class Figure:
    name: str
    published: str
    calculated: str


@dataclass(frozen=True)
class Example:
    calculation: str
    name: str
    figures: list[Figure]

    @property
    def agrees(self) -> bool:
        return all(figure.published == figure.calculated for figure in self.figures)


def worked_examples(factors: Factors) -> Iterator[Example]:
    for path in EXAMPLE_FILES:
        for results in Recalculation(find_members(open_sheets(path), ReadOptions(), []), factors).results():
            for row in results.table.to_pylist():
                published = {
                    name.removeprefix(_EXPECTED): text
                    for name, text in row.items()
                    if name.startswith(_EXPECTED) and text
                }
                figures = [
                    Figure(name, text, row["status"] if row[name] is None else f"{row[name]:.2f}")
                    for name, text in published.items()
                    if name != "status"
                ]
                yield Example(results.caseload.calculation.id, row["member_id"], figures)
