"""Finding a table's figures in a sheet laid out for people: notes above, blocks apart, percent signs."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import pairwise, permutations
from typing import NoReturn

import numpy as np

from batch.errors import CannotRun
from batch.workings.calendar import serial
from batch.workings.tables import Edition, Layout, column_name, heading_unit
from batch.workings.units import Unit

_FIGURE = re.compile(r"(-?(?:\d+\.?\d*|\.\d+)(?:e-?\d+)?)\s*(%?)", re.IGNORECASE)
_BAND = re.compile(
    r"(?:aged?s? *)?(\d+) *(?:(?:to|-|–) *(\d+)|(\+|(?:or|and) (?:over|above|more)))?(?: *years?)?", re.IGNORECASE
)


@dataclass(frozen=True)
class Cell:
    text: str
    row: int
    column: int
    address: str

    @property
    def figure(self) -> Decimal | None:
        match = _FIGURE.fullmatch(self.text)
        return Decimal(match[1]) if match else None


Line = list[Cell]
Rows = dict[float, list[float]]


class PublishedSheet:
    def __init__(self, cells: Sequence[Cell], where: str) -> None:
        self.cells = cells
        self.where = where

    def edition_like(self, like: Edition, nil_columns: Collection[str] = ()) -> Edition:
        """The figures found here, in the shape of an existing edition."""
        for across in (False, True):
            lines = self._lines(across)
            rows = (
                self._grid(lines, like, across) if like.layout.is_grid else self._list(lines, like, nil_columns, across)
            )
            if rows:
                keys = sorted(rows)
                if like.layout.is_grid or like.layout is Layout.LIST:
                    self._check_unbroken(keys, like)
                values = np.array([rows[key] for key in keys], dtype=float).T.copy()
                return replace(
                    like, keys=np.array(keys, dtype=float), values=tuple(values), sheet="", doubtful_cells=frozenset()
                )
        wanted = (
            "a line of months 0 to 11, with ages along the other edge"
            if like.layout.is_grid
            else f"rows of {', '.join((like.key_heading, *like.headings))}"
        )
        raise CannotRun(
            f"{self.where} has nothing laid out like {like.table}, which needs {wanted}. "
            "Check the sheet and the table "
            "name. If the new edition gives a column nothing, name that column with --nil-column."
        )

    def _lines(self, across: bool) -> list[Line]:
        lines: dict[int, Line] = {}
        for cell in sorted(self.cells, key=lambda cell: (cell.row, cell.column)):
            lines.setdefault(cell.column if across else cell.row, []).append(cell)
        return [lines[number] for number in sorted(lines)]

    def _fail(self, cell: Cell, problem: str) -> NoReturn:
        raise CannotRun(f"{self.where}, cell {cell.address} holds {cell.text[:60]!r}. {problem}")

    def _value(self, cell: Cell, heading: str) -> float:
        if heading_unit(heading) is Unit.DATE and re.fullmatch(r"\d{4}-\d\d-\d\d", cell.text):
            return serial(date.fromisoformat(cell.text))
        if cell.figure is None or heading_unit(heading) is Unit.DATE:
            self._fail(cell, "A figure is needed there. Correct the copy that you are importing.")
        as_fraction = cell.text.endswith("%") and heading_unit(heading) is not Unit.PERCENT
        return float(f"{cell.figure / 100 if as_fraction else cell.figure:.12g}")

    def _add(self, rows: Rows, key: float, values: list[float], cell: Cell) -> None:
        if rows.setdefault(key, values) != values:
            self._fail(cell, "That age or key appears twice, with different figures. Import one table at a time.")

    def _check_unbroken(self, keys: list[float], like: Edition) -> None:
        for before, key in pairwise(keys):
            if key != before + 1:
                raise CannotRun(
                    f"{self.where} has a gap: no figure for {like.key_unit.show(before + 1)}. "
                    "Fill it in, and import again."
                )
        if like.layout.is_grid and (keys[0] % 12 or keys[-1] % 12 not in (0, 11)):
            edge = like.key_unit.show(keys[0] - 1 if keys[0] % 12 else keys[-1] + 1)
            raise CannotRun(f"{self.where} has a gap: no figure for {edge}. Fill it in, and import again.")

    def _grid(self, lines: list[Line], like: Edition, across: bool) -> Rows:
        def along(cell: Cell) -> int:
            return cell.row if across else cell.column

        rows: Rows = {}
        # Tables such as P1ER60LS2 print a block for B and a block for C.
        letter = like.table[-1] if re.search(r"_[A-Z]$", like.table) else None
        for number, line in enumerate(lines):
            for months in _runs_of_months(line):
                ages = list(_ages_beside(lines[number + 1 :], [along(cell) for cell in months], across))
                if (
                    letter
                    and ages
                    and _block_letter(lines[: number + 1], along(ages[0][0]), across) not in (letter, None)
                ):
                    continue
                for age, factors in ages:
                    for month, cell in factors.items():
                        self._add(rows, self._value(age, "") * 12 + month, [self._value(cell, "")], age)
        return rows

    def _list(self, lines: list[Line], like: Edition, nil_columns: Collection[str], across: bool) -> Rows:
        if like.layout is Layout.BANDS and not across:
            lines = list(_with_sentences_as_bands(lines))
        if across:  # Notes above and below would otherwise join each column.
            figures_in_row = Counter(cell.row for cell in self.cells if cell.figure is not None)
            most = max(figures_in_row.values(), default=0)
            lines = [[cell for cell in line if 2 * figures_in_row[cell.row] > most] for line in lines]
        headings = [heading for heading in like.headings if column_name(heading) not in nil_columns]
        entries = [entry for line in lines for entry in _entries(line, like, len(headings))]
        whole = [entry for entry in entries if len(entry) == len(headings) + 1]
        if len(whole) < (1 if like.layout is Layout.BANDS else 2):
            return {}
        keys_at = {entry[0].row if across else entry[0].column for entry in whole}
        for first, *rest in (line for line in lines if len(line) == len(headings) + 1):
            below = (first.column > whole[0][0].column) if across else (first.row > whole[0][0].row)
            is_figures = re.search(r"\d", first.text) and all(cell.figure is not None for cell in rest)
            if below and is_figures and not any(entry[0] == first for entry in whole):
                self._fail(first, f"It must be a plain {like.key_heading.lower()}, or a band such as 76+. Correct it.")
        for entry in entries:
            if len(entry) != len(headings) + 1 and (entry[0].row if across else entry[0].column) in keys_at:
                self._fail(entry[0], f"It needs exactly {len(headings)} figure(s) beside it: {', '.join(headings)}.")
        order = self._column_order(headings, whole[0][1:], across)
        rows: Rows = {}
        ends: dict[float, tuple[float | None, Cell]] = {}
        for key, *cells in whole:
            found = {heading: self._value(cell, heading) for heading, cell in zip(order, cells, strict=True)}
            band = _BAND.fullmatch(key.text) if like.layout is Layout.BANDS else None
            start = float(band[1]) if band else self._value(key, like.key_heading)
            self._add(rows, start, [found.get(heading, 0.0) for heading in like.headings], key)
            if band:
                ends[start] = (float(band[2]) if band[2] else None, key)
        for start, following in pairwise([*sorted(ends), np.inf]):
            end, cell = ends[start]
            if end is not None and following == np.inf:
                rows[end + 1] = [np.nan] * len(like.headings)
            elif end is not None and end + 1 != following:
                self._fail(cell, "The next band does not start just after this one ends. Correct the bands.")
        return rows

    def _column_order(self, headings: list[str], first: Line, across: bool) -> Sequence[str]:
        """The order that the headings above the figures suggest; where they say nothing, the existing order."""

        def words_over(figure: Cell) -> set[str]:
            over = [
                cell.text
                for cell in self.cells
                if (cell.row == figure.row and cell.column < figure.column if across else False)
                or (not across and cell.column == figure.column and figure.row - 3 <= cell.row < figure.row)
            ]
            return set(re.findall(r"[a-z]+", " ".join(over).lower().replace("lump", "grant")))

        words = [words_over(figure) for figure in first]
        return max(
            permutations(headings),
            key=lambda order: sum(len(set(column_name(h).split("_")) & w) for h, w in zip(order, words, strict=True)),
        )


def _runs_of_months(line: Line) -> Iterator[Line]:
    numbers = [cell.figure for cell in line]
    for start in range(len(line) - 11):
        if numbers[start : start + 12] == list(range(12)):
            yield line[start : start + 12]


def _ages_beside(lines: list[Line], months_at: list[int], across: bool) -> Iterator[tuple[Cell, dict[int, Cell]]]:
    """Each age with its factors by month, up to the next line of months."""
    for line in lines:
        at = {cell.row if across else cell.column: cell for cell in line}
        factors = {month: at[position] for month, position in enumerate(months_at) if position in at}
        if [cell.figure for cell in factors.values()] == list(range(12)):
            return
        before = [at[position] for position in range(months_at[0] - 3, months_at[0]) if position in at]
        ages = [cell for cell in before if cell.figure is not None and cell.figure % 1 == 0 and 15 < cell.figure < 121]
        if ages and factors:
            yield ages[-1], factors
        elif before and re.search(r"\d\d", before[-1].text) and any(cell.figure for cell in factors.values()):
            yield before[-1], factors  # Such as "75*": refused by name later, not dropped.


def _block_letter(lines: list[Line], position: int, across: bool) -> str | None:
    # The note's own B and C are sometimes Cyrillic or Greek look-alikes.
    look_alikes = str.maketrans("\u0412\u0421\u0392", "BCB")
    labels = [cell for line in lines for cell in line if abs((cell.row if across else cell.column) - position) <= 1]
    letters = [re.fullmatch(r"(?:Factor )?([A-Z])x?", cell.text.translate(look_alikes)) for cell in labels]
    return next((match[1] for match in reversed(letters) if match), None)


def _entries(line: Line, like: Edition, figures: int) -> Iterator[Line]:
    """A line as entries of a key and its figures; a table wrapped side by side has several on a line."""
    is_key = _BAND.fullmatch if like.layout is Layout.BANDS else re.compile(rf"{_FIGURE.pattern}|[\d-]{{10}}").fullmatch
    if len(line) < 2 or not is_key(line[0].text) or not any(cell.figure is not None for cell in line[1:]):
        return
    if like.layout is Layout.BANDS and len(line) == figures + 2:  # From and To in cells of their own.
        end = f" to {line[1].text}" if line[1].figure is not None else "+"
        line = [replace(line[0], text=line[0].text + end), *line[2:]]
    size = figures + 1
    yield from (line[start : start + size] for start in range(0, len(line), size)) if len(line) % size == 0 else [line]


def _with_sentences_as_bands(lines: list[Line]) -> Iterator[Line]:
    """`For the first 3 years` is 1 to 3, `the next 3` is 4 to 6, and `each year above 6` is 7+."""
    reached = 0
    for first, *rest in lines:
        band = first.text
        if (span := re.search(r"(?i)\b(?:first|next) (\d+) years?\b", band)) and rest:
            band = f"{reached + 1} to {reached + int(span[1])}"
            reached = reached + int(span[1])
        elif (beyond := re.search(r"(?i)\byears? (?:above|over|after|beyond) (\d+)", band)) and rest:
            band = f"{int(beyond[1]) + 1}+"
        yield [replace(first, text=band), *rest]
