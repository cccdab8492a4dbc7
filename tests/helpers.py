"""Running the product as its users do, writing its inputs and reading its results."""

import csv
import io
import os
import re
import subprocess
import sys
from contextlib import contextmanager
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

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, terminals or resource limits")


def fuzz_rounds(usual):
    """How many times to damage a file at random. Set FUZZ_ROUNDS for a longer search."""
    return int(os.environ.get("FUZZ_ROUNDS", usual))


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


def write_csv(name, rows, encoding="utf-8"):
    with Path(name).open("w", newline="", encoding=encoding) as file:
        csv.writer(file).writerows(rows)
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


@lru_cache(maxsize=4)
def _values(content, name):
    """Remembered by the workbook's content, so that one which a test has changed is read again."""
    return tuple(_opened(content)[name].iter_rows(values_only=True))


def sheet_rows(path, name):
    """A long sheet's rows by column name, as stored."""
    header, *rows = _values(Path(path).read_bytes(), name)[3:]
    return [dict(zip(header, row, strict=True)) for row in rows]


def page(path, name):
    """A short sheet's rows, without their empty cells."""
    rows = _values(Path(path).read_bytes(), name)
    return [cells for row in rows if (cells := [cell for cell in row if cell is not None])]


def one(calculation, factors=None, conventions=None, **inputs):
    return batch.calculate(pd.DataFrame([{"member_id": "M1", **inputs}]), calculation, factors, conventions).iloc[0]


def codes(row):
    return set(re.findall(r"(?:^|\| )([a-z_0-9]+): ", row["messages"]))


def outcome_of(row):
    """A row's status and codes in a few words, without the warnings that the packaged factors' age brings."""
    return " ".join([row["status"], *sorted(codes(row) - FACTOR_WARNINGS)])


def made_up(calculation, rows, seed=1):
    return sample(CALCULATIONS[calculation], rows, seed).to_pandas(date_as_object=True)


@contextmanager
def editing(path):
    """Opens a workbook, and saves it afterwards."""
    book = openpyxl.load_workbook(path)
    yield book
    book.save(path)


def edit(path, sheet, **cells):
    with editing(path) as book:
        for address, value in cells.items():
            book[sheet][address] = value


def under_limits(limits, *arguments):
    """Runs a command in a process of its own. `limits` gives the size of each of the system's RLIMIT_ caps."""
    caps = "".join(f"resource.setrlimit(resource.RLIMIT_{name}, ({size}, {size})); " for name, size in limits.items())
    code = f"import resource; {caps}from batch.cli import main; main()"
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True, timeout=120
    )
