"""The late retirement increase as the note's examples set it out: a table of period, days and rate."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from batch.schemes.lgps.increase import BENEFITS, TRANCHES, Tranche, by_period
from batch.wording import in_a_sentence, listed
from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words, period
from batch.workings.vocabulary import PERCENT

_HEADINGS = ("Period", "Year late", "Days", "Pension: a day", "Pension: increase", "Grant: a day", "Grant: increase")


class _Period(NamedTuple):
    """Some days that earn one rate."""

    stem: str  # How the names of its steps start.
    year_late: str  # Empty at a flat rate.


def _increases(figures: Figures) -> Iterator[Passage]:
    """Tranches that have the same NPA date have the same increase, and share a table."""
    yield Passage(("latest_date", "state_pension_*"))
    by_npa = defaultdict(list)
    for tranche in TRANCHES:
        if _benefits(figures, tranche):
            by_npa[figures[tranche.npa_step]].append(tranche)
    for tranches in by_npa.values():
        yield _increase(figures, tranches)


def _benefits(figures: Figures, tranche: Tranche) -> list[str]:
    return [benefit for benefit in BENEFITS if figures.has(f"{tranche.name}_{benefit}_multiplier")]


def _periods(figures: Figures, tranche: Tranche) -> Iterator[_Period]:
    """The periods in order of time, as the steps are: the flat rates, then each edition's years."""
    flat = f"{tranche.name}_flat"
    if by_period(figures.work):
        yield from (_Period(f"{flat}_{row}", "") for row in figures.numbered(f"{flat}_{{}}_days"))
    else:
        yield _Period(flat, "")
    editions = figures.work.table("LGPS_402").editions
    for edition in editions:
        name = f"{tranche.name}_ed{edition.number}" if len(editions) > 1 else tranche.name
        for year in figures.numbered(f"{name}_year_{{}}_days"):
            yield _Period(f"{name}_year_{year}", str(year))


def _increase(figures: Figures, tranches: Sequence[Tranche]) -> Passage:
    patterns = ("flat_*", "anniversary_*", "year_*", "ed[0-9]*", "*_increase_pct", "*_multiplier")
    covers = [f"{tranche.name}_{pattern}" for tranche in tranches for pattern in patterns]
    labels = listed([in_a_sentence(tranche.label) for tranche in tranches])
    title = f"Late retirement increase: {labels}"
    # Any tranche that has a benefit can supply that benefit's rates.
    holders = {benefit: tranche for tranche in reversed(tranches) for benefit in _benefits(figures, tranche)}
    rows = list(_rows(figures, tranches[0], holders))
    if not rows:
        return Passage(covers, title, "2.8", ["The member retires on the NPA date, so there is no increase."])

    all_days = figures["retirement_date"] - figures[tranches[0].npa_step]
    total = ["Total", "", f"{all_days:.0f}"]
    for benefit in BENEFITS:
        holder = holders.get(benefit)
        total += ["", figures.show(f"{holder.name}_{benefit}_increase_pct") if holder else ""]
    grid = Grid(_HEADINGS, rows, total).without_empty_columns()
    return Passage(covers, title, "2.8 to 2.10", list(_sources(figures, tranches[0])), grid)


def _rows(figures: Figures, tranche: Tranche, holders: dict[str, Tranche]) -> Iterator[Row]:
    first_day = figures[tranche.npa_step]
    for each in _periods(figures, tranche):
        days = figures[f"{each.stem}_days"]
        if not days:
            continue
        row = [period(first_day, first_day + days), each.year_late, f"{days:.0f}"]
        for benefit in BENEFITS:
            if benefit in holders:
                stem = holders[benefit].name + each.stem.removeprefix(tranche.name)
                rate = figures[f"{stem}_{benefit}_rate_pct"]
                row += [PERCENT.show(rate), PERCENT.show(days * rate)]
            else:
                row += ["", ""]
        yield row
        first_day += days


def _sources(figures: Figures, tranche: Tranche) -> Iterator[str]:
    banded_from = figures.work.constant("lgps_banded_date")
    if figures[f"{tranche.name}_flat_days"]:
        yield f"Days before {banded_from} earn the flat rates of the earlier guidance."
    if figures["retirement_date"] > figures.value(banded_from):
        title = figures.work.table("LGPS_402").editions[0].title
        yield f"Each day from {banded_from} earns the rate for its year in table ‘{title}’."
    yield "The increases are added, and each benefit is multiplied by 1 + their total."


PRESENTATION = Presentation(
    (_increases,),
    {
        "statutory_npa_date": Words("The later of the 65th birthday and State Pension age, but 65 for a councillor"),
        "*_pension_due": Words("The tranche has pension, and retirement is from its NPA date up to latest_date"),
        "*_banded_*_increase_pct": Words("Each year's days × that year's daily rate, added up"),
        "*_flat_[0-9]_days": Words("The days from NPA that fall in this row of LGPS_FLAT, before the banded rates"),
    },
)
