"""Expressions and their operators.

Every expression has three forms side by side: `evaluate` (NumPy), `formula` (Excel) and `words` (statements and the
manual). A blank is NaN: arithmetic on it is blank, and a comparison with it is false. Whatever is known when the
calculation is defined is folded away, which is how the columns of a benefit that the extract lacks drop out.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, reduce
from typing import Any, Protocol, TypeAlias

import numpy as np

from batch.workings.calendar import Column, serial
from batch.workings.forms import Binding, Text
from batch.workings.ratios import Ratios
from batch.workings.scope import Scope
from batch.workings.units import Unit

Operand: TypeAlias = "Expr | float | date"


class Expr:
    is_condition = False
    has_column = False

    def __init__(self, *args: Expr) -> None:
        self.args = args
        # Whether a table could fail to give this a value.
        self.fallible: bool = not self.is_condition and any(arg.fallible for arg in args)

    @cached_property
    def sources(self) -> frozenset[Named]:
        """Every input and step that this is worked from."""
        direct = {expr for expr in self.own_parts() if isinstance(expr, Named)}
        return frozenset(direct).union(*(named.sources for named in direct))

    def own_parts(self) -> Collection[Expr]:
        """The expressions inside this one, as far as the inputs and steps that it names."""
        found = dict[Expr, None]()
        pending = list(self.args)
        while pending:
            expr = pending.pop()
            if expr not in found and not isinstance(expr, Named):
                pending.extend(expr.args)
            found[expr] = None
        return found

    def addends(self) -> list[tuple[Named, int]]:
        """If this is a sum, the columns that it adds (1) and subtracts (-1)."""
        return []

    def evaluate(self, scope: Scope) -> Column:
        raise NotImplementedError

    def formula(self, sheet: FormulaRow) -> Text:
        raise NotImplementedError

    def words(self, reader: Reader) -> Text:
        raise NotImplementedError

    def exact(self, scope: Scope) -> Ratios:
        """The value as fractions. Whole numbers and decimals as given need no more than this."""
        return Ratios.of(scope[self])

    def may_be_blank(self) -> list[Named]:
        """The cells that leave this blank if they hold no number."""
        return [named for arg in self.args for named in arg.may_be_blank()]

    def __bool__(self) -> bool:
        raise TypeError("An expression stands for a whole column: use &, |, ~ and choose(), not and, or, not and if.")

    def __add__(self, other: Operand) -> Expr:
        return _arithmetic(_ADD, self, other)

    def __radd__(self, other: Operand) -> Expr:
        return _arithmetic(_ADD, other, self)

    def __sub__(self, other: Operand) -> Expr:
        return _arithmetic(_SUBTRACT, self, other)

    def __rsub__(self, other: Operand) -> Expr:
        return _arithmetic(_SUBTRACT, other, self)

    def __mul__(self, other: Operand) -> Expr:
        return _arithmetic(_MULTIPLY, self, other)

    def __rmul__(self, other: Operand) -> Expr:
        return _arithmetic(_MULTIPLY, other, self)

    def __truediv__(self, other: Operand) -> Expr:
        return _arithmetic(_DIVIDE, self, other)

    def __rtruediv__(self, other: Operand) -> Expr:
        return _arithmetic(_DIVIDE, other, self)

    def __pow__(self, other: Operand) -> Expr:
        return _arithmetic(_POWER, self, other)

    def __lt__(self, other: Operand) -> Expr:
        return _compare(_Operator(operator.lt, "<", "<"), self, other)

    def __le__(self, other: Operand) -> Expr:
        return _compare(_Operator(operator.le, "<=", "≤"), self, other)

    def __gt__(self, other: Operand) -> Expr:
        return _compare(_Operator(operator.gt, ">", ">"), self, other)

    def __ge__(self, other: Operand) -> Expr:
        return _compare(_Operator(operator.ge, ">=", "≥"), self, other)

    def equals(self, other: Operand) -> Expr:
        return _compare(_Operator(operator.eq, "=", "="), self, other)

    def __and__(self, other: Expr) -> Expr:
        return all_of([self, other])

    def __or__(self, other: Expr) -> Expr:
        return any_of([self, other])

    def __invert__(self) -> Expr:
        if isinstance(self, _Not):
            return self.args[0]
        return NEVER if self is ALWAYS else ALWAYS if self is NEVER else _Not(self)


class Named(Expr):
    """An input or a step: something with a column of its own."""

    has_column = True
    name: str
    label: str
    unit: Unit
    optional: bool

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(sheet.cell(self))

    def words(self, reader: Reader) -> Text:
        return Text(reader.say(self))

    def may_be_blank(self) -> list[Named]:
        return [self] if self.optional or self.fallible else []

    def addends(self) -> list[tuple[Named, int]]:
        return [(self, 1)]

    def applies(self, scope: Scope) -> Column:
        """The rows whose cell is not empty."""
        raise NotImplementedError

    def show(self, value: float) -> str:
        return self.unit.show(value)


class Literal(Expr):
    def __init__(self, value: float, excel: str | None = None, spoken: str | None = None) -> None:
        self.is_condition = isinstance(value, bool)
        super().__init__()
        self.value = value
        self._excel = excel or f"{value:.15g}"
        self._spoken = spoken or self._excel

    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(self.value, dtype=bool if self.is_condition else float)

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(self._excel)

    def words(self, reader: Reader) -> Text:
        return Text(self._spoken)


BLANK: Expr = Literal(math.nan, '""', "blank")
ALWAYS: Expr = Literal(True, "TRUE", "always")
NEVER: Expr = Literal(False, "FALSE", "never")


def as_expr(operand: Operand) -> Expr:
    if isinstance(operand, Expr):
        return operand
    if isinstance(operand, date):
        excel = f"DATE({operand.year},{operand.month},{operand.day})"
        return Literal(serial(operand), excel, Unit.DATE.show(serial(operand)))
    return Literal(operand)


def _is_literal(expr: Expr, value: float) -> bool:
    return isinstance(expr, Literal) and expr.value == value


@dataclass(frozen=True)
class _Operator:
    apply: Callable[[Any, Any], Any]
    excel: str
    spoken: str
    binding: Binding = Binding.COMPARISON
    identity: int | None = None
    commutes: bool = False

    def join(self, left: Text, symbol: str, right: Text) -> Text:
        return Text(f"{left.within(self.binding)}{symbol}{right.within(self.binding + 1)}", self.binding)


_ADD = _Operator(operator.add, "+", "+", Binding.SUM, identity=0, commutes=True)
_SUBTRACT = _Operator(operator.sub, "-", "−", Binding.SUM, identity=0)
_MULTIPLY = _Operator(operator.mul, "*", "×", Binding.PRODUCT, identity=1, commutes=True)
_DIVIDE = _Operator(operator.truediv, "/", "÷", Binding.PRODUCT, identity=1)
_POWER = _Operator(operator.pow, "^", "^", Binding.POWER, identity=1)


class _Binary(Expr):
    def __init__(self, op: _Operator, left: Expr, right: Expr) -> None:
        super().__init__(left, right)
        self.op = op
        self.left = left
        self.right = right

    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(self.op.apply(scope[self.left], scope[self.right]))

    def formula(self, sheet: FormulaRow) -> Text:
        return self.op.join(self.left.formula(sheet), self.op.excel, self.right.formula(sheet))

    def words(self, reader: Reader) -> Text:
        return self.op.join(self.left.words(reader), f" {self.op.spoken} ", self.right.words(reader))


class _Arithmetic(_Binary):
    def exact(self, scope: Scope) -> Ratios:
        if self.op is _POWER:  # Irrational, or else a short decimal that its float names exactly.
            return super().exact(scope)
        ratios: Ratios = self.op.apply(self.left.exact(scope), self.right.exact(scope))
        return ratios

    def addends(self) -> list[tuple[Named, int]]:
        if self.op not in (_ADD, _SUBTRACT):
            return []
        way = 1 if self.op is _ADD else -1
        return [*self.left.addends(), *((named, way * sign) for named, sign in self.right.addends())]

    def words(self, reader: Reader) -> Text:
        left = self.left.words(reader)
        right = self.right.words(reader)
        if right.text == str(self.op.identity):
            return left
        if self.op.commutes and left.text == str(self.op.identity):
            return right
        if self.op is _DIVIDE and right.text == "100" and left.binding >= Binding.PRODUCT and left.text.endswith("%"):
            return left
        return self.op.join(left, f" {self.op.spoken} ", right)


def _arithmetic(op: _Operator, first: Operand, second: Operand) -> Expr:
    left = as_expr(first)
    right = as_expr(second)
    if left is BLANK or right is BLANK:
        return BLANK
    if op.identity is not None and _is_literal(right, op.identity):
        return left
    if op.identity is not None and op.commutes and _is_literal(left, op.identity):
        return right
    return _Arithmetic(op, left, right)


class Condition(Expr):
    is_condition = True

    def may_be_blank(self) -> list[Named]:
        return []


class _Comparison(Condition, _Binary):
    def formula(self, sheet: FormulaRow) -> Text:
        # Excel takes an empty cell for 0 and ranks text above every number, so blanks are ruled out first.
        plain = super().formula(sheet)
        cells = list(dict.fromkeys(sheet.cell(named) for arg in self.args for named in arg.may_be_blank()))
        if not cells:
            return plain
        if isinstance(self.left, Named) and isinstance(self.right, Literal) and not self.op.apply(0, self.right.value):
            return self.op.join(Text(f"N({cells[0]})"), self.op.excel, self.right.formula(sheet))
        present = f"ISNUMBER({cells[0]})" if len(cells) == 1 else f"COUNT({','.join(cells)})={len(cells)}"
        return Text(f"IF({present},{plain.text},FALSE)")


def _compare(op: _Operator, left: Expr, other: Operand) -> Expr:
    right = as_expr(other)
    if left is BLANK or right is BLANK:
        return NEVER
    if isinstance(left, Literal) and isinstance(right, Literal):
        return ALWAYS if op.apply(left.value, right.value) else NEVER
    return _Comparison(op, left, right)


class _Not(Condition):
    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(~scope[self.args[0]])

    def formula(self, sheet: FormulaRow) -> Text:
        inner = self.args[0].formula(sheet)
        if against_text := re.fullmatch(r'([^()<>=]+)(<>|=)("\w*")', inner.text):
            cell, symbol, text = against_text.groups()
            return Text(f"{cell}{'=' if symbol == '<>' else '<>'}{text}", Binding.COMPARISON)
        return Text(f"NOT({inner.text})")

    def words(self, reader: Reader) -> Text:
        return Text(f"not {self.args[0].words(reader).within(Binding.ATOM)}", Binding.COMPARISON)


class _Connective(Condition):
    def __init__(self, word: str, conditions: list[Expr]) -> None:
        super().__init__(*conditions)
        self.word = word

    def evaluate(self, scope: Scope) -> Column:
        combine = operator.and_ if self.word == "and" else operator.or_
        return np.asarray(reduce(combine, (scope[arg] for arg in self.args)))

    def formula(self, sheet: FormulaRow) -> Text:
        terms = [term for arg in self.args for term in self._flat(arg)]
        return Text(f"{self.word.upper()}({','.join(dict.fromkeys(term.formula(sheet).text for term in terms))})")

    def words(self, reader: Reader) -> Text:
        terms = [term.words(reader).within(Binding.COMPARISON) for arg in self.args for term in self._flat(arg)]
        return Text(f" {self.word} ".join(dict.fromkeys(terms)), Binding.PHRASE)

    def _flat(self, term: Expr) -> list[Expr]:
        if isinstance(term, _Connective) and term.word == self.word:
            return [inner for arg in term.args for inner in self._flat(arg)]
        return [term]


def _connect(word: str, conditions: Iterable[Expr], neutral: Expr) -> Expr:
    kept = [condition for condition in dict.fromkeys(conditions) if condition is not neutral]
    if any(condition is ~neutral for condition in kept):
        return ~neutral
    return _Connective(word, kept) if len(kept) > 1 else kept[0] if kept else neutral


def all_of(conditions: Iterable[Expr]) -> Expr:
    return _connect("and", conditions, ALWAYS)


def any_of(conditions: Iterable[Expr]) -> Expr:
    return _connect("or", conditions, NEVER)


class FormulaRow(Protocol):
    """The row of a worksheet that a formula is written for."""

    month_end: bool
    factors_found: bool  # The formula is only reached when every look-up succeeded.

    def at(self, name: str) -> str: ...

    def cell(self, named: Named) -> str: ...

    def span(self, named: Sequence[Named]) -> str:
        """The range from the leftmost of these cells to the rightmost."""


class Reader(Protocol):
    """Supplies one member's numbers for a statement, or the columns' names for the manual."""

    def say(self, named: Named) -> str: ...

    def table(self, name: str, title: str) -> str: ...

    def holds(self, condition: Expr) -> bool | None:
        """None when there is no member in view."""
