"""One member's working, line by line, as the guidance sets out its examples."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import pyarrow as pa

from batch.extracts.columns.names import WHO
from batch.extracts.members import Members
from batch.reports.text import printable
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
from batch.schemes.arrears.schedule import Schedule, schedule_of
from batch.version import __version__
from batch.workings.calculation import Calculation
from batch.workings.calendar import from_serial
from batch.workings.expression import Expr, Named
from batch.workings.forms import NO_FACTOR
from batch.workings.scope import Scope
from batch.workings.steps import Status, Step
from batch.workings.units import Unit
from batch.workings.workings import Workings

_RESULT_TITLE = "Result"
# Interest is carried unrounded. Four places show enough of it for a reader's own sum to reach the same penny.
_SCHEDULE_PLACES = 4


class _ColumnNames:
    """Words an expression for no member in particular, by the names of its columns and tables."""

    def say(self, named: Named) -> str:
        return named.name

    def table(self, name: str, title: str) -> str:
        return name

    def holds(self, condition: Expr) -> bool | None:
        return None


def in_general(step: Step) -> str:
    """Words the step's sum in terms of other columns."""
    return step.expr.words(_ColumnNames()).text


def when_it_applies(step: Step) -> str:
    """Words the condition of an optional step. A step that always applies has none."""
    return step.when.words(_ColumnNames()).text if step.optional else ""


class _OneMember:
    """Words an expression with the values of the one member in `scope`."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def value(self, expr: Expr) -> float:
        return float(self._scope.column(expr)[0])

    def say(self, named: Named) -> str:
        value = self.value(named)
        return NO_FACTOR if math.isnan(value) and named.fallible else named.show(value)

    def table(self, name: str, title: str) -> str:
        return f"table ‘{title or name}’"

    def holds(self, condition: Expr) -> bool | None:
        return bool(self.value(condition))


@dataclass(frozen=True)
class Line:
    """One figure, with the sum that gives it and the paragraph of the guidance that asks for it."""

    label: str
    result: str
    sum: str = ""
    paragraph: str = ""


@dataclass(frozen=True)
class Statement:
    """Everything that is said about one row, ready to be set out as text or HTML."""

    member: str
    calculation: Calculation
    status: Status
    messages: list[str]
    details: list[Line]
    working: list[Line]
    result: list[Line]
    month_by_month: list[Line]
    footnotes: list[str]

    @property
    def title(self) -> str:
        return f"{self.member}: {self.calculation.title}"

    @property
    def outcome(self) -> str:
        """The answer, or why there is none."""
        sentences = [f"{line.label}: {line.result}." for line in self.result]
        sentences.append(f"Status: {self.status.word}.")
        if self.status is Status.REFERRED:
            sentences.append("There is no figure, so a person must decide.")
        elif self.status is Status.REJECTED:
            sentences.append("The data must be mended first.")
        return " ".join(sentences)

    @property
    def sections(self) -> dict[str, list[Line]]:
        """The lines under each title, leaving out a title that has none."""
        sections = {
            "Member's details": self.details,
            "Working": self.working,
            _RESULT_TITLE: self.result,
            "Month by month": self.month_by_month,
        }
        return {title: lines for title, lines in sections.items() if lines}


def statement_for(results: Results, row: int, factor_file: str) -> Statement:
    """Sets out one row of a chunk. A referred row has its working but no result, and a rejected row has neither."""
    work = results.caseload.model.work
    scope = results.scope.take(np.array([row]))
    member = _OneMember(scope)
    cells = results.table.slice(row, 1).to_pylist()[0]
    status = Status(results.status[row])
    is_ok = status is Status.OK
    schedule = schedule_of(work)
    return Statement(
        member=_who(results, row, cells),
        calculation=results.caseload.calculation,
        status=status,
        messages=[message for message in cells[MESSAGES.name].split(SEPARATOR) if message],
        details=list(_details(results, row, member)),
        working=_working(work, member) if status < Status.REJECTED else [],
        result=[_line(headline.step, member) for headline in work.headlines] if is_ok else [],
        month_by_month=list(_month_by_month(schedule, scope)) if is_ok and schedule is not None else [],
        footnotes=list(_footnotes(results, cells, factor_file)),
    )


def _who(results: Results, row: int, cells: Mapping[str, Any]) -> str:
    parts = [cells[MEMBER.name]]
    if RECORD in results.caseload.keys and cells[RECORD.name]:
        parts.append(f"record {cells[RECORD.name]}")
    parts += [results.who(name)[row].as_py() for name in WHO]
    return ", ".join(part for part in parts if part)


def _details(results: Results, row: int, member: _OneMember) -> Iterator[Line]:
    """Lists the inputs that the member has, with the cells behind any that the column map worked out."""
    for each in results.caseload.model.work.inputs:
        if not math.isnan(member.value(each)):
            mapped_from = " + ".join(_mapped_terms(results.members, each.name, row))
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


def _line(step: Step, member: _OneMember) -> Line:
    result = member.say(step)
    working = step.expr.words(member).text
    adds_nothing = working in (result, "0", "1")
    return Line(step.label, result, "" if adds_nothing else working, step.paragraph)


def _working(work: Workings, member: _OneMember) -> list[Line]:
    lines: list[Line] = []
    for step in work.steps:
        if not _is_worth_showing(step, work, member):
            continue
        line = _line(step, member)
        only_repeats = bool(lines) and not line.sum and line.result == lines[-1].result
        if not only_repeats:
            lines.append(line)
    return lines


def _is_worth_showing(step: Step, work: Workings, member: _OneMember) -> bool:
    if not member.holds(step.when) or step.unit is Unit.TRUTH:
        return False
    is_empty_period = step.unit is Unit.WHOLE and step.optional and member.value(step) == 0
    is_unadjusted_total = step in [headline.before for headline in work.headlines]
    return not is_empty_period and not is_unadjusted_total


def _month_by_month(schedule: Schedule, scope: Scope) -> Iterator[Line]:
    """Lists each month in which arrears fell due or interest was earned."""
    _, columns = schedule.lines(scope)
    for month in pa.table(columns).to_pylist():
        sums = []
        balance = month["principal"] + month["interest_added"]
        if balance and month["rate_pct"]:
            sums.append(f"{_pounds(balance)} × {month['rate_pct']:.6f}%")
        if month["instalment_earning"] and month["last_day_rate_pct"]:
            sums.append(f"{_pounds(month['instalment_earning'])} × {month['last_day_rate_pct']:.6f}% for the last day")
        if sums or month["instalment"]:
            label = f"{from_serial(month['month']):%b %Y}: arrears {_pounds(month['instalment'])}"
            interest = f"interest {_pounds(month['interest'])}" if sums else "no interest"
            yield Line(label, interest, " + ".join(sums))


def _pounds(amount: float) -> str:
    return Unit.MONEY.show(round(amount, _SCHEDULE_PLACES))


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


def as_text(statement: Statement) -> Iterator[str]:
    """Sets out a statement as lines for a terminal, with the labels in one column."""
    yield statement.title
    yield statement.outcome
    for message in statement.messages:
        yield f"  {message}"
    label_width = max((len(line.label) for lines in statement.sections.values() for line in lines), default=0)
    for title, lines in statement.sections.items():
        yield ""
        yield title
        for line in lines:
            working = f"{line.sum} = " if line.sum else ""
            citation = f"  [{line.paragraph}]" if line.paragraph else ""
            yield f"  {line.label:<{label_width}}  {working}{line.result}{citation}"
    yield ""
    yield statement.calculation.basis
    yield from statement.footnotes
    yield ""


_STYLE = """
body { font: 10.5pt/1.35 Calibri, Carlito, Arial, sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 16pt; color: #1f3864; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 12pt; color: #1f3864; margin: 1.1em 0 .2em; break-after: avoid; }
table { width: 100%; border-collapse: collapse; table-layout: fixed; }
tr { break-inside: avoid; border-bottom: 1px solid #d9d9d9; }
th, td { text-align: left; vertical-align: top; padding: 2px 6px 2px 0; font-weight: normal; }
th { width: 33%; } .result { width: 18%; text-align: right; } .paragraph { width: 14%; text-align: right; color: #555; }
.Result th, .Result .result { font-weight: bold; }
.status { border: 1px solid #888; padding: .4em .7em; margin: .7em 0; overflow-wrap: anywhere; }
.status p, footer p { margin: .2em 0; } footer { margin-top: 1.2em; font-size: 9pt; color: #444; }
article + article { break-before: page; margin-top: 3em; }
@page { size: A4; margin: 16mm; } @media print { body { margin: 0; padding: 0; font-size: 9.5pt; } }
"""


def as_html(statements: Sequence[Statement]) -> str:
    """Sets out statements as one page that needs no other file and runs no script."""
    html = [
        "<!DOCTYPE html>",
        '<html lang="en-GB">',
        "<head>",
        '<meta charset="utf-8">',
        _element("title", f"{statements[0].member}: working"),
        '<meta name="viewport" content="width=device-width">',
        f"<style>{_STYLE}</style>",
        "</head>",
        "<body>",
    ]
    for statement in statements:
        html += _article(statement)
    html += ["</body>", "</html>", ""]
    return "\n".join(html)


def _article(statement: Statement) -> Iterator[str]:
    yield "<article>"
    yield _element("h1", statement.title)
    yield "<div class=status>"
    yield _element("strong", statement.outcome)
    yield from (_element("p", message) for message in statement.messages)
    yield "</div>"
    for title, lines in statement.sections.items():
        yield _element("h2", title)
        yield "<table class=Result>" if title == _RESULT_TITLE else "<table>"
        yield from map(_table_row, lines)
        yield "</table>"
    yield "<footer>"
    yield from (_element("p", note) for note in (statement.calculation.basis, *statement.footnotes))
    yield "</footer>"
    yield "</article>"


def _table_row(line: Line) -> str:
    cells = (
        _element("th", line.label),
        _element("td", line.sum),
        _element("td", line.result, css_class="result"),
        _element("td", line.paragraph, css_class="paragraph"),
    )
    return f"<tr>{''.join(cells)}</tr>"


def _element(tag: str, text: str, css_class: str = "") -> str:
    """Wraps text in a tag. All text passes through here, so that none of it can be taken for markup."""
    attribute = f" class={css_class}" if css_class else ""
    return f"<{tag}{attribute}>{escape(printable(text))}</{tag}>"
