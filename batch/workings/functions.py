"""Functions of numbers and dates, each with its NumPy form, its Excel form and its words."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from batch.workings import calendar
from batch.workings.calendar import Column
from batch.workings.expression import BLANK, Expr, FormulaRow, Literal, Operand, Reader, as_expr
from batch.workings.forms import Binding, Text
from batch.workings.ratios import Ratios
from batch.workings.scope import Scope


@dataclass(frozen=True)
class _Function:
    """A function's three forms. Calling it builds an expression, which is blank if any operand is."""

    numpy: Callable[..., Column]
    excel: str  # A template, with {} for each operand.
    spoken: str  # The same, in words.
    binding: Binding = Binding.ATOM
    at_month_end: _Function | None = None  # Its form under the convention missing_day=month_end.

    @property
    def picks_one(self) -> bool:
        """Whether its answer is one of its two operands, so that it can be exact, and a statement can name it."""
        return self.numpy in (np.minimum, np.maximum)

    def under(self, month_end: bool) -> _Function:
        """The form to use under the convention missing_day."""
        return self.at_month_end if month_end and self.at_month_end else self

    def __call__(self, *operands: Operand) -> Expr:
        args = [as_expr(operand) for operand in operands]
        return BLANK if any(arg is BLANK for arg in args) else _Call(self, args)


class _Call(Expr):
    def __init__(self, function: _Function, args: list[Expr]) -> None:
        super().__init__(*args)
        self.function = function

    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(self.function.under(scope.month_end).numpy(*(scope[arg] for arg in self.args)))

    def exact(self, scope: Scope) -> Ratios:
        if not self.function.picks_one:
            return super().exact(scope)
        first, second = self.args
        return first.exact(scope).where(scope[self] == scope[first], second.exact(scope))

    def formula(self, sheet: FormulaRow) -> Text:
        function = self.function.under(sheet.month_end)
        return Text(function.excel.format(*(arg.formula(sheet).text for arg in self.args)), function.binding)

    def words(self, reader: Reader) -> Text:
        if self.function.picks_one:
            first, second = self.args
            is_first = reader.holds(first.equals(self))
            if is_first is not None:
                return (first if is_first else second).words(reader)
        spoken = (arg.words(reader).within(Binding.SUM) for arg in self.args)
        return Text(self.function.spoken.format(*spoken), Binding.PHRASE)


lesser = _Function(np.minimum, "MIN({},{})", "lesser of {} and {}")
greater = _Function(np.maximum, "MAX({},{})", "greater of {} and {}")
earlier = _Function(np.minimum, "MIN({},{})", "earlier of {} and {}")
later = _Function(np.maximum, "MAX({},{})", "later of {} and {}")
whole_part = _Function(np.floor, "INT({})", "{}, rounded down")
remainder = _Function(np.mod, "MOD({},{})", "remainder of ({}) ÷ {}")
year_of = _Function(calendar.year_of, "YEAR({})", "year of {}")
month_of = _Function(calendar.month_of, "MONTH({})", "month of {}")
day_of = _Function(calendar.day_of, "DAY({})", "day of {}")
days_in_month = _Function(calendar.days_in_month, "DAY(EOMONTH({},0))", "days in the month of {}")
date_of = _Function(calendar.date_of, "DATE({},{},{})", "{2}/{1}/{0}")
# Serial numbers that leave 2 when divided by 7 are Mondays.
monday_on_or_after = _Function(
    lambda day: day + np.mod(2 - day, 7), "{0}+MOD(2-{0},7)", "first Monday on or after {}", Binding.SUM
)

# Whatever the convention, this moves a day that the month lacks back to its last day.
add_months_moving_back = _Function(partial(calendar.add_months, month_end=True), "EDATE({},{})", "{} plus {} months")
add_months = _Function(
    partial(calendar.add_months, month_end=False),
    "EDATE({0},{1})+(DAY(EDATE({0},{1}))<DAY({0}))",
    "{} plus {} months",
    Binding.SUM,
    at_month_end=add_months_moving_back,
)

_MONTHS_APART = "12*(YEAR({1})-YEAR({0}))+MONTH({1})-MONTH({0})"
complete_months = _Function(
    partial(calendar.complete_months, month_end=False),
    f"MAX(0,{_MONTHS_APART}-(DAY({{1}})<DAY({{0}})))",
    "complete months from {} to {}",
    at_month_end=_Function(
        partial(calendar.complete_months, month_end=True),
        f"MAX(0,{_MONTHS_APART}-AND(DAY({{1}})<DAY({{0}}),DAY({{1}}+1)>1))",
        "",
    ),
)


class _Reworded(Expr):
    """An expression that reads better as one phrase than as its parts."""

    def __init__(self, inner: Expr, spoken: str, *subjects: Operand) -> None:
        super().__init__(inner)
        self.spoken = spoken
        self.subjects = [as_expr(subject) for subject in subjects]

    def evaluate(self, scope: Scope) -> Column:
        return scope[self.args[0]]

    def formula(self, sheet: FormulaRow) -> Text:
        return self.args[0].formula(sheet)

    def words(self, reader: Reader) -> Text:
        spoken = (subject.words(reader).within(Binding.SUM) for subject in self.subjects)
        return Text(self.spoken.format(*spoken), Binding.PHRASE)


def _reworded(inner: Expr, spoken: str, *subjects: Operand) -> Expr:
    return inner if inner is BLANK else _Reworded(inner, spoken, *subjects)


def days_between(start: Operand, end: Operand) -> Expr:
    """The days from one date to another, or nil if the second is earlier."""
    # INT changes nothing, but stops a spreadsheet from taking the count for a date.
    return _reworded(greater(0, whole_part(as_expr(end) - start)), "days from {} to {}", start, end)


def add_years(day: Operand, years: Operand) -> Expr:
    """The anniversary of a day. That of 29 February follows the convention missing_day."""
    months = Literal(12 * years) if isinstance(years, int) else 12 * as_expr(years)
    spoken = "{} plus 1 year" if years == 1 else "{} plus {} years"
    return _reworded(add_months(day, months), spoken, day, years)


def months_before(day: Operand, months: Operand) -> Expr:
    """The same day some months earlier. One that the month lacks follows the convention missing_day."""
    return _reworded(add_months(day, 0 - as_expr(months)), "{1} months before {0}", day, months)


def years_before(day: Operand, years: Operand) -> Expr:
    """The same day some years earlier. That for 29 February follows the convention missing_day."""
    return _reworded(add_months(day, 12 * (0 - as_expr(years))), "{1} years before {0}", day, years)


def complete_years(start: Operand, end: Operand) -> Expr:
    """The whole years from one date to another, such as an age last birthday."""
    return _reworded(whole_part(complete_months(start, end) / 12), "complete years from {} to {}", start, end)


def age_next_birthday(born: Operand, on: Operand) -> Expr:
    """The age that a person will next reach after a day."""
    return _reworded(complete_years(born, on) + 1, "age next birthday on {1}, born {0}", born, on)


def scheme_year_of(day: Operand) -> Expr:
    """The year whose 1 April starts the scheme year that holds this day."""
    return _reworded(year_of(add_months_moving_back(day, -3)), "scheme year that holds {}", day)
