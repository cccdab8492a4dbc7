"""Which calculation a sheet is for, when no column says. `columns/releases.py` has the rule for older extracts."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import CALCULATION, key_columns, match_header
from batch.extracts.columns.releases import as_introduced, as_last_released, is_original, is_released
from batch.extracts.columns.words import header_words
from batch.extracts.layout.header import Header, unknown_headers
from batch.schemes import CALCULATIONS, calculation_called
from batch.workings.calculation import Calculation
from batch.workings.fields import Field
from batch.workings.units import Unit

_FROM_HEADERS = "from its headers"


class Choice(NamedTuple):
    """A sheet's calculation, and the words that tell the user how it was chosen."""

    calculation: Calculation
    how: str


def choose_calculation(header: Header) -> Choice:
    """Takes the user's word, or else the sheet's name, the file's name or the headers."""
    if header.options.calculation:
        return Choice(calculation_called(header.options.calculation), "as asked")
    today = list(CALCULATIONS.values())
    released = [as_last_released(each) for each in today if is_released(each)]
    if choice := _choose_among(header, released):
        return _named_outright(header, choice) or Choice(CALCULATIONS[choice.calculation.id], choice.how)
    if choice := _choose_among(header, today):
        return choice
    # A spouse's pension is not needed for a retirement, but its header is also an input of another calculation.
    column_map = header.options.column_map.dismissing_the_unneeded()
    if column_map != header.options.column_map:
        with suppress(NeedsMap):
            return choose_calculation(replace(header, options=replace(header.options, column_map=column_map)))
    sheet = header.sheet
    candidates = _candidates(header, _plausible(header, today))
    if len(candidates) == 1 and _lacks_only_a_date(header, candidates[0]):
        return Choice(candidates[0], _FROM_HEADERS)  # The run then stops for the column that it lacks, and names it.
    raise NeedsMap(
        f"{sheet.where} does not say which calculation it needs, and its headers do not settle it. "
        f"Add --calculation with one of: {', '.join(each.id for each in candidates)}. "
        f"Or name the sheet or file after it.{sheet.how_to_leave_out}{unknown_headers(header.names)}"
    )


def named_in(text: str, in_run: Collection[Calculation] = ()) -> Calculation | None:
    """Finds the one calculation that a sheet or file is named after.

    A later calculation's name is a common word, such as "Arrears". So it counts only if it is the whole of the text,
    and the run is known to have that calculation.
    """
    found = [each for each in CALCULATIONS.values() if is_original(each) and squashed(each.id) in squashed(text)]
    found = found or [each for each in in_run if _is_whole_name(each, text)]
    return found[0] if len(found) == 1 else None


def calculations_in_view(header: Header) -> list[Calculation]:
    """Lists the calculations whose inputs may be on this sheet, before it is known which it is for.

    What no release has had is in view only if the user asks for it, or the rows can name it.
    """
    rows_can_name_it = CALCULATION.name in key_columns(header.names)
    known = []
    for each in CALCULATIONS.values():
        if rows_can_name_it or each.id == header.options.calculation:
            known.append(each)
        elif is_released(each):
            known.append(as_last_released(each))
    return _plausible(header, known)


def _names(header: Header) -> dict[str, str]:
    """Gives the sheet's name and then the file's, each under the words for a choice that is made from it."""
    file_name = header.sheet.file.replace("\\", "/").rpartition("/")[2]
    return {"from the sheet's name": header.sheet.name, "from the file's name": file_name}


def _named_outright(header: Header, earlier: Choice) -> Choice | None:
    """Finds an unreleased calculation whose own template this is, though its headers fit a released one too."""
    if earlier.how != _FROM_HEADERS:
        return None
    for how, text in _names(header).items():
        for later in CALCULATIONS.values():
            if not is_released(later) and _name_settles_it(header, text, later, earlier.calculation):
                takes_settings = all(match_header(name, later) for name in header.options.settings)
                if takes_settings and _has_required(header, later):
                    return Choice(later, how)
    return None


def _choose_among(header: Header, known: Sequence[Calculation]) -> Choice | None:
    names = _names(header)
    for how, text in names.items():
        if named := named_in(text):
            return Choice(named, how)
    original = _original_fit(header, known)
    for how, text in names.items():
        for later in known:
            if not is_original(later) and _name_settles_it(header, text, later, original):
                return Choice(later, how)
    fit = original or _only_fit(header, _plausible(header, known))
    fit = fit and _unless_outgrown(header, fit, known)
    return Choice(fit, _FROM_HEADERS) if fit else None


def _unless_outgrown(header: Header, fit: Calculation, known: Sequence[Calculation]) -> Calculation | None:
    """Guards against a fit that wins only because a rival, which knows more of the amounts, lacks a required choice.

    The rival is taken instead if it knows them all, so that the run stops and asks for that choice.
    """
    if not is_released(fit) and not _shows_it_is_new(header, fit):
        return None
    amounts = _amount_columns(header, fit)
    for rival in known:
        lacking = [each for each in rival.fields if each.required and each not in _given(header, rival)]
        lacks_only_a_choice = bool(lacking) and all(each.choices for each in lacking)
        if not is_original(rival) and lacks_only_a_choice and _amount_columns(header, rival) - amounts:
            return rival if amounts <= _amount_columns(header, rival) else None
    return fit


def _shows_it_is_new(header: Header, calculation: Calculation) -> bool:
    """Says whether the headers were surely meant for an unreleased calculation, and not for one that they half fit.

    They must have an input that no release had, and none of a release's required inputs that it would leave unread.
    """
    released = [as_last_released(each) for each in CALCULATIONS.values() if is_released(each)]
    older = {column: match.field for each in released for column, match in header.inputs_of(each).items()}
    own = header.inputs_of(calculation).keys()
    return bool(own - older.keys()) and not any(each.required for n, each in older.items() if n not in own)


def _original_fit(header: Header, known: Sequence[Calculation]) -> Calculation | None:
    """Finds the first release's calculation that the headers fit, unless a later input shows the extract is newer."""
    fit = _only_fit(header, [each for each in known if is_original(each)])
    if fit and _given(header, fit) == _given(header, as_introduced(fit)):
        return fit
    return None


def _name_settles_it(header: Header, text: str, later: Calculation, earlier: Calculation | None) -> bool:
    """Says whether this name of a sheet or file chooses the later calculation, over any earlier one that fits."""
    is_whole_name = _is_whole_name(later, text.partition(".")[0])
    if earlier:
        explains_as_much = header.inputs_of(earlier).keys() <= header.inputs_of(later).keys()
        return is_whole_name and explains_as_much
    return is_whole_name or f" {header_words(later.id)} " in f" {header_words(text)} "


def _is_whole_name(calculation: Calculation, text: str) -> bool:
    return squashed(calculation.id) == squashed(text).removeprefix("sample")  # As `sample` names its files.


def _plausible(header: Header, known: Sequence[Calculation]) -> list[Calculation]:
    """Drops each later calculation that was not asked for, and whose required inputs are not all given."""
    asked = header.options.calculation
    return [each for each in known if is_original(each) or each.id == asked or _has_required(header, each)]


def _given(header: Header, calculation: Calculation) -> list[Field]:
    """Lists the calculation's inputs that have a column, or a value from --set."""
    settings = filter(None, (match_header(name, calculation) for name in header.options.settings))
    return [match.field for match in (*header.inputs_of(calculation).values(), *settings)]


def _has_required(header: Header, calculation: Calculation) -> bool:
    given = _given(header, calculation)
    return all(each in given for each in calculation.fields if each.required)


def _lacks_only_a_date(header: Header, calculation: Calculation) -> bool:
    given = _given(header, calculation)
    return [each.unit for each in calculation.fields if each.required and each not in given] == [Unit.DATE]


def _amount_columns(header: Header, calculation: Calculation) -> set[int]:
    return {column for column, match in header.inputs_of(calculation).items() if match.field.unit.is_money}


def _taking_every_amount(header: Header, among: Sequence[Calculation]) -> list[Calculation]:
    """Keeps the calculations that have an input for every amount that any of them knows."""
    amounts = {each.id: _amount_columns(header, each) for each in among}
    every_amount = set().union(*amounts.values())
    return [each for each in among if amounts[each.id] == every_amount]


def _only_fit(header: Header, among: Sequence[Calculation]) -> Calculation | None:
    """Finds the one calculation that takes every amount, has what it requires, and is not outdone by another."""
    possible = _taking_every_amount(header, among)
    columns = {each.id: set(header.inputs_of(each)) for each in possible}
    best = [
        each
        for each in possible
        if _has_required(header, each) and not any(columns[each.id] < others for others in columns.values())
    ]
    return best[0] if len(best) == 1 and _amount_columns(header, best[0]) else None


def _candidates(header: Header, among: Sequence[Calculation]) -> list[Calculation]:
    """Lists the calculations to offer a user whose headers do not settle it."""
    return _taking_every_amount(header, among) or [each for each in among if _amount_columns(header, each)]
