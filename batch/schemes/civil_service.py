"""What the three PCSPS (NI) calculations share."""

from batch.schemes import common
from batch.workings.vocabulary import Expr, Field, Member, Workings, choice, day, flag, is_, money

GUIDANCE = (
    "Principal Civil Service Pension Scheme (Northern Ireland): Early and late retirement factors, "
    "John Bayliss and James Pepler (GAD), 20 April 2015"
)
BEFORE = "Before pension increases."
BASIS = f"Amounts are before pension increases (1.9), so they are not yet the amount payable. {common.NORMAL_HEALTH}"

ADDED_PENSION = money("added_pension", "Added pension", f"A year. {BEFORE}")
PENSION_DEBIT = money(
    "pension_debit",
    "Pension debit",
    f"A year, on divorce only. {BEFORE}",
    aliases=("divorce debit",),
    look_alikes=("debit",),
)
SCHEME_PAYS_DEBIT = money("scheme_pays_debit", "Scheme pays debit", "Any such debit is referred.")
PENSION_CREDIT_MEMBER = flag(
    "pension_credit_member", "Pension credit member", "The pension comes from a pension share."
)


def refer_scheme_pays(work: Workings, member: Member, paragraph: str) -> None:
    sentence = f"Scheme pays debits are treated case by case ({paragraph}). Ask the scheme actuary."
    work.refer(member.scheme_pays_debit > 0, "scheme_pays_debit", sentence)


def warn_of_backdating(work: Workings, when: Expr) -> None:
    sentence = "A pension credit gets no late increase. Backdated payments are due instead (3.5) and are not included."
    work.warn(when, "credit_backdating", sentence)


DEBIT_DATE = day("debit_date", "Debit date", "The date of the pension share. It matters only if after 65.")


def factor_set(help: str = "Blank means ni.", *, required: bool = False) -> Field:
    choices = {"ni": ("northern ireland",), "gb": ("great britain",)}
    words = f"Northern Ireland's scheme or Great Britain's. {help}"
    return choice("factor_set", "Factor set", words, choices, required=required, added_later=True)


def choose_factor_set(work: Workings, member: Member) -> None:
    """From here on, a table is Great Britain's in the rows that say so."""
    work.in_great_britain = is_(member.factor_set, "gb")
