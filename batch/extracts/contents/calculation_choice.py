"""Which calculation a sheet is for, when no column says."""

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import match_header
from batch.extracts.layout.header import Header, unknown_headers
from batch.schemes import CALCULATIONS, calculation_called
from batch.workings.calculation import Calculation


def named_in(text: str) -> Calculation | None:
    found = [calculation for name, calculation in CALCULATIONS.items() if squashed(name) in squashed(text)]
    return found[0] if len(found) == 1 else None


def choose_calculation(header: Header) -> tuple[Calculation, str]:
    """The calculation, and how it was chosen."""
    sheet, options = header.sheet, header.options
    if options.calculation:
        return calculation_called(options.calculation), "as asked"
    for text, how in (
        (sheet.name, "from the sheet's name"),
        (sheet.file.replace("\\", "/").rpartition("/")[2], "from the file's name"),
    ):
        if calculation := named_in(text):
            return calculation, how

    matched = {each: header.inputs_of(each) for each in CALCULATIONS.values()}
    amounts = {each: {n for n, match in found.items() if match.field.unit.is_money} for each, found in matched.items()}

    def has_required(calculation: Calculation) -> bool:
        names = {match.field.name for match in matched[calculation].values()}
        names |= {match.field.name for name in options.settings if (match := match_header(name, calculation))}
        return all(field.name in names for field in calculation.fields if field.required)

    # A calculation fits only if it accounts for every amount that any calculation recognises.
    every_amount = set().union(*amounts.values())
    possible = [each for each in matched if amounts[each] == every_amount]
    fitting = [each for each in possible if has_required(each)]
    best = [each for each in fitting if not any(matched[each].keys() < matched[other].keys() for other in possible)]
    if len(best) == 1 and every_amount:
        return best[0], "from its headers"
    candidates = possible or [each for each in matched if amounts[each]]
    raise NeedsMap(
        f"{sheet.where} does not say which calculation it needs, and its headers do not settle it. "
        f"Add --calculation with one of: {', '.join(each.id for each in candidates)}. "
        f"Or name the sheet or file after it.{sheet.how_to_leave_out}{unknown_headers(header.names)}"
    )
