"""A member's inputs as a calculation sees them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence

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
    """The rows whose choice is one of these values. A blank is none of them."""
    return any_of(_Is(choice, value) for value in values) if isinstance(choice, Input) else NEVER


def ticked(flag: Expr) -> Expr:
    """The rows whose flag says yes."""
    return is_(flag, "Y")


class Inputs:
    """Some inputs, as attributes. One that the extract has no column for is blank."""

    def __init__(self, by_name: Mapping[str, Expr], number: int = 0) -> None:
        self._by_name = by_name
        self.number = number  # Which debit, child or scheme year these are, if they repeat.

    def __getattr__(self, name: str) -> Expr:
        if name not in self._by_name:
            raise AttributeError(f"{name} is not a declared input")
        return self._by_name[name]


class Member(Inputs):
    """A member's own inputs, and those of each debit, child or scheme year that the extract has columns for."""

    def __init__(self, own: Mapping[str, Expr], repeating: Repeating | None, repeats: Mapping[int, Inputs]) -> None:
        super().__init__(own)
        self._repeating = repeating
        self._repeats = repeats

    @staticmethod
    def with_columns(
        present: Collection[str], fields: Sequence[Field], repeating: Repeating | None, numbers: Collection[int]
    ) -> Member:
        """The member as an extract with these columns, and these numbers of the repeating inputs, describes them."""
        flags = [field.unreadable_flag for field in fields if field.unreadable_flag and field.name in present]
        present = {*present, *flags}

        def input_or_blank(field: Field) -> Expr:
            return Input(field) if field.name in present else BLANK

        own = {field.name: input_or_blank(field) for field in fields}
        repeats = {}
        if repeating:
            for number in sorted(numbers):
                inputs = {item.name: input_or_blank(repeating.numbered(item, number)) for item in repeating.fields}
                repeats[number] = Inputs(inputs, number)
        return Member(own, repeating, repeats)

    @property
    def columns(self) -> list[Input]:
        """The inputs that the extract has columns for, in the order declared."""
        groups = (self, *self._repeats.values())
        return [each for group in groups for each in group._by_name.values() if isinstance(each, Input)]

    @property
    def lacks_repeating_columns(self) -> bool:
        """Whether the calculation has repeating inputs, and the extract has none of them."""
        return self._repeating is not None and not self._repeats

    def declares(self, name: str) -> bool:
        """Whether this is the name of an input, even if the extract has no column for it."""
        group = self._repeating
        repeated = [group.column(item, number) for number in self._repeats for item in group.fields] if group else []
        return name in self._by_name or name in repeated

    def each(self, group: Repeating) -> Iterator[Inputs]:
        """The debits, children or years in order. Years run without a break from the first to the last."""
        if group != self._repeating:
            raise ValueError(f"The calculation does not declare these repeating inputs for each {group.noun}.")
        numbers: Collection[int] = self._repeats.keys()
        if group.by_year and numbers:
            numbers = range(min(numbers), max(numbers) + 1)
        all_blank = {item.name: BLANK for item in group.fields}
        for number in numbers:
            yield self._repeats.get(number, Inputs(all_blank, number))
