"""Debits, children or scheme years in long form: a row for each, keyed by member, spread into numbered columns."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa

from batch.errors import CannotRun
from batch.extracts.cells.keys import keys_of
from batch.extracts.cells.values import parse_values
from batch.extracts.columns.names import check_numbers, detail_columns
from batch.extracts.columns.unknown import is_not_nil
from batch.extracts.formats.sheet import Block, Cells
from batch.extracts.layout.header import Header
from batch.extracts.layout.places import SourceCells, ragged_rows
from batch.extracts.layout.survey import survey_of
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, SCHEME_YEAR, Field, Repeating


class Details:
    def __init__(self, header: Header, group: Repeating) -> None:
        self.header = header
        self.sheet = header.sheet
        self.group = group
        self.fields = detail_columns(header.names, group)
        survey = self.survey = survey_of(header, self.fields, self.fields)
        blocks = list(survey.blocks())
        self._block = Block.end_to_end(blocks, len(header.headings))
        self._owner, keys = pd.factorize(self._keys(header, self._block).fill_null("").to_pandas())
        self._index = pd.Index(keys)
        self.matches = np.zeros(len(keys), dtype=int)  # How many members' rows each key fits.
        self.faults: dict[int, str] = {}
        for block in blocks:
            for problem in (each for each in ragged_rows(survey, block, self.fields) if each.status):
                self._blame(
                    np.searchsorted(self._block.rows, block.rows[problem.rows]), "has too many or too few cells"
                )

        self._blame(np.flatnonzero(np.isin(self._block.rows, survey.continued)), "is followed by amounts with no id")
        self.twins = self._find_copies()

        numbers = (
            self._years() if group.by_year else pd.Series(self._owner).groupby(self._owner).cumcount().to_numpy() + 1
        )
        self.numbers = [int(number) for number in np.unique(numbers[~np.isnan(numbers)])]
        check_numbers(header.sheet.where, group, self.numbers)
        self._row_of = {number: np.full(len(keys) + 1, -1) for number in self.numbers}  # The last entry is "no key".
        for number, rows in self._row_of.items():
            rows[self._owner[numbers == number]] = np.flatnonzero(numbers == number)

    def _keys(self, header: Header, block: Block) -> pa.Array:
        records = header.ids(block, RECORD_ID.name) if RECORD_ID.name in self.header.keys else None
        return keys_of(header.ids(block, MEMBER_ID.name), records)

    def _blame(self, positions: Column, what: str) -> None:
        for position in positions:
            place = f"{self.sheet.where}, row {self._block.rows[position]}"
            self.faults.setdefault(self._owner[position], f"{place} {what}. Correct it.")

    def _find_copies(self) -> Column:
        """The keys that may have twins. Any other row that is given twice is a fault."""
        if self.group.by_year:
            return np.zeros(0, dtype=int)
        values = {
            n: self._source(n, self._block.columns[n], self._block.rows).read(each)[0]
            for n, each in self.fields.items()
        }
        if self.group.may_be_alike:  # A name or another column tells twins apart.
            values |= {n: self._block.columns[n].text.to_numpy(zero_copy_only=False) for n in self.survey.contents}
        frame = pd.DataFrame(values)
        copies = np.flatnonzero(frame.assign(owner=self._owner).duplicated() & frame.notna().any(axis=1))
        if self.group.may_be_alike:
            return np.unique(self._owner[copies])
        self._blame(copies, f"repeats an earlier {self.group.noun} of this member, which would be counted twice")
        return np.zeros(0, dtype=int)

    def _source(self, column: int, cells: Cells, rows: Column) -> SourceCells:
        return SourceCells(self.survey, column, cells, rows)

    def unused_amounts(self) -> Iterator[tuple[str, Column, Column]]:
        """Each unknown column of amounts: its name, and by key whether it has any, and their pence."""
        for column, contents in self.survey.contents.items():
            if contents.is_amounts(self.header.headings[column]) and not self.header.map_line(column):
                cells = self._block.columns[column]
                keys = len(self._index) + 1
                pence = self._source(column, cells, self._block.rows).pence()
                has_some = np.bincount(self._owner, is_not_nil(cells), keys) > 0
                yield (
                    f"{self.header.label(column)!r} in {self.sheet.where}",
                    has_some,
                    np.bincount(self._owner, pence, keys),
                )

    def _years(self) -> Column:
        column = next((column for column, field in self.fields.items() if field is SCHEME_YEAR), None)
        if column is None:
            raise CannotRun(f"{self.sheet.where} lists years but has no column scheme_year. Add one.")
        years = parse_values(self._block.columns[column], SCHEME_YEAR, self.survey.style(column))[0]
        years = np.where((years >= SCHEME_YEAR.minimum) & (years <= SCHEME_YEAR.maximum), years, np.nan)
        self._blame(np.flatnonzero(np.isnan(years)), "has no readable scheme year, such as 2016/17")
        twice = pd.DataFrame({"owner": self._owner, "year": years}).duplicated().to_numpy()
        self._blame(np.flatnonzero(twice), "repeats a scheme year of this member")
        return years

    @property
    def columns(self) -> dict[str, Field]:
        items = [field for field in self.fields.values() if field is not SCHEME_YEAR]
        numbered = (self.group.numbered(item, number) for number in self.numbers for item in items)
        return {field.name: field for field in numbered}

    def owners(self, header: Header, block: Block) -> Column:
        """For each member, the number of their key here, or -1."""
        owners: Column = self._index.get_indexer(pd.Index(self._keys(header, block).to_pandas()))
        return owners

    def spread(self, owners: Column) -> dict[str, SourceCells]:
        spread = {}
        for number, row_of in self._row_of.items():
            positions = row_of[owners]
            chosen = pa.array(positions, mask=positions < 0)
            rows = np.where(positions < 0, 0, self._block.rows[positions])
            for column, field in self.fields.items():
                if field is not SCHEME_YEAR:
                    source = self._block.columns[column]
                    cells = Cells(source.text.take(chosen), source.is_typed[positions] & (positions >= 0))
                    spread[self.group.column(field, number)] = self._source(column, cells, rows)
        return spread

    def unmatched(self) -> list[tuple[str, int]]:
        """The id and row of each detail that belongs to no member."""
        orphans = self._block.take(np.flatnonzero(self.matches[self._owner] == 0))
        ids = orphans.columns[self.header.keys[MEMBER_ID.name]].text.fill_null("").to_pylist()
        return list(zip(ids, orphans.rows.tolist(), strict=True))
