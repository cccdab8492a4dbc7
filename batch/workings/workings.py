"""The list of steps and checks that a calculation writes down, in order."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fnmatch import fnmatchcase

from batch.wording import in_a_sentence
from batch.workings.choices import has_figure
from batch.workings.conventions import MISSING_DAY, ROUNDING
from batch.workings.expression import ALWAYS, BLANK, NEVER, Expr, Named, Operand, all_of, as_expr
from batch.workings.fields import Circumstance
from batch.workings.lookups import KEY, ConstantValue, EitherTable, Lookup, Table, lookups_in
from batch.workings.member import Input, Member
from batch.workings.needs import Needs
from batch.workings.rounding import pence
from batch.workings.series import completed
from batch.workings.steps import Check, EditionFault, Headline, MainFactor, Mistake, Status, Step
from batch.workings.tables import Constant, Factors
from batch.workings.units import Unit

NOT_LOADED = "factors_not_loaded"
OUTSIDE_TABLE = "outside_table"
NEGATIVE_TOTAL = "negative_total"


class NoSuchColumn(LookupError):
    """The code asked for an input or a step by a name that the calculation does not have."""


def how_to_load(table: str) -> str:
    """Tells the user how to fill a table that has no figures."""
    return (
        "Load GAD's workbook with `pension-batch factors import`, "
        f"or type the figures on sheet {table} of the factor file."
    )


class Workings:
    """What a calculation's method, checks and likely mistakes write on, for the columns of one extract.

    It holds expressions, and no member's figures. A `Scope` works those out.
    """

    def __init__(
        self, factors: Factors, needs: Needs, member: Member, factor_date: Expr, *, strict: bool = False
    ) -> None:
        self.factors = factors
        self.needs = needs
        self.inputs = member.columns
        self.factor_date = factor_date  # Each row reads the editions that were in force on this date.
        self.strict = strict
        self._member = member

        # What has been written, in order.
        self.steps: list[Step] = []
        self.headlines: list[Headline] = []
        self.further_results: list[Step] = []  # These are among the steps too.
        self.not_paid: set[Step] = set()  # The further results that nobody receives, such as a maximum.
        self.checks: list[Check] = []
        self.mistakes: list[Mistake] = []
        self.main_factors: list[MainFactor] = []
        self.by_name: dict[str, Named] = {column.name: column for column in self.inputs}
        self._written: dict[str, Expr] = {}  # Unlike `by_name`, this has the steps that were left out.
        self._prefix = ""  # See `set_apart`.

        # What has been read from the factor file, which the results record.
        self.lookups: list[tuple[Lookup, Expr]] = []  # Each comes with the rows that reach it.
        self.edition_faults: list[EditionFault] = []  # So that a report can say which table, for which dates.
        self.tables: dict[str, Table] = {}
        self.constants: dict[str, Constant] = {}
        self.conventions: dict[str, str] = {}
        self.month_end = self.convention(MISSING_DAY.name) == "month_end"

        # What a calculation may set, if it applies.
        self.age: Expr = BLANK  # The age that the summary's chart is drawn against.
        self.circumstances: dict[Circumstance, Expr] = {}  # The rows whose figure each one would change.
        self.needs_main_table: Expr = ALWAYS  # The rows to warn if their date is before the first edition.
        self.reads_alternative_tables: Expr = NEVER  # The rows that read a table's alternative, where it has one.
        self.schedule: Expr | None = None  # A sum over many periods, which reports set out line by line.
        self.is_deferred: Expr = NEVER  # The rows whose own inputs show a deferred pension.
        self.uplift_assumes_active: Expr = NEVER  # The rows uplifted only because a blank was taken to mean active.

    # Finding what has been written

    @property
    def results(self) -> list[Step]:
        """The figures that are reported, and that only an `ok` row has: the headlines, then the further results."""
        return [*(headline.step for headline in self.headlines), *self.further_results]

    @property
    def intermediate_steps(self) -> list[Step]:
        """The steps that are not among the results."""
        further_results = set(self.further_results)
        return [step for step in self.steps if step not in further_results]

    def __getitem__(self, name: str) -> Expr:
        """An earlier step, by its column's name. One that was left out stands for a blank."""
        name = self._prefix + name
        if name not in self._written:
            raise NoSuchColumn(f"No step called {name} has been written.")
        return self._written[name]

    def all_like(self, pattern: str) -> list[Expr]:
        """The earlier steps whose names fit a pattern such as `debit_*_divisor`, in order.

        A pattern that fits nothing is a slip, unless the extract has none of the calculation's repeating columns.
        """
        steps = [step for name, step in self._written.items() if fnmatchcase(name, pattern)]
        if not steps and not self._member.lacks_repeating_columns:
            raise NoSuchColumn(f"No step with a name like {pattern} has been written.")
        return steps

    def column(self, name: str) -> Named:
        """The input, step or headline of this name, which these workings must have."""
        if name not in self.by_name:
            raise NoSuchColumn(f"These workings have no column called {name}.")
        return self.by_name[name]

    def column_if_present(self, name: str) -> Named | None:
        """As `column`, but None for an input that the extract lacks or a step that was left out."""
        is_known = name in self._written or self._member.declares(name)
        return self.by_name.get(name) if is_known else self.column(name)

    # Reading the factor file

    def table(self, name: str) -> Table:
        """A declared table. The rows in `reads_alternative_tables` get its alternative, if it has one."""
        alternative = self.needs.table(name).alternative
        if alternative is None or self.reads_alternative_tables is NEVER:
            return self._single_table(name)
        return EitherTable(self.reads_alternative_tables, self._single_table(alternative), self._single_table(name))

    def has_figures(self, table: str) -> bool:
        """Whether the user has supplied a table that the calculation can do without."""
        return self._single_table(table).editions[0].is_loaded

    def _single_table(self, name: str) -> Table:
        declared = self.needs.table(name)
        editions = self.factors.editions(declared.name)
        if declared.is_running_series:
            editions = completed(editions)
        return self.tables.setdefault(name, Table(editions, self.factor_date))

    def constant(self, name: str) -> Expr:
        """A declared constant or threshold."""
        self.needs.require_constant(name)
        return ConstantValue(self.constants.setdefault(name, self.factors.constant(name)))

    def convention(self, name: str) -> str:
        """The choice that is in force for a declared convention."""
        self.needs.require_convention(name)
        return self.conventions.setdefault(name, self.factors.conventions[name])

    # Writing steps

    def step(self, name: str, expr: Operand, label: str, unit: Unit, paragraph: str, *, when: Expr = ALWAYS) -> Expr:
        """Adds a column. A step that can apply to no row of this extract is left out, and stands for a blank."""
        if self._prefix:
            name = self._prefix + name
            label = f"{self._prefix.replace('_', ' ').strip().capitalize()}: {in_a_sentence(label)}"
        if expr is NEVER:
            self._written[name] = NEVER
        elif expr is BLANK or when is NEVER:
            self._written[name] = BLANK
        else:
            step = Step(name, as_expr(expr), label, unit, paragraph, when)
            self._register(step)
            self.steps.append(step)
            self._written[name] = step
        return self._written[name]

    @contextmanager
    def set_apart(self, prefix: str) -> Iterator[None]:
        """Lets some shared steps be written a second time, by starting their names and labels with a prefix.

        Until it ends, `work[name]` finds only the steps that have the prefix.
        """
        self._prefix = prefix
        try:
            yield
        finally:
            self._prefix = ""

    def condition(self, name: str, expr: Expr, label: str, paragraph: str) -> Expr:
        """Adds a column of true or false, for a test that many later steps share."""
        return self.step(name, expr, label, Unit.TRUTH, paragraph)

    def part(self, name: str, expr: Expr, label: str, paragraph: str, *, when: Expr = ALWAYS) -> Expr:
        """Adds a sum of money: to the penny, unless the convention is to round only totals."""
        if self.convention(ROUNDING.name) == "each_part":
            return self.step(name, pence(expr), label, Unit.MONEY, paragraph, when=when)
        return self.step(name, expr, label, Unit.UNROUNDED_MONEY, paragraph, when=when)

    def interpolate(self, name: str, table: Table, key: Expr, label: str, paragraph: str, *, when: Expr) -> Expr:
        """Adds a factor on the straight line between the two rows around the key, with a column for each corner."""
        if key is BLANK or when is NEVER:
            return self.step(name, BLANK, label, Unit.FACTOR, paragraph)

        def add(suffix: str, expr: Expr, words: str, unit: Unit) -> Expr:
            return self.step(f"{name}_{suffix}", expr, f"{label}: {words}", unit, paragraph, when=when)

        row = add("row", table.row_below(key), "table row", Unit.WHOLE)
        lower_key = add("from", table.in_row(row, KEY), "lower point", Unit.NUMBER)
        upper_key = add("to", table.in_row(row + 1, KEY), "upper point", Unit.NUMBER)
        lower_factor = add("lower", table.in_row(row), "at lower point", Unit.FACTOR)
        upper_factor = add("upper", table.in_row(row + 1), "at upper point", Unit.FACTOR)
        share_of_the_way = (key - lower_key) / (upper_key - lower_key)
        factor = lower_factor + share_of_the_way * (upper_factor - lower_factor)
        return self.step(name, factor, label, Unit.FACTOR, paragraph, when=when)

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
        """Adds a reported figure. `before` is the same total without the adjustment, and gets a column too."""
        if before is not None:
            before_name = f"{name.removeprefix('total_')}_before_adjustment"
            before = self.step(before_name, pence(before), f"{label} before adjustment", Unit.MONEY, paragraph)
        step = Step(name, pence(expr), label, Unit.MONEY, paragraph, ALWAYS)
        self._register(step)
        self.headlines.append(Headline(step, before))
        if not may_be_negative:
            self.refer(step.expr < 0, NEGATIVE_TOTAL, f"{label} comes to less than nil. Check the amounts deducted.")
        return step.expr

    def further_result(
        self, name: str, expr: Expr, label: str, paragraph: str, *, when: Expr, is_paid: bool = True
    ) -> Expr:
        """Adds a reported sum of money that an `ok` row may lack. Like a headline, it is blank in every other row.

        Its cell depends on the row's status, so no check may be worked from it.
        """
        step = self.step(name, expr, label, Unit.MONEY, paragraph, when=when)
        if isinstance(step, Step):
            self.further_results.append(step)
            if not is_paid:
                self.not_paid.add(step)
        return step

    def _register(self, step: Step) -> None:
        """Takes the step's name, records its look-ups, and refers the rows that they fail."""
        if step.name in self.by_name:
            raise ValueError(f"Two columns are called {step.name}")
        self.by_name[step.name] = step
        _ = step.sources  # Cached in order, so that a long chain of years never recurses deeply.
        for lookup, reached in lookups_in(step.expr, step.when):
            self.lookups.append((lookup, reached))
            if lookup.fallible and lookup.edition.is_loaded:
                self.checks.append(_outside_table(step, lookup, reached))
            elif lookup.fallible:
                self.checks.append(_not_loaded(lookup, reached))

    # Writing checks

    def reject(self, condition: Expr, code: str, sentence: str, *, about: Expr = BLANK, showing: Expr = BLANK) -> None:
        """Rejects rows whose data is missing or contradicts itself.

        `about` is the input whose cell the message names, and `showing` is the value for a `{}` in the sentence.
        """
        column = about.name if isinstance(about, Input) else None
        unit = showing.unit if isinstance(showing, Named) else Unit.WHOLE
        value = None if showing is BLANK else (showing, unit)
        self.check(Check(condition, Status.REJECTED, code, sentence, column, value))

    def refer(self, condition: Expr, code: str, sentence: str) -> None:
        """Refers rows whose data is sound, but for which the guidance gives no answer."""
        self.check(Check(condition, Status.REFERRED, code, sentence))

    def warn(
        self,
        condition: Expr,
        code: str,
        sentence: str,
        *,
        is_our_reading: bool = False,
        check_before_signing: bool = False,
    ) -> None:
        """Gives rows a message, and leaves them their figures.

        Say if those rest on a rule of our own, or if for another reason they must be checked before anyone signs.
        """
        is_listed = check_before_signing or is_our_reading
        self.check(
            Check(condition, Status.OK, code, sentence, is_our_reading=is_our_reading, check_before_signing=is_listed)
        )

    def doubt(self, condition: Expr, code: str, sentence: str, *, about: Expr = BLANK) -> None:
        """Warns of data that is possible but unlikely, naming the cell of any input that it is `about`.

        A strict run refers it.
        """
        column = about.name if isinstance(about, Input) else None
        self.check(Check(condition, Status.of_doubt(strict=self.strict), code, sentence, column, is_doubt=True))

    def check(self, check: Check) -> None:
        """Adds a check, unless it can hold for no row of this extract."""
        if check.condition is not NEVER:
            self.checks.append(check)

    # Helping reconciliation

    def mistake(self, code: str, sentence: str, *alternatives: Mapping[Expr, Operand], is_rare: bool = False) -> None:
        """Adds a likely mistake. Each alternative is one way to make it, and replaces some inputs or steps."""
        for replacements in alternatives:
            present = {old: as_expr(new) for old, new in replacements.items() if isinstance(old, Named)}
            if present:
                self.mistakes.append(Mistake(code, sentence, present, is_rare))

    def main_factor(self, headline: str, *factors: Expr, age: Expr = BLANK) -> None:
        """Lets reconciliation show the factor, and the age, that an unexplained figure implies."""
        figure = self.column(headline)
        steps = tuple(factor for factor in factors if isinstance(factor, Step))
        if steps:
            self.main_factors.append(MainFactor(figure.name, steps, age if isinstance(age, Step) else None))


def _not_loaded(lookup: Lookup, reached: Expr) -> Check:
    """Refers the rows that reach a table which is still waiting for its figures."""
    table = lookup.edition.table
    return Check(reached, Status.REFERRED, NOT_LOADED, f"Table {table} is not loaded. {how_to_load(table)}")


def _outside_table(step: Step, lookup: Lookup, reached: Expr) -> Check:
    """Refers the rows that reach a table with a key for which it has no figure."""
    key = lookup.key
    if isinstance(key, Named):
        subject = key.label
        unit = key.unit
    else:
        subject = lookup.edition.key_heading
        unit = Unit.NUMBER
    sentence = (
        f"Table {lookup.edition.table} has no factor for {{}} ({in_a_sentence(subject).replace(':', ',')}). "
        "Check the row; if it is right, ask the scheme actuary."
    )
    key_is_known = all_of(has_figure(named) for named in key.may_be_blank())
    is_outside = reached & key_is_known & ~has_figure(step)
    return Check(is_outside, Status.REFERRED, OUTSIDE_TABLE, sentence, value=(key, unit))
