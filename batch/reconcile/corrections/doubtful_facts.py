"""The facts about a pensioner that cannot be relied on, each with what is wrong with it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined, mask_of
from batch.extracts.layout.places import quoted_in
from batch.reconcile.corrections.columns import Columns
from batch.reconcile.corrections.texts import sentences_together
from batch.reconcile.rows import only_where
from batch.results.accepting.lines import BETWEEN_GROUNDS

# What would split a ground in two, or might not come back the same from Excel.
_NOT_KEPT = r"[;\pZ\pC]+"


@dataclass(frozen=True)
class DoubtfulFacts(Columns):
    """Both columns are null in a row that has none."""

    grounds: pa.Array  # Each fact with the values in question, as `a: 1 or 2; b`. A signature covers only these.
    sentences: pa.Array

    @staticmethod
    def none(rows: int) -> DoubtfulFacts:
        nothing = pa.nulls(rows, pa.string())
        return DoubtfulFacts(nothing, nothing)

    @staticmethod
    def about(name: str, sentences: pa.Array, values: pa.Array | None = None) -> DoubtfulFacts:
        """Doubts one fact, in the rows that have a sentence. The `values` in question are by default those quoted."""
        if sentences.null_count == len(sentences):
            return DoubtfulFacts.none(len(sentences))
        values = pc.utf8_lower(quoted_in(sentences)) if values is None else values
        ground = joined(f"{name}: ", pc.replace_substring_regex(values, _NOT_KEPT, " ")).fill_null(name)
        return DoubtfulFacts(only_where(mask_of(sentences.is_valid()), pc.utf8_rtrim_whitespace(ground)), sentences)

    @staticmethod
    def between(name: str, ours: pa.Array, theirs: pa.Array) -> DoubtfulFacts:
        """Doubts a fact that the two files give differently, in the rows that have both values."""
        sentences = joined(f"The two files disagree about {name}: ours ", ours, ", theirs ", theirs, ".")
        return DoubtfulFacts.about(name, sentences, joined(ours, " or ", theirs))

    def along_with(self, others: Iterable[DoubtfulFacts]) -> DoubtfulFacts:
        """Adds more doubts about the same rows."""
        every = [self, *others]
        rows = len(self.grounds)
        return DoubtfulFacts(
            sentences_together([each.grounds for each in every], rows, BETWEEN_GROUNDS),
            sentences_together([each.sentences for each in every], rows),
        )
