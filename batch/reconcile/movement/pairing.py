"""Which row of the earlier results is which of the later."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from batch.extracts.cells.keys import keys_of
from batch.reconcile.matching import NONE
from batch.reconcile.movement.stored import Stored
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, RECORD
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Pairs:
    """The later rows in order, and then the earlier ones that have no partner. NONE where there is no such row."""

    before: Column
    after: Column
    is_ambiguous: Column  # Its key is repeated or blank, and it has no exact copy on the other side.


def pair(before: Stored, after: Stored) -> Pairs:
    sides = (before, after)
    split = len(before)
    by_record = all(side.text[RECORD.name].null_count < len(side) for side in sides)
    keys = [
        keys_of(plain(side.text[MEMBER.name]), plain(side.text[RECORD.name]) if by_record else None) for side in sides
    ]
    codes = pa.concat_arrays(keys).dictionary_encode().indices.fill_null(NONE).to_numpy().astype(np.int64) + 1
    counts = [np.bincount(each, minlength=codes.max() + 1) for each in np.split(codes, [split])]
    is_repeated = (np.maximum(*counts) > 1)[codes] | (codes == 0)
    if len(rows := np.flatnonzero(is_repeated)):
        # Such rows are paired only with rows that have the very same inputs.
        shared = [name for name in after.inputs if name in before.inputs]
        inputs = {name: np.concatenate([side.numbers[name] for side in sides])[rows] for name in shared}
        frame = pd.DataFrame({"key": codes[rows], **inputs})
        alike = frame.groupby(list(frame), dropna=False).ngroup()
        copy_number = alike.groupby([alike, rows >= split]).cumcount()
        codes[rows] = codes.max() + 1 + pd.factorize(alike * len(rows) + copy_number)[0]

    earlier_row = np.full(codes.max() + 1, NONE)
    earlier_row[codes[:split]] = np.arange(split)
    partners = earlier_row[codes[split:]]
    left = np.setdiff1d(np.arange(split), partners)
    return Pairs(
        np.concatenate([partners, left]),
        np.concatenate([np.arange(len(after)), np.full(len(left), NONE)]),
        np.concatenate([is_repeated[split:] & (partners == NONE), is_repeated[left]]),
    )
