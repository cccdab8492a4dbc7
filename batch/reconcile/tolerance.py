"""How near counts as agreeing. Figures are compared as whole numbers of their last place, never as floats."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation

import numpy as np

from batch.errors import CannotRun, suggestion
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

DEFAULT_POUNDS = Decimal("0.01")


def places(unit: Unit) -> int:
    return 2 if unit.is_money else 0 if unit.is_whole or unit is Unit.DATE else 6


def in_last_places(values: Column, unit: Unit) -> Column:
    return whole_units(values, places(unit))


@dataclass(frozen=True)
class Tolerance:
    pounds: Decimal = DEFAULT_POUNDS
    by_column: Mapping[str, Decimal] = field(default_factory=dict)
    relative_pct: Decimal = Decimal(0)

    @staticmethod
    def parse(amounts: Sequence[str], relative_pct: str | None, columns: Collection[str]) -> "Tolerance":
        given = {
            name.strip(): _amount(text, "--tolerance") for name, _, text in (each.rpartition("=") for each in amounts)
        }
        for name in given.keys() - {"", *columns}:
            raise CannotRun(f"--tolerance names {name!r}, which is not compared. {suggestion(name, columns)}")
        relative = _amount((relative_pct or "0").removesuffix("%"), "--relative-tolerance")
        return Tolerance(given.pop("", DEFAULT_POUNDS), given, relative)

    def allows(self, name: str, unit: Unit, ours: Column, gap: Column) -> Column:
        """`ours` and `gap` are in last places."""
        allowed = self.by_column.get(name, self.pounds if unit.is_money else Decimal(0))
        within: Column = np.abs(gap) <= float(allowed.scaleb(places(unit)))
        if unit is not Unit.DATE:
            top, bottom = self.relative_pct.as_integer_ratio()
            within |= np.abs(gap) * 100 * bottom <= np.abs(ours) * top
        return within

    def __str__(self) -> str:
        parts = [f"£{self.pounds} on money", *(f"{amount} on {name}" for name, amount in self.by_column.items())]
        return ", ".join(parts) + (f", or {self.relative_pct}% of our figure" if self.relative_pct else "")


def _amount(text: str, option: str) -> Decimal:
    try:
        amount = Decimal(text.strip().removeprefix("£"))
        if 0 <= amount < 10**12 and amount == round(amount, 12):
            return amount
    except InvalidOperation:
        pass
    raise CannotRun(f"{option} cannot be {text!r}. Give a number that is not negative, such as 0.01.")
