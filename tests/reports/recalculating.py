"""Recalculating a workbook's live formulas from scratch, and holding them against the Python values."""

import math
import re
from datetime import date, datetime
from zipfile import ZipFile

import formualizer

from batch.workings.calendar import serial
from tests.helpers import cli, sheet_rows


def workbook(*arguments, name="results.xlsx"):
    assert cli("run", *arguments, "-o", name, "--formulas", "all", "--force").exit_code in (0, 1)
    return name


def as_options(conventions):
    return [word for name, value in conventions.items() for word in ("--convention", f"{name}={value}")]


def without_stored_values(path):
    """So that whatever recalculates the formulas has nothing to copy."""
    with ZipFile(path) as stored, ZipFile("bare.xlsx", "w") as bare:
        for name in stored.namelist():
            xml = re.sub(rb'(?: t="\w+")?(><f>[^<]*</f>)<v(?:>[^<]*</v| ?/)>', rb"\1", stored.read(name))
            assert b"</f><v" not in xml
            bare.writestr(name, xml)
    return "bare.xlsx"


def recalculated(path, sheet):
    engine = formualizer.load_workbook(without_stored_values(path))
    stored = sheet_rows(path, sheet)
    engine.evaluate_all()
    rows = range(5, 5 + len(stored))
    names = list(stored[0])
    return [{name: engine.get_value(sheet, row, column) for column, name in enumerate(names, 1)} for row in rows]


def comparable(value):
    if isinstance(value, date):
        return serial(value.date() if isinstance(value, datetime) else value)
    return "" if value is None else value


def disagreements(live, stored):
    assert len(live) == len(stored) > 0
    found = []
    for live_row, stored_row in zip(live, stored, strict=True):
        for name, expected in stored_row.items():
            got = comparable(live_row[name])
            expected = comparable(expected)
            numbers = all(isinstance(each, int | float) for each in (got, expected))
            if not (math.isclose(got, expected, rel_tol=0, abs_tol=2e-8) if numbers else got == expected):
                found.append((stored_row["member_id"], name, got, expected))
    return found


def assert_live_equals_python(path, calculation, live=None):
    sheet = f"{calculation} check"
    values = [row for row in sheet_rows(path, calculation) if row["status"] != "rejected"]
    stored = sheet_rows(path, sheet)
    assert disagreements(live or recalculated(path, sheet), stored)[:10] == []
    for check_row, value_row in zip(stored, values, strict=True):
        for name in check_row.keys() & value_row.keys() - {"messages"}:
            assert check_row[name] == value_row[name] or (value_row[name] is None and isinstance(check_row[name], str))
