"""A first draft of a column map: a line for each of a sheet's columns."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import IntEnum, auto

import numpy as np

from batch.errors import NeedsMap
from batch.extracts.cells.values import squashed
from batch.extracts.columns.advice import advise
from batch.extracts.columns.map_lines import DECIDE, IGNORE, NOT_NEEDED, MapLine
from batch.extracts.columns.names import KEY_FIELDS, WHO, detail_columns, fact_called, key_columns, match_fields
from batch.extracts.columns.releases import is_released
from batch.extracts.columns.suggestions import Specimen, Suggestion, suggest
from batch.extracts.columns.unknown import Contents
from batch.extracts.columns.who import who_called
from batch.extracts.contents.calculation_choice import choose_calculation
from batch.extracts.contents.joining import detail_group
from batch.extracts.formats.sheet import Block
from batch.extracts.layout.header import Header
from batch.schemes import CALCULATIONS
from batch.schemes.common import DATE_OF_BIRTH
from batch.schemes.pensioner import ADDRESS, FACTS, NI_NUMBER, PAYROLL_NUMBER
from batch.workings.calculation import Calculation
from batch.workings.fields import MEMBER_ID, Field, Repeating

# Enough rows to show what a column holds, and few enough to try against every calculation.
_ROWS_LOOKED_AT = 500
# What fits in a cell of the map. A column of codes shows more, since each may need a word.
_EXAMPLES = 3
_EXAMPLES_OF_CODES = 6
_EXAMPLE_CHARACTERS = 30
# In judging a calculation's fit, a known header scores 1, and a required input with no column loses this.
_COST_OF_LACKING = 0.5


class Urgency(IntEnum):
    """The order of a draft's lines, so that what matters is asked first."""

    REQUIRED = auto()
    MAY_CHANGE_A_FIGURE = auto()
    MINOR = auto()
    ANSWERED = auto()
    LEFT_OUT = auto()


@dataclass(frozen=True)
class DraftLine:
    """A line of the map, with what the user needs in order to answer it."""

    line: MapLine
    suggested: str = ""
    why: str = ""
    examples: str = ""
    found_in: tuple[str, ...] = ()  # The files and sheets that have this header.
    urgency: Urgency = Urgency.LEFT_OUT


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
        return choose_calculation(header).calculation

    # A calculation that needs no date of birth fits any pension, and is the last resort for an extract that has them.
    has_births = any(each.ours == DATE_OF_BIRTH.name for each in suggest(specimens, {}, [DATE_OF_BIRTH], None).values())

    def fit(calculation: Calculation) -> float:
        certain = certain_inputs(header, calculation)
        found = suggest(specimens, certain, calculation.fields, calculation.repeating).values()
        names = {*certain.values(), *(each.ours for each in found)}
        lacking = sum(each.required and each.name not in names for each in calculation.fields)
        return len(certain) + sum(each.likeness for each in found) - lacking * _COST_OF_LACKING

    return max(
        CALCULATIONS.values(),
        key=lambda each: (is_released(each) or DATE_OF_BIRTH in each.fields or not has_births, fit(each)),
    )


def draft_lines(
    header: Header,
    specimens: Mapping[int, Specimen],
    certain: Mapping[int, str],
    fields: Sequence[Field],
    group: Repeating | None,
) -> Iterator[DraftLine]:
    """Yields a line for each column. Answers that are already in the header's column map are kept."""
    answered = {column: line for column in specimens if (line := header.map_line(column)) and line.ours != DECIDE}
    sure = _sure_names(header, specimens, certain, answered)
    advice = advise(specimens, sure, fields, group)
    spellings = Counter(map(squashed, header.headings))
    for column, specimen in specimens.items():
        spelling = squashed(specimen.header)
        has_own_heading = bool(spelling) and spellings[spelling] == 1
        theirs = specimen.header if has_own_heading else header.by_letter(column)
        if column in sure:
            found = Suggestion(sure[column], "" if column in answered else "We know this header.")
        else:
            found = advice[column]
        is_spare = found.ours == NOT_NEEDED
        if column in answered:
            line = answered[column]
        else:
            earlier = header.options.column_map.lines.get(squashed(theirs)) or MapLine(theirs, "")
            line = replace(earlier, ours="" if is_spare else sure.get(column, DECIDE), is_only_noted=is_spare)
        why = found.why if has_own_heading or not specimen.header else f"Headed {specimen.header!r}. {found.why}"
        suggested = "" if is_spare else found.ours
        yield DraftLine(line, suggested, why, _examples(specimen), (header.sheet.where,), _urgency(line, found, fields))


def _urgency(line: MapLine, found: Suggestion, fields: Sequence[Field]) -> Urgency:
    if line.ours != DECIDE:
        return Urgency.ANSWERED if line.ours else Urgency.LEFT_OUT
    if found.ours in (MEMBER_ID.name, *(each.name for each in fields if each.required)):
        return Urgency.REQUIRED
    changes_no_award = found.ours == IGNORE or any(each.name == found.ours and each in FACTS for each in fields)
    return Urgency.MINOR if changes_no_award else Urgency.MAY_CHANGE_A_FIGURE


def _sure_names(
    header: Header, specimens: Mapping[int, Specimen], certain: Mapping[int, str], answered: Collection[int]
) -> dict[int, str]:
    """Names the columns that need no question. Two that claim one name are both asked about."""
    known = {column: who for column, name in enumerate(header.names) if (who := who_called(name))}
    known |= {column: name for name, column in key_columns(header.names).items()}
    known.update(certain)
    known |= {column: header.names[column] for column in answered if header.names[column] and column not in known}
    known = _with_best_id(header, specimens, known, answered)
    claims = Counter(known.values())
    may_repeat = (*WHO, ADDRESS.name)
    return {
        column: name for column, name in known.items() if claims[name] == 1 or name in may_repeat or column in answered
    }


def _with_best_id(
    header: Header, specimens: Mapping[int, Specimen], known: Mapping[int, str], answered: Collection[int]
) -> dict[int, str]:
    """An NI number or a bare "Ref" is the id only if no other column may be. With no id, a payroll number may be."""
    stand_ins = [
        column
        for column, name in known.items()
        if name == MEMBER_ID.name and not match_fields(header.names[column], KEY_FIELDS)
    ]
    if MEMBER_ID.name not in known.values():
        rest = {column: name for column, name in known.items() if name != PAYROLL_NUMBER.name or column in answered}
        return dict(known) if _suggests_an_id(specimens, known) else rest
    demoted = {n: name for n, name in known.items() if n not in stand_ins}
    others = {column: each for column, each in specimens.items() if column not in stand_ins}
    if not stand_ins or not _suggests_an_id(others, demoted):
        return dict(known)
    return demoted | {column: NI_NUMBER.name for column in stand_ins if fact_called(header.names[column])}


def _suggests_an_id(specimens: Mapping[int, Specimen], known: Mapping[int, str]) -> bool:
    return any(each.ours == MEMBER_ID.name for each in suggest(specimens, known, (), None).values())


def _examples(specimen: Specimen) -> str:
    distinct = specimen.cells.text.drop_null().unique().to_pylist()
    most = _EXAMPLES_OF_CODES if specimen.contents.distinct else _EXAMPLES
    return "; ".join(text.strip()[:_EXAMPLE_CHARACTERS] for text in distinct[:most])
