"""Reading a published table, and the dates that the user gave for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.dates import DateStyle, parse_date
from batch.extracts.cells.problems import Fault
from batch.extracts.formats.paths import open_files
from batch.extracts.formats.sheet import Sheet
from batch.factors.importing.plan import ImportPlan, Provenance, plan_editions
from batch.factors.importing.published import Cell, PublishedSheet
from batch.workings.calendar import from_serial
from batch.workings.tables import Factors


@dataclass(frozen=True)
class ImportRequest:
    table: str
    in_force: str
    sheet: str | None = None
    source: str | None = None
    issued: str | None = None
    doubtful_after: str | None = None
    nil_columns: Sequence[str] = ()


def _date(option: str, text: str | None) -> date | None:
    if text is None:
        return None
    day = parse_date(text.strip(), False, 1970, DateStyle())
    if isinstance(day, Fault):
        raise CannotRun(f"{option} {text} is not a date. Write it as 2027-04-01.")
    return from_serial(day)


def _published(sheet: Sheet) -> PublishedSheet:
    cells = [
        Cell(text.removesuffix(".0"), row, column, f"{sheet.letter(column)}{row}")
        for row, line in sheet.all_lines()
        for column, text in enumerate(line)
        if text
    ]
    return PublishedSheet(cells, sheet.where)


def plan_import(file: Path, factors: Factors, request: ImportRequest) -> ImportPlan:
    sheets = [sheet for sheet in open_files([file], [request.sheet] if request.sheet else ())[0] if sheet.top]
    if len(sheets) != 1:
        names = ", ".join(sheet.name for sheet in sheets[:40])
        raise CannotRun(
            f"{file.name} has {len(sheets)} sheets with something on them. Choose one with --sheet. {names}"
        )
    in_force, doubtful_after = _date("--in-force", request.in_force), _date("--doubtful-after", request.doubtful_after)
    assert in_force
    if doubtful_after and doubtful_after < in_force:
        raise CannotRun("--doubtful-after is before --in-force. Correct it, or leave it out.")
    about = Provenance(request.source or sheets[0].where, _date("--issued", request.issued), in_force, doubtful_after)
    return plan_editions(_published(sheets[0]), factors, request.table, about, request.nil_columns)
