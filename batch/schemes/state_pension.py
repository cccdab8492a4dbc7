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
    """The timetable gives each band of birth dates either a fixed date, or an age in years and months."""
    timetable = work.table("STATE_PENSION_AGE")
    tabled_date = timetable.at(born, "fixed_date")
    fixed_date = work.step(
        "state_pension_date",
        tabled_date,
        "State Pension date, where fixed",
        DATE,
        paragraph,
        when=when & (tabled_date > 0),
    )
    goes_by_age = when & ~given(fixed_date)
    years = work.step(
        "state_pension_years",
        timetable.at(born, "years"),
        "State Pension age, at least 65: years",
        WHOLE,
        paragraph,
        when=goes_by_age,
    )
    months = work.step(
        "state_pension_months",
        timetable.at(born, "months"),
        "State Pension age, at least 65: months",
        WHOLE,
        paragraph,
        when=goes_by_age,
    )
    # Only in the bands that add months does a missing day move back.
    date_by_age = choose(months > 0, add_months_moving_back(born, 12 * years + months), add_years(born, years))
    return either(fixed_date, date_by_age)
