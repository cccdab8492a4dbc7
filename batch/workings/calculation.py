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
from batch.workings.presentation import Presentation
from batch.workings.scope import Scope
from batch.workings.steps import Step
from batch.workings.tables import Edition, Factors
from batch.workings.workings import Workings

_Part = TypeVar("_Part", bound=Expr)

Writer = Callable[[Workings, Member], None]


@dataclass(frozen=True)
class Calculation:
    """All that the rest of the product knows of one calculation."""

    id: str
    title: str
    guidance: str  # The note that it follows.
    basis: str  # What the amounts in and out do and do not include.
    fields: tuple[Field, ...]
    define: Writer  # Writes the method's steps and headlines.
    dated_by: str  # The input whose date chooses the edition of each table.
    needs: Needs = field(default_factory=Needs)  # What it reads from the factor file.
    main_table: str | None = None  # The table whose dates apply to a row that reads no factor.
    repeating: Repeating | None = None
    checks: Writer | None = None
    mistakes: Writer | None = None
    after_award: Writer | None = None  # Shared steps and checks that start from the headlines.
    made_up: MadeUp | None = None  # Without this it has no sample, and its template has no example.
    payment: Payment | None = None  # None if its figures are not a pension that arrears could correct.
    benefits: Benefits = field(default_factory=Benefits)
    increase_dates: IncreaseDates = field(default_factory=IncreaseDates)
    presentation: Presentation = field(default_factory=Presentation)  # Tables and words for its long sums.

    def __hash__(self) -> int:
        # Header matches are remembered by calculation, and hashing every input each time would undo the saving.
        return hash(self.id)

    @property
    def writers(self) -> list[Writer]:
        """What writes its workings, in order. Each may use the steps of those before it."""
        return [writer for writer in (self.define, self.checks, self.mistakes, self.after_award) if writer is not None]

    @cached_property
    def all_needs(self) -> Needs:
        """Its own needs, and those that the engine has for every calculation."""
        return ENGINE_NEEDS | self.needs


@dataclass(frozen=True)
class Strictness:
    """Which warnings a run turns into referrals: those about the data, those about the factors, or both."""

    data: bool = False
    factors: bool = False


LENIENT = Strictness()


@dataclass(frozen=True, eq=False)
class Model:
    """A calculation's workings for a given set of columns, factors and conventions. Make one with `build`."""

    calculation: Calculation
    factors: Factors
    work: Workings
    editions_used: dict[Edition, Expr]  # The rows that use each dated edition.
    columns: Collection[str]  # The inputs that the extract has.
    numbers: Collection[int]  # The debits, children or years that it has columns for.

    @classmethod
    def build(
        cls,
        calculation: Calculation,
        factors: Factors,
        columns: Collection[str],
        numbers: Collection[int] = (),
        *,
        strict: Strictness = LENIENT,
        usual: Mapping[str, Usual] = MappingProxyType({}),
    ) -> Model:
        """Has the calculation write its workings, and adds the checks that every calculation gets.

        `usual` says how large each of the extract's amounts usually is.
        """
        member = Member.with_columns(columns, calculation.fields, calculation.repeating, numbers)
        factor_date = getattr(member, calculation.dated_by)
        work = Workings(factors, calculation.all_needs, member, factor_date, strict=strict.data)
        for write in calculation.writers:
            write(work, member)

        editions_used = check_editions(work, calculation.main_table, strict=strict.factors)
        warn_of_doubtful_cells(work, strict=strict.data or strict.factors)
        doubt_outliers(work, usual)
        return cls(calculation, factors, work, editions_used, columns, numbers)

    @classmethod
    def complete(cls, calculation: Calculation, factors: Factors, numbers: Collection[int]) -> Model:
        """The model for an extract that has every column."""
        return cls.build(calculation, factors, [each.name for each in all_fields(calculation, numbers)], numbers)

    def under(self, factors: Factors) -> Model:
        """The same columns with other factors or conventions, for their figures. It is not strict."""
        return Model.build(self.calculation, factors, self.columns, self.numbers)

    def with_columns(self, more: Collection[str]) -> Model:
        """The same calculation for an extract that also has these inputs. It is not strict."""
        return Model.build(self.calculation, self.factors, [*self.columns, *more], self.numbers)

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
        """A place to work out figures for these rows, as they are asked for."""
        return Scope(inputs, rows, month_end=self.work.month_end)

    def worked(self, inputs: Mapping[str, Column], rows: int) -> Scope:
        """A scope in which every step has been worked, in the order written."""
        scope = self.scope(inputs, rows)
        for step in self.work.steps:
            scope.column(step)
        return scope


def all_fields(calculation: Calculation, numbers: Collection[int]) -> list[Field]:
    """The inputs that a user may give: the usual ones, those that repeat for these numbers or years, then the rest."""
    ticked_by_the_run = {each.unreadable_flag for each in calculation.fields}
    own = [each for each in calculation.fields if each.name not in ticked_by_the_run]
    group = calculation.repeating
    repeated = [group.numbered(item, number) for number in numbers for item in group.fields] if group else []
    return sorted([*own, *repeated], key=lambda each: each.comes_last)
