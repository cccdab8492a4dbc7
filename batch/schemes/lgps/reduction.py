"""The reduction for a tranche taken before its NPA, from the table that the user supplies."""

from batch.schemes.lgps.increase import Tranche
from batch.workings.vocabulary import PERCENT, WHOLE, Expr, Workings, add_years, choose, complete_years, days_between

EARLY_TABLE = "LGPS_EARLY"


def tabled_reduction(work: Workings, retires: Expr, tranche: Tranche, *, when: Expr) -> Expr:
    """2.4: the percentage taken off, on a straight line between the table's whole years, by days ÷ 365.

    The straight line is our own rule: funds say only that they adjust for part years.
    """
    name = f"{tranche.name}_early"
    label = tranche.label
    npa = work[tranche.npa_step]
    table = work.table(EARLY_TABLE)
    years = work.step(
        f"{name}_years", complete_years(retires, npa), f"{label}: complete years early", WHOLE, "2.4", when=when
    )
    days = work.step(
        f"{name}_days",
        days_between(add_years(retires, years), npa),
        f"{label}: further days early",
        WHOLE,
        "2.4",
        when=when,
    )
    lower = work.step(
        f"{name}_lower_pct",
        choose(years > 0, table.at(years), 0),
        f"{label}: reduction for the complete years",
        PERCENT,
        EARLY_TABLE,
        when=when,
    )
    upper = work.step(
        f"{name}_upper_pct",
        table.at(years + 1),
        f"{label}: reduction for a year more",
        PERCENT,
        EARLY_TABLE,
        when=days > 0,
    )
    reduction = choose(days > 0, lower + (upper - lower) * days / 365, lower)
    return work.step(f"{name}_reduction_pct", reduction, f"{label}: early reduction", PERCENT, "Ours", when=when)
