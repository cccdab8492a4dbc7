"""Builds factors.xlsx from plain-text copies of the five notes, so that no figure is retyped.

    python -m scripts.extract_factors NOTES_FOLDER RULES_FILE DATA_FOLDER

The notes are not part of the project. RULES_FILE is a text that lists the pension increases and the LGPS flat rates.
DATA_FOLDER has bank-rate.csv (from, rate_pct), pension-increases.csv (year, effective_date, increase_pct) and
lump-sum-limits.csv (from, standard_limit).
"""

import sys
from collections.abc import Sequence
from pathlib import Path

import openpyxl

from batch.factors import layout as names
from batch.factors.printed import CellValue
from batch.factors.write_sheets import add_convention, add_edition, add_thresholds, start_sheet, write_row
from batch.schemes import CONVENTIONS
from scripts import note_tables, statutory_tables
from scripts.constants import FURTHER_CONSTANTS, constants_in_notes
from scripts.thresholds import THRESHOLDS
from scripts.waiting_tables import waiting_tables

HOW_TO = [
    "Each sheet is one edition of one table. Figures are plain numbers; in a column headed %, 6 means 6%.",
    "To add an edition by hand, copy its sheet, then change the figures, the source and the three dates.",
    "Afterwards run: pension-batch factors check",
]


def build(notes: Path, rules_file: Path, data: Path) -> None:
    """Writes factors.xlsx in the current folder."""
    lgps = _read_note(notes, "lgps")
    teachers = _read_note(notes, "teachers")
    pcsps = _read_note(notes, "pcsps")
    afps = _read_note(notes, "afps")
    circular = _read_note(notes, "nilgosc")
    rules = rules_file.read_text(encoding="utf-8")
    shipped = [
        note_tables.lgps_table(lgps),
        *note_tables.teachers_tables(teachers),
        *note_tables.pcsps_tables(pcsps),
        note_tables.afps_table(afps),
        *note_tables.circular_tables(circular),
        statutory_tables.flat_rates(rules),
        statutory_tables.state_pension_ages(),
        statutory_tables.pension_increases(rules, data),
        *statutory_tables.interest_tables(data),
        statutory_tables.lump_sum_limits(data),
    ]

    book = openpyxl.Workbook()
    book.remove(book.active)
    _add_index(book)
    _add_conventions(book)
    _add_constants(book, [*constants_in_notes(lgps, pcsps, afps, circular), *FURTHER_CONSTANTS])
    add_thresholds(book, THRESHOLDS)
    for edition in (*shipped, *waiting_tables(shipped)):
        add_edition(book, edition)
    book.properties.creator = "pension-batch"
    book.save(names.FILE_NAME)


def _read_note(folder: Path, name_starts: str) -> str:
    found = sorted(folder.glob(f"{name_starts}*.txt"))
    if len(found) != 1:
        raise SystemExit(f"{folder} should hold just one note called {name_starts}*.txt, and holds {len(found)}.")
    return found[0].read_text(encoding="utf-8")


def _add_index(book: openpyxl.Workbook) -> None:
    """Starts the Index. Each later sheet adds its own line."""
    index = start_sheet(book, names.INDEX, "Factors for pension-batch", [30, 90])
    write_row(index, 2, [names.VERSION_LABEL, names.FORMAT_VERSION])
    for row, line in enumerate(HOW_TO, 4):
        write_row(index, row, [line])
    write_row(index, 8, ["Sheet", "What it holds"], heading=True)
    write_row(index, 9, [names.CONVENTIONS, "Choices that the guidance leaves open"])
    write_row(index, 10, [names.CONSTANTS, "Ages, dates and shares that the notes fix"])


def _add_conventions(book: openpyxl.Workbook) -> None:
    sheet = start_sheet(book, names.CONVENTIONS, "Conventions", [20, 20, 40, 100])
    write_row(sheet, 3, ["Name", "Value", "Subject", "Choices"], heading=True)
    for name in CONVENTIONS:
        add_convention(sheet, name)


def _add_constants(book: openpyxl.Workbook, constants: Sequence[Sequence[CellValue]]) -> None:
    sheet = start_sheet(book, names.CONSTANTS, "Constants", [28, 14, 44, 22])
    write_row(sheet, 3, ["Name", "Value", "Meaning", "Note and paragraph"], heading=True)
    for row, constant in enumerate(constants, 4):
        write_row(sheet, row, constant)


if __name__ == "__main__":
    build(*map(Path, sys.argv[1:]))
