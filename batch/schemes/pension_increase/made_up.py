"""What a plausible pensioner looks like."""

from batch.workings.draw import Columns, Draw, birthday, on, only


def members(draw: Draw) -> Columns:
    """Draws pensioners whose increases are all held, and none of whose GMPs is increased by the State."""
    born = draw.born(1945, 1975)
    as_at = draw.between(on(2020), on(2026, 12, 31))
    begins = draw.between(on(1997, 4, 7), as_at)
    states_beginning = draw.chance(0.6)
    has_gmp = (born > on(1953, 4, 6)) & draw.chance(0.1)
    return {
        "date_of_birth": born,
        "pension": draw.money(1_500, 28_000),
        "beginning_date": only(states_beginning, begins),
        "last_day_of_service": only(~states_beginning | draw.chance(0.2), begins - 1),
        "as_at_date": as_at,
        "increases_at_any_age": only((as_at < birthday(born, 55)) & draw.chance(0.4), "Y"),
        "gmp": only(has_gmp, draw.money(50, 900)),
        "sex": only(has_gmp, draw.one_of("M", "F")),
    }
