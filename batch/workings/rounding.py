"""Rounding half away from zero, equal to exact arithmetic."""

import numpy as np

from batch.workings.calendar import Column
from batch.workings.expression import Expr, FormulaRow, Literal, Named, Reader
from batch.workings.forms import Binding, Text
from batch.workings.scope import Scope

# Floats settle a rounding unless they land this near a half, in units of the last place kept. Their own error,
# after any sum in this project, is at least a thousand times smaller.
_DOUBT = 1e-5
_RELATIVE_DOUBT = 1e-12


class Round(Expr):
    """A value to some places. The few rows that land near a half are worked again in exact fractions."""

    def __init__(self, value: Expr, places: int, spoken: str) -> None:
        super().__init__(value)
        self.value = value
        self.places = places
        self.spoken = spoken

    def evaluate(self, scope: Scope) -> Column:
        scale = 10**self.places
        values = np.broadcast_to(scope[self.value], scope.rows)
        if scope.rounding:
            return scope.rounding(values, self.places)
        scaled = np.abs(values) * scale
        whole = np.rint(scaled)
        distance_from_whole = np.abs(scaled - whole)
        doubtful = np.flatnonzero(distance_from_whole + scaled * _RELATIVE_DOUBT > 0.5 - _DOUBT)
        if len(doubtful):
            whole[doubtful] = self.value.exact(scope.take(doubtful)).rounded_magnitude(scale)
        result: Column = np.copysign(whole, values) / scale + 0.0  # Adding zero turns -0.0 into 0.0.
        return result

    def addends(self) -> list[tuple[Named, int]]:
        return self.value.addends()

    def formula(self, sheet: FormulaRow) -> Text:
        # The inner ROUND clears binary noise, which would send an exact half-penny either way.
        return Text(f"ROUND(ROUND({self.value.formula(sheet).text},9),{self.places})")

    def words(self, reader: Reader) -> Text:
        inner = self.value.words(reader)
        if not self.spoken:
            return inner
        return Text(f"{inner.text}, {self.spoken}", Binding.PHRASE)


def rounded(value: Expr, places: int) -> Expr:
    """Rounds to some places, and says so in a statement."""
    spoken = f"to {places} places" if places else "to a whole number"
    return value if isinstance(value, Literal) else Round(value, places, spoken)


def pence(value: Expr) -> Expr:
    """Rounds to the penny, which goes without saying in a statement."""
    return value if isinstance(value, Literal) else Round(value, 2, "")


def whole_units(values: Column, places: int = 2) -> Column:
    """Figures that are already decimals, as whole pence (or other last places), half away from zero."""
    scaled = np.round(np.abs(values) * 10**places, 6)  # Six more places clear the binary noise, and nothing else.
    units: Column = np.copysign(np.floor(scaled + 0.5), values) + 0.0
    return units
