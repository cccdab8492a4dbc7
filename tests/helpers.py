"""Running the product as its users do."""

import csv
import io
import os
import re
import shutil
import subprocess
import sys
from datetime import date
from functools import lru_cache
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

import batch
from batch.cli import main
from batch.samples import sample
from batch.schemes import CALCULATIONS, EXAMPLE_FILES

ROOT = Path(__file__).parents[1]
CASES = ROOT / "tests" / "cases"
PUBLISHED = {path.name.partition(".")[0]: path for path in EXAMPLE_FILES}
COMMAND = [sys.executable, "-m", "batch"]
FACTOR_WARNINGS = {"factors_may_be_superseded", "before_factors_in_force"}

# CI sets this, so that a missing LibreOffice fails there instead of skipping.
needs_libreoffice = pytest.mark.skipif(
    not shutil.which("soffice") and not os.environ.get("REQUIRE_LIBREOFFICE"), reason="LibreOffice is not installed"
)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, terminals or resource limits")


def cli(*arguments, answer=None):
    result = CliRunner().invoke(main, [str(each) for each in arguments], input=answer, catch_exceptions=False)
    assert "A fault in pension-batch" not in result.stderr, result.stderr
    return result


def refusal(*arguments):
    """The message of a command that must not run."""
    result = cli(*arguments)
    assert result.exit_code == 2, result.output
    return result.stderr


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text, newline="")))


def read_csv(path):
    return rows_of(Path(path).read_bytes().decode("utf-8-sig"))


def run(*arguments, command="run"):
    result = cli(command, *arguments, "-o", "-")
    assert result.exit_code in (0, 1), result.stderr
    return rows_of(result.stdout_bytes.decode())


def write(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return name


def write_book(name, **sheets):
    """Sheets as lists of rows. A cell may be (value, number format)."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title.replace("_", "-"))
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c, value[0] if isinstance(value, tuple) else value)
                if isinstance(value, tuple):
                    cell.number_format = value[1]
    book.save(name)
    return name


@lru_cache(maxsize=2)
def _opened(content):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=True, read_only=True)


def sheet_rows(path, name):
    """A long sheet's rows by column name, as stored."""
    header, *rows = _opened(Path(path).read_bytes())[name].iter_rows(min_row=4, values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def page(path, name):
    """A short sheet's rows, without their empty cells."""
    rows = _opened(Path(path).read_bytes())[name].iter_rows(values_only=True)
    return [cells for row in rows if (cells := [cell for cell in row if cell is not None])]


def one(calculation, factors=None, conventions=None, **inputs):
    return batch.calculate(pd.DataFrame([{"member_id": "M1", **inputs}]), calculation, factors, conventions).iloc[0]


def codes(row):
    return set(re.findall(r"(?:^|\| )([a-z_0-9]+): ", row["messages"]))


def made_up(calculation, rows, seed=1):
    return sample(CALCULATIONS[calculation], rows, seed).to_pandas(date_as_object=True)


def add_edition(path, table, in_force, change=None, doubtful_after=None):
    """Copies a table's sheet as a user would in Excel. `change` edits the copy."""
    book = openpyxl.load_workbook(path)
    sheet = book.copy_worksheet(book[table])
    sheet["B4"], sheet["B6"], sheet["B7"] = "Made up for a test", date.fromisoformat(in_force), doubtful_after
    sheet["B5"] = sheet["B6"].value
    if change:
        change(sheet)
    book.save(path)


def scaled(by, first_column=2):
    def change(sheet):
        for row in sheet.iter_rows(min_row=12, min_col=first_column):
            for cell in row:
                cell.value = cell.value and round(cell.value * by, 3)

    return change


def replaced_by(*rows):
    def change(sheet):
        sheet.delete_rows(12, 100)
        for r, row in enumerate(rows, 12):
            for c, value in enumerate(row, 1):
                sheet.cell(r, c, value)

    return change


def edit(path, sheet, **cells):
    book = openpyxl.load_workbook(path)
    for address, value in cells.items():
        book[sheet][address] = value
    book.save(path)


def libreoffice(extension, *paths):
    """Saves the files again through LibreOffice, recalculating every formula, into the folder `saved`."""
    profile = Path("libreoffice-profile").absolute()
    (profile / "user").mkdir(parents=True, exist_ok=True)
    (profile / "user" / "registrymodifications.xcu").write_text(
        '<?xml version="1.0"?><oor:items xmlns:oor="http://openoffice.org/2001/registry">'
        '<item oor:path="/org.openoffice.Office.Calc/Formula/Load">'
        '<prop oor:name="OOXMLRecalcMode" oor:op="fuse"><value>0</value></prop></item></oor:items>'
    )
    arguments = [
        f"-env:UserInstallation={profile.as_uri()}",
        "--headless",
        "--convert-to",
        extension,
        "--outdir",
        "saved",
    ]
    subprocess.run(["soffice", *arguments, *paths], check=True, capture_output=True, timeout=400)
    return [Path("saved", Path(path).with_suffix(f".{extension}").name) for path in paths]
