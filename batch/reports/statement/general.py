"""A step in words for no member in particular, for the manual and for the sheet that explains the columns."""

import re
from collections.abc import Iterator

from batch.workings.choices import Choose
from batch.workings.expression import NEVER, Expr, Named
from batch.workings.presentation import Presentation
from batch.workings.rounding import Round
from batch.workings.steps import Step

_NO_WORDS = Presentation()
# Four or more columns added in a row, whose names differ only in their year. The groups are the first and the last.
_RUN_OF_YEARS = re.compile(r"\b((\w+_)\d{4})(?: \+ \2\d{4}){2,} \+ (\2\d{4})\b")


class _ColumnNames:
    """Words an expression by the names of its columns and tables. One condition may be taken not to hold."""

    def __init__(self, ruled_out: Expr) -> None:
        self._ruled_out = ruled_out

    def say(self, named: Named) -> str:
        return named.name

    def table(self, name: str, title: str) -> str:
        return name

    def holds(self, condition: Expr) -> bool | None:
        return False if condition is self._ruled_out else None


def in_general(step: Step, presentation: Presentation = _NO_WORDS, *, ruled_out: Expr = NEVER) -> str:
    """Words the step's sum in terms of other columns, unless its calculation has words of its own for it.

    `ruled_out` is a condition that the reader has been told of once, so that no step need repeat it.
    """
    own_words = presentation.words_for(step.name).worked_as
    return own_words or _RUN_OF_YEARS.sub(r"\1 + … + \3", ". ".join(_cases(step.expr, _ColumnNames(ruled_out))))


def when_it_applies(step: Step, presentation: Presentation = _NO_WORDS) -> str:
    """Words the condition of an optional step. A step that always applies has none."""
    if not step.optional:
        return ""
    return presentation.words_for(step.name).applies_when or step.when.words(_ColumnNames(NEVER)).text


def _cases(expr: Expr, reader: _ColumnNames) -> Iterator[str]:
    """Gives a chain of choices as a sentence for each, so that none is bracketed inside another."""
    if isinstance(expr, Round) and not expr.spoken:
        expr = expr.value
    opening = "If"
    while isinstance(expr, Choose) and reader.holds(expr.condition) is None:
        yield f"{opening} {expr.condition.words(reader).text}: {expr.then.words(reader).text}"
        opening = "Or else, if"
        expr = expr.otherwise
    words = expr.words(reader).text
    yield words if opening == "If" else f"Otherwise: {words}"
