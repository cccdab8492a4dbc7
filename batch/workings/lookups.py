"""Reading factor tables. A key outside a table gives no value: never a clamp, an extrapolation or a zero."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import copy
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from operator import mul

import numpy as np

from batch.errors import CannotRun
from batch.workings.calendar import EARLIEST, Column, serial
from batch.workings.choices import Choose, choose
from batch.workings.expression import ALWAYS, BLANK, NEVER, Expr, FormulaRow, Literal, Named, Operand, Reader, as_expr
from batch.workings.forms import Binding, Text
from batch.workings.masks import where
from batch.workings.scope import Scope
from batch.workings.tables import Constant, Edition, Layout
from batch.workings.units import Unit

KEY = "key"  # Stands for a table's column of keys, where the name of a column is wanted.


class ConstantValue(Expr):
    """A constant from the factor file. In a workbook it is a named cell."""

    def __init__(self, constant: Constant) -> None:
        super().__init__()
        self.constant = constant

    def __str__(self) -> str:
        return self.constant.unit.show(self.constant.value)

    def evaluate(self, scope: Scope) -> Column:
        return np.asarray(self.constant.value, dtype=float)

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(self.constant.name)

    def words(self, reader: Reader) -> Text:
        return Text(str(self))


class EditionDate(Literal):
    """One of an edition's dates. In a workbook it is the named cell above the edition's copy."""

    def __init__(self, edition: Edition, which: str) -> None:
        day = serial(getattr(edition, which))
        super().__init__(day, edition.excel_name(which), Unit.DATE.show(day))
        self.edition = edition
        self.which = which


def edition_date(edition: Edition, which: str) -> Expr:
    """An edition's `in_force` or `doubtful_after` date, which is blank if it has none."""
    return BLANK if getattr(edition, which) is None else EditionDate(edition, which)


class Lookup(Expr):
    """Something read from one edition, for a key, as the edition stands on the date `on`."""

    def __init__(self, edition: Edition, column: str | None, on: Expr, *keys: Expr) -> None:
        super().__init__(*keys)
        self.edition = edition
        self.on = on
        self.key = keys[0]
        self.column = column or next(iter(edition.columns))
        if self.column != KEY and self.column not in edition.columns:
            raise CannotRun(
                f"In the factor file, sheet {edition.sheet} has no column headed {self.column.replace('_', ' ')!r}. "
                "Put the heading back as it was."
            )
        self.values = edition.keys if self.column == KEY else edition.columns[self.column]
        self.cells = edition.excel_name(self.column)
        self.key_cells = edition.excel_name(KEY)
        self.fallible = True

    def title(self, reader: Reader) -> str:
        """The table in words, with the column if it has more than one."""
        table = reader.table(self.edition.table, self.edition.title)
        if len(self.edition.headings) == 1 or self.column == KEY:
            return table
        return f"{table} {self.column.replace('_', ' ')}"

    def reads(self, position: int) -> Expr:
        """The rows for which this takes the figure at this position."""
        return NEVER

    @property
    def takes_one_figure(self) -> bool:
        """Whether each row takes a single factor, so that `positions` can say which."""
        return isinstance(self, _AtKey | _InRow) and self.column != KEY

    def positions(self, scope: Scope) -> Column:
        """Which of the column's figures each row would take."""
        numbered = copy(self)
        numbered.values = np.arange(len(self.values), dtype=float)
        return scope.column(numbered)

    def _at(self, positions: Column, found: Column) -> Column:
        """The figures at these positions, and a blank in the rows whose key was not found."""
        return where(found, self.values.take(positions, mode="clip"), np.nan)


class _AtKey(Lookup):
    """The figure for a key, or for the band or period that holds it."""

    def __init__(self, edition: Edition, column: str | None, on: Expr, key: Expr) -> None:
        super().__init__(edition, column, on, key)
        covers_every_date = edition.layout is Layout.PERIODS and edition.keys[0] <= EARLIEST
        if covers_every_date:
            self.fallible = key.fallible

    def evaluate(self, scope: Scope) -> Column:
        keys = self.edition.keys
        wanted = scope[self.key]
        if self.edition.layout.is_banded:
            return self._at(np.searchsorted(keys, wanted, side="right") - 1, wanted >= keys[0])
        if self.edition.layout is Layout.POINTS:
            positions = np.searchsorted(keys, wanted)
        else:  # The keys are consecutive, so a subtraction does the work of a search.
            positions = np.asarray(wanted - keys[0]).astype(np.intp)
        return self._at(positions, keys.take(positions, mode="clip") == wanted)

    def reads(self, position: int) -> Expr:
        keys = self.edition.keys
        if not self.edition.layout.is_banded:
            return self.key.equals(float(keys[position]))
        from_its_start = self.key >= float(keys[position])
        is_last_band = position == len(keys) - 1
        return from_its_start if is_last_band else from_its_start & (self.key < float(keys[position + 1]))

    def formula(self, sheet: FormulaRow) -> Text:
        key = self.key.formula(sheet)
        if self.edition.layout.is_grid:
            age = f"MATCH(INT({key.within(Binding.PRODUCT)}/12),{self.key_cells},0)"
            return Text(f"INDEX({self.cells},{age},MOD({key.text},12)+1)")
        match_type = 1 if self.edition.layout.is_banded else 0  # The last key not above it, or that very key.
        return Text(f"INDEX({self.cells},MATCH({key.text},{self.key_cells},{match_type}))")

    def words(self, reader: Reader) -> Text:
        return Text(f"{self.title(reader)} at {self.key.words(reader).within(Binding.SUM)}", Binding.PHRASE)


class _InRow(Lookup):
    """The figure in a row of the table, counting from 1."""

    def __init__(self, edition: Edition, column: str | None, on: Expr, row: Expr) -> None:
        super().__init__(edition, column, on, row)
        if isinstance(row, Literal) and row.value <= len(self.values):
            self.fallible = bool(np.isnan(self.values[int(row.value) - 1]))

    def evaluate(self, scope: Scope) -> Column:
        row = scope[self.key]
        return self._at(np.asarray(row - 1).astype(np.intp), (row >= 1) & (row <= len(self.values)))

    def reads(self, position: int) -> Expr:
        return self.key.equals(position + 1)

    def formula(self, sheet: FormulaRow) -> Text:
        return Text(f"INDEX({self.cells},{self.key.formula(sheet).text})")

    def words(self, reader: Reader) -> Text:
        return Text(f"{self.title(reader)}, row {self.key.words(reader).text}", Binding.PHRASE)


class _RowBelow(Lookup):
    """The first of the two rows that a key lies between."""

    def evaluate(self, scope: Scope) -> Column:
        keys = self.edition.keys
        wanted = scope[self.key]
        row = np.minimum(np.searchsorted(keys, wanted, side="right"), len(keys) - 1)
        return np.where((wanted >= keys[0]) & (wanted <= keys[-1]), row, np.nan)

    def formula(self, sheet: FormulaRow) -> Text:
        key = self.key.formula(sheet).text
        keys = self.key_cells
        return Text(f"IF({key}>MAX({keys}),NA(),MIN(MATCH({key},{keys},1),ROWS({keys})-1))")

    def words(self, reader: Reader) -> Text:
        return Text(f"row of {self.title(reader)} at or below {self.key.words(reader).text}", Binding.PHRASE)


class _Compound(Lookup):
    """A list's percentages compounded, for keys after the first given and up to the second."""

    def __init__(self, edition: Edition, on: Expr, after: Expr, up_to: Expr) -> None:
        super().__init__(edition, None, on, after, up_to)
        self.after = after
        self.up_to = up_to

    @cached_property
    def _products(self) -> Column:
        """At [m, n], the first n percentages compounded, leaving out the first m. Fractions keep each one exact."""
        multipliers = (1 + Fraction(str(percentage)) / 100 for percentage in self.values)
        running = list(accumulate(multipliers, mul, initial=Fraction(1)))
        return np.array([[float(end / start) for end in running] for start in running])

    def evaluate(self, scope: Scope) -> Column:
        first_key = self.edition.keys[0]
        left_out = scope[self.after] - first_key + 1
        reached = scope[self.up_to] - first_key + 1
        found = (left_out >= 0) & (left_out <= reached) & (reached < len(self._products))
        start = np.where(found, left_out, 0).astype(np.intp)
        end = np.where(found, reached, 0).astype(np.intp)
        return np.where(found, self._products[start, end], np.nan)

    def reads(self, position: int) -> Expr:
        key = float(self.edition.keys[position])
        return (self.after < key) & (self.up_to >= key)

    def formula(self, sheet: FormulaRow) -> Text:
        after = self.after.formula(sheet).text
        up_to = self.up_to.formula(sheet).text
        keys = self.key_cells
        # SUMPRODUCT makes Excel 2016 work on the whole range without Ctrl-Shift-Enter.
        return Text(f"SUMPRODUCT(PRODUCT(1+({keys}>{after})*({keys}<={up_to})*{self.cells}/100))")

    def words(self, reader: Reader) -> Text:
        after = self.after.words(reader).text
        up_to = self.up_to.words(reader).text
        return Text(f"{self.title(reader)} after {after} and up to {up_to}, compounded", Binding.PHRASE)


class Table:
    """A table as a calculation reads it: each row gets the edition in force on its own date."""

    def __init__(self, editions: tuple[Edition, ...], on: Expr) -> None:
        self.editions = editions
        self._on = on

    def on(self, day: Operand) -> Table:
        """The table as it stood on another date."""
        return Table(self.editions, as_expr(day))

    def only(self, edition: Edition) -> Table:
        """The table as if this were its one edition."""
        return Table((edition,), self._on)

    def _in_force(self, read: Callable[[Edition], Expr]) -> Expr:
        """Reads every edition, and gives each row the last that was in force. An earlier date gets the first."""
        found = read(self.editions[0])
        for edition in self.editions[1:]:
            found = choose(self._on >= edition_date(edition, "in_force"), read(edition), found)
        return found

    def at(self, key: Operand, column: str | None = None) -> Expr:
        """The figure for a key. `column` may be left out for the first column."""
        if key is BLANK:
            return BLANK
        return self._in_force(lambda edition: _AtKey(edition, column, self._on, as_expr(key)))

    def in_row(self, row: Operand, column: str | None = None) -> Expr:
        """The figure in a row of the table, counting from 1."""
        return self._in_force(lambda edition: _InRow(edition, column, self._on, as_expr(row)))

    def row_below(self, key: Expr) -> Expr:
        """The number of the first of the two rows that a key lies between."""
        return self._in_force(lambda edition: _RowBelow(edition, KEY, self._on, key))

    def compounded(self, after: Expr, up_to: Expr) -> Expr:
        """The table's percentages compounded, for the keys after one and up to another."""
        return self._in_force(lambda edition: _Compound(edition, self._on, after, up_to))

    def first_key(self) -> Expr:
        """The lowest key of each row's edition."""
        return self.in_row(1, KEY)

    def last_key(self) -> Expr:
        """The highest key of each row's edition."""
        return self._in_force(lambda edition: _InRow(edition, KEY, self._on, Literal(len(edition.keys))))

    @property
    def rows(self) -> range:
        """The row numbers of the longest edition."""
        return range(1, max(len(edition.keys) for edition in self.editions) + 1)

    def has_row(self, row: int) -> Expr:
        """The members whose edition is long enough to have this row."""

        def in_edition(edition: Edition) -> Expr:
            return ALWAYS if row <= len(edition.keys) else NEVER

        found = in_edition(self.editions[0])
        for edition in self.editions[1:]:
            if in_edition(edition) is not found:
                is_in_force = self._on >= edition_date(edition, "in_force")
                found = (is_in_force & in_edition(edition)) | (~is_in_force & found)
        return found


class EitherTable(Table):
    """Two tables of one shape. Rows where the condition holds read the first, and the others the second."""

    def __init__(self, condition: Expr, first: Table, second: Table) -> None:
        super().__init__((*first.editions, *second.editions), first._on)
        self._condition = condition
        self._first = first
        self._second = second

    def on(self, day: Operand) -> Table:
        return EitherTable(self._condition, self._first.on(day), self._second.on(day))

    def _in_force(self, read: Callable[[Edition], Expr]) -> Expr:
        return choose(self._condition, self._first._in_force(read), self._second._in_force(read))

    def has_row(self, row: int) -> Expr:
        first = self._first.has_row(row)
        second = self._second.has_row(row)
        return first if first is second else (self._condition & first) | (~self._condition & second)


def lookups_in(expr: Expr, reached: Expr) -> Iterator[tuple[Lookup, Expr]]:
    """The look-ups that an expression makes itself, each with the condition under which a row reaches it."""
    if isinstance(expr, Choose):
        yield from lookups_in(expr.then, reached & expr.condition)
        yield from lookups_in(expr.otherwise, reached & ~expr.condition)
    elif not isinstance(expr, Named):
        if isinstance(expr, Lookup):
            yield expr, reached
        for arg in expr.args:
            yield from lookups_in(arg, reached)
