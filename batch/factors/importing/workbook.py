"""GAD's consolidated workbooks: the tables in one, found by their labels, and whose it is."""

import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime
from itertools import pairwise

from batch.factors.importing.published import PublishedSheet

_LABELS = {
    "scheme": r"scheme",
    "kind": r"factor type",
    "description": r"description",
    "number": r"series number",
    "reference": r"table reference",
    "name": r"table reference (in )?guidance",
    "issued": r"date factors issued.*",
    "status": r"factor status",
    "other": r"(section|gender|factor age|scheme number|related factor|date factors impl|assumption set|data item).*",
}
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d? [A-Z][a-z]+ \d{4}|\d\d?/\d\d?/\d{4}")
_NATIONS = {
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

    @property
    def name(self) -> str:
        return self.labels.get("name") or self.labels.get("reference") or self.sheet

    @property
    def our_name(self) -> str:
        """`P1ER60LS2 - Table B` is our P1ER60LS2_B."""
        name = re.sub(r"\W*(?:TABLE\W*)?\b([BC])$", r"_\1", self.name.upper().strip())
        return {"F": "P1ER_F"}.get(name, re.sub(r"^TABLE\s+", "", name))

    @property
    def is_withdrawn(self) -> bool:
        return "withdrawn" in self.labels.get("status", "").lower()

    @property
    def issued(self) -> date | None:
        """Where an extension was issued later, the first date: the figures are as old as that."""
        found = _DATE.search(self.labels.get("issued", ""))
        for shape in ("%Y-%m-%d", "%d %B %Y", "%d %b %Y", "%d/%m/%Y") if found else ():
            with suppress(ValueError):
                return datetime.strptime(found[0] if found else "", shape).date()
        return None


def labelled_tables(sheet: PublishedSheet, name: str, *, is_hidden: bool) -> Iterator[Labelled]:
    """Tables that stand side by side each have a column of labels."""
    starts = sorted({cell.column for cell in sheet.cells if re.fullmatch(r"(?i)table reference.*", cell.text)})
    for start, end in pairwise([*starts, sys.maxsize]):
        cells = {(cell.row, cell.column): cell for cell in sheet.cells if start <= cell.column < end}
        labels: dict[str, str] = {}
        rows = []
        for (row, column), cell in cells.items():
            for label, pattern in _LABELS.items() if column == start else ():
                if re.fullmatch(pattern, cell.text.strip(" :").lower()) and label not in labels.keys() - {"other"}:
                    labels[label] = cells[row, column + 1].text if (row, column + 1) in cells else ""
                    rows.append(row)
        if "status" in labels or "issued" in labels:  # A list of the tables has such headings side by side.
            below = [cell for cell in cells.values() if cell.row > max(rows)]
            yield Labelled(name, labels, PublishedSheet(below, sheet.where), is_hidden)


def nations_in(texts: Iterable[str]) -> set[str]:
    together = "\n".join(texts)
    return {nation for nation, pattern in _NATIONS.items() if re.search(pattern, together)}


@dataclass(frozen=True)
class Workbook:
    name: str
    tables: Sequence[Labelled]
    front_pages: Sequence[str]  # The text of the cover, and of the sheet that gives its purpose.

    @property
    def nations(self) -> set[str]:
        """Nothing on a table's own sheet says. A file can be renamed, so its name counts only if the rest is silent."""
        return nations_in(self.front_pages) or nations_in([self.name])

    def contradicts(self, factor_set: str) -> str | None:
        if self.nations and factor_set not in self.nations:
            return f"{self.name} says that it is for {' or '.join(NATION_NAMES[each] for each in sorted(self.nations))}"
        return None
