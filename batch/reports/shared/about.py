"""Where a workbook's figures came from: the run, the files, the factors and how each extract was read."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from batch.extracts.contents.extract import Extract, what_the_map_did
from batch.factors.lacking import provenance
from batch.factors.printed import particulars
from batch.reports.excel.book import Book
from batch.reports.excel.page import Page, as_advice
from batch.reports.excel.styles import FAINT_RULE
from batch.reports.text import printable
from batch.results.caseload import Caseload
from batch.results.recalculation import Recalculation
from batch.schemes import CONVENTIONS
from batch.version import __version__
from batch.wording import counted
from batch.workings.tables import Factors

LIMITS = (
    "Factors are reviewed every few years: check that the editions used are the ones in force. "
    "pension-batch is independent of the Government Actuary's Department, and is no substitute for the regulations "
    "or for the scheme actuary's advice."
)


class Invocation(NamedTuple):
    """What was asked for: the command line, and the saved job if one gave it."""

    command: str
    job: str = ""


@dataclass(frozen=True)
class About:
    """The About sheet, to which each kind of workbook adds sections of its own. Make one with `begin_about`."""

    page: Page

    def section(self, title: str, rows: Iterable[tuple[str, str]]) -> None:
        self.page.heading(title)
        for label, text in rows:
            self.page.line((printable(label), printable(text)), **FAINT_RULE)


def begin_about(
    book: Book, command: Invocation, files: Sequence[tuple[str, Path]], more: Sequence[tuple[str, str]] = ()
) -> About:
    """Adds the sheet, with what every workbook records: the run, any `more` about it, and the files that it read."""
    about = About(Page(book.workbook, book.styles, "About", "About this workbook", [34, 110]))
    run = [
        ("Version", f"pension-batch {__version__}"),
        ("Time", f"{datetime.now().astimezone():%Y-%m-%d %H:%M:%S %z}"),
        ("Command", command.command),
    ]
    if command.job:
        run.append(("Job", command.job))
    about.section("Run", [*run, *more])
    about.section("Files", _files(files))
    return about


def write_about(
    book: Book,
    recalc: Recalculation,
    command: Invocation,
    more: Sequence[tuple[str, str]] = (),
    other: Factors | None = None,
) -> None:
    """Writes the About sheet of a workbook whose figures were calculated. `other` is any second factor file."""
    about = begin_about(book, command, recalc.files, more)
    if recalc.factors.borrowed or recalc.factors.lost:
        about.page.line(("Factors", as_advice(provenance(recalc.factors))))
    about.section("Editions of the tables read", _editions(recalc.caseloads, recalc.factors))
    if other:
        about.section("Editions in the other factor file", _editions(recalc.caseloads, other))
    about.section("Conventions", _conventions(recalc.factors))
    about.section("Columns", (row for extract in recalc.data.extracts for row in _how_it_was_read(extract)))
    if recalc.data.notes:
        about.section("Notes on reading", (("Note", as_advice(note)) for note in recalc.data.notes))
    calculations = [caseload.calculation for caseload in recalc.caseloads]
    bases = [(each.id, f"{each.guidance}. {each.basis}") for each in calculations]
    about.section("Basis and limits", [*bases, ("Limits", LIMITS)])
    about.page.signatures(may_run_on=True)


def _files(files: Sequence[tuple[str, Path]]) -> Iterator[tuple[str, str]]:
    for purpose, path in files:
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        yield purpose, str(path)
        yield "    SHA-256", digest


def _editions(caseloads: Sequence[Caseload], factors: Factors) -> Iterator[tuple[str, str]]:
    for table in dict.fromkeys(name for caseload in caseloads for name in caseload.model.work.tables):
        for edition in factors.editions(table):
            yield edition.label, particulars(edition)


def _conventions(factors: Factors) -> Iterator[tuple[str, str]]:
    for name, choice in factors.conventions.items():
        yield name, f"{choice}: {CONVENTIONS[name].meanings[choice]}"


def _how_it_was_read(extract: Extract) -> Iterator[tuple[str, str]]:
    where = extract.header.sheet.where
    yield extract.calculation.id, f"{where}: {counted(extract.rows, 'row')}, calculation {extract.chosen_by}"
    yield "    Recognised", ", ".join(_recognised(extract))
    facts = [header for column, header in extract.carried.items() if column in extract.facts]
    ignored = [header for column, header in extract.carried.items() if column not in extract.facts]
    if facts:
        yield "    Used only for corrections", ", ".join(facts)
    yield "    Ignored, and carried through", ", ".join(ignored) or "none"
    for name, (match, value) in (*extract.settings.items(), *extract.fact_settings.items()):
        yield "    Set where missing or blank", f"{name} = {match.field.show(value)}"
    if extract.reworked:
        yield "    Worked out by the column map", what_the_map_did(extract)
    if extract.details:
        yield "    Details", extract.details.sheet.where


def _recognised(extract: Extract) -> Iterator[str]:
    """Lists the columns that were used, from left to right, with our name for any whose header differs."""
    keys = {column: name for name, column in extract.header.keys.items()}
    inputs = {column: match.field.name for column, match in extract.columns.items()}
    for column, ours in sorted((keys | inputs).items()):
        theirs = extract.header.label(column)
        yield ours if theirs == ours else f"{theirs} as {ours}"
