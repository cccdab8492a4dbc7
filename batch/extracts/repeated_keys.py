"""The keys that several rows have, and what to tell the user of them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pyarrow as pa

from batch.extracts.cells.keys import fingerprints, keys_of, repeated
from batch.extracts.cells.problems import REPEATED_KEY, Problem
from batch.extracts.contents.extract import Extract
from batch.extracts.formats.sheet import mask_of
from batch.wording import listed
from batch.workings.calendar import Column
from batch.workings.steps import Status

_MOST_FILES_NAMED = 3
_REMEDY = "the copy, or tell them apart with record_id."


def _no_keys() -> Column:
    return np.zeros(0, np.uint64)


@dataclass(frozen=True)
class RepeatedKeys:
    """The keys' fingerprints, which are sorted."""

    anywhere: Column = field(default_factory=_no_keys)
    between_files: Column = field(default_factory=_no_keys)
    files: Sequence[str] = ()  # Those that share a key with another.

    @classmethod
    def among(cls, extracts: Sequence[Extract]) -> Self:
        anywhere = repeated(np.concatenate([extract.fingerprints for extract in extracts]))
        if not len(anywhere):
            return cls()
        parts = defaultdict[str, list[Column]](list)
        for extract in extracts:
            prints = extract.fingerprints
            parts[extract.sheet.file].append(prints[_is_among(prints, anywhere)])
        by_file = {file: np.unique(np.concatenate(prints)) for file, prints in parts.items()}
        between_files = repeated(np.concatenate(list(by_file.values())))
        files = [file for file, prints in by_file.items() if _is_among(prints, between_files).any()]
        return cls(anywhere, between_files, files)

    def __bool__(self) -> bool:
        return bool(len(self.anywhere))

    def problems(self, member_ids: pa.Array, record_ids: pa.Array | None) -> Iterator[Problem]:
        """Finds the rows whose key is repeated. If another file has it, an old export is the likeliest reason."""
        if not self:
            return
        prints = fingerprints(keys_of(member_ids, record_ids))  # Only of the rows with an id.
        rows = np.flatnonzero(mask_of(member_ids.is_valid()))
        is_in_another_file = _is_among(prints, self.between_files)
        is_only_in_this = _is_among(prints, self.anywhere) & ~is_in_another_file
        if is_in_another_file.any():
            yield Problem(rows[is_in_another_file], Status.OK, REPEATED_KEY, self._about_files)
        if is_only_in_this.any():
            sentence = f"Another row has the same key. Remove {_REMEDY}"
            yield Problem(rows[is_only_in_this], Status.OK, REPEATED_KEY, sentence)

    @property
    def _about_files(self) -> str:
        files = listed(self.files) if len(self.files) <= _MOST_FILES_NAMED else f"{len(self.files)} files"
        return (
            f"The same members are in {files}. If one is an old export, take it out of the folder. "
            f"Otherwise remove {_REMEDY}"
        )


def _is_among(prints: Column, in_order: Column) -> Column:
    if not len(in_order):
        return np.zeros(len(prints), dtype=bool)
    found: Column = in_order.take(np.searchsorted(in_order, prints), mode="clip") == prints
    return found
