"""Inputs, checks and likely mistakes that several schemes share."""

from collections.abc import Iterable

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

NORMAL_HEALTH = "Figures are for retirement in normal health and before commutation."
_OLDEST_YEARS = 120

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
    aliases = ("last day of employment", "ldos")
    leaving = ("date of leaving", "date left", "dol", "last day", "exit date")
    return day("last_day_of_service", "Last day of service", help, aliases=aliases, look_alikes=leaving)


def retiring_from(needed: str = "") -> Field:
    """Where a blank means active, a column of nothing but Active and Deferred must not be passed over."""
    choices = {"active": ("active service", "in service"), "deferred": ("deferment", "preserved")}
    help = needed or "Blank means active."
    return choice("retiring_from", "Retiring from", help, choices, known_by_contents=not needed)


def early_reduction_pct(help: str) -> Field:
    return percent("early_reduction_pct", "Early reduction", help)


def age_at_retirement(work: Workings, member: Member, paragraph: str) -> Expr:
    months = complete_months(member.date_of_birth, member.retirement_date)
    work.age = work.step("age_months", months, "Age at retirement", AGE_MONTHS, paragraph)
    return work.age


def check_birth(work: Workings, born: Expr, on: Expr, *, about: Expr) -> None:
    work.reject(on < born, "dates_out_of_order", "The person would not yet be born. Check both dates.", about=about)
    too_old = on - born > _OLDEST_YEARS * 365.25
    work.reject(too_old, "implausible_age", f"The person would be over {_OLDEST_YEARS}. Check both dates.", about=born)


def check_event(work: Workings, event: Expr, born: Expr, latest: Expr = BLANK) -> None:
    """Leaving, joining or a debit must fall between birth and retirement."""
    work.reject(event < born, "dates_out_of_order", "That is before the date of birth. Check both.", about=event)
    sentence = "That is too late for the retirement date, the first day of the pension. Check both."
    work.reject(event > latest, "dates_out_of_order", sentence, about=event)


def require(work: Workings, column: Expr, name: str, when: Expr, why: str) -> None:
    """`name` is for an extract that lacks the column altogether."""
    work.reject(when & ~given(column), "missing_value", f"Give {name}, which is needed {why}.", about=column)


def forbid(work: Workings, column: Expr, when: Expr, why: str) -> None:
    work.reject(when & (column > 0), "does_not_apply", f"{why} Clear it, or correct the rest of the row.", about=column)


def require_a_benefit(work: Workings, amounts: Iterable[Expr], *, when: Expr) -> None:
    columns = list(amounts)
    some_given = any_of(map(given, columns))
    work.reject(when & ~some_given, "no_benefit", "The row has no benefit amount. Give at least one.")
    all_nil = when & some_given & ~any_of(amount > 0 for amount in columns)
    work.doubt(all_nil, "nil_benefits", "Every benefit amount is nil. Check that this is meant.")


def check_early_reduction(work: Workings, percentage: Expr, *, early: Expr) -> None:
    forbid(work, percentage, ~early, "The row has no pension that is taken before its NPA.")


def no_adjustment(work: Workings, *factors: Expr) -> None:
    work.mistake("no_adjustment", "No factor was applied.", dict.fromkeys(factors, 1))


def debit_ignored(work: Workings, *debits: Iterable[Expr]) -> None:
    """Each debit is its amounts. All of them may be missed, or any one."""
    each = [dict.fromkeys(amounts, 0) for amounts in debits]
    together = {amount: 0 for debit in each for amount in debit}
    work.mistake("debit_ignored", "A debit was not deducted.", together, *(each if len(each) > 1 else ()))


def age_in_months_mistakes(work: Workings, age: Expr, *, keeping: Iterable[Expr] = ()) -> None:
    """`keeping` are tests on the age that stay as they are, though the factor is misread."""
    kept = {test: test for test in keeping}
    shifted = ({age: age + out, **kept} for out in (1, -1))
    work.mistake("age_one_month_out", "The factor is for an age one month out.", *shifted)
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", {age: whole_part(age / 12) * 12})


def age_next_birthday_mistake(work: Workings, *ages: Expr) -> None:
    work.mistake("age_last_birthday", "The factor is for the age last birthday.", {age: age - 1 for age in ages})
