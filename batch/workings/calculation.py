"""A calculation's declaration, and the model that it becomes for one extract's columns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from types import MappingProxyType
from typing import TypeVar

from batch.workings.calendar import Column
from batch.workings.draw import MadeUp
from batch.workings.editions import check_editions, warn_of_doubtful_cells
from batch.workings.expression import Expr
from batch.workings.fields import Field, Repeating
from batch.workings.member import Member
from batch.workings.needs import ENGINE_NEEDS, Needs
from batch.workings.outliers import Usual, doubt_outliers
from batch.workings.payment import Benefits, IncreaseDates, Payment
from batch.workings.scope import Scope
from batch.workings.steps import Step
from batch.workings.tables import Factors
from batch.workings.workings import Workings

_Part = TypeVar("_Part", bound=Expr)


@dataclass(frozen=True)
class Calculation:
    id: str
    title: str
    guidance: str
    basis: str  # What the amounts in and out do and do not include.
    fields: tuple[Field, ...]
    define: Callable[[Workings, Member], None]
    dated_by: str  # The input whose date chooses the edition of each table.
    needs: Needs = field(default_factory=Needs)  # What it reads from the factor file.
    main_table: str | None = None
    repeating: Repeating | None = None
    checks: Callable[[Workings, Member], None] | None = None
    mistakes: Callable[[Workings, Member], None] | None = None
    made_up: MadeUp | None = None
    payment: Payment | None = None  # None if its figures are not a pension that arrears could correct.
    benefits: Benefits = field(default_factory=Benefits)
    increase_dates: IncreaseDates = field(default_factory=IncreaseDates)

    @cached_property
    def all_needs(self) -> Needs:
        """Its own needs, and those that the engine has for every calculation."""
        return ENGINE_NEEDS | self.needs


@dataclass(frozen=True)
class Strictness:
    """What is referred that would otherwise be a warning."""

    data: bool = False
    factors: bool = False


LENIENT = Strictness()


class Model:
    """A calculation's steps for a given set of columns, factors and conventions."""

    def __init__(
        self,
        calculation: Calculation,
        factors: Factors,
        columns: Collection[str],
        numbers: Collection[int] = (),
        *,
        strict: Strictness = LENIENT,
        usual: Mapping[str, Usual] = MappingProxyType({}),
    ) -> None:
        self.calculation = calculation
        self.factors = factors
        self._columns = columns
        self._numbers = numbers
        member = Member.with_columns(columns, calculation.fields, calculation.repeating, numbers)
        factor_date = getattr(member, calculation.dated_by)
        self.work = Workings(factors, calculation.all_needs, member, factor_date, strict=strict.data)
        for part in filter(None, (calculation.define, calculation.checks, calculation.mistakes)):
            part(self.work, member)
        self.editions_used = check_editions(self.work, calculation.main_table, strict=strict.factors)
        warn_of_doubtful_cells(self.work, strict=strict.data or strict.factors)
        doubt_outliers(self.work, usual)

    @classmethod
    def complete(cls, calculation: Calculation, factors: Factors, numbers: Collection[int]) -> Model:
        """The model for an extract that has every column."""
        return cls(calculation, factors, [each.name for each in all_fields(calculation, numbers)], numbers)

    def under(self, factors: Factors) -> Model:
        return Model(self.calculation, factors, self._columns, self._numbers)

    def owners_of(self, kind: type[_Part]) -> dict[_Part, list[Step]]:
        """Each expression of this kind, with the steps that it is part of."""
        return {part: owners for part, owners in self._owners.items() if isinstance(part, kind)}

    @cached_property
    def _owners(self) -> dict[Expr, list[Step]]:
        owners = defaultdict(list)
        for step in (*self.work.steps, *(headline.step for headline in self.work.headlines)):
            for part in step.own_parts():
                owners[part].append(step)
        return owners

    def scope(self, inputs: Mapping[str, Column], rows: int) -> Scope:
        return Scope(inputs, rows, month_end=self.work.month_end)

    def worked(self, inputs: Mapping[str, Column], rows: int) -> Scope:
        """Every step, evaluated in the order written."""
        scope = self.scope(inputs, rows)
        for step in self.work.steps:
            scope.column(step)
        return scope


def all_fields(calculation: Calculation, numbers: Collection[int]) -> list[Field]:
    group = calculation.repeating
    repeated = [group.numbered(item, number) for number in numbers for item in group.fields] if group else []
    return [*calculation.fields, *repeated]
