"""A member's steps as lines, each with its sum written out in the member's own figures."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from batch.schemes.arrears.schedule import Schedule
from batch.workings.calendar import from_serial
from batch.workings.expression import Expr, Named
from batch.workings.forms import NO_FACTOR
from batch.workings.presentation import Figures, to_the_penny
from batch.workings.scope import Scope
from batch.workings.steps import Step
from batch.workings.units import Unit

# Interest is carried unrounded. Four places show enough of it for a reader's own sum to reach the same penny.
_SCHEDULE_PLACES = 4


@dataclass(frozen=True)
class Line:
    """One figure, with the sum that gives it and the paragraph of the guidance that asks for it."""

    label: str
    result: str
    sum: str = ""
    paragraph: str = ""


class OneMember:
    """Words expressions with one member's values. Only the full trace shows parts of a penny."""

    def __init__(self, figures: Figures, *, full: bool) -> None:
        self.figures = figures
        self._full = full

    def say(self, named: Named) -> str:
        value = self.figures.value(named)
        if math.isnan(value):
            return NO_FACTOR if named.fallible else named.show(value)
        return to_the_penny(value) if named.unit is Unit.UNROUNDED_MONEY and not self._full else named.show(value)

    def table(self, name: str, title: str) -> str:
        return f"table ‘{title or name}’"

    def holds(self, condition: Expr) -> bool | None:
        return bool(self.figures.value(condition))

    def line(self, step: Step) -> Line:
        """A step with its sum, unless the sum would only repeat the result."""
        result = self.say(step)
        working = step.expr.words(self).text
        adds_nothing = working in (result, "0", "1")
        return Line(step.label, result, "" if adds_nothing else working, step.paragraph)

    def is_worth_showing(self, step: Step) -> bool:
        """Whether a step applies to the member, and is part of the working."""
        work = self.figures.work
        if not self.holds(step.when) or step.unit is Unit.TRUTH or step in work.further_results:
            return False
        is_empty_period = step.unit is Unit.WHOLE and step.optional and self.figures.value(step) == 0
        is_unadjusted_total = step in [headline.before for headline in work.headlines]
        return not is_empty_period and not is_unadjusted_total


def month_by_month(schedule: Schedule, scope: Scope) -> Iterator[Line]:
    """Lists each month in which arrears fell due or interest was earned."""
    _, columns = schedule.lines(scope)
    for month in pa.table(columns).to_pylist():
        sums = []
        balance = month["principal"] + month["interest_added"]
        if balance and month["rate_pct"]:
            sums.append(f"{_pounds(balance)} × {month['rate_pct']:.6f}%")
        if month["instalment_earning"] and month["last_day_rate_pct"]:
            sums.append(f"{_pounds(month['instalment_earning'])} × {month['last_day_rate_pct']:.6f}% for the last day")
        if month["second_increase_earning"]:
            second_increase = _pounds(month["second_increase_earning"])
            sums.append(f"{second_increase} × {month['second_increase_rate_pct']:.6f}% for the second increase")
        if sums or month["instalment"]:
            label = f"{from_serial(month['month']):%b %Y}: arrears {_pounds(month['instalment'])}"
            interest = f"interest {_pounds(month['interest'])}" if sums else "no interest"
            yield Line(label, interest, " + ".join(sums))


def _pounds(amount: float) -> str:
    return Unit.MONEY.show(round(amount, _SCHEDULE_PLACES))
