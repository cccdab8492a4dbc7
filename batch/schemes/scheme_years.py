"""Pension accrued by scheme year, in columns such as `accrued_2016`."""

from collections.abc import Sequence
from datetime import date

from batch.schemes import common
from batch.workings.expression import as_expr
from batch.workings.vocabulary import ALWAYS, NEVER, Expr, Inputs, Workings, date_of

ACCRUED_ALIASES = ("accrued pension", "pension accrued", "accrual")


def april_first(year: Expr | int) -> Expr:
    """The first day of a scheme year, which is known by the calendar year that it starts in."""
    return as_expr(date(year, 4, 1)) if isinstance(year, int) else date_of(year, 4, 1)


def require_accrual(work: Workings, year: Inputs, *, when: Expr) -> None:
    """Rejects a blank accrual in a year of service, since it might be either nil or missing."""
    common.require(work, year.accrued, f"accrued_{year.number}", when, "for every year of service (0 is fine)")


def within_columns(years: Sequence[Inputs], first: Expr, last: Expr) -> Expr:
    """The extract has columns for the scheme years from `first` to `last`."""
    return (first >= years[0].number) & (last <= years[-1].number) if years else NEVER


def require_columns(work: Workings, years: Sequence[Inputs], first: Expr, last: Expr, *, when: Expr) -> None:
    """Rejects service in years beyond the extract's columns."""
    starts_earlier = first < years[0].number if years else ALWAYS
    ends_later = last > years[-1].number if years else NEVER
    sentence = "There is no column accrued_{}. Add one for every year of service (0 is fine)."
    work.reject(when & starts_earlier, "missing_year", sentence, showing=first)
    work.reject(when & ends_later, "missing_year", sentence, showing=last)
