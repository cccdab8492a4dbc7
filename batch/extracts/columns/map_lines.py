"""The user's list of their headers, with our name for each and anything to be done to its cells."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

import pyarrow as pa

from batch.extracts.cells.values import squashed
from batch.extracts.formats.sheet import Cells

IGNORE = "ignore"
DECIDE = "decide"
# A draft's own answer for a column that cannot matter. Nobody has dismissed it, so a run still watches it.
NOT_NEEDED = "not needed"
# A question about a column that a finished run doubted. Unlike DECIDE, it does not stop the next.
QUERY = "query"
THEIRS = "theirs"
OURS = "ours"
MULTIPLY_BY = "multiply_by"
VALUES = "values"
# The columns that a draft adds for its reader.
SUGGESTED = "suggested"
WHY = "why"
EXAMPLES = "examples"
FOUND_IN = "found_in"
MEANING = "meaning"
BETWEEN_PLACES = "; "
# The row of a draft whose one cell accepts every suggestion.
ACCEPT_ALL = "Accept all the suggestions?"


@dataclass(frozen=True)
class MapLine:
    """What the map says about one of their columns."""

    theirs: str
    ours: str  # Empty if the column is to be ignored.
    place: str = ""  # Where the line is in the map, for messages.
    multiply_by: Decimal = Decimal(1)
    values: Mapping[str, str] = field(default_factory=dict)  # Their codes, each with our word for it.
    remarks: Mapping[str, str] = field(default_factory=dict, compare=False)  # The user's own columns, for a new draft.
    is_only_noted: bool = False  # It says NOT_NEEDED or QUERY, and a run is as it would be without it.
    is_queried: bool = field(default=False, compare=False)  # It says QUERY.
    found_in: tuple[str, ...] = field(default=(), compare=False)  # The sheets from which a draft took the header.
    # It says DECIDE, and its suggestion is a whole answer.
    yes_would_answer: bool = field(default=False, compare=False)

    @property
    def is_an_answer(self) -> bool:
        """Whether the column has been given a name or dismissed, and is not just asked about or noted."""
        return self.ours != DECIDE and not self.is_only_noted

    @property
    def is_begun(self) -> bool:
        """Whether the line has an answer, or a part of one."""
        return self.is_an_answer or self.changes_cells

    @property
    def changes_cells(self) -> bool:
        return self.multiply_by != 1 or bool(self.values)

    @property
    def ours_text(self) -> str:
        """The answer as it is written in a map."""
        if self.is_only_noted:
            return QUERY if self.is_queried else NOT_NEEDED
        return self.ours or IGNORE

    @property
    def values_text(self) -> str:
        """The codes as they are written in a map, such as `4=deferred; 1=active`."""
        return "; ".join(f"{code}={word}" for code, word in self.values.items())

    def translated(self, cells: Cells) -> Cells:
        """Puts our word in place of each of their codes. A code that is not listed stays as it is."""
        if not self.values:
            return cells
        words = {comparable(code): word for code, word in self.values.items()}
        distinct = cells.text.dictionary_encode()
        texts = [words.get(comparable(text), text) for text in distinct.dictionary.to_pylist()]
        return Cells(pa.array(texts, pa.string()).take(distinct.indices), cells.typed)


def comparable(text: str) -> str:
    """Makes codes comparable. A workbook may hold the code 4 as 4.0."""
    return text.strip().casefold().removesuffix(".0")


@dataclass(frozen=True)
class ColumnMap:
    """All the lines of a map. A run without a map has an empty one."""

    lines: Mapping[str, MapLine] = field(default_factory=dict)  # By their header, squashed.

    @property
    def answered(self) -> set[str]:
        """The headers that have an answer, squashed."""
        return {key for key, line in self.lines.items() if line.is_an_answer}

    def line_for(self, header: str) -> MapLine | None:
        """Finds the line that says what to do with this header."""
        line = self.lines.get(squashed(header))
        return None if line is None or line.is_only_noted else line

    def ours(self, header: str) -> str:
        """Gives our name for their header, or the header itself if the map does not mention it."""
        line = self.line_for(header)
        return line.ours if line else header

    def is_for_other_sheets(self, line: MapLine, headers: Collection[str], where: str) -> bool:
        """Says whether the line was drafted only for sheets that are laid out less like this one than another was."""
        if not line.found_in or where in line.found_in:
            return False
        present = self.lines.keys() & set(map(squashed, headers))

        def likeness(place: str) -> float:
            drafted = {key for key, each in self.lines.items() if place in each.found_in}
            return len(drafted & present) / (len(drafted | present) or 1)

        places = {place for each in self.lines.values() for place in each.found_in}
        return max(map(likeness, line.found_in)) < max(map(likeness, places), default=0)

    def dismissing_the_unneeded(self) -> "ColumnMap":
        """Makes a map that ignores each column which this one only calls not needed."""
        return ColumnMap({key: replace(line, is_only_noted=line.is_queried) for key, line in self.lines.items()})

    def only(self, wanted: Callable[[MapLine], object]) -> "ColumnMap":
        """Makes a map of just the wanted lines."""
        return ColumnMap({key: line for key, line in self.lines.items() if wanted(line)})
