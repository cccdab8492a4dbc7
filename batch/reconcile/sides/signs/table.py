"""The table of signs, which has a row for each, with whom it is about."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from batch.schemes.pensioner import NI_NUMBER, PAYROLL_NUMBER
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, Field

NUMBERS = (MEMBER_ID.name, PAYROLL_NUMBER.name, NI_NUMBER.name)  # Any of them may be null.
BORN = "date_of_birth"
FACT = "fact"  # The name of the one that the sign points to.
DIED_ON = "died_on"  # Blank unless the sign is a readable date of death.
SENTENCE = "sentence"
_SCHEMA = pa.schema(
    [*((name, pa.string()) for name in (*NUMBERS, FACT, SENTENCE)), *((name, pa.float64()) for name in (BORN, DIED_ON))]
)
NO_SIGNS = _SCHEMA.empty_table()


@dataclass(frozen=True)
class Sign:
    """One kind of sign, in some rows."""

    fact: Field
    rows: Column
    sentences: pa.Array
    died_on: Column | float = np.nan

    def about(self, whom: Mapping[str, pa.Array | Column]) -> pa.Table:
        """Makes its rows of the table, from whatever is known of who is in them."""
        count = len(self.rows)
        unknown = {**dict.fromkeys(NUMBERS, pa.nulls(count, pa.string())), BORN: np.full(count, np.nan)}
        what = {FACT: pa.repeat(self.fact.name, count), SENTENCE: self.sentences, DIED_ON: np.full(count, self.died_on)}
        return pa.table({**unknown, **whom, **what}, schema=_SCHEMA)
