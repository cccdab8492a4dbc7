"""A first draft of a column map: a line for each of a sheet's columns."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.column_map import DECIDE, MapLine
from batch.extracts.columns.names import WHO, detail_columns, fact_called, key_columns
from batch.extracts.columns.suggestions import Specimen, Suggestion, suggest
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.who import who_called
from batch.extracts.contents.calculation_choice import choose_calculation
from batch.extracts.contents.joining import detail_group
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.header import Header
from batch.schemes import CALCULATIONS
from batch.schemes.pensioner import ADDRESS
from batch.workings.calculation import Calculation
from batch.workings.fields import Field, Repeating

# Enough rows to show what a column holds, and few enough to try against every calculation.
_ROWS_LOOKED_AT = 500
# What fits in a cell of the map. A column of codes shows more, since each may need a word.
_EXAMPLES = 3
_EXAMPLES_OF_CODES = 6
_EXAMPLE_CHARACTERS = 30
# In judging a calculation's fit, a known header scores 1, and a required input with no column loses this.
_COST_OF_LACKING = 0.5


@dataclass(frozen=True)
class DraftLine:
    """A line of the map, with what the user needs in order to answer it."""

    line: MapLine
    suggested: str = ""
    why: str = ""
    examples: str = ""


def specimens_of(header: Header) -> dict[int, Specimen]:
    """Takes the first members' cells from each column that has a heading or holds something."""
    width = len(header.headings)
    block = next(header.blocks_below(), Block.end_to_end([], width)).take(slice(_ROWS_LOOKED_AT))
    if len(block):  # Totals and footers are much emptier than members' rows.
        filled = np.sum([cells.filled for cells in block.columns], axis=0)
        block = block.take(np.flatnonzero(2 * filled >= np.median(filled)))
    return {
        column: Specimen(heading, cells, Contents.of(cells))
        for column, (heading, cells) in enumerate(zip(header.headings, block.columns, strict=True))
        if heading or cells.filled.any()
    }


def certain_inputs(header: Header, calculation: Calculation) -> dict[int, str]:
    """Names the input in each column whose header we know, on a sheet of members or of their details."""
    group = calculation.repeating
    if group and detail_group(header) == group:
        return {column: name_in_map(group, each) for column, each in detail_columns(header.names, group).items()}
    return {column: match.field.name for column, match in header.inputs_of(calculation).items()}


def certain_facts(header: Header, facts: Collection[Field]) -> dict[int, str]:
    """Names the fact about a pensioner in each column whose header we know, unless that column is the id."""
    found = {column: fact_called(name) for column, name in enumerate(header.names)}
    keys = key_columns(header.names).values()
    return {column: each.name for column, each in found.items() if each and each in facts and column not in keys}


def name_in_map(group: Repeating, item: Field) -> str:
    """Gives a detail's name in a map. It is `debit_date` and not `date`, since one map serves every sheet."""
    return item.name if group.by_year else f"{group.noun}_{item.name}"


def likely_calculation(header: Header, specimens: Mapping[int, Specimen]) -> Calculation:
    """Chooses the calculation as a run would, or else guesses the one that the columns are most like."""
    with suppress(NeedsMap):
        return choose_calculation(header)[0]

    def fit(calculation: Calculation) -> float:
        certain = certain_inputs(header, calculation)
        found = suggest(specimens, certain, calculation.fields, calculation.repeating).values()
        names = {*certain.values(), *(each.ours for each in found)}
        lacking = sum(each.required and each.name not in names for each in calculation.fields)
        return len(certain) + sum(each.likeness for each in found) - lacking * _COST_OF_LACKING

    return max(CALCULATIONS.values(), key=fit)


def draft_lines(
    header: Header,
    specimens: Mapping[int, Specimen],
    certain: Mapping[int, str],
    fields: Sequence[Field],
    group: Repeating | None,
) -> Iterator[DraftLine]:
    """Yields a line for each column. Answers that are already in the header's column map are kept."""
    answered = {column: line for column in specimens if (line := header.map_line(column)) and line.ours != DECIDE}
    sure = _sure_names(header, certain, answered)
    suggestions = suggest(specimens, sure, fields, group)
    spellings = Counter(map(squashed, header.headings))
    for column, specimen in specimens.items():
        spelling = squashed(specimen.header)
        has_own_heading = bool(spelling) and spellings[spelling] == 1
        if column in answered:
            line = answered[column]
        else:
            theirs = specimen.header if has_own_heading else header.by_letter(column)
            line = replace(header.map_line(column) or MapLine(theirs, ""), ours=sure.get(column, DECIDE))
        if column in sure:
            found = Suggestion(sure[column], "" if column in answered else "We know this header.")
        else:
            found = suggestions[column]
        why = found.why if has_own_heading or not specimen.header else f"Headed {specimen.header!r}. {found.why}"
        yield DraftLine(line, found.ours, why, _examples(specimen))


def _sure_names(header: Header, certain: Mapping[int, str], answered: Collection[int]) -> dict[int, str]:
    """Names the columns that need no question. Two that claim one name are both asked about."""
    known = {column: who for column, name in enumerate(header.names) if (who := who_called(name))}
    known |= {column: name for name, column in key_columns(header.names).items()}
    known.update(certain)
    claims = Counter(known.values())
    return {
        column: name
        for column, name in known.items()
        if claims[name] == 1 or name in (*WHO, ADDRESS.name) or column in answered
    }


def _examples(specimen: Specimen) -> str:
    distinct = specimen.cells.text.drop_null().unique().to_pylist()
    most = _EXAMPLES_OF_CODES if specimen.contents.distinct else _EXAMPLES
    return "; ".join(text.strip()[:_EXAMPLE_CHARACTERS] for text in distinct[:most])
