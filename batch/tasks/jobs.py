"""Reading a jobs file, which has a row for each saved job and a column for any option."""

import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.formats import open_sheets
from batch.files import dated
from batch.tasks.options import request_fields
from batch.tasks.requests import AGAINST, EXTRACT, FORCE, OUTPUT, OUTPUT_FOLDER, STRICT

NAME = "name"
COMMAND = "command"
DEBUG = "debug"
_REMARKS = ("note", "notes", "comment", "comments")
_LONGEST_MAP_STEM = 80  # Windows limits a whole path to 260 characters.


@dataclass(frozen=True)
class Job:
    """One row of a jobs file."""

    file: Path
    place: str  # The file, sheet and row, for messages.
    cells: Mapping[str, str]  # Those that are filled, by heading.

    @property
    def name(self) -> str:
        return self.cells.get(NAME, self.place)

    @property
    def origin(self) -> str:
        """Says where the job came from, for a workbook's About sheet."""
        return f"{self.name}, from {self.file.name}" if NAME in self.cells else self.place

    @property
    def command(self) -> str:
        words = " ".join(self.cells.get(COMMAND, "").lower().split())
        return "factors import" if words == "import" else words

    def paths(self, heading: str) -> list[Path]:
        return [as_path(text) for text in repeats(self.cells.get(heading, ""))]

    def dated_output(self) -> Path:
        """Gives the file to write. Its name always has the time in it, so that nothing is replaced."""
        given = as_path(self.cells[OUTPUT]) if OUTPUT in self.cells else OUTPUT_FOLDER
        if given.suffix.lower() in (".xlsx", ".csv", ".parquet"):
            return dated(given)
        stem = _slug(self.cells.get(NAME, "")) or "results"
        return dated(given / f"{stem}.xlsx")

    def usual_map(self, heading: str) -> Path:
        """Names a map after the files under this heading, so that the jobs on one extract share it."""
        stems = [path.with_suffix("") if path.name else path for path in self.paths(heading)]
        stem = _slug("-".join(map(str, stems)))[-_LONGEST_MAP_STEM:] or "input"
        return Path("maps", f"{stem}-columns.xlsx")


def repeats(text: str) -> list[str]:
    """Splits a cell that holds several values."""
    return [part.strip() for part in text.split(";") if part.strip()]


def as_path(text: str) -> Path:
    """Reads a path as Windows users give it. Explorer's "Copy as path" adds quotation marks."""
    return Path(text.strip('"').replace("\\", os.sep))


def _slug(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text).strip("-")


def job_columns(request_types: Iterable[type[Any]]) -> list[str]:
    """Lists the headings that a jobs file may have. A job never replaces a file, so `force` is not one."""
    options = [each.option.name for request_type in request_types for each in request_fields(request_type)]
    headings = dict.fromkeys([NAME, COMMAND, EXTRACT, AGAINST, OUTPUT, *options, DEBUG, *_REMARKS])
    return [heading for heading in headings if heading != FORCE]


def read_jobs(path: Path, columns: Collection[str]) -> list[Job]:
    """Reads every job. A filled column that is not one of `columns` is refused, since it may be a misspelt option."""
    sheets = open_sheets(path)
    sheet = next((each for each in sheets if each.name.casefold() == "jobs"), sheets[0])
    lines = [(row, cells) for row, cells in sheet.all_lines() if any(cells)]
    header_at = next((index for index, (_, cells) in enumerate(lines) if COMMAND in map(squashed, cells)), None)
    if header_at is None:
        raise CannotRun(f"{sheet.where} has no column headed {COMMAND}. Start from templates/jobs.xlsx.")
    header_row, headings = lines[header_at]
    body = lines[header_at + 1 :]

    column_spelt = {squashed(column): column for column in columns}
    names = [column_spelt.get(squashed(heading)) for heading in headings]
    for position, name in enumerate(names):
        is_unknown_or_repeated = name is None or name in names[:position]
        if is_unknown_or_repeated and any(cells[position] for _, cells in body):
            heading = headings[position]
            raise CannotRun(
                f"{sheet.where}, cell {sheet.letter(position)}{header_row} holds {heading!r}, which is not an "
                f"option, or is there twice. {suggestion(heading, columns)}"
            )

    jobs = [Job(path.resolve(), f"{sheet.where}, row {row}", _filled(names, cells)) for row, cells in body]
    # The template has strict ticked in rows that are otherwise empty.
    return [job for job in jobs if job.cells.keys() - {STRICT}]


def _filled(names: Sequence[str | None], cells: Sequence[str]) -> dict[str, str]:
    return {name: text for name, text in zip(names, cells, strict=True) if name and text and name not in _REMARKS}


def jobs_called(names: Sequence[str], jobs: Sequence[Job]) -> list[Job]:
    """Picks the jobs with these names, in any case, and keeps the file's order."""
    known = {job.name.casefold() for job in jobs}
    for name in names:
        if name.casefold() not in known:
            raise CannotRun(f"There is no job called {name!r}. {suggestion(name, [job.name for job in jobs])}")
    wanted = {name.casefold() for name in names}
    return [job for job in jobs if job.name.casefold() in wanted]
