"""The later of 65 and State Pension age, from the timetable in the factor file."""

from batch.workings.vocabulary import (
    DATE,
    WHOLE,
    Expr,
    Workings,
    add_months_moving_back,
    add_years,
    choose,
    either,
    given,
)


def state_pension_date(work: Workings, born: Expr, paragraph: str, *, when: Expr) -> Expr:
    timetable = work.table("STATE_PENSION_AGE")
    label = "State Pension date, where fixed"
    fixed = timetable.at(born, "fixed_date")
    fixed = work.step("state_pension_date", fixed, label, DATE, paragraph, when=when & (fixed > 0))
    for part in ("years", "months"):
        age = timetable.at(born, part)
        label = f"State Pension age, at least 65: {part}"
        work.step(f"state_pension_{part}", age, label, WHOLE, paragraph, when=when & ~given(fixed))
    years = work["state_pension_years"]
    months = work["state_pension_months"]
    # Only in the bands that add months does a missing day move back.
    return either(fixed, choose(months > 0, add_months_moving_back(born, 12 * years + months), add_years(born, years)))
