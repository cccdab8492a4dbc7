"""Recognises one sheet of stored results, works out which calculation wrote it, and reads its rows.

Results may have been through Excel since they were written. A figure that can no longer be read stops the comparison,
because taking it as nil would report a movement that never happened.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.values import Style, parse_ids, parse_values
from batch.extracts.columns.names import Match, match_header
from batch.extracts.columns.who import who_columns
from batch.extracts.formats.sheet import Block, Cells, Sheet, mask_of
from batch.reconcile.movement.run_rows import BASIS, NAME, RunRows, model_for
from batch.results.caseload import CONVENTIONS, EDITIONS, MEMBER, MESSAGES, RECORD, SOURCE_FILE, STATUS
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation, Model
from batch.workings.calendar import Column
from batch.workings.fields import Field, choice
from batch.workings.steps import Status, Step
from batch.workings.tables import Factors
from batch.workings.units import Unit

# The results of every release have these columns.
_COLUMNS_OF_ALL_RESULTS = {MEMBER.name, STATUS.name, MESSAGES.name, EDITIONS.name}
# The columns' names are on the first row of a flat file, and on the fourth of a workbook, under its titles.
_ROWS_SEARCHED_FOR_HEADER = 5
_KEY_COLUMNS = (MEMBER.name, RECORD.name)
_BASIS_COLUMNS = (EDITIONS.name, CONVENTIONS.name)
_STATUS_FIELD = choice(STATUS.name, STATUS.label, "", {status.word: () for status in Status})


@dataclass(frozen=True)
class ResultsSheet:
    """A sheet that is known to hold one calculation's results."""

    sheet: Sheet
    header_row: int
    header: Sequence[str]
    calculation: Calculation
    inputs: Mapping[str, Match]
    headlines: Sequence[Field]
    further_results: Sequence[Field]  # Such as the pension after commutation. A row that is ok may lack them.
    name_columns: Sequence[str]  # The columns, carried from the extract, that make up a member's name.

    def read(self) -> Iterator[RunRows]:
        """Yields the rows a block at a time. The many columns of workings are not needed, and are not read."""
        number_columns = [
            STATUS.name,
            *(field.name for field in (*self.headlines, *self.further_results)),
            *self.inputs,
        ]
        useful = [*_KEY_COLUMNS, *_BASIS_COLUMNS, *self.name_columns, *number_columns, SOURCE_FILE.name]
        names = [name for name in useful if name in self.header]
        positions = [self.header.index(name) for name in names]
        for whole_block in self.sheet.some_columns(self.header_row, len(self.header), positions):
            block = _without_blank_rows(whole_block)
            cells = dict(zip(names, block.columns, strict=True))
            numbers = self._numbers(cells, block.rows)
            extracts = (
                cells[SOURCE_FILE.name].text.drop_null().unique().to_pylist() if SOURCE_FILE.name in cells else []
            )
            yield RunRows(self.calculation, self.inputs, self._text(cells, len(block)), numbers, extracts)

    def _numbers(self, cells: Mapping[str, Cells], row_numbers: Column) -> dict[str, Column]:
        """Parses the status, the headlines and the inputs, and refuses any cell that a run could not have written."""
        statuses, _ = parse_values(cells[STATUS.name], _STATUS_FIELD, Style())
        self._refuse(np.isnan(statuses), STATUS.name, row_numbers)
        numbers = {STATUS.name: statuses}
        for field in (*self.headlines, *self.further_results, *(match.field for match in self.inputs.values())):
            values, rows_by_fault = parse_values(cells[field.name], field, Style())
            is_spoilt = np.zeros(len(values), bool)
            for rows in rows_by_fault.values():
                # A rejected row may show the very value that it was rejected for.
                is_spoilt[rows] = statuses[rows] != Status.REJECTED
            if field in self.headlines:
                # An input may be blank, but a row that was calculated has every headline.
                is_spoilt |= np.isnan(values) & (statuses == Status.OK)
            self._refuse(is_spoilt, field.name, row_numbers)
            numbers[field.name] = values
        return numbers

    def _refuse(self, is_spoilt: Column, column: str, row_numbers: Column) -> None:
        """Stops the comparison at the first spoilt cell of a column, if it has any."""
        if is_spoilt.any():
            address = f"{self.sheet.letter(self.header.index(column))}{row_numbers[is_spoilt][0]}"
            raise CannotRun(
                f"{self.sheet.where}, cell {address} ({column}) is blank or cannot be read. "
                "Give the results as they were written."
            )

    def _text(self, cells: Mapping[str, Cells], rows: int) -> pa.Table:
        """Reads who each member is, and the basis that the row records."""
        text = {}
        for key in _KEY_COLUMNS:
            if key in cells:
                text[key], _ = parse_ids(cells[key])
            else:
                text[key] = pa.nulls(rows, pa.string())
        text[NAME] = _joined([cells[name] for name in self.name_columns], " ", rows)
        basis = _joined([cells[name] for name in _BASIS_COLUMNS if name in cells], "; ", rows)
        text[BASIS] = basis.dictionary_encode()  # It is long, and nearly the same in every row.
        return pa.table(text)


def find_results(sheet: Sheet, factors: Factors) -> ResultsSheet | None:
    """Recognises the results that a sheet holds, or returns None if it is some other kind of sheet."""
    for header_row, header in sheet.top[:_ROWS_SEARCHED_FOR_HEADER]:
        if _COLUMNS_OF_ALL_RESULTS.issubset(header):
            return _recognise(sheet, header_row, header, factors)
    return None


def calculation_named_by(sheet: Sheet) -> Calculation | None:
    """A workbook's sheet of results is named for its calculation, with a number if it runs on."""
    return CALCULATIONS.get(re.sub(r" \d+$", "", sheet.name))


def columns_lost(sheet: Sheet) -> CannotRun:
    """Makes the refusal of a sheet of results that is no longer whole."""
    return CannotRun(f"{sheet.where} has lost some of its columns. Give the results as they were written.")


def _recognise(sheet: Sheet, header_row: int, header: Sequence[str], factors: Factors) -> ResultsSheet:
    # Columns carried from the extract come after the editions. One may have the name of an input that was added
    # since, so only the columns before the editions are taken for inputs.
    our_columns = header[: header.index(EDITIONS.name)]
    # The columns of a name stand beside the id in a workbook, and among the carried ones in older results.
    name_columns = [header[position] for position in who_columns(dict(enumerate(header))).get(NAME, ())]

    model = _model_that_wrote(sheet, our_columns, factors)
    headlines = [_as_an_amount(headline.step) for headline in model.work.headlines]
    further_results = [_as_an_amount(step) for step in model.work.further_results if step.name in our_columns]
    inputs = _inputs_among(our_columns, model.calculation)
    return ResultsSheet(sheet, header_row, header, model.calculation, inputs, headlines, further_results, name_columns)


def _as_an_amount(step: Step) -> Field:
    return Field(step.name, step.label, Unit.MONEY, "")


def _model_that_wrote(sheet: Sheet, columns: Sequence[str], factors: Factors) -> Model:
    """Chooses the calculation that accounts for most of these columns.

    If one of its headlines is missing, the sheet is refused. It must not pass for a simpler calculation's results.
    """

    def columns_accounted_for(model: Model) -> int:
        return len(model.work.by_name.keys() & columns)

    def has_every_headline(model: Model) -> bool:
        return all(headline.step.name in columns for headline in model.work.headlines)

    models = [
        model_for(calculation, _inputs_among(columns, calculation), factors)
        for calculation in _possible_calculations(sheet)
        if all(field.name in columns for field in calculation.fields if field.required)
    ]
    best = max(models, key=lambda model: (columns_accounted_for(model), has_every_headline(model)), default=None)
    if best is None or not has_every_headline(best):
        raise columns_lost(sheet)
    return best


def _possible_calculations(sheet: Sheet) -> list[Calculation]:
    """A flat file could hold any calculation."""
    named = calculation_named_by(sheet)
    return [named] if named else list(CALCULATIONS.values())


def _inputs_among(columns: Sequence[str], calculation: Calculation) -> dict[str, Match]:
    """Finds the calculation's inputs. Results use each input's own name, so a match by another name is a step."""
    matches = {name: match_header(name, calculation) for name in columns if name not in _KEY_COLUMNS}
    return {name: match for name, match in matches.items() if match and match.field.name == name}


def _without_blank_rows(block: Block) -> Block:
    is_blank = np.all([mask_of(cells.text.is_null()) for cells in block.columns], axis=0)
    return block.without(block.rows[is_blank])


def _joined(columns: Sequence[Cells], separator: str, rows: int) -> pa.Array:
    """Joins the columns' text row by row, with no separator left at either end."""
    if not columns:
        return pa.repeat("", rows)
    texts = [cells.text.fill_null("") for cells in columns]
    return pc.utf8_trim(pc.binary_join_element_wise(*texts, separator), separator)
