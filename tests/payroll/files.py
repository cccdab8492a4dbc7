"""Writes a simulated payroll as the files that a user would reconcile."""

import csv
from pathlib import Path

from tests.payroll.awards import LUMP_SUMS
from tests.payroll.members import SCHEMES

WITHHOLDABLE = {
    "commutation": ("pension_commuted", "extra_lump_sum", "maximum_commutation"),
    "leaving_dates": ("last_day_of_service",),
    "status": ("retiring_from",),
    "payroll_rate": ("pension_in_payment", "in_payment_date"),
}
# Many systems report what the member took under the headings of the award.
HEADINGS = {
    "before_commutation": ("total_pension", "total_lump_sum"),
    "after_commutation": ("pension_after_commutation", "lump_sum_after_commutation"),
    "after_commutation_as_totals": ("total_pension", "total_lump_sum"),
}


def write_files(payroll, withhold=(), figures="before_commutation", facts_in_their_file=False):
    """Writes to the current folder, and gives the paths to pass to `reconcile`.

    `withhold` names keys of WITHHOLDABLE, and `figures` is a key of HEADINGS.
    """
    withheld = {column for name in withhold for column in WITHHOLDABLE[name]}
    movable = {"retiring_from", "last_day_of_service"} - set(SCHEMES[payroll.calculation].facts_in_award)
    our_rows = []
    their_rows = []
    for (member_id, record_id), (record, employment) in payroll.rows.items():
        key = {"member_id": member_id, "record_id": record_id}
        cells = dict(employment.cells)
        facts = {name: cells.pop(name) for name in sorted(movable)} | _facts(record, employment)
        theirs = their_figures(payroll.calculation, employment, figures)
        if facts_in_their_file:
            our_rows.append(key | cells)
            their_rows.append(key | theirs | facts)
        else:
            our_rows.append(key | cells | facts | {f"admin_{name}": figure for name, figure in theirs.items()})
    paths = [write_rows(f"{payroll.calculation}.csv", our_rows, withheld)]
    if facts_in_their_file:
        paths.append(write_rows("theirs.csv", their_rows, withheld))
    return paths


def their_figures(calculation, employment, figures="before_commutation"):
    """Gives the administrator's figures in pounds. Those after commutation hold the increases to retirement."""
    pension_heading, lump_sum_heading = HEADINGS[figures]
    award = employment.their_award
    pension = award.pension
    lump_sum = award.lump_sum
    if figures != "before_commutation":
        award = employment.terms.at_retirement(award)
        pension = award.pension - employment.commuted.given_up
        lump_sum = award.lump_sum + employment.commuted.cash
    if lump_sum_heading == "total_lump_sum" and calculation not in LUMP_SUMS:
        return {pension_heading: pension / 100}
    return {pension_heading: pension / 100, lump_sum_heading: lump_sum / 100}


def _facts(record, employment):
    facts = record.facts | employment.facts
    if record.rate_is_repeated or employment is record.employments[0]:
        return facts | {"pension_in_payment": record.pension_in_payment}
    return facts | {"in_payment_date": None}


def write_rows(path, rows, without=()):
    columns = [name for name in dict.fromkeys(name for row in rows for name in row) if name not in without]
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, columns, extrasaction="ignore")
        writer.writeheader()
        writer.writerows(rows)
    return path
