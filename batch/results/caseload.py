"""All the members who need one calculation, and the columns of their results, which no chunk can change."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from batch import limits
from batch.errors import CannotRun
from batch.extracts.columns.map_lines import MapLine
from batch.extracts.columns.names import EMPLOYER, NAME
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.who import who_columns
from batch.extracts.contents.extract import MAPPED_PREFIX, Extract
from batch.extracts.contents.header_faults import vanished_lines
from batch.extracts.repeated_keys import RepeatedKeys
from batch.results.accepting import lines
from batch.results.accepting.acceptances import Acceptances
from batch.workings.calculation import Calculation, Model, Strictness
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID
from batch.workings.outliers import Usual
from batch.workings.tables import Factors
from batch.workings.units import Unit
from batch.workings.workings import Workings

# An amount is usual up to this share of a column's values, so that a few strays cannot set the standard.
_USUAL_SHARE = 0.9


class Role(Enum):
    """What a column is for. It decides the column's colour, and whether it folds away."""

    KEY = "Key"
    OUTCOME = "Outcome"
    EXPLANATION = "Explanation"
    ANSWER = "To fill in"
    RESULT = "Result"
    INPUT = "Input"
    WORKING = "Working"
    CHECK = "Check"
    CARRIED = "Carried"
    SOURCE = "Source"


@dataclass(frozen=True)
class Heading:
    """One column of a report. Programs know it by `name`, and people by `label`. `paragraph` cites the guidance."""

    name: str
    label: str
    unit: Unit = Unit.TEXT
    role: Role = Role.OUTCOME
    paragraph: str = ""
    meaning: str = ""
    width: int = 0  # In characters: where an explanation wraps or other text is clipped, or an answer's room.


MEMBER = Heading(MEMBER_ID.name, MEMBER_ID.label, role=Role.KEY, meaning=MEMBER_ID.help)
RECORD = Heading(RECORD_ID.name, RECORD_ID.label, role=Role.KEY, meaning=RECORD_ID.help)
CALCULATION = Heading(lines.CALCULATION, "Calculation", role=Role.KEY)
STATUS = Heading("status", "Status", meaning="ok; referred (a person must decide); rejected (the data must be mended).")
MESSAGES = Heading("messages", "Reasons and warnings", meaning="Items of 'code: sentence', separated by a bar.")
ACCEPTED_BY = Heading(lines.ACCEPTED_BY, "Doubts accepted by", meaning="Who accepted a doubt about the row.")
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
WHO_HEADINGS = {
    NAME: Heading(NAME, "Name", role=Role.KEY),
    # Its first words are enough to know an employer by, and leave room on paper for the rest of the row.
    EMPLOYER: Heading(EMPLOYER, "Employer", role=Role.KEY, width=22),
}
SOURCE_FILE = Heading("source_file", "File", role=Role.SOURCE, meaning="The extract that the row came from.")
SOURCE_SHEET = Heading("source_sheet", "Sheet", role=Role.SOURCE, meaning="Its sheet, for a workbook.")
SOURCE_ROW = Heading("source_row", "Row", Unit.WHOLE, Role.SOURCE, meaning="Its row number, as Excel shows it.")
SOURCE = (SOURCE_FILE, SOURCE_SHEET, SOURCE_ROW)


@dataclass(frozen=True, eq=False)
class Caseload:
    """The extracts of one calculation, with what is settled about them before any row is worked."""

    extracts: Sequence[Extract]
    calculation: Calculation
    model: Model
    # The member id, and the record id if any extract has one.
    keys: list[Heading]
    headings: list[Heading]
    # The names of the columns that we write. No column of an extract may pass for one.
    our_names: set[str]
    # For each extract, the position of the column that fills each carried heading.
    carried: dict[Extract, dict[str, int]]
    # For each extract, the column map's lines whose header it was expected to have, and lacks.
    vanished: dict[Extract, list[MapLine]]
    repeated_keys: RepeatedKeys
    # For each extract, the columns that are no input, and so may hold something that was not counted.
    unknown: dict[Extract, dict[int, Contents]]
    # For each extract, the positions of the columns that give a member's name and employer.
    who: dict[Extract, dict[str, list[int]]]
    acceptances: Acceptances


def gather_caseload(
    extracts: Sequence[Extract],
    factors: Factors,
    strict: Strictness,
    unused: Sequence[MapLine],
    acceptances: Acceptances,
) -> Caseload:
    """Builds the model that the extracts' columns call for, and lays out the columns of its results."""
    calculation = extracts[0].calculation
    input_names = {name for extract in extracts for name in extract.fields}
    numbers = {number for extract in extracts for number in extract.numbers}
    model = Model.build(calculation, factors, input_names, numbers, strict=strict, usual=_usual_amounts(extracts))

    has_records = any(RECORD.name in extract.header.keys for extract in extracts)
    is_mapped = any(extract.reworked for extract in extracts)
    ours = _our_headings(model.work, has_records=has_records, is_mapped=is_mapped, is_signed=acceptances.are_given)
    our_names = {heading.name for heading in (*ours, *SOURCE)}
    if any(extract.header.is_of_our_results for extract in extracts):
        our_names.add(ACCEPTED_BY.name)  # An earlier run's acceptances must not pass for this one's.
    carried = {extract: _named_apart(_kept_columns(extract), our_names) for extract in extracts}
    headings = [*ours, *_carried_headings(carried), *SOURCE]
    # Half of a sheet is left for what the check sheet adds.
    if len(headings) > limits.SHEET_COLUMNS // 2:
        raise CannotRun(f"{calculation.id} would need {len(headings):,} columns. Remove unused debits or years.")

    return Caseload(
        extracts=extracts,
        calculation=calculation,
        model=model,
        keys=[MEMBER, RECORD] if has_records else [MEMBER],
        headings=headings,
        our_names=our_names,
        carried=carried,
        vanished={extract: vanished_lines(extract, unused) for extract in extracts},
        repeated_keys=RepeatedKeys.among(extracts),
        unknown={extract: extract.unknown(our_names) for extract in extracts},
        who={extract: who_columns(_carried_names(extract)) for extract in extracts},
        acceptances=acceptances,
    )


def _our_headings(work: Workings, *, has_records: bool, is_mapped: bool, is_signed: bool) -> list[Heading]:
    """Lists the columns that we write: the answer first, and then how it was reached."""
    headings = [MEMBER, STATUS, MESSAGES]
    headings += [Heading(step.name, step.label, step.unit, Role.RESULT, step.paragraph) for step in work.results]
    if is_signed:
        headings.append(ACCEPTED_BY)
    if has_records:
        headings.append(RECORD)
    headings += [Heading(each.name, each.label, each.unit, Role.INPUT, meaning=each.field.help) for each in work.inputs]
    headings += [
        Heading(step.name, step.label, step.unit, Role.WORKING, step.paragraph) for step in work.intermediate_steps
    ]
    headings += [EDITIONS, CONVENTIONS]
    if is_mapped:
        headings.append(COLUMN_MAP)
    return headings


def _carried_headings(carried: Mapping[Extract, Mapping[str, int]]) -> list[Heading]:
    """Lists the extracts' own columns. One keeps its type if every cell was a real number, or every cell a date."""
    units_by_name: dict[str, set[Unit]] = defaultdict(set)
    for extract, columns in carried.items():
        for name, column in columns.items():
            units_by_name[name].add(extract.survey.unit_of(column))
    return [
        Heading(name, "From the extract", units.pop() if len(units) == 1 else Unit.TEXT, Role.CARRIED)
        for name, units in units_by_name.items()
    ]


def _kept_columns(extract: Extract) -> dict[int, str]:
    """Gives the header of each column that is copied to the results: those the map reworked, and those not used."""
    reworked = {column: MAPPED_PREFIX + extract.header.label(column) for column in extract.reworked}
    return {**reworked, **extract.carried}


def _carried_names(extract: Extract) -> dict[int, str]:
    return {column: extract.header.names[column] or header for column, header in extract.carried.items()}


def _named_apart(headers: dict[int, str], our_names: set[str]) -> dict[str, int]:
    """Names each carried column so that it cannot pass for one of ours, or for another with the same header."""
    named: dict[str, int] = {}
    for column, header in headers.items():
        first_choice = f"extract_{header}" if header in our_names else header
        name = first_choice
        while name in named or (name != header and name in headers.values()):
            name = f"{first_choice}_{column + 1}" if name == first_choice else f"{name}_"
        named[name] = column
    return named


def _usual_amounts(extracts: Sequence[Extract]) -> dict[str, Usual]:
    """Finds, from a sample of each extract, how large each input of money usually is."""
    amounts = defaultdict(list)
    weights = defaultdict(list)
    for extract in extracts:
        rows_stood_for, inputs = extract.sampled()
        for name, values in inputs.items():
            is_positive = values > 0
            if extract.fields[name].unit.is_money and is_positive.any():
                amounts[name].append(values[is_positive])
                weights[name].append(rows_stood_for[is_positive])
    return {name: _usual(np.concatenate(amounts[name]), np.concatenate(weights[name])) for name in amounts}


def _usual(amounts: Column, weights: Column) -> Usual:
    # In a short column, the share is lowered to stop short of the largest, which is not what is usual.
    share = min(_USUAL_SHARE, 1 - 1.5 / max(len(amounts), 2))
    return Usual(len(amounts), float(np.quantile(amounts, share, weights=weights, method="inverted_cdf")))
