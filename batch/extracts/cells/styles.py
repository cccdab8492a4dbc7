"""Whether a file puts the day or the month first, and which decimal mark it uses: facts of the whole file."""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from batch.extracts.cells.dates import ISO_PAST_THE_12TH, ONLY_DAY_FIRST, ONLY_MONTH_FIRST, DateStyle
from batch.extracts.cells.numbers import ONLY_DECIMAL_COMMA, ONLY_DECIMAL_POINT, DecimalMark
from batch.extracts.formats.sheet import Block, Sheet, has_byte, matches
from batch.workings.fields import Field
from batch.workings.units import Unit


class Sighting(NamedTuple):
    """A pattern that proves an order of dates or a decimal mark, and a column that has it."""

    pattern: str
    column: int


def sightings_in(block: Block, fields: Mapping[int, Field], sheet: Sheet) -> Iterator[Sighting]:
    """Yields the proofs that the block's columns of dates and numbers hold."""
    for column, each in fields.items():
        text = block.columns[column].text
        patterns: tuple[str, ...] = ()
        if each.unit is Unit.DATE:
            text = text.unique()
            patterns = (ONLY_MONTH_FIRST, ONLY_DAY_FIRST, ISO_PAST_THE_12TH)
        elif each.unit.is_words:
            continue
        elif sheet.delimiter == ";":
            patterns = (ONLY_DECIMAL_COMMA, ONLY_DECIMAL_POINT)
        elif has_byte(text, ","):
            patterns = (ONLY_DECIMAL_COMMA,)
        yield from (Sighting(pattern, column) for pattern in patterns if matches(text, pattern).any())


def date_style(column: int, seen: Collection[Sighting], sheet: Sheet, order: str | None) -> DateStyle:
    """Settles how to read a column's dates, from the proofs in its sheet and any order that the user gave."""
    month_first = {each.column for each in seen if each.pattern == ONLY_MONTH_FIRST}
    # A column with no proof of its own follows the other columns of its sheet.
    in_doubt = column in month_first or (bool(month_first) and (ONLY_DAY_FIRST, column) not in seen)
    return DateStyle(
        month_first=order == "mdy",
        order_in_doubt=in_doubt and not order,
        real_dates_in_doubt=column in month_first and order != "dmy" and (ISO_PAST_THE_12TH, column) not in seen,
        date_1904=sheet.date_1904,
    )


def decimal_mark(seen: Collection[Sighting], sheet: Sheet, stated: str | None) -> DecimalMark:
    """Settles a sheet's decimal mark. Commas are taken only with semicolons, as continental Excel writes them."""
    if stated:
        return DecimalMark(stated)
    patterns = {each.pattern for each in seen}
    commas = ONLY_DECIMAL_COMMA in patterns
    points = ONLY_DECIMAL_POINT in patterns
    if sheet.delimiter != ";":
        return DecimalMark.DOUBTED_POINT if commas else DecimalMark.POINT
    if points and not commas:
        return DecimalMark.POINT
    return DecimalMark.COMMA if commas and not points else DecimalMark.UNSURE
