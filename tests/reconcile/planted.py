"""Faults to plant in their figures, each worked by the second model, and a way to reconcile against them.

A fault takes a `System` and a member's cells, and returns the columns of their file for that member. Set
PLANTED_MEMBERS=3000 for a longer trial.
"""

import math
import os
import random
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd

from tests.helpers import cli, made_up, read_csv
from tests.schemes.second_model import SecondModel, add_months, round_to

MEMBERS = int(os.environ.get("PLANTED_MEMBERS", "400"))
SCHEMES = ("lgps-late", "teachers-late", "pcsps-early", "alpha")
HEADLINES = ("total_pension", "total_lump_sum")
COMMUTATION = ("pension_commuted", "extra_lump_sum", "maximum_commutation", "avc_cash", "lump_sum_allowance")
# For each scheme, a tranche that takes a factor, and that many members have beside another.
TRANCHE = {
    "lgps-late": "pension_post2015",
    "teachers-late": "npa65_pension_to_65",
    "pcsps-early": "added_pension",
    "alpha": "epa_2_pension",
}


@dataclass(frozen=True)
class System:
    """An administrator's system for one calculation, before any fault is put in it."""

    calculation: str
    factors: object
    chance: random.Random

    def figures(self, cells, model=SecondModel):
        return dict(zip(HEADLINES, model(self.factors)(self.calculation, cells), strict=False))


@cache
def members_of(calculation, count=MEMBERS):
    """Made-up members, of whom the extract does not say whether they commuted."""
    return made_up(calculation, count).drop(columns=[*COMMUTATION, "minimum_pension"], errors="ignore")


def is_given(value):
    return value is not None and value == value


def right(system, cells):
    return system.figures(cells)


def in_some(share, fault, otherwise=right):
    return lambda system, cells: (fault if system.chance.random() < share else otherwise)(system, cells)


def with_cells(change, *, shown=False):
    """Their system holds other values, which `change` gives. Their file shows them only if asked."""

    def fault(system, cells):
        changed = change(system, cells)
        return system.figures(cells | changed) | (changed if shown else {})

    return fault


def born_later(months, **more):
    """`months` may be a number, or a way to draw one."""

    def change(system, cells):
        return {"date_of_birth": add_months(cells["date_of_birth"], months(system) if callable(months) else months)}

    return with_cells(change, **more)


def any_months(system):
    return system.chance.choice([-1, 1]) * system.chance.choice([*range(2, 12), *range(13, 40)])


def retired_later(days, **more):
    return with_cells(lambda _, cells: {"retirement_date": cells["retirement_date"] + timedelta(days)}, **more)


def by_model(model):
    return lambda system, cells: system.figures(cells, model)


def reading(swaps):
    """Their system reads one table for another."""

    class Swapped(SecondModel):
        def factor(self, table, key, column=0):
            return super().factor(swaps.get(table, table), key, column)

    return by_model(Swapped)


def ages_out(months):
    """Every table is read so many months from the member's age at retirement."""

    def fault(system, cells):
        class Misread(SecondModel):
            def months(self, start, end):
                is_age = (start, end) == (cells["date_of_birth"], cells["retirement_date"])
                return super().months(start, end) + months * is_age

        return system.figures(cells, Misread)

    return fault


def other_nation(system, cells):
    return system.figures(cells | {"factor_set": "ni" if cells.get("factor_set") == "gb" else "gb"})


def epa_from_npa(system, cells):
    """Each tranche is worked as though it were the main pension."""
    epas = [name for name in cells if name.startswith("epa_") and is_given(cells[name])]
    no_epa = cells | dict.fromkeys(epas)
    alone = [no_epa | {"pension": cells[name], "self_only_pension": None} for name in epas]
    return {"total_pension": sum(system.figures(each)["total_pension"] for each in (no_epa, *alone))}


def all_from_state_pension_age(system, cells):
    class Later(SecondModel):
        def lgps_multiplier(self, npa, retires, column):
            born = cells["date_of_birth"]
            if npa == self.plus(born, 780) and cells.get("councillor") != "Y":
                npa = cells["npa_date"] if is_given(cells.get("npa_date")) else self.state_pension_date(born)
            return super().lgps_multiplier(npa, retires, column)

    return system.figures(cells, Later)


def npa60_as_npa65(system, cells):
    both = sum(Fraction(str(cells[name])) for name in ("npa60_pension", "npa65_pension_to_65") if is_given(cells[name]))
    if not is_given(cells["npa65_pension_to_65"]):
        return system.figures(cells)
    return system.figures(cells | {"npa60_pension": None, "npa65_pension_to_65": both})


def amounts_in(cells):
    """The names of the member's pensions and lump sums, without debits or a GMP."""
    is_benefit = ("pension", "lump_sum", "grant")
    names = [name for name in cells if any(word in name for word in is_benefit) and "debit" not in name]
    return [name for name in names if isinstance(cells[name], float) and cells[name] > 0]


def alone(cells, name):
    """The member with just this amount."""
    others = [each for each in cells if "debit" in each or each in amounts_in(cells)]
    no_gmp = {} if name in ("pension_pre2009", "pension_pre2015") else {"gmp_in_payment": None}
    return cells | dict.fromkeys(others) | {name: cells[name]} | no_gmp


def applied_twice(system, cells):
    """Each amount is adjusted, and the result goes through the calculation again."""
    once = {name: sum(system.figures(alone(cells, name)).values()) for name in amounts_in(cells)}
    return system.figures(cells | once)


def left_out(system, cells):
    return system.figures(cells | {TRANCHE[system.calculation]: None})


def one_tranche_unadjusted(system, cells):
    amount = cells[TRANCHE[system.calculation]]
    figures = left_out(system, cells)
    return figures | {"total_pension": figures["total_pension"] + (Fraction(str(amount)) if is_given(amount) else 0)}


def pension_changed(change, fault=right):
    def changed(system, cells):
        figures = fault(system, cells)
        return figures | {"total_pension": round_to(change(system, figures["total_pension"]), 2)}

    return changed


flat_amount = pension_changed(lambda _, pension: pension + Fraction("52.18"))
noise = pension_changed(lambda system, pension: pension + Fraction(system.chance.randint(-9000, 9000), 100))


def times(ratio):
    return pension_changed(lambda _, pension: pension * Fraction(ratio))


def with_other_factors(change):
    """Every table of factors by age, and the LGPS rates, has other figures."""

    @cache
    def changed(edition):
        return replace(edition, values=tuple(map(change, edition.values)))

    def fault(system, cells):
        tables = {
            name: (changed(edition),)
            for name, (edition, *_) in system.factors.tables.items()
            if name == "LGPS_402" or name.endswith(("LR1", "LR2", "LR3", "PEN1", "LS1")) or "P2ER" in name
        }
        return replace(system, factors=system.factors.with_tables(tables)).figures(cells)

    return fault


another_table = with_other_factors(lambda values: np.round(np.where(values < 0.1, values + 0.002, values**0.87), 3))


def most_cash(pension, lump_sum, retires):
    """The extra cash that the Finance Act allows. These members all retire after 5 April 2006."""
    limit = min(round_to((120 * pension + 10 * lump_sum) / 28, 2), 250_000)
    return None if limit == 250_000 else max(limit - lump_sum, 0)  # The allowance itself has changed over the years.


def commuted(fault=right, *, maximum=None):
    """Their figures are after commutation: of some amount, or of the maximum to the `penny` or the `pound`."""

    def after(system, cells):
        figures = fault(system, cells)
        pension = figures["total_pension"]
        lump_sum = figures.get("total_lump_sum", 0)
        most = most_cash(pension, lump_sum, cells["retirement_date"])
        if not most:
            return {}
        if maximum:
            given_up = round_to(most / 12, 2) if maximum == "penny" else math.floor(most / 12)
            return {"total_pension": pension - given_up}
        cash = round_to(most * Fraction(system.chance.randint(5, 100), 100), 2)
        return {"total_pension": pension - round_to(cash / 12, 2), "total_lump_sum": lump_sum + cash}

    return after


def write_files(calculation, factors, fault, members=None):
    """Writes the extract and their file, and returns their names."""
    members = members_of(calculation) if members is None else members
    system = System(calculation, factors, random.Random(1))
    theirs = []
    for cells in members.to_dict("records"):
        try:
            columns = fault(system, cells)
        except (ValueError, TypeError):  # The fault goes outside a table, or needs a multiplier.
            columns = {}
        theirs.append({name: float(each) if isinstance(each, Fraction) else each for name, each in columns.items()})
    frame = pd.DataFrame(theirs, index=members.index)
    for name in frame.columns.intersection(members.columns):  # A file that has an input has it for everyone.
        frame[name] = [columns.get(name, ours) for columns, ours in zip(theirs, members[name], strict=True)]
    members.to_csv(f"{calculation}.csv", index=False)
    frame.assign(member_id=members.member_id).to_csv("theirs.csv", index=False)
    return f"{calculation}.csv", "theirs.csv"


def differences(calculation, factors, fault, members=None):
    cli("reconcile", *write_files(calculation, factors, fault, members), "-o", "out.csv", "--force")
    return [line for line in read_csv("out.csv") if line["outcome"] == "different"]


def causes(calculation, factors, fault, members=None):
    """For each member who differs, the set of the causes of their figures."""
    by_member = defaultdict(set)
    for line in differences(calculation, factors, fault, members):
        by_member[line["member_id"]].add(line["cause"])
    return list(by_member.values())


def share_named(members, cause):
    """The share of members for whom every differing figure lists this cause."""
    return sum(all(cause in each.split("; ") for each in member) for member in members) / len(members)


def share_with(members, code):
    """The share of members for whom this code appears anywhere."""
    return sum(any(code in each for each in member) for member in members) / len(members)


LGPS, TEACHERS, PCSPS, ALPHA = SCHEMES
