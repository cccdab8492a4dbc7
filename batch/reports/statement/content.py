"""What a statement says of one member, whether it is then set out as text or as HTML."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import groupby
from typing import Any

import numpy as np

from batch.extracts.columns.names import WHO
from batch.extracts.members import Members
from batch.reports.statement.lines import Line, OneMember, month_by_month
from batch.results.caseload import (
    CONVENTIONS,
    EDITIONS,
    MEMBER,
    MESSAGES,
    RECORD,
    SOURCE_FILE,
    SOURCE_ROW,
    SOURCE_SHEET,
)
from batch.results.chunk import EDITION_SEPARATOR, Results
from batch.results.messages import SEPARATOR
from batch.schemes.arrears.schedule import schedule_of
from batch.version import __version__
from batch.workings.calculation import Calculation
from batch.workings.presentation import Figures, Grid, Passage
from batch.workings.steps import Status, Step
from batch.workings.units import Unit


class SectionKind(Enum):
    """What a section holds."""

    DETAILS = "details"
    WORKING = "working"
    RESULTS = "results"


@dataclass(frozen=True)
class Section:
    """Some lines, or some words and a table. One with no title carries on the working after a table."""

    title: str
    kind: SectionKind = SectionKind.WORKING
    lines: Sequence[Line] = ()
    paragraph: str = ""
    sentences: Sequence[str] = ()
    grid: Grid | None = None


@dataclass(frozen=True)
class Statement:
    """Everything that is said about one row, ready to be set out as text or HTML."""

    member: str
    calculation: Calculation
    status: Status
    messages: list[str]
    sections: list[Section]
    footnotes: list[str]

    @property
    def title(self) -> str:
        return f"{self.member}: {self.calculation.title}"

    @property
    def outcome(self) -> str:
        """The answer, or why there is none."""
        results = [line for section in self.sections if section.kind is SectionKind.RESULTS for line in section.lines]
        sentences = [f"{line.label}: {line.result}." for line in results]
        sentences.append(f"Status: {self.status.word}.")
        if self.status is Status.REFERRED:
            sentences.append("There is no figure, so a person must decide.")
        elif self.status is Status.REJECTED:
            sentences.append("The data must be mended first.")
        return " ".join(sentences)


def statement_for(results: Results, row: int, factor_file: str, *, full: bool = False) -> Statement:
    """Sets out one row of a chunk. A referred row has its working but no result, and a rejected row has neither.

    A `full` statement has a line for every step, in place of the calculation's own tables and words.
    """
    calculation = results.caseload.calculation
    status = Status(results.status[row])
    figures = Figures(results.caseload.model.work, results.scope.take(np.array([row])), has_result=status is Status.OK)
    member = OneMember(figures, full=full)
    cells = results.table.slice(row, 1).to_pylist()[0]

    is_workable = status < Status.REJECTED
    has_passages = is_workable and not full and _has_every_factor(member)
    passages = calculation.presentation.passages(figures) if has_passages else []
    sections = [Section("Member's details", SectionKind.DETAILS, list(_details(results, row, member, passages)))]
    if is_workable:
        sections += _working(member, passages)
    if figures.has_result:
        sections.append(Section("Result", SectionKind.RESULTS, _results(member)))
    schedule = schedule_of(figures.work)
    if figures.has_result and full and schedule is not None:
        sections.append(Section("Month by month", lines=list(month_by_month(schedule, figures.scope))))

    footnotes = list(_footnotes(results, cells, factor_file))
    if is_workable and not full and _has_unrounded_amounts(member):
        footnotes.insert(0, "Amounts are shown to the penny, but some are carried unrounded.")
    return Statement(
        member=_who(results, row, cells),
        calculation=calculation,
        status=status,
        messages=[message for message in cells[MESSAGES.name].split(SEPARATOR) if message],
        sections=[section for section in sections if section.lines or section.sentences or section.grid],
        footnotes=footnotes,
    )


def _has_every_factor(member: OneMember) -> bool:
    """A table cannot be drawn up around a missing factor. The lines show where it is."""
    figures = member.figures
    return all(figures.has(step.name) for step in figures.work.steps if step.fallible and member.holds(step.when))


def _has_unrounded_amounts(member: OneMember) -> bool:
    figures = member.figures
    unrounded = (step for step in figures.work.steps if step.unit is Unit.UNROUNDED_MONEY and figures.has(step.name))
    return any(member.say(step) != step.show(figures.value(step)) for step in unrounded)


def _who(results: Results, row: int, cells: Mapping[str, Any]) -> str:
    parts = [cells[MEMBER.name]]
    if RECORD in results.caseload.keys and cells[RECORD.name]:
        parts.append(f"record {cells[RECORD.name]}")
    parts += [results.who(name)[row].as_py() for name in WHO]
    return ", ".join(part for part in parts if part)


def _details(results: Results, row: int, member: OneMember, passages: Sequence[Passage]) -> Iterator[Line]:
    """Lists the member's inputs that no table shows, and any that the column map worked out, with their cells."""
    for each in member.figures.work.inputs:
        if not member.figures.has(each.name):
            continue
        mapped_from = " + ".join(_mapped_terms(results.members, each.name, row))
        if mapped_from or not any(passage.takes_in(each.name) for passage in passages):
            yield Line(each.label, member.say(each), mapped_from, "map" if mapped_from else "")


def _mapped_terms(members: Members, input_name: str, row: int) -> Iterator[str]:
    extract = members.extract
    # An input that was only set, or that this extract lacks, has no cells behind it.
    for source in members.sources.get(input_name, ()):
        if source.survey is not extract.survey or source.column not in extract.reworked:
            continue
        if text := source.cells.text[row].as_py():
            term = f"{extract.header.label(source.column)} ({text.strip()})"
            multiplier = extract.reworked[source.column].multiply_by
            yield term if multiplier == 1 else f"{term} × {multiplier}"


def _working(member: OneMember, passages: Sequence[Passage]) -> Iterator[Section]:
    """Gives each passage a section, and each run of lines between them another."""
    title = "Working"
    for is_passage, run in groupby(_in_order(member, passages), key=lambda each: isinstance(each, Passage)):
        parts = list(run)
        if not is_passage:
            yield Section(title, lines=_lines(member, [each for each in parts if isinstance(each, Step)]))
            title = ""
        for each in parts:
            if isinstance(each, Passage):
                yield Section(each.title, paragraph=each.paragraph, sentences=each.sentences, grid=each.grid)


def _in_order(member: OneMember, passages: Sequence[Passage]) -> Iterator[Step | Passage]:
    """The steps that no passage covers, with each passage in the place of the last step that it does."""
    steps = member.figures.work.steps
    placed = [(passage, [step for step in steps if passage.takes_in(step.name)]) for passage in passages]
    covered = {step for _, own_steps in placed for step in own_steps}
    for step in steps:
        if step not in covered and member.is_worth_showing(step):
            yield step
        yield from (passage for passage, own_steps in placed if passage.title and own_steps[-1] is step)


def _lines(member: OneMember, steps: Sequence[Step]) -> list[Line]:
    lines: list[Line] = []
    for line in map(member.line, steps):
        only_repeats = bool(lines) and not line.sum and line.result == lines[-1].result
        if not only_repeats:
            lines.append(line)
    return lines


def _results(member: OneMember) -> list[Line]:
    work = member.figures.work
    further = [step for step in work.further_results if member.figures.has(step.name)]
    return [member.line(step) for step in (*(headline.step for headline in work.headlines), *further)]


def _footnotes(results: Results, cells: Mapping[str, Any], factor_file: str) -> Iterator[str]:
    model = results.caseload.model
    yield f"Guidance: {model.calculation.guidance}."
    yield f"Factors: {factor_file}."
    labels_used = cells[EDITIONS.name].split(EDITION_SEPARATOR)
    for edition in model.editions_used:
        if edition.label in labels_used:
            yield f"Table {edition.table} is ‘{edition.title}’, in force from {edition.in_force}."
    yield f"Conventions: {cells[CONVENTIONS.name]}."
    sheet = f", sheet {cells[SOURCE_SHEET.name]}" if cells[SOURCE_SHEET.name] else ""
    yield f"From {cells[SOURCE_FILE.name]}{sheet}, row {cells[SOURCE_ROW.name]}, by pension-batch {__version__}."
