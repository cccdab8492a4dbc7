"""Finds whatever in their file suggests a death, an interruption or earlier arrears, on any row at all.

`their_inputs.py` reads only the columns that we know, in the rows that pair with ours. But payroll's rate cannot show
these three facts, so a status of Deceased, or a death on a row whose key is a little different, must not go unheard.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.values import parse_ids
from batch.extracts.columns.sayings import Says, what_it_says
from batch.extracts.columns.unknown import Contents, is_not_nil
from batch.extracts.columns.usual import usual_kind
from batch.extracts.columns.who import who_called
from batch.extracts.contents.likely_facts import NOT_USED, resemblances
from batch.extracts.formats.sheet import Block, Cells, Sheet, joined
from batch.extracts.layout.places import SourceCells
from batch.extracts.layout.survey import Survey
from batch.reconcile.rows import only_where
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.their_headings import input_columns
from batch.reconcile.sides.theirs import Theirs, TheirSheet
from batch.results.arrays import plain
from batch.schemes.circumstances import DECEASED
from batch.schemes.pensioner import DATE_OF_DEATH, NI_NUMBER, PAYROLL_NUMBER, UNPROVABLE
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, Field
from batch.workings.units import Unit

# The columns of the signs, beside member_id, payroll_number and ni_number.
BORN = "date_of_birth"
FACT = "fact"  # The name of the one that the sign points to.
DIED_ON = "died_on"  # Blank unless the sign is a readable date of death.
SENTENCE = "sentence"
_NUMBERS = (PAYROLL_NUMBER.name, NI_NUMBER.name)
_SCHEMA = pa.schema(
    [
        *((name, pa.string()) for name in (MEMBER_ID.name, *_NUMBERS, FACT, SENTENCE)),
        *((name, pa.float64()) for name in (BORN, DIED_ON)),
    ]
)
_NOT_PAIRED = "That row seems to be for this member too. Give the same date_of_death on the member's own row."


@dataclass(frozen=True)
class TheirSigns:
    """A row for each sign, with whom it is about."""

    table: pa.Table
    unused_columns: set[str]  # The headers that a column map could settle.


@dataclass(frozen=True)
class _Telling:
    """An unused column, and the way to find the rows in which it points to a fact."""

    column: int
    fact: Field
    shows: Callable[[Cells], Column]


@dataclass(frozen=True)
class _Sign:
    """One kind of sign, in some rows of a block."""

    fact: Field
    rows: Column
    sentences: pa.Array
    died_on: Column | float = np.nan


def their_signs(ours: Ours, theirs: Theirs) -> TheirSigns:
    """Looks through every sheet of theirs that has members."""
    in_our_extracts = {fact.name for each in ours.recalc.data.extracts for fact in each.facts.values()}
    tables = [_SCHEMA.empty_table(), *_on_unread_sheets(theirs.unread, ours)]
    unused_columns = set[str]()
    for sheet in theirs.sheets:
        fields = dict[int, Field]()
        for each in ours.calculations:
            fields |= input_columns(sheet.other_columns, each.model)
        given = in_our_extracts | {field.name for field in fields.values()}
        telling = list(_telling_columns(sheet, fields, given))
        unused_columns |= {sheet.survey.header.label(each.column) for each in telling}

        wanted = {n: each for n, each in fields.items() if each.name in (BORN, DATE_OF_DEATH.name, *_NUMBERS)}
        dates = {n: each for n, each in wanted.items() if each.unit is Unit.DATE}
        has_deaths = any(each.name == DATE_OF_DEATH.name for each in dates.values())
        survey = sheet.survey.with_styles_of(dates) if telling or has_deaths else sheet.survey
        for block in survey.blocks():
            signs = [*_deaths(survey, block, wanted), *_in_unused_columns(survey, block, telling)]
            if not sheet.is_in_the_extract:  # The extract's own headings are read with its facts.
                signs += _in_captions(survey, block)
            tables += [_with_whom(survey, block, wanted, each) for each in signs if len(each.rows)]
    return TheirSigns(pa.concat_tables(tables), unused_columns)


def _on_unread_sheets(sheets: Sequence[Sheet], ours: Ours) -> Iterator[pa.Table]:
    """A sheet called Deaths may be hidden, or a bare list whose header we cannot find. Our ids on it still count."""
    for sheet in sheets:
        if what_it_says(sheet.name, DECEASED) is Says.STATES:
            cells = pa.array([cell.strip() for _, cells in sheet.all_lines() for cell in cells], pa.string())
            member_ids = cells.filter(pc.is_in(cells, plain(ours.keys[MEMBER_ID.name])))
            sentence = f"The member is listed on {sheet.where}. Give {DATE_OF_DEATH.name}."
            sign = _Sign(DATE_OF_DEATH, np.arange(len(member_ids)), pa.repeat(sentence, len(member_ids)))
            yield _table(sign, {MEMBER_ID.name: member_ids})


def _telling_columns(sheet: TheirSheet, fields: Mapping[int, Field], given: set[str]) -> Iterator[_Telling]:
    for column, name in sheet.other_columns.items():
        if column in fields or who_called(name):
            continue
        contents = sum((Contents.of(block.columns[column]) for block in sheet.survey.blocks()), Contents())
        for fact, shows in resemblances(name, contents, usual_kind(name, contents), given):
            if fact in UNPROVABLE:
                yield _Telling(column, fact, shows)


def _deaths(survey: Survey, block: Block, fields: Mapping[int, Field]) -> Iterator[_Sign]:
    for column, field in fields.items():
        if field.name == DATE_OF_DEATH.name:
            source = SourceCells.of(survey, block, column)
            dates, faults = source.read(field)
            rows = np.unique(np.concatenate([np.flatnonzero(~np.isnan(dates)), *faults.values()]))
            yield _Sign(DATE_OF_DEATH, rows, joined(source.describe(rows), " ", _NOT_PAIRED), dates[rows])


def _in_unused_columns(survey: Survey, block: Block, telling: Sequence[_Telling]) -> Iterator[_Sign]:
    for each in telling:
        source = SourceCells.of(survey, block, each.column)
        rows = np.flatnonzero(each.shows(source.cells))
        yield _Sign(each.fact, rows, joined(source.describe(rows), " ", NOT_USED.format(each.fact.name)))


def _in_captions(survey: Survey, block: Block) -> Iterator[_Sign]:
    for caption in survey.captions:
        if what_it_says(caption.text, DECEASED) is Says.STATES:
            rows = np.flatnonzero(caption.covers(block.rows))
            yield _Sign(DATE_OF_DEATH, rows, pa.repeat(f"{caption.cited} Give {DATE_OF_DEATH.name}.", len(rows)))


def _with_whom(survey: Survey, block: Block, fields: Mapping[int, Field], sign: _Sign) -> pa.Table:
    member_ids = survey.header.ids(block, MEMBER_ID.name)
    assert member_ids is not None
    whom = {MEMBER_ID.name: member_ids.take(sign.rows)}
    for column, field in fields.items():
        source = SourceCells.of(survey, block, column)
        if field.name == BORN:
            whom[BORN] = source.read(field)[0][sign.rows]
        elif field.name in _NUMBERS:
            cells = source.cells.take(sign.rows)
            whom[field.name] = only_where(is_not_nil(cells), parse_ids(cells)[0])
    return _table(sign, whom)


def _table(sign: _Sign, whom: Mapping[str, pa.Array | Column]) -> pa.Table:
    count = len(sign.rows)
    unknown = {**dict.fromkeys(_NUMBERS, pa.nulls(count, pa.string())), BORN: np.full(count, np.nan)}
    what = {FACT: pa.repeat(sign.fact.name, count), SENTENCE: sign.sentences, DIED_ON: np.full(count, sign.died_on)}
    return pa.table({**unknown, **whom, **what}, schema=_SCHEMA)
