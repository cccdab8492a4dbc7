"""Everything that a scheme's file is written with, in one import."""

from batch.workings.calculation import Calculation
from batch.workings.choices import choose, either, given, nil, pick, sum_product, total
from batch.workings.expression import ALWAYS, BLANK, NEVER, Expr, all_of, any_of
from batch.workings.fields import SCHEME_YEAR, Field, Repeating, choice, day, flag, money, percent, year_label
from batch.workings.functions import (
    add_months,
    add_months_moving_back,
    add_years,
    age_next_birthday,
    complete_months,
    complete_years,
    date_of,
    days_between,
    earlier,
    greater,
    later,
    lesser,
    monday_on_or_after,
    remainder,
    scheme_year_of,
    whole_part,
    year_of,
)
from batch.workings.lookups import KEY, Table, edition_date
from batch.workings.member import Inputs, Member, is_, ticked
from batch.workings.rounding import pence, rounded
from batch.workings.units import Unit
from batch.workings.workings import Workings

AGE_MONTHS, DATE, FACTOR, MONEY, NUMBER = Unit.AGE_MONTHS, Unit.DATE, Unit.FACTOR, Unit.MONEY, Unit.NUMBER
PERCENT, UNROUNDED_MONEY, WHOLE = Unit.PERCENT, Unit.UNROUNDED_MONEY, Unit.WHOLE

__all__ = [
    "AGE_MONTHS", "ALWAYS", "BLANK", "DATE", "FACTOR", "KEY", "MONEY", "NEVER", "NUMBER", "PERCENT", "SCHEME_YEAR",
    "UNROUNDED_MONEY", "WHOLE", "Calculation", "Expr", "Field", "Inputs", "Member", "Repeating", "Table",
    "Workings", "add_months", "add_months_moving_back", "add_years", "age_next_birthday", "all_of", "any_of", "choice",
    "choose", "complete_months", "complete_years", "date_of", "day", "days_between", "earlier", "edition_date",
    "either", "flag", "given", "greater", "is_", "later", "lesser", "monday_on_or_after", "money", "nil", "pence",
    "percent", "pick", "remainder", "rounded", "scheme_year_of", "sum_product", "ticked", "total", "whole_part",
    "year_label", "year_of",
]  # fmt: skip
