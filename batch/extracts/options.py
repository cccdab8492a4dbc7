"""What the user says about how to read the extracts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from batch.extracts.columns.map_lines import ColumnMap


@dataclass(frozen=True)
class ReadOptions:
    """The options that bear on reading. Each that is left out is worked out from the file."""

    calculation: str | None = None
    sheets: Sequence[str] = ()
    # From --set: an input's name, and its text for every blank.
    settings: Mapping[str, str] = field(default_factory=dict)
    column_map: ColumnMap = field(default_factory=ColumnMap)
    date_order: str | None = None  # "dmy" or "mdy".
    decimal_mark: str | None = None  # "point" or "comma".
