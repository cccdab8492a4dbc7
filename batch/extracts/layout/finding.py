"""Finding the header among a sheet's titles, notes and echoed parameters. It may take two rows."""

import re
from collections.abc import Callable, Sequence
from itertools import chain, islice, repeat, zip_longest

from batch.errors import NeedsMap
from batch.extracts.cells.dates import DATE_TEXT
from batch.extracts.columns.column_map import DECIDE, IGNORE
from batch.extracts.columns.names import first_input_called, is_our_unit, key_columns
from batch.extracts.formats.sheet import Sheet
from batch.extracts.layout.header import Header, unknown_headers
from batch.extracts.options import ReadOptions
from batch.workings.fields import MEMBER_ID

Line = tuple[int, list[str]]
Recogniser = Callable[[str], str | None]

# A sheet that starts with these words is passed over: the templates' help and worked example, and the check sheets.
NOT_MEMBERS = "Never read as members."
# "Reference" beside "Date" is a title, not a header.
_TOO_COMMON = {"date", "type", "scheme_year"}
_AMOUNT = re.compile(r"£?(?!(19|20)\d\d$)\d[\d,]{2,}(\.\d+)?")
_FIGURE = re.compile(r"[-£(]*\d[\d,.]*\)?%?")
_OTHER_UNIT = re.compile(r"(?i)pence|^\W*p\W*$|month|week|£\W*(000|k|m)|\bp\.?c?m\b")
# Over a group of columns, these words do not change what the headings under them mean.
_PLAIN_GROUP = re.compile(
    r"(?i)((member|personal|pension|benefit|scheme|key|detail|date|data|amount|information)'?s?\s*)+"
)
_PARAMETER_ROWS = 20


def _top(sheet: Sheet) -> list[Line]:
    top = [(row, cells) for row, cells in sheet.top if any(cells)]
    return [] if top and any(NOT_MEMBERS in cell for cell in top[0][1]) else top


def is_wording(cells: Sequence[str]) -> bool:
    """The row has no date and no figure, as a header has none."""
    return not any(DATE_TEXT.match(cell) or (_FIGURE.fullmatch(cell) and not _is_year(cell)) for cell in cells)


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"20[0-4]\d|£'?000", cell))


class _Finder:
    def __init__(self, sheet: Sheet, options: ReadOptions, recognise: Recogniser) -> None:
        self._sheet = sheet
        self._options = options
        self._recognise = recognise

    def known(self, cells: Sequence[str]) -> set[str]:
        names = map(self._options.column_map.ours, cells)
        return {found for name in names if any(map(str.isalpha, name)) and (found := self._recognise(name))}

    def _means_something(self, cell: str) -> bool:
        return bool(self._options.column_map.line_for(cell) or self.known([cell]) or key_columns([cell]))

    def _id_column(self, cells: Sequence[str]) -> int | None:
        return key_columns([self._options.column_map.ours(cell) for cell in cells]).get(MEMBER_ID.name)

    def is_header(self, cells: Sequence[str]) -> bool:
        """It has an id and another known name."""
        return self._id_column(cells) is not None and bool(self.known(cells) - _TOO_COMMON)

    def header_at(self, above: Line | None, line: Line, below: Line | None) -> Header | None:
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
        if not (is_wording(upper) and is_wording(lower)) or sum(map(bool, upper)) < 2:
            return False
        id_column = self._id_column(upper)
        if id_column is None:
            return not self.is_header(lower)
        under_id = lower[id_column] if id_column < len(lower) else ""
        own = [cell for cell, over in zip(lower, chain(upper, repeat("")), strict=False) if cell and cell != over]
        is_units = bool(own) and all(is_our_unit(cell) or _OTHER_UNIT.search(cell) for cell in own)
        return is_units or (
            under_id in ("", upper[id_column]) and (len(own) > 1 or any(map(self._means_something, own)))
        )

    def joined(self, upper: Sequence[str], lower: Sequence[str]) -> list[str]:
        """One heading for each column. An upper heading also stands over the blanks to its right."""
        headings = []
        group = ""
        for over, under in zip_longest(upper, lower, fillvalue=""):
            group = over or (group if under else "")
            if not under or under == over or (is_our_unit(under) and not self._means_something(f"{group} {under}")):
                headings.append(over)
                continue
            readings = [f"{group} ({under})"] if _OTHER_UNIT.search(under) else [f"{group} {under}", f"{under} {group}"]
            if not _OTHER_UNIT.search(under) and (self.known([group]) or _PLAIN_GROUP.fullmatch(group)):
                readings.append(under)
            headings.append(next(filter(self._means_something, readings), readings[0]).strip())
        return headings


def find_header(sheet: Sheet, options: ReadOptions, recognise: Recogniser, notes: list[str]) -> Header | None:
    """`recognise` gives a heading's name, if it has one."""
    top = _top(sheet)
    finder = _Finder(sheet, options, recognise)
    if not top:
        return None
    _stop_if_undecided(sheet, options)
    found = (finder.header_at(*lines) for lines in zip([None, *top], top, [*top[1:], None], strict=False))
    for header in found:
        if header:
            if not is_wording(header.cells) or any(cell.endswith((":", "=")) for cell in header.cells):
                others = filter(None, islice(found, _PARAMETER_ROWS))  # It may only echo the report's parameters.
                header = max(
                    [header, *others], key=lambda each: (is_wording(each.cells), len(finder.known(each.cells)))
                )
            return header.over_its_figures()
    for (row, cells), (_, below) in zip(top, [*top[1:], (0, [])], strict=True):
        if len(finder.known(cells)) > 1:
            under_known = [cell for name, cell in zip(cells, below, strict=False) if finder.known([name])]
            if not sheet.has_addresses or sum(bool(re.match(r"\W*\d", cell)) for cell in under_known) > 1:
                raise NeedsMap(
                    f"{sheet.where} has no column for member_id (the header is row {row}). "
                    f"Add one, or name yours in a column map.{sheet.how_to_leave_out}"
                    + unknown_headers(map(options.column_map.ours, cells))
                )
    notes.append(f"{sheet.where}: skipped, as no row has headers such as member_id and date_of_birth.")
    return None


def _stop_if_undecided(sheet: Sheet, options: ReadOptions) -> None:
    if any(line.ours == DECIDE for line in options.column_map.lines.values()) and (
        header := likely_header(sheet, options)
    ):
        lines = filter(None, map(header.map_line, range(len(header.headings))))
        if undecided := [f"{line.place} ({line.theirs!r})" for line in lines if line.ours == DECIDE]:
            raise NeedsMap(
                f"The column map still says {DECIDE} for {len(undecided)} column(s) of {sheet.where}. "
                f"Choose an input, or {IGNORE}, in: {'; '.join(undecided)}."
            )


def likely_header(sheet: Sheet, options: ReadOptions) -> Header | None:
    """For a sheet whose headings may all be unknown: the fullest row of words that has figures soon after it."""
    top = _top(sheet)
    finder = _Finder(sheet, options, first_input_called)
    starts = [
        position
        for position, (_, cells) in enumerate(top)
        if is_wording(cells) and len(set(cells) - {""}) > 1
        if not sheet.has_addresses or any(not is_wording(below) for _, below in top[position + 1 : position + 4])
    ]
    if not starts:
        return None
    best = max(starts, key=lambda position: (finder.is_header(top[position][1]), len(set(top[position][1]) - {""})))
    above = top[best - 1] if best else None
    below = top[best + 1] if best + 1 < len(top) else None
    header = finder.header_at(above, top[best], below)
    if header is None and below and below[0] == top[best][0] + 1 and best + 1 in starts:
        header = Header(sheet, below[0], finder.joined(top[best][1], below[1]), options, (top[best], below))
    return (header or Header(sheet, *top[best], options, (top[best],))).over_its_figures()


def looks_like_data(sheet: Sheet) -> bool:
    """Some row has a date and an amount, which a cover sheet seldom does."""
    return any(any(map(DATE_TEXT.match, cells)) and any(map(_AMOUNT.fullmatch, cells)) for _, cells in _top(sheet))
