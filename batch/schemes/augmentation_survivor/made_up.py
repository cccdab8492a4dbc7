"""What a plausible member looks like."""

import numpy as np

from batch.workings.draw import Columns, Draw, on, only


def members(draw: Draw) -> Columns:
    """Draws a column for each input, for sample extracts and for tests."""
    resolved = draw.between(on(1998, 6), on(2008, 9))
    by_reg_52 = draw.chance(0.5)
    children = draw.one_of(0, 0, 1, 2, 3)
    shared = draw.chance(0.5)
    spouse = (children == 0) | draw.chance(0.85)
    columns = {
        "regulation": np.where(by_reg_52, 52, 143),
        "resolution_date": resolved,
        "spouse_date_of_birth": only(
            spouse, np.where(children > 0, draw.aged(resolved, 40, 56), draw.aged(resolved, 45, 85))
        ),
        "spouse_sex": only(spouse, draw.one_of("M", "F", "F")),
        "spouse_pension_increase": only(spouse, draw.money(100, 2_000)),
        "children_pension_increase": only(shared & (children > 0), draw.money(100, 900)),
        "arrears": only(by_reg_52 & draw.chance(0.6), draw.money(20, 400)),
        "grant_increase": only(by_reg_52 & draw.chance(0.6), draw.money(200, 4_000)),
    }
    for number in (1, 2, 3):
        columns[f"child_{number}_date_of_birth"] = only(children >= number, draw.aged(resolved, 0, 21))
        columns[f"child_{number}_pension_increase"] = only((children >= number) & ~shared, draw.money(50, 450))
    return columns
