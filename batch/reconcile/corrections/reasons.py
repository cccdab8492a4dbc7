"""A reason why a correction is not ready to be acted on, and who may overrule it."""

from dataclasses import dataclass

import pyarrow as pa

from batch.workings.calendar import Column


@dataclass(frozen=True)
class Reason:
    """One reason, with the rows that it stops. A person's decision can overrule it, except as the last fields say."""

    code: str
    label: str  # A few plain words, as a line of Verdict has them.
    remedy: str
    when: Column
    or_accept: str = ""  # What follows the remedy, for a row that can be accepted.
    # Where it can arise in several ways, those of each row, as `a; b`. A signature covers only what the signer saw.
    grounds: pa.Array | None = None
    detail: pa.Array | None = None  # What more can be said of each row, such as the two figures that differ.
    only_by_member: Column | bool = False  # The rows that a decision about all members does not cover.
    is_final: Column | bool = False  # The rows that no decision covers.
