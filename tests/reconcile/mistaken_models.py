"""The second model with one mistake in it, as an administrator's system might have."""

from fractions import Fraction

from tests.schemes.second_model import SecondModel


class FlatRate(SecondModel):
    def factor(self, table, key, column=0):
        return Fraction(1, 100)


class WrongTable(SecondModel):
    def factor(self, table, key, column=0):
        return super().factor(table.replace("LR1", "LR2"), key, column)


class LastMonth(SecondModel):
    def pcsps_early(self, m):
        self.retires = m.retirement_date
        return super().pcsps_early(m)

    def months(self, start, end):
        return super().months(start, end) - (end == self.retires)


def without(*prefixes):
    return lambda cells: {name: value for name, value in cells.items() if not name.startswith(prefixes)}
