"""The LGPS late retirement increase from one NPA: days × daily rates (2.8 to 2.10)."""

from dataclasses import dataclass
from itertools import pairwise

from batch.workings.tables import Edition
from batch.workings.vocabulary import (
    ALWAYS,
    DATE,
    FACTOR,
    KEY,
    NEVER,
    PERCENT,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_years,
    any_of,
    choose,
    days_between,
    earlier,
    edition_date,
    given,
    later,
    sum_product,
    total,
)


@dataclass(frozen=True)
class Tranche:
    name: str
    label: str
    npa: str  # The step that holds its NPA date.


TRANCHES = (
    Tranche("pre2015", "Pre-2015", "pre2015_npa_date"),
    Tranche("post2015", "Post-2015", "post2015_npa_date"),
    Tranche("credit", "Pension credit", "pension_credit_npa_date"),
)
BENEFITS = ("pension", "grant")


def is_due(work: Workings, tranche: Tranche, *benefits: str) -> Expr:
    """The row has one of these benefits, or else either, and has reached the tranche's NPA."""
    return any_of(work[f"{tranche.name}_{benefit}_due"] for benefit in benefits or BENEFITS)


def by_period(work: Workings) -> bool:
    return work.convention("lgps_before_2017") == "by_period"


def increase(work: Workings, member: Member, tranche: Tranche, *, pension: Expr, grant: Expr = NEVER) -> None:
    """2.10: the multipliers for the pension and the grant that have this NPA."""
    retires = member.retirement_date
    name = tranche.name
    label = tranche.label
    reached = (retires >= work[tranche.npa]) & (retires <= work["latest_date"])
    for benefit, has in zip(BENEFITS, (pension, grant), strict=True):
        work.condition(f"{name}_{benefit}_due", has & reached, f"{label} {benefit}: NPA reached", "2.12")
    _at_flat_rates(work, tranche, _days_at_flat_rates(work, tranche, retires), retires)
    _anniversaries(work, tranche, retires)
    for edition in work.table("LGPS_402").editions:
        _at_banded_rates(work, tranche, edition, retires)
    for benefit in BENEFITS:
        prefix = f"{name}_{benefit}"
        words = f"{label} {benefit}"
        when = is_due(work, tranche, benefit)
        percent = total(work.all_like(f"{name}_*_{benefit}_increase_pct"))
        percent = work.step(f"{prefix}_increase_pct", percent, f"{words}: total increase", PERCENT, "2.10", when=when)
        work.step(f"{prefix}_multiplier", 1 + percent / 100, f"{words}: multiplier", FACTOR, "2.10", when=when)


def _days_at_flat_rates(work: Workings, tranche: Tranche, retires: Expr) -> dict[int | None, Expr]:
    """2.9: the days before September 2019; all together, or by the row of the table that they fall in."""
    name = tranche.name
    npa = work[tranche.npa]
    flat = work.table("LGPS_FLAT")
    banded_from = work.constant("lgps_banded_date")
    end = earlier(retires, banded_from)
    label = f"{tranche.label}: days before {banded_from}"
    days = work.step(f"{name}_flat_days", days_between(npa, end), label, WHOLE, "2.9", when=is_due(work, tranche))
    if not by_period(work):
        return {None: days}
    periods: dict[int | None, Expr] = {}
    for row in flat.rows:
        start = npa if row == 1 else later(npa, flat.in_row(row, KEY))
        stop = choose(flat.has_row(row + 1), earlier(end, flat.in_row(row + 1, KEY)), end)
        label = f"{tranche.label}: days at flat rate {row}"
        when = (days > 0) & flat.has_row(row)
        periods[row] = work.step(f"{name}_flat_{row}_days", days_between(start, stop), label, WHOLE, "2.9", when=when)
    return periods


def _at_flat_rates(work: Workings, tranche: Tranche, periods: dict[int | None, Expr], retires: Expr) -> None:
    """2.9: those days earn the flat rates of the earlier guidance."""
    name = tranche.name
    flat = work.table("LGPS_FLAT")
    for benefit in BENEFITS:
        due = is_due(work, tranche, benefit)
        label = f"{tranche.label} {benefit}"
        rates = []
        for row, days in periods.items():
            column = f"{name}_flat{f'_{row}' if row else ''}_{benefit}_rate_pct"
            rate = flat.in_row(row, benefit) if row else flat.at(retires, benefit)
            words = f"{label}: flat daily rate {row or ''}".strip()
            rates.append(work.step(column, rate, words, PERCENT, "2.9", when=due & (days > 0)))
        percent = sum_product(list(periods.values()), rates)
        when = due & (work[f"{name}_flat_days"] > 0)
        words = f"{label}: increase at flat rates"
        work.step(f"{name}_flat_{benefit}_increase_pct", percent, words, PERCENT, "2.9", when=when)


def _anniversaries(work: Workings, tranche: Tranche, retires: Expr) -> None:
    """2.8: the end of each year that has begun since the NPA."""
    most_years = work.constants["lgps_latest_age"].value - work.constants["lgps_pre2015_npa"].value
    npa = previous = work[tranche.npa]
    for year in range(1, int(most_years) + 1):
        begun = (retires > previous) & (is_due(work, tranche) if year == 1 else ALWAYS)
        name = f"{tranche.name}_anniversary_{year}"
        label = f"{tranche.label}: anniversary {year}"
        previous = work.step(name, add_years(npa, year), label, DATE, "2.8", when=begun)


def _at_banded_rates(work: Workings, tranche: Tranche, edition: Edition, retires: Expr) -> None:
    """2.8: each year's days earn that year's rate. At a new edition the days are split and the years run on."""
    table = work.table("LGPS_402")
    start = work.constant("lgps_banded_date")
    tag, which = (f"_ed{edition.number}", f", edition {edition.number}") if len(table.editions) > 1 else ("", "")
    name = f"{tranche.name}{tag}"
    stop = retires
    last_day = retires
    if edition.number > 1:
        start = later(start, edition_date(edition, "in_force"))
    if edition.number < len(table.editions):
        replaced = edition_date(table.editions[edition.number], "in_force")
        stop = earlier(retires, replaced)
        last_day = earlier(retires, replaced - 1)

    days = []
    ends = work.all_like(f"{tranche.name}_anniversary_*")
    for year, (begins, end) in enumerate(pairwise([work[tranche.npa], *ends]), 1):
        count = days_between(later(begins, start), earlier(end, stop))
        label = f"{tranche.label}: days in year {year}"
        days.append(work.step(f"{name}_year_{year}_days", count, label + which, WHOLE, "2.8", when=given(end)))

    for benefit in BENEFITS:
        due = is_due(work, tranche, benefit)
        label = f"{tranche.label} {benefit}"
        rates = []
        for year, count in enumerate(days, 1):
            rate = table.only(edition).on(last_day).at(year, benefit)
            words = f"{label}: daily rate in year {year}"
            column = f"{name}_year_{year}_{benefit}_rate_pct"
            rates.append(work.step(column, rate, words + which, PERCENT, "Table 402", when=due & (count > 0)))
        words = f"{label}: increase at Table 402's rates{which}"
        work.step(f"{name}_banded_{benefit}_increase_pct", sum_product(days, rates), words, PERCENT, "2.8", when=due)
