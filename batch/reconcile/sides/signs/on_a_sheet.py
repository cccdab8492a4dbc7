"""The signs on one sheet of theirs that has a header and a key."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa

from batch.extracts.cells.values import parse_ids
from batch.extracts.columns.payment_signs import Shows, signs_in
from batch.extracts.columns.unknown import is_not_nil
from batch.extracts.columns.usual import SURVIVORS, usual_kind
from batch.extracts.columns.who import who_called
from batch.extracts.contents.likely_facts import NOT_USED, facts_in_caption
from batch.extracts.formats.sheet import Block, joined
from batch.extracts.layout.captions import CaptionKind
from batch.extracts.layout.places import SourceCells
from batch.extracts.layout.survey import Survey
from batch.reconcile.rows import only_where
from batch.reconcile.sides.keys import number_keys
from batch.reconcile.sides.ours import Ours
from batch.reconcile.sides.signs.table import BORN, NUMBERS, Sign
from batch.reconcile.sides.their_headings import input_columns
from batch.reconcile.sides.theirs import TheirSheet
from batch.schemes.pensioner import DATE_OF_DEATH, PENSION_IN_PAYMENT, UNPROVABLE
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, Field
from batch.workings.units import Unit

_NOT_PAIRED = "That row seems to be for this member too. Give the same {} on the member's own row."


@dataclass(frozen=True)
class SheetSigns:
    """One sheet. `key` names what the column that it takes for member_id really holds."""

    sheet: TheirSheet
    ours: Ours
    was_read: bool = True  # If not, none of its rows was paired.
    key: str = MEMBER_ID.name

    @property
    def unused_columns(self) -> set[str]:
        return {self.sheet.survey.header.label(column) for column, _, _ in self._telling_columns}

    def tables(self) -> Iterator[pa.Table]:
        """Yields the signs, a block and a kind at a time."""
        done = 0
        for block in self.sheet.survey.blocks():
            signs = [*self._on_unpaired_rows(block, done), *self._in_unused_columns(block), *self._in_headings(block)]
            yield from (each.about(self._whom(block, each.rows)) for each in signs if len(each.rows))
            done += len(block)

    def _on_unpaired_rows(self, block: Block, first: int) -> Iterator[Sign]:
        for column, fact in self._fields.items():
            if fact not in UNPROVABLE:
                continue
            source = SourceCells.of(self._survey, block, column)
            values, faults = source.read(fact)
            is_death = fact == DATE_OF_DEATH
            is_so = ~np.isnan(values) if is_death else values == fact.options.index("Y")
            for unreadable in faults.values():
                is_so[unreadable] = True
            rows = np.flatnonzero(is_so & self._is_unpaired[first : first + len(block)])
            sentences = joined(source.describe(rows), " ", _NOT_PAIRED.format(fact.name))
            yield Sign(fact, rows, sentences, values[rows] if is_death else np.nan)

    def _in_unused_columns(self, block: Block) -> Iterator[Sign]:
        for column, fact, shows in self._telling_columns:
            source = SourceCells.of(self.sheet.survey, block, column)
            rows = np.flatnonzero(shows(source.cells))
            yield Sign(fact, rows, joined(source.describe(rows), " ", NOT_USED.format(fact.name)))

    def _in_headings(self, block: Block) -> Iterator[Sign]:
        if self.sheet.is_in_the_extract:  # The extract's own headings are read with its facts.
            return
        given = self._fields.values()
        is_a_side_list = not self.sheet.figures and {PENSION_IN_PAYMENT, *UNPROVABLE}.isdisjoint(given)
        for caption in self.sheet.survey.captions:
            is_of_this_list = is_a_side_list and caption.kind in (CaptionKind.SHEET_NAME, CaptionKind.TITLE)
            for fact in facts_in_caption(caption, is_a_side_list=is_of_this_list):
                if fact == DATE_OF_DEATH or fact not in given:
                    rows = np.flatnonzero(caption.covers(block.rows))
                    yield Sign(fact, rows, pa.repeat(f"{caption.cited} Give {fact.name}.", len(rows)))

    def _whom(self, block: Block, rows: Column) -> dict[str, pa.Array | Column]:
        keys = self.sheet.survey.header.ids(block, MEMBER_ID.name)
        assert keys is not None
        whom = {self.key: keys.take(rows)}
        for column, field in self._fields.items():
            if field.name == BORN:
                whom[BORN] = SourceCells.of(self._survey, block, column).read(field)[0][rows]
            elif field.name in NUMBERS:
                cells = block.columns[column].take(rows)
                whom[field.name] = only_where(is_not_nil(cells), parse_ids(cells)[0])
        return whom

    @cached_property
    def _fields(self) -> dict[int, Field]:
        """The columns that are inputs or facts."""
        found = (input_columns(self.sheet.other_columns, each.model) for each in self.ours.calculations)
        return {column: field for fields in found for column, field in fields.items()}

    @cached_property
    def _survey(self) -> Survey:
        """The sheet's survey, once it has seen how the dates are written."""
        return self.sheet.survey.with_styles_of({n: each for n, each in self._fields.items() if each.unit is Unit.DATE})

    @cached_property
    def _is_unpaired(self) -> Column:
        if not self.was_read:
            return np.ones(len(self.sheet.keys), dtype=bool)
        keys = number_keys(self.ours, self.sheet.keys, has_records=self.sheet.has_records)
        is_ours = keys.occurrences(keys.ours)[keys.theirs] > 0
        unpaired: Column = ~is_ours | (keys.occurrences(keys.theirs)[keys.theirs] > 1)
        return unpaired

    @cached_property
    def _telling_columns(self) -> list[tuple[int, Field, Shows]]:
        """Each unused column that points to a fact, with the way to find the rows in which it does."""
        found = []
        for column, name in self.sheet.other_columns.items():
            if column in self._fields or who_called(name):
                continue
            contents = self.sheet.contents_of(column)
            if usual_kind(name, contents) is not SURVIVORS:
                found += [(column, *sign) for sign in signs_in(name, contents, len(self.sheet.keys))]
        return found
