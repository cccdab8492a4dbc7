"""The LGPS late retirement increase from one NPA: days × daily rates (2.8 to 2.10)."""

from dataclasses import dataclass
from itertools import pairwise

from batch.schemes.rates import AtRate, time_by_rate
from batch.workings.tables import Edition
from batch.workings.vocabulary import (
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
    total,
)


@dataclass(frozen=True)
class Tranche:
    """The benefits that share one NPA, and so have one increase (2.12)."""

    name: str  # How the names of its columns start.
    label: str
    npa_step: str  # The step that holds its NPA date.


PRE_2015 = Tranche("pre2015", "Pre-2015", npa_step="pre2015_npa_date")
POST_2015 = Tranche("post2015", "Post-2015", npa_step="post2015_npa_date")
CREDIT = Tranche("credit", "Pension credit", npa_step="pension_credit_npa_date")
TRANCHES = (PRE_2015, POST_2015, CREDIT)
BENEFITS = ("pension", "grant")


def increase(work: Workings, member: Member, tranche: Tranche, *, has_pension: Expr, has_grant: Expr = NEVER) -> None:
    """2.8 to 2.10: the multipliers for the pension and the grant that have this tranche's NPA."""
    retires = member.retirement_date
    _benefits_due(work, tranche, retires, {"pension": has_pension, "grant": has_grant})
    _at_flat_rates(work, tranche, retires)
    _anniversaries(work, tranche, retires)
    for edition in work.table("LGPS_402").editions:
        _at_banded_rates(work, tranche, edition, retires)
    for benefit in BENEFITS:
        _multiplier(work, tranche, benefit)


def _benefits_due(work: Workings, tranche: Tranche, retires: Expr, rows_with: dict[str, Expr]) -> None:
    """2.12, 2.16: a benefit is increased if it is taken from its NPA, and by the latest date allowed."""
    reached_npa = (retires >= work[tranche.npa_step]) & (retires <= work["latest_date"])
    for benefit, has_benefit in rows_with.items():
        work.condition(
            f"{tranche.name}_{benefit}_due",
            has_benefit & reached_npa,
            f"{tranche.label} {benefit}: NPA reached",
            "2.12",
        )


def _is_due(work: Workings, tranche: Tranche, benefit: str) -> Expr:
    return work[f"{tranche.name}_{benefit}_due"]


def is_any_due(work: Workings, tranche: Tranche) -> Expr:
    """The row has a pension or a grant in this tranche, and has reached its NPA."""
    return any_of(_is_due(work, tranche, benefit) for benefit in BENEFITS)


def by_period(work: Workings) -> bool:
    """Whether each day earns the flat rate of its own time. Otherwise all earn the one in force at retirement."""
    return work.convention("lgps_before_2017") == "by_period"


def _at_flat_rates(work: Workings, tranche: Tranche, retires: Expr) -> None:
    """2.9: the days from NPA to 31 August 2019 earn the flat daily rates of the earlier guidance."""
    flat_rates = work.table("LGPS_FLAT")
    banded_from = work.constant("lgps_banded_date")
    end = earlier(retires, banded_from)
    name = f"{tranche.name}_flat"
    all_days = work.step(
        f"{name}_days",
        days_between(work[tranche.npa_step], end),
        f"{tranche.label}: days before {banded_from}",
        WHOLE,
        "2.9",
        when=is_any_due(work, tranche),
    )
    days_by_row = _days_at_each_flat_rate(work, tranche, end) if by_period(work) else {}

    for benefit in BENEFITS:
        label = f"{tranche.label} {benefit}"
        is_due = _is_due(work, tranche, benefit)
        earns_flat_rate = is_due & (all_days > 0)
        periods = []
        if by_period(work):
            for row, days in days_by_row.items():
                rate = work.step(
                    f"{name}_{row}_{benefit}_rate_pct",
                    flat_rates.in_row(row, benefit),
                    f"{label}: flat daily rate {row}",
                    PERCENT,
                    "2.9",
                    when=is_due & (days > 0),
                )
                periods.append(AtRate(days, rate))
        else:
            rate = work.step(
                f"{name}_{benefit}_rate_pct",
                flat_rates.at(retires, benefit),
                f"{label}: flat daily rate",
                PERCENT,
                "2.9",
                when=earns_flat_rate,
            )
            periods.append(AtRate(all_days, rate))
        work.step(
            f"{name}_{benefit}_increase_pct",
            time_by_rate(periods),
            f"{label}: increase at flat rates",
            PERCENT,
            "2.9",
            when=earns_flat_rate,
        )


def _days_at_each_flat_rate(work: Workings, tranche: Tranche, end: Expr) -> dict[int, Expr]:
    """The days from NPA to `end`, by the row of the table of flat rates that they fall in."""
    flat_rates = work.table("LGPS_FLAT")
    npa = work[tranche.npa_step]
    has_flat_days = work[f"{tranche.name}_flat_days"] > 0
    days_by_row = {}
    for row in flat_rates.rows:
        start = npa if row == 1 else later(npa, flat_rates.in_row(row, KEY))
        stop = choose(flat_rates.has_row(row + 1), earlier(end, flat_rates.in_row(row + 1, KEY)), end)
        days_by_row[row] = work.step(
            f"{tranche.name}_flat_{row}_days",
            days_between(start, stop),
            f"{tranche.label}: days at flat rate {row}",
            WHOLE,
            "2.9",
            when=has_flat_days & flat_rates.has_row(row),
        )
    return days_by_row


def _anniversaries(work: Workings, tranche: Tranche, retires: Expr) -> None:
    """2.8: the anniversary of NPA that ends each year of deferral, for the years that have begun by retirement."""
    most_years = work.constants["lgps_latest_age"].value - work.constants["lgps_pre2015_npa"].value
    npa = work[tranche.npa_step]
    year_starts = npa
    for year in range(1, int(most_years) + 1):
        has_begun = retires > year_starts
        if year == 1:  # Each later year waits on the one before, so one test serves for all.
            has_begun = has_begun & is_any_due(work, tranche)
        anniversary = work.step(
            f"{tranche.name}_anniversary_{year}",
            add_years(npa, year),
            f"{tranche.label}: anniversary {year}",
            DATE,
            "2.8",
            when=has_begun,
        )
        year_starts = anniversary


def _at_banded_rates(work: Workings, tranche: Tranche, edition: Edition, retires: Expr) -> None:
    """2.8: from 1 September 2019, DAY(1) × rate(1) + … + DAY(N) × rate(N), with Table 402's rate for each year.

    When a new edition of the table comes into force, the days are split between the two and the years run on.
    """
    table = work.table("LGPS_402")
    span = _span_of_edition(work, edition, retires)
    several_editions = len(table.editions) > 1
    name = f"{tranche.name}_ed{edition.number}" if several_editions else tranche.name
    which_edition = f", edition {edition.number}" if several_editions else ""

    days_by_year = {}
    anniversaries = work.all_like(f"{tranche.name}_anniversary_*")
    for year, (begins, ends) in enumerate(pairwise([work[tranche.npa_step], *anniversaries]), 1):
        days_by_year[year] = work.step(
            f"{name}_year_{year}_days",
            days_between(later(begins, span.start), earlier(ends, span.stop)),
            f"{tranche.label}: days in year {year}{which_edition}",
            WHOLE,
            "2.8",
            when=given(ends),
        )

    for benefit in BENEFITS:
        label = f"{tranche.label} {benefit}"
        is_due = _is_due(work, tranche, benefit)
        periods = []
        for year, days in days_by_year.items():
            rate = work.step(
                f"{name}_year_{year}_{benefit}_rate_pct",
                table.only(edition).on(span.read_on).at(year, benefit),
                f"{label}: daily rate in year {year}{which_edition}",
                PERCENT,
                "Table 402",
                when=is_due & (days > 0),
            )
            periods.append(AtRate(days, rate))
        work.step(
            f"{name}_banded_{benefit}_increase_pct",
            time_by_rate(periods),
            f"{label}: increase at Table 402's rates{which_edition}",
            PERCENT,
            "2.8",
            when=is_due,
        )


@dataclass(frozen=True)
class _Span:
    """The days up to retirement that one edition of Table 402 governs."""

    start: Expr
    stop: Expr  # The first day that is not counted.
    read_on: Expr  # The date on which the edition is held to be used, for the checks on its age.


def _span_of_edition(work: Workings, edition: Edition, retires: Expr) -> _Span:
    editions = work.table("LGPS_402").editions
    start = work.constant("lgps_banded_date")
    if edition.number > 1:
        start = later(start, edition_date(edition, "in_force"))
    if edition.number == len(editions):
        return _Span(start, stop=retires, read_on=retires)
    next_edition = editions[edition.number]  # Editions are numbered from 1, and the list from 0.
    replaced = edition_date(next_edition, "in_force")
    return _Span(start, stop=earlier(retires, replaced), read_on=earlier(retires, replaced - 1))


def _multiplier(work: Workings, tranche: Tranche, benefit: str) -> None:
    """2.10: the increases at flat and at banded rates are added, not compounded."""
    name = f"{tranche.name}_{benefit}"
    label = f"{tranche.label} {benefit}"
    is_due = _is_due(work, tranche, benefit)
    increases = work.all_like(f"{tranche.name}_*_{benefit}_increase_pct")
    percentage = work.step(
        f"{name}_increase_pct", total(increases), f"{label}: total increase", PERCENT, "2.10", when=is_due
    )
    work.step(f"{name}_multiplier", 1 + percentage / 100, f"{label}: multiplier", FACTOR, "2.10", when=is_due)
