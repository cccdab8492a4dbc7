"""Decides which of the administrator's columns hold figures to compare, and what to say of the others.

A column is compared when its heading names one of our steps. In a file of their own the name is enough. In the extract
it needs the prefix `admin_`, which sets it apart from our inputs. A column that is passed over could look like
agreement, so each is noted, and one that was plainly meant for a figure stops the run.
"""

import re
from collections.abc import Mapping, Sequence

from batch.extracts.cells.values import squashed
from batch.extracts.columns.names import THEIR_PREFIX, WHO, match_fields
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.layout.header import Header, stop_for
from batch.results.recalculation import Recalculation
from batch.workings.fields import RECORD_ID, Field
from batch.workings.units import Unit

NOT_COMPARED = "not compared, as we have no figure of that name"
_PREFIX_HOWEVER_WRITTEN = re.compile(r"(?i)^admin[\W_]*")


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
    figures = {}
    for column, name in _candidates(header, in_extract=in_extract).items():
        if field := match_fields(name, fields):
            figures[column] = field
    amounts = [field.name for field in figures.values() if field.unit.is_money]
    stop_for(header.two_for_one({column: field.name for column, field in figures.items()}, amounts))
    return figures


def note_uncompared(recalc: Recalculation, header: Header, figures: Mapping[int, Field], *, in_extract: bool) -> None:
    """Adds a note of the columns that are not compared to the run's notes. Stops at any that was meant to be."""
    others = {
        column: _PREFIX_HOWEVER_WRITTEN.sub("", name)
        for column, name in _candidates(header, in_extract=in_extract).items()
        if column not in figures and column not in header.keys.values()
    }
    faults = _nearly_headlines(recalc, header, figures, others, in_extract=in_extract)
    has_a_map_of_its_own = not in_extract and header.options is not recalc.options
    if has_a_map_of_its_own:
        faults += _mapped_to_no_figure(header, others)
    stop_for(faults)
    if others:
        headings = ", ".join(header.headings[column] for column in others)
        recalc.data.notes.append(f"{header.sheet.where}: {NOT_COMPARED}: {headings}.")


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


def _mapped_to_no_figure(header: Header, others: Mapping[int, str]) -> list[str]:
    """Words a fault for each line of their own column map that renames a column to something we do not compare."""
    lines = [line for column in others if (line := header.map_line(column))]
    return [
        f"{line.place} holds {line.ours!r}, which is not one of our figures."
        for line in lines
        if line.ours not in (line.theirs, *WHO)
    ]
