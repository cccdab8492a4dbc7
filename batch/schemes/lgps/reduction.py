"""The reduction for a tranche taken before its NPA, from the table that the user supplies."""

from batch.schemes.lgps.increase import Tranche
from batch.workings.vocabulary import PERCENT, WHOLE, Expr, Workings, add_years, choose, complete_years, days_between

EARLY_TABLE = "LGPS_EARLY"


def tabled_reduction(work: Workings, retires: Expr, tranche: Tranche, *, when: Expr) -> Expr:
    """A straight line between whole years, on days ÷ 365. That is our own rule: funds say only that they adjust."""
    name = f"{tranche.name}_early"
    label = tranche.label
    npa = work[tranche.npa]
    table = work.table(EARLY_TABLE)
    years = complete_years(retires, npa)
    years = work.step(f"{name}_years", years, f"{label}: complete years early", WHOLE, "2.4", when=when)
    days = days_between(add_years(retires, years), npa)
    days = work.step(f"{name}_days", days, f"{label}: further days early", WHOLE, "2.4", when=when)
    lower = choose(years > 0, table.at(years), 0)
    words = f"{label}: reduction for the complete years"
    lower = work.step(f"{name}_lower_pct", lower, words, PERCENT, EARLY_TABLE, when=when)
    upper = table.at(years + 1)
    words = f"{label}: reduction for a year more"
    upper = work.step(f"{name}_upper_pct", upper, words, PERCENT, EARLY_TABLE, when=days > 0)
    reduction = choose(days > 0, lower + (upper - lower) * days / 365, lower)
    return work.step(f"{name}_reduction_pct", reduction, f"{label}: early reduction", PERCENT, "Ours", when=when)
