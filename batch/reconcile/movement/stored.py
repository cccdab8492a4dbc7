"""A results file read back: from any release, as a workbook, CSV or Parquet."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.values import Style, parse_ids, parse_values
from batch.extracts.columns.names import Match, match_header
from batch.extracts.columns.who import who_columns
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.formats.sheet import Block, Sheet
from batch.results.caseload import CONVENTIONS, EDITIONS, MEMBER, MESSAGES, RECORD, STATUS
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation, Model
from batch.workings.calendar import Column
from batch.workings.conventions import CONVENTIONS as CONVENTIONS_KNOWN
from batch.workings.fields import Field, choice
from batch.workings.steps import Status
from batch.workings.tables import Factors
from batch.workings.units import Unit

NAME = "name"
BASIS = "basis"
_STATUS = choice(STATUS.name, STATUS.label, "", {each.word: () for each in Status})
_TITLE_ROWS = 5


@dataclass(frozen=True)
class Stored:
    """One calculation's rows."""

    calculation: Calculation
    inputs: Mapping[str, Match]
    text: pa.Table  # member_id, record_id, name, and the recorded basis.
    numbers: Mapping[str, Column]  # The status, the headlines in pounds, and the inputs.

    def __len__(self) -> int:
        return len(self.text)

    @property
    def conventions(self) -> dict[str, str]:
        recorded = self.text[BASIS][0].as_py() if len(self) else ""
        known = {(name, value) for name, each in CONVENTIONS_KNOWN.items() for value in each.meanings}
        return dict(known.intersection(re.findall(r"(\w+)=(\w+)", recorded)))


def model_for(calculation: Calculation, inputs: Mapping[str, Match], factors: Factors) -> Model:
    numbers = {match.number for match in inputs.values() if match.number is not None}
    return Model(calculation, factors, inputs, numbers)


class _ResultsSheet:
    def __init__(self, sheet: Sheet, row: int, names: Sequence[str], factors: Factors) -> None:
        self._sheet = sheet
        self._row = row
        self._names = names
        # The extract's own columns come after these, and may have the name of an input that was added since.
        self._ours = names[: names.index(EDITIONS.name)]
        named = CALCULATIONS.get(re.sub(r" \d+$", "", sheet.name))
        models = [
            model_for(each, self._inputs_of(each), factors)
            for each in ([named] if named else CALCULATIONS.values())
            if all(field.name in self._ours for field in each.fields if field.required)
        ]
        models = [each for each in models if all(headline.step.name in self._ours for headline in each.work.headlines)]
        if not models:
            raise CannotRun(f"{sheet.where} has lost some of its columns. Give the results as they were written.")
        model = max(models, key=lambda each: len(each.work.by_name.keys() & self._ours))
        self.calculation = model.calculation
        self.inputs = self._inputs_of(model.calculation)
        headlines = (Field(each.step.name, each.step.label, Unit.MONEY, "") for each in model.work.headlines)
        self._fields = [_STATUS, *headlines, *(match.field for match in self.inputs.values())]

    def _inputs_of(self, calculation: Calculation) -> dict[str, Match]:
        matches = {
            name: match_header(name, calculation) for name in self._ours if name not in (MEMBER.name, RECORD.name)
        }
        return {name: match for name, match in matches.items() if match and match.field.name == name}

    def parts(self) -> Iterator[Stored]:
        carried = {position: name for position, name in enumerate(self._names) if position >= len(self._ours)}
        who = [self._names[position] for position in who_columns(carried).get(NAME, ())]
        wanted = [
            MEMBER.name,
            RECORD.name,
            EDITIONS.name,
            CONVENTIONS.name,
            *who,
            *(each.name for each in self._fields),
        ]
        wanted = [name for name in wanted if name in self._names]
        for block in self._sheet.some_columns(self._row, len(self._names), list(map(self._names.index, wanted))):
            is_blank = np.all([cells.text.is_null().to_numpy(zero_copy_only=False) for cells in block.columns], axis=0)
            yield self._part(block.without(block.rows[is_blank]), wanted, who)

    def _part(self, block: Block, names: Sequence[str], who: Sequence[str]) -> Stored:
        cells = dict(zip(names, block.columns, strict=True))
        numbers = {}
        for field in self._fields:
            numbers[field.name], faults = parse_values(cells[field.name], field, Style())
            is_needed = field is _STATUS or (field.name not in self.inputs and numbers[STATUS.name] == Status.OK)
            bad = np.isnan(numbers[field.name]) & is_needed
            for rows in faults.values():  # A rejected row may show the very value that it was rejected for.
                bad[rows] |= numbers[STATUS.name][rows] != Status.REJECTED
            if bad.any():
                place = f"{self._sheet.letter(self._names.index(field.name))}{block.rows[bad][0]}"
                raise CannotRun(
                    f"{self._sheet.where}, cell {place} ({field.name}) is blank or cannot be read. "
                    "Give the results as they were written."
                )

        def together(columns: Sequence[str], separator: str) -> pa.Array:
            parts = [cells[name].text.fill_null("") for name in columns if name in cells] or [pa.repeat("", len(block))]
            return pc.utf8_trim(pc.binary_join_element_wise(*parts, separator), separator)

        blank = pa.nulls(len(block), pa.string())
        text = {name: parse_ids(cells[name])[0] if name in cells else blank for name in (MEMBER.name, RECORD.name)}
        text |= {NAME: together(who, " "), BASIS: together((EDITIONS.name, CONVENTIONS.name), "; ").dictionary_encode()}
        return Stored(self.calculation, self.inputs, pa.table(text), numbers)


def _end_to_end(parts: Sequence[Stored]) -> Stored:
    names = dict.fromkeys(name for part in parts for name in part.numbers)
    numbers = {
        name: np.concatenate([part.numbers.get(name, np.full(len(part), np.nan)) for part in parts]) for name in names
    }
    inputs = {name: match for part in parts for name, match in part.inputs.items()}
    return Stored(parts[0].calculation, inputs, pa.concat_tables(part.text for part in parts).combine_chunks(), numbers)


def results_files(path: Path) -> list[Path]:
    """`results.csv` also stands for the `results.<calculation>.csv` that were written in its place."""
    several = [path.with_suffix(f".{name}{path.suffix}") for name in CALCULATIONS] if not path.exists() else []
    return [each for each in several if each.exists()] or expand([path], [])


def read_results(files: Sequence[Path], factors: Factors) -> dict[str, Stored]:
    parts = defaultdict[str, list[Stored]](list)
    sheets = [sheet for some in open_files(files) for sheet in some]
    if any(sheet.name == "Verdict" for sheet in sheets):
        raise CannotRun(
            f"{sheets[0].file} is a reconciliation, which has only the members who differ. Give a run's results."
        )
    for sheet in sheets:
        for row, names in sheet.top[:_TITLE_ROWS]:
            if {MEMBER.name, STATUS.name, MESSAGES.name, EDITIONS.name} <= set(names):
                results = _ResultsSheet(sheet, row, names, factors)
                parts[results.calculation.id] += results.parts()
    if not any(parts.values()):
        raise CannotRun(
            f"{files[0]} has no results of pension-batch in it. Give a file that `pension-batch run` wrote."
        )
    return {name: _end_to_end(each) for name, each in parts.items() if each}
