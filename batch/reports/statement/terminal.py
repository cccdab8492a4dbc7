"""A statement as lines for a terminal."""

import textwrap
from collections.abc import Iterator

from batch.reports.statement.content import Section, Statement
from batch.reports.statement.lines import Line
from batch.workings.presentation import Grid, Row

_INDENT = "  "
_PROSE_WIDTH = 110  # Within a new Windows console's 120 columns.


def as_text(statement: Statement) -> Iterator[str]:
    """Sets out a statement with the labels of its lines in one column."""
    yield statement.title
    yield statement.outcome
    for message in statement.messages:
        yield f"{_INDENT}{message}"
    label_width = max((len(line.label) for section in statement.sections for line in section.lines), default=0)
    for section in statement.sections:
        yield ""
        yield from _section(section, label_width)
    yield ""
    yield statement.calculation.basis
    yield from statement.footnotes
    yield ""


def _section(section: Section, label_width: int) -> Iterator[str]:
    if section.title:
        yield section.title + _citation(section.paragraph)
    for sentence in section.sentences:
        yield from textwrap.wrap(sentence, _PROSE_WIDTH, initial_indent=_INDENT, subsequent_indent=_INDENT)
    if section.grid:
        yield ""
        yield from _grid(section.grid)
    yield from (_line(line, label_width) for line in section.lines)


def _citation(paragraph: str) -> str:
    return f"  [{paragraph}]" if paragraph else ""


def _line(line: Line, label_width: int) -> str:
    working = f"{line.sum} = " if line.sum else ""
    return f"{_INDENT}{line.label:<{label_width}}  {working}{line.result}{_citation(line.paragraph)}"


def _grid(grid: Grid) -> Iterator[str]:
    """The first column is set to the left, and the figures to the right."""
    totals = [grid.total] if grid.total else []
    widths = [max(map(len, column)) for column in zip(grid.headings, *grid.rows, *totals, strict=True)]

    def set_out(row: Row) -> str:
        figures = (cell.rjust(width) for cell, width in zip(row[1:], widths[1:], strict=True))
        return (_INDENT + "  ".join([row[0].ljust(widths[0]), *figures])).rstrip()

    rule = set_out(["-" * width for width in widths])
    yield from (set_out(grid.headings), rule, *map(set_out, grid.rows))
    if grid.total:
        yield from (rule, set_out(grid.total))
