"""A member's inputs as a calculation sees them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from batch.workings.calendar import Column
from batch.workings.expression import BLANK, NEVER, Condition, Expr, FormulaRow, Named, Reader, any_of
from batch.workings.fields import Field, Repeating
from batch.workings.forms import Binding, Text
from batch.workings.scope import Scope


class Input(Named):
    """A column of the extract. A choice is held as its position among the field's choices."""

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.name = field.name
        self.label = field.label
        self.unit = field.unit
        self.optional = not field.required

    def evaluate(self, scope: Scope) -> Column:
        return scope.inputs[self.name]

    def applies(self, scope: Scope) -> Column:
        return ~np.isnan(scope[self])

    def show(self, value: float) -> str:
        return self.field.show(value)


class _Is(Condition):
    def __init__(self, choice: Input, value: str) -> None:
        super().__init__(choice)
        self.choice = choice
        self.value = value
        self.position = choice.field.options.index(value)

    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(scope[self.choice] == self.position)

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(f'{sheet.cell(self.choice)}="{self.value}"', Binding.COMPARISON)

    def words(self, reader: Reader) -> Text:
        return Text(f"{self.choice.name} is {self.value}", Binding.COMPARISON)


def is_(choice: Expr, *values: str) -> Expr:
    """The choice is one of these values. A blank is none of them."""
    return any_of(_Is(choice, value) for value in values) if isinstance(choice, Input) else NEVER


def ticked(flag: Expr) -> Expr:
    return is_(flag, "Y")


class Repeat(NamedTuple):
    """One debit, child or scheme year that the extract has columns for."""

    group: Repeating
    number: int


class Inputs:
    """Inputs as attributes. One that the extract has no column for is blank."""

    def __init__(self, by_name: Mapping[str, Expr], number: int = 0) -> None:
        self._by_name = by_name
        self.number = number

    def __getattr__(self, name: str) -> Expr:
        if name not in self._by_name:
            raise AttributeError(f"{name} is not a declared input")
        return self._by_name[name]


class Member(Inputs):
    def __init__(self, fields: Sequence[Field], repeats: Collection[Repeat], present: Collection[str]) -> None:
        self.columns: list[Input] = []
        self._present = present
        super().__init__({field.name: self._input(field) for field in fields})
        self._repeats: dict[Repeat, Inputs] = {}
        for group, number in sorted(repeats, key=lambda repeat: (repeat.group.noun, repeat.number)):
            inputs = {item.name: self._input(group.numbered(item, number)) for item in group.fields}
            self._repeats[Repeat(group, number)] = Inputs(inputs, number)

    def _input(self, field: Field) -> Expr:
        if field.name not in self._present:
            return BLANK
        self.columns.append(Input(field))
        return self.columns[-1]

    def each(self, group: Repeating) -> Iterator[Inputs]:
        """The debits, children or years in order. Years run without a break from the first to the last."""
        numbers = [repeat.number for repeat in self._repeats if repeat.group == group]
        blank = dict.fromkeys((item.name for item in group.fields), BLANK)
        for number in range(min(numbers), max(numbers) + 1) if group.by_year and numbers else numbers:
            yield self._repeats.get(Repeat(group, number)) or Inputs(blank, number)
