"""The user's list of their headers, with our name for each and anything to be done to its cells."""

import re
from collections.abc import Callable, Mapping, Sequence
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
# The columns that a draft adds for its reader. They are passed over when the map is read.
SUGGESTED = "suggested"
WHY = "why"
EXAMPLES = "examples"
MEANING = "meaning"
_OUR_COLUMNS = (THEIRS, OURS, MULTIPLY_BY, VALUES, SUGGESTED, WHY, EXAMPLES, MEANING)
# The ways that people say that a column is not wanted.
_DISMISSALS = ("", IGNORE, "ignored", "carry", "none", "skip")
# A first row whose second cell is one of these holds headings, and is not a line of the map.
_HEADINGS = ("ours", "our", "to", "column", "name", "input", "target", "new", "pensionbatch")
_PLAIN_NUMBER = r"-?([0-9]{1,9}(\.[0-9]{0,17})?|\.[0-9]{1,17})"


@dataclass(frozen=True)
class MapLine:
    """What the map says about one of their columns."""

    theirs: str
    ours: str  # Empty if the column is to be ignored.
    place: str = ""  # Where the line is in the map, for messages.
    multiply_by: Decimal = Decimal(1)
    values: Mapping[str, str] = field(default_factory=dict)  # Their codes, each with our word for it.
    remarks: Mapping[str, str] = field(default_factory=dict, compare=False)  # The user's own columns, for a new draft.

    @property
    def changes_cells(self) -> bool:
        return self.multiply_by != 1 or bool(self.values)

    @property
    def values_text(self) -> str:
        """The codes as they are written in a map, such as `4=deferred; 1=active`."""
        return "; ".join(f"{code}={word}" for code, word in self.values.items())

    def translated(self, cells: Cells) -> Cells:
        """Puts our word in place of each of their codes. A code that is not listed stays as it is."""
        if not self.values:
            return cells
        words = {_code(code): word for code, word in self.values.items()}
        distinct = cells.text.dictionary_encode()
        texts = [words.get(_code(text), text) for text in distinct.dictionary.to_pylist()]
        return Cells(pa.array(texts, pa.string()).take(distinct.indices), cells.typed)


def _code(text: str) -> str:
    """Makes codes comparable. A workbook may hold the code 4 as 4.0."""
    return text.strip().casefold().removesuffix(".0")


@dataclass(frozen=True)
class ColumnMap:
    """All the lines of a map. A run without a map has an empty one."""

    lines: Mapping[str, MapLine] = field(default_factory=dict)  # By their header, squashed.

    def line_for(self, header: str) -> MapLine | None:
        return self.lines.get(squashed(header))

    def ours(self, header: str) -> str:
        """Gives our name for their header, or the header itself if the map does not mention it."""
        line = self.line_for(header)
        return line.ours if line else header

    def only(self, wanted: Callable[[MapLine], object]) -> "ColumnMap":
        """Makes a map of just the wanted lines."""
        return ColumnMap({key: line for key, line in self.lines.items() if wanted(line)})


def read_column_map(path: Path) -> ColumnMap:
    """Reads rows of their header, then our name or `ignore`. Any further column is known only by its heading."""
    sheet = open_sheets(path)[0]
    rows = [(row, cells) for row, cells in sheet.all_lines() if any(cells) and not cells[0].startswith("sep=")]
    columns = {THEIRS: 0, OURS: 1}
    if rows and _is_headings(sheet, rows[0][1]):
        _, headings = rows.pop(0)
        columns = _columns_under(headings)
    lines = dict[str, MapLine]()
    for row, cells in rows:
        line = _read_line(sheet, row, cells, columns)
        earlier = lines.setdefault(squashed(line.theirs), line)
        if replace(earlier, theirs=line.theirs, place=line.place) != line:
            raise CannotRun(f"{sheet.where}, row {row} maps {line.theirs!r} a second time. Keep one of the two rows.")
    return ColumnMap(lines)


def _is_headings(sheet: Sheet, cells: Sequence[str]) -> bool:
    words = [squashed(cell) for cell in cells]
    if words[0] == OURS:
        raise CannotRun(f"{sheet.where} has its columns the wrong way round. Put your headers first, and ours second.")
    return len(words) > 1 and (words[1] in _HEADINGS or words[1].startswith("our") or {THEIRS, OURS} <= set(words))


def _columns_under(headings: Sequence[str]) -> dict[str, int]:
    """Finds where each of the map's columns is: ours under our names for them, and the user's under their own."""
    names = {squashed(name): name for name in _OUR_COLUMNS}
    ours = {THEIRS: 0, OURS: 1}
    for column, heading in enumerate(headings):
        if squashed(heading) in names:
            ours[names[squashed(heading)]] = column
    users = {
        heading: column
        for column, heading in enumerate(headings)
        if heading and heading not in ours and column not in ours.values()
    }
    return ours | users


def _read_line(sheet: Sheet, row: int, cells: Sequence[str], columns: Mapping[str, int]) -> MapLine:
    text = {name: cells[column] if column < len(cells) else "" for name, column in columns.items()}
    if len(cells) < 2 or not squashed(text[THEIRS]):
        raise CannotRun(f"{sheet.where}, row {row} needs two cells: your header, then our name or the word ignore.")

    def address(name: str) -> str:
        return f"{sheet.where}, cell {sheet.letter(columns[name])}{row}"

    return MapLine(
        theirs=re.sub(r"^'(?=[-=+@])", "", text[THEIRS]),  # Our CSV files put a quote before what looks like a formula.
        ours=_answer(text[OURS], is_draft=SUGGESTED in columns),
        place=address(OURS) if text[OURS] else f"{sheet.where}, row {row}",
        multiply_by=_multiplier(text[MULTIPLY_BY], address(MULTIPLY_BY)) if text.get(MULTIPLY_BY) else Decimal(1),
        values=_values(text[VALUES], address(VALUES)) if text.get(VALUES) else {},
        remarks={name: cell for name, cell in text.items() if name not in _OUR_COLUMNS},
    )


def _answer(text: str, *, is_draft: bool) -> str:
    """Reads the cell under `ours`. In a draft, a cleared cell is no answer, and not a dismissal."""
    if squashed(text) == DECIDE or (is_draft and not text):
        return DECIDE
    return "" if squashed(text) in _DISMISSALS else text


def _multiplier(text: str, place: str) -> Decimal:
    if not re.fullmatch(_PLAIN_NUMBER, text) or not Decimal(text):
        raise CannotRun(f"{place} holds {text!r}. Give a number, such as 12 for a monthly amount or 0.01 for pence.")
    return Decimal(text)


def _values(text: str, place: str) -> dict[str, str]:
    pairs = [[side.strip() for side in pair.split("=")] for pair in re.split(r"[;\n]", text) if pair.strip()]
    is_malformed = any(len(pair) != 2 or not pair[0] for pair in pairs)
    repeats_a_code = len({_code(pair[0]) for pair in pairs}) < len(pairs)
    if is_malformed or repeats_a_code:
        raise CannotRun(
            f"{place} holds {text!r}. Give each code once with our word for it, as in 4=deferred; 1=active."
        )
    return {code: word for code, word in pairs}  # noqa: C416
