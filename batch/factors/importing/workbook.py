"""GAD's consolidated workbooks: the tables in one, found by their labels, and whose it is."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import groupby, pairwise, takewhile

from batch.factors.importing.published import Cell, PublishedSheet

# Our name for each label that stands above a table, and how GAD words it.
_LABELS = {
    "scheme": r"scheme",
    "kind": r"factor type",
    "description": r"description",
    "number": r"series number",
    "reference": r"table reference",
    "name": r"table reference (in )?guidance",
    "issued": r"date factors issued.*",
    "status": r"factor status",
    # These are not needed, but the figures start only below the last of them.
    "other": r"(section|gender|factor age|scheme number|related factor|date factors impl|assumption set|data item).*",
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d? [A-Z][a-z]+ \d{4}|\d\d?/\d\d?/\d{4}")
_DATE_FORMATS = ("%Y-%m-%d", "%d %B %Y", "%d %b %Y", "%d/%m/%Y")
# A nation shows in its initials, in its name, or in the department that GAD wrote the workbook for.
_SIGNS_OF_NATION = {
    "gb": r"(?<![A-Za-z])GB(?![A-Za-z])|(?i:cabinet office|great britain)",
    "ni": r"(?<![A-Za-z])NI(?![A-Za-z])|(?i:northern ireland|department of finance)",
    "ew": r"(?<![A-Za-z])E ?&? ?W(?![A-Za-z])|(?i:england)",
    "scotland": r"(?i:scotland|scottish|sppa)",
}
NATION_NAMES = {"gb": "Great Britain", "ni": "Northern Ireland", "ew": "England and Wales", "scotland": "Scotland"}


@dataclass(frozen=True)
class Labelled:
    """One table of a sheet: what its labels say, and the cells under them."""

    sheet: str
    labels: Mapping[str, str]
    figures: PublishedSheet
    is_hidden: bool
    has_only_titles: bool = False  # Its labels are our reading of its titles, so it is never taken unasked.

    def label(self, name: str) -> str:
        """What stands beside one of the labels. It is empty if this table does not have that label."""
        if name not in _LABELS:
            raise KeyError(name)
        return self.labels.get(name, "")

    @property
    def name(self) -> str:
        """The name that the guidance gives the table, or failing that the workbook's own."""
        return self.label("name") or self.label("reference") or self.sheet

    @property
    def our_name(self) -> str:
        """The name as we would write it: `P1ER60LS2 - Table B` is P1ER60LS2_B, and `Table LR1` is LR1."""
        name = self.name.upper().strip()
        if name == "F":
            return "P1ER_F"
        name = re.sub(r"\W*(?:TABLE\W*)?\b([BC])$", r"_\1", name)
        return re.sub(r"^TABLE\s+", "", name)

    @property
    def is_withdrawn(self) -> bool:
        """Whether GAD says that the table is no longer to be used."""
        return "withdrawn" in self.label("status").lower()

    @property
    def issued(self) -> date | None:
        """The date of issue. Where an extension was issued later, it is the first: the figures are as old as that."""
        found = _DATE.search(self.label("issued"))
        if not found:
            return None
        for date_format in _DATE_FORMATS:
            with suppress(ValueError):
                return datetime.strptime(found[0], date_format).date()
        return None


def labelled_tables(sheet: PublishedSheet, name: str, *, is_hidden: bool) -> Iterator[Labelled]:
    """Finds the tables on a sheet. Those that stand side by side each have their own column of labels."""
    label_columns = {cell.column for cell in sheet.cells if re.fullmatch(r"(?i)table reference.*", cell.text)}
    for start, end in pairwise([*sorted(label_columns), sys.maxsize]):
        cells = [cell for cell in sheet.cells if start <= cell.column < end]
        label_rows = _label_rows(cell for cell in cells if cell.column == start)
        # The workbook's list of its tables has the same words as headings, side by side, and is not a table.
        if "status" not in label_rows and "issued" not in label_rows:
            continue
        text_beside = {cell.row: cell.text for cell in cells if cell.column == start + 1}
        labels = {label: text_beside.get(row, "") for label, row in label_rows.items()}
        last_label_row = max(label_rows.values())
        below = [cell for cell in cells if cell.row > last_label_row]
        yield Labelled(name, labels, PublishedSheet(below, sheet.where), is_hidden)


def titled_table(sheet: PublishedSheet, name: str) -> Labelled:
    """Takes a sheet that has none of GAD's labels as one table. Its titles are the top lines that have one cell."""
    rows = (list(cells) for _, cells in groupby(sheet.cells, key=lambda cell: cell.row))
    titles = ". ".join(cells[0].text for cells in takewhile(lambda cells: len(cells) == 1, rows))
    return Labelled(name, {"description": titles}, sheet, is_hidden=False, has_only_titles=True)


def _label_rows(column: Iterable[Cell]) -> dict[str, int]:
    """The row of each label. A word that comes again lower down is a heading, but "other" has many wordings."""
    rows: dict[str, int] = {}
    for cell in column:
        words = cell.text.strip(" :").lower()
        for label, pattern in _LABELS.items():
            is_wanted = label not in rows or label == "other"
            if is_wanted and re.fullmatch(pattern, words):
                rows[label] = cell.row
    return rows


def nations_in(texts: Iterable[str]) -> set[str]:
    """The nations that any of the texts shows a sign of."""
    together = "\n".join(texts)
    return {nation for nation, pattern in _SIGNS_OF_NATION.items() if re.search(pattern, together)}


@dataclass(frozen=True)
class Workbook:
    """A downloaded file, as far as an import needs to know it."""

    name: str
    tables: Sequence[Labelled]
    front_pages: Sequence[str]  # The text of the cover, and of the sheet that gives its purpose.

    @property
    def nations(self) -> set[str]:
        """Whose workbook it is. A file can be renamed, so its name counts only if its front pages are silent."""
        return nations_in(self.front_pages) or nations_in([self.name])

    def contradicts(self, factor_set: str) -> str | None:
        """If the workbook says that it is another nation's, this gives a clause that says so."""
        if not self.nations or factor_set in self.nations:
            return None
        names = " or ".join(NATION_NAMES[nation] for nation in sorted(self.nations))
        return f"{self.name} says that it is for {names}"
