"""Choosing between values, and dealing with blanks."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from batch.workings.calendar import Column
from batch.workings.expression import (
    ALWAYS,
    BLANK,
    NEVER,
    Condition,
    Expr,
    FormulaRow,
    Literal,
    Named,
    Operand,
    Reader,
    as_expr,
)
from batch.workings.forms import NO_FACTOR, Binding, Text
from batch.workings.masks import where
from batch.workings.ratios import Ratios
from batch.workings.scope import Scope

_ZERO = Ratios.of(np.zeros(1))


class _NeverBlank(Expr):
    """An expression that deals with blanks itself, so that a comparison with it needs no guard in Excel."""

    def may_be_blank(self) -> list[Named]:
        return []


class Choose(_NeverBlank):
    """One value in the rows where a condition holds, and another in the rest."""

    def __init__(self, condition: Expr, then: Expr, otherwise: Expr) -> None:
        super().__init__(condition, then, otherwise)
        self.condition = condition
        self.then = then
        self.otherwise = otherwise

    def evaluate(self, scope: Scope) -> Column:
        chosen = scope[self.condition]
        if chosen.all():
            return scope[self.then]
        if not chosen.any():
            return scope[self.otherwise]
        return where(chosen, scope[self.then], scope[self.otherwise])

    def exact(self, scope: Scope) -> Ratios:
        return self.then.exact(scope).where(scope[self.condition], self.otherwise.exact(scope))

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(f"IF({','.join(arg.formula(sheet).text for arg in self.args)})")

    def words(self, reader: Reader) -> Text:
        holds = reader.holds(self.condition)
        if holds is not None:
            return (self.then if holds else self.otherwise).words(reader)
        condition = self.condition.words(reader)
        then = self.then.words(reader)
        otherwise = self.otherwise.words(reader)
        return Text(f"{then.within(Binding.SUM)} if {condition.text}, else {otherwise.text}", Binding.PHRASE)


def choose(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    """The vocabulary's `if`. A condition that is already known leaves only its own branch."""
    if condition is ALWAYS:
        return as_expr(then)
    if condition is NEVER:
        return as_expr(otherwise)
    return Choose(condition, as_expr(then), as_expr(otherwise))


class _Pick(_NeverBlank):
    def __init__(self, position: Expr, options: Sequence[Expr]) -> None:
        super().__init__(position, *options)
        self.position = position
        self.options = options

    def evaluate(self, scope: Scope) -> Column:
        position = scope[self.position]
        picked = np.full(scope.rows, np.nan)
        for number, option in enumerate(self.options, 1):
            np.copyto(picked, scope[option], where=position == number)
        return picked

    def exact(self, scope: Scope) -> Ratios:
        picked = _ZERO
        for number, option in enumerate(self.options, 1):
            picked = option.exact(scope).where(scope[self.position] == number, picked)
        return picked

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(f"CHOOSE({','.join(arg.formula(sheet).text for arg in self.args)})")

    def words(self, reader: Reader) -> Text:
        for number, option in enumerate(self.options, 1):
            if reader.holds(self.position.equals(number)):
                return option.words(reader)
        options = ", ".join(option.words(reader).text for option in self.options)
        return Text(f"item ({self.position.words(reader).text}) of {options}", Binding.PHRASE)


def pick(position: Expr, options: Sequence[Expr]) -> Expr:
    """The option at this position, counting from 1."""
    return _Pick(position, options) if options else BLANK


class _Given(Condition):
    """Whether a cell is filled or, with `as_number`, whether it holds a number."""

    def __init__(self, named: Named, *, as_number: bool) -> None:
        super().__init__(named)
        self.named = named
        self.as_number = as_number

    def evaluate(self, scope: Scope) -> Column:
        return ~np.isnan(scope[self.named]) if self.as_number else self.named.applies(scope)

    def formula(self, sheet: FormulaRow) -> Text:
        cell = sheet.cell(self.named)
        return Text(f"ISNUMBER({cell})") if self.as_number else Text(f'{cell}<>""', Binding.COMPARISON)

    def words(self, reader: Reader) -> Text:
        return Text(f"{self.named.name} is given", Binding.COMPARISON)


def _named(expr: Expr) -> Named:
    if not isinstance(expr, Named):
        raise TypeError("Only an input or a step can be tested for a blank.")
    return expr


def given(expr: Expr) -> Expr:
    """The input is not blank, or the step applies to the row."""
    return NEVER if expr is BLANK else _Given(_named(expr), as_number=False)


def has_figure(expr: Expr) -> Expr:
    """The step applies and its tables had an answer."""
    return _Given(_named(expr), as_number=True)


def either(first: Expr, otherwise: Operand) -> Expr:
    """The first if it is given, else the other."""
    return first if otherwise is BLANK else choose(given(first), first, otherwise)


class _Total(_NeverBlank):
    """Adds the parts that apply. A part that applies and lacks a factor leaves no total."""

    def __init__(self, parts: Sequence[Named]) -> None:
        super().__init__(*parts)
        self.parts = parts

    def term(self, position: int) -> Expr:
        """What the part at this position adds to the total."""
        return self.parts[position]

    def addends(self) -> list[tuple[Named, int]]:
        return [each for position in range(len(self.parts)) for each in self.term(position).addends()]

    def evaluate(self, scope: Scope) -> Column:
        summed = np.zeros(scope.rows)
        for position, part in enumerate(self.parts):
            applies = part.applies(scope)
            if applies.any():
                summed += where(applies, scope[self.term(position)], 0.0)
        return summed

    def exact(self, scope: Scope) -> Ratios:
        summed = _ZERO
        for position, part in enumerate(self.parts):
            applies = part.applies(scope)
            if applies.any():
                summed += self.term(position).exact(scope).where(applies, _ZERO)
        return summed

    def formula(self, sheet: FormulaRow) -> Text:
        cells = ",".join(sheet.cell(part) for part in self.parts)
        if len(self.parts) > 1:
            return self._unless_lacking(f"SUM({cells})", sheet)
        if self.fallible and not sheet.factors_found:
            return Text(f'IF({cells}="",0,{cells})')  # N() would turn a missing factor into nil.
        return Text(f"N({cells})")

    def _unless_lacking(self, formula: str, sheet: FormulaRow) -> Text:
        """Makes a formula an error where one of the parts lacks its factor."""
        # SUM passes over text, and would turn a missing factor into a smaller total.
        fallible = [part for part in self.parts if part.fallible]
        if not fallible or sheet.factors_found:
            return Text(formula)
        return Text(f'IF(COUNTIF({sheet.span(fallible)},"{NO_FACTOR}")>0,NA(),{formula})')

    def words(self, reader: Reader) -> Text:
        shown = [position for position, part in enumerate(self.parts) if reader.holds(given(part)) is not False]
        terms = [self.term(position).words(reader) for position in shown]
        if len(terms) > 1:
            return Text(" + ".join(term.text for term in terms), Binding.SUM)
        return terms[0] if terms else Text("0")


def total(parts: Iterable[Expr]) -> Expr:
    """The sum of these inputs and steps, taking a blank as nil."""
    present = [_named(part) for part in parts if part is not BLANK]
    return _Total(present) if present else Literal(0)


def nil(expr: Expr) -> Expr:
    """The input or step, taking a blank as nil."""
    return total([expr])


class _SumProduct(_Total):
    """A total in which each part is first multiplied by its weight."""

    def __init__(self, weights: Sequence[Named], rates: Sequence[Named]) -> None:
        super().__init__(rates)
        self.args = (*weights, *rates)
        self.weights = weights

    def term(self, position: int) -> Expr:
        return self.weights[position] * self.parts[position]

    def formula(self, sheet: FormulaRow) -> Text:
        return self._unless_lacking(f"SUMPRODUCT({sheet.span(self.weights)},{sheet.span(self.parts)})", sheet)


def sum_product(weights: Sequence[Expr], rates: Sequence[Expr]) -> Expr:
    """Each weight × its rate, where the rate applies, added up. Each list must be steps made one after another."""
    pairs = [(_named(weight), _named(rate)) for weight, rate in zip(weights, rates, strict=True) if rate is not BLANK]
    if not pairs:
        return Literal(0)
    return _SumProduct([weight for weight, _ in pairs], [rate for _, rate in pairs])
