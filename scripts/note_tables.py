"""Reads the tables out of plain-text copies of the notes, so that no figure is retyped."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np

from batch.workings.tables import Edition, Layout

LGPS = "GAD, Local Government Pension Scheme (Northern Ireland): Late Retirement"
TEACHERS = "GAD, Teachers' Pension Scheme: Late retirements, final salary section"
PCSPS = "GAD, Principal Civil Service Pension Scheme (Northern Ireland): Early and late retirement factors"
AFPS = "GAD, Armed Forces Pension Arrangements: In-service late retirement factors"
AUGMENTATION = "GAD, Augmentation of Service, as attached to NILGOSC circular 08/2009"
ADDED_YEARS = "Bacon & Woodrow, Compensatory Added Years pensions, as attached to NILGOSC circular 08/2009"


class Dates(NamedTuple):
    """When a note was issued, when its tables came into force, and when they became doubtful."""

    issued: date
    in_force: date
    doubtful_after: date


DATES = {
    LGPS: Dates(date(2019, 7, 29), date(2019, 9, 1), date(2023, 3, 30)),
    TEACHERS: Dates(date(2019, 6, 24), date(2019, 6, 24), date(2023, 3, 30)),
    PCSPS: Dates(date(2015, 4, 20), date(2015, 4, 20), date(2018, 10, 29)),
    AFPS: Dates(date(2019, 7, 23), date(2019, 4, 1), date(2023, 3, 30)),
    AUGMENTATION: Dates(date(1998, 1, 28), date(1998, 1, 28), date(2008, 10, 1)),
    ADDED_YEARS: Dates(date(2000, 8, 16), date(2000, 8, 16), date(2008, 10, 1)),
}


def between(text: str, start: str, end: str | None) -> str:
    """The text from the last place that says `start`, since a contents page may say it first, up to `end`."""
    text = text[text.rindex(start) :]
    return text[: text.index(end)] if end else text


def number_rows(text: str) -> list[list[float]]:
    """The lines that hold nothing but two or more numbers."""
    rows = [line.replace("%", "").split() for line in text.splitlines()]
    return [[float(cell) for cell in row] for row in rows if len(row) > 1 and re.fullmatch(r"[\d. ]+", " ".join(row))]


def edition(
    table: str,
    title: str,
    layout: Layout,
    headings: Sequence[str],
    rows: Iterable[Sequence[float]],
    source: str,
    **more: Any,
) -> Edition:
    """An edition from rows that each begin with their key, dated by its note if it comes from one."""
    keys, *values = np.array(sorted(map(tuple, rows)), dtype=float).T
    key_heading, *value_headings = headings
    dates = DATES[source]._asdict() if source in DATES else {}
    return Edition(
        table, title, layout, key_heading, tuple(value_headings), keys, tuple(values), source, **dates, **more
    )


def search(pattern: str, text: str) -> re.Match[str]:
    """Finds some wording in a note, which must be there."""
    match = re.search(pattern, text)
    if match is None:
        raise LookupError(f"The text has nothing like {pattern!r}. Check that it is the right note.")
    return match


def lgps_table(text: str) -> Edition:
    """Table 402 of the LGPS note."""
    headings = ["Years late", "Pension (% a day)", "Grant (% a day)"]
    rows = number_rows(between(text, "Table 402:", "Appendix C"))
    return edition("LGPS_402", "LGPS (NI) late retirement: Table 402", Layout.LIST, headings, rows, LGPS)


def teachers_tables(text: str) -> Iterator[Edition]:
    """The three tables of the Teachers' note."""
    subjects = {"LR1": "NPA 65 pension", "LR2": "NPA 65 debits", "LR3": "NPA 60 annual allowance debits"}
    for table, subject in subjects.items():
        yield ages_down(table, f"Teachers' late retirement: {subject}", between(text, f"Table {table}\n", "Notes"))


def afps_table(text: str) -> Edition:
    """Table 402 of the Armed Forces note."""
    title = "AFPS 15 in-service late retirement: Table 402"
    return ages_across("AFPS_402", title, between(text, "Table 402:", None), AFPS)


def ages_down(table: str, title: str, text: str) -> Edition:
    """A grid printed with a line for each age, under a line of months."""
    rows = [(row[0] * 12 + month, factor) for row in number_rows(text)[1:] for month, factor in enumerate(row[1:])]
    return edition(table, title, Layout.AGES_DOWN, ["Age \\ months", "Factor"], rows, TEACHERS)


def ages_across(table: str, title: str, text: str, source: str, block: int | None = None) -> Edition:
    """A grid printed in blocks, each a line of ages and then a line for each month. `block` picks just one."""
    blocks: list[list[tuple[int, float]]] = []
    for line in text.splitlines():
        cells = line.split()
        is_header_of_ages = re.fullmatch(r"\D?\s*(\d\d\s+){4,}\d\d\s*", line)
        is_month_of_factors = re.match(r"\d+\t\d\.\d{3}", line)
        if is_header_of_ages:
            ages = [int(cell) for cell in cells if cell.isdigit()]
            blocks.append([])
        elif is_month_of_factors:
            blocks[-1] += [(age * 12 + int(cells[0]), float(cell)) for age, cell in zip(ages, cells[1:], strict=False)]
    rows = [row for each in blocks for row in each] if block is None else blocks[block]
    return edition(table, title, Layout.AGES_ACROSS, ["Months \\ age", "Factor"], rows, source)


def pcsps_tables(text: str) -> Iterator[Edition]:
    """The Civil Service note's tables, with the factors that it gives in its text."""

    def numbered(number: int) -> str:
        return between(text, f"Table {number}: P1ER", f"Table {number + 1}: P1ER")

    for npa, first in ((60, 1), (65, 5)):  # Each NPA has four tables, numbered from these.
        title = f"PCSPS (NI) early retirement, NPA {npa}: "
        yield ages_across(f"P1ER{npa}PEN1", title + "pension", numbered(first), PCSPS)
        yield ages_across(f"P1ER{npa}LS1", title + "lump sum", numbered(first + 1), PCSPS)
        yield ages_across(f"P1ER{npa}PEN2", title + "deferred under 55, pension factor A", numbered(first + 2), PCSPS)
        for block, letter in enumerate("BC"):
            name = f"deferred under 55, lump sum factor {letter}"
            yield ages_across(f"P1ER{npa}LS2_{letter}", title + name, numbered(first + 3), PCSPS, block)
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


def circular_tables(text: str) -> Iterator[Edition]:
    """The tables for augmentation and added years."""

    def listed(
        table: str,
        title: str,
        headings: Sequence[str],
        start: str,
        end: str | None,
        source: str = AUGMENTATION,
        layout: Layout = Layout.LIST,
        **more: Any,
    ) -> Edition:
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
