"""Decides how near two figures must be to count as agreeing.

Floats cannot be trusted to say whether two amounts are exactly a penny apart. So every figure is first turned into a
whole number of its *last place*: pence for money, days for a date, and millionths for a factor.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

import numpy as np

from batch.errors import CannotRun, suggestion
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

DEFAULT_POUNDS = Decimal("0.01")  # Two sound systems may round at different steps, and end a penny apart.
_FACTOR_PLACES = 6  # Finer than any table is printed, and far coarser than the error in a float.
_MOST_DIGITS = 12  # On each side of the point. A tolerance with more is a slip, and floats could not hold it.


def places(unit: Unit) -> int:
    """Returns the number of decimal places to which figures in this unit are compared."""
    if unit.is_money:
        return 2
    if unit.is_whole or unit is Unit.DATE:
        return 0
    return _FACTOR_PLACES


def in_last_places(values: Column, unit: Unit) -> Column:
    """Rounds figures to whole numbers of their last place, as pounds to pence."""
    return whole_units(values, places(unit))


@dataclass(frozen=True)
class Tolerance:
    """The differences that the user will let pass. A figure that is not money has none, unless it is named."""

    pounds: Decimal = DEFAULT_POUNDS
    by_column: Mapping[str, Decimal] = field(default_factory=dict)  # Each in its column's own unit.
    relative_pct: Decimal = Decimal(0)

    @staticmethod
    def parse(amounts: Sequence[str], relative_pct: str | None, columns: Collection[str]) -> Tolerance:
        """Reads the options. An amount is like `0.05`, for all money, or like `total_lump_sum=1`, for one column."""
        by_column = {}
        for text in amounts:
            name, _, amount = text.rpartition("=")
            by_column[name.strip()] = _amount(amount, "--tolerance")
        pounds = by_column.pop("", DEFAULT_POUNDS)
        for name in by_column:
            if name not in columns:
                raise CannotRun(f"--tolerance names {name!r}, which is not compared. {suggestion(name, columns)}")
        relative = _amount((relative_pct or "0").removesuffix("%"), "--relative-tolerance")
        return Tolerance(pounds, by_column, relative)

    def allows(self, name: str, unit: Unit, ours: Column, gap: Column) -> Column:
        """Marks the gaps that are within the tolerance. `ours` and `gap` are in last places."""
        allowed = self.by_column.get(name, self.pounds if unit.is_money else Decimal(0))
        within: Column = np.abs(gap) <= float(allowed.scaleb(places(unit)))
        if unit is not Unit.DATE:  # A percentage of a date means nothing.
            numerator, denominator = self.relative_pct.as_integer_ratio()
            within |= np.abs(gap) * 100 * denominator <= np.abs(ours) * numerator  # Multiplied out, to stay whole.
        return within

    def __str__(self) -> str:
        parts = [f"£{self.pounds} on money", *(f"{amount} on {name}" for name, amount in self.by_column.items())]
        if self.relative_pct:
            parts.append(f"or {self.relative_pct}% of our figure")
        return ", ".join(parts)


def _amount(text: str, option: str) -> Decimal:
    try:
        amount = Decimal(text.strip().removeprefix("£"))
        if 0 <= amount < 10**_MOST_DIGITS and amount == round(amount, _MOST_DIGITS):
            return amount
    except InvalidOperation:
        pass
    raise CannotRun(f"{option} cannot be {text!r}. Give a number that is not negative, such as 0.01.")
