"""What some files' sheets give a draft map: what each is for, a line for each column, and the choices."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import KEY_FIELDS, THEIR_PREFIX, detail_fields, facts_of, match_fields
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
from batch.extracts.formats.paths import open_files
from batch.extracts.layout.finding import likely_header
from batch.extracts.layout.header import Header
from batch.extracts.options import ReadOptions
from batch.factors.load import load_factors, packaged_file
from batch.reports.templates.extract_book import template_numbers
from batch.schemes import CALCULATIONS, calculation_called
from batch.schemes.common import DATE_OF_BIRTH, RETIREMENT_DATE
from batch.schemes.pensioner import FACTS
from batch.wording import listed
from batch.workings.calculation import Calculation, Model, all_fields
from batch.workings.fields import Field

_MOST_PLACES = 3  # A folder may hold dozens of files with one layout.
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
class _Part:
    """One sheet's part of the map."""

    lines: list[DraftLine]
    choices: list[Field]  # What its columns could be mapped to.
    subject: str


@dataclass(frozen=True)
class DraftedSheets:
    """All the sheets' parts together."""

    headers: Sequence[Header]
    lines: Mapping[str, DraftLine]  # By their header, squashed.
    amounts: set[str]  # The keys of the lines whose columns hold amounts.
    choices: Sequence[Field]
    about: str  # Tells the user what each sheet was taken to be for.


def draft_sheets(files: Sequence[Path], options: ReadOptions, *, their_figures: bool) -> DraftedSheets:
    """Drafts a line for every column of every sheet that has a table, starting from the map in the options."""
    sheets, _ = open_files(files, options.sheets)
    headers = [each for sheet in sheets if (each := likely_header(sheet, options))]
    if not headers:
        raise CannotRun(f"No row of headings with figures under it was found in {', '.join(map(str, files))}.")
    lines = dict[str, DraftLine]()
    amounts = set()
    choices = list(KEY_FIELDS)
    about = []
    for header, place in _with_places(headers):
        specimens = specimens_of(header)
        part = _draft_sheet(header, specimens, their_figures=their_figures, is_only_sheet=len(headers) == 1)
        choices += part.choices
        about.append(f"{header.sheet.where} was taken to be for {part.subject}.")
        for row, specimen in zip(part.lines, specimens.values(), strict=True):
            key = squashed(row.line.theirs)
            placed = replace(row, found_in=(place,))
            lines[key] = _merged(lines[key], placed) if key in lines else placed
            if specimen.is_amounts:
                amounts.add(key)
    return DraftedSheets(headers, lines, amounts, choices, " ".join(about))


def _with_places(headers: Sequence[Header]) -> Iterator[tuple[Header, str]]:
    """Names each sheet for the map. Every layout is named, since a run tells by that which lines are meant for it."""
    by_layout = defaultdict[frozenset[str], list[str]](list)
    for header in headers:
        alike = by_layout[frozenset(map(squashed, header.headings))]
        alike.append(header.sheet.where)
        yield header, header.sheet.where if len(alike) <= _MOST_PLACES else f"more like {alike[0]}"


def _merged(first: DraftLine, later: DraftLine) -> DraftLine:
    """A header that several sheets share has one line: the first sheet's, unless only a later sheet needs it."""
    kept = later if first.line.is_only_noted else first
    return replace(kept, found_in=(*first.found_in, *later.found_in))


def _draft_sheet(
    header: Header, specimens: Mapping[int, Specimen], *, their_figures: bool, is_only_sheet: bool
) -> _Part:
    """Every extract of members has dates, so a lone sheet without any is taken for the administrator's figures."""
    has_dates = any(each.dates is not None for each in specimens.values())
    if their_figures or (is_only_sheet and not has_dates and not detail_group(header)):
        return _for_their_figures(header, specimens)
    return _for_members(header, specimens)


def _for_their_figures(header: Header, specimens: Mapping[int, Specimen]) -> _Part:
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
    return _Part(list(lines), [*figures, *inputs, *FACTS], "the administrator's figures")


def _for_members(header: Header, specimens: Mapping[int, Specimen]) -> _Part:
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
    return _Part(drafted, _inputs(calculation), calculation.id + warning)
