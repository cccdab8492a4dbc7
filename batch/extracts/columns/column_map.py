"""Reading a column map as people type one. Whatever could be an instruction is either followed or refused."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import (
    ACCEPT_ALL,
    BETWEEN_PLACES,
    DECIDE,
    EXAMPLES,
    FOUND_IN,
    IGNORE,
    MEANING,
    MULTIPLY_BY,
    NOT_NEEDED,
    OURS,
    SUGGESTED,
    THEIRS,
    VALUES,
    WHY,
    ColumnMap,
    MapLine,
    comparable,
)
from batch.extracts.columns.names import KEY_FIELDS, input_called, match_fields
from batch.extracts.columns.sayings import says_not_pounds, says_not_yearly
from batch.extracts.columns.small_table import SmallTable, read_small_table
from batch.extracts.columns.who import who_called
from batch.extracts.formats import open_sheets

__all__ = ["DECIDE", "IGNORE", "SHEET_NAME", "ColumnMap", "MapLine", "has_map_headings", "read_column_map"]

SHEET_NAME = "Map"
# Each of the map's columns, with a pattern for the headings, squashed, that people give it.
_HEADINGS = {
    THEIRS: r"(theirs?|yours?|from|source|old|original|extract|export)?(headers?|headings?|columns?|fields?|names?)*",
    OURS: r"our\w*|(to|mapsto|mapto|input|target|new|pensionbatch)(headers?|headings?|columns?|fields?|names?)*",
    MULTIPLY_BY: r"multipl(y|ied|ier)(by)?|times(by)?|scale(by)?",
    VALUES: r"values?(map|mapping)?|codes|translat(e|ions?)",
    **{name: squashed(name) for name in (SUGGESTED, WHY, EXAMPLES, FOUND_IN, MEANING)},
}
# Beside "Header", these second headings can only mean ours.
_PLAIN_SECOND_HEADINGS = ("column", "name")
# The ways that people say that a column is not wanted.
_DISMISSALS = ("", IGNORE, "ignored", "carry", "none", "skip")
_YES = ("yes", "y", "true", "accept")
_NO = ("no", "n", "false", "", DECIDE)
_AS_IT_STANDS = (*_NO, "0", "-", "n/a", "annual", "yearly", "pounds")
_MULTIPLIER = re.compile(r"[x×*]? ?(-?(\d{1,9}(\.\d{0,17})?|\.\d{1,17})(e[-+]?\d\d?)?|0,\d{1,17})", re.IGNORECASE)
# Under these headings a number or an equals sign is the user's own record, and no instruction.
_OWN_RECORD = re.compile(
    r"\b(notes?|comments?|remarks?|descriptions?|no|number|row|line|order|position|col|column|length|width|size"
    r"|examples?|samples?|version|date|ref|checked|agreed)\b|#"
)
_MAY_BE_AN_INSTRUCTION = re.compile(
    r"^[-x×*/÷ ]*(?!1(\.0*)?$)[\d.,/]*\d%?$|^[^=]{1,20}=|\b(multipl|times\b|divide|twelve|month|week|quarter|pence)"
)
# These are an instruction even in a column of notes.
_SURELY_AN_INSTRUCTION = re.compile(r"([x×*/÷]|times|(multiply|divide) by) ?[\d.]+")
# Under such a heading, a mere tick is an instruction.
_HEADING_THAT_INSTRUCTS = re.compile(
    r"month|mthly|week|quarter|pence|\bp\.?c?\.?m\b|multipl|divide|annuali[sz]|convert|negat|subtract|deduct|[x×*/] ?\d"
)
_ARITHMETIC = re.compile(r"\b(multipl(y|ied)|divided?)\b.*\bby\b|(\btimes|\bx|[×*÷]) ?(12|13|52|100|0?\.01)\b")
_LIST_OF_CODES = re.compile(r"\b\w{1,3} ?= ?[a-z]")


def read_column_map(path: Path) -> ColumnMap:
    """Reads rows of their header, then our name or `ignore`. Any further column is known only by its heading."""
    table = _table_in(path)
    columns = _columns_of(table)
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
    _refuse_instructions_in_titles(table, lines.values())
    return ColumnMap(lines)


def has_map_headings(path: Path) -> bool:
    """Says whether the file is surely a map, and so may be drafted over."""
    return {THEIRS, OURS} <= set(map(squashed, _table_in(path).headings))


def _table_in(path: Path) -> SmallTable:
    return read_small_table(open_sheets(path), _is_heading_row, SHEET_NAME)


def _column_called(heading: str) -> str | None:
    spelling = squashed(heading)
    return next((name for name, pattern in _HEADINGS.items() if spelling and re.fullmatch(pattern, spelling)), None)


def _is_heading_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) < 2:
        return False
    names = list(map(_column_called, filled))
    is_plain = squashed(filled[1]) in _PLAIN_SECOND_HEADINGS and not who_called(filled[0])
    return names[1] == OURS or {THEIRS, OURS} <= set(names) or MULTIPLY_BY in names[1:] or (is_plain and bool(names[0]))


def _columns_of(table: SmallTable) -> dict[str, int]:
    """Finds the map's own columns by their headings. Failing that, the first two that hold anything are the names."""
    rows = [table.headings, *(cells for _, cells in table.lines)]
    used = [column for column in range(len(table.headings)) if any(cells[column] for cells in rows)]
    exact = {squashed(name): name for name in _HEADINGS}
    columns = dict[str, int]()
    for column, heading in enumerate(table.headings):
        if squashed(heading) in exact:
            columns.setdefault(exact[squashed(heading)], column)
    for column, heading in enumerate(table.headings):
        name = _column_called(heading)
        is_a_name_out_of_place = name in (THEIRS, OURS) and column not in used[:2] and not _names_both(table, used)
        if name and column not in columns.values() and not is_a_name_out_of_place:
            columns.setdefault(name, column)
    free = (column for column in (*used, *range(len(table.headings))) if column not in columns.values())
    for name in (THEIRS, OURS):
        if name not in columns and (found := next(free, None)) is not None:
            columns[name] = found
    if table.lines and not {THEIRS, OURS} <= columns.keys():
        raise _needs_two_cells(table, table.lines[0][0])
    return columns


def _names_both(table: SmallTable, used: Sequence[int]) -> bool:
    """Says whether headings further right name both columns, as they do after a column of row numbers."""
    return {THEIRS, OURS} <= {_column_called(table.headings[column]) for column in used[1:]}


def _needs_two_cells(table: SmallTable, row: int) -> CannotRun:
    return CannotRun(f"{table.sheet.where}, row {row} needs two cells: your header, then our name or the word ignore.")


def _refuse_lines_above_headings(table: SmallTable, columns: Mapping[str, int]) -> None:
    """A title is passed over, but a line of the map must not be taken for one."""
    for row, cells in table.above:
        ours = cells[columns[OURS]]
        if cells[columns[THEIRS]] and (ours == IGNORE or input_called(ours) or match_fields(ours, KEY_FIELDS)):
            raise CannotRun(
                f"{table.sheet.where}, row {row} is above the headings in row {table.heading_row}. Move it below them."
            )


def _refuse_instructions_in_titles(table: SmallTable, lines: Collection[MapLine]) -> None:
    """Stops at a title or footnote that asks for a multiplier or for codes, where no line of the map gives any."""
    multiplies = any(line.multiply_by != 1 for line in lines)
    translates = any(line.values for line in lines)
    lone_cells = [(row, cells) for row, cells in table.lines if sum(map(bool, cells)) == 1]
    for row, cells in (*table.above, *lone_cells):
        text = " ".join(filter(None, cells))
        # Below the headings, a lone "Monthly pension" is one of their headers, which is to be ignored.
        may_be_prose = (row, cells) in table.above or re.search(r"(?i)\b(all|are|is)\b", text)
        gives_units = may_be_prose and (says_not_yearly(text) or says_not_pounds(text))
        asks_to_multiply = (gives_units or _ARITHMETIC.search(text.lower())) and MULTIPLY_BY not in text
        asks_to_translate = may_be_prose and _LIST_OF_CODES.search(text.lower())
        if (asks_to_multiply and not multiplies) or (asks_to_translate and not translates):
            raise CannotRun(
                f"{table.sheet.where}, row {row} says {text!r}, but only the columns {MULTIPLY_BY} and {VALUES} are "
                "followed. Fill them in on each line that needs it, or reword that row."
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
    text = {name: cells[column] for name, column in columns.items()}
    if not squashed(text[THEIRS]):
        raise _needs_two_cells(table, row)

    def address(name: str) -> str:
        return table.address(row, columns[name])

    answer = _answer(text, accepts_all=accepts_all)
    is_only_noted = squashed(answer) == squashed(NOT_NEEDED)
    own = [column for column in range(len(cells)) if column not in columns.values()]
    line = MapLine(
        theirs=re.sub(r"^'(?=[-=+@])", "", text[THEIRS]),  # Our CSV files put a quote before what looks like a formula.
        ours="" if is_only_noted else answer,
        place=address(OURS) if text[OURS] else f"{table.sheet.where}, row {row}",
        multiply_by=_multiplier(text[MULTIPLY_BY], address(MULTIPLY_BY)) if text.get(MULTIPLY_BY) else Decimal(1),
        values=_values(text[VALUES], address(VALUES)) if text.get(VALUES) else {},
        remarks={table.headings[column]: cells[column] for column in own if table.headings[column]},
        is_only_noted=is_only_noted,
        found_in=tuple(filter(None, text.get(FOUND_IN, "").split(BETWEEN_PLACES))),
        yes_would_answer=answer == DECIDE and _answer(text, accepts_all=True) != DECIDE,
    )
    for column in own:
        _refuse_stray_instruction(table, row, column, cells[column], line)
    return line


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


def _refuse_stray_instruction(table: SmallTable, row: int, column: int, cell: str, line: MapLine) -> None:
    """Stops at a cell, outside the map's own columns, that may be a multiplier or a list of codes."""
    heading = table.headings[column]
    said = cell.lower()
    is_own_record = _OWN_RECORD.search(heading.lower())
    is_instruction = _SURELY_AN_INSTRUCTION.fullmatch(said) if is_own_record else _MAY_BE_AN_INSTRUCTION.search(said)
    is_ticked = bool(said) and said not in _AS_IT_STANDS and not is_own_record
    is_asked_by_heading = is_ticked and _HEADING_THAT_INSTRUCTS.search(heading.lower())
    is_followed = (line.values if "=" in said else line.multiply_by != 1) and _column_called(heading) is None
    if (is_instruction or is_asked_by_heading) and line.ours and not is_followed:
        under = f"the heading {heading!r}, which we do not know or have already read" if heading else "no heading"
        raise CannotRun(
            f"{table.address(row, column)} holds {cell!r} under {under}. The map's headings are {THEIRS}, {OURS}, "
            f"{MULTIPLY_BY} and {VALUES}: put it under the one that it belongs to, or head its column notes."
        )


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
