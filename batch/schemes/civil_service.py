"""What the Civil Service calculations share, in Northern Ireland and in Great Britain."""

from batch.schemes import common
from batch.workings.vocabulary import (
    Convention,
    DeclaredTable,
    Expr,
    Field,
    Member,
    Needs,
    Workings,
    choice,
    day,
    flag,
    is_,
    money,
)

GUIDANCE = (
    "Principal Civil Service Pension Scheme (Northern Ireland): Early and late retirement factors, "
    "John Bayliss and James Pepler (GAD), 20 April 2015"
)
BEFORE = "Before pension increases."
BASIS = f"Amounts are before pension increases (1.9), so they are not yet the amount payable. {common.NORMAL_HEALTH}"

# Great Britain's tables have the names of Northern Ireland's, and other figures.
GB_PREFIX = "GB_"

LPS_MONTHS = Convention(
    "lps_months",
    "Months of late payment supplement after leaving",
    {
        "deferred": "Complete months from the leaving date (5.4).",
        "age": "The difference between ages in complete months (5.3).",
    },
)

ADDED_PENSION = money("added_pension", "Added pension", f"A year. {BEFORE}")
PENSION_DEBIT = money(
    "pension_debit",
    "Pension debit",
    f"A year, on divorce only. {BEFORE}",
    aliases=("divorce debit",),
    look_alikes=("debit",),
)
SCHEME_PAYS_DEBIT = money(
    "scheme_pays_debit",
    "Scheme pays debit",
    "Any such debit is referred.",
    hints=("aa debit", "annual allowance debit"),
)
DEBIT_DATE = day("debit_date", "Debit date", "The date of the pension share. It matters only if after 65.")
PENSION_CREDIT_MEMBER = flag(
    "pension_credit_member", "Pension credit member", "The pension comes from a pension share."
)


def refer_scheme_pays(work: Workings, member: Member, paragraph: str) -> None:
    """Refers any row with a scheme pays debit, for which the note gives no method."""
    sentence = f"Scheme pays debits are treated case by case ({paragraph}). Ask the scheme actuary."
    work.refer(member.scheme_pays_debit > 0, "scheme_pays_debit", sentence)


def warn_of_backdating(work: Workings, when: Expr) -> None:
    """Tells these pension credit members that they are owed payments which the figures leave out."""
    sentence = "A pension credit gets no late increase. Backdated payments are due instead (3.5) and are not included."
    work.warn(when, "credit_backdating", sentence)


def factor_set(help: str = "Blank means ni.", *, required: bool = False) -> Field:
    """The input that says which nation's tables a row reads."""
    choices = {"ni": ("northern ireland",), "gb": ("great britain",)}
    words = f"Northern Ireland's scheme or Great Britain's. {help}"
    return choice("factor_set", "Factor set", words, choices, required=required)


def in_great_britain(member: Member) -> Expr:
    """The rows that belong to Great Britain's scheme."""
    return is_(member.factor_set, "gb")


def choose_factor_set(work: Workings, member: Member) -> None:
    """From here on, a table is Great Britain's in the rows that say so."""
    work.reads_alternative_tables = in_great_britain(member)


def table_for_each_nation(name: str, *, supplied_by_user: bool = False) -> DeclaredTable:
    """Declares one of Northern Ireland's tables, with Great Britain's as its alternative."""
    return DeclaredTable(name, supplied_by_user=supplied_by_user, alternative=GB_PREFIX + name)


# Both nuvos calculations work the late payment supplement.
SUPPLEMENT_NEEDS = Needs(
    tables=(table_for_each_nation("P1LPSNUV"),), constants=("nuvos_npa",), conventions=(LPS_MONTHS,)
)
