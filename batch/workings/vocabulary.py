"""Everything that a scheme's file is written with, in one import."""

from batch.workings.calculation import Calculation
from batch.workings.choices import choose, either, given, nil, pick, sum_product, total
from batch.workings.conventions import Convention
from batch.workings.expression import ALWAYS, BLANK, NEVER, Expr, all_of, any_of
from batch.workings.fields import (
    SCHEME_YEAR,
    Circumstance,
    Field,
    Repeating,
    choice,
    day,
    flag,
    money,
    percent,
    year_label,
)
from batch.workings.functions import (
    add_months,
    add_months_moving_back,
    add_years,
    age_next_birthday,
    complete_months,
    complete_years,
    date_of,
    day_of,
    days_between,
    days_in_month,
    earlier,
    greater,
    later,
    lesser,
    monday_on_or_after,
    month_of,
    months_before,
    remainder,
    scheme_year_of,
    whole_part,
    year_of,
    years_before,
)
from batch.workings.lookups import KEY, Table, edition_date
from batch.workings.member import Inputs, Member, is_, ticked
from batch.workings.needs import DeclaredTable, Needs
from batch.workings.payment import Answer, Benefits, IncreaseDates, Payment
from batch.workings.rounding import pence, rounded
from batch.workings.units import Unit
from batch.workings.workings import Workings

AGE_MONTHS = Unit.AGE_MONTHS
DATE = Unit.DATE
FACTOR = Unit.FACTOR
MONEY = Unit.MONEY
NUMBER = Unit.NUMBER
PERCENT = Unit.PERCENT
UNROUNDED_MONEY = Unit.UNROUNDED_MONEY
WHOLE = Unit.WHOLE

__all__ = [
    "AGE_MONTHS",
    "ALWAYS",
    "BLANK",
    "DATE",
    "FACTOR",
    "KEY",
    "MONEY",
    "NEVER",
    "NUMBER",
    "PERCENT",
    "SCHEME_YEAR",
    "UNROUNDED_MONEY",
    "WHOLE",
    "Answer",
    "Benefits",
    "Calculation",
    "Circumstance",
    "Convention",
    "DeclaredTable",
    "Expr",
    "Field",
    "IncreaseDates",
    "Inputs",
    "Member",
    "Needs",
    "Payment",
    "Repeating",
    "Table",
    "Unit",
    "Workings",
    "add_months",
    "add_months_moving_back",
    "add_years",
    "age_next_birthday",
    "all_of",
    "any_of",
    "choice",
    "choose",
    "complete_months",
    "complete_years",
    "date_of",
    "day",
    "day_of",
    "days_between",
    "days_in_month",
    "earlier",
    "edition_date",
    "either",
    "flag",
    "given",
    "greater",
    "is_",
    "later",
    "lesser",
    "monday_on_or_after",
    "money",
    "month_of",
    "months_before",
    "nil",
    "pence",
    "percent",
    "pick",
    "remainder",
    "rounded",
    "scheme_year_of",
    "sum_product",
    "ticked",
    "total",
    "whole_part",
    "year_label",
    "year_of",
    "years_before",
]  # fmt: skip
