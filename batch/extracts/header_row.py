"""Finding the header among a sheet's titles and notes."""

import re
from collections.abc import Callable

from batch.errors import CannotRun
from batch.extracts.details import detail_fields
from batch.extracts.extract import refuse_two_headers
from batch.extracts.headers import KEY_FIELDS, key_columns, match_fields, match_header
from batch.extracts.listing import Listing
from batch.extracts.options import ReadOptions
from batch.extracts.sheet import Sheet
from batch.schemes import CALCULATIONS
from batch.workings.fields import MEMBER_ID

# A sheet that starts with these words is passed over: the templates' help and worked example, and the check sheets.
NOT_MEMBERS = "Never read as members."
# "Reference" beside "Date" is a title, not a header.
_TOO_COMMON = {"date", "type", "scheme_year"}
_DATE = re.compile(r"\d{1,4}[-/. ](\d\d?|[A-Za-z]{3,9})[-/. ]\d{2,4}\b")
_AMOUNT = re.compile(r"£?(?!(19|20)\d\d$)\d[\d,]{2,}(\.\d+)?")


def _top(sheet: Sheet) -> list[tuple[int, list[str]]]:
    top = [(row, cells) for row, cells in sheet.top() if any(cells)]
    return [] if top and any(NOT_MEMBERS in cell for cell in top[0][1]) else top


def find_listing(
    sheet: Sheet, options: ReadOptions, recognise: Callable[[str], str | None], notes: list[str]
) -> Listing | None:
    """The header is the first row with an id and another known name. `recognise` gives a header's name, if any."""
    top = _top(sheet)
    if not top:
        return None
    without_id = None
    for (row, cells), (_, below) in zip(top, [*top[1:], (0, [])], strict=True):
        names = [options.column_map.ours(cell) for cell in cells]
        known = {found for name in names if any(map(str.isalpha, name)) and (found := recognise(name))}
        if known - _TOO_COMMON and MEMBER_ID.name in key_columns(names):
            listing = Listing(sheet, row, cells, options)
            keys = {
                column: each.name
                for column, name in enumerate(listing.names)
                if (each := match_fields(name, KEY_FIELDS))
            }
            refuse_two_headers(listing, keys)
            return listing
        if without_id is None and len(known) > 1:
            under_known = [cell for name, cell in zip(names, below, strict=False) if recognise(name)]
            if not sheet.has_addresses or sum(bool(re.match(r"\W*\d", cell)) for cell in under_known) > 1:
                without_id = row
    if without_id is not None:
        raise CannotRun(
            f"{sheet.where} has no column for member_id (the header is row {without_id}). "
            "Add one, or name yours in a --columns file, or choose other sheets with --sheet."
        )
    notes.append(f"{sheet.where}: skipped, as no row has headers such as member_id and date_of_birth.")
    return None


def looks_like_data(sheet: Sheet) -> bool:
    """Some row has a date and an amount, which a cover sheet seldom does."""
    return any(any(map(_DATE.match, cells)) and any(map(_AMOUNT.fullmatch, cells)) for _, cells in _top(sheet))


def input_called(header: str) -> str | None:
    for calculation in CALCULATIONS.values():
        if (match := match_header(header, calculation)) and match.field not in KEY_FIELDS:
            return match.field.name
        if calculation.repeating and (item := match_fields(header, detail_fields(calculation.repeating))):
            return item.name
    return None
