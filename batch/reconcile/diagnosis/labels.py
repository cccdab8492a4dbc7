"""What is written beside each difference: its likely cause, and the clues that help with one that has none.

Labels are held for every one of our rows, and are blank where the figure does not differ. There may be millions of
rows and only a few distinct texts, so each text is held once and the rows hold its number.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.reconcile.rows import NONE, text_at
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Words:
    """A column of a few distinct texts."""

    codes: Column  # For each row, the position of its text, or NONE for a blank.
    texts: tuple[str, ...]

    @staticmethod
    def blank(length: int) -> Words:
        """Makes a column of blanks, which takes no memory."""
        return Words(np.broadcast_to(np.int32(NONE), length), ())

    @staticmethod
    def end_to_end(parts: Sequence[Words]) -> Words:
        """Joins columns into one longer column."""
        joined = Words.blank(sum(len(part.codes) for part in parts))
        start = 0
        for part in parts:
            if part.texts:
                rows = np.flatnonzero(part.codes != NONE)
                joined = joined.written(start + rows, part.codes[rows], part.texts)
            start += len(part.codes)
        return joined

    def written(self, rows: Column, codes: Column, texts: Iterable[str]) -> Words:
        """Returns a copy with texts put in some rows. `codes` holds, for each of those rows, a position in `texts`."""
        positions = {text: position for position, text in enumerate(self.texts)}
        renumbered = np.array([positions.setdefault(text, len(positions)) for text in texts], dtype=np.int32)
        all_codes = self.codes.copy()
        all_codes[rows] = renumbered[codes]
        return Words(all_codes, tuple(positions))

    def codes_at(self, rows: Column) -> Column:
        """Returns the codes of these rows, with a blank wherever the row is `NONE`."""
        return np.where(rows == NONE, NONE, self.codes[rows])

    def texts_at(self, rows: Column) -> pa.Array:
        """Spells out these rows, with a null for each blank."""
        return text_at(pa.array(self.texts, pa.string()), self.codes_at(rows))

    def counts(self) -> dict[str, int]:
        """Counts the rows that hold each text."""
        counts = np.bincount(self.codes[self.codes != NONE], minlength=len(self.texts))
        return dict(zip(self.texts, counts.tolist(), strict=True))


@dataclass(frozen=True)
class Labels:
    """The labels of one figure."""

    cause: Words  # Every cause that gives their figure, or `unexplained`.
    tranche: Words  # The tranches that the likeliest cause affects, if the calculation has several.
    in_words: Words  # What happened, by the likeliest cause.
    one_cause: Words  # The causes that give all of the member's differing figures, or `none`.
    first_departure: Words  # The earliest compared step at which the member differs.
    implied_age: Words  # For an unexplained headline, an age that would give it.
    implied_factor: Column  # For an unexplained headline, the main factor that would give it.

    @staticmethod
    def blank(length: int) -> Labels:
        """Makes the labels of rows in which nothing differs."""
        no_words = Words.blank(length)
        return Labels(
            cause=no_words,
            tranche=no_words,
            in_words=no_words,
            one_cause=no_words,
            first_departure=no_words,
            implied_age=no_words,
            implied_factor=np.broadcast_to(np.nan, length),
        )

    @staticmethod
    def end_to_end(parts: Sequence[Labels]) -> Labels:
        """Joins the labels of each calculation's rows into those of all our rows."""
        if len(parts) == 1:
            return parts[0]
        return Labels(
            cause=Words.end_to_end([part.cause for part in parts]),
            tranche=Words.end_to_end([part.tranche for part in parts]),
            in_words=Words.end_to_end([part.in_words for part in parts]),
            one_cause=Words.end_to_end([part.one_cause for part in parts]),
            first_departure=Words.end_to_end([part.first_departure for part in parts]),
            implied_age=Words.end_to_end([part.implied_age for part in parts]),
            implied_factor=np.concatenate([part.implied_factor for part in parts]),
        )
