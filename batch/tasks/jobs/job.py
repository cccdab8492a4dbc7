"""A saved job: one row of a jobs file, which has a column for any option."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from batch.errors import CannotRun, suggestion
from batch.tasks.options import request_fields
from batch.tasks.requests import AGAINST, EXTRACT, FORCE, OUTPUT, OUTPUT_FOLDER

NAME = "name"
COMMAND = "command"
DEBUG = "debug"
NOTE = "note"
COMMANDS_WITH_EXTRACTS = ("run", "check", "explain", "reconcile", "impact")
_LONGEST_MAP_STEM = 80  # Windows limits a whole path to 260 characters.
_OUTPUT_ENDINGS = (".xlsx", ".csv", ".parquet", ".html", ".htm")
# Explorer's "Copy as path" adds straight quotation marks, and an email may have curled them.
_QUOTES = '"“”'
_ONE_OF_SEVERAL = re.compile(rf"(?:[{_QUOTES}][^{_QUOTES}]*[{_QUOTES}]|[^;\n])+")


@dataclass(frozen=True)
class JobsSheet:
    """Where a jobs file has its columns, so that a message can name a cell."""

    file: Path
    where: str  # The file and the sheet.
    header_row: int
    letters: Mapping[str, str]  # Of each column that it has, by our name for it.
    spare_letter: str  # Of the first column that is free.
    has_folded_columns: bool


@dataclass(frozen=True)
class Job:
    """One row of a jobs file."""

    sheet: JobsSheet
    row: int
    cells: Mapping[str, str]  # Those that are filled, by heading.

    @property
    def file(self) -> Path:
        return self.sheet.file

    @property
    def place(self) -> str:
        """Gives the file, sheet and row, for messages."""
        return f"{self.sheet.where}, row {self.row}"

    @property
    def name(self) -> str:
        return self.cells.get(NAME, self.place)

    @property
    def origin(self) -> str:
        """Says where the job came from, for a workbook's About sheet."""
        return f"{self.name}, from {self.file.name}" if NAME in self.cells else self.place

    @property
    def command(self) -> str:
        return command_called(self.cells.get(COMMAND, ""))

    def cell(self, heading: str) -> str:
        """Names this job's cell under a heading. If the file lacks that column, it says how to add it."""
        if heading in self.sheet.letters:
            return f"cell {self.sheet.letters[heading]}{self.row} ({heading})"
        letter = self.sheet.spare_letter
        return f"cell {letter}{self.row} (with the new heading {heading} in {letter}{self.sheet.header_row})"

    def paths(self, heading: str) -> list[Path]:
        return [as_path(text) for text in several_paths(self.cells.get(heading, ""))]

    @property
    def undated_output(self) -> Path:
        """Gives the file to write, before the time is put in its name."""
        given = as_path(self.cells[OUTPUT]) if OUTPUT in self.cells else OUTPUT_FOLDER
        if given.suffix.lower() in _OUTPUT_ENDINGS:
            return given
        stem = _slug(self.cells.get(NAME, "")) or "results"
        return given / f"{stem}{'.html' if self.command == 'explain' else '.xlsx'}"

    def usual_map(self, heading: str) -> Path:
        """Names a map after the files under this heading, so that the jobs on one extract share it."""
        stems = [path.with_suffix("") if path.name else path for path in self.paths(heading)]
        stem = _slug("-".join(map(str, stems)))[-_LONGEST_MAP_STEM:] or "input"
        return Path("maps", f"{stem}-columns.xlsx")


def command_called(text: str) -> str:
    """Reads a command in any case and spacing, with or without the program's name before it."""
    words = " ".join(re.split(r"[\s_-]+", text.lower().strip())).removeprefix("pension batch ")
    return "factors import" if words in ("import", "import factors") else words


def repeats(text: str) -> list[str]:
    """Splits a cell that holds several values, at each semicolon or new line that is outside quotation marks."""
    return [part.strip() for part in _ONE_OF_SEVERAL.findall(text) if part.strip()]


def several_paths(text: str) -> list[str]:
    """Splits a cell of paths, unless the whole of it is the name of a file that has a semicolon."""
    return [text] if ";" in text and is_there(text) else repeats(text)


def is_there(text: str) -> bool:
    """Says whether a file or folder has this name. Unlike `Path.exists`, it accepts a name that is too long."""
    return os.path.exists(as_path(text))  # noqa: PTH110


def as_path(text: str) -> Path:
    """Reads a path as Windows users give it."""
    return Path(text.strip(_QUOTES).replace("\\", os.sep))


def _slug(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text).strip("-")


def job_columns(request_types: Iterable[type[Any]]) -> list[str]:
    """Lists the headings that a jobs file may have. A job never replaces a file, so `force` is not one."""
    options = [each.option.name for request_type in request_types for each in request_fields(request_type)]
    headings = dict.fromkeys([NAME, COMMAND, EXTRACT, AGAINST, OUTPUT, *options, DEBUG, NOTE])
    return [heading for heading in headings if heading != FORCE]


def jobs_called(names: Sequence[str], jobs: Sequence[Job]) -> list[Job]:
    """Picks the jobs with these names, in any case, and keeps the file's order."""
    known = {job.name.casefold() for job in jobs}
    for name in names:
        if name.casefold() not in known:
            raise CannotRun(f"There is no job called {name!r}. {suggestion(name, [job.name for job in jobs])}")
    wanted = {name.casefold() for name in names}
    return [job for job in jobs if job.name.casefold() in wanted]
