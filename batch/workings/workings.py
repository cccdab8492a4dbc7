"""The list of steps and checks that a calculation writes down, in order."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase

from batch.workings.choices import has_figure
from batch.workings.expression import ALWAYS, BLANK, NEVER, Expr, Named, Operand, all_of, as_expr
from batch.workings.fields import Circumstance
from batch.workings.interest import Interest
from batch.workings.lookups import KEY, ConstantValue, EitherTable, Lookup, Table, lookups_in
from batch.workings.member import Input
from batch.workings.rounding import pence
from batch.workings.steps import Check, Headline, MainFactor, Mistake, Status, Step
from batch.workings.tables import GB_PREFIX, Constant, Factors
from batch.workings.units import Unit

NOT_LOADED = "factors_not_loaded"


def how_to_load(table: str) -> str:
    return (
        "Load GAD's workbook with `pension-batch factors import`, "
        f"or type the figures on sheet {table} of the factor file."
    )


class Workings:
    def __init__(self, factors: Factors, inputs: Sequence[Input], factor_date: Expr, *, strict: bool = False) -> None:
        self.factors = factors
        self.inputs = inputs
        self.factor_date = factor_date
        self.strict = strict
        self.steps: list[Step] = []
        self.headlines: list[Headline] = []
        self.checks: list[Check] = []
        self.mistakes: list[Mistake] = []
        self.main_factors: list[MainFactor] = []
        self.lookups: list[tuple[Lookup, Expr]] = []
        self.tables: dict[str, Table] = {}
        self.constants: dict[str, Constant] = {}
        self.conventions: dict[str, str] = {}
        self.by_name: dict[str, Named] = {column.name: column for column in inputs}
        self.month_end = self.convention("missing_day") == "month_end"
        # The age that the summary's chart is drawn against.
        self.age: Expr = BLANK
        # The rows whose figure each circumstance would change.
        self.circumstances: dict[Circumstance, Expr] = {}
        self.needs_main_table: Expr = ALWAYS
        self.in_great_britain: Expr = NEVER
        self.interest: Interest | None = None
        self._written: dict[str, Expr] = {}

    def __getitem__(self, name: str) -> Expr:
        """An earlier step, by its column's name. One that was left out stands for a blank."""
        return self._written[name]

    def all_like(self, pattern: str) -> list[Expr]:
        """The earlier steps whose names fit a pattern such as `debit_*_divisor`, in order."""
        return [step for name, step in self._written.items() if fnmatchcase(name, pattern)]

    def table(self, name: str) -> Table:
        if self.in_great_britain is NEVER or GB_PREFIX + name not in self.factors.tables:
            return self._table(name)
        return EitherTable(self.in_great_britain, self._table(GB_PREFIX + name), self._table(name))

    def _table(self, name: str) -> Table:
        return self.tables.setdefault(name, Table(self.factors.editions(name), self.factor_date))

    def has_figures(self, table: str) -> bool:
        """For a table that the user may supply, and that the calculation can do without."""
        return self._table(table).editions[0].is_loaded

    def constant(self, name: str) -> Expr:
        return ConstantValue(self.constants.setdefault(name, self.factors.constant(name)))

    def convention(self, name: str) -> str:
        return self.conventions.setdefault(name, self.factors.conventions[name])

    def step(self, name: str, expr: Operand, label: str, unit: Unit, paragraph: str, *, when: Expr = ALWAYS) -> Expr:
        """Adds a column. A step that can apply to no row of this extract is left out, and stands for a blank."""
        self._written[name] = NEVER if expr is NEVER else BLANK
        if not (expr is NEVER or expr is BLANK or when is NEVER):
            self.steps.append(self._named(Step(name, as_expr(expr), label, unit, paragraph, when)))
            self._written[name] = self.steps[-1]
        return self._written[name]

    def _named(self, step: Step) -> Step:
        if self.by_name.setdefault(step.name, step) is not step:
            raise ValueError(f"Two columns are called {step.name}")
        _ = step.sources  # Cached in order, so that a long chain of years never recurses deeply.
        for lookup, reached in lookups_in(step.expr, step.when):
            self.lookups.append((lookup, reached))
            if lookup.fallible:
                self._refer_outside(step, lookup, reached)
        return step

    def _refer_outside(self, step: Step, lookup: Lookup, reached: Expr) -> None:
        if not lookup.edition.is_loaded:
            sentence = f"Table {lookup.edition.table} is not loaded. {how_to_load(lookup.edition.table)}"
            self.checks.append(Check(reached, Status.REFERRED, NOT_LOADED, sentence))
            return
        key = lookup.key
        key_known = all_of(has_figure(named) for named in key.may_be_blank())
        value = (key, key.unit if isinstance(key, Named) else Unit.NUMBER)
        subject = key.label.lower() if isinstance(key, Named) else lookup.edition.key_heading.lower()
        sentence = (
            f"Table {lookup.edition.table} has no factor for {{}} ({subject.replace(':', ',')}). "
            "Check the row; if it is right, ask the scheme actuary."
        )
        missing = reached & key_known & ~has_figure(step)
        self.checks.append(Check(missing, Status.REFERRED, "outside_table", sentence, value=value))

    def condition(self, name: str, expr: Expr, label: str, paragraph: str) -> Expr:
        """A column of true or false, for a test that many later steps share."""
        return self.step(name, expr, label, Unit.TRUTH, paragraph)

    def part(self, name: str, expr: Expr, label: str, paragraph: str, *, when: Expr = ALWAYS) -> Expr:
        """A sum of money: to the penny, unless the convention is to round only totals."""
        if self.convention("rounding") == "each_part":
            return self.step(name, pence(expr), label, Unit.MONEY, paragraph, when=when)
        return self.step(name, expr, label, Unit.UNROUNDED_MONEY, paragraph, when=when)

    def interpolate(self, name: str, table: Table, key: Expr, label: str, paragraph: str, *, when: Expr) -> Expr:
        """A straight line between the two rows around the key, with a column for each corner."""
        if key is BLANK or when is NEVER:
            return self.step(name, BLANK, label, Unit.FACTOR, paragraph)
        row = self.step(f"{name}_row", table.row_below(key), f"{label}: table row", Unit.WHOLE, paragraph, when=when)

        def corner(suffix: str, offset: int, column: str | None, words: str) -> Expr:
            found = table.in_row(row + offset, column)
            unit = Unit.NUMBER if column else Unit.FACTOR
            return self.step(f"{name}_{suffix}", found, f"{label}: {words}", unit, paragraph, when=when)

        low = corner("from", 0, KEY, "lower point")
        high = corner("to", 1, KEY, "upper point")
        at_low = corner("lower", 0, None, "at lower point")
        at_high = corner("upper", 1, None, "at upper point")
        line = at_low + (key - low) / (high - low) * (at_high - at_low)
        return self.step(name, line, label, Unit.FACTOR, paragraph, when=when)

    def headline(
        self,
        name: str,
        expr: Expr,
        label: str,
        paragraph: str,
        *,
        before: Expr | None = None,
        may_be_negative: bool = False,
    ) -> Expr:
        """A reported figure. `before` is the same total without the adjustment, and gets a column too."""
        if before is not None:
            unadjusted = f"{name.removeprefix('total_')}_before_adjustment"
            before = self.step(unadjusted, pence(before), f"{label} before adjustment", Unit.MONEY, paragraph)
        step = self._named(Step(name, pence(expr), label, Unit.MONEY, paragraph, ALWAYS))
        self.headlines.append(Headline(step, before))
        if not may_be_negative:
            self.refer(step.expr < 0, "negative_total", f"{label} comes to less than nil. Check the amounts deducted.")
        return step.expr

    def reject(self, condition: Expr, code: str, sentence: str, *, about: Expr = BLANK, showing: Expr = BLANK) -> None:
        """The data is missing or contradicts itself. `about` is the input whose cell the message should name."""
        column = about.name if isinstance(about, Input) else None
        value = None if showing is BLANK else (showing, showing.unit if isinstance(showing, Named) else Unit.WHOLE)
        self.check(Check(condition, Status.REJECTED, code, sentence, column, value))

    def refer(self, condition: Expr, code: str, sentence: str) -> None:
        """The data is sound but the guidance gives no answer."""
        self.check(Check(condition, Status.REFERRED, code, sentence))

    def warn(self, condition: Expr, code: str, sentence: str) -> None:
        self.check(Check(condition, Status.OK, code, sentence))

    def doubt(self, condition: Expr, code: str, sentence: str) -> None:
        """The data is possible but unlikely."""
        self.check(Check(condition, Status.REFERRED if self.strict else Status.OK, code, sentence, is_doubt=True))

    def check(self, check: Check) -> None:
        if check.condition is not NEVER:
            self.checks.append(check)

    def mistake(self, code: str, sentence: str, *alternatives: Mapping[Expr, Operand]) -> None:
        """A likely mistake, for reconciliation. Each alternative replaces some inputs or steps."""
        for replacements in alternatives:
            present = {old: as_expr(new) for old, new in replacements.items() if isinstance(old, Named)}
            if present:
                self.mistakes.append(Mistake(code, sentence, present))

    def main_factor(self, headline: str, *factors: Expr, age: Expr = BLANK) -> None:
        """Lets reconciliation show the factor, and the age, that an unexplained figure implies."""
        steps = tuple(factor for factor in factors if isinstance(factor, Step))
        if steps:
            self.main_factors.append(MainFactor(headline, steps, age if isinstance(age, Step) else None))
