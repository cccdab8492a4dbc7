"""Decides which of the administrator's columns hold figures to compare, and which hold inputs.

A column is a figure when its heading names one of our steps. In a file of their own the name is enough. In the extract
it needs the prefix `admin_`, which sets it apart from our inputs. One that was plainly meant for a figure, and is
misnamed, stops the run. `uncompared/` accounts for those that are neither figures nor inputs.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import KEY_FIELDS, THEIR_PREFIX, WHO, fact_called, match_fields, match_header
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.columns.words import header_words
from batch.extracts.layout.header import Header, stop_for
from batch.results.recalculation import Recalculation
from batch.schemes.pensioner import NI_NUMBER
from batch.workings.calculation import Model
from batch.workings.fields import RECORD_ID, Field
from batch.workings.units import Unit

_PREFIX_HOWEVER_WRITTEN = re.compile(r"(?i)^admin[\W_]*")
# If the extract says nothing of commutation, we have no figures after it. Theirs are then set against our totals, and
# the cause `commuted` accounts for the gap.
IN_PLACE_OF = {"pension_after_commutation": "total_pension", "lump_sum_after_commutation": "total_lump_sum"}
# Where a scheme gives no lump sum of its own, any that they report is the cash taken for pension.
_CASH_TAKEN = "extra_lump_sum"
_NAMES_FOR_CASH = ("totallumpsum", "lumpsumaftercommutation")
# The words by which people call each kind of award, with our name for it.
_RESULT_WORDS = {
    "total_lump_sum": re.compile(r"lump|\b(grant|pcls|ls|tfc|cash)\b"),
    "total_pension": re.compile(r"^pension$"),
}


def comparable_fields(recalc: Recalculation) -> dict[str, Field]:
    """Lists by name what can be compared: the headlines, then intermediate values in the order that they are worked."""
    works = [caseload.model.work for caseload in recalc.caseloads]
    headlines = [headline.step for work in works for headline in work.headlines]
    intermediates = [step for work in works for step in work.steps]
    return {
        step.name: Field(step.name, step.label, step.unit, "", aliases=(THEIR_PREFIX + step.name,))
        for step in (*headlines, *intermediates)
        if step.unit is not Unit.TRUTH
    }


def figure_columns(header: Header, fields: Sequence[Field], *, in_extract: bool) -> dict[int, Field]:
    """Returns the figure that each column holds, by the column's number. Stops if two columns clash over one figure."""
    names = _candidates(header, in_extract=in_extract)
    figures = {column: field for column, name in names.items() if (field := match_fields(name, fields))}
    if not any(field.name in IN_PLACE_OF.values() for field in figures.values()):
        stand_ins = {column: field for column, name in names.items() if (field := total_stood_for(name, fields))}
        figures = stand_ins | figures
    amounts = [field.name for field in figures.values() if field.unit.is_money]
    stop_for(header.two_for_one({column: field.name for column, field in figures.items()}, amounts))
    return figures


def total_stood_for(heading: str, fields: Sequence[Field]) -> Field | None:
    """Finds the total to compare with a figure that is after commutation, if the heading is of one."""
    for after, total in IN_PLACE_OF.items():
        if match_fields(heading, [Field(after, after, Unit.MONEY, "", aliases=(THEIR_PREFIX + after,))]):
            return next((field for field in fields if field.name == total), None)
    return None


def other_columns(header: Header, figures: Mapping[int, Field], *, in_extract: bool) -> dict[int, str]:
    """Returns the name of each column of theirs that is neither a key nor a figure, and that no map dismisses."""
    return {
        column: _PREFIX_HOWEVER_WRITTEN.sub("", name)
        for column, name in _candidates(header, in_extract=in_extract).items()
        if column not in figures and (column not in header.keys.values() or match_fields(name, [NI_NUMBER]))
    }


def input_columns(names: Mapping[int, str], model: Model) -> dict[int, Field]:
    """Finds which of these columns are inputs of the calculation, or facts about a pensioner."""
    has_no_lump_sum = model.work.by_name.keys().isdisjoint(("total_lump_sum", "lump_sum_after_commutation"))
    found = {}
    for column, name in names.items():
        is_cash = has_no_lump_sum and squashed(name) in _NAMES_FOR_CASH
        match = match_header(_CASH_TAKEN if is_cash else name, model.calculation)
        if match and match.field not in KEY_FIELDS:
            found[column] = match.field
        elif fact := fact_called(name):
            found[column] = fact
    return found


def result_resembled(name: str) -> str | None:
    """Names the headline that a heading could stand for, as "PCLS" or "Retirement Grant" could for the lump sum."""
    words = header_words(name)
    if re.search(r"\b(debit|extra|avcs?|allowance)\b", words):  # These are parts of it, or limits on it.
        return None
    return next((result for result, pattern in _RESULT_WORDS.items() if pattern.search(words)), None)


def stop_if_misnamed(recalc: Recalculation, header: Header, figures: Mapping[int, Field], *, in_extract: bool) -> None:
    """Stops at any column that was meant to be compared, and whose name is not quite one of ours."""
    others = other_columns(header, figures, in_extract=in_extract)
    inputs = {column for each in recalc.caseloads for column in input_columns(others, each.model)}
    doubtful = {column: name for column, name in others.items() if column not in inputs or result_resembled(name)}
    faults = _nearly_headlines(recalc, header, figures, doubtful, in_extract=in_extract)
    if not in_extract and header.options is not recalc.options:  # Their file has a map of its own.
        faults += _mapped_to_nothing(header, others.keys() - inputs)
    stop_for(faults)


def _candidates(header: Header, *, in_extract: bool) -> dict[int, str]:
    """Returns the name of each column that could hold a figure of theirs."""
    prefix = squashed(THEIR_PREFIX) if in_extract else ""
    return {column: name for column, name in enumerate(header.names) if name and squashed(name).startswith(prefix)}


def _nearly_headlines(
    recalc: Recalculation, header: Header, figures: Mapping[int, Field], others: Mapping[int, str], *, in_extract: bool
) -> list[str]:
    """Words a fault for each other column whose name is nearly that of a headline which is missing."""
    headlines = [field for name, field in comparable_fields(recalc).items() if name in recalc.headline_names]
    inputs = {each.name for caseload in recalc.caseloads for each in caseload.model.work.inputs}
    present = [*(field.name for field in figures.values()), RECORD_ID.name]
    meant = {}
    for column, name in others.items():
        if not in_extract and name in inputs:  # Their file may repeat the extract.
            continue
        if headline := near_miss(name, headlines, None, present):
            meant[column] = THEIR_PREFIX + headline if in_extract else headline
    return header.near_misses(meant)


def _mapped_to_nothing(header: Header, columns: Collection[int]) -> list[str]:
    """Words a fault for each line of their own column map that renames a column to something we do not compare."""
    lines = [line for column in sorted(columns) if (line := header.map_line(column))]
    return [
        f"{line.place} holds {line.ours!r}, which is not one of our figures or inputs."
        for line in lines
        if line.ours not in (line.theirs, *WHO)
    ]
