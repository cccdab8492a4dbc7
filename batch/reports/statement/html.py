"""Statements as a printable page."""

from collections.abc import Iterator, Sequence
from html import escape

from batch.reports.statement.content import Section, SectionKind, Statement
from batch.reports.statement.lines import Line
from batch.reports.text import printable
from batch.workings.presentation import Grid, Row

_STYLE = """
body { font: 10.5pt/1.35 Calibri, Carlito, Arial, sans-serif; max-width: 52em; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 16pt; color: #1f3864; margin: 0; overflow-wrap: anywhere; }
h2 { font-size: 12pt; color: #1f3864; margin: 0 0 .2em; break-after: avoid; }
h2 .paragraph { float: right; font-size: 10pt; font-weight: normal; }
section { margin-top: .9em; } section p { margin: 0 0 .3em; break-after: avoid; }
table { width: 100%; border-collapse: collapse; } .lines { table-layout: fixed; }
tr, dl div { break-inside: avoid; border-bottom: 1px solid #d9d9d9; }
th, td { text-align: left; vertical-align: top; padding: 1px 6px 1px 0; font-weight: normal; }
.lines th { width: 27%; } .result { width: 15%; white-space: nowrap; text-align: right; }
.paragraph { text-align: right; color: #555; } td.paragraph { width: 13%; font-size: 90%; }
.results { break-inside: avoid; } .results th, .results .result, .total td { font-weight: bold; }
.grid th, .grid td { text-align: right; } .grid tr > :first-child { text-align: left; }
.grid th { background: #e8edf5; font-weight: bold; } .total { border-top: 2px solid #888; break-before: avoid; }
dl { columns: 2; column-gap: 2.5em; margin: 0; } dd { margin: 0; white-space: nowrap; }
dl div { display: flex; justify-content: space-between; gap: 1em; padding: 1px 0; }
.status { border: 1px solid #888; padding: .4em .7em; margin: .7em 0; overflow-wrap: anywhere; }
.status p { margin: .2em 0; } footer p { display: inline; }
footer { margin-top: 1em; font-size: 8.5pt; color: #444; }
article + article { break-before: page; margin-top: 3em; }
@page { size: A4; margin: 14mm; }
@media print { article + article { margin-top: 0; } body { margin: 0; padding: 0; font-size: 9.5pt; } }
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
    for section in statement.sections:
        yield from _section(section)
    yield "<footer>"
    yield from (_element("p", note) for note in (statement.calculation.basis, *statement.footnotes))
    yield "</footer>"
    yield "</article>"


def _section(section: Section) -> Iterator[str]:
    yield f"<section class={section.kind.value}>"
    if section.title:
        citation = _element("span", section.paragraph, css_class="paragraph") if section.paragraph else ""
        yield f"<h2>{_element('span', section.title)}{citation}</h2>"
    if section.sentences:
        yield _element("p", " ".join(section.sentences))
    if section.grid:
        yield from _grid(section.grid)
    if section.kind is SectionKind.DETAILS and not any(line.sum for line in section.lines):
        yield from _two_abreast(section.lines)
    elif section.lines:
        yield from ("<table class=lines>", *map(_table_row, section.lines), "</table>")
    yield "</section>"


def _two_abreast(lines: Sequence[Line]) -> Iterator[str]:
    """Details with no sums behind them need only half of the page's width."""
    yield "<dl>"
    yield from (f"<div>{_element('dt', line.label)}{_element('dd', line.result)}</div>" for line in lines)
    yield "</dl>"


def _grid(grid: Grid) -> Iterator[str]:
    def table_row(row: Row, tag: str, opening: str = "<tr>") -> str:
        return f"{opening}{''.join(_element(tag, cell) for cell in row)}</tr>"

    yield f"<table class=grid><thead>{table_row(grid.headings, 'th')}</thead><tbody>"
    yield from (table_row(row, "td") for row in grid.rows)
    if grid.total:
        yield table_row(grid.total, "td", "<tr class=total>")
    yield "</tbody></table>"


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
