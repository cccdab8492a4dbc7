"""The parts of a calculation: steps, headline figures, checks and likely mistakes."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum

from batch.workings.calendar import Column
from batch.workings.expression import ALWAYS, Expr, FormulaRow, Named
from batch.workings.forms import NO_FACTOR
from batch.workings.ratios import Ratios
from batch.workings.scope import Scope
from batch.workings.tables import Edition
from batch.workings.units import Unit


class Step(Named):
    """A named intermediate value. It is blank in the rows where `when` does not hold."""

    def __init__(self, name: str, expr: Expr, label: str, unit: Unit, paragraph: str, when: Expr) -> None:
        self.is_condition = expr.is_condition
        super().__init__(expr, when)
        self.name = name
        self.label = label
        self.unit = unit
        self.optional = when is not ALWAYS
        self.expr = expr
        self.paragraph = paragraph
        self.when = when

    def evaluate(self, scope: Scope) -> Column:
        if not self.optional:
            return scope[self.expr]
        return scope.only_where(scope[self.when], self.expr)

    def exact(self, scope: Scope) -> Ratios:
        if self in scope.replaced:
            return super().exact(scope)
        if self not in scope.exact_steps:
            scope.exact_steps[self] = self.expr.exact(scope).reduced()
        return scope.exact_steps[self]

    def applies(self, scope: Scope) -> Column:
        return scope[self.when]

    def definition(self, sheet: FormulaRow) -> str:
        """The formula in this step's own cell."""
        formula = self.expr.formula(sheet).text
        if self.fallible and not sheet.factors_found:
            formula = f'IFERROR({formula},"{NO_FACTOR}")'
        return f'IF({self.when.formula(sheet).text},{formula},"")' if self.optional else formula


@dataclass(frozen=True)
class Headline:
    """A figure that is reported only for `ok` rows. `before` is the same total without the adjustment."""

    step: Step
    before: Expr | None


class Status(IntEnum):
    """A row's status is the worst of its messages'. A warning leaves it `ok`."""

    OK = 0
    REFERRED = 1
    REJECTED = 2

    @staticmethod
    def of_doubt(*, strict: bool) -> Status:
        """A doubt is a warning, but a strict run refers it."""
        return Status.REFERRED if strict else Status.OK

    @property
    def word(self) -> str:
        """The status as results show it."""
        return self.name.lower()

    @property
    def effect(self) -> str:
        """What a message of this status does to its row, in a word."""
        return "warning" if self is Status.OK else self.word


@dataclass(frozen=True)
class Check:
    """A message for the rows where a condition holds. A `{}` in the sentence shows the row's `value`."""

    condition: Expr
    status: Status
    code: str
    sentence: str
    column: str | None = None  # The input whose cell the message names.
    value: tuple[Expr, Unit] | None = None
    is_doubt: bool = False  # About the row's data. A warning, but a referral in a strict run.
    is_our_reading: bool = False  # The figure rests on our own rule, where the guidance gives none.
    check_before_signing: bool = False  # A warning that is listed among the things to do.


@dataclass(frozen=True)
class EditionFault:
    """The rows that read an edition on a day for which it may be the wrong one. `code` is their warning's."""

    code: str
    edition: Edition
    day: Expr
    rows: Expr


@dataclass(frozen=True)
class Mistake:
    """A way that another system may go wrong: some inputs or steps replaced, the rest worked as usual."""

    code: str
    sentence: str
    replacements: Mapping[Named, Expr]
    is_rare: bool = False  # Tried on a sample first, and on every member only if someone there shows it.


@dataclass(frozen=True)
class MainFactor:
    """The factor that a headline chiefly rests on, and the age that it is read at."""

    headline: str
    steps: tuple[Step, ...]
    age: Step | None
