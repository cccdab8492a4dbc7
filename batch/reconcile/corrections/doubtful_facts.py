"""The facts about a pensioner that cannot be relied on, each with what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa

from batch.reconcile.causes import OR
from batch.reconcile.corrections.columns import Columns
from batch.reconcile.corrections.texts import sentences_together
from batch.reconcile.rows import only_where


@dataclass(frozen=True)
class DoubtfulFacts(Columns):
    """Both columns are null in a row that has none."""

    names: pa.Array  # As `a; b`. A signature covers only the facts that were named when it was given.
    sentences: pa.Array

    @staticmethod
    def none(rows: int) -> DoubtfulFacts:
        nothing = pa.nulls(rows, pa.string())
        return DoubtfulFacts(nothing, nothing)

    @staticmethod
    def about(name: str, sentences: pa.Array) -> DoubtfulFacts:
        """Doubts one fact, in the rows that have a sentence."""
        return DoubtfulFacts(only_where(sentences.is_valid(), name), sentences)

    def along_with(self, others: Iterable[DoubtfulFacts]) -> DoubtfulFacts:
        """Adds more doubts about the same rows."""
        every = [self, *others]
        rows = len(self.names)
        return DoubtfulFacts(
            sentences_together([each.names for each in every], rows, OR),
            sentences_together([each.sentences for each in every], rows),
        )
