"""A column of dates that is not used, where a date that could change the figure is missing."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.unknown import is_not_nil
from batch.extracts.columns.usual import SURVIVORS
from batch.extracts.columns.words import header_words
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import Matters, about_cells, any_named, once_for_each_column
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.places import SourceCells
from batch.schemes.circumstances import MissingDate
from batch.workings.calendar import Column
from batch.workings.fields import day
from batch.workings.steps import Status
from batch.workings.units import Unit

_ANY_DATE = day("date", "Date", "")
# One date against at least this many members is the day of a run or a payroll, and no event in their own lives.
_MANY_MEMBERS = 5
# So is a date that this share of them have, where the event is a rare one.
_SHARE_ON_ONE_DAY = 0.1
# A rare event does not befall more than this share of the members. It takes some rows to tell.
_MOST_WITH_A_RARE_EVENT = 2 / 3
_ENOUGH_ROWS = 10


def unused_dates(
    extract: Extract, block: Block, source: SourceCells, matters: Matters, unsaid: Column
) -> Iterator[Problem]:
    """Finds the rows whose cell could be a missing date, by its header or by where it falls among the row's dates."""
    missing = [each for each in matters if isinstance(each, MissingDate)]
    contents = extract.survey.contents[source.column]
    heading = extract.header.headings[source.column]
    if not missing or not contents.is_dates(heading):
        return
    dates, _ = source.read(_ANY_DATE)
    inputs = _date_inputs(extract, block)
    # A last day and a first day are a day apart, so a date that near an input only says it again.
    is_news = ~np.any([np.abs(dates - each) <= 1 for each in inputs.values()], axis=0)
    unsaid = unsaid & is_not_nil(source.cells) & is_news
    is_one_day = len(contents.distinct or ()) == 1 and contents.filled >= max(_MANY_MEMBERS, extract.rows)
    kind = extract.usual.get(source.column)
    for wanted in missing:
        is_named = bool(re.search(wanted.in_header, header_words(heading)))
        is_answered = any_named(wanted.answered_by, extract.fields if wanted.is_rare else extract.inputs_in_use)
        if is_named and kind is None:
            could_be = unsaid
        elif is_one_day or (is_answered and not is_named) or (kind is SURVIVORS and not wanted.is_rare):
            continue
        else:
            could_be = unsaid & _falls_in_place(dates, wanted, inputs)
            if wanted.is_rare:
                could_be &= _could_be_rare(extract, source.column, dates)
        rows = np.flatnonzero(could_be & matters[wanted]())
        sentence = (
            f"That date was not used. If it is {wanted.noun}, it would change the figure. "
            f"{wanted.remedy}, or map the column to {IGNORE}."
        )
        yield about_cells(source, rows, Status.OK, "unused_date", sentence)
        unsaid[rows] = False


def _could_be_rare(extract: Extract, column: int, dates: Column) -> Column:
    """Marks the dates that could be of an event in a few members' own lives, going by the rest of their column."""
    sampled = _sampled_dates(extract, column)
    days, counts = np.unique(sampled[~np.isnan(sampled)], return_counts=True)
    is_shared = counts >= max(_MANY_MEMBERS, _SHARE_ON_ONE_DAY * len(sampled))
    # Where most were last paid on one day, the few earlier dates stand out. A few who share a date may all have died.
    if counts.sum() <= _MOST_WITH_A_RARE_EVENT * len(sampled) or len(sampled) < _ENOUGH_ROWS:
        return np.ones(len(dates), dtype=bool)
    most_share_a_day = counts[is_shared].sum() > counts[~is_shared].sum()
    could_be: Column = ~np.isin(dates, days[is_shared]) & most_share_a_day
    return could_be


@once_for_each_column
def _sampled_dates(extract: Extract, column: int) -> Column:
    source = SourceCells.of(extract.survey, extract.members_in(extract.survey.sample), column)
    dates, _ = source.read(_ANY_DATE)
    return np.where(is_not_nil(source.cells), dates, np.nan)


def _date_inputs(extract: Extract, block: Block) -> dict[str, Column]:
    """Reads the block's dates, with any --set value in their blanks."""
    sources = extract.sources(block)
    dates = {}
    for name, each in extract.fields.items():
        if each.unit is Unit.DATE:
            values = sources[name][0].read(each)[0] if name in sources else np.full(len(block), np.nan)
            setting = extract.settings.get(name)
            dates[name] = np.where(np.isnan(values), setting.value, values) if setting else values
    return dates


def _falls_in_place(dates: Column, wanted: MissingDate, inputs: Mapping[str, Column]) -> Column:
    """Marks the dates that are not known to be too early or too late. One that cannot be read could be either."""
    too_early = [dates < inputs[name] for name in wanted.after if name in inputs]
    too_late = [dates > inputs[name] for name in wanted.before if name in inputs]
    in_place: Column = ~np.any([*too_early, *too_late], axis=0)
    return in_place
