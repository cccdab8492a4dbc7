"""A web page's tables, as report writers save them under the name .xls. Like Excel, it makes one sheet of them all."""

import re
from collections.abc import Mapping
from html.parser import HTMLParser
from typing import Any

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.markup import check_depth, markup_text
from batch.extracts.formats.sheet import Merge, Sheet, check_size
from batch.extracts.formats.typed import TypedText
from batch.extracts.formats.workbooks import Place, sheet_from_cells

_UNSHOWN = ("script", "style", "title", "xml")
# A page that is merely cut short has one or two.
_MOST_UNCLOSED = 20
# The HTML standard's own limit.
_WIDEST_SPAN = 1000


def _span(text: str | None, most: int) -> int:
    return min(max(int(text), 1), most) if text and re.fullmatch(r"[0-9]{1,9}", text) else 1


class _Tables(HTMLParser):
    """Gathers the text of every table cell by its place, as the parser meets it."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.values: dict[Place, Any] = {}
        self.merges: list[Merge] = []
        self.depth = 0
        self._label = label
        self._row = -1
        self._column = 0
        self._unshown = False
        self._taken_to: dict[int, int] = {}  # By column, the last row of a cell that spans rows.
        self._words: list[str] | None = None  # The text of the open cell, if one is open.
        self._place = (0, 0)
        self._number = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        self._unshown |= tag in _UNSHOWN
        if tag == "table":
            self.depth += 1
            check_depth(self._label, self.depth)
        elif tag == "tr":
            self._row = self._row + 1
            self._column = 0
        elif tag in ("td", "th"):
            self._start_cell(dict(attrs))
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("table", "tr", "td", "th"):
            self._end_cell()
        self._unshown &= tag not in _UNSHOWN
        self.depth -= tag == "table"

    def handle_data(self, data: str) -> None:
        if self._words is not None and not self._unshown:
            self._words.append(data)

    def _start_cell(self, attributes: Mapping[str, str | None]) -> None:
        self._row = max(self._row, 0)  # A first cell may come without its <tr>.
        row = self._row
        while self._taken_to.get(self._column, -1) >= row:
            self._column += 1
        tall = _span(attributes.get("rowspan"), limits.SHEET_ROWS)
        wide = _span(attributes.get("colspan"), _WIDEST_SPAN)
        self._place = (row, self._column)
        self._words = []
        self._number = attributes.get("x:num") or ""
        if tall > 1 or wide > 1:
            self.merges.append(Merge(row, self._column, row + tall - 1, self._column + wide - 1))
        if tall > 1:
            self._taken_to |= dict.fromkeys(range(self._column, self._column + wide), row + tall - 1)
        self._column += wide
        check_size(self._label, row, self._column)

    def _end_cell(self) -> None:
        if self._words and (text := " ".join("".join(self._words).split())):
            # Excel keeps the whole number beside an amount that it shows rounded.
            is_rounded = re.fullmatch(r"£?[1-9][\d,]*(\.\d*)?", text) and re.fullmatch(r"\d+\.\d+", self._number)
            self.values[self._place] = TypedText(self._number) if is_rounded else text
        self._words = None


def read_html(content: Content) -> list[Sheet]:
    text = markup_text(content)
    tables = _Tables(content.label)
    # The parser's time grows with the square of the number of tags and comments that are never closed.
    unclosed = text.count("<", text.rfind(">") + 1) + text.count("<!--", text.rfind("-->") + 1)
    if unclosed + text.count("<![", text.rfind("]>") + 1) > _MOST_UNCLOSED:
        raise ValueError("unclosed tags")
    tables.feed(text)
    tables.close()
    if tables.depth > 0 or not tables.values:
        raise CannotRun(f"{content.label} is a web page with no whole table: it may be cut short. Export it again.")
    sheet = sheet_from_cells(tables.values, content.label)
    sheet.file = content.label
    sheet.merge(tables.merges)
    return [sheet]
