"""Awards by tranche, as the second model works them and as an administrator's system might get them wrong."""

from fractions import Fraction
from functools import cache

from tests.payroll.ledger import Award
from tests.schemes.second_model import DAY, SecondModel, add_months, complete_months

# The oldest tranche comes first, and career average pension last.
TRANCHES = {
    "lgps-late": ("pension_pre2009", "pension_2009_2015", "pension_post2015"),
    "teachers-late": ("npa60_pension", "npa65_pension_to_65", "npa65_pension_after_65"),
    "pcsps-early": ("pension",),
    "nuvos-lps": ("pension",),
    "nuvos-age-addition": ("opening_balance",),
}
LUMP_SUMS = {"lgps-late": "retirement_grant", "teachers-late": "npa60_lump_sum", "pcsps-early": "lump_sum"}
KNOWN_MISTAKES = {
    "lgps-late": ("no_adjustment", "days_one_out", "flat_rate", "npa_65_used", "wrong_table"),
    "teachers-late": ("no_adjustment", "age_one_month_out", "age_last_birthday", "wrong_table"),
    "pcsps-early": ("no_adjustment", "age_one_month_out", "age_last_birthday", "npa_65_used", "wrong_table"),
    "nuvos-lps": ("no_adjustment", "age_one_month_out", "age_last_birthday"),
    "nuvos-age-addition": ("no_adjustment",),
}
UNNAMED = "unnamed"


def pence(pounds):
    return round(pounds * 100)


class RightSystem(SecondModel):
    """The second model, remembering what it has looked up, since each tranche is worked apart."""

    def __init__(self, factors):
        super().__init__(factors)
        self.factor = cache(self.factor)
        self.lgps_multiplier = cache(self.lgps_multiplier)


class FlatRateSystem(RightSystem):
    """It never moved on from the daily rates that applied before September 2019."""

    def factor(self, table, key, column=0):
        if table == "LGPS_402":
            return (Fraction(10, 1000), Fraction(1, 1000))[column]
        return super().factor(table, key, column)


class WrongTableSystem(RightSystem):
    """It gives a lump sum the pension's factor, and a teacher's pension the factor for a debit."""

    def factor(self, table, key, column=0):
        return super().factor({"LR1": "LR2"}.get(table, table.replace("LS1", "PEN1")), key, column)

    def lgps_multiplier(self, npa, retires, column):
        return super().lgps_multiplier(npa, retires, 0)


class Awards:
    """Works the awards of one calculation from an extract's cells."""

    def __init__(self, factors, calculation):
        self.calculation = calculation
        self.right_system = RightSystem(factors)
        self.faulty_systems = {"flat_rate": FlatRateSystem(factors), "wrong_table": WrongTableSystem(factors)}

    def right(self, cells):
        return self._worked(self.right_system, cells)

    def mistaken(self, cells, mistake, direction=1):
        """Works the award with a known mistake. `direction` is 1 or -1, for a mistake that can go either way."""
        if mistake == "no_adjustment":
            return self.unadjusted(cells)
        if mistake in self.faulty_systems:
            return self._worked(self.faulty_systems[mistake], cells)
        born = cells["date_of_birth"]
        retires = cells["retirement_date"]
        age = complete_months(born, retires)
        # On the birthday itself a teacher gets no factor, so the age last birthday is that of the day after.
        as_if = {
            "days_one_out": {"retirement_date": retires + DAY * direction},
            "age_one_month_out": {"retirement_date": add_months(born, age + direction)},
            "age_last_birthday": {"retirement_date": add_months(born, age - age % 12) + DAY},
            "npa_65_used": {"councillor": "Y", "npa": 65},
        }
        return self.right(cells | as_if[mistake])

    def unadjusted(self, cells):
        if self.calculation == "nuvos-age-addition":
            # Someone twenty years younger has the same account, without its age additions.
            return self.right(cells | {"date_of_birth": add_months(cells["date_of_birth"], 240)})
        tranches = {name: pence(cells[name]) for name in self._tranches_of(cells)}
        return Award(tranches, pence(cells.get(LUMP_SUMS.get(self.calculation), 0)))

    def miskeyed(self, cells, chance):
        """Gives an award whose first tranche is out by an amount that no rule explains."""
        award = self.right(cells)
        name, amount = next(iter(award.tranches.items()))
        slip = round(amount * chance.uniform(0.005, 0.08)) * chance.choice((1, -1))
        return Award(award.tranches | {name: amount + slip}, award.lump_sum)

    def _tranches_of(self, cells):
        return [name for name in TRANCHES[self.calculation] if cells.get(name)]

    def _worked(self, system, cells):
        names = self._tranches_of(cells)
        shared = {name: value for name, value in cells.items() if name not in names}
        figures = {name: system(self.calculation, shared | {name: cells[name]}) for name in names}
        lump_sum = figures[names[0]][1] if self.calculation in LUMP_SUMS else 0
        return Award({name: pence(headlines[0]) for name, headlines in figures.items()}, pence(lump_sum))
