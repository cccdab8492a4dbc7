"""Finding a table in which each key, such as an age or a band, has its figures beside it."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from batch.factors.importing.bands import BAND, band_in, closing_row, with_from_and_to_joined, with_sentences_as_bands
from batch.factors.importing.pension_column import with_only_the_pension
from batch.factors.importing.published import DATE, FIGURE, Cell, Line, PublishedSheet
from batch.factors.layout import FiguresByKey
from batch.factors.series import is_running_series
from batch.wording import counted
from batch.workings.tables import Edition, Layout, column_name, heading_unit

_NUMBER_OR_DATE = re.compile(rf"{DATE.pattern}|{FIGURE.pattern}|[\d-]{{10}}")
# A cell with this many words is a note, and not a figure with a slip in it.
_WORDS_IN_A_NOTE = 4


@dataclass(frozen=True)
class _Entry:
    """A key, and the cells beside it."""

    key: Cell
    figures: Line


def list_figures(sheet: PublishedSheet, like: Edition, nil_columns: Collection[str]) -> FiguresByKey:
    """Reads the figures for the columns of `like`. It is empty if the sheet has nothing of that shape.

    The `nil_columns` are not looked for, and are nought throughout.
    """
    if like.layout is Layout.LIST and list(like.columns) == ["reduction"]:
        sheet = with_only_the_pension(sheet)
    is_banded = like.layout is Layout.BANDS
    headings = [heading for heading in like.headings if column_name(heading) not in nil_columns]
    lines = _table_lines(sheet, is_banded=is_banded)
    entries = [entry for line in lines for entry in _entries(line, len(headings), is_banded=is_banded)]
    complete = [entry for entry in entries if len(entry.figures) == len(headings)]
    # One band can be a whole table, and one row all that a series adds. Elsewhere a lone pair may well be a note.
    fewest = 1 if is_banded or is_running_series(like.table) else 2
    if len(complete) < fewest:
        return {}
    _refuse_unreadable_keys(sheet, lines, complete, like.key_heading)
    _refuse_incomplete_entries(sheet, entries, complete, headings)
    # A row that is missing from a list leaves a gap. In any other table its neighbour would silently take its place.
    if like.layout is not Layout.LIST:
        _refuse_rows_passed_over(sheet, lines, complete, like)
    if is_banded:
        _refuse_figures_out_of_line(sheet, complete)

    published_order = _column_order(sheet, headings, complete[0].figures)
    found: FiguresByKey = {}
    bands = []
    for entry in complete:
        figures = dict.fromkeys(like.headings, 0.0)
        for heading, cell in zip(published_order, entry.figures, strict=True):
            figures[heading] = sheet.factor(cell, heading_unit(heading))
        if is_banded and (band := band_in(entry.key)):
            bands.append(band)
            key = band.start
        else:
            key = sheet.value(entry.key, heading_unit(like.key_heading))
        sheet.add_row(found, key, list(figures.values()), entry.key)
    # "Nought years: nil" only says that someone on time is not adjusted. Our tables start at one year.
    if like.layout is Layout.LIST and like.keys[0] == 1 and 0 in found and not any(found[0]):
        del found[0]
    if bands:
        found |= closing_row(sheet, bands, len(like.headings))
    return found


def _table_lines(sheet: PublishedSheet, *, is_banded: bool) -> list[Line]:
    if sheet.is_transposed:
        return _lines_without_notes(sheet)
    if is_banded:
        return list(with_sentences_as_bands(sheet.lines()))
    return sheet.lines()


def _lines_without_notes(sheet: PublishedSheet) -> list[Line]:
    """Once a sheet is transposed, its notes stand beside its figures, in columns that are at most half as full."""
    figures_in_column = Counter(cell.column for cell in sheet.cells if cell.figure is not None)
    fullest = max(figures_in_column.values(), default=0)
    return [[cell for cell in line if 2 * figures_in_column[cell.column] > fullest] for line in sheet.lines()]


def _is_a_key(cell: Cell, *, is_banded: bool) -> bool:
    return bool((BAND if is_banded else _NUMBER_OR_DATE).fullmatch(cell.text))


def _entries(line: Line, columns: int, *, is_banded: bool) -> Iterator[_Entry]:
    """Splits a line into entries. A long table that is wrapped side by side has several on a line."""
    has_a_figure = any(cell.figure is not None for cell in line[1:])
    if not has_a_figure or not _is_a_key(line[0], is_banded=is_banded):
        return
    width = columns + 1
    if is_banded and len(line) == width + 1:
        line = with_from_and_to_joined(line)
    if len(line) % width:
        yield _Entry(line[0], line[1:])
        return
    for start in range(0, len(line), width):
        yield _Entry(line[start], line[start + 1 : start + width])


def _refuse_unreadable_keys(sheet: PublishedSheet, lines: list[Line], complete: list[_Entry], key_heading: str) -> None:
    """A row of figures whose key is `Over 75` or the like must not be passed over as a note."""
    first = complete[0]
    keys_read = {entry.key for entry in complete}
    for key, *figures in filter(None, lines):
        is_in_the_table = key.row > first.key.row and len(figures) == len(first.figures)
        is_numeric = re.search(r"\d", key.text) and all(cell.figure is not None for cell in figures)
        if is_in_the_table and is_numeric and key not in keys_read:
            sheet.fail(key, f"It must be a plain {key_heading.lower()}, or a band such as 76+. Correct it.")


def _refuse_incomplete_entries(
    sheet: PublishedSheet, entries: list[_Entry], complete: list[_Entry], headings: list[str]
) -> None:
    """An entry in a column of keys belongs to the table, so it must have a figure for each heading."""
    key_columns = {entry.key.column for entry in complete}
    for entry in entries:
        if entry.key.column in key_columns and len(entry.figures) != len(headings):
            needed = counted(len(headings), "figure")
            sheet.fail(entry.key, f"It needs exactly {needed} beside it: {', '.join(headings)}.")


def _refuse_rows_passed_over(sheet: PublishedSheet, lines: list[Line], complete: list[_Entry], like: Edition) -> None:
    """Refuses a row in the table, or next to it, that has a key and no figure, or figures and no key."""
    first = complete[0].key
    last = complete[-1].key
    rows_read = {entry.key.row for entry in complete}
    for start, *others in filter(None, lines):
        if start.row in rows_read or not first.row - 1 <= start.row <= last.row + 1:
            continue
        is_inside = first.row < start.row < last.row
        is_a_note = any(len(cell.text.split()) >= _WORDS_IN_A_NOTE for cell in others)
        has_a_key = start.column == first.column and _is_a_key(start, is_banded=like.layout is Layout.BANDS)
        if has_a_key and (is_inside or (others and not is_a_note)):
            sheet.fail(start, "It has no plain figure beside it. Correct the copy that you are importing.")

        has_figures = all(cell.figure is not None for cell in (others or [start]))
        in_their_columns = {cell.column for cell in complete[0].figures} <= {cell.column for cell in (start, *others)}
        may_be_a_title = start.row < first.row and not re.search(r"\d", start.text)
        if has_figures and in_their_columns and not may_be_a_title:
            sheet.fail(start, f"Its row has figures, so it needs a plain {like.key_heading.lower()}. Correct it.")


def _refuse_figures_out_of_line(sheet: PublishedSheet, complete: list[_Entry]) -> None:
    """If a band's figure is left blank, the cell for its end must not be taken for the figure."""
    columns_by_key_column: dict[int, list[int]] = {}
    for entry in sorted(complete, key=lambda entry: -entry.figures[-1].column):
        columns = [cell.column for cell in entry.figures]
        if columns != columns_by_key_column.setdefault(entry.key.column, columns):
            sheet.fail(entry.key, "Its figure is missing, or is not in the same column as the others. Correct it.")


def _column_order(sheet: PublishedSheet, headings: list[str], first_figures: Line) -> Sequence[str]:
    """Puts our headings in the order that the published ones suggest. Where those say nothing, our order stands."""
    published_words = [_words_above(sheet, figure) for figure in first_figures]

    def words_shared(order: Sequence[str]) -> int:
        our_words = [set(column_name(heading).split("_")) for heading in order]
        return sum(len(ours & theirs) for ours, theirs in zip(our_words, published_words, strict=True))

    return max(permutations(headings), key=words_shared)


def _words_above(sheet: PublishedSheet, figure: Cell) -> set[str]:
    heading = sheet.heading_above(figure.column, figure.row)
    # What we call the grant is often published as the lump sum.
    return set(re.findall(r"[a-z]+", heading.replace("lump", "grant")))
