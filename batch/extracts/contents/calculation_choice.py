"""Which calculation a sheet is for, when no column says.

A calculation or input that was added later never changes the answer for an extract that has nothing of it.
"""

from collections.abc import Sequence

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import match_header
from batch.extracts.columns.unknown import header_words
from batch.extracts.layout.header import Header, unknown_headers
from batch.schemes import CALCULATIONS, calculation_called
from batch.workings.calculation import Calculation
from batch.workings.fields import Field


def _first_calculations() -> list[Calculation]:
    return [each for each in CALCULATIONS.values() if not each.added_later]


def named_in(text: str) -> Calculation | None:
    """A later calculation's name is a common word, so it must be the whole of the text."""
    found = [each for each in _first_calculations() if squashed(each.id) in squashed(text)]
    found = found or [
        each for each in CALCULATIONS.values() if squashed(each.id) == squashed(text).removeprefix("sample")
    ]
    return found[0] if len(found) == 1 else None


def _given(header: Header, calculation: Calculation) -> list[Field]:
    settings = filter(None, (match_header(name, calculation) for name in header.options.settings))
    return [match.field for match in (*header.inputs_of(calculation).values(), *settings)]


def _has_required(header: Header, calculation: Calculation) -> bool:
    given = _given(header, calculation)
    return all(each in given for each in calculation.fields if each.required)


def calculations_in_view(header: Header) -> list[Calculation]:
    return [
        each
        for each in CALCULATIONS.values()
        if not each.added_later or each.id == header.options.calculation or _has_required(header, each)
    ]


def _by_headers(header: Header, among: Sequence[Calculation]) -> tuple[Calculation | None, list[Calculation]]:
    """The one that fits, if only one does; and the candidates. Each must account for every amount that any knows."""
    matched = {each: header.inputs_of(each) for each in among}
    amounts = {each: {n for n, match in found.items() if match.field.unit.is_money} for each, found in matched.items()}
    every_amount = set().union(*amounts.values())
    possible = [each for each in matched if amounts[each] == every_amount]
    fitting = [each for each in possible if _has_required(header, each)]
    best = [each for each in fitting if not any(matched[each].keys() < matched[other].keys() for other in possible)]
    return best[0] if len(best) == 1 and every_amount else None, possible or [each for each in matched if amounts[each]]


def choose_calculation(header: Header) -> tuple[Calculation, str]:
    """The calculation, and how it was chosen."""
    sheet = header.sheet
    options = header.options
    if options.calculation:
        return calculation_called(options.calculation), "as asked"
    names = {
        "from the sheet's name": sheet.name,
        "from the file's name": sheet.file.replace("\\", "/").rpartition("/")[2],
    }
    for how, text in names.items():
        if (named := named_in(text)) and not named.added_later:
            return named, how

    as_at_first = _by_headers(header, _first_calculations())[0]
    if as_at_first and any(each.added_later for each in _given(header, as_at_first)):
        as_at_first = None
    for how, text in names.items():
        for later in (each for each in CALCULATIONS.values() if each.added_later):
            is_whole_name = named_in(text.partition(".")[0]) is later
            is_in_name = f" {header_words(later.id)} " in f" {header_words(text)} "
            explains_as_much = not as_at_first or header.inputs_of(as_at_first).keys() <= header.inputs_of(later).keys()
            if explains_as_much and (is_whole_name or (is_in_name and not as_at_first)):
                return later, how

    best, candidates = (as_at_first, []) if as_at_first else _by_headers(header, calculations_in_view(header))
    if best:
        return best, "from its headers"
    raise NeedsMap(
        f"{sheet.where} does not say which calculation it needs, and its headers do not settle it. "
        f"Add --calculation with one of: {', '.join(each.id for each in candidates)}. "
        f"Or name the sheet or file after it.{sheet.how_to_leave_out}{unknown_headers(header.names)}"
    )
