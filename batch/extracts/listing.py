"""The rows under a sheet's header, and what must be known about all of them before any is read.

One pass settles what no chunk can tell alone: the order of dates, the decimal mark, repeated keys, which calculations
are named, and which lines are not members. So results do not depend on where the chunks fall.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from batch.extracts import dates, numbers
from batch.extracts.dates import DateStyle
from batch.extracts.headers import CALCULATION, key_columns
from batch.extracts.keys import fingerprints, keys_of
from batch.extracts.numbers import DecimalMark
from batch.extracts.options import ReadOptions
from batch.extracts.sheet import Block, Sheet, check_cell_lengths, mask_of, matches
from batch.extracts.skipped import Skipper, quoted
from batch.extracts.values import Style, parse_ids, parse_values, squashed
from batch.schemes import CALCULATIONS
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, RECORD_ID, Field
from batch.workings.units import Unit

# A file is held between the two passes if it fits in this; a larger one is read twice.
_KEPT_BYTES = 300 * 1024**2
UNNAMED = ""


class Listing:
    def __init__(self, sheet: Sheet, header_row: int, headers: Sequence[str], options: ReadOptions) -> None:
        self.sheet, self.header_row, self.options = sheet, header_row, options
        self.header_length = len(headers)
        # In a text file, anything right of the last heading is a slipped cell; in a workbook it is a side note.
        width = max(n for n, header in enumerate(headers, 1) if header) if sheet.delimiter else len(headers)
        self.headers = list(headers[:width])
        self.names = [options.column_map.ours(header) for header in self.headers]
        self.keys = key_columns(self.names)
        self.notes: list[str] = list(sheet.notes)
        self.rows: Counter[str] = Counter()  # By the calculation that the row names.
        self.filled: dict[str, set[int]] = defaultdict(set)
        self.fingerprints: dict[str, list[Column]] = defaultdict(list)
        self._units: dict[int, set[Unit]] = defaultdict(set)
        self.line_lengths: Counter[int] = Counter()
        self.keeps_trailing_blanks = False
        self.last_row = header_row
        self._evidence: dict[str, set[int]] = defaultdict(set)
        self._skipped: Column = np.zeros(0, dtype=int)
        self._kept: list[Block] | None = []

    def address(self, column: int) -> str:
        if not self.sheet.has_addresses:
            return f"{self.sheet.where}, column {column + 1}"
        return f"{self.sheet.where}, cell {self.sheet.letter(column)}{self.header_row}"

    def ids(self, block: Block, name: str) -> pa.Array | None:
        return parse_ids(block.columns[self.keys[name]])[0] if name in self.keys else None

    def named_calculations(self, block: Block) -> dict[str, Column | slice]:
        """The rows that name each calculation; the rest are under UNNAMED."""
        if CALCULATION.name not in self.keys:
            return {UNNAMED: slice(None)}
        ids = {squashed(name): name for name in CALCULATIONS}
        column = block.columns[self.keys[CALCULATION.name]].text.fill_null("").dictionary_encode()
        names = np.array([ids.get(squashed(text), UNNAMED) for text in column.dictionary.to_pylist()])
        codes = column.indices.to_numpy()
        return {str(name): np.flatnonzero((names == name)[codes]) for name in dict.fromkeys(names)}

    def survey(self, fields: Mapping[int, Field], *, skip_lines: bool = True) -> None:
        """`fields` is what each recognised column holds."""
        titles = [cells for row, cells in self.sheet.top() if row < self.header_row and any(cells)]
        if titles:
            self.notes.append(
                f"{self.sheet.where}: skipped {len(titles)} row(s) above the header, from {quoted(titles[0])}."
            )
        date_columns = [column for column, field in fields.items() if field.unit is Unit.DATE]
        skipper = Skipper(self.sheet, self.headers, titles, self.keys[MEMBER_ID.name], date_columns)
        size = 0
        for block in self.sheet.blocks(self.header_row, len(self.headers)):
            check_cell_lengths(self.sheet, block)
            skipped = skipper.rows_to_skip(block) if skip_lines else np.zeros(0, dtype=int)
            if len(skipped):
                self._skipped = np.append(self._skipped, block.rows[skipped])
                block = block.take(np.delete(np.arange(len(block)), skipped))
            if not len(block):
                continue
            self._take_stock(block, fields)
            self.look_for_styles(block, fields)
            size += sum(cells.text.nbytes for cells in block.columns)
            if self._kept is not None:
                self._kept = [*self._kept, block] if size < _KEPT_BYTES else None
        self._skip_unlabelled_total(skipper, fields)
        self._report(skipper)

    def _take_stock(self, block: Block, fields: Mapping[int, Field]) -> None:
        self.last_row = int(block.rows[-1])
        keys = keys_of(self.ids(block, MEMBER_ID.name), self.ids(block, RECORD_ID.name))
        for name, rows in self.named_calculations(block).items():
            whole = isinstance(rows, slice)
            self.rows[name] += len(block.rows[rows])
            self.fingerprints[name].append(fingerprints(keys if whole else keys.take(rows)))
            for column, cells in enumerate(block.columns):
                if cells.text.null_count < len(block) and (whole or mask_of(cells.text.is_valid())[rows].any()):
                    self.filled[name].add(column)
        for column, cells in enumerate(block.columns):
            if column not in fields and cells.text.null_count < len(block):
                self._units[column].add(cells.unit)
        if block.lengths is not None:
            counts = np.bincount(block.lengths)
            self.line_lengths.update({int(length): int(counts[length]) for length in np.flatnonzero(counts)})
            ends_blank = mask_of(block.columns[-1].text.is_null()) & (block.lengths >= len(self.headers))
            self.keeps_trailing_blanks |= bool(ends_blank.any())

    def look_for_styles(self, block: Block, fields: Mapping[int, Field]) -> None:
        for column, field in fields.items():
            text = block.columns[column].text
            patterns: tuple[str, ...] = ()
            if field.unit is Unit.DATE:
                text, patterns = text.unique(), (dates.ONLY_MONTH_FIRST, dates.ONLY_DAY_FIRST, dates.ISO_PAST_THE_12TH)
            elif self.sheet.delimiter == ";" and field.unit not in (Unit.TEXT, Unit.CHOICE):
                patterns = (numbers.ONLY_DECIMAL_COMMA, numbers.ONLY_DECIMAL_POINT)
            for pattern in patterns:
                if column not in self._evidence[pattern] and matches(text, pattern).any():
                    self._evidence[pattern].add(column)

    def _skip_unlabelled_total(self, skipper: Skipper, fields: Mapping[int, Field]) -> None:
        if not skipper.bare_numbers or skipper.bare_numbers[0] != self.last_row or self.rows.total() < 3:
            return
        row, cells = skipper.bare_numbers
        filled = [column for column in fields if cells[column]]
        if not filled or not all(fields[column].unit.is_money for column in filled):
            return
        for column in filled:
            values = np.concatenate(
                [parse_values(b.columns[column], fields[column], self.style(column))[0] for b in self.blocks()]
            )
            if not abs(np.nansum(values[:-1]) - values[-1]) < 0.005:
                return
        skipper.reasons[row] = f"a totals line, {quoted(cells)}"
        self._skipped = np.append(self._skipped, row)
        self.rows -= Counter({UNNAMED: 1})

    def _report(self, skipper: Skipper) -> None:
        self.notes += [f"{self.sheet.where}: skipped row {row}, {reason}." for row, reason in skipper.reasons.items()]
        if empty := np.count_nonzero((self._skipped < self.last_row) & ~np.isin(self._skipped, list(skipper.reasons))):
            self.notes.append(f"{self.sheet.where}: skipped {empty:,} empty row(s).")

    def unit_of(self, column: int) -> Unit:
        units = self._units[column]
        return next(iter(units)) if len(units) == 1 else Unit.TEXT

    def style(self, column: int) -> Style:
        seen, order = self._evidence, self.options.date_order
        month_first = seen[dates.ONLY_MONTH_FIRST]
        # A column with no proof of its own follows the other columns of its sheet.
        in_doubt = column in month_first or (bool(month_first) and column not in seen[dates.ONLY_DAY_FIRST])
        date_style = DateStyle(
            month_first=order == "mdy", order_in_doubt=in_doubt and not order, date_1904=self.sheet.date_1904
        )
        if column in month_first and order != "dmy" and column not in seen[dates.ISO_PAST_THE_12TH]:
            date_style = replace(date_style, real_dates_in_doubt=True)
        commas, points = bool(seen[numbers.ONLY_DECIMAL_COMMA]), bool(seen[numbers.ONLY_DECIMAL_POINT])
        mark = DecimalMark.POINT
        if self.options.decimal_mark:
            mark = DecimalMark(self.options.decimal_mark)
        elif self.sheet.delimiter == ";" and (commas or not points):
            mark = DecimalMark.COMMA if commas and not points else DecimalMark.UNSURE
        return Style(date_style, mark)

    def blocks(self, most_rows: int = 2**31) -> Iterator[Block]:
        """The members, in blocks of no more than this many rows."""
        for block in self.sheet.blocks(self.header_row, len(self.headers)) if self._kept is None else self._kept:
            unwanted = np.isin(block.rows, self._skipped)
            members = block.take(np.flatnonzero(~unwanted)) if unwanted.any() else block
            if len(members):
                size = -(-len(members) // -(-len(members) // most_rows))  # Even pieces, with no small remainder.
                yield from (members.take(slice(start, start + size)) for start in range(0, len(members), size))
