"""Where a workbook's figures came from, and what its columns mean."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from batch.extracts.contents.extract import what_the_map_did
from batch.factors.printed import particulars, provenance
from batch.reports.excel.book import Book
from batch.reports.excel.page import Page
from batch.reports.statement import in_general, when_it_applies
from batch.reports.text import printable
from batch.results.caseload import Caseload
from batch.results.recalculation import Recalculation
from batch.version import __version__
from batch.workings.conventions import CONVENTIONS
from batch.workings.steps import Step
from batch.workings.tables import Factors

LIMITS = (
    "Factors are reviewed every few years: check that the editions used are the ones in force. "
    "pension-batch is independent of the Government Actuary's Department, and is no substitute for the regulations "
    "or for the scheme actuary's advice."
)


class Invocation(NamedTuple):
    command: str
    job: str = ""


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class About:
    """The sheet, begun with what every workbook records."""

    def __init__(
        self, book: Book, command: Invocation, files: Sequence[tuple[str, Path]], more: Sequence[tuple[str, str]] = ()
    ) -> None:
        self.page = Page(book.workbook, book.styles, "About", "About this workbook", [34, 110])
        now = f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}"
        job = [("Job", command.job)] * bool(command.job)
        version = f"pension-batch {__version__}"
        self.section("Run", [("Version", version), ("Time", now), ("Command", command.command), *job, *more])
        self.section(
            "Files", (row for role, path in files for row in ((role, str(path)), ("    SHA-256", _sha256(path))))
        )

    def section(self, title: str, rows: Iterable[tuple[str, str]]) -> None:
        self.page.heading(title)
        for label, text in rows:
            self.page.line((printable(label), printable(text)), bottom=4, bottom_color="#BFBFBF")


def begin_about(
    book: Book, command: Invocation, files: Sequence[tuple[str, Path]], more: Sequence[tuple[str, str]] = ()
) -> About:
    """Adds the sheet, with what every workbook records: the run and the files that it read."""
    return About(book, command, files, more)


def write_about(
    book: Book,
    recalc: Recalculation,
    command: Invocation,
    more: Sequence[tuple[str, str]] = (),
    other: Factors | None = None,
) -> None:
    about = About(book, command, recalc.files, more)
    page = about.page
    section = about.section
    if recalc.factors.borrowed:
        page.line(("Factors", provenance(recalc.factors)))
    works = [caseload.model.work for caseload in recalc.caseloads]
    for title, factors in (
        ("Editions of the tables read", recalc.factors),
        ("Editions in the other factor file", other),
    ):
        if factors:
            tables = dict.fromkeys(name for work in works for name in work.tables)
            section(
                title, ((edition.label, particulars(edition)) for name in tables for edition in factors.editions(name))
            )
    section(
        "Conventions",
        ((name, f"{value}: {CONVENTIONS[name].meanings[value]}") for name, value in recalc.factors.conventions.items()),
    )
    section("Columns", _columns(recalc))
    if recalc.data.notes:
        section("Notes on reading", (("Note", note) for note in recalc.data.notes))
    bases = (
        (caseload.calculation.id, f"{caseload.calculation.guidance}. {caseload.calculation.basis}")
        for caseload in recalc.caseloads
    )
    section("Basis and limits", [*bases, ("Limits", LIMITS)])
    page.signatures()


def _columns(recalc: Recalculation) -> Iterator[tuple[str, str]]:
    for extract in recalc.data.extracts:
        header = extract.header
        yield extract.calculation.id, f"{header.sheet.where}: {extract.rows:,} rows, calculation {extract.chosen_by}"
        used = {column: name for name, column in header.keys.items()} | {
            n: m.field.name for n, m in extract.columns.items()
        }
        pairs = ((header.label(column), name) for column, name in sorted(used.items()))
        yield "    Recognised", ", ".join(name if theirs == name else f"{theirs} as {name}" for theirs, name in pairs)
        yield "    Ignored, and carried through", ", ".join(extract.carried.values()) or "none"
        for name, (match, value) in extract.settings.items():
            yield "    Set where missing or blank", f"{name} = {match.field.show(value)}"
        if extract.reworked:
            yield "    Worked out by the column map", what_the_map_did(extract)
        if extract.details:
            yield "    Details", extract.details.sheet.where


def write_dictionary(book: Book, caseloads: Sequence[Caseload]) -> None:
    page = Page(book.workbook, book.styles, "Columns", "What each column means", [23, 40, 10, 42, 22, 13, 90])
    page.sheet.set_landscape()

    def rows() -> Iterator[tuple[str, ...]]:
        for caseload in caseloads:
            for each in caseload.headings:
                step = caseload.model.work.by_name.get(each.name)
                meaning = each.meaning
                if isinstance(step, Step):
                    meaning = in_general(step) + (f". Applies when {when_it_applies(step)}." if step.optional else "")
                yield (
                    caseload.calculation.id,
                    each.name,
                    each.role.value,
                    each.label,
                    each.unit.value,
                    each.paragraph,
                    meaning,
                )

    used = page.table(("Calculation", "Column", "Kind", "Label", "Unit", "Paragraph", "Meaning"), rows())
    page.sheet.freeze_panes(2, 0)
    page.sheet.autofilter(1, 0, used[-1], 6)
