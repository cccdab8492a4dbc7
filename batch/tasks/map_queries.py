"""Putting a question in a column map for each column that a finished run had doubts about.

Unlike a draft's `decide`, a query stops nothing. Until someone answers it, every run is as it was.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import ColumnMap, MapLine
from batch.extracts.contents.draft_map import DraftLine, Urgency
from batch.extracts.options import ReadOptions
from batch.tasks.map import Draft, answers_in, filled_in_from, in_order, write_draft
from batch.tasks.sheet_draft import DraftedSheets, draft_sheets

_WHY = "A run had doubts about this column."
_HOW_IT_IS_ADDED = "If you choose an input that another column has too, the two are added."


def add_queries(
    files: Sequence[Path], options: ReadOptions, target: Path, headers: Collection[str], *, their_figures: bool
) -> None:
    """Adds a query for each of these headers that has no answer, in the map at the target or in that of the options."""
    existing = answers_in(target, force=False)
    earlier = filled_in_from(options.column_map, existing)
    drafted = draft_sheets(files, replace(options, column_map=earlier), their_figures=their_figures)
    queried = (set(map(squashed, headers)) & drafted.lines.keys()) - earlier.answered

    lines = dict(_known_amounts(drafted)) if queried & drafted.amounts else {}
    for key, line in earlier.lines.items():
        if key in drafted.lines:
            lines[key] = replace(drafted.lines[key], line=line, found_in=line.found_in)
        elif key in existing.lines:
            lines[key] = DraftLine(line, found_in=line.found_in)
    for key, row in drafted.lines.items():
        if key in queried:
            lines[key] = _as_a_query(row, earlier, holds_amounts=key in drafted.amounts)
    if lines:
        write_draft(Draft(in_order(lines, existing), drafted.about), drafted.choices, target, files)


def _as_a_query(row: DraftLine, earlier: ColumnMap, *, holds_amounts: bool) -> DraftLine:
    theirs = row.line.theirs
    line = earlier.lines.get(squashed(theirs), MapLine(theirs, ""))
    advice = "" if row.line.is_only_noted else row.why
    why = " ".join(filter(None, (_WHY, advice, _HOW_IT_IS_ADDED if holds_amounts else "")))
    query = replace(line, ours="", is_only_noted=True, is_queried=True)
    return replace(row, line=query, why=why, urgency=Urgency.MAY_CHANGE_A_FIGURE)


def _known_amounts(drafted: DraftedSheets) -> Iterator[tuple[str, DraftLine]]:
    """Gives a line to each amount that we know by its header, since amounts are added only if the map names each.

    The line repeats the header, and so changes nothing by itself.
    """
    amount_names = {each.name for each in drafted.choices if each.unit.is_money}
    headings = {heading for header in drafted.headers for heading in header.headings}
    for key, row in drafted.lines.items():
        if row.line.ours in amount_names and row.line.theirs in headings:
            yield key, replace(row, line=MapLine(row.line.theirs, row.line.theirs))
