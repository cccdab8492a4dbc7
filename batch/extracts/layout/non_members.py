"""Lines under the header that are not members: spare rows, repeated headers, headings, totals and footers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import CannotRun
from batch.extracts.cells.dates import DATE_TEXT
from batch.extracts.cells.spellings import BLANK, NOUGHT, POUND_SIGN
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import is_our_unit
from batch.extracts.columns.sayings import Says, what_it_says
from batch.extracts.formats.sheet import Block, Cells, mask_of, matches
from batch.extracts.layout.captions import Caption, CaptionKind, SkippedLine, captions_of
from batch.extracts.layout.header import Header
from batch.schemes.circumstances import CIRCUMSTANCES, Standing
from batch.wording import counted
from batch.workings.calendar import Column
from batch.workings.fields import MEMBER_ID, Field
from batch.workings.units import Unit

# "Grand total" at the start of a cell, or "Leavers total" at its end.
_TOTAL = r"(?i)^\W*((grand|sub|overall|scheme|report)\W*)?totals?\b|\s(sub-?)?totals?\W*$"
# What report writers and database tools print under a table: ends, stamps, pages, counts and rules.
_FOOTER = (
    r"(?i)^\W*(end of|eof\W*$|(report |extract )?(generated|printed|produced|exported|run|created)\b|page \d|source:"
    r"|notes?:|\d+ (rows?|records?|members?)\b|(trailer|trl|tlr|footer)\W*$|((row|record|member) )?count\b"
    r"|(number|no\.?) of (rows|records|members)|completion time|confidential\b|continued\b)|^[-=_ ]{3,}$"
)
_PAGE_NUMBER = re.compile(r"(?i)\bpage:? \d+( of \d+)?\W*$")
# A label with a colon, or two words of which one has four letters.
# Not "c" or "AB 12 34 56 C", which could be the id of a member whose row is empty.
_GROUP_HEADING = re.compile(r"[^\W\d]\s*:|[^\W\d_]{4,}\s+[^\W\d_]|[^\W\d_]\s+[^\W\d_]{4,}")
# A date in any spelling, a serial number included. It errs towards a date, and so towards keeping the row.
_HOLDS_DATE = rf"{DATE_TEXT.pattern}|\d{{5}}|\d\d?(st|nd|rd|th)?,? ?\d{{4}}|\d[A-Za-z]{{3}}\d"
_HOLDS_AMOUNT = rf"^\W*(?:{POUND_SIGN}\W*)?\d"
# A row with no more cells than this is looked at closely, since a member has an id, a date and an amount.
_FEW_CELLS = 2
# A shorter word in the id column could be an id.
_SHORTEST_HEADING = 4
# Enough of a row to recognise it by.
_QUOTED_CHARACTERS = 80
# What formulas give where they have no member: noughts, a failed look-up, a no, or the comma between two blank names.
_IN_SPARE_ROW = rf"{NOUGHT}|{BLANK}|^(#N/A|#VALUE!|#DIV/0!|N|No|[\s,]*)$"


class _Reason(NamedTuple):
    """Why a line is skipped, and what its words then count as. A repeated header has nothing new to say."""

    words: str
    caption: CaptionKind | None


_REPEATED_HEADER = _Reason("a repeated header", None)
_TOTALS = _Reason("a totals line", CaptionKind.TOTAL_LABEL)
_TITLE_OR_FOOTER = _Reason("a title or footer", CaptionKind.NOTE)
_REPEATED_TITLE = _Reason("a title or footer", CaptionKind.TITLE)
_PAGE_HEADING = _Reason("a page or group heading", CaptionKind.NOTE)
_HEADING_OF_GROUP = _Reason("a page or group heading", CaptionKind.GROUP_HEADING)
_OUTSIDE = _Reason("outside the table", CaptionKind.NOTE)


def quoted(cells: Sequence[str]) -> str:
    """Shows a skipped row in a note."""
    text = " | ".join(cell for cell in cells if cell)
    more = "..." if len(text) > _QUOTED_CHARACTERS else ""
    return f'"{text[:_QUOTED_CHARACTERS]}{more}"'


class NonMembers:
    """Picks out the lines that are not members, block by block, and remembers which they were and why.

    A row with a date among its inputs is skipped only if it says what it is, so that no member is lost.
    """

    def __init__(self, header: Header, fields: Mapping[int, Field]) -> None:
        self._header = header
        self._id_column = header.keys[MEMBER_ID.name]
        self._dates = [n for n, each in fields.items() if each.unit is Unit.DATE and n != self._id_column]
        self._amounts = [column for column, each in fields.items() if each.unit.is_money]
        self._other_inputs = [n for n, each in fields.items() if not each.unit.is_money and n != self._id_column]
        self._other_inputs += [column for column in header.keys.values() if column != self._id_column]
        self._lines: dict[int, tuple[_Reason, list[str]]] = {}  # By row. Empty and spare rows are not here.
        self._spare_rows: list[int] = []
        self.rows: Column = np.zeros(0, dtype=int)
        # The rows of amounts with nothing else of a member's. Each is a total if it adds up.
        self.bare_amounts: dict[int, list[str]] = {}

    @cached_property
    def _titles(self) -> list[str]:
        return [quoted(title) for title in self._header.titles]

    @cached_property
    def _suspect_id(self) -> str:
        """A pattern for an id that is blank or nought, starts a total or footer, or repeats the header or a title."""
        starts = [cells[self._id_column] for _, cells in self._header.lines if self._id_column < len(cells)]
        starts += [title[0] for title in self._header.titles]
        repeats = "|".join(_pattern_for(start) for start in starts if start)
        return rf"{_TOTAL}|{_FOOTER}|^[\W0]*$|^\s*NULL\s*$|^\W*({repeats})\s*$"

    @cached_property
    def _ids_have_digits(self) -> bool:
        below = (cells for row, cells in self._header.sheet.top if row > self._header.row)
        return any(re.search(r"\d", cells[self._id_column]) for cells in below if self._id_column < len(cells))

    def add_totals(self, rows: Sequence[int]) -> None:
        """Skips these rows of bare amounts, which have been found to add up."""
        self._lines |= {row: (_TOTALS, self.bare_amounts[row]) for row in rows}
        self.rows = np.append(self.rows, rows)

    def notes(self, last_member_row: int) -> list[str]:
        """Tells the user of everything that was skipped. Empty rows after the last member are not worth a note."""
        sheet = self._header.sheet
        lower = self._header.lines[1:]
        titles = self._titles
        spare = self._spare_rows
        skipped = [f"{counted(len(titles), 'row')} above the header, from {titles[0]}"] if titles else []
        skipped += [f"row {row}, {quoted(cells)}, as it is the second row of the header" for row, cells in lower]
        skipped += [f"row {row}, {why.words}, {quoted(cells)}" for row, (why, cells) in sorted(self._lines.items())]
        if spare:
            where = f"row {spare[0]}" if len(spare) == 1 else f"from row {spare[0]} to row {spare[-1]}"
            skipped.append(f"{counted(len(spare), 'spare row')} of noughts with no member, {where}")
        if empty := np.count_nonzero((self.rows < last_member_row) & ~np.isin(self.rows, [*self._lines, *spare])):
            skipped.append(counted(int(empty), "empty row"))
        return [*sheet.notes, *(f"{sheet.where}: skipped {each}." for each in skipped)]

    def captions(self, last_member_row: int) -> list[Caption]:
        """Gives all the words that were skipped, with the rows that each speaks for."""
        lines = [SkippedLine(row, why.caption, cells) for row, (why, cells) in self._lines.items() if why.caption]
        return captions_of(self._header, lines, self.rows, last_member_row)

    def taken_out_of(self, block: Block) -> Block:
        """Returns the block's members. Whole columns are screened first, so few rows are read one by one."""
        ids = block.columns[self._id_column].text
        cells_filled = sum(mask_of(cells.text.is_valid()).astype(np.int16) for cells in block.columns)
        is_suspect = matches(ids, self._suspect_id) | mask_of(ids.is_null()) | (cells_filled <= _FEW_CELLS)
        dates = [block.columns[column].text for column in self._dates]
        if dates and all(each.null_count for each in dates):  # A subtotal may have its group's name as an id.
            is_undated = np.all([mask_of(each.is_null()) for each in dates], axis=0)
            is_suspect |= is_undated & matches(ids, r"\pL{4}")
        suspects = np.flatnonzero(is_suspect)
        if not len(suspects):
            return block
        some = block.take(suspects)
        everything = [*some.columns, *([some.overflow] if some.overflow else [])]
        skip: Column = ~np.any([cells.filled for cells in everything], axis=0)
        is_spare = ~skip & self._are_spare(some)
        self._spare_rows += some.rows[is_spare].tolist()
        skip |= is_spare
        dated = _any_matches(some, self._dates, _HOLDS_DATE)
        has_amount = _any_matches(some, self._amounts, _HOLDS_AMOUNT)
        unclear = np.flatnonzero(~skip & (~dated | (self._are_labelled(some) & ~has_amount)))
        for position, (row, cells) in zip(unclear, some.take(unclear).lines(), strict=True):
            if reason := self._reason(row, cells, has_amount=bool(has_amount[position])):
                self._lines[row] = (reason, cells)
                skip[position] = True
        self.rows = np.append(self.rows, some.rows[skip])
        return block.without(some.rows[skip])

    def _are_labelled(self, block: Block) -> Column:
        """Marks the rows that say what they are, as "Printed 01/04/2022" and "As at:" do, whatever dates they hold."""
        ids = block.columns[self._id_column]
        is_footer = matches(ids.text, _FOOTER) | (~ids.filled & _any_matches(block, self._dates, _FOOTER))
        labelled: Column = is_footer | matches(block.columns[0].text, r":\s*$")
        return labelled

    def _are_spare(self, block: Block) -> Column:
        """Marks the rows that formulas have filled with noughts, for want of a member to copy."""
        ids = block.columns[self._id_column]
        is_spare: Column = ~ids.filled | matches(ids.text, f"{NOUGHT}|^NULL$")
        for column, cells in enumerate((*block.columns, *([block.overflow] if block.overflow else []))):
            says_nothing = ~cells.filled | matches(cells.text, _IN_SPARE_ROW)
            if column == 0 and column not in (self._id_column, *self._amounts, *self._other_inputs):
                says_nothing |= _are_line_numbers(cells, block.rows - self._header.row)
            is_spare = is_spare & says_nothing
        return is_spare

    def _reason(self, row: int, cells: list[str], *, has_amount: bool) -> _Reason | None:
        """Says what the row is, or None if it may be a member."""
        member_id = cells[self._id_column]
        texts = [cell for cell in cells if cell]
        if any(_squashed_row(cells) == _squashed_row(line) for _, line in self._header.lines):
            return _REPEATED_HEADER
        if member_id and squashed(member_id) == squashed(self._header.headings[self._id_column]):
            raise CannotRun(
                f"{self._header.sheet.where}, row {row} is a second header that differs from the first. "
                "Put each table on a sheet or in a file of its own."
            )
        if not texts:
            return None
        if any(re.search(_TOTAL, label) for label in ([texts[0], member_id] if member_id else texts)):
            return _TOTALS
        if re.match(_FOOTER, texts[0]):
            return _TITLE_OR_FOOTER
        if quoted(cells) in self._titles:
            return _REPEATED_TITLE
        if not has_amount and (_PAGE_NUMBER.search(texts[-1]) or all(map(is_our_unit, texts))):
            return _PAGE_HEADING
        if not has_amount and (texts[0].endswith(":") or (len(texts) == 1 and self._is_label(member_id, texts[0]))):
            return _HEADING_OF_GROUP
        if not member_id and len(texts) == 1 and self._is_heading_out_of_line(cells.index(texts[0]), texts[0]):
            return _HEADING_OF_GROUP
        if not any(heading for heading, cell in zip(self._header.headings, cells, strict=True) if cell):
            return _OUTSIDE
        has_details = any(cells[column] for column in self._other_inputs)
        if has_amount and not has_details and (not member_id or self._is_label(member_id, member_id)):
            self.bare_amounts[row] = cells
        return None

    def _is_heading_out_of_line(self, column: int, text: str) -> bool:
        """Says whether a lone word heads a group: it stands where no member has a word, or it gives a status."""
        if not text.isalpha() or len(text) < _SHORTEST_HEADING:
            return False
        standings = (each for each in CIRCUMSTANCES if isinstance(each, Standing))
        is_status = any(
            what_it_says(text, each) is Says.STATES or re.fullmatch(each.opposite, text.lower()) for each in standings
        )
        return is_status or column in (*self._dates, *self._amounts)

    def _is_label(self, member_id: str, text: str) -> bool:
        """Says whether the text is words, such as an employer's name, that could not be a member's id."""
        is_one_word = self._ids_have_digits and member_id.isalpha() and len(member_id) >= _SHORTEST_HEADING
        return is_one_word or bool(_GROUP_HEADING.search(text))


def _pattern_for(text: str) -> str:
    """Makes a pattern for a text. A long one is known by its start, since a pattern's size is limited."""
    rest = "(?s:.*)" if len(text) > _QUOTED_CHARACTERS else ""
    return re.escape(text[:_QUOTED_CHARACTERS]) + rest


def _are_line_numbers(cells: Cells, lines: Column) -> Column:
    """Marks the cells that only count the lines under the header, as a form's first column may."""
    return mask_of(pc.equal(cells.text, pa.array(lines).cast(pa.string())))


def _any_matches(block: Block, columns: Iterable[int], pattern: str) -> Column:
    """Marks the rows in which any of these columns matches."""
    masks = (matches(block.columns[column].text, pattern) for column in columns)
    found: Column = reduce(np.logical_or, masks, np.zeros(len(block), bool))
    return found


def _squashed_row(cells: Sequence[str]) -> str:
    return "|".join(map(squashed, cells)).rstrip("|") or "".join(cells)
