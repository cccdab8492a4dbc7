"""Drafting a column map for some extracts, or for the administrator's figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.columns.column_map import DECIDE, OURS, THEIRS, ColumnMap, read_column_map
from batch.extracts.columns.names import KEY_FIELDS, THEIR_PREFIX, detail_fields, key_columns, match_fields
from batch.extracts.columns.suggestions import Specimen
from batch.extracts.contents.draft_map import DraftLine, certain_inputs, draft_lines, likely_calculation, specimens_of
from batch.extracts.contents.joining import detail_group
from batch.extracts.formats import open_sheets
from batch.extracts.formats.paths import expand, open_files
from batch.extracts.layout.finding import likely_header
from batch.extracts.layout.header import Header
from batch.extracts.options import ReadOptions
from batch.factors.load import find_factor_file, load_factors, packaged_file
from batch.files import writing
from batch.reports.extract_book import template_numbers
from batch.reports.flat import is_workbook, open_flat
from batch.reports.map_book import map_table, write_map
from batch.results.caseload import Heading
from batch.schemes import CALCULATIONS, calculation_called
from batch.workings.calculation import Calculation, Model, all_fields
from batch.workings.fields import MEMBER_ID, Field


@dataclass(frozen=True)
class Draft:
    lines: list[DraftLine]
    about: str

    @property
    def undecided(self) -> int:
        return sum(each.line.ours == DECIDE for each in self.lines)


def _figures(calculations: Iterable[Calculation], prefix: str = "") -> list[Field]:
    factors = load_factors(packaged_file())
    works = [Model.complete(each, factors, template_numbers(each)[:1]).work for each in calculations]
    steps = {headline.step.name: headline.step for work in works for headline in work.headlines}
    return [
        Field(
            prefix + name,
            step.label,
            step.unit,
            "The administrator's figure, to compare with ours.",
            hints=(name.removeprefix("total_"),),
        )
        for name, step in steps.items()
    ]


def _inputs(calculation: Calculation) -> list[Field]:
    group = calculation.repeating
    in_long_form = [] if group is None else detail_fields(group)
    if group and not group.by_year:
        in_long_form = [replace(each, name=f"{group.noun}_{each.name}") for each in in_long_form]
    return [
        *all_fields(calculation, template_numbers(calculation)),
        *in_long_form,
        *_figures([calculation], THEIR_PREFIX),
    ]


def _answers_in(target: Path, *, force: bool) -> ColumnMap:
    if target.is_file() and {THEIRS, OURS} <= {
        squashed(cell) for _, cells in open_sheets(target)[0].top[:1] for cell in cells
    }:
        return read_column_map(target)
    if target.exists() and not force:
        raise CannotRun(f"{target} already exists, and has no headings theirs and ours. Choose another name.")
    return ColumnMap()


def _for_their_figures(header: Header, specimens: Mapping[int, Specimen]) -> tuple[list[DraftLine], list[Field]]:
    asked = header.options.calculation
    fields = _figures([calculation_called(asked)] if asked else CALCULATIONS.values())
    certain = {column: each.name for column, name in enumerate(header.names) if (each := match_fields(name, fields))}
    return list(draft_lines(header, specimens, certain, fields, None)), fields


def _for_members(header: Header, specimens: Mapping[int, Specimen], calculation: Calculation) -> list[DraftLine]:
    certain = certain_inputs(header, calculation)
    certain |= {column: name for column, name in enumerate(header.names) if name.startswith(THEIR_PREFIX)}
    return list(draft_lines(header, specimens, certain, calculation.fields, calculation.repeating))


def draft_map(paths: Sequence[Path], options: ReadOptions, target: Path, *, their_figures: bool, force: bool) -> Draft:
    """A map that is already at the target is brought up to date, and keeps its answers."""
    if target.suffix.lower() not in (".xlsx", ".csv"):
        raise CannotRun(f"-o {target} must end in .xlsx or .csv.")
    files = [each for each in expand(paths, []) if each in paths or each.resolve() != target.resolve()]
    earlier = {**options.column_map.lines, **_answers_in(target, force=force).lines}
    options = replace(options, column_map=ColumnMap(earlier))
    headers = [each for sheet in open_files(files, options.sheets)[0] if (each := likely_header(sheet, options))]
    if not headers:
        raise CannotRun(f"No row of headings with figures under it was found in {', '.join(map(str, paths))}.")
    lines = dict[str, DraftLine]()
    choices = list(KEY_FIELDS)
    about = []
    for header in headers:
        specimens = specimens_of(header)
        has_dates = any(each.dates is not None for each in specimens.values())  # Every extract of members has.
        if their_figures or (len(headers) == 1 and not has_dates and not detail_group(header)):
            drafted, fields = _for_their_figures(header, specimens)
            subject = "the administrator's figures"
        else:
            calculation = likely_calculation(header, specimens)
            drafted = _for_members(header, specimens, calculation)
            fields = _inputs(calculation)
            subject = calculation.id
        choices += fields
        about.append(f"{header.sheet.where} was taken to be for {subject}.")
        lines |= {key: row for row in drafted if (key := squashed(row.line.theirs)) not in lines}
    for key, line in earlier.items():
        if line.ours != DECIDE:
            lines.setdefault(key, DraftLine(line, why="No file has this header now."))
    draft = Draft(list(lines.values()), " ".join(about))
    _write(draft, choices, target, files)
    return draft


def _write(draft: Draft, choices: Sequence[Field], target: Path, sources: Sequence[Path]) -> None:
    with writing(target, force=True, protected=[*sources, find_factor_file()]) as outputs:
        if is_workbook(target):
            write_map(outputs.keep_open(target), draft.lines, choices, draft.about)
        else:
            table = map_table(draft.lines)
            file = open_flat(target, [Heading(name, name) for name in table.column_names], outputs)
            file.append(table)
            file.finish()


def needs_map_for_figures(path: Path) -> bool:
    """Whether no sheet of their file has both an id and a figure under names that we know."""
    figures = _figures(CALCULATIONS.values())
    return not any(
        MEMBER_ID.name in key_columns(cells) and any(match_fields(cell, figures) for cell in cells)
        for sheet in open_files([path])[0]
        for _, cells in sheet.top[:20]
    )
