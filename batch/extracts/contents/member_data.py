"""From sheets to extracts: which hold members, for which calculations, and with which details."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pyarrow as pa

from batch.errors import CannotRun, NeedsMap, suggestion
from batch.extracts.cells import validation
from batch.extracts.cells.values import Style, parse_values
from batch.extracts.columns.map_lines import MapLine
from batch.extracts.columns.names import (
    CALCULATION,
    Match,
    facts_of,
    first_input_called,
    input_called,
    match_fields,
    match_header,
)
from batch.extracts.contents.calculation_choice import calculations_in_view, choose_calculation
from batch.extracts.contents.details import Details, read_details
from batch.extracts.contents.extract import Extract, Setting, extract_of, inputs_to_read
from batch.extracts.contents.joining import attach, detail_group, unused_column_notes
from batch.extracts.formats.sheet import Cells, Sheet
from batch.extracts.layout.captions import Caption, CaptionKind
from batch.extracts.layout.finding import find_header, likely_header, looks_like_data, says_not_members
from batch.extracts.layout.header import UNNAMED, Header, unknown_headers
from batch.extracts.layout.survey import Survey, survey_of
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.fields import Field
from batch.workings.rounding import whole_units
from batch.workings.units import Unit


@dataclass
class MemberData:
    """All that was found in a run's files."""

    extracts: list[Extract] = field(default_factory=list)
    details: list[Details] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)  # Sheets passed over that may hold members.
    skipped: list[Sheet] = field(default_factory=list)  # Every sheet with no header that we know, those included.
    unused_lines: list[MapLine] = field(default_factory=list)  # Of the column map, for headers that no sheet has.


def _set_by(name: str, calculation: Calculation) -> Match | None:
    """Finds the input, or else the fact about a pensioner, that a --set names."""
    fact = match_fields(name, facts_of(calculation))
    return match_header(name, calculation) or (Match(fact) if fact else None)


def _settings(calculation: Calculation, options: ReadOptions) -> dict[str, Setting]:
    """Reads each --set that is an input of this calculation, as a cell of its column would be read."""
    settings = {}
    for name, text in options.settings.items():
        match = _set_by(name, calculation)
        if match is None or match.field.unit is Unit.TEXT:
            continue
        values, unreadable = parse_values(Cells(pa.array([text])), match.field, Style())
        faults = list(unreadable)
        if not faults:
            faults = [fault for _, fault, _ in validation.failures([match.field], {match.field.name: values})]
        if faults or np.isnan(values[0]):
            raise CannotRun(f"--set {name}={text} cannot be used. {faults[0].sentence if faults else 'Give a value.'}")
        settings[match.field.name] = Setting(match, float(values[0]))
    return settings


def _extracts(survey: Survey) -> list[Extract]:
    """Makes one extract of the sheet, or one for each calculation that its rows name."""
    header = survey.header
    options = header.options
    named = [name for name in survey.memberships if name != UNNAMED]
    column = header.keys.get(CALCULATION.name)
    if not (options.calculation or named) and column is not None and column in survey.memberships[UNNAMED].filled:
        raise CannotRun(
            f"{header.address(column)} heads a column of calculations, but no row names one of "
            f"{', '.join(CALCULATIONS)}. Correct it, or add --calculation."
        )
    if options.calculation or not named:
        calculation, how = choose_calculation(header)
        return [extract_of(survey, calculation, how, list(survey.memberships), _settings(calculation, options))]
    extracts = []
    for name in named:
        # Rows that name no calculation are rejected among those of the first, so that none is lost.
        values = [name, UNNAMED] if name == named[0] and UNNAMED in survey.memberships else [name]
        calculation = CALCULATIONS[name]
        settings = _settings(calculation, options)
        extracts.append(extract_of(survey, calculation, "from its calculation column", values, settings))
    return extracts


def _details_left_out(sheet: Sheet, options: ReadOptions, found: MemberData) -> Details | None:
    """Reads a sheet that was not asked for if it has details, so that --sheet cannot quietly drop debits."""
    try:
        header = find_header(sheet, options, first_input_called, [])
    except CannotRun:
        return None
    group = detail_group(header) if header else None
    if header is None or group is None:
        return None
    file_has_details = any(details.sheet.file == sheet.file for details in found.details)
    groups_taken = [each.calculation.repeating for each in found.extracts if each.sheet.file == sheet.file]
    if file_has_details or not any(each and each.noun == group.noun for each in groups_taken):
        return None
    if sheet.hidden:
        raise CannotRun(
            f"{sheet.where} is hidden, but lists a {group.noun} on each row. Unhide it to use it, or delete it."
        )
    found.notes.append(f"{sheet.where}: read too, as it has the members' details.")
    return read_details(header, group)


def _sure_inputs(header: Header) -> dict[int, Match]:
    """Finds the columns that are certain to be inputs: none, unless one calculation is known for every row."""
    with suppress(CannotRun):
        if CALCULATION.name not in header.keys:
            return inputs_to_read(header, choose_calculation(header).calculation)
    return {}


def _refuse_copies(extracts: Sequence[Extract]) -> None:
    """Stops at the same members with the same inputs in two places, which would double every total."""
    if len(extracts) < 2:
        return
    by_members = defaultdict(list)
    for extract in extracts:
        by_members[extract.calculation, extract.rows, int(extract.fingerprints.sum())].append(extract)
    for alike in by_members.values():
        for first, second in combinations(alike, 2):
            if _input_totals(first) == _input_totals(second):
                raise CannotRun(
                    f"{first.sheet.where} and {second.sheet.where} hold the same members with the same figures, "
                    "which would be counted twice. Take one of them out of the run."
                )


def _input_totals(extract: Extract) -> dict[str, int]:
    """Adds up each input exactly, so that the order of the rows does not matter."""
    totals = Counter[str]()
    for block in extract.blocks():
        for name, parts in extract.sources(block).items():
            for part in parts:
                values, _ = part.read(extract.fields[name])
                totals[name] += int(np.nansum(whole_units(values + 1)))  # The 1 tells a nought from a blank.
    return {name: total for name, total in totals.items() if total}


def _take_in(header: Header, found: MemberData, *, skip_lines: bool) -> Survey:
    """Adds the sheet to what was found, as details or as extracts, and returns its survey."""
    if skip_lines and (group := detail_group(header)):
        found.details.append(read_details(header, group))
        return found.details[-1].survey
    sure = _sure_inputs(header)
    fields: dict[int, Field] = {}
    for inputs in (*map(header.inputs_of, calculations_in_view(header)), sure):
        fields |= {column: match.field for column, match in inputs.items()}
    survey = survey_of(header, fields, sure, skip_lines=skip_lines)
    if survey.rows or not skip_lines:
        found.extracts += _extracts(survey)
    else:
        found.notes.append(f"{header.sheet.where}: has a header but no members.")
    return survey


def _takes_setting(extract: Extract, name: str) -> bool:
    match = _set_by(name, extract.calculation)
    return match is not None and match.field.name in (*extract.settings, *extract.fact_settings)


def _unread_note(sheet: Sheet, options: ReadOptions) -> str:
    likely = likely_header(sheet, options)
    unknown = unknown_headers(likely.names) if likely else ""
    return (
        f"{sheet.where} was NOT READ, as it has no header that we know, but it looks like members' data. "
        f"Give it a header or a column map, or leave it out of the run.{unknown}"
    )


def _cover_notes(sheet: Sheet) -> list[Caption]:
    """Lists the lines of a sheet that holds no members, such as a cover or a report's parameters."""
    lines = [(row, tuple(filter(None, cells))) for row, cells in sheet.top if any(cells)]
    if lines and says_not_members(lines[0][1]):
        return []
    return [Caption(CaptionKind.NOTE, cells, f"{sheet.where}, row {row}") for row, cells in lines]


def _unused_lines(surveys: Sequence[Survey], options: ReadOptions) -> list[MapLine]:
    """Finds the map's lines that give a header for an input, where no sheet has that header."""
    used = [each.header.map_line(column) for each in surveys for column in range(len(each.header.headings))]
    return [line for line in options.column_map.lines.values() if line not in used and input_called(line.ours)]


def _check_settings(extracts: Sequence[Extract], options: ReadOptions) -> None:
    """Stops at a --set that no extract can use."""
    for name in options.settings:
        if not any(_takes_setting(each, name) for each in extracts):
            inputs = dict.fromkeys(item.name for each in extracts for item in each.calculation.fields)
            raise CannotRun(f"--set {name} is not an input of the calculations in this run. {suggestion(name, inputs)}")


def find_members(
    sheets: Sequence[Sheet],
    options: ReadOptions,
    notes: list[str],
    left_out: Sequence[Sheet] = (),
    *,
    skip_lines: bool = True,
) -> MemberData:
    """Surveys every sheet, and returns the extracts with their details joined. It adds to `notes` as it goes.

    `left_out` are the sheets that are hidden or were not asked for. Without `skip_lines` every row is a member, as a
    data frame's rows are.
    """
    found = MemberData(notes=notes)
    surveys = []
    covers = defaultdict[str, list[Caption]](list)
    for sheet in sheets:
        if header := find_header(sheet, options, first_input_called, notes):
            surveys.append(_take_in(header, found, skip_lines=skip_lines))
            continue
        found.skipped.append(sheet)
        if looks_like_data(sheet):
            found.unread.append(_unread_note(sheet, options))
        else:
            covers[sheet.file] += _cover_notes(sheet)
    for extract in found.extracts:
        extract.cover = covers[extract.sheet.file]
    for sheet in left_out:
        if details := _details_left_out(sheet, options, found):
            surveys.append(details.survey)
            found.details.append(details)
        elif sheet.hidden and not options.sheets:
            notes.append(f"{sheet.where}: not read, as it is hidden. Unhide it to have it read.")
    notes += [note for survey in surveys for note in survey.notes]
    if not found.extracts:
        stop = NeedsMap if found.unread else CannotRun
        raise stop(
            f"No members were found. {' '.join(found.unread or notes)} An extract needs a header row with "
            "member_id and the inputs, then a row for each member: start from a workbook in templates/."
        )
    found.details = [details for details in found.details if details.survey.rows]
    for details in found.details:
        attach(details, found.extracts)
        notes += unused_column_notes(details)
    _check_settings(found.extracts, options)
    _refuse_copies(found.extracts)
    found.unused_lines = _unused_lines(surveys, options)
    notes += [f"{line.place} gives a header for {line.ours} that no extract has." for line in found.unused_lines]
    return found
