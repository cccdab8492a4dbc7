"""From sheets to extracts: which hold members, for which calculations, and with which details."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.errors import CannotRun, suggestion
from batch.extracts import validation
from batch.extracts.attach import attach, detail_group
from batch.extracts.choose import choose_calculation
from batch.extracts.details import Details
from batch.extracts.extract import Extract, matched_columns
from batch.extracts.header_row import find_listing, input_called, looks_like_data
from batch.extracts.headers import CALCULATION, Match, match_header
from batch.extracts.listing import UNNAMED, Listing
from batch.extracts.options import ReadOptions
from batch.extracts.sheet import Cells, Sheet
from batch.extracts.values import Style, parse_values, squashed
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.units import Unit


@dataclass
class Found:
    extracts: list[Extract] = field(default_factory=list)
    details: list[Details] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # Sheets passed over that may hold members.


def _settings(calculation: Calculation, options: ReadOptions) -> dict[str, tuple[Match, float]]:
    settings = {}
    for name, text in options.settings.items():
        match = match_header(name, calculation)
        if match is None or match.field.unit is Unit.TEXT:
            continue
        values, faults = parse_values(Cells(pa.array([text])), match.field, Style())
        faults = faults or {
            fault: rows for _, fault, rows in validation.failures([match.field], {match.field.name: values})
        }
        if faults or np.isnan(values[0]):
            raise CannotRun(
                f"--set {name}={text} cannot be used. {next(iter(faults)).sentence if faults else 'Give a value.'}"
            )
        settings[match.field.name] = (match, float(values[0]))
    return settings


def _extracts(listing: Listing, options: ReadOptions, *, skip_lines: bool) -> list[Extract]:
    everything = (matched_columns(listing, each) for each in CALCULATIONS.values())
    listing.survey({n: match.field for found in everything for n, match in found.items()}, skip_lines=skip_lines)
    if not listing.rows and skip_lines:
        listing.notes.append(f"{listing.sheet.where}: has a header but no members.")
        return []
    named = [name for name in listing.rows if name != UNNAMED]
    column = listing.keys.get(CALCULATION.name)
    if not (options.calculation or named) and column in listing.filled[UNNAMED]:
        assert column is not None
        raise CannotRun(
            f"{listing.address(column)} heads a column of calculations, but no row names one of "
            f"{', '.join(CALCULATIONS)}. "
            "Correct it, or add --calculation."
        )
    if options.calculation or not named:
        calculation, how = choose_calculation(listing, options)
        return [Extract(listing, calculation, how, [UNNAMED, *named], _settings(calculation, options))]
    # Rows that name no calculation are rejected among those of the first, so that none is lost.
    return [
        Extract(
            listing,
            CALCULATIONS[name],
            "from its calculation column",
            [name, *([UNNAMED] if name == named[0] else [])],
            _settings(CALCULATIONS[name], options),
        )
        for name in named
    ]


def _details_left_out(sheet: Sheet, options: ReadOptions, found: Found) -> Details | None:
    """Choosing the members' sheet must not quietly drop their debits."""
    try:
        listing = find_listing(sheet, options, input_called, [])
    except CannotRun:
        return None
    group = detail_group(listing) if listing else None
    has_details = any(details.listing.sheet.file == sheet.file for details in found.details)
    takers = [each.calculation.repeating for each in found.extracts if each.listing.sheet.file == sheet.file]
    if not listing or not group or has_details or group.noun not in (each.noun for each in takers if each):
        return None
    if sheet.hidden:
        raise CannotRun(
            f"{sheet.where} is hidden, but lists a {group.noun} on each row. Unhide it to use it, or delete it."
        )
    listing.notes.append(f"{sheet.where}: read too, as it has the members' details.")
    return Details(listing, group)


def discover(
    sheets: Sequence[Sheet],
    options: ReadOptions,
    notes: list[str],
    left_out: Sequence[Sheet] = (),
    *,
    skip_lines: bool = True,
) -> Found:
    found, listings = Found(notes=notes), []
    for sheet in sheets:
        if listing := find_listing(sheet, options, input_called, notes):
            listings.append(listing)
            if skip_lines and (group := detail_group(listing)):
                found.details.append(Details(listing, group))
            else:
                found.extracts += _extracts(listing, options, skip_lines=skip_lines)
        elif looks_like_data(sheet):
            found.unread.append(
                f"{sheet.where} was NOT READ, as it has no header that we know, but it looks like members' data. "
                "Give it a header or a --columns file, or leave it out of the run."
            )
    for sheet in left_out:
        if details := _details_left_out(sheet, options, found):
            listings.append(details.listing)
            found.details.append(details)
        elif sheet.hidden and not options.sheets:
            notes.append(f"{sheet.where}: not read, as it is hidden. Unhide it to have it read.")
    if not found.extracts:
        reasons = " ".join([*notes, *(note for listing in listings for note in listing.notes)])
        raise CannotRun(
            f"No members were found. {reasons} An extract needs a header row with member_id and the inputs, then a row "
            "for each member: start from a workbook in templates/."
        )
    found.details = [details for details in found.details if details.listing.rows]
    for details in found.details:
        attach(details, found.extracts)
    for name in options.settings:
        if not any(
            (match := match_header(name, each.calculation)) and match.field.name in each.settings
            for each in found.extracts
        ):
            inputs = dict.fromkeys(item.name for each in found.extracts for item in each.calculation.fields)
            raise CannotRun(f"--set {name} is not an input of the calculations in this run. {suggestion(name, inputs)}")
    notes += [note for listing in listings for note in listing.notes]
    headers = {squashed(header) for listing in listings for header in listing.headers}
    for theirs, ours in options.column_map.names.items():
        if theirs not in headers and input_called(ours):
            notes.append(f"{options.column_map.places[ours]} gives a header for {ours} that no extract has.")
    return found
