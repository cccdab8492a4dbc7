"""A first draft of a column map: a line for each of a sheet's columns."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.column_map import DECIDE, MapLine
from batch.extracts.columns.names import WHO, detail_columns, key_columns
from batch.extracts.columns.suggestions import Specimen, Suggestion, suggest
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.who import who_called
from batch.extracts.contents.calculation_choice import choose_calculation
from batch.extracts.contents.joining import detail_group
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.header import Header
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation
from batch.workings.fields import Field, Repeating

_ROWS_LOOKED_AT = 500
_EXAMPLES = 3


@dataclass(frozen=True)
class DraftLine:
    line: MapLine
    suggested: str = ""
    why: str = ""
    examples: str = ""


def specimens_of(header: Header) -> dict[int, Specimen]:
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
    if (group := calculation.repeating) and detail_group(header) == group:
        return {
            column: f"{group.noun}_" * (not group.by_year) + each.name
            for column, each in detail_columns(header.names, group).items()
        }
    return {column: match.field.name for column, match in header.inputs_of(calculation).items()}


def likely_calculation(header: Header, specimens: Mapping[int, Specimen]) -> Calculation:
    with suppress(NeedsMap):
        return choose_calculation(header)[0]

    def fit(calculation: Calculation) -> float:
        certain = certain_inputs(header, calculation)
        found = suggest(specimens, certain, calculation.fields, calculation.repeating).values()
        names = {*certain.values(), *(each.ours for each in found)}
        lacking = sum(each.required and each.name not in names for each in calculation.fields)
        return len(certain) + sum(each.likeness for each in found) - lacking / 2

    return max(CALCULATIONS.values(), key=fit)


def draft_lines(
    header: Header,
    specimens: Mapping[int, Specimen],
    certain: Mapping[int, str],
    fields: Sequence[Field],
    group: Repeating | None,
) -> Iterator[DraftLine]:
    """Answers already in the header's column map are kept."""
    known = {column: who for column, name in enumerate(header.names) if (who := who_called(name))}
    known |= {column: name for name, column in key_columns(header.names).items()} | dict(certain)
    claims = Counter(known.values())
    answered = {n: line for n in specimens if (line := header.map_line(n)) and line.ours != DECIDE}
    sure = {n: name for n, name in known.items() if claims[name] == 1 or name in WHO or n in answered}
    suggestions = suggest(specimens, sure, fields, group)
    spellings = Counter(map(squashed, header.headings))
    for column, specimen in specimens.items():
        is_distinct = squashed(specimen.header) and spellings[squashed(specimen.header)] == 1
        theirs = specimen.header if is_distinct else header.by_letter(column)
        line = answered.get(column) or replace(
            header.map_line(column) or MapLine(theirs, ""), ours=sure.get(column, DECIDE)
        )
        found = suggestions.get(column) or Suggestion(
            sure[column], "" if column in answered else "We know this header."
        )
        why = found.why if is_distinct or not specimen.header else f"Headed {specimen.header!r}. {found.why}"
        distinct = specimen.cells.text.drop_null().unique().to_pylist()
        shown = distinct if specimen.contents.distinct else distinct[:_EXAMPLES]
        yield DraftLine(line, found.ours, why, "; ".join(text.strip()[:30] for text in shown[: 2 * _EXAMPLES]))
