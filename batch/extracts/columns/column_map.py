"""The user's list of their headers, with our name for each and anything to be done to its cells."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path

import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.cells.values import squashed
from batch.extracts.formats import open_sheets
from batch.extracts.formats.sheet import Cells, Sheet

IGNORE = "ignore"
DECIDE = "decide"
THEIRS = "theirs"
OURS = "ours"
MULTIPLY_BY = "multiply_by"
VALUES = "values"
_DISMISSALS = ("", IGNORE, "ignored", "carry", "none", "skip")
_OUR_COLUMNS = (THEIRS, OURS, MULTIPLY_BY, VALUES, "suggested", "why", "examples", "meaning")
_HEADINGS = ("ours", "our", "to", "column", "name", "input", "target", "new", "pensionbatch")


@dataclass(frozen=True)
class MapLine:
    theirs: str
    ours: str  # Empty if the column is to be ignored.
    place: str = ""
    multiply_by: Decimal = Decimal(1)
    values: Mapping[str, str] = field(default_factory=dict)  # Their codes, each with our word for it.
    remarks: Mapping[str, str] = field(default_factory=dict, compare=False)  # The user's own columns, for a new draft.

    @property
    def changes_cells(self) -> bool:
        return self.multiply_by != 1 or bool(self.values)

    @property
    def values_text(self) -> str:
        return "; ".join(f"{code}={word}" for code, word in self.values.items())

    def translated(self, cells: Cells) -> Cells:
        """A code that is not listed stays as it is."""
        if not self.values:
            return cells
        words = {_code(code): word for code, word in self.values.items()}
        distinct = cells.text.dictionary_encode()
        texts = [words.get(_code(text), text) for text in distinct.dictionary.to_pylist()]
        return Cells(pa.array(texts, pa.string()).take(distinct.indices), cells.typed)


def _code(text: str) -> str:
    return text.strip().casefold().removesuffix(".0")


@dataclass(frozen=True)
class ColumnMap:
    lines: Mapping[str, MapLine] = field(default_factory=dict)  # By their header, squashed.

    def line_for(self, header: str) -> MapLine | None:
        return self.lines.get(squashed(header))

    def ours(self, header: str) -> str:
        line = self.line_for(header)
        return line.ours if line else header

    def only(self, wanted: Callable[[MapLine], object]) -> "ColumnMap":
        return ColumnMap({key: line for key, line in self.lines.items() if wanted(line)})


def read_column_map(path: Path) -> ColumnMap:
    """Their header, then our name or `ignore`. Headings are optional, but further columns are known only by them."""
    sheet = open_sheets(path)[0]
    lines = dict[str, MapLine]()
    rows = [(row, cells) for row, cells in sheet.all_lines() if any(cells) and not cells[0].startswith("sep=")]
    at, rows = _under_headings(sheet, rows)
    for row, cells in rows:
        text = {name: cells[column] if column < len(cells) else "" for name, column in at.items()}
        place = {name: f"{sheet.where}, cell {sheet.letter(column)}{row}" for name, column in at.items() if text[name]}
        if len(cells) < 2 or not squashed(text[THEIRS]):
            raise CannotRun(f"{sheet.where}, row {row} needs two cells: your header, then our name or the word ignore.")
        ours = DECIDE if squashed(text[OURS]) == DECIDE else "" if squashed(text[OURS]) in _DISMISSALS else text[OURS]
        if not text[OURS] and "suggested" in at:  # In a draft, a cleared cell is no answer.
            ours = DECIDE
        text[THEIRS] = re.sub(r"^'(?=[-=+@])", "", text[THEIRS])
        line = MapLine(text[THEIRS], ours, place.get(OURS, f"{sheet.where}, row {row}"))
        line = replace(line, remarks={name: cell for name, cell in text.items() if name not in _OUR_COLUMNS})
        if MULTIPLY_BY in place:
            line = replace(line, multiply_by=_multiplier(text[MULTIPLY_BY], place[MULTIPLY_BY]))
        if VALUES in place:
            line = replace(line, values=_values(text[VALUES], place[VALUES]))
        if replace(lines.setdefault(squashed(line.theirs), line), theirs=line.theirs, place=line.place) != line:
            raise CannotRun(f"{sheet.where}, row {row} maps {line.theirs!r} a second time. Keep one of the two rows.")
    return ColumnMap(lines)


_Rows = list[tuple[int, list[str]]]


def _under_headings(sheet: Sheet, rows: _Rows) -> tuple[dict[str, int], _Rows]:
    """Where each of the map's columns is, and the rows under their headings."""
    first = [squashed(cell) for cell in rows[0][1]] if rows else []
    if first[:1] == [OURS]:
        raise CannotRun(f"{sheet.where} has its columns the wrong way round. Put your headers first, and ours second.")
    if len(first) < 2 or not (first[1] in _HEADINGS or first[1].startswith("our") or {THEIRS, OURS} <= set(first)):
        return {THEIRS: 0, OURS: 1}, rows
    ours = {squashed(name): name for name in _OUR_COLUMNS}
    at = {THEIRS: 0, OURS: 1} | {ours[each]: column for column, each in enumerate(first) if each in ours}
    return at | {
        cell: n for n, cell in enumerate(rows[0][1]) if cell and n not in at.values() and cell not in at
    }, rows[1:]


def _multiplier(text: str, place: str) -> Decimal:
    if not re.fullmatch(r"-?([0-9]{1,9}(\.[0-9]{0,17})?|\.[0-9]{1,17})", text) or not Decimal(text):
        raise CannotRun(f"{place} holds {text!r}. Give a number, such as 12 for a monthly amount or 0.01 for pence.")
    return Decimal(text)


def _values(text: str, place: str) -> dict[str, str]:
    pairs = [[side.strip() for side in pair.split("=")] for pair in re.split(r"[;\n]", text) if pair.strip()]
    if any(len(pair) != 2 or not pair[0] for pair in pairs) or len({_code(pair[0]) for pair in pairs}) < len(pairs):
        raise CannotRun(
            f"{place} holds {text!r}. Give each code once with our word for it, as in 4=deferred; 1=active."
        )
    return {code: word for code, word in pairs}  # noqa: C416
