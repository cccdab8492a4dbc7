"""What an extract says about pensions in payment. A plain run only carries these columns; corrections read them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells import validation
from batch.extracts.cells.values import parse_ids
from batch.extracts.columns.names import facts_of
from batch.extracts.columns.unknown import is_not_nil
from batch.extracts.contents.extract import Extract
from batch.extracts.contents.likely_facts import NOT_USED, facts_in_caption, likely_facts
from batch.extracts.formats.sheet import Block, joined
from batch.extracts.layout.captions import Caption
from batch.extracts.layout.places import SourceCells, added_up
from batch.schemes import pensioner
from batch.workings.calendar import Column
from batch.workings.fields import Field
from batch.workings.units import Unit

_DISAGREES = "Another column gives this differently. Correct one, or map one to ignore."


class Chunk(Protocol):
    """Some rows of an extract, as `Members` holds them."""

    extract: Extract
    block: Block


@dataclass(frozen=True)
class Facts:
    """One chunk's facts, by name, other than those that its calculation reads as inputs."""

    values: Mapping[str, Column]  # Each fact of the pension's history. NaN where it is blank, absent or unreadable.
    identifiers: Mapping[str, pa.Array]  # Each identifier. Null where it is blank, absent or unreadable.
    # For each fact that has a cell which cannot be used: that cell's place, text and remedy. Null for the other rows.
    unreadable: Mapping[str, pa.Array]
    # Likewise for each fact that a column which is not used may give. See `likely_facts`.
    passed_over: Mapping[str, pa.Array]


def read_facts(members: Chunk) -> Facts:
    """Reads the facts of a chunk, through the column map and with any --set value in their blanks."""
    extract = members.extract
    values = {}
    identifiers = {}
    unreadable = {}
    for fact in facts_of(extract.calculation):
        columns = [column for column, each in extract.facts.items() if each == fact]
        sources = [SourceCells.of(extract.survey_of_facts, members.block, column) for column in columns]
        complaints = _Complaints(len(members.block))
        if fact.unit is Unit.TEXT:
            identifiers[fact.name] = _read_identifier(fact, sources, complaints)
        else:
            read = _read_value(fact, sources, complaints)
            if setting := extract.fact_settings.get(fact.name):
                read = np.where(np.isnan(read), setting.value, read)
            values[fact.name] = np.where(complaints.made, np.nan, read)
        if complaints.made.any():
            unreadable[fact.name] = complaints.texts
    return Facts(values, identifiers, unreadable, _passed_over(members, values))


class _Complaints:
    """What is wrong with each row's cells for one fact: the first thing, unless it `keeps_all`."""

    def __init__(self, rows: int, *, keeps_all: bool = False) -> None:
        self._keeps_all = keeps_all
        self.made = np.zeros(rows, dtype=bool)
        self.texts = pa.nulls(rows, pa.string())

    def add(self, source: SourceCells, rows: Column, sentence: str) -> None:
        """Complains of these rows' cells."""
        self._add(rows, lambda new: joined(source.describe(new), f" {sentence}"))

    def add_words(self, rows: Column, caption: Caption, sentence: str) -> None:
        """Complains of the words that stand over these rows."""
        self._add(rows, lambda new: pa.repeat(f"{caption.cited} {sentence}", len(new)))

    def _add(self, rows: Column, word: Callable[[Column], pa.Array]) -> None:
        is_new = np.zeros_like(self.made)
        is_new[rows] = self._keeps_all | ~self.made[rows]
        if is_new.any():
            texts = word(np.flatnonzero(is_new))
            texts = pc.coalesce(joined(self.texts.filter(is_new), " ", texts), texts)
            self.texts = pc.replace_with_mask(self.texts, pa.array(is_new), texts)
            self.made |= is_new


def _read_value(fact: Field, sources: Sequence[SourceCells], complaints: _Complaints) -> Column:
    """Amounts are added if the map names each of them. Any other columns for one fact must agree."""
    parts = []
    for source in sources:
        part, faults = source.read(fact)
        for fault, rows in faults.items():
            complaints.add(source, rows, fault.sentence)
        for _, fault, rows in validation.failures([fact], {fact.name: part}):
            complaints.add(source, rows, fault.sentence)
        parts.append(part)
    if parts and fact.unit.is_money and all(source.map_line for source in sources):
        return added_up(parts)
    values = np.full(len(complaints.made), np.nan)
    for source, part in zip(sources, parts, strict=True):
        complaints.add(source, np.flatnonzero(np.abs(part - values) > 0), _DISAGREES)
        values = np.where(np.isnan(values), part, values)
    return values


def _read_identifier(fact: Field, sources: Sequence[SourceCells], complaints: _Complaints) -> pa.Array:
    """The lines of an address are joined. For another identifier, the first column that is filled counts."""
    parts = [pa.nulls(len(complaints.made), pa.string())]
    for source in sources:
        part, faults = parse_ids(source.cells)
        for fault, rows in faults.items():
            complaints.add(source, rows, fault.sentence)
        parts.append(pc.if_else(is_not_nil(source.cells), part, None))
    text = reduce(_with_line, parts) if fact == pensioner.ADDRESS else pc.coalesce(*parts)
    return pc.if_else(complaints.made, None, text)


def _with_line(address: pa.Array, line: pa.Array) -> pa.Array:
    return pc.coalesce(joined(address, ", ", line), address, line)


def _passed_over(members: Chunk, values: Mapping[str, Column]) -> dict[str, pa.Array]:
    """Words what was not used, for the rows that lack the fact that it points to. A flag of N is contradicted too."""
    # Whoever signs for one sign must have seen them all, as a harmless one could hide the rest.
    found = defaultdict[str, _Complaints](lambda: _Complaints(len(members.block), keeps_all=True))

    def lacks(fact: Field) -> Column:
        given = values.get(fact.name, np.nan)
        lacking: Column = np.not_equal(given, fact.options.index("Y")) if "Y" in fact.choices else np.isnan(given)
        return lacking

    for likely in likely_facts(members.extract):
        source = SourceCells.of(members.extract.survey, members.block, likely.column)
        rows = np.flatnonzero(likely.shows(source.cells) & lacks(likely.fact))
        found[likely.fact.name].add(source, rows, NOT_USED.format(likely.fact.name))
    for caption in members.extract.survey.captions:
        for fact in facts_in_caption(caption):
            if fact.name in values:
                rows = np.flatnonzero(caption.covers(members.block.rows) & lacks(fact))
                found[fact.name].add_words(rows, caption, f"Give {fact.name}.")
    return {name: each.texts for name, each in found.items() if each.made.any()}
