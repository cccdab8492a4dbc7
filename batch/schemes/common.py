"""Inputs, checks and likely mistakes that several schemes share."""

from collections.abc import Iterable

from batch.schemes import unlikely
from batch.workings.vocabulary import (
    AGE_MONTHS,
    BLANK,
    Expr,
    Field,
    Member,
    Workings,
    any_of,
    choice,
    complete_months,
    day,
    given,
    percent,
    whole_part,
)

NORMAL_HEALTH = (
    "Figures are for retirement in normal health. The total pension and any total lump sum are before commutation."
)
_OLDEST_YEARS = 120  # An age above this is taken for a wrong date, most often in its century.

DATE_OF_BIRTH = day(
    "date_of_birth",
    "Date of birth",
    "The member's date of birth.",
    required=True,
    aliases=("dob", "birth date", "born", "member dob", "member date of birth"),
    century_from=1900,
)
RETIREMENT_DATE = day(
    "retirement_date",
    "Retirement date",
    "The first day that the pension is payable.",
    required=True,
    aliases=("date of retirement", "dor", "date retired", "ret date"),
    hints=(
        "retired",
        "pension start date",
        "pension commenced",
        "payable from",
        "crystallisation date",
        "benefit start",
    ),
)
SEXES = {"M": ("male", "man"), "F": ("female", "woman")}
SEX = choice("sex", "Sex", "The member's sex, which chooses the factor.", SEXES, required=True, aliases=("gender",))


def last_day_of_service(help: str) -> Field:
    """The input for the last day worked. A "date of leaving" is only a look-alike, as it may mean the day after."""
    aliases = ("last day of employment", "ldos")
    look_alikes = ("date of leaving", "date left", "dol", "last day", "exit date")
    return day("last_day_of_service", "Last day of service", help, aliases=aliases, look_alikes=look_alikes)


def retiring_from(needed: str = "") -> Field:
    """The input that says whether the member is active or deferred. `needed` says when it must be filled in.

    Where a blank means active, a column of nothing but Active and Deferred must not be passed over, so it is known by
    its contents as well as by its heading.
    """
    choices = {"active": ("active service", "in service"), "deferred": ("deferment", "preserved")}
    help = needed or "Blank means active."
    return choice("retiring_from", "Retiring from", help, choices, known_by_contents=not needed)


def early_reduction_pct(help: str) -> Field:
    """The input for a reduction that the user has worked out from guidance that we do not hold."""
    return percent("early_reduction_pct", "Early reduction", help)


def age_at_retirement(work: Workings, member: Member, paragraph: str) -> Expr:
    """The age in complete months on the first day of the pension. Part months are ignored."""
    months = complete_months(member.date_of_birth, member.retirement_date)
    work.age = work.step("age_months", months, "Age at retirement", AGE_MONTHS, paragraph)
    return work.age


def check_birth(work: Workings, born: Expr, on: Expr, *, about: Expr) -> None:
    """Rejects a row whose person would be unborn, or impossibly old, on the date `on`. A great age is doubted."""
    work.reject(on < born, "dates_out_of_order", "The person would not yet be born. Check both dates.", about=about)
    too_old = on - born > _OLDEST_YEARS * 365.25
    work.reject(too_old, "implausible_age", f"The person would be over {_OLDEST_YEARS}. Check both dates.", about=born)
    unlikely.age(work, born, on)


def check_event(work: Workings, event: Expr, born: Expr, latest: Expr = BLANK) -> None:
    """Rejects a date of leaving, joining or a debit that is before birth, or after the latest day that it can be."""
    work.reject(event < born, "dates_out_of_order", "That is before the date of birth. Check both.", about=event)
    work.reject(
        event > latest,
        "dates_out_of_order",
        "That is too late for the retirement date, the first day of the pension. Check both.",
        about=event,
    )


def require(work: Workings, column: Expr, name: str, when: Expr, why: str) -> None:
    """Rejects a blank in the rows that need the column. `name` names it for an extract that lacks it altogether."""
    work.reject(when & ~given(column), "missing_value", f"Give {name}, which is needed {why}.", about=column)


def forbid(work: Workings, column: Expr, when: Expr, why: str) -> None:
    """Rejects an amount above nil in the rows that cannot have one."""
    work.reject(when & (column > 0), "does_not_apply", f"{why} Clear it, or correct the rest of the row.", about=column)


def require_a_benefit(work: Workings, amounts: Iterable[Expr], *, when: Expr) -> None:
    """Rejects a row in which all of these amounts are blank, and doubts one in which they are all nil."""
    columns = list(amounts)
    some_given = any_of(map(given, columns))
    work.reject(when & ~some_given, "no_benefit", "The row has no benefit amount. Give at least one.")
    all_nil = when & some_given & ~any_of(amount > 0 for amount in columns)
    work.doubt(all_nil, "nil_benefits", "Every benefit amount is nil. Check that this is meant.")


def check_early_reduction(work: Workings, percentage: Expr, *, early: Expr) -> None:
    """Rejects an early reduction in a row with nothing to reduce."""
    forbid(work, percentage, ~early, "The row has no pension that is taken before its NPA.")


def no_adjustment(work: Workings, *factors: Expr) -> None:
    """The mistake of taking every one of these factors as 1."""
    work.mistake("no_adjustment", "No factor was applied.", dict.fromkeys(factors, 1))


def debit_ignored(work: Workings, *debits: Iterable[Expr]) -> None:
    """The mistake of missing all of the debits, or any one of them. Each debit is given as its amounts."""
    one_missed = [dict.fromkeys(amounts, 0) for amounts in debits]
    all_missed = {amount: 0 for debit in one_missed for amount in debit}
    alternatives = [all_missed, *one_missed] if len(debits) > 1 else [all_missed]
    work.mistake("debit_ignored", "A debit was not deducted.", *alternatives)


def age_in_months_mistakes(work: Workings, age: Expr, *, keeping: Iterable[Expr] = ()) -> None:
    """The mistakes of reading a table a month out, or at the age last birthday.

    `keeping` are tests on the age that stay as they are, though the factor is misread.
    """
    kept = {test: test for test in keeping}
    a_month_out = [{age: age + months, **kept} for months in (1, -1)]
    work.mistake("age_one_month_out", "The factor is for an age one month out.", *a_month_out)
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", {age: whole_part(age / 12) * 12})


def age_next_birthday_mistake(work: Workings, *ages: Expr) -> None:
    """The mistake of reading at the age last birthday a table that goes by the age next birthday."""
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", {age: age - 1 for age in ages})
