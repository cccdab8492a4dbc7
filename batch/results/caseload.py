"""The columns of one calculation's results. They follow from the headers alone, never from the first chunk."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from batch import limits
from batch.errors import CannotRun
from batch.extracts.cells.keys import repeated
from batch.extracts.contents.extract import Extract
from batch.workings.calculation import Model
from batch.workings.fields import MEMBER_ID, RECORD_ID
from batch.workings.tables import Factors
from batch.workings.units import Unit


class Role(Enum):
    KEY = "Key"
    OUTCOME = "Outcome"
    EXPLANATION = "Explanation"
    RESULT = "Result"
    INPUT = "Input"
    WORKING = "Working"
    CHECK = "Check"
    CARRIED = "Carried"
    SOURCE = "Source"


@dataclass(frozen=True)
class Heading:
    name: str
    label: str
    unit: Unit = Unit.TEXT
    role: Role = Role.OUTCOME
    paragraph: str = ""
    meaning: str = ""


MEMBER = Heading(MEMBER_ID.name, MEMBER_ID.label, role=Role.KEY, meaning=MEMBER_ID.help)
RECORD = Heading(RECORD_ID.name, RECORD_ID.label, role=Role.KEY, meaning=RECORD_ID.help)
CALCULATION = Heading("calculation", "Calculation", role=Role.KEY)
STATUS = Heading("status", "Status", meaning="ok; referred (a person must decide); rejected (the data must be mended).")
MESSAGES = Heading("messages", "Reasons and warnings", meaning="Items of 'code: sentence', separated by a bar.")
EDITIONS = Heading(
    "factor_editions", "Tables used, in force from", role=Role.WORKING, meaning="Each table that the row used."
)
CONVENTIONS = Heading("conventions", "Conventions", role=Role.WORKING, meaning="The choices in force for this run.")
SOURCE = (
    Heading("source_file", "File", role=Role.SOURCE, meaning="The extract that the row came from."),
    Heading("source_sheet", "Sheet", role=Role.SOURCE, meaning="Its sheet, for a workbook."),
    Heading("source_row", "Row", Unit.WHOLE, Role.SOURCE, meaning="Its row number, as Excel shows it."),
)


class Caseload:
    def __init__(self, extracts: Sequence[Extract], factors: Factors, *, strict_factors: bool) -> None:
        self.extracts, self.calculation = extracts, extracts[0].calculation
        names = {name for extract in extracts for name in extract.fields}
        numbers = {number for extract in extracts for number in extract.numbers}
        self.model = Model(self.calculation, factors, names, numbers, strict_factors=strict_factors)
        work = self.model.work
        self.keys = [MEMBER, *([RECORD] if any(RECORD.name in extract.header.keys for extract in extracts) else [])]
        ours = [
            MEMBER,
            STATUS,
            MESSAGES,
            *(Heading(h.step.name, h.step.label, h.step.unit, Role.RESULT, h.step.paragraph) for h in work.headlines),
            *self.keys[1:],
            *(Heading(each.name, each.label, each.unit, Role.INPUT, meaning=each.field.help) for each in work.inputs),
            *(Heading(step.name, step.label, step.unit, Role.WORKING, step.paragraph) for step in work.steps),
            EDITIONS,
            CONVENTIONS,
        ]
        taken = {heading.name for heading in (*ours, *SOURCE)}
        for extract in extracts:
            extract.check_headers(taken)
        # For each extract, the position of the column that fills each carried name.
        self.carried = [_named_apart(extract.carried, taken) for extract in extracts]
        carried = dict.fromkeys(name for columns in self.carried for name in columns)
        self.headings = [
            *ours,
            *(Heading(name, "From the extract", self._unit(name), Role.CARRIED) for name in carried),
            *SOURCE,
        ]
        if len(self.headings) > limits.SHEET_COLUMNS // 2:
            raise CannotRun(
                f"{self.calculation.id} would need {len(self.headings):,} columns. Remove unused debits or years."
            )
        memberships = (each.survey.memberships[name] for each in extracts for name in each.named)
        prints = [part for membership in memberships for part in membership.fingerprints]
        self.repeated_keys = repeated(np.concatenate([np.zeros(0, np.uint64), *prints]))

    def _unit(self, name: str) -> Unit:
        """A carried column keeps its type if every cell was a real number, or every cell a real date."""
        units = {
            extract.survey.unit_of(columns[name])
            for extract, columns in zip(self.extracts, self.carried, strict=True)
            if name in columns
        }
        return units.pop() if len(units) == 1 else Unit.TEXT


def _named_apart(headers: dict[int, str], ours: set[str]) -> dict[str, int]:
    """A carried column must not pass for one of ours, or for another of its own name."""
    named: dict[str, int] = {}
    for column, header in headers.items():
        name = base = f"extract_{header}" if header in ours else header
        while name in named or (name != header and name in headers.values()):
            name = f"{base}_{column + 1}" if name == base else f"{name}_"
        named[name] = column
    return named
