"""All the members who need one calculation, and the columns of their results, which no chunk can change."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from batch import limits
from batch.errors import CannotRun
from batch.extracts.cells.keys import repeated
from batch.extracts.columns.column_map import MapLine
from batch.extracts.columns.names import WHO
from batch.extracts.columns.who import who_columns
from batch.extracts.contents.extract import MAPPED_PREFIX, Extract
from batch.extracts.contents.header_faults import header_faults, vanished_lines
from batch.workings.calculation import Model, Strictness
from batch.workings.fields import MEMBER_ID, RECORD_ID
from batch.workings.outliers import Usual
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
COLUMN_MAP = Heading(
    "column_map",
    "What the column map did",
    role=Role.WORKING,
    meaning="Each input that the map worked out. The cells that it came from are in the columns named mapped_.",
)
WHO_HEADINGS = {name: Heading(name, name.capitalize(), role=Role.KEY) for name in WHO}
SOURCE = (
    Heading("source_file", "File", role=Role.SOURCE, meaning="The extract that the row came from."),
    Heading("source_sheet", "Sheet", role=Role.SOURCE, meaning="Its sheet, for a workbook."),
    Heading("source_row", "Row", Unit.WHOLE, Role.SOURCE, meaning="Its row number, as Excel shows it."),
)


class Caseload:
    def __init__(
        self, extracts: Sequence[Extract], factors: Factors, strict: Strictness, unused: Sequence[MapLine]
    ) -> None:
        self.extracts = extracts
        self.calculation = extracts[0].calculation
        names = {name for extract in extracts for name in extract.fields}
        numbers = {number for extract in extracts for number in extract.numbers}
        self.model = Model(self.calculation, factors, names, numbers, strict=strict, usual=_usual_amounts(extracts))
        self.keys = [MEMBER, *([RECORD] if any(RECORD.name in extract.header.keys for extract in extracts) else [])]
        ours = self._our_headings()
        taken = {heading.name for heading in (*ours, *SOURCE)}
        self.unknown = {extract: extract.unknown(taken) for extract in extracts}
        self.vanished = {extract: vanished_lines(extract, unused) for extract in extracts}
        self.header_faults = [fault for each in extracts for fault in header_faults(each, taken, self.vanished[each])]
        # For each extract, the position of the column that fills each carried name.
        self.carried = {extract: _named_apart(_kept_columns(extract), taken) for extract in extracts}
        carried = dict.fromkeys(name for columns in self.carried.values() for name in columns)
        self.headings = [
            *ours,
            *(Heading(name, "From the extract", self._unit(name), Role.CARRIED) for name in carried),
            *SOURCE,
        ]
        if len(self.headings) > limits.SHEET_COLUMNS // 2:
            raise CannotRun(
                f"{self.calculation.id} would need {len(self.headings):,} columns. Remove unused debits or years."
            )
        self.who = {
            each: who_columns({n: each.header.names[n] or each.carried[n] for n in each.carried}) for each in extracts
        }
        self.repeated_keys = repeated(np.concatenate([extract.fingerprints for extract in extracts]))

    def _our_headings(self) -> list[Heading]:
        work = self.model.work
        return [
            MEMBER,
            STATUS,
            MESSAGES,
            *(Heading(h.step.name, h.step.label, h.step.unit, Role.RESULT, h.step.paragraph) for h in work.headlines),
            *self.keys[1:],
            *(Heading(each.name, each.label, each.unit, Role.INPUT, meaning=each.field.help) for each in work.inputs),
            *(Heading(step.name, step.label, step.unit, Role.WORKING, step.paragraph) for step in work.steps),
            EDITIONS,
            CONVENTIONS,
            *([COLUMN_MAP] if any(extract.reworked for extract in self.extracts) else []),
        ]

    def _unit(self, name: str) -> Unit:
        """A carried column keeps its type if every cell was a real number, or every cell a real date."""
        units = {each.survey.unit_of(columns[name]) for each, columns in self.carried.items() if name in columns}
        return units.pop() if len(units) == 1 else Unit.TEXT


def _kept_columns(extract: Extract) -> dict[int, str]:
    return {**{n: MAPPED_PREFIX + extract.header.label(n) for n in extract.reworked}, **extract.carried}


def _usual_amounts(extracts: Sequence[Extract]) -> dict[str, Usual]:
    amounts = defaultdict(list)
    weights = defaultdict(list)
    for extract in extracts:
        stands_for, inputs = extract.sampled()
        for name, values in inputs.items():
            if extract.fields[name].unit.is_money and (values > 0).any():
                amounts[name].append(values[values > 0])
                weights[name].append(stands_for[values > 0])
    usual = {}
    for name, parts in amounts.items():
        values = np.concatenate(parts)
        counts = np.concatenate(weights[name])
        share = min(0.9, 1 - 1.5 / max(len(values), 2))  # In a short column, the largest is not what is usual.
        usual[name] = Usual(len(values), float(np.quantile(values, share, weights=counts, method="inverted_cdf")))
    return usual


def _named_apart(headers: dict[int, str], ours: set[str]) -> dict[str, int]:
    """A carried column must not pass for one of ours, or for another of its own name."""
    named: dict[str, int] = {}
    for column, header in headers.items():
        name = base = f"extract_{header}" if header in ours else header
        while name in named or (name != header and name in headers.values()):
            name = f"{base}_{column + 1}" if name == base else f"{name}_"
        named[name] = column
    return named
