"""What a plausible correction looks like: up to twenty years of arrears, and ten on average."""

import numpy as np

from batch.workings.draw import Columns, Draw, on, only, pennies


def members(draw: Draw) -> Columns:
    """Draws corrections, most of them underpayments. A few have a lump sum that is wrong the other way."""
    corrected = draw.between(on(2025, 10), on(2026, 10, 1))
    start = corrected - draw.between(20, 20 * 365)
    at_any_age = draw.chance(0.05)
    pension = draw.money(2_000, 28_000)
    has_lump_sum = draw.chance(0.5)
    before_increases = draw.chance(0.2)
    share_paid = np.where(draw.chance(0.75), draw.between(0.9, 0.999, 4), draw.between(1.001, 1.05, 4))
    is_deferred = draw.chance(0.2)
    has_left = is_deferred & draw.chance(0.5)
    has_career_average = draw.chance(0.3) & (start > on(2015, 4, 1))
    career_average = draw.between(0.05, 0.5, 2) * pension
    has_died = draw.chance(0.08)
    gives_end_date = draw.chance(0.3)
    died = draw.between(start, corrected + 30)
    return {
        "date_of_birth": np.where(at_any_age, draw.aged(start, 40, 54), draw.aged(start, 55, 72)),
        "start_date": start,
        "correction_date": corrected,
        "correct_pension": pension,
        "paid_pension": pennies(pension * share_paid),
        "correct_lump_sum": only(has_lump_sum, pennies(3 * pension)),
        "paid_lump_sum": only(
            has_lump_sum, pennies(3 * pension * np.where(draw.chance(0.8), share_paid, 2 - share_paid))
        ),
        "beginning_date": only(before_increases | draw.chance(0.1), start - draw.between(0, 2_500)),
        "before_increases": only(before_increases, "Y"),
        "end_date": only(has_died & gives_end_date, died + 1),
        "increases_at_any_age": only(at_any_age, "Y"),
        "interest_basis": draw.one_of("lgps", "lgps", "bank_rate", "simple", "none"),
        "date_of_death": only(has_died & ~gives_end_date, died),
        "retiring_from": only(is_deferred, "deferred"),
        "last_day_of_service": only(has_left, start - draw.between(1, 2_500)),
        "correct_career_average": only(has_career_average, pennies(career_average)),
        "paid_career_average": only(has_career_average, pennies(career_average * share_paid)),
    }
