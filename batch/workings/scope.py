"""Where expressions are evaluated: some rows' inputs, and the steps worked from them so far."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from batch.workings.calendar import Column
from batch.workings.expression import Expr, Named
from batch.workings.ratios import Ratios


class Scope:
    def __init__(self, inputs: Mapping[str, Column], rows: int, *, month_end: bool) -> None:
        self.inputs, self.rows, self.month_end = inputs, rows, month_end
        self.replaced: frozenset[Expr] = frozenset()
        self.exact_steps: dict[Expr, Ratios] = {}
        self._known: dict[Expr, Column] = {}

    def __getitem__(self, expr: Expr) -> Column:
        """The expression's values. One that is the same for every row may come back as a single value."""
        values = self._known.get(expr)
        if values is None:
            values = self._work_out(expr)
            # Conditions are shared between many steps and cost a byte a row; other partial sums are not kept.
            if expr.is_condition or isinstance(expr, Named):
                self._known[expr] = values
        return values

    def _work_out(self, expr: Expr) -> Column:
        return expr.evaluate(self)

    def column(self, expr: Expr) -> Column:
        """The expression's value for each row."""
        with np.errstate(all="ignore"):  # Blanks are NaN by design.
            values = self[expr]
        return values if values.ndim else np.full(self.rows, values)

    def take(self, rows: Column) -> Scope:
        return _SomeRows(self, rows)

    def replacing(self, replacements: Mapping[Expr, Column]) -> Scope:
        """The same rows with these inputs or steps given other values, and whatever follows worked again."""
        return _Altered(self, replacements)


class _SomeRows(Scope):
    def __init__(self, whole: Scope, rows: Column) -> None:
        super().__init__({}, len(rows), month_end=whole.month_end)
        self._whole, self._positions = whole, rows
        self.replaced = whole.replaced

    def _work_out(self, expr: Expr) -> Column:
        if isinstance(expr, Named):
            values = self._whole[expr]
            return values[self._positions] if values.ndim else values
        return expr.evaluate(self)


class _Altered(Scope):
    def __init__(self, original: Scope, replacements: Mapping[Expr, Column]) -> None:
        super().__init__(original.inputs, original.rows, month_end=original.month_end)
        self._original = original
        self._known.update(replacements)
        self.replaced = frozenset(replacements)

    def _work_out(self, expr: Expr) -> Column:
        if isinstance(expr, Named) and self.replaced.isdisjoint(expr.sources):
            return self._original[expr]
        return expr.evaluate(self)
