"""What a sheet's cells show of its order of dates and its decimal mark, which are facts of the whole file."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from batch.extracts.cells.date_order import Tally, signs_in
from batch.extracts.cells.numbers import ONLY_DECIMAL_COMMA, ONLY_DECIMAL_POINT, DecimalMark
from batch.extracts.formats.sheet import Block, Sheet, has_byte, matches
from batch.workings.fields import Field
from batch.workings.units import Unit


@dataclass(frozen=True)
class Sightings:
    """The evidence in some rows, which can be added up block by block."""

    dates: Mapping[int, Tally] = field(default_factory=dict)  # By column.
    decimal_marks: frozenset[str] = frozenset()  # The patterns that prove a mark, which some cell has.

    @staticmethod
    def of(block: Block, fields: Mapping[int, Field], sheet: Sheet) -> Sightings:
        dates = {}
        marks = set[str]()
        for column, each in fields.items():
            cells = block.columns[column]
            if each.unit is Unit.DATE:
                dates[column] = signs_in(cells, date_1904=sheet.date_1904)
            elif not each.unit.is_words and (sheet.delimiter == ";" or has_byte(cells.text, ",")):
                proofs = (ONLY_DECIMAL_COMMA, ONLY_DECIMAL_POINT) if sheet.delimiter == ";" else (ONLY_DECIMAL_COMMA,)
                marks.update(pattern for pattern in proofs if matches(cells.text, pattern).any())
        return Sightings(dates, frozenset(marks))

    def __add__(self, more: Sightings) -> Sightings:
        dates = {n: self.dates.get(n, Tally()) + more.dates.get(n, Tally()) for n in {*self.dates, *more.dates}}
        return Sightings(dates, self.decimal_marks | more.decimal_marks)


def decimal_mark(seen: Collection[str], sheet: Sheet, stated: str | None) -> DecimalMark:
    """Settles a sheet's decimal mark. Commas are taken only with semicolons, as continental Excel writes them."""
    if stated:
        return DecimalMark(stated)
    commas = ONLY_DECIMAL_COMMA in seen
    points = ONLY_DECIMAL_POINT in seen
    if sheet.delimiter != ";":
        return DecimalMark.DOUBTED_POINT if commas else DecimalMark.POINT
    if points and not commas:
        return DecimalMark.POINT
    return DecimalMark.COMMA if commas and not points else DecimalMark.UNSURE
