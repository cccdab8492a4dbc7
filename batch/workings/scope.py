"""Where expressions are evaluated: some rows' inputs, and the steps worked from them so far."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from typing import Any, Protocol

import numpy as np

from batch.workings.calendar import Column
from batch.workings.masks import MANY_ROWS, where
from batch.workings.ratios import Ratios

Rounding = Callable[[Column, int], Column]  # Rounds some values to a number of places.
# Picking out rows and putting their answers back costs about as much as working the rest, if a third are spared.
_MOST_SHARE_TO_PICK_OUT = 2 / 3


class Quantity(Protocol):
    """What a scope needs to know of an expression."""

    is_condition: bool
    has_column: bool

    @property
    def sources(self) -> frozenset[Quantity]: ...

    def evaluate(self, scope: Scope) -> Column: ...


class Scope:
    """Works out expressions for some rows, and remembers the steps and conditions that it has worked."""

    def __init__(self, inputs: Mapping[str, Column], rows: int, *, month_end: bool) -> None:
        self.inputs = inputs
        self.rows = rows
        self.month_end = month_end
        self.replaced: frozenset[Quantity] = frozenset()  # What has been given values, and is not worked out.
        self.rounding: Rounding | None = None  # Another system's way of rounding, in place of ours.
        self.exact_steps: dict[Quantity, Ratios] = {}  # The steps already worked in fractions.
        self._known: dict[Quantity, Column] = {}

    def __getitem__(self, expr: Quantity) -> Column:
        """The expression's values. One that is the same for every row may come back as a single value."""
        values = self._known.get(expr)
        if values is None:
            values = self._work_out(expr)
            # Conditions are shared between many steps and cost a byte a row; other partial sums are not kept.
            if expr.is_condition or expr.has_column:
                self._known[expr] = values
        return values

    def _work_out(self, expr: Quantity) -> Column:
        return expr.evaluate(self)

    def column(self, expr: Quantity) -> Column:
        """The expression's value for each row."""
        with np.errstate(all="ignore"):  # Blanks are NaN by design.
            values = self[expr]
        return values if values.ndim else np.full(self.rows, values)

    def only_where(self, applies: Column, expr: Quantity) -> Column:
        """The expression's values in the rows where it applies, and a blank in the rest."""
        count = np.count_nonzero(applies)
        if not count:
            return np.asarray(np.nan)
        if applies.size < MANY_ROWS or count > _MOST_SHARE_TO_PICK_OUT * self.rows:
            return where(applies, self[expr], np.nan)
        rows = np.flatnonzero(applies)
        values = np.full(self.rows, np.nan)
        values[rows] = self.take(rows)[expr]
        return values

    def take(self, rows: Column) -> Scope:
        """A scope for the rows at these positions."""
        return _SomeRows(self, rows)

    def replacing(
        self, replacements: Mapping[Any, Column], owners: Collection[Quantity] = (), rounding: Rounding | None = None
    ) -> Scope:
        """The same rows with these given other values, and whatever follows worked again.

        If a mere part of some steps is replaced, or they are to round another way, name them as `owners`.
        """
        return _Altered(self, replacements, frozenset(owners), rounding or self.rounding)


class _SomeRows(Scope):
    """Some of another scope's rows. It takes that scope's steps, and does not work them again."""

    def __init__(self, whole: Scope, rows: Column) -> None:
        super().__init__({}, len(rows), month_end=whole.month_end)
        self._whole = whole
        self._positions = rows
        self.replaced = whole.replaced
        self.rounding = whole.rounding

    def _work_out(self, expr: Quantity) -> Column:
        if expr.has_column or expr in self.replaced or expr in self._whole._known:
            values = self._whole[expr]
            return values[self._positions] if values.ndim else values
        return expr.evaluate(self)


class _Altered(Scope):
    """Another scope with some values replaced. It works again only what depends on them."""

    def __init__(
        self,
        original: Scope,
        replacements: Mapping[Any, Column],
        owners: frozenset[Quantity],
        rounding: Rounding | None,
    ) -> None:
        super().__init__(original.inputs, original.rows, month_end=original.month_end)
        self._original = original
        self._changed = owners.union(replacements)
        self.rounding = rounding
        self._known.update(replacements)
        self.replaced = original.replaced.union(replacements)

    def _work_out(self, expr: Quantity) -> Column:
        if expr in self._original.replaced:
            return self._original[expr]
        if expr.has_column and not self._is_affected(expr):
            return self._original[expr]
        return expr.evaluate(self)

    def _is_affected(self, expr: Quantity) -> bool:
        return expr in self._changed or not self._changed.isdisjoint(expr.sources)
