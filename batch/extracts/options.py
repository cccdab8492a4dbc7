"""What the user says about how to read the extracts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from batch.extracts.columns.column_map import ColumnMap


@dataclass(frozen=True)
class ReadOptions:
    calculation: str | None = None
    sheets: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)
    column_map: ColumnMap = field(default_factory=ColumnMap)
    date_order: str | None = None
    decimal_mark: str | None = None
