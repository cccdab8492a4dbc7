"""Saved jobs: a row for each, with a column for any option."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.formats import open_sheets
from batch.files import dated

NAME = "name"
COMMAND = "command"
EXTRACT = "extract"
AGAINST = "against"
OUTPUT = "output"
_REMARKS = ("note", "notes", "comment", "comments")
# The template has it ticked in rows that are otherwise empty.
_PREFILLED = "strict"


@dataclass(frozen=True)
class Job:
    file: Path
    place: str
    cells: Mapping[str, str]  # By heading, those that are filled.

    @property
    def name(self) -> str:
        return self.cells.get(NAME) or self.place

    @property
    def options(self) -> dict[str, str]:
        return {
            name: text for name, text in self.cells.items() if name not in (NAME, COMMAND, EXTRACT, AGAINST, OUTPUT)
        }

    def paths(self, heading: str) -> list[Path]:
        return [as_path(each) for each in repeats(self.cells.get(heading, ""))]

    def dated_output(self) -> Path:
        """In output/, or as the job says; always with the time, so that nothing is replaced."""
        given = as_path(self.cells.get(OUTPUT, "output"))
        is_file = given.suffix.lower() in (".xlsx", ".csv", ".parquet")
        return dated(given if is_file else given / f"{_slug(self.cells.get(NAME, '')) or 'results'}.xlsx")

    def usual_map(self, heading: str) -> Path:
        """Named after the files that it is for, so that the jobs on one extract share it."""
        stems = "-".join(str(path.with_suffix("") if path.name else path) for path in self.paths(heading))
        return Path("maps", f"{_slug(stems)[-80:] or 'input'}-columns.xlsx")


def repeats(text: str) -> list[str]:
    return [each.strip() for each in text.split(";") if each.strip()]


def as_path(text: str) -> Path:
    """Windows' Copy as path adds quotation marks."""
    return Path(text.strip('"').replace("\\", os.sep))


def _slug(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text).strip("-")


def read_jobs(path: Path, options: Collection[str]) -> list[Job]:
    """`options` are the flags that a column may be named for."""
    sheets = open_sheets(path)
    sheet = next((each for each in sheets if each.name.casefold() == "jobs"), sheets[0])
    lines = [(row, cells) for row, cells in sheet.all_lines() if any(cells)]
    start = next((n for n, (_, cells) in enumerate(lines) if COMMAND in map(squashed, cells)), None)
    if start is None:
        raise CannotRun(f"{sheet.where} has no column headed {COMMAND}. Start from templates/jobs.xlsx.")
    known = {squashed(name): name for name in (NAME, COMMAND, EXTRACT, AGAINST, OUTPUT, *options, *_REMARKS)}
    header_row, headings = lines[start]
    rows = lines[start + 1 :]
    names = [known.get(squashed(heading)) for heading in headings]
    for column, name in enumerate(names):
        if (name is None or names.index(name) != column) and any(cells[column] for _, cells in rows):
            raise CannotRun(
                f"{sheet.where}, cell {sheet.letter(column)}{header_row} holds {headings[column]!r}, which is not an "
                f"option, or is there twice. {suggestion(headings[column], known.values())}"
            )
    jobs = []
    for row, cells in rows:
        filled = {name: text for name, text in zip(names, cells, strict=True) if name and text and name not in _REMARKS}
        if filled.keys() - {_PREFILLED}:
            jobs.append(Job(path.resolve(), f"{sheet.where}, row {row}", filled))
    return jobs


JOBS_FILE = "jobs.xlsx"
