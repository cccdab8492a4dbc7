"""What the extract says about each member that a fault might follow: its own columns, and our dates and choices."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns.names import THEIR_PREFIX
from batch.extracts.columns.words import header_words
from batch.extracts.formats.sheet import Cells
from batch.reconcile.rows import NONE
from batch.reconcile.sides.ours import OurCalculation
from batch.wording import in_a_sentence, listed
from batch.workings.calendar import Column
from batch.workings.fields import day
from batch.workings.units import Unit

# Far more than a fund has employers. A column with more is of names or amounts, on which a fault does not depend.
_MOST_VALUES = 5_000
_CELLS_TRIED_AS_DATES = 50  # Enough to tell what a column holds, before all of it is parsed.
_LONGEST_VALUE = 40  # In characters. A long note would swamp its sentence.
_ANY_DATE = day("date", "Date", "", century_from=1940)
# Such columns hold an answer, which is what differs and not where it does.
_ANSWERS = (THEIR_PREFIX, "expected_")


@dataclass(frozen=True, eq=False)
class Category:
    """A column of a few values, such as the employer."""

    codes: Column  # For each row, the number of its value.
    count: int
    describe: Callable[[Sequence[int]], str]  # Finishes "All 212 ..." for the members with these values.


@dataclass(frozen=True, eq=False)
class Dates:
    """A column of dates."""

    label: str
    codes: Column  # For each row, the position of its date in `days`, or NONE for a blank.
    days: Column  # The distinct dates, in order.


Trait = Category | Dates


def traits_of(ours: OurCalculation) -> list[Trait]:
    """Lists the traits of one calculation's rows. Of two that place a finding equally well, the earlier is named."""
    return [*_carried(ours), *_inputs(ours), *_sheets(ours)]


def _carried(ours: OurCalculation) -> Iterator[Trait]:
    """Reads the extracts' own columns again, since holding them through every reconciliation would cost memory."""
    extracts = ours.caseload.extracts
    labels = dict.fromkeys(label for extract in extracts for label in extract.carried.values())
    wanted = [label for label in labels if not header_words(label).replace(" ", "_").startswith(_ANSWERS)]
    if not wanted:
        return
    pieces = defaultdict[str, list[pa.Array]](list)
    styles = dict[str, Style]()
    for extract in extracts:
        columns = {label: column for column, label in extract.carried.items()}
        styles |= {label: extract.survey.style(column) for label, column in columns.items()}
        for block in extract.blocks():
            blank = pa.nulls(len(block), pa.string())
            for label in wanted:
                pieces[label].append(block.columns[columns[label]].text if label in columns else blank)
    for label, texts in pieces.items():
        if trait := _of_texts(label, pa.concat_arrays(texts), styles[label]):
            yield trait


def _of_texts(label: str, texts: pa.Array, style: Style) -> Trait | None:
    if _are_dates(texts, style):
        return _dates(label, parse_values(Cells(texts), _ANY_DATE, style)[0])
    encoded = pc.utf8_trim_whitespace(texts.fill_null("")).dictionary_encode()
    if len(encoded.dictionary) > _MOST_VALUES:
        return None
    shown = [f'"{text[:_LONGEST_VALUE]}"' if text else "blank" for text in encoded.dictionary.to_pylist()]
    return _category(label, encoded.indices.to_numpy(), shown)


def _are_dates(texts: pa.Array, style: Style) -> bool:
    """A bare number could be a date's serial number, but is far more likely to be a code."""
    tried = texts.drop_null()[:_CELLS_TRIED_AS_DATES]
    written_out = tried.filter(pc.match_substring_regex(tried, r"\d[-/. ]\w+[-/. ]\d"))
    values, _ = parse_values(Cells(written_out), _ANY_DATE, style)
    return 2 * int(np.count_nonzero(~np.isnan(values))) > len(tried)


def _inputs(ours: OurCalculation) -> Iterator[Trait]:
    inputs = [(each.field, ours.columns[each.name]) for each in ours.model.work.inputs]
    for field, values in inputs:
        if field.options:
            distinct, codes = np.unique(values, return_inverse=True)
            yield _category(in_a_sentence(field.label), codes, [field.show(value) for value in distinct])
        elif field.unit is Unit.DATE:
            yield _dates(in_a_sentence(field.label), values)
    for field, values in inputs:
        if field.unit.is_money:
            yield _having(in_a_sentence(field.label), values > 0)


def _sheets(ours: OurCalculation) -> Iterator[Trait]:
    extracts = ours.caseload.extracts
    if len(extracts) > 1:
        codes = np.repeat(np.arange(len(extracts)), [extract.rows for extract in extracts])
        places = [extract.sheet.where for extract in extracts]
        yield Category(codes, len(places), lambda values: f"are in {listed([places[each] for each in values], 'or')}")


def _category(label: str, codes: Column, shown: Sequence[str]) -> Category:
    return Category(codes, len(shown), lambda values: f"have {label} {listed([shown[each] for each in values], 'or')}")


def _having(label: str, has_some: Column) -> Category:
    return Category(has_some.astype(np.int8), 2, lambda values: f"have {'an' if values[0] else 'no'} amount of {label}")


def _dates(label: str, values: Column) -> Dates:
    is_blank = np.isnan(values)
    days = np.unique(values[~is_blank])
    return Dates(label, np.where(is_blank, NONE, np.searchsorted(days, values)), days)
