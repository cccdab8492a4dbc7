"""Expressions and their operators.

Every expression has three forms side by side: `evaluate` (NumPy), `formula` (Excel) and `words` (statements and the
manual). A blank is NaN: arithmetic on it is blank, and a comparison with it is false. Whatever is known when the
calculation is defined is folded away, which is how the columns of a benefit that the extract lacks drop out.
"""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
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
    """A quantity that has a value in every row. Python's operators on it build larger ones."""

    is_condition = False  # Its values are true or false, and never blank.
    has_column = False  # A scope keeps its values once they are worked.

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
        """Its values, from NumPy. Callers ask the scope, which remembers them."""
        raise NotImplementedError

    def formula(self, sheet: FormulaRow) -> Text:
        """Its Excel formula, for one row of a sheet."""
        raise NotImplementedError

    def words(self, reader: Reader) -> Text:
        """The sum in words, for a statement or the manual."""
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
        return _compare(_LESS, self, other)

    def __le__(self, other: Operand) -> Expr:
        return _compare(_AT_MOST, self, other)

    def __gt__(self, other: Operand) -> Expr:
        return _compare(_MORE, self, other)

    def __ge__(self, other: Operand) -> Expr:
        return _compare(_AT_LEAST, self, other)

    def equals(self, other: Operand) -> Expr:
        """The rows where the two are equal. Python's `==` is left alone, as expressions are keys of dictionaries."""
        return _compare(_EQUAL, self, other)

    def __and__(self, other: Expr) -> Expr:
        return all_of([self, other])

    def __or__(self, other: Expr) -> Expr:
        return any_of([self, other])

    def __invert__(self) -> Expr:
        if isinstance(self, _Not):
            return self.args[0]
        if self is ALWAYS:
            return NEVER
        if self is NEVER:
            return ALWAYS
        return _Not(self)


class Named(Expr):
    """An input or a step: something with a column of its own."""

    has_column = True
    name: str
    label: str
    unit: Unit
    optional: bool  # Its cell may be empty in some rows.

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
        """One of its values, as a person would write it."""
        return self.unit.show(value)


class Literal(Expr):
    """A value that is the same in every row, and is known when the calculation is defined."""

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
    """Lets a plain number or date stand where an expression is wanted."""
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
    """An operator's three forms, and what may be simplified around it."""

    apply: Callable[[Any, Any], Any]
    excel: str
    spoken: str
    binding: Binding = Binding.COMPARISON
    identity: int | None = None  # The operand on the right that changes nothing, and so can be left out.
    commutes: bool = False

    def join(self, left: Text, symbol: str, right: Text) -> Text:
        """Writes two operands with a symbol between them, and brackets only where they are needed."""
        return Text(f"{left.within(self.binding)}{symbol}{right.within(self.binding + 1)}", self.binding)


_ADD = _Operator(operator.add, "+", "+", Binding.SUM, identity=0, commutes=True)
_SUBTRACT = _Operator(operator.sub, "-", "−", Binding.SUM, identity=0)
_MULTIPLY = _Operator(operator.mul, "*", "×", Binding.PRODUCT, identity=1, commutes=True)
_DIVIDE = _Operator(operator.truediv, "/", "÷", Binding.PRODUCT, identity=1)
_POWER = _Operator(operator.pow, "^", "^", Binding.POWER, identity=1)
_LESS = _Operator(operator.lt, "<", "<")
_AT_MOST = _Operator(operator.le, "<=", "≤")
_MORE = _Operator(operator.gt, ">", ">")
_AT_LEAST = _Operator(operator.ge, ">=", "≥")
_EQUAL = _Operator(operator.eq, "=", "=")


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
        direction = 1 if self.op is _ADD else -1
        on_the_right = [(named, direction * sign) for named, sign in self.right.addends()]
        return [*self.left.addends(), *on_the_right]

    def words(self, reader: Reader) -> Text:
        left = self.left.words(reader)
        right = self.right.words(reader)
        if right.text == str(self.op.identity):
            return left
        if self.op.commutes and left.text == str(self.op.identity):
            return right
        ends_in_a_percentage = left.binding >= Binding.PRODUCT and left.text.endswith("%")
        if self.op is _DIVIDE and right.text == "100" and ends_in_a_percentage:
            return left  # The sign % already says "divided by 100".
        return self.op.join(left, f" {self.op.spoken} ", right)


def _arithmetic(op: _Operator, first: Operand, second: Operand) -> Expr:
    """Builds a sum, folding away a blank and any operand that changes nothing."""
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
    """An expression that is true or false in each row."""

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
        is_false_for_nil = isinstance(self.right, Literal) and not self.op.apply(0, self.right.value)
        if isinstance(self.left, Named) and is_false_for_nil:
            # N() makes a blank nil, which is shorter than a test and gives the same answer here.
            return self.op.join(Text(f"N({cells[0]})"), self.op.excel, self.right.formula(sheet))
        present = f"ISNUMBER({cells[0]})" if len(cells) == 1 else f"COUNT({','.join(cells)})={len(cells)}"
        return Text(f"IF({present},{plain.text},FALSE)")


def _compare(op: _Operator, left: Expr, other: Operand) -> Expr:
    """Builds a comparison, folding it away if its answer is already known."""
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
        # A cell compared with some text reads better with its sign reversed than inside NOT().
        if against_text := re.fullmatch(r'([^()<>=]+)(<>|=)("\w*")', inner.text):
            cell, symbol, text = against_text.groups()
            opposite = "=" if symbol == "<>" else "<>"
            return Text(f"{cell}{opposite}{text}", Binding.COMPARISON)
        return Text(f"NOT({inner.text})")

    def words(self, reader: Reader) -> Text:
        return Text(f"not {self.args[0].words(reader).within(Binding.ATOM)}", Binding.COMPARISON)


class _Connective(Condition):
    """Conditions joined by "and", or by "or"."""

    def __init__(self, word: str, conditions: list[Expr]) -> None:
        super().__init__(*conditions)
        self.word = word

    def evaluate(self, scope: Scope) -> Column:
        combine = operator.and_ if self.word == "and" else operator.or_
        return np.asarray(reduce(combine, (scope[arg] for arg in self.args)))

    def formula(self, sheet: FormulaRow) -> Text:
        terms = dict.fromkeys(term.formula(sheet).text for term in self._terms())
        return Text(f"{self.word.upper()}({','.join(terms)})")

    def words(self, reader: Reader) -> Text:
        terms = dict.fromkeys(term.words(reader).within(Binding.COMPARISON) for term in self._terms())
        return Text(f" {self.word} ".join(terms), Binding.PHRASE)

    def _terms(self) -> Iterator[Expr]:
        """The conditions joined, opening out any that are joined by the same word."""
        for term in self.args:
            if isinstance(term, _Connective) and term.word == self.word:
                yield from term._terms()
            else:
                yield term


def _connect(word: str, conditions: Iterable[Expr], neutral: Expr) -> Expr:
    """Joins conditions. The `neutral` one changes nothing and is dropped, and its opposite settles the matter."""
    kept = [condition for condition in dict.fromkeys(conditions) if condition is not neutral]
    if not kept:
        return neutral
    if any(condition is ~neutral for condition in kept):
        return ~neutral
    return _Connective(word, kept) if len(kept) > 1 else kept[0]


def all_of(conditions: Iterable[Expr]) -> Expr:
    """The rows where every condition holds. With no conditions, that is every row."""
    return _connect("and", conditions, ALWAYS)


def any_of(conditions: Iterable[Expr]) -> Expr:
    """The rows where at least one condition holds. With no conditions, that is no row."""
    return _connect("or", conditions, NEVER)


class FormulaRow(Protocol):
    """The row of a worksheet that a formula is written for."""

    month_end: bool
    factors_found: bool  # The formula is only reached when every look-up succeeded.

    def at(self, name: str) -> str:
        """The address of this row's cell in the column of this name."""

    def cell(self, named: Named) -> str:
        """The address of this row's cell for an input or a step."""

    def span(self, named: Sequence[Named]) -> str:
        """The range from the leftmost of these cells to the rightmost."""


class Reader(Protocol):
    """Supplies one member's numbers for a statement, or the columns' names for the manual."""

    def say(self, named: Named) -> str:
        """How an input or a step is shown in a sum."""

    def table(self, name: str, title: str) -> str:
        """How a table is referred to."""

    def holds(self, condition: Expr) -> bool | None:
        """Whether a condition holds for the member in view, or None when there is no member."""
