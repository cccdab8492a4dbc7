"""Civil Service alpha. No note in our hands covers it, so each step names the hub page or note that it follows."""

from dataclasses import dataclass

from batch.schemes import civil_service, common
from batch.schemes.alpha.inputs import EPA_YEARS
from batch.schemes.state_pension import state_pension_date
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    FACTOR,
    Expr,
    Member,
    Workings,
    choose,
    complete_months,
    either,
    given,
    greater,
    remainder,
    rounded,
    total,
    whole_part,
)

_EARLY = "Hub: early"
_LATE = "Hub: late"
_PART_YEARS = "Added pension note"
_TABLED_AGES = (65, 66, 67, 68)


@dataclass(frozen=True)
class Tranche:
    name: str
    label: str
    column: str
    pension_age: str  # The step that holds it.
    late_table: str = "P2LPS1"


TRANCHES = (
    Tranche("main", "Pension", "pension", "npa_months"),
    Tranche("self_only", "Self-only pension", "self_only_pension", "npa_months", "P2LPS2"),
    *(Tranche(f"epa_{n}", f"EPA {n} pension", f"epa_{n}_pension", f"epa_{n}_age_months") for n in EPA_YEARS),
)


def define(work: Workings, member: Member) -> None:
    civil_service.choose_factor_set(work, member)
    _ages(work, member)
    parts = [_adjusted(work, member, tranche) for tranche in TRANCHES]
    work.headline("total_pension", total(parts), "Total pension", "Hub", before=total(pensions(member)))


def pensions(member: Member) -> list[Expr]:
    return [getattr(member, tranche.column) for tranche in TRANCHES]


def is_late(work: Workings, member: Member, tranche: Tranche) -> Expr:
    pension: Expr = getattr(member, tranche.column)
    return (pension > 0) & (work.age > work[tranche.pension_age])


def _ages(work: Workings, member: Member) -> None:
    """NPA is State Pension age, and an EPA some whole years less. Neither is below 65."""
    born = member.date_of_birth
    last_day = member.last_day_of_service
    lowest = 12 * work.constant("alpha_lowest_npa")
    common.age_at_retirement(work, member, "Hub")
    state_pension_date(work, born, "Timetable", when=ALWAYS)
    fixed = work["state_pension_date"]
    by_age = 12 * work["state_pension_years"] + work["state_pension_months"]
    npa = greater(choose(given(fixed), complete_months(born, fixed), by_age), lowest)
    npa = work.step("npa_months", npa, "NPA", AGE_MONTHS, "Timetable")
    for years in EPA_YEARS:
        age = greater(npa - 12 * years, lowest)
        has = getattr(member, f"epa_{years}_pension") > 0
        work.step(f"epa_{years}_age_months", age, f"EPA {years}: pension age", AGE_MONTHS, "Hub", when=has)
    left_at = complete_months(born, last_day + 1)
    work.step("leaving_age_months", left_at, "Age on the leaving date", AGE_MONTHS, _LATE, when=given(last_day))


def _adjusted(work: Workings, member: Member, tranche: Tranche) -> Expr:
    pension = getattr(member, tranche.column)
    name = tranche.name
    label = tranche.label
    has = (pension > 0) & (work.age >= 12 * work.constant("alpha_minimum_age"))
    early = _early_factor(work, tranche, when=has & (work.age < work[tranche.pension_age]))
    late = _late_factor(work, tranche, when=is_late(work, member, tranche) & given(member.last_day_of_service))
    factor = work.step(f"{name}_factor", either(early, either(late, 1)), f"{label}: factor", FACTOR, "Hub", when=has)
    return work.part(f"adjusted_{tranche.column}", pension * factor, f"{label}, adjusted", "Hub", when=has)


def _early_factor(work: Workings, tranche: Tranche, *, when: Expr) -> Expr:
    """From the table for the pension age. Between whole years, the two tables are weighted by months."""
    name = tranche.name
    label = tranche.label
    pension_age = work[tranche.pension_age]
    years = whole_part(pension_age / 12)
    months = remainder(pension_age, 12)

    def from_table(offset: int) -> Expr:
        ages = _TABLED_AGES[offset:]
        found = work.table(f"P2ER{ages[-1]}").at(work.age)
        for age in reversed(ages[:-1]):
            found = choose(years.equals(age - offset), work.table(f"P2ER{age}").at(work.age), found)
        return found

    words = f"{label}: early factor for the whole years of its pension age"
    lower = work.step(f"{name}_early_lower", from_table(0), words, FACTOR, _EARLY, when=when)
    words = f"{label}: early factor for a year more"
    upper = work.step(f"{name}_early_upper", from_table(1), words, FACTOR, _PART_YEARS, when=when & (months > 0))
    factor = choose(given(upper), rounded(((12 - months) * lower + months * upper) / 12, 3), lower)
    return work.step(f"{name}_early_factor", factor, f"{label}: early factor", FACTOR, _PART_YEARS, when=when)


def _late_factor(work: Workings, tranche: Tranche, *, when: Expr) -> Expr:
    """The supplement runs from the pension age, or from leaving if that is later. It is not rounded."""
    name = tranche.name
    label = tranche.label
    table = work.table(tranche.late_table)
    since = greater(work[tranche.pension_age], work["leaving_age_months"])
    since = work.step(f"{name}_late_from_months", since, f"{label}: supplement runs from", AGE_MONTHS, _LATE, when=when)
    when = work.age > since
    now = work.step(
        f"{name}_late_at_retirement", table.at(work.age), f"{label}: F at retirement", FACTOR, _LATE, when=when
    )
    then = work.step(f"{name}_late_at_start", table.at(since), f"{label}: F at that age", FACTOR, _LATE, when=when)
    return work.step(f"{name}_late_factor", now / then, f"{label}: late factor", FACTOR, _LATE, when=when)
