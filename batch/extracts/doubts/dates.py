"""A column of dates that is not used, where a date that could change the figure is missing."""

import re
from collections.abc import Iterator, Mapping

import numpy as np

from batch.extracts.cells.problems import Problem
from batch.extracts.columns.map_lines import IGNORE
from batch.extracts.columns.unknown import header_words, is_not_nil
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import Matters, about_cells, any_named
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
    for wanted in missing:
        if re.search(wanted.in_header, header_words(heading)):
            could_be = unsaid
        elif is_one_day or any_named(wanted.answered_by, extract.inputs_in_use):
            continue
        else:
            could_be = unsaid & _falls_in_place(dates, wanted, inputs)
        rows = np.flatnonzero(could_be & matters[wanted]())
        sentence = (
            f"That date was not used. If it is {wanted.noun}, it would change the figure. "
            f"{wanted.remedy}, or map the column to {IGNORE}."
        )
        yield about_cells(source, rows, Status.OK, "unused_date", sentence)
        unsaid[rows] = False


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
