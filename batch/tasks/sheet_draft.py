"""One sheet's part of a draft map: what the sheet is for, and what its columns could be mapped to."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from batch.extracts.columns.names import THEIR_PREFIX, detail_fields, facts_of, match_fields
from batch.extracts.columns.suggestions import Specimen
from batch.extracts.contents.draft_map import (
    DraftLine,
    certain_facts,
    certain_inputs,
    draft_lines,
    likely_calculation,
    name_in_map,
    specimens_of,
)
from batch.extracts.contents.joining import detail_group
from batch.extracts.layout.header import Header
from batch.factors.load import load_factors, packaged_file
from batch.reports.templates.extract_book import template_numbers
from batch.schemes import CALCULATIONS, calculation_called
from batch.schemes.common import DATE_OF_BIRTH, RETIREMENT_DATE
from batch.schemes.pensioner import FACTS
from batch.wording import listed
from batch.workings.calculation import Calculation, Model, all_fields
from batch.workings.fields import Field

_FIGURE_HINTS = {"total_pension": ("pension at retirement",), "total_lump_sum": ("retirement grant", "pcls")}
# In the administrator's file, these inputs' names more likely head a result.
_MAY_BE_RESULTS = ("pension", "lump_sum", "retirement_grant")


def figure_fields(calculations: Iterable[Calculation], prefix: str = "") -> list[Field]:
    """Lists the calculations' headline results, as columns that the administrator's figures could fill."""
    factors = load_factors(packaged_file())
    works = [Model.complete(each, factors, template_numbers(each)[:1]).work for each in calculations]
    steps = {headline.step.name: headline.step for work in works for headline in work.headlines}
    return [
        Field(
            prefix + name,
            step.label,
            step.unit,
            "The administrator's figure, to compare with ours.",
            hints=(name.removeprefix("total_"), *_FIGURE_HINTS.get(name, ())),
        )
        for name, step in steps.items()
    ]


def _inputs(calculation: Calculation) -> list[Field]:
    """Lists everything that a column of this calculation's extract could be mapped to."""
    group = calculation.repeating
    in_long_form = [replace(each, name=name_in_map(group, each)) for each in detail_fields(group)] if group else []
    return [
        *all_fields(calculation, template_numbers(calculation)),
        *in_long_form,
        *facts_of(calculation),
        *figure_fields([calculation], THEIR_PREFIX),
    ]


@dataclass(frozen=True)
class SheetDraft:
    """One sheet's part of the map."""

    lines: list[DraftLine]
    choices: list[Field]  # What its columns could be mapped to.
    subject: str


def draft_sheet(header: Header, *, their_figures: bool, is_only_sheet: bool) -> SheetDraft:
    """Every extract of members has dates, so a lone sheet without any is taken for the administrator's figures."""
    specimens = specimens_of(header)
    has_dates = any(each.dates is not None for each in specimens.values())
    if their_figures or (is_only_sheet and not has_dates and not detail_group(header)):
        return _for_their_figures(header, specimens)
    return _for_members(header, specimens)


def _for_their_figures(header: Header, specimens: Mapping[int, Specimen]) -> SheetDraft:
    asked = header.options.calculation
    calculations = [calculation_called(asked)] if asked else list(CALCULATIONS.values())
    figures = figure_fields(calculations)
    inputs = [each for calculation in calculations for each in all_fields(calculation, template_numbers(calculation))]
    certain = certain_facts(header, FACTS)
    for calculation in calculations:
        found = {column: match.field.name for column, match in header.inputs_of(calculation).items()}
        certain |= {column: name for column, name in found.items() if name not in _MAY_BE_RESULTS}
    certain |= {column: each.name for column, name in enumerate(header.names) if (each := match_fields(name, figures))}
    lines = draft_lines(header, specimens, certain, (*figures, DATE_OF_BIRTH, RETIREMENT_DATE, *FACTS), None)
    return SheetDraft(list(lines), [*figures, *inputs, *FACTS], "the administrator's figures")


def _for_members(header: Header, specimens: Mapping[int, Specimen]) -> SheetDraft:
    calculation = likely_calculation(header, specimens)
    certain = certain_facts(header, facts_of(calculation)) | certain_inputs(header, calculation)
    certain |= {column: name for column, name in enumerate(header.names) if name.startswith(THEIR_PREFIX)}
    lines = draft_lines(
        header, specimens, certain, (*all_fields(calculation, ()), *facts_of(calculation)), calculation.repeating
    )
    drafted = list(lines)
    given = {*header.options.settings, *(name for each in drafted for name in (each.line.ours, each.suggested))}
    lacking = [each.name for each in calculation.fields if each.required and each.name not in given]
    warning = f", and we saw no column for {listed(lacking)}" if lacking and not detail_group(header) else ""
    return SheetDraft(drafted, _inputs(calculation), calculation.id + warning)
