"""Builds factors.xlsx from plain-text copies of the five notes, so that no figure is retyped.

    python -m scripts.extract_factors NOTES_FOLDER RULES_FILE DATA_FOLDER

The notes are not part of the project. RULES_FILE is a text that lists the pension increases and the LGPS flat rates.
DATA_FOLDER has bank-rate.csv (from, rate_pct) and pension-increases.csv (year, effective_date, increase_pct).
"""

import re
import sys
from datetime import date
from fractions import Fraction
from pathlib import Path

import numpy as np
import openpyxl

from batch.factors import layout as names
from batch.factors.write import add_convention, add_edition, add_thresholds, start_sheet, write_row
from batch.schemes import CONVENTIONS
from batch.workings.calendar import serial
from batch.workings.tables import Edition, Layout
from scripts.further_tables import FURTHER_CONSTANTS, interest_tables, read_rows, waiting_tables
from scripts.thresholds import THRESHOLDS

LGPS = "GAD, Local Government Pension Scheme (Northern Ireland): Late Retirement"
TEACHERS = "GAD, Teachers' Pension Scheme: Late retirements, final salary section"
PCSPS = "GAD, Principal Civil Service Pension Scheme (Northern Ireland): Early and late retirement factors"
AFPS = "GAD, Armed Forces Pension Arrangements: In-service late retirement factors"
AUGMENTATION = "GAD, Augmentation of Service, as attached to NILGOSC circular 08/2009"
ADDED_YEARS = "Bacon & Woodrow, Compensatory Added Years pensions, as attached to NILGOSC circular 08/2009"
DATES = {
    LGPS: (date(2019, 7, 29), date(2019, 9, 1), date(2023, 3, 30)),
    TEACHERS: (date(2019, 6, 24), date(2019, 6, 24), date(2023, 3, 30)),
    PCSPS: (date(2015, 4, 20), date(2015, 4, 20), date(2018, 10, 29)),
    AFPS: (date(2019, 7, 23), date(2019, 4, 1), date(2023, 3, 30)),
    AUGMENTATION: (date(1998, 1, 28), date(1998, 1, 28), date(2008, 10, 1)),
    ADDED_YEARS: (date(2000, 8, 16), date(2000, 8, 16), date(2008, 10, 1)),
}
HOW_TO = [
    "Each sheet is one edition of one table. Figures are plain numbers; in a column headed %, 6 means 6%.",
    "To add an edition by hand, copy its sheet, then change the figures, the source and the three dates.",
    "Afterwards run: pension-batch factors check",
]


def between(text, start, end):
    text = text[text.rindex(start) :]
    return text[: text.index(end)] if end else text


def number_rows(text):
    rows = [line.replace("%", "").split() for line in text.splitlines()]
    return [[float(cell) for cell in row] for row in rows if len(row) > 1 and re.fullmatch(r"[\d. ]+", " ".join(row))]


def edition(table, title, layout, headings, rows, source, **more):
    rows = sorted(rows)
    keys, *values = np.array(rows, dtype=float).T
    dates = DATES.get(source, (None, None, None))
    return Edition(table, title, layout, headings[0], tuple(headings[1:]), keys, tuple(values), source, *dates, **more)


def ages_down(table, title, text):
    rows = [(row[0] * 12 + month, factor) for row in number_rows(text)[1:] for month, factor in enumerate(row[1:])]
    return edition(table, title, Layout.AGES_DOWN, ["Age \\ months", "Factor"], rows, TEACHERS)


def ages_across(table, title, text, source, block=None):
    blocks = []
    for line in text.splitlines():
        cells = line.split()
        if re.fullmatch(r"\D?\s*(\d\d\s+){4,}\d\d\s*", line):
            ages = [int(cell) for cell in cells if cell.isdigit()]
            blocks.append([])
        elif re.match(r"\d+\t\d\.\d{3}", line):
            blocks[-1] += [(age * 12 + int(cells[0]), float(cell)) for age, cell in zip(ages, cells[1:], strict=False)]
    rows = sum(blocks, []) if block is None else blocks[block]  # noqa: RUF017
    return edition(table, title, Layout.AGES_ACROSS, ["Months \\ age", "Factor"], rows, source)


def pcsps_tables(text):
    for npa, first in ((60, 1), (65, 5)):
        parts = [between(text, f"Table {first + n}: P1ER", f"Table {first + n + 1}: P1ER") for n in range(4)]
        title = f"PCSPS (NI) early retirement, NPA {npa}: "
        yield ages_across(f"P1ER{npa}PEN1", title + "pension", parts[0], PCSPS)
        yield ages_across(f"P1ER{npa}LS1", title + "lump sum", parts[1], PCSPS)
        yield ages_across(f"P1ER{npa}PEN2", title + "deferred under 55, pension factor A", parts[2], PCSPS)
        for block, letter in enumerate("BC"):
            name = f"deferred under 55, lump sum factor {letter}"
            yield ages_across(f"P1ER{npa}LS2_{letter}", title + name, parts[3], PCSPS, block)
    rows = [(int(npa), float(f)) for f, npa in re.findall(r"- (\d\.\d{3}) for .* NPA of (\d\d)", text)]
    title = "PCSPS (NI) early retirement: deferred under 55, constant F"
    yield edition("P1ER_F", title, Layout.POINTS, ["NPA", "F"], rows, PCSPS, note="Paragraph 2.7. Goes with factor A.")

    bands = re.findall(r"(\d)% pa for .*?(\d) years", between(text, "Table 9: P1ER65NUV", "Appendix B"))
    starts = [1, 1 + int(bands[0][1]), 1 + int(bands[2][1])]
    rows = [(start, float(rate)) for start, (rate, _) in zip(starts, bands, strict=True)]
    headings = ["Year early, from", "Reduction (% a year)"]
    yield edition("P1ER65NUV", "nuvos early retirement: simple reductions", Layout.BANDS, headings, rows, PCSPS)
    for table, title, start, end in (
        ("P1AANUV", "nuvos age addition", "Table 10: P1AANUV", "Appendix C"),
        ("P1LPSNUV", "nuvos late payment supplement: compound increases", "Table 11: P1LPSNUV", None),
    ):
        rows = [(int(age), float(rate)) for rate, age in re.findall(r"([\d.]+)% \D*(\d\d)", between(text, start, end))]
        yield edition(table, title, Layout.BANDS, ["Age last birthday, from", "Increase (% a year)"], rows, PCSPS)


def circular_tables(text):
    def listed(table, title, headings, start, end, source=AUGMENTATION, layout=Layout.LIST, **more):
        return edition(table, title, layout, headings, number_rows(between(text, start, end)), source, **more)

    age = "Age next birthday"
    headings = [age, "Male pension", "Male spouse", "Female pension", "Female spouse"]
    title = "Augmentation and added years, Appendix 1: member's and contingent spouse's pension"
    yield listed("AUG_MEMBER", title, headings, "Appendix 1 - ", "Appendix 2 - ")
    title = "Augmentation, Appendix 2: spouse's pension in payment"
    yield listed("AUG_SPOUSE", title, [age, "Widower", "Widow"], "Appendix 2 - ", "Appendix 3 - ")
    title = "Augmentation, Appendix 3: children's pension in payment"
    more = {"known_breaks": "18, 20, 21", "note": "The printed table does rise from 17 to 18."}
    yield listed("AUG_CHILD", title, [age, "Factor"], "Appendix 3 - ", "Appendix 4 - ", **more)
    title = "Augmentation, Appendix 4: pension increases not paid before 55"
    yield listed("AUG_BEFORE_55", title, ["Years to 55", "Factor"], "Appendix 4 - ", None, note="Interpolated.")
    note = "Interpolated. A yield below the first row takes the first row's figure."
    title = "Added years: market adjustment"
    headings = ["Yield (%)", "MVA"]
    yield listed("MVA", title, headings, "Yield on index (", "Adjustments for", ADDED_YEARS, Layout.POINTS, note=note)


def sixth(year, month):
    return serial(date(year + (month - 1) // 12, (month - 1) % 12 + 1, 6))


def statutory_tables(rules, data):
    rates = re.search(r"([\d.]+)% pension and ([\d.]+)% grant from 1 August 2017; ([\d.]+)% and ([\d.]+)%", rules)
    later_pension, later_grant, pension, grant = map(float, rates.groups())
    rows = [(serial(date(2015, 4, 1)), pension, grant), (serial(date(2017, 8, 1)), later_pension, later_grant)]
    headings = ["From date", "Pension (% a day)", "Grant (% a day)"]
    title = "LGPS (NI) late retirement: flat rates for days before September 2019"
    yield edition("LGPS_FLAT", title, Layout.PERIODS, headings, rows, "NILGOSC circular 06/2017")

    rows = [(serial(date(1900, 3, 1)), 65, 0, 0)]
    rows += [(sixth(1953, 12 + band), 0, 0, sixth(2019, 3 + 2 * band)) for band in range(10)]
    rows += [(sixth(1954, 10), 66, 0, 0), *((sixth(1960, 4 + band), 66, band + 1, 0) for band in range(11))]
    rows += [(sixth(1961, 3), 67, 0, 0), *((sixth(1977, 4 + n), 0, 0, sixth(2044, 5 + 2 * n)) for n in range(12))]
    rows += [(sixth(1978, 4), 68, 0, 0)]
    headings = ["Date of birth, from", "Years", "Months", f"Fixed date {names.MAY_BE_EMPTY}"]
    note = "A fixed date, where given, replaces the age. With months, a missing day moves back to the month's end."
    title = "The later of 65 and State Pension age"
    yield edition("STATE_PENSION_AGE", title, Layout.PERIODS, headings, rows, "State Pension age timetable", note=note)

    first, series = re.search(r"In percent from (\d{4}) to \d{4}: ([\d.,\s]+)\.\n", rules).groups()
    rows = list(enumerate(map(float, series.split(",")), int(first)))
    rows += [(int(year), float(pct)) for year, _, pct in read_rows(data / "pension-increases.csv") if year < first]
    note = "Add a row each April: until you do, it is doubtful. 2026 is September 2025's CPI; its Order was not seen."
    more = {"known_breaks": names.NO_TREND, "note": note}
    source = "Annual increases in public service pensions"
    headings = ["April of", "Increase (%)"]
    yield edition("PENSION_INCREASES", "Pension increases", Layout.LIST, headings, rows, source, **more)


def constants(lgps, pcsps, afps, circular):
    def found(pattern, text):
        return float(Fraction(re.search(pattern, text)[1]))

    def dated(pattern, text):
        day, month, year = re.search(pattern + r"(\d+) (April|September) (\d{4})", text).groups()
        return date(int(year), {"April": 4, "September": 9}[month], int(day))

    months = {"one": 1}[re.search(r"commencing (\w+) month before", circular)[1]]
    return [
        ("lgps_pre2015_npa", found(r"2015: age (\d+)", lgps), "NPA before 2015, and of councillors", "LGPS 2.1"),
        ("lgps_latest_age", found(r"attains the age of (\d+)", lgps), "Latest retirement age", "LGPS 2.16"),
        ("lgps_banded_date", dated("with effect from ", lgps), "First day that earns Table 402's rates", "LGPS 2.8"),
        ("pcsps_minimum_age", found(r"premium (\d+) years", pcsps), "Usual minimum retirement age", "PCSPS 2.4"),
        ("pcsps_usual_npa", found(r"\(NPA\) of (\d+) years", pcsps), "NPA where the extract gives none", "PCSPS 1.2"),
        ("pcsps_increases_age", found(r"and under age (\d+)", pcsps), "Formulas 2.7, 2.8 apply below it", "PCSPS 2.2"),
        ("nuvos_minimum_age", found(r"nuvos (\d+) years", pcsps), "Minimum retirement age", "PCSPS 2.4"),
        ("nuvos_npa", found(r"\(not age (\d+)\)", pcsps), "NPA in nuvos", "PCSPS 2.10"),
        ("nuvos_credit_npa", found(r"unreduced from age (\d+)", pcsps), "Pension credit members' NPA", "PCSPS 2.10"),
        ("afps_npa", found(r"reached NPA (\d+)", afps), "NPA in AFPS 15", "AFPS 3.6"),
        ("afps_start_date", dated("came into force on ", afps), "First day of AFPS 15", "AFPS 2.4"),
        ("reg52_minimum_age", found(r"after his (\d+)th", circular), "Youngest age at leaving", "Augmentation 3"),
        ("reg52_before_months", months, "Earliest resolution, before leaving", "Augmentation 3"),
        ("reg52_after_months", found(r"ending (\d) months", circular), "Latest resolution, after", "Augmentation 3"),
        ("reg143_increases_age", found(r"not yet age (\d+)", circular), "Pension increases start", "Augmentation 14"),
        ("spouse_share", 1 / 2, "Usual spouse's share: half", "Augmentation 5, 14"),
        ("late_entrant_spouse_share", found(r"be (3/8)ths", circular), "A late entrant's", "Augmentation 5, 14"),
    ]


def build(notes, rules, data):
    lgps, teachers, pcsps, afps, circular = (
        next(notes.glob(f"{start}*.txt")).read_text(encoding="utf-8")
        for start in ("lgps", "teachers", "pcsps", "afps", "nilgosc")
    )
    book = openpyxl.Workbook()
    book.remove(book.active)
    index = start_sheet(book, names.INDEX, "Factors for pension-batch", [30, 90])
    write_row(index, 2, [names.VERSION_LABEL, names.FORMAT_VERSION])
    for row, line in enumerate(HOW_TO, 4):
        write_row(index, row, [line])
    write_row(index, 8, ["Sheet", "What it holds"], heading=True)
    write_row(index, 9, [names.CONVENTIONS, "Choices that the guidance leaves open"])
    write_row(index, 10, [names.CONSTANTS, "Ages, dates and shares that the notes fix"])

    sheet = start_sheet(book, names.CONVENTIONS, "Conventions", [20, 20, 40, 100])
    write_row(sheet, 3, ["Name", "Value", "Subject", "Choices"], heading=True)
    for name in CONVENTIONS:
        add_convention(sheet, name)

    sheet = start_sheet(book, names.CONSTANTS, "Constants", [28, 14, 44, 22])
    write_row(sheet, 3, ["Name", "Value", "Meaning", "Note and paragraph"], heading=True)
    for row, constant in enumerate([*constants(lgps, pcsps, afps, circular), *FURTHER_CONSTANTS], 4):
        write_row(sheet, row, constant)
    add_thresholds(book, THRESHOLDS)

    headings = ["Years late", "Pension (% a day)", "Grant (% a day)"]
    rows = number_rows(between(lgps, "Table 402:", "Appendix C"))
    tables = [
        edition("LGPS_402", "LGPS (NI) late retirement: Table 402", Layout.LIST, headings, rows, LGPS),
        *(
            ages_down(f"LR{n}", f"Teachers' late retirement: {what}", between(teachers, f"Table LR{n}\n", "Notes"))
            for n, what in enumerate(("NPA 65 pension", "NPA 65 debits", "NPA 60 annual allowance debits"), 1)
        ),
        *pcsps_tables(pcsps),
        ages_across(
            "AFPS_402", "AFPS 15 in-service late retirement: Table 402", between(afps, "Table 402:", None), AFPS
        ),
        *circular_tables(circular),
        *statutory_tables(rules.read_text(encoding="utf-8"), data),
        *interest_tables(data),
    ]
    for table in (*tables, *waiting_tables(tables)):
        add_edition(book, table)
    book.properties.creator = "pension-batch"
    book.save(names.FILE_NAME)


if __name__ == "__main__":
    build(*map(Path, sys.argv[1:]))
