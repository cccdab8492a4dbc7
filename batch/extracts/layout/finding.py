"""Finding the header among a sheet's titles, notes and echoed parameters. It may take two rows."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice, repeat, zip_longest

from batch.errors import NeedsMap
from batch.extracts.cells.dates import DATE_TEXT
from batch.extracts.columns.corrections import OF_LETTERS
from batch.extracts.columns.map_lines import DECIDE, IGNORE, MULTIPLY_BY
from batch.extracts.columns.names import first_input_called, is_our_unit, key_columns
from batch.extracts.formats.sheet import Sheet
from batch.extracts.layout.header import Header, unknown_headers
from batch.extracts.options import ReadOptions
from batch.wording import counted
from batch.workings.fields import MEMBER_ID

Line = tuple[int, list[str]]  # A row's number and its cells.
Recogniser = Callable[[str], str | None]  # Gives our name for a heading, if it has one.

# A sheet that starts with these words is passed over: the templates' help and worked example, and the check sheets.
NOT_MEMBERS = "This sheet is not read as an extract."
_NOT_MEMBERS_IN_STORED_FILES = "Never read as members."
# "Reference" beside "Date" is a title, not a header.
_TOO_COMMON = {"date", "type", "scheme_year"}
# Three digits or more, and not a year.
_AMOUNT = re.compile(r"£?(?!(19|20)\d\d$)\d[\d,]{2,}(\.\d+)?")
_FIGURE = re.compile(r"[-£(]*\d[\d,.]*\)?%?")
# Units that are not ours. They stay in the heading, so that it is not taken for an input.
_OTHER_UNIT = re.compile(r"(?i)pence|^\W*p\W*$|month|week|£\W*(000|k|m)|\bp\.?c?m\b")
# Over a group of columns, these words do not change what the headings under them mean.
_PLAIN_GROUP = re.compile(
    r"(?i)((member|personal|pension|benefit|scheme|key|detail|date|data|amount|information)'?s?\s*)+"
)
# How many more header-like rows to weigh, when the first may only echo a report's parameters.
_PARAMETER_ROWS = 20
# A header has figures within this many rows, which leaves room for its second row and a group heading.
_ROWS_TO_FIGURES = 3


def says_not_members(first_line: Sequence[str]) -> bool:
    """Says whether a sheet's first line marks it as one of ours that is not an extract."""
    return any(NOT_MEMBERS in cell or _NOT_MEMBERS_IN_STORED_FILES in cell or cell == OF_LETTERS for cell in first_line)


def _top(sheet: Sheet) -> list[Line]:
    """Gives the sheet's first rows that hold something, or none if the sheet says that it is not members."""
    top = [(row, cells) for row, cells in sheet.top if any(cells)]
    return [] if top and says_not_members(top[0][1]) else top


def is_wording(cells: Sequence[str]) -> bool:
    """Says whether the row is free of dates and figures, as a header is."""
    return not any(DATE_TEXT.match(cell) or (_FIGURE.fullmatch(cell) and not _is_year(cell)) for cell in cells)


def _is_year(cell: str) -> bool:
    """Says whether a figure could be part of a heading, as 2016 or £000 could."""
    return bool(re.fullmatch(r"20[0-4]\d|£'?000", cell))


class _Finder:
    """Judges the rows of one sheet as headers, through the user's column map."""

    def __init__(self, sheet: Sheet, options: ReadOptions, recognise: Recogniser) -> None:
        self._sheet = sheet
        self._options = options
        self._recognise = recognise

    def known(self, cells: Sequence[str]) -> set[str]:
        """Gives our names for those of the cells that are known headings."""
        names = map(self._options.column_map.ours, cells)
        return {found for name in names if any(map(str.isalpha, name)) and (found := self._recognise(name))}

    def _means_something(self, cell: str) -> bool:
        return bool(self._options.column_map.line_for(cell) or self.known([cell]) or key_columns([cell]))

    def _id_column(self, cells: Sequence[str]) -> int | None:
        return key_columns([self._options.column_map.ours(cell) for cell in cells]).get(MEMBER_ID.name)

    def is_header(self, cells: Sequence[str]) -> bool:
        """Says whether the row has an id and another known name."""
        return self._id_column(cells) is not None and bool(self.known(cells) - _TOO_COMMON)

    def header_at(self, above: Line | None, line: Line, below: Line | None) -> Header | None:
        """Makes a header of this line, with the line below or above if they go together."""
        row, cells = line
        if below and self._sheet.has_addresses and below[0] == row + 1 and self._is_lower_half(cells, below[1]):
            both = self.joined(cells, below[1])
            if self.is_header(both) or self.is_header(cells):
                return Header(self._sheet, below[0], both, self._options, (line, below))
        if not self.is_header(cells):
            return None
        if above and above[0] == row - 1 and sum(map(bool, above[1])) > 1 and is_wording(above[1]):
            # The row above settles only headings that mean nothing alone.
            both = self.joined(above[1], cells)
            cells = [
                whole if not self._means_something(own) and self.known([whole]) - self.known(cells) else own
                for own, whole in zip(cells, both, strict=False)
            ]
        return Header(self._sheet, row, cells, self._options, (line,))

    def _is_lower_half(self, upper: Sequence[str], lower: Sequence[str]) -> bool:
        """Says whether the lower row finishes the upper's headings, or gives their units."""
        if not (is_wording(upper) and is_wording(lower)) or sum(map(bool, upper)) < 2:
            return False
        id_column = self._id_column(upper)
        if id_column is None:
            return not self.is_header(lower)
        under_id = lower[id_column] if id_column < len(lower) else ""
        own = [cell for cell, over in zip(lower, chain(upper, repeat("")), strict=False) if cell and cell != over]
        is_units = bool(own) and all(is_our_unit(cell) or _OTHER_UNIT.search(cell) for cell in own)
        has_no_id = under_id in ("", upper[id_column])  # Or else it is a member's row.
        return is_units or (has_no_id and (len(own) > 1 or any(map(self._means_something, own))))

    def joined(self, upper: Sequence[str], lower: Sequence[str]) -> list[str]:
        """Makes one heading for each column. An upper heading also stands over the blanks to its right."""
        headings = []
        group = ""
        for over, under in zip_longest(upper, lower, fillvalue=""):
            group = over or (group if under else "")
            if not under or under == over or (is_our_unit(under) and not self._means_something(f"{group} {under}")):
                headings.append(over)
                continue
            if _OTHER_UNIT.search(under):
                readings = [f"{group} ({under})"]
            else:
                readings = [f"{group} {under}", f"{under} {group}"]
                if self.known([group]) or _PLAIN_GROUP.fullmatch(group):
                    readings.append(under)
            headings.append(next(filter(self._means_something, readings), readings[0]).strip())
        return headings


def find_header(sheet: Sheet, options: ReadOptions, recognise: Recogniser, notes: list[str]) -> Header | None:
    """Finds the first row with an id and another known heading. A sheet without one is skipped, with a note."""
    top = _top(sheet)
    if not top:
        return None
    _stop_if_undecided(sheet, options)
    finder = _Finder(sheet, options, recognise)
    headers = (finder.header_at(*_with_neighbours(top, position)) for position in range(len(top)))
    header = next(filter(None, headers), None)
    if header is None:
        _stop_if_only_id_is_missing(sheet, options, finder, top)
        notes.append(f"{sheet.where}: skipped, as no row has headers such as member_id and date_of_birth.")
        return None
    may_echo_parameters = not is_wording(header.cells) or any(cell.endswith((":", "=")) for cell in header.cells)
    if may_echo_parameters:
        rivals = filter(None, islice(headers, _PARAMETER_ROWS))
        header = max([header, *rivals], key=lambda each: (is_wording(each.cells), len(finder.known(each.cells))))
    return header.over_its_figures()


def _with_neighbours(top: Sequence[Line], position: int) -> tuple[Line | None, Line, Line | None]:
    above = top[position - 1] if position else None
    below = top[position + 1] if position + 1 < len(top) else None
    return above, top[position], below


def _stop_if_only_id_is_missing(sheet: Sheet, options: ReadOptions, finder: _Finder, top: Sequence[Line]) -> None:
    """Known headings over figures are surely members, so the sheet must not just be skipped."""
    for position, (row, cells) in enumerate(top):
        if len(finder.known(cells)) < 2:
            continue
        below = top[position + 1][1] if position + 1 < len(top) else []
        under_known = [cell for heading, cell in zip(cells, below, strict=False) if finder.known([heading])]
        figures = sum(bool(re.match(r"\W*\d", cell)) for cell in under_known)
        if figures > 1 or not sheet.has_addresses:
            raise NeedsMap(
                f"{sheet.where} has no column for member_id (the header is row {row}). "
                f"Add one, or name yours in a column map.{sheet.how_to_leave_out}"
                + unknown_headers(map(options.column_map.ours, cells))
            )


def _stop_if_undecided(sheet: Sheet, options: ReadOptions) -> None:
    """Stops if a draft map has a question still open about one of this sheet's columns."""
    is_unfinished = any(line.ours == DECIDE for line in options.column_map.lines.values())
    header = likely_header(sheet, options) if is_unfinished else None
    if header is None:
        return
    lines = [line for line in map(header.map_line, range(len(header.headings))) if line and line.ours == DECIDE]
    if undecided := [f"{line.place} ({line.theirs!r})" for line in lines]:
        about_yes = (
            "Or put yes on the first row to accept every suggestion."
            if any(line.yes_would_answer for line in lines)
            else f"Accepting the suggestions does not answer a row that has none, or that waits for {MULTIPLY_BY}."
        )
        raise NeedsMap(
            f"The column map still says {DECIDE} for {counted(len(undecided), 'column')} of {sheet.where}. "
            f"Choose an input, or {IGNORE}, in: {'; '.join(undecided)}. {about_yes}"
        )


def likely_header(sheet: Sheet, options: ReadOptions) -> Header | None:
    """Guesses a header whose headings may all be unknown: the fullest row of words with figures soon after it."""
    top = _top(sheet)
    finder = _Finder(sheet, options, first_input_called)

    def heading_count(position: int) -> int:
        return len(set(top[position][1]) - {""})

    def has_figures_below(position: int) -> bool:
        following = top[position + 1 :][:_ROWS_TO_FIGURES]
        return not sheet.has_addresses or any(not is_wording(cells) for _, cells in following)

    possible = [
        position
        for position, (_, cells) in enumerate(top)
        if is_wording(cells) and heading_count(position) > 1 and has_figures_below(position)
    ]
    if not possible:
        return None
    best = max(possible, key=lambda position: (finder.is_header(top[position][1]), heading_count(position)))
    above, line, below = _with_neighbours(top, best)
    row, cells = line
    header = finder.header_at(above, line, below)
    if header is None and below and below[0] == row + 1 and best + 1 in possible:
        header = Header(sheet, row + 1, finder.joined(cells, below[1]), options, (line, below))
    return (header or Header(sheet, row, cells, options, (line,))).over_its_figures()


def looks_like_data(sheet: Sheet) -> bool:
    """Says whether some row has both a date and an amount, which a cover sheet seldom does."""
    return any(any(map(DATE_TEXT.match, cells)) and any(map(_AMOUNT.fullmatch, cells)) for _, cells in _top(sheet))
