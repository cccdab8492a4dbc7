"""Columns of words, made without a loop over members. A null stands for nothing to say."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.reconcile.causes import OR, UNEXPLAINED, codes_in, label_of
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.rows import NONE, numbered, only_where, shown
from batch.results.arrays import combinations, money_text, to_arrow
from batch.results.messages import SEPARATOR
from batch.workings.calendar import Column, from_serial
from batch.workings.fields import Field
from batch.workings.rounding import whole_units
from batch.workings.units import Unit


def codes_where(masks: Mapping[str, Column], rows: int) -> pa.Array:
    """Lists the codes that mark each row, as `a; b`."""
    codes = list(masks)
    numbers, sets = combinations(list(masks.values()), rows)
    texts = [OR.join(codes[position] for position in positions) or None for positions in sets]
    return pa.array(texts, pa.string()).take(numbers)


def rows_by_code(codes: pa.Array) -> dict[str, Column]:
    """Undoes `codes_where`."""
    encoded = codes.fill_null("").dictionary_encode()
    lists = [text.split(OR) for text in encoded.dictionary.to_pylist()]
    positions = encoded.indices.to_numpy()
    every_code = dict.fromkeys(code for each in lists for code in each if code)
    return {code: np.array([code in each for each in lists])[positions] for code in every_code}


def has_cause(causes: pa.Array, code: str) -> Column:
    """Marks the rows that have this code among their causes, alone or joined to another."""
    encoded = causes.fill_null("").dictionary_encode()
    has_it = [bool(text) and code in codes_in(text) for text in encoded.dictionary.to_pylist()]
    marked: Column = np.array(has_it, dtype=bool)[encoded.indices.to_numpy()]
    return marked


def causes_in_words(causes: pa.Array) -> pa.Array:
    """Gives each row's causes as a reconciliation labels them, or a null if none was found."""
    encoded = causes.fill_null(UNEXPLAINED).dictionary_encode()
    labels = [None if cause == UNEXPLAINED else label_of(cause) for cause in encoded.dictionary.to_pylist()]
    return pa.array(labels, pa.string()).take(encoded.indices)


def messages_with(messages: pa.Array, codes: Sequence[str]) -> pa.Array:
    """Picks out of each row's messages the sentences that have any of these codes."""
    encoded = messages.fill_null("").dictionary_encode()  # Most rows share their messages with many others.
    sentences = []
    for text in encoded.dictionary.to_pylist():
        items = (item.partition(": ") for item in text.split(SEPARATOR))
        sentences.append(" ".join(sentence for code, _, sentence in items if code in codes) or None)
    return pa.array(sentences, pa.string()).take(encoded.indices)


def sentences_together(columns: Sequence[pa.Array], rows: int, between: str = " ") -> pa.Array:
    """Joins what each column has to say of a row."""
    together = pa.nulls(rows, pa.string())
    for column in columns:
        if column.null_count < rows:
            together = pc.coalesce(joined(together, between, column), together, column)
    return together


def listed_by_group(texts: pa.Array, groups: Groups, between: str = ", ") -> pa.Array:
    """Joins the distinct texts of each group's rows, in the order of the rows."""
    number = numbered(texts)
    rows = np.sort(Groups.by(groups.of_row, number).first_rows)
    rows = rows[number[rows] != NONE]
    rows = rows[np.argsort(groups.of_row[rows], kind="stable")]
    counts = np.bincount(groups.of_row[rows], minlength=len(groups))
    lists = pa.ListArray.from_arrays(pa.array(np.append(0, np.cumsum(counts)), pa.int32()), texts.take(rows))
    return only_where(counts > 0, pc.binary_join(lists, between))


def shown_where(mask: Column, field: Field, values: Column) -> pa.Array:
    """Writes the values of the marked rows as a message would."""
    return only_where(mask, shown(field, np.where(mask, values, np.nan)))


def printed_pounds(amounts: Column) -> pa.Array:
    """Writes amounts as a letter would, such as £1,234.50 and -£0.07."""
    pence = whole_units(amounts)
    digits = money_text(to_arrow(np.abs(pence) / 100, Unit.MONEY))
    from_end = len("000.00")
    thousands = np.nan_to_num(np.abs(pence)).astype(np.int64) // 100_000
    while (needs_comma := thousands > 0).any():
        digits = pc.if_else(needs_comma, pc.binary_replace_slice(digits, -from_end, -from_end, ","), digits)
        from_end += len("000,")
        thousands //= 1_000
    return joined(pc.if_else(pence < 0, "-£", "£"), digits)


def printed_dates(days: Column) -> pa.Array:
    """Writes dates as a letter would, such as 6 April 2022."""
    distinct, positions = np.unique(days, return_inverse=True)
    dates = [None if np.isnan(each) else from_serial(each) for each in distinct]
    return pa.array([each and f"{each.day} {each:%B %Y}" for each in dates], pa.string()).take(positions)
