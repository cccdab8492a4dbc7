"""Drafting a column map for some extracts, or for the administrator's figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.columns.column_map import has_map_headings, read_column_map
from batch.extracts.columns.map_lines import DECIDE, ColumnMap, MapLine
from batch.extracts.columns.names import key_columns, match_fields
from batch.extracts.contents.draft_map import DraftLine, Urgency
from batch.extracts.formats.paths import open_files
from batch.extracts.layout.header import Header
from batch.extracts.options import ReadOptions
from batch.factors.load import find_factor_file
from batch.files import writing
from batch.reports.flat import is_workbook, open_flat
from batch.reports.templates.map_book import has_suggestions, map_table, write_map
from batch.results.caseload import Heading
from batch.schemes import CALCULATIONS
from batch.tasks.sheet_draft import draft_sheets, figure_fields
from batch.wording import counted
from batch.workings.fields import MEMBER_ID, Field

# This is only a quick look, to decide whether to offer a map, so it does not search as far as a run does.
_ROWS_SEARCHED = 20


@dataclass(frozen=True)
class Draft:
    """A drafted map, as it was written."""

    lines: list[DraftLine]
    about: str  # Tells the user what each sheet was taken to be for.

    @property
    def undecided(self) -> int:
        return sum(each.line.ours == DECIDE for each in self.lines)

    @property
    def next_step(self) -> str:
        """Tells the user what to do in the draft."""
        if not self.undecided:
            return "It has no question left. Check its answers, and change any that is wrong."
        are_at_the_top = all(each.line.ours == DECIDE for each in self.lines[: self.undecided])
        where = ", at the top" if are_at_the_top else ""
        answer = f"Answer the {counted(self.undecided, 'row')} marked {DECIDE}{where}."
        if has_suggestions(self.lines):
            return f"{answer} Once you have read the suggestions, yes in the first row accepts them all."
        return answer


def answers_in(target: Path, *, force: bool) -> ColumnMap:
    """Reads the map that is about to be replaced. Any other file there is replaced only by force."""
    if target.is_file() and has_map_headings(target):
        return read_column_map(target)
    if target.exists() and not force:
        raise CannotRun(f"{target} already exists, and has no headings theirs and ours. Choose another name.")
    return ColumnMap()


def draft_map(files: Sequence[Path], options: ReadOptions, target: Path, *, their_figures: bool, force: bool) -> Draft:
    """Writes a line for every column of the files. A map that is already at the target keeps its answers and order."""
    if target.suffix.lower() not in (".xlsx", ".csv"):
        raise CannotRun(f"The name of the column map {target} must end in .xlsx or .csv. Change it.")
    existing = answers_in(target, force=force)
    earlier = filled_in_from(options.column_map, existing)
    drafted = draft_sheets(files, replace(options, column_map=earlier), their_figures=their_figures)
    lines = dict(drafted.lines)
    for key, line in earlier.lines.items():
        if line.is_an_answer and key not in lines:
            lines[key] = _without_its_header(line, earlier, drafted.headers)
    about = drafted.about
    if not (their_figures or options.calculation or earlier.lines):
        about += " If that is wrong, delete the map and add --calculation."
    draft = Draft(in_order(lines, existing), about)
    write_draft(draft, drafted.choices, target, files)
    return draft


def filled_in_from(other: ColumnMap, own: ColumnMap) -> ColumnMap:
    """Takes another map's line wherever this one has none, or has one on which the user has not begun."""
    lines = dict(other.lines)
    for key, line in own.lines.items():
        is_offered = key in lines and lines[key].is_an_answer
        lines[key] = replace(lines[key], remarks=line.remarks) if is_offered and not line.is_begun else line
    return ColumnMap(lines)


def _without_its_header(line: MapLine, earlier: ColumnMap, headers: Sequence[Header]) -> DraftLine:
    """Keeps an answer whose header is in no file. If it went from these very files, every run must still miss it."""
    is_of_others = all(earlier.is_for_other_sheets(line, each.headings, each.sheet.where) for each in headers)
    return DraftLine(line, why="No file has this header now.", found_in=line.found_in if is_of_others else ())


def in_order(lines: Mapping[str, DraftLine], existing: ColumnMap) -> list[DraftLine]:
    """Leaves the existing rows as the user has them. New questions go above them, and other new rows below."""
    kept = [lines[key] for key in existing.lines if key in lines]
    new = sorted((each for key, each in lines.items() if key not in existing.lines), key=lambda each: each.urgency)
    questions = [each for each in new if each.urgency < Urgency.ANSWERED]
    others = [each for each in new if each.urgency >= Urgency.ANSWERED]
    return [*questions, *kept, *others]


def write_draft(draft: Draft, choices: Sequence[Field], target: Path, sources: Sequence[Path]) -> None:
    """Writes the map over any that is there, as a workbook or as CSV."""
    with writing(target, force=True, protected=[*sources, find_factor_file()]) as outputs:
        if is_workbook(target):
            write_map(outputs.keep_open(target), draft.lines, choices, draft.about)
        else:
            table = map_table(draft.lines)
            file = open_flat(target, [Heading(name, name) for name in table.column_names], outputs)
            file.append(table)
            file.finish()


def needs_map_for_figures(path: Path) -> bool:
    """Says whether no sheet of their file has both an id and a figure under names that we know."""
    figures = figure_fields(CALCULATIONS.values())
    return not any(
        MEMBER_ID.name in key_columns(cells) and any(match_fields(cell, figures) for cell in cells)
        for sheet in open_files([path])[0]
        for _, cells in sheet.top[:_ROWS_SEARCHED]
    )
