"""What a plausible member looks like."""

from batch.workings.draw import Columns, Draw, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    valued = draw.one_of(*(float(on(year, 3, 31)) for year in range(2001, 2010)))
    pension = draw.money(300, 8_000)
    return {
        "date_of_birth": draw.aged(valued, 50, 69),
        "sex": draw.one_of("M", "F"),
        "calculation_date": valued,
        "pension": pension,
        "spouse_pension": only(draw.chance(0.8), pennies(pension / 2)),
        "yield_pct": draw.between(1.4, 5, 2),
    }
