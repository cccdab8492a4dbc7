"""A factor file of the first release, made whole from the packaged copy. Nothing that it has is replaced."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from batch.factors.layout import ADDED_IN_FORMAT_2
from batch.factors.plausibility import with_doubts_marked
from batch.schemes.increases import SERIES
from batch.workings.tables import Edition, Factors

_Entry = TypeVar("_Entry")


def _lacking(own: Mapping[str, _Entry], packaged: Mapping[str, _Entry]) -> dict[str, _Entry]:
    return {name: each for name, each in packaged.items() if name.startswith(ADDED_IN_FORMAT_2) and name not in own}


def with_additions(own: Factors, packaged: Factors) -> Factors:
    tables = _lacking(own.tables, packaged.tables)
    constants = _lacking(own.constants, packaged.constants)
    conventions = _lacking(own.conventions, packaged.conventions)
    if SERIES in own.tables:
        series = packaged.tables[SERIES][0]
        tables[SERIES] = with_doubts_marked([_extended_back(each, series) for each in own.tables[SERIES]])
    return replace(
        own,
        tables={**own.tables, **tables},
        constants={**own.constants, **constants},
        conventions={**own.conventions, **conventions},
        borrowed=(*tables, *constants, *conventions),
    )


def _extended_back(own: Edition, packaged: Edition) -> Edition:
    """Format 2 has some earlier years' increases."""
    if own.keys[0] not in packaged.keys or len(own.values) != 1:
        return own
    earlier = packaged.keys < own.keys[0]
    values = np.concatenate([packaged.values[0][earlier], own.values[0]])
    return replace(own, keys=np.concatenate([packaged.keys[earlier], own.keys]), values=(values,))
