"""Sets the inputs that the administrator holds, and their facts about each pensioner, beside our rows.

Most real differences come from data and not from method, so a member whose date of birth is not ours is worth showing
even when the figures agree. These columns never stop a run or change its exit status: a cell that cannot be used is
kept with the reason, for whoever needs that value.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells import validation
from batch.extracts.cells.values import parse_ids
from batch.extracts.columns.names import match_header
from batch.extracts.columns.releases import as_last_released
from batch.extracts.formats.sheet import Block, joined, mask_of
from batch.extracts.layout.places import SourceCells, added_up, ragged_rows
from batch.extracts.layout.survey import Survey
from batch.reconcile.rows import NONE, at, only_where, strung_together, text_at
from batch.reconcile.sides.keys import REPEATED_KEY, number_keys
from batch.reconcile.sides.ours import OurCalculation, Ours, TheirInput
from batch.reconcile.sides.their_headings import input_columns, result_resembled
from batch.reconcile.sides.theirs import PLACE, Theirs, TheirSheet, reasons_for
from batch.reconcile.tolerance import in_last_places
from batch.schemes.pensioner import ADDRESS, PENSION_IN_PAYMENT
from batch.workings.calculation import Calculation
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.units import Unit

_FLAG = ["Y", "N"]


@dataclass(frozen=True)
class SheetUse:
    """What became of one of their sheets, beyond its figures."""

    sheet: TheirSheet
    inputs: set[int]  # The columns that were read as inputs or facts.
    is_known_to_have_our_members: bool  # False too for a sheet of figures alone, which is not checked here.


@dataclass(frozen=True)
class _Pairing:
    """For each of our rows, the row of one sheet of theirs that is the same member."""

    their_rows: Column  # NONE where there is none, or no single one.
    repeated_at: pa.Array  # Where a row of theirs is that could not be paired, because the key is repeated.
    shared_rows: Column  # Their one line for a member of whom we have several rows, or NONE.

    def within(self, span: slice) -> "_Pairing":
        return _Pairing(self.their_rows[span], self.repeated_at[span], self.shared_rows[span])

    def sharing(self, is_shared: Column) -> "_Pairing":
        """Pairs each of these rows of ours with the one line for its member."""
        their_rows = np.where(is_shared, self.shared_rows, self.their_rows)
        return _Pairing(their_rows, only_where(~is_shared, self.repeated_at), self.shared_rows)

    @property
    def finds_anyone(self) -> bool:
        return bool((self.their_rows != NONE).any()) or self.repeated_at.null_count < len(self.repeated_at)


def with_their_inputs(ours: Ours, theirs: Theirs) -> tuple[Ours, list[SheetUse]]:
    """Gives each of our calculations their inputs, and says which of their columns were used for that."""
    found: list[dict[str, TheirInput]] = [{} for _ in ours.calculations]
    uses = []
    for sheet in theirs.sheets:
        if not sheet.other_columns and not _has_figures_that_are_inputs(sheet, ours):
            uses.append(SheetUse(sheet, set(), is_known_to_have_our_members=False))  # Pairing it would only cost time.
            continue
        pairing = _pair(ours, sheet)
        used = set[int]()
        for calculation, inputs in zip(ours.calculations, found, strict=True):
            for columns, more in _inputs_on(sheet, calculation, pairing.within(calculation.span)):
                used.update(columns)
                name = more.field.name
                inputs[name] = _merged(inputs[name], more) if name in inputs else more
        uses.append(SheetUse(sheet, used, pairing.finds_anyone))
    calculations = [
        replace(each, their_inputs=_all_compared(inputs, each))
        for each, inputs in zip(ours.calculations, found, strict=True)
    ]
    return replace(ours, calculations=calculations), uses


def _has_figures_that_are_inputs(sheet: TheirSheet, ours: Ours) -> bool:
    """A name such as `beginning_date` is a step of one calculation, and also an input or a fact."""
    return any(input_columns(sheet.figure_names, each.model) for each in ours.calculations)


def _pair(ours: Ours, sheet: TheirSheet) -> _Pairing:
    """Pairs each sheet by itself, since one of payroll's may list the same members as one of awards."""
    keys = number_keys(ours, sheet.keys, has_records=sheet.has_records)
    their_count = keys.occurrences(keys.theirs)[keys.ours]
    is_paired = (their_count == 1) & (keys.occurrences(keys.ours)[keys.ours] == 1)
    row_of_key = np.full(keys.count + 1, NONE)
    row_of_key[keys.theirs] = np.arange(len(keys.theirs))
    their_rows = row_of_key[keys.ours]
    is_repeated = (their_count > 0) & ~is_paired
    repeated_at = text_at(sheet.keys[PLACE], np.where(is_repeated, their_rows, NONE))
    is_shared = is_repeated & (their_count == 1) & (not sheet.has_records and not sheet.figures)
    return _Pairing(np.where(is_paired, their_rows, NONE), repeated_at, np.where(is_shared, their_rows, NONE))


def _inputs_on(
    sheet: TheirSheet, ours: OurCalculation, pairing: _Pairing
) -> Iterator[tuple[Sequence[int], TheirInput]]:
    """Yields each input that the sheet gives for this calculation, after the columns that it came from."""
    fields = input_columns(sheet.other_columns | sheet.figure_names, ours.model)
    if not fields or not pairing.finds_anyone:
        return
    # The figures were read already, so nothing that is seen in these columns can change how they were read.
    survey = sheet.survey.with_styles_of({n: each for n, each in fields.items() if each.unit is not Unit.TEXT})
    repeats_the_extract = any(each.unit.is_money and not result_resembled(each.name) for each in fields.values())
    for field, columns in _sources(survey, fields):
        try:
            found = _read(survey, field, columns, pairing)
        except CannotRun:  # A line of a shared map may multiply a column that is a number only in the extract.
            continue
        if not _may_be_a_result(sheet, columns[0], found, ours, repeats_the_extract=repeats_the_extract):
            yield columns, found


def _sources(survey: Survey, fields: Mapping[int, Field]) -> Iterator[tuple[Field, list[int]]]:
    """Groups the columns that make one value: an address's lines, or the amounts that a map adds up."""
    for field in {each.name: each for each in fields.values()}.values():
        columns = [column for column, each in fields.items() if each.name == field.name]
        lines = {line.theirs for column in columns if (line := survey.header.map_line(column))}
        if field is ADDRESS or (field.unit.is_money and len(lines) == len(columns)):
            yield field, columns
        else:
            yield from ((field, [column]) for column in columns)


def _may_be_a_result(
    sheet: TheirSheet, column: int, found: TheirInput, ours: OurCalculation, *, repeats_the_extract: bool
) -> bool:
    """Says whether a column with an input's name may hold their answer instead, as "Retirement Grant" may.

    It is the input if their own map says so, or if the answer has a column of its own. Otherwise it must mostly equal
    our input, and that alone is not enough, since it is also what a system that applied no factor would report.
    """
    field = found.field
    result = result_resembled(field.name) if field.unit.is_money else None
    header = sheet.survey.header
    if result is None or not ours.works_out(result) or result in sheet.figure_names.values():
        return False
    if sheet.has_its_own_map and header.map_line(column):
        return False
    has_amount = np.nan_to_num(found.values) != 0
    if not has_amount.any():
        return False
    is_ours = 2 * np.count_nonzero(_compared(found, ours).differs & has_amount) <= np.count_nonzero(has_amount)
    has_our_name = header.headings[column].endswith(field.name)
    return not (is_ours and (has_our_name or repeats_the_extract))


def _read(survey: Survey, field: Field, columns: Sequence[int], pairing: _Pairing) -> TheirInput:
    """Reads one input from a whole sheet, and puts it in the order of our rows."""
    read_block = _texts if field.unit is Unit.TEXT else _values
    values, texts, faults = zip(*(read_block(survey, block, field, columns) for block in survey.blocks()), strict=True)
    every_value = np.concatenate(values)
    is_shared = pairing.shared_rows != NONE
    if field.unit.is_money and field is not PENSION_IN_PAYMENT:  # Only nil can be divided among the employments.
        is_shared &= np.nan_to_num(at(every_value, pairing.shared_rows, np.nan)) == 0
    pairing = pairing.sharing(is_shared)
    rows = pairing.their_rows
    repeated = joined(pairing.repeated_at, " ", REPEATED_KEY)
    reasons = pc.coalesce(text_at(pa.concat_arrays(faults), rows), repeated)
    is_given = (rows != NONE) & mask_of(reasons.is_null())
    given_rows = np.where(is_given, rows, NONE)
    return TheirInput(
        field=field,
        values=at(every_value, given_rows, np.nan),
        texts=text_at(pa.concat_arrays(texts), given_rows),
        is_given=is_given,
        is_for_the_member=is_shared & is_given,
        faults=reasons,
        differs=np.zeros(len(rows), dtype=bool),
    )


def _values(survey: Survey, block: Block, field: Field, columns: Sequence[int]) -> tuple[Column, pa.Array, pa.Array]:
    """Reads a block's numbers, dates or choices, and gives the reason for each cell that cannot be used."""
    problems = [each for each in ragged_rows(survey, block, columns) if each.status]
    sources = [SourceCells.of(survey, block, column) for column in columns]
    parts = []
    for source in sources:
        values, faults = source.read(field)
        problems = [*(source.problem(field.name, fault, rows) for fault, rows in faults.items()), *problems]
        parts.append(values)
    total = added_up(parts)
    failures = validation.failures([replace(field, required=False)], {field.name: total})
    out_of_range = [sources[0].problem(field.name, fault, rows) for _, fault, rows in failures]
    return total, pa.nulls(len(block), pa.string()), reasons_for([*out_of_range, *problems], len(block))


def _texts(survey: Survey, block: Block, field: Field, columns: Sequence[int]) -> tuple[Column, pa.Array, pa.Array]:
    """Reads a block's identifiers as ids are read. The lines of an address are joined."""
    problems = [each for each in ragged_rows(survey, block, columns) if each.status]
    parts = []
    for column in columns:
        source = SourceCells.of(survey, block, column)
        texts, faults = parse_ids(source.cells)
        problems += [source.problem(field.name, fault, rows) for fault, rows in faults.items()]
        parts.append(texts)
    whole = strung_together(parts, ", ")
    return np.full(len(block), np.nan), whole, reasons_for(problems, len(block))


def _merged(first: TheirInput, second: TheirInput) -> TheirInput:
    """Joins two columns or sheets that give one input. Where they disagree, neither is believed."""
    disagree = np.abs(first.values - second.values) > 0
    disagree |= mask_of(pc.not_equal(first.texts, second.texts).fill_null(False))
    clash = f"They give {first.field.name} twice for this member, and the two disagree. Keep one of them."
    faults = pc.coalesce(first.faults, second.faults, only_where(disagree, clash))
    is_sound = mask_of(faults.is_null())
    return replace(
        first,
        values=np.where(is_sound, np.fmax(first.values, second.values), np.nan),
        texts=pc.if_else(is_sound, pc.coalesce(first.texts, second.texts), None),
        is_given=(first.is_given | second.is_given) & is_sound,
        is_for_the_member=first.is_for_the_member | second.is_for_the_member,
        faults=faults,
    )


def _all_compared(inputs: Mapping[str, TheirInput], ours: OurCalculation) -> dict[str, TheirInput]:
    """Compares each input. A row that is blank throughout, even in a required input, was not filled in at all."""
    compared = {name: _compared(each, ours) for name, each in inputs.items()}
    required = [each for each in inputs.values() if each.field.required]
    if not required:
        return compared
    has_a_value = np.any([~np.isnan(each.values) for each in inputs.values()], axis=0)
    is_filled_in = has_a_value | np.any([mask_of(each.faults.is_valid()) for each in required], axis=0)
    return {name: replace(each, differs=each.differs & is_filled_in) for name, each in compared.items()}


def _compared(theirs: TheirInput, ours: OurCalculation) -> TheirInput:
    """Marks the rows in which their value is known, and is not ours."""
    field = theirs.field
    is_in_both = ours.has_input(field.name)
    # An amount that only they hold may be a benefit that our extract lost. Anything else merely adds to what we know.
    is_a_benefit = field.unit.is_money and _is_a_benefit(field, ours.caseload.calculation)
    is_empty = bool(np.isnan(theirs.values).all())
    if is_empty or not (is_in_both or is_a_benefit):
        return theirs
    our_values = _as_compared(ours.input_or_blank(field.name), field)
    their_values = _as_compared(theirs.values, field)
    is_known = theirs.is_given & ~np.isnan(their_values)
    return replace(theirs, differs=is_known & (our_values != their_values))


def _is_a_benefit(field: Field, calculation: Calculation) -> bool:
    """Says whether an input goes into the award. Those that came later, such as commutation, follow from it."""
    return match_header(field.name, as_last_released(calculation)) is not None


def _as_compared(values: Column, field: Field) -> Column:
    """Gives a blank its meaning: nil for an optional amount, and no for a flag. Any other stays blank, as not known."""
    if field.unit.is_money and not field.required:
        values = np.nan_to_num(values)
    elif field.options == _FLAG:
        values = np.nan_to_num(values, nan=_FLAG.index("N"))
    return in_last_places(values, field.unit)
