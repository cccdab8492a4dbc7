"""Reading a jobs file as people really keep one. Any filled cell that might be an instruction is used or refused."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from xlsxwriter.utility import xl_cell_to_rowcol, xl_col_to_name

from batch.errors import CannotRun, suggestion
from batch.extracts.cells.values import squashed
from batch.extracts.columns.small_table import Line, read_small_table
from batch.extracts.formats import open_sheets
from batch.extracts.formats.sheet import Sheet
from batch.reports.templates.jobs_book import HOW_TO_UNFOLD
from batch.tasks.jobs.job import COMMAND, NAME, NOTE, Job, JobsSheet, command_called
from batch.tasks.requests import EXTRACT, MEMBER, STRICT

_OTHER_HEADINGS = {"job": NAME, "jobname": NAME, "extracts": EXTRACT, "memberid": MEMBER}
# These words begin ordinary titles too, such as "Source: the fund" or "Issued: 1 May".
_ALSO_IN_TITLES = (NAME, NOTE, "source", "issued")
_REMARKS = re.compile(r"(?i)\b(notes?|comments?|remarks?|description|memo|purpose|reason|why)\b")
# Byte-order marks, zero-width spaces and direction marks. Windows puts one before a path copied from Properties.
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\x1a]")
# What people and database tools write for an empty cell. "None" is not one, since some options take that word.
_BLANKS = ("null", "(null)", "<null>", "\\n", "n/a", "(blank)")
_EXCEL_ERROR = re.compile(r"#(N/A|[A-Z/0]+[!?]|UNSAVED FORMULA)")


def read_jobs(path: Path, columns: Collection[str], commands: Collection[str]) -> list[Job]:
    """Reads every job. `columns` and `commands` are those that a job may have."""
    table = read_small_table(open_sheets(path), lambda cells: COMMAND in map(_spelling, cells), "Jobs")
    sheet = table.sheet
    header_row = table.heading_row
    if header_row is None:
        raise CannotRun(f"{sheet.where} has no column headed {COMMAND}. Start from templates/jobs.xlsx.")
    _refuse_jobs_above(sheet, table.above, header_row, commands)
    _refuse_options_above(sheet, table.above, columns)
    header = (header_row, [_cleaned(text) for text in table.headings])
    body = [(row, [_cleaned(text) for text in cells]) for row, cells in table.lines]

    positions = _positions(sheet, header, body, columns)
    last_used = max(position for _, cells in (header, *body) for position, text in enumerate(cells) if text)
    _, last_column = xl_cell_to_rowcol(f"{sheet.letter(last_used)}1")
    layout = JobsSheet(
        file=path.resolve(),
        where=sheet.where,
        header_row=header_row,
        letters={name: sheet.letter(position) for name, position in positions.items()},
        spare_letter=xl_col_to_name(last_column + 1),
        has_folded_columns=HOW_TO_UNFOLD in table.headings,
    )
    jobs = [Job(layout, line[0], _filled(sheet, line, positions)) for line in body]
    # The template has strict ticked in rows that are otherwise empty.
    return [job for job in jobs if job.cells.keys() - {STRICT}]


def _cleaned(cell: str) -> str:
    text = _INVISIBLE.sub("", cell).strip()
    text = re.sub(r'^="(.*)"$', r"\1", text)  # This is a way of making Excel leave an id alone.
    return "" if text.lower() in _BLANKS else text


def _spelling(heading: str) -> str:
    return squashed(re.sub(r"(?i)\((optional|required|yes/no|y/n)\)", "", heading))


def _refuse_jobs_above(sheet: Sheet, lines: Sequence[Line], header_row: int, commands: Collection[str]) -> None:
    """Titles may stand above the headings, but a job there would never be run."""
    for row, cells in lines:
        is_more_than_a_title = sum(map(bool, cells)) > 1
        if is_more_than_a_title and any(command_called(text) in commands for text in cells):
            raise CannotRun(
                f"{sheet.where}, row {row} looks like a job, but the headings are in row {header_row}. "
                "Move it below them."
            )


def _refuse_options_above(sheet: Sheet, lines: Sequence[Line], columns: Collection[str]) -> None:
    """An option typed above the headings, such as "strict: yes", looks as if it held for every job, but would not."""
    options = {squashed(column): column for column in columns if column not in _ALSO_IN_TITLES}
    for row, cells in lines:
        line = "=".join(filter(None, map(_cleaned, cells)))
        flag = re.match(r"--([a-z-]+)", line)
        first, *value = re.split(r"[:=]", line, maxsplit=1)
        name = squashed(flag[1] if flag else first)
        if name in options and (flag or any(value)):
            raise CannotRun(
                f"{sheet.where}, row {row} gives {options[name]} above the headings, where it would do nothing. "
                f"Put it in the column {options[name]}, on each job. If it is only a remark, put Note before it."
            )


def _positions(sheet: Sheet, header: Line, body: Sequence[Line], columns: Collection[str]) -> dict[str, int]:
    """Finds each option's column. Any other filled column is refused unless it is remarks: it may be a misspelling."""
    header_row, headings = header
    column_spelt = _OTHER_HEADINGS | {squashed(column): column for column in columns}
    positions: dict[str, int] = {}
    for position, heading in enumerate(headings):
        name = column_spelt.get(_spelling(heading))
        if name == NOTE or (name is None and _REMARKS.search(heading.replace("_", " "))):
            continue
        filled = [(row, cells[position]) for row, cells in body if cells[position]]
        letter = sheet.letter(position)
        if name and name not in positions:
            positions[name] = position
        elif filled and not heading:
            row, text = filled[0]
            raise CannotRun(
                f"{sheet.where}, cell {letter}{row} holds {text!r}, but its column has no heading. Move it, or "
                f"type an option's name in {letter}{header_row}. For remarks, type {NOTE} there."
            )
        elif filled:
            remedy = "Keep one of the two." if name else f"{suggestion(heading, columns)} For remarks, call it {NOTE}."
            fault = "is there twice" if name else "is not an option"
            raise CannotRun(f"{sheet.where}, cell {letter}{header_row} holds {heading!r}, which {fault}. {remedy}")
    return positions


def _filled(sheet: Sheet, line: Line, positions: Mapping[str, int]) -> dict[str, str]:
    row, cells = line
    filled = {name: cells[position] for name, position in positions.items() if cells[position]}
    for name, text in filled.items():
        place = f"{sheet.where}, cell {sheet.letter(positions[name])}{row}"
        if _EXCEL_ERROR.fullmatch(text):
            raise CannotRun(
                f"{place} holds {text}, which is not a value. Mend the formula in Excel and save, or type the value."
            )
        if "\0" in text:  # No file's name can have it, and Python will not even look for one.
            raise CannotRun(f"{place} holds {text!r}, which has a hidden character. Clear the cell, and type it again.")
    return filled
