"""A web page's tables and paragraphs, with the text of each as a reader would see it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from html.parser import HTMLParser
from itertools import pairwise

from batch.extracts.formats.markup import check_depth
from batch.extracts.formats.workbooks import raised

Attributes = Mapping[str, str | None]

_NEVER_SHOWN = ("script", "style", "title", "xml")
_BREAKS = ("br", "hr", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_WITHOUT_END_TAG = ("br", "hr", "img", "meta", "link", "col", "wbr")
# Struck-out figures, and the words of controls.
_SET_ASIDE_TAGS = ("del", "s", "strike", "button", "noscript", "template", "svg")
_HIDING_STYLE = re.compile(
    r"(?i)display\s*:\s*none|visibility\s*:\s*hidden|mso-hide\s*:\s*all|line-through|font-size\s*:\s*0[a-z%]*\s*(;|$)"
)
_RAISING_STYLE = re.compile(r"(?i)vertical-align\s*:\s*(super|sub)\b")
# The style sheet that hides these is usually in another file.
_HIDING_CLASSES = {"hidden", "hide", "d-none", "sr-only", "visually-hidden", "sortkey"}
_LETTERED_ID = re.compile(r"(?i)\s*(?!gbp)[a-z]+[-/]?\d+[a-z]?\s*")
# Real markup is nested a few deep within a cell. Tags that are never closed must not make the list grow without end.
_MOST_OPEN_TAGS = 100


class Look(Enum):
    """How a piece of text is shown."""

    PLAIN = "plain"
    RAISED = "raised"  # As a footnote's mark is.
    HIDDEN = "hidden"


@dataclass
class Words:
    """The text of a cell, or of the page between two tables, piece by piece."""

    pieces: list[tuple[Look, str]] = field(default_factory=list)

    def __str__(self) -> str:
        """Leaves out hidden text and footnote marks, unless there is nothing else, as in a hidden column."""
        if not any(look is Look.PLAIN and text.strip() for look, text in self.pieces):
            return tidied(_kept_apart(text for _, text in self.pieces))
        shown = (raised(text) if look is Look.RAISED else text for look, text in self.pieces if look is not Look.HIDDEN)
        return tidied(_kept_apart(shown))


def _kept_apart(pieces: Iterable[str]) -> str:
    """Joins a cell's pieces, with a bar between digits of separate elements, since no style sheet is read in full.

    Either may be hidden or a footnote's mark, and with the bar the cell is no number. An id such as AB12 is left whole.
    """
    filled = [piece for piece in pieces if piece]
    text = "".join(filled)
    if len(filled) < 2 or _LETTERED_ID.fullmatch(text):
        return text
    parts = filled[:1]
    for before, piece in pairwise(filled):
        parts.append(f"|{piece}" if before[-1].isdigit() and piece[0].isdigit() else piece)
    return "".join(parts)


def tidied(text: str) -> str:
    """Closes up spaces. A line break is kept only where, as a space, it would join two numbers into one."""
    if "\n" not in text:
        return " ".join(text.split())
    lines = "\n".join(" ".join(line.split()) for line in text.split("\n") if line.strip())
    return re.sub(r"(?<!\d)\n|\n(?!\d{3}\b)", " ", lines)


@dataclass
class Cell:
    """A table's cell, with any tables inside it."""

    attributes: Attributes
    contents: list[Words | Table] = field(default_factory=list)

    @property
    def tables(self) -> list[Table]:
        return [each for each in self.contents if isinstance(each, Table)]


@dataclass
class Table:
    """A table's rows of cells."""

    rows: list[list[Cell]] = field(default_factory=list)
    open_cell: Cell | None = None
    caption: Cell = field(default_factory=lambda: Cell({}))
    is_implied: bool = False  # Its rows came with no tag for the table, so none is needed to end it.


class PageParser(HTMLParser):
    """Gathers the page as one cell, which holds its tables and the words between them."""

    def __init__(self, label: str) -> None:
        super().__init__()
        self.page = Cell({})
        self._open_tables: list[Table] = []
        self._label = label
        self._unshown_tag = ""
        self._open_tags: list[tuple[str, Look]] = []
        self._class_looks = dict.fromkeys(_HIDING_CLASSES, Look.HIDDEN)

    @property
    def is_cut_short(self) -> bool:
        return any(not table.is_implied for table in self._open_tables)

    @property
    def _cell(self) -> Cell:
        """The cell that text now belongs to. A caption, or other text between a table's cells, is the table's own."""
        if not self._open_tables:
            return self.page
        table = self._open_tables[-1]
        return table.open_cell or table.caption

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _NEVER_SHOWN:
            self._unshown_tag = tag
        elif tag == "table":
            self._start_table()
        elif tag in ("tr", "td", "th"):
            self._start_row_or_cell(tag, dict(attrs))
        elif tag == "input":
            self._add(_entered_in(dict(attrs)), Look.HIDDEN)  # So it is read only if the cell would seem blank.
        else:
            if tag in _BREAKS:
                self._add("\n")
            if tag not in _WITHOUT_END_TAG and len(self._open_tags) < _MOST_OPEN_TAGS:
                self._open_tags.append((tag, self._look_of(tag, dict(attrs))))

    def handle_endtag(self, tag: str) -> None:
        if tag in _NEVER_SHOWN:
            self._unshown_tag = ""
        elif tag in ("table", "tr", "td", "th"):
            self._open_tags.clear()
            if self._open_tables:
                self._open_tables[-1].open_cell = None
                if tag == "table":
                    self._open_tables.pop()
        else:
            if positions := [n for n, (name, _) in enumerate(self._open_tags) if name == tag]:
                del self._open_tags[positions[-1] :]
            if tag in _BREAKS:
                self._add("\n")

    def handle_data(self, data: str) -> None:
        if self._unshown_tag == "style":
            self._learn_classes(data)
        elif not self._unshown_tag:
            self._add(data.replace("\n", " "))

    def _start_table(self) -> None:
        self._open_tags.clear()
        if self._open_tables and not self._open_tables[-1].open_cell:
            self._open_tables.pop()  # As in a browser, a table that starts outside any cell ends the one before.
        table = Table()
        self._cell.contents.append(table)
        self._open_tables.append(table)
        check_depth(self._label, len(self._open_tables))

    def _start_row_or_cell(self, tag: str, attributes: Attributes) -> None:
        self._open_tags.clear()
        if not self._open_tables:
            self._start_table()
            self._open_tables[-1].is_implied = True
        table = self._open_tables[-1]
        if tag == "tr" or not table.rows:
            table.rows.append([])
        table.open_cell = None if tag == "tr" else Cell(attributes)
        if table.open_cell:
            table.rows[-1].append(table.open_cell)

    def _add(self, text: str, look: Look = Look.PLAIN) -> None:
        """Adds text to its cell. Any tag around it may hide or raise it."""
        for _, around in self._open_tags:
            if around is not Look.PLAIN and look is not Look.HIDDEN:
                look = around
        contents = self._cell.contents
        last = contents[-1] if contents else None
        if isinstance(last, Words):
            last.pieces.append((look, text))
        else:
            contents.append(Words([(look, text)]))

    def _look_of(self, tag: str, attributes: Attributes) -> Look:
        looks = {self._class_looks.get(name) for name in (attributes.get("class") or "").split()}
        looks.add(_look_in(attributes.get("style") or ""))
        if tag in _SET_ASIDE_TAGS or "hidden" in attributes or Look.HIDDEN in looks:
            return Look.HIDDEN
        links_to_note = tag == "a" and re.match(r"(?i)#_?(fn|ftn|foot|note|cite|msocom)", attributes.get("href") or "")
        return Look.RAISED if tag in ("sup", "sub") or links_to_note or Look.RAISED in looks else Look.PLAIN

    def _learn_classes(self, style_sheet: str) -> None:
        """Notes the classes that the page's own style sheet hides or raises, leaving aside its rules for printing."""
        depth = 0
        for rule in style_sheet.split("}"):
            *selectors, declarations = rule.split("{")
            depth += len(selectors)
            if depth == 1 and selectors and (look := _look_in(declarations)) is not Look.PLAIN:
                names = (re.search(r"\.([\w-]+)\s*$", selector[-200:]) for selector in selectors[0].split(","))
                self._class_looks |= {name[1]: look for name in names if name}
            depth = max(depth - 1, 0)


def _entered_in(box: Attributes) -> str:
    """Gives what a form's box shows. A grid that is exported from a web form often has a tick box for each flag."""
    kind = (box.get("type") or "text").lower()
    if kind == "checkbox":
        return "TRUE" if "checked" in box else ""
    return (box.get("value") or "") if kind in ("text", "number", "date") else ""


def _look_in(declarations: str) -> Look:
    if _HIDING_STYLE.search(declarations):
        return Look.HIDDEN
    return Look.RAISED if _RAISING_STYLE.search(declarations) else Look.PLAIN
