"""One member's working, line by line, as the guidance sets out its examples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np
import pyarrow as pa

from batch.extracts.columns.names import WHO
from batch.reports.text import printable
from batch.results.caseload import CONVENTIONS, EDITIONS, MEMBER, MESSAGES, RECORD, SOURCE
from batch.results.chunk import Results
from batch.results.messages import SEPARATOR
from batch.version import __version__
from batch.workings.calculation import Calculation
from batch.workings.calendar import from_serial
from batch.workings.expression import Expr, Named
from batch.workings.forms import NO_FACTOR
from batch.workings.interest import Interest
from batch.workings.scope import Scope
from batch.workings.steps import Status, Step
from batch.workings.units import Unit
from batch.workings.workings import Workings


class _Names:
    def say(self, named: Named) -> str:
        return named.name

    def table(self, name: str, title: str) -> str:
        return name

    def holds(self, condition: Expr) -> bool | None:
        return None


def in_general(step: Step) -> str:
    """The step's sum in terms of other columns."""
    return step.expr.words(_Names()).text


def when_it_applies(step: Step) -> str:
    return step.when.words(_Names()).text if step.optional else ""


class _OneMember:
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
    label: str
    result: str
    sum: str = ""
    paragraph: str = ""


@dataclass(frozen=True)
class Statement:
    member: str
    calculation: Calculation
    status: Status
    messages: list[str]
    sections: dict[str, list[Line]]
    footnotes: list[str]


def _details(results: Results, row: int, reader: _OneMember) -> Iterator[Line]:
    extract = results.members.extract
    for each in results.caseload.model.work.inputs:
        sources = [source for source in results.members.sources.get(each.name, ()) if source.survey is extract.survey]
        terms = [
            f"{extract.header.label(source.column)} ({text.strip()})"
            + (f" × {line.multiply_by}" if line.multiply_by != 1 else "")
            for source in sources
            if (line := extract.reworked.get(source.column)) and (text := source.cells.text[row].as_py())
        ]
        if not math.isnan(reader.value(each)):
            yield Line(each.label, reader.say(each), " + ".join(terms), "map" if terms else "")


def _line(step: Step, reader: _OneMember) -> Line:
    result = reader.say(step)
    working = step.expr.words(reader).text
    return Line(step.label, result, "" if working in (result, "0", "1") else working, step.paragraph)


def _working(work: Workings, reader: _OneMember) -> list[Line]:
    befores = [headline.before for headline in work.headlines]
    lines = list[Line]()
    for step in work.steps:
        no_days = step.unit is Unit.WHOLE and step.optional and reader.value(step) == 0
        if reader.holds(step.when) and step.unit is not Unit.TRUTH and not no_days and step not in befores:
            line = _line(step, reader)
            if line.sum or not lines or line.result != lines[-1].result:  # Else it only repeats the line above.
                lines.append(line)
    return lines


def _month_by_month(interest: Interest, scope: Scope) -> Iterator[Line]:
    pounds = Unit.MONEY.show
    for month in pa.table(interest.schedule(scope)[1]).to_pylist():
        earners = [
            (month["principal"] + month["interest_added"], month["rate_pct"], ""),
            (month["instalment_earning"], month["last_day_rate_pct"], " for the last day"),
        ]
        sums = [f"{pounds(round(amount, 4))} × {rate:.6f}%{days}" for amount, rate, days in earners if amount and rate]
        if sums or month["instalment"]:
            label = f"{from_serial(month['month']):%b %Y}: arrears {pounds(round(month['instalment'], 4))}"
            yield Line(
                label, f"interest {pounds(round(month['interest'], 4))}" if sums else "no interest", " + ".join(sums)
            )


def statement_for(results: Results, row: int, factor_file: str) -> Statement:
    model = results.caseload.model
    scope = results.scope.take(np.array([row]))
    reader = _OneMember(scope)
    interest = model.work.interest
    cells = results.table.slice(row, 1).to_pylist()[0]
    status = Status(results.status[row])
    sections = {
        "Member's details": list(_details(results, row, reader)),
        "Working": _working(model.work, reader) if status < Status.REJECTED else [],
        "Result": [_line(headline.step, reader) for headline in model.work.headlines if status is Status.OK],
        "Month by month": [] if interest is None or status is not Status.OK else list(_month_by_month(interest, scope)),
    }
    file, sheet, number = (cells[heading.name] for heading in SOURCE)
    used = [each for each in model.editions_used if each.label in cells[EDITIONS.name].split("; ")]
    footnotes = [
        f"Guidance: {model.calculation.guidance}.",
        f"Factors: {factor_file}.",
        *(f"Table {each.table} is ‘{each.title}’, in force from {each.in_force}." for each in used),
        f"Conventions: {cells[CONVENTIONS.name]}.",
        f"From {file}{f', sheet {sheet}' if sheet else ''}, row {number}, by pension-batch {__version__}.",
    ]
    record = f"record {cells[RECORD.name]}" if cells.get(RECORD.name) else None
    member = ", ".join(filter(None, [cells[MEMBER.name], record, *(results.who(each)[row].as_py() for each in WHO)]))
    messages = [message for message in cells[MESSAGES.name].split(SEPARATOR) if message]
    return Statement(member, model.calculation, status, messages, {k: v for k, v in sections.items() if v}, footnotes)


def _status_line(statement: Statement) -> str:
    """The answer, or why there is none."""
    answer = " ".join(f"{line.label}: {line.result}." for line in statement.sections.get("Result", ()))
    why = ("", " There is no figure, so a person must decide.", " The data must be mended first.")
    return f"{answer} Status: {statement.status.word}.{why[statement.status]}".strip()


def as_text(statement: Statement) -> Iterator[str]:
    yield f"{statement.member}: {statement.calculation.title}"
    yield _status_line(statement)
    yield from (f"  {message}" for message in statement.messages)
    width = max((len(line.label) for lines in statement.sections.values() for line in lines), default=0)
    for title, lines in statement.sections.items():
        yield from ("", title)
        for line in lines:
            working = f"{line.sum} = " if line.sum else ""
            yield f"  {line.label:<{width}}  {working}{line.result}{f'  [{line.paragraph}]' if line.paragraph else ''}"
    yield from ("", statement.calculation.basis, *statement.footnotes, "")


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
    """One page that needs no other file and runs no script."""

    def tag(name: str, text: str, kind: str = "") -> str:
        return f"<{name}{f' class={kind}' if kind else ''}>{escape(printable(text))}</{name}>"

    html = [
        '<!DOCTYPE html>\n<html lang="en-GB">\n<head>\n<meta charset="utf-8">',
        tag("title", f"{statements[0].member}: working"),
    ]
    html += ['<meta name="viewport" content="width=device-width">', f"<style>{_STYLE}</style>\n</head>\n<body>"]
    for statement in statements:
        html += ["<article>", tag("h1", f"{statement.member}: {statement.calculation.title}"), "<div class=status>"]
        html += [
            tag("strong", _status_line(statement)),
            *(tag("p", message) for message in statement.messages),
            "</div>",
        ]
        for title, lines in statement.sections.items():
            html += [tag("h2", title), "<table class=Result>" if title == "Result" else "<table>"]
            for line in lines:
                cells = (
                    tag("th", line.label),
                    tag("td", line.sum),
                    tag("td", line.result, "result"),
                    tag("td", line.paragraph, "paragraph"),
                )
                html.append(f"<tr>{''.join(cells)}</tr>")
            html.append("</table>")
        html += [
            "<footer>",
            *(tag("p", note) for note in (statement.calculation.basis, *statement.footnotes)),
            "</footer>\n</article>",
        ]
    return "\n".join([*html, "</body>\n</html>\n"])
