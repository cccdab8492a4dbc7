"""Which answers in other column maps hold for a file too, so that nobody is asked the same question twice.

An id or a date means the same in any file. An amount does not: "Pension" may be monthly in one file and yearly in
another, or an input in the extract and a result in the administrator's figures. So an answer about an amount, or one
that ignores a column, is reused only between files that are laid out alike.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import ColumnMap, MapLine
from batch.extracts.columns.names import KEY_FIELDS, THEIR_PREFIX, WHO, fact_called, input_called, match_fields
from batch.extracts.formats.paths import open_files
from batch.extracts.layout.finding import likely_header
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from batch.schemes.pensioner import ADDRESS
from batch.workings.units import Unit

# Two files are laid out alike if this share of the headers of one is in the other. It allows for a column or two
# being added or dropped between one year's extract and the next.
_SHARE_IN_COMMON = 0.8


@dataclass(frozen=True)
class ReusedAnswers:
    """Lines taken from other maps. Both parts are by their header, squashed."""

    lines: Mapping[str, MapLine]
    origins: Mapping[str, Path]

    @property
    def column_map(self) -> ColumnMap:
        return ColumnMap(self.lines)

    def only_for(self, headers: Collection[str]) -> "ReusedAnswers":
        """Keeps the answers for these headers, which are squashed."""
        wanted = [header for header in self.lines if header in headers]
        return ReusedAnswers({each: self.lines[each] for each in wanted}, {each: self.origins[each] for each in wanted})


def answers_for(
    files: Sequence[Path], options: ReadOptions, own: ColumnMap, maps: Mapping[Path, ColumnMap], *, their_figures: bool
) -> ReusedAnswers:
    """Finds the answers that the files' `own` map lacks. A column on which the others disagree is left to be asked."""
    headers = _headers_of(files, options) if maps else set()
    begun = {header: line for header, line in own.lines.items() if line.is_begun and header in headers}
    taken = {line.ours for line in begun.values() if _holds_in_any_file(line)} - {*WHO, ADDRESS.name}
    offered = defaultdict[str, dict[Path, MapLine]](dict)
    for path, column_map in maps.items():
        is_alike = _has_their_figures(column_map) == their_figures and _are_alike(headers, column_map.lines.keys())
        for header, line in column_map.lines.items():
            is_wanted = header in headers and header not in begun and line.ours not in taken
            if is_wanted and line.is_an_answer and (is_alike or _holds_in_any_file(line)):
                offered[header][path] = line

    lines = {}
    origins = {}
    for header, by_map in offered.items():
        if len({(line.ours, line.multiply_by, line.values_text) for line in by_map.values()}) == 1:
            origins[header], lines[header] = next(iter(by_map.items()))
    return ReusedAnswers(lines, origins)


def _headers_of(files: Sequence[Path], options: ReadOptions) -> set[str]:
    sheets, _ = open_files(files, options.sheets)
    headers = filter(None, (likely_header(sheet, options) for sheet in sheets))
    return {squashed(heading) for header in headers for heading in header.headings if heading}


def _are_alike(headers: set[str], others: Collection[str]) -> bool:
    return len(headers.intersection(others)) >= _SHARE_IN_COMMON * max(len(headers), len(others))


def _has_their_figures(column_map: ColumnMap) -> bool:
    """Says whether a map is for the administrator's figures: only such a map names one of our results."""
    answers = {line.ours for line in column_map.lines.values() if line.is_an_answer} - {"", *WHO}
    return any(
        not (input_called(ours) or match_fields(ours, KEY_FIELDS) or ours.startswith(THEIR_PREFIX)) for ours in answers
    )


def _holds_in_any_file(line: MapLine) -> bool:
    """Says whether the answer is a key, a name, a date or other text. Codes and units may differ between files."""
    if line.changes_cells or not line.ours:
        return False
    if line.ours in WHO or match_fields(line.ours, KEY_FIELDS):
        return True
    inputs = [field for calculation in CALCULATIONS.values() for field in calculation.fields]
    field = match_fields(line.ours, inputs) or fact_called(line.ours)
    return field is not None and field.unit in (Unit.DATE, Unit.TEXT)
