"""Reading a column map as people type one. Whatever could be an instruction is either followed or refused."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_headings import column_called, columns_of, is_heading_row, needs_two_cells
from batch.extracts.columns.map_lines import (
    ACCEPT_ALL,
    BETWEEN_PLACES,
    DECIDE,
    FOUND_IN,
    IGNORE,
    MULTIPLY_BY,
    NOT_NEEDED,
    OURS,
    QUERY,
    SUGGESTED,
    THEIRS,
    VALUES,
    WHY,
    ColumnMap,
    MapLine,
    comparable,
)
from batch.extracts.columns.names import KEY_FIELDS, input_called, match_fields
from batch.extracts.columns.small_table import SmallTable, read_small_table
from batch.extracts.columns.stray_instructions import refuse_instructions_in_titles, refuse_stray_instruction
from batch.extracts.formats import open_sheets

SHEET_NAME = "Map"
# The ways that people say that a column is not wanted.
_DISMISSALS = ("", IGNORE, "ignored", "carry", "none", "skip")
_DASHES = "-–— "
# Our CSV files put an apostrophe before a cell that looks like a formula.
_GUARD_APOSTROPHE = re.compile(r"^'(?=[-=+@])")
_YES = ("yes", "y", "true", "accept")
_NO = ("no", "n", "false", "", DECIDE)
_MULTIPLIER = re.compile(r"[x×*]? ?(-?(\d{1,9}(\.\d{0,17})?|\.\d{1,17})(e[-+]?\d\d?)?|0,\d{1,17})", re.IGNORECASE)


def read_column_map(path: Path) -> ColumnMap:
    """Reads rows of their header, then our name or `ignore`. Any further column is known only by its heading."""
    table = _table_in(path)
    columns = columns_of(table)
    _refuse_lines_above_headings(table, columns)
    switches = [line for line in table.lines if _is_accept_all(line[1][columns[THEIRS]])]
    accepts_all = any(_says_yes(table, row, cells, columns[OURS]) for row, cells in switches)
    lines = dict[str, MapLine]()
    for row, cells in table.lines:
        if (row, cells) not in switches:
            line = _read_line(table, row, cells, columns, accepts_all=accepts_all)
            earlier = lines.setdefault(squashed(line.theirs), line)
            if replace(earlier, theirs=line.theirs, place=line.place) != line:
                where = f"{table.sheet.where}, row {row}"
                raise CannotRun(f"{where} maps {line.theirs!r} a second time. Keep one of the two rows.")
    refuse_instructions_in_titles(table, lines.values())
    return ColumnMap(lines)


def has_map_headings(path: Path) -> bool:
    """Says whether the file is surely a map, and so may be drafted over."""
    return {THEIRS, OURS} <= set(map(squashed, _table_in(path).headings))


def _table_in(path: Path) -> SmallTable:
    return read_small_table(open_sheets(path), is_heading_row, SHEET_NAME)


def _refuse_lines_above_headings(table: SmallTable, columns: Mapping[str, int]) -> None:
    """A title is passed over, but a line of the map must not be taken for one."""
    for row, cells in table.above:
        ours = cells[columns[OURS]]
        if cells[columns[THEIRS]] and (ours == IGNORE or input_called(ours) or match_fields(ours, KEY_FIELDS)):
            raise CannotRun(
                f"{table.sheet.where}, row {row} is above the headings in row {table.heading_row}. Move it below them."
            )


def _is_accept_all(theirs: str) -> bool:
    return squashed(theirs) == squashed(ACCEPT_ALL)


def _says_yes(table: SmallTable, row: int, cells: Sequence[str], column: int) -> bool:
    if squashed(cells[column]) not in (*_YES, *_NO):
        raise CannotRun(f"{table.address(row, column)} holds {cells[column]!r}. Give yes or no.")
    return squashed(cells[column]) in _YES


def _read_line(
    table: SmallTable, row: int, cells: Sequence[str], columns: Mapping[str, int], *, accepts_all: bool
) -> MapLine:
    cells = [_GUARD_APOSTROPHE.sub("", cell) for cell in cells]
    text = {name: cells[column] for name, column in columns.items()}
    if not squashed(text[THEIRS]):
        raise needs_two_cells(table, row)

    def address(name: str) -> str:
        return table.address(row, columns[name])

    answer = _answer(text, accepts_all=accepts_all)
    is_queried = squashed(answer) == QUERY
    is_only_noted = is_queried or squashed(answer) == squashed(NOT_NEEDED)
    own = [column for column in range(len(cells)) if column not in columns.values()]
    line = MapLine(
        theirs=text[THEIRS],
        ours="" if is_only_noted else answer,
        place=address(OURS) if text[OURS] else f"{table.sheet.where}, row {row}",
        multiply_by=_multiplier(text[MULTIPLY_BY], address(MULTIPLY_BY)) if text.get(MULTIPLY_BY) else Decimal(1),
        values=_values(text[VALUES], address(VALUES)) if text.get(VALUES) else {},
        remarks=_remarks(table, cells, own),
        is_only_noted=is_only_noted,
        is_queried=is_queried,
        found_in=tuple(filter(None, text.get(FOUND_IN, "").split(BETWEEN_PLACES))),
        yes_would_answer=answer == DECIDE and _answer(text, accepts_all=True) != DECIDE,
    )
    if not answer:
        _refuse_unclear_dismissal(text[OURS], line, address(OURS))
    for column in own:
        refuse_stray_instruction(table, row, column, cells[column], line)
    return line


def _remarks(table: SmallTable, cells: Sequence[str], own: Sequence[int]) -> dict[str, str]:
    """Keeps the user's own cells for a new draft, where none may take the place of another column."""
    remarks = dict[str, str]()
    for column in own:
        heading = table.headings[column]
        if heading and heading not in remarks and not column_called(heading):
            remarks[heading] = cells[column]
        elif cells[column]:
            remarks[f"note {table.sheet.letter(column)} {heading}".strip()] = cells[column]
    return remarks


def _refuse_unclear_dismissal(cell: str, line: MapLine, place: str) -> None:
    """Stops at a cell that would leave a column out although nobody seems to have meant it to."""
    is_a_stray_mark = bool(cell.strip(_DASHES)) and not squashed(cell)
    if is_a_stray_mark or "?" in cell:
        raise CannotRun(f"{place} holds {cell!r}. Give our name for {line.theirs!r}, or the word {IGNORE}.")
    if not cell and line.changes_cells:
        raise CannotRun(
            f"{place} is blank, though that row has {MULTIPLY_BY} or {VALUES}. "
            f"Give our name for {line.theirs!r}, or the word {IGNORE}."
        )


def _answer(text: Mapping[str, str], *, accepts_all: bool) -> str:
    """Reads the cell under `ours`. In a draft, a cleared cell is no answer, and not a dismissal."""
    answer = text[OURS]
    if squashed(answer) == DECIDE or (SUGGESTED in text and not answer):
        # A suggestion that asks about units is half an answer until the multiplier is given.
        awaits_multiplier = MULTIPLY_BY in text.get(WHY, "") and not text.get(MULTIPLY_BY)
        if not accepts_all or not text.get(SUGGESTED) or awaits_multiplier:
            return DECIDE
        answer = text[SUGGESTED]
    return "" if squashed(answer) in _DISMISSALS else answer


def _multiplier(text: str, place: str) -> Decimal:
    found = _MULTIPLIER.fullmatch(text)
    number = Decimal(found[1].replace(",", ".")) if found else None
    if not number:
        raise CannotRun(f"{place} holds {text!r}. Give a number, such as 12 for a monthly amount or 0.01 for pence.")
    return Decimal(f"{number:f}")


def _values(text: str, place: str) -> dict[str, str]:
    pieces = re.split(r"[;\n]|,(?=[^=,;\n]+=)" if text.count("=") > 1 else r"[;\n]", text)
    pairs = [[side.strip() for side in piece.split("=")] for piece in pieces if piece.strip()]
    is_malformed = any(len(pair) != 2 or not pair[0] for pair in pairs)
    repeats_a_code = len({comparable(pair[0]) for pair in pairs}) < len(pairs)
    if is_malformed or repeats_a_code:
        raise CannotRun(
            f"{place} holds {text!r}. Give each code once with our word for it, as in 4=deferred; 1=active."
        )
    return {code: word for code, word in pairs}  # noqa: C416
