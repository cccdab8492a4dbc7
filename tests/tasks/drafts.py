"""An extract under someone else's headers, and reading and answering the map that is drafted for it."""

from datetime import date
from pathlib import Path

import openpyxl

from tests.helpers import cli, editing, read_csv, write

ACCEPT_ALL = "Accept all the suggestions?"
THEIRS = [
    [
        "Pers Ref",
        "Surname",
        "Emp",
        "B Dt",
        "Ret Dt",
        "Pre 09 Pen",
        "09-15 Pen A",
        "09-15 Pen B",
        "CARE Pen",
        "Auto LS",
        "Postcode",
    ],
    ["P001", "Ash", "North", date(1956, 6, 1), date(2022, 6, 1), 1000000, 300.5, 199.5, 2000, 30000, "BT1 1AA"],
    ["P002", "Birch", "north ", date(1955, 6, 1), date(2021, 6, 1), 250000, 100.25, None, None, 7500, "BT2 2BB"],
]
ANSWERS = {
    "Pers Ref": "member_id",
    "Emp": "employer",
    "B Dt": "date_of_birth",
    "Ret Dt": "retirement_date",
    "Pre 09 Pen": "pension_pre2009",
    "09-15 Pen A": "pension_2009_2015",
    "09-15 Pen B": "pension_2009_2015",
    "CARE Pen": "pension_post2015",
    "Auto LS": "retirement_grant",
    "Postcode": "postcode",
}


# A year late at 0.010% a day: 10,500 x 1.0365 + 2,000 at its NPA; 2,591.25 + 103.91.
PENSIONS = ["12883.25", "2695.16"]


def lines_of(path):
    header, *rows = openpyxl.load_workbook(path, data_only=True).worksheets[0].iter_rows(values_only=True)
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def answer(path, answers):
    with editing(path) as book:
        for theirs, ours, multiply_by, *_ in book.worksheets[0].iter_rows(min_row=2):
            ours.value = answers.get(theirs.value, ours.value)
            multiply_by.value = 0.01 if theirs.value == "Pre 09 Pen" else None
    return path


def drafted(text, calculation, *options):
    cli("map", write("a.csv", text), "--calculation", calculation, *options, "-o", "map.csv")
    return {line["theirs"]: line for line in read_csv("map.csv")}


def accept_all():
    return write("map.csv", Path("map.csv").read_text("utf-8-sig").replace(f"{ACCEPT_ALL},no", f"{ACCEPT_ALL},Yes"))
