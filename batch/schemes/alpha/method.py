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

# The sources that the steps cite in place of a paragraph.
_EARLY = "Hub: early"
_LATE = "Hub: late"
_PART_YEARS = "Added pension note"

_TABLED_AGES = (65, 66, 67, 68)  # The pension ages that have an early retirement table: P2ER65 to P2ER68.


@dataclass(frozen=True)
class Tranche:
    """A part of the pension that has its own pension age, or its own table for late payment."""

    name: str  # How the names of its steps start.
    label: str
    column: str  # The input that holds its amount.
    pension_age_step: str  # The step that holds its pension age, in months.
    late_table: str = "P2LPS1"

    def pension(self, member: Member) -> Expr:
        amount: Expr = getattr(member, self.column)
        return amount


TRANCHES = (
    Tranche("main", "Pension", column="pension", pension_age_step="npa_months"),
    Tranche(
        "self_only", "Self-only pension", column="self_only_pension", pension_age_step="npa_months", late_table="P2LPS2"
    ),
    *(
        Tranche(
            f"epa_{years}",
            f"EPA {years} pension",
            column=f"epa_{years}_pension",
            pension_age_step=f"epa_{years}_age_months",
        )
        for years in EPA_YEARS
    ),
)


def define(work: Workings, member: Member) -> None:
    """Each tranche is reduced if it is taken before its own pension age, and increased if it is taken after."""
    civil_service.choose_factor_set(work, member)
    common.age_at_retirement(work, member, "Hub")
    _pension_ages(work, member)
    _age_on_leaving(work, member)
    parts = [_adjusted(work, member, tranche) for tranche in TRANCHES]
    work.headline("total_pension", total(parts), "Total pension", "Hub", before=total(pensions(member)))


def _pension_ages(work: Workings, member: Member) -> None:
    """NPA is State Pension age, and an effective pension age (EPA) is some whole years less. Neither is below 65."""
    born = member.date_of_birth
    lowest = 12 * work.constant("alpha_lowest_npa")
    state_pension_date(work, born, "Timetable", when=ALWAYS)
    fixed_date = work["state_pension_date"]
    tabled_age = 12 * work["state_pension_years"] + work["state_pension_months"]
    state_pension_age = choose(given(fixed_date), complete_months(born, fixed_date), tabled_age)
    npa = work.step("npa_months", greater(state_pension_age, lowest), "NPA", AGE_MONTHS, "Timetable")
    for years in EPA_YEARS:
        epa = greater(npa - 12 * years, lowest)
        has_pension = getattr(member, f"epa_{years}_pension") > 0
        work.step(f"epa_{years}_age_months", epa, f"EPA {years}: pension age", AGE_MONTHS, "Hub", when=has_pension)


def _age_on_leaving(work: Workings, member: Member) -> None:
    """The leaving date is the day after the last day of service."""
    last_day = member.last_day_of_service
    age = complete_months(member.date_of_birth, last_day + 1)
    work.step("leaving_age_months", age, "Age on the leaving date", AGE_MONTHS, _LATE, when=given(last_day))


def _adjusted(work: Workings, member: Member, tranche: Tranche) -> Expr:
    """The tranche × its early factor or its late factor. With neither, it is paid as it stands."""
    pension = tranche.pension(member)
    payable = (pension > 0) & (work.age >= 12 * work.constant("alpha_minimum_age"))
    early = _early_factor(work, tranche, when=payable & (work.age < work[tranche.pension_age_step]))
    late = _late_factor(work, tranche, when=is_late(work, member, tranche) & given(member.last_day_of_service))
    factor = work.step(
        f"{tranche.name}_factor",
        either(early, either(late, 1)),
        f"{tranche.label}: factor",
        FACTOR,
        "Hub",
        when=payable,
    )
    return work.part(f"adjusted_{tranche.column}", pension * factor, f"{tranche.label}, adjusted", "Hub", when=payable)


def _early_factor(work: Workings, tranche: Tranche, *, when: Expr) -> Expr:
    """The factor comes from the table for the pension age.

    Between whole years, the two tables are weighted by months and the result is rounded to 3 places: a pension age
    of 66 years 7 months takes 5/12 of the table for 66, and 7/12 of the table for 67.
    """
    name = tranche.name
    label = tranche.label
    years = whole_part(work[tranche.pension_age_step] / 12)
    months = remainder(work[tranche.pension_age_step], 12)
    lower = work.step(
        f"{name}_early_lower",
        _from_early_table(work, years, years_more=0),
        f"{label}: early factor for the whole years of its pension age",
        FACTOR,
        _EARLY,
        when=when,
    )
    upper = work.step(
        f"{name}_early_upper",
        _from_early_table(work, years, years_more=1),
        f"{label}: early factor for a year more",
        FACTOR,
        _PART_YEARS,
        when=when & (months > 0),
    )
    weighted = rounded(((12 - months) * lower + months * upper) / 12, 3)
    factor = choose(given(upper), weighted, lower)
    return work.step(f"{name}_early_factor", factor, f"{label}: early factor", FACTOR, _PART_YEARS, when=when)


def _from_early_table(work: Workings, years: Expr, *, years_more: int) -> Expr:
    """The factor at the member's age, from the table for a pension age of `years` + `years_more`."""
    *lower_ages, highest_age = _TABLED_AGES[years_more:]
    factor = work.table(f"P2ER{highest_age}").at(work.age)
    for tabled_age in reversed(lower_ages):
        factor = choose(years.equals(tabled_age - years_more), work.table(f"P2ER{tabled_age}").at(work.age), factor)
    return factor


def _late_factor(work: Workings, tranche: Tranche, *, when: Expr) -> Expr:
    """F at retirement ÷ F at the pension age, or at leaving if that is later. It is not rounded."""
    name = tranche.name
    label = tranche.label
    table = work.table(tranche.late_table)
    start_age = work.step(
        f"{name}_late_from_months",
        greater(work[tranche.pension_age_step], work["leaving_age_months"]),
        f"{label}: supplement runs from",
        AGE_MONTHS,
        _LATE,
        when=when,
    )
    is_due = work.age > start_age
    at_retirement = work.step(
        f"{name}_late_at_retirement", table.at(work.age), f"{label}: F at retirement", FACTOR, _LATE, when=is_due
    )
    at_start = work.step(
        f"{name}_late_at_start", table.at(start_age), f"{label}: F at that age", FACTOR, _LATE, when=is_due
    )
    return work.step(
        f"{name}_late_factor", at_retirement / at_start, f"{label}: late factor", FACTOR, _LATE, when=is_due
    )


def is_late(work: Workings, member: Member, tranche: Tranche) -> Expr:
    """The row has this tranche, and takes it at least a complete month after its pension age."""
    return (tranche.pension(member) > 0) & (work.age > work[tranche.pension_age_step])


def pensions(member: Member) -> list[Expr]:
    """Every yearly amount that goes into the total pension."""
    return [tranche.pension(member) for tranche in TRANCHES]
