"""Headers that stop a run, because any way of reading on could leave a benefit out."""

import re
from collections.abc import Collection, Iterator, Sequence

from batch.errors import suggestion
from batch.extracts.columns.map_lines import MapLine
from batch.extracts.columns.names import KEY_FIELDS, THEIR_PREFIX, WHO, match_header
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.columns.releases import as_introduced
from batch.extracts.columns.words import STATUS_WORDS
from batch.extracts.contents.extract import Extract
from batch.schemes.circumstances import DEFERRED
from batch.schemes.pensioner import IDENTIFIERS


def header_faults(extract: Extract, outputs: Collection[str], vanished: Sequence[MapLine]) -> Iterator[str]:
    """Yields a sentence for each fault. `outputs` are the names of our own results, which an extract may repeat."""
    inputs = {column: match.field.name for column, match in extract.columns.items()}
    amounts = [match.field.name for match in extract.columns.values() if match.field.unit.is_money]
    yield from extract.header.two_for_one(inputs, may_be_added=amounts)
    yield from _wrongly_mapped(extract, outputs)
    meant = _near_misses(extract, outputs)
    yield from extract.header.near_misses(meant)
    if not meant:
        yield from _maybe_renamed(extract, outputs, vanished)
    yield from _missing(extract, {*extract.fields, *meant.values()})


def _maybe_renamed(extract: Extract, outputs: Collection[str], vanished: Sequence[MapLine]) -> Iterator[str]:
    """A mapped header that has gone, beside amounts that nothing explains, may be the same column renamed."""
    header = extract.header
    strays = [
        repr(header.label(column)) for column in extract.unknown(outputs) if extract.holds_uncounted_amounts(column)
    ]
    if strays:
        for line in vanished:
            yield (
                f"{line.place} maps {line.theirs!r} to {line.ours}, but {extract.sheet.where} no longer has that "
                f"header, and has unknown amounts under {', '.join(strays)}. It may have been renamed."
            )


def _missing(extract: Extract, present: Collection[str]) -> Iterator[str]:
    calculation = extract.calculation
    if missing := [each.name for each in calculation.fields if each.required and each.name not in present]:
        yield (
            f"{extract.sheet.where} has no column for {', '.join(missing)}, which {calculation.id} needs "
            f"(the header is row {extract.header.row}). Add it, or give one value for everyone with "
            f"--set {missing[0]}=VALUE.{extract.sheet.how_to_leave_out}"
        )


def vanished_lines(extract: Extract, unused: Sequence[MapLine]) -> list[MapLine]:
    """Picks, of the map's lines that fit no header, those for an input that this extract then lacks, or has in part."""
    if extract.header.is_of_our_results:  # They have our names already.
        return []
    mapped = [line.ours for column in extract.columns if (line := extract.header.map_line(column))]
    vanished = []
    header = extract.header
    for line in unused:
        if header.options.column_map.is_for_other_sheets(line, header.headings, header.sheet.where):
            continue
        match = match_header(line.ours, extract.calculation)
        if match and match.field not in KEY_FIELDS:
            is_a_part = match.field.unit.is_money and line.ours in mapped
            if is_a_part or match.field.name not in extract.fields:
                vanished.append(line)
    return vanished


def _wrongly_mapped(extract: Extract, outputs: Collection[str]) -> Iterator[str]:
    """A map that names something we do not have is probably misspelt, and its column would go uncounted."""
    header = extract.header
    calculation = extract.calculation
    for column in extract.carried:
        line = header.map_line(column)
        if not line or line.ours in ("", line.theirs, *outputs) or line.ours.startswith(THEIR_PREFIX):
            continue
        only_names_the_member = line.ours in (*WHO, *(each.name for each in IDENTIFIERS))
        if column not in (*extract.others_inputs, *extract.facts, *header.keys.values()) and not only_names_the_member:
            inputs = (each.name for each in calculation.fields)
            yield (
                f"{line.place} holds {line.ours!r}, which is not an input of {calculation.id}. "
                f"{suggestion(line.ours, inputs)}"
            )


def _near_misses(extract: Extract, outputs: Collection[str]) -> dict[int, str]:
    """Finds the unknown columns that were probably meant for an input, and names that input."""
    header = extract.header
    calculation = as_introduced(extract.calculation)
    given = {*(match.field.name for match in extract.columns.values()), *header.keys}
    given.update(extract.details.columns if extract.details else ())
    absent = [each for each in calculation.fields if each.name not in extract.fields]
    could_say_deferred = [each.name for each in absent if "deferred" in (each.name, *each.choices)]
    meant = {}
    for column, contents in extract.unknown(outputs).items():
        heading = header.headings[column]
        close = near_miss(heading, calculation.fields, calculation.repeating, given)
        is_other_money = column in extract.usual and extract.usual[column].may_hold_money
        if close and not is_other_money:
            meant[column] = close
        elif could_say_deferred and DEFERRED.in_cells in contents.says and re.search(STATUS_WORDS, heading.lower()):
            meant[column] = could_say_deferred[0]
    return meant
