"""What a plausible member of each calculation looks like."""

import numpy as np

from batch.samples.draw import Columns, Draw, birthday, on, only, pennies, plus_months
from batch.workings.calendar import Column, year_of


def _scheme_year(days: Column) -> Column:
    return year_of(plus_months(days, -3))


def lgps(draw: Draw) -> Columns:
    born = draw.born(1949, 1961)
    at_65, at_67 = birthday(born, 65), birthday(born, 67)
    retires = draw.day(np.maximum(at_65, on(2016)), np.minimum(birthday(born, 75), on(2028, 3, 31)))
    split, councillor, credit = draw.chance(0.7), draw.chance(0.05), draw.chance(0.1) & (retires >= at_67)
    pension = draw.money(600, 16_000)
    # Before 67, post-2015 pension is kept to those whose NPA is plainly past or plainly to come.
    stated = draw.chance(0.05) & ~councillor & (retires >= at_67)
    early = ~councillor & (born >= on(1954, 10, 6)) & (retires < birthday(born, 66))
    post2015 = councillor | early | (retires >= at_67) | (born < on(1953, 12, 6))
    return {
        "date_of_birth": born,
        "retirement_date": retires,
        "pension_pre2009": only(split, pension),
        "pension_2009_2015": only(split, draw.money(300, 6_000)),
        "pension_pre2015": only(~split, pension),
        "retirement_grant": only(draw.chance(0.85), pennies(3 * pension)),
        "underpin_pension": only(draw.chance(0.08), draw.money(200, 3_000)),
        "pension_post2015": only(post2015, draw.money(300, 9_000)),
        "credit_pension": only(credit, draw.money(200, 3_000)),
        "gmp_in_payment": only(draw.chance(0.08), draw.money(50, 550)),
        "npa_date": only(stated, birthday(born, 66)),
        "credit_npa_date": only(credit & draw.chance(0.4), at_65),
        "councillor": only(councillor, "Y"),
        "early_reduction_pct": only(early, draw.between(0.5, 9, 2)),
    }


def teachers(draw: Draw) -> Columns:
    born, service = draw.born(1951, 1961), draw.one_of("60", "65", "mixed")
    has_60, has_65, at_65 = service != "65", service != "60", birthday(born, 65)
    retires = draw.day(
        np.maximum(np.where(has_60, birthday(born, 60), at_65), on(2019, 7)), np.minimum(birthday(born, 75), on(2028))
    )
    deferred, late, pension = draw.chance(0.08), retires > at_65, draw.money(6_000, 34_000)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "retiring_from": np.where(deferred, "deferred", "active"),
        "npa60_pension": only(has_60, pension),
        "npa60_lump_sum": only(has_60, pennies(3 * pension)),
        "npa65_pension_to_65": only(has_65, draw.money(4_000, 20_000)),
        "npa65_pension_after_65": only(
            has_65 & late & ~deferred, pennies(draw.money(300, 900) * (retires - at_65) / 365)
        ),
        "additional_pension": only(draw.chance(0.2), draw.money(250, 3_000)),
        "early_reduction_pct": only(has_65 & (retires < at_65), draw.between(1, 24, 1)),
    }
    has_debit = ~deferred
    for number in (1, 2):
        has_debit = has_debit & draw.chance(0.35)
        npa65, kind = (
            has_65 & (retires >= at_65) & (~has_60 | draw.chance(0.6)),
            draw.one_of("divorce", "annual_allowance"),
        )
        dated, amount = draw.between(np.maximum(retires - 2500, on(2012)), retires), draw.money(100, 900)
        split, by_service = has_debit & npa65 & (kind == "divorce") & (dated > at_65), draw.chance(0.5)
        debit = {
            "type": only(has_debit, kind),
            "npa": only(has_debit, np.where(npa65, 65, 60)),
            "date": only(has_debit, dated),
            "pension": only(has_debit, amount),
            "lump_sum": only(has_debit & ~npa65, pennies(3 * amount)),
            "pension_after_65": only(split & ~by_service, pennies(amount / 9)),
            "service_to_65": only(split & by_service, draw.between(6, 15)),
            "service_after_65": only(split & by_service, np.round((dated - at_65) / 365, 2)),
        }
        columns |= {f"debit_{number}_{name}": values for name, values in debit.items()}
    return columns


def pcsps(draw: Draw) -> Columns:
    born, section = draw.born(1965, 1973), draw.one_of("classic", "classic", "classic_plus", "premium", "nuvos")
    nuvos, classic = section == "nuvos", np.char.startswith(section, "classic")
    credit, stated_minimum = draw.chance(0.05), draw.chance(0.1)
    npa = np.where(nuvos, np.where(credit, 60, 65), draw.one_of(60, 60, 65))
    at_npa = birthday(born, npa)
    retires = draw.day(birthday(born, np.where(nuvos | stated_minimum, 55, 50)), at_npa)
    deferred, debit, pension = draw.chance(0.5), draw.chance(0.15), draw.money(2_500, 28_000)
    needs_multiplier = (deferred | debit) & (retires < birthday(born, 55))
    derived = needs_multiplier & deferred & draw.chance(0.5) & (retires < on(2027))
    return {
        "section": section,
        "date_of_birth": born,
        "retirement_date": retires,
        "npa": only(~nuvos & ((npa == 65) | draw.chance(0.5)), npa),
        "retiring_from": np.where(deferred, "deferred", "active"),
        "pension": pension,
        "premium_pension": only(section == "classic_plus", draw.money(800, 7_000)),
        "added_pension": only(draw.chance(0.2), draw.money(100, 3_000)),
        "linked_pension": only(nuvos & ~credit & draw.chance(0.4), draw.money(300, 5_000)),
        "lump_sum": only(classic, pennies(3 * pension)),
        "pension_debit": only(debit, pennies(pension / 5)),
        "lump_sum_debit": only(debit & classic, pennies(3 * pension / 5)),
        "pi_multiplier": only(needs_multiplier & ~derived, draw.between(1, 1.8, 4)),
        "debit_pi_multiplier": only(needs_multiplier & debit & draw.chance(0.5), draw.between(1, 1.4, 4)),
        "last_day_of_service": only(derived, retires - 1 - draw.day(np.zeros(draw.rows), retires - on(2002))),
        "minimum_age": only(stated_minimum, 55),
        "pension_credit_member": only(credit, "Y"),
        "gmp": only(classic & draw.chance(0.1), draw.money(50, 900)),
    }


def _nuvos_debit(draw: Draw, rows: Column, retires: Column) -> Columns:
    return {
        "pension_debit": only(rows, draw.money(100, 900)),
        "debit_date": only(rows & draw.chance(0.6), draw.between(np.maximum(retires - 5000, on(2008)), retires)),
    }


def nuvos_lps(draw: Draw) -> Columns:
    born, credit, pension = draw.born(1946, 1961), draw.chance(0.04), draw.money(2_000, 19_000)
    retires = draw.day(np.maximum(birthday(born, 65), on(2016)), np.minimum(birthday(born, 80), on(2028)))
    return {
        "date_of_birth": born,
        "retirement_date": retires,
        "last_day_of_service": only(~credit & draw.chance(0.6), draw.between(on(2009), retires - 1)),
        "pension": pension,
        "added_pension": only(~credit & draw.chance(0.25), draw.money(100, 2_000)),
        "partner_pension": only(~credit & draw.chance(0.8), pennies(pension * 0.375)),
        **_nuvos_debit(draw, ~credit & draw.chance(0.2), retires),
        "pension_credit_member": only(credit, "Y"),
    }


def nuvos_age_addition(draw: Draw) -> Columns:
    born = draw.born(1948, 1956)
    at_65 = birthday(born, 65)
    leaves = draw.day(np.maximum(at_65, on(2016, 6)), np.full(draw.rows, on(2024, 4, 1)))
    deferred = draw.chance(0.3)
    retires = np.where(deferred, leaves + draw.between(1, 1500), leaves)
    final = _scheme_year(leaves - 1)
    first, balance = np.clip(_scheme_year(at_65) - draw.between(-1, 1), 2016, final), draw.money(3_000, 14_000)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "last_day_of_service": only(deferred, leaves - 1),
        "opening_year": first,
        "opening_balance": balance,
        "previous_opening_balance": only(first > _scheme_year(at_65), pennies(balance * 0.88)),
        "partner_pct": only(draw.chance(0.9), 37.5),
        **_nuvos_debit(draw, draw.chance(0.2), retires),
    }
    own_cpi = draw.chance(0.85)
    for year in range(2016, 2024):
        active = (first <= year) & (year <= final)
        columns[f"accrued_{year}"] = only(active, draw.money(150, 1_100))
        columns[f"cpi_pct_{year}"] = only(active & own_cpi, draw.between(0, 5, 1))
    return columns


def afps(draw: Draw) -> Columns:
    born = draw.born(1958, 1965)
    at_60 = birthday(born, 60)
    retires = draw.day(np.maximum(at_60, on(2019, 4, 1)), np.full(draw.rows, on(2027, 4, 1)))
    joined_late = draw.chance(0.12) & (retires > at_60 + 30)
    start = np.where(joined_late, draw.between(at_60 + 1, retires - 1), at_60)
    columns = {
        "date_of_birth": born,
        "retirement_date": retires,
        "retiring_from": only(draw.chance(0.5), "active"),
        "pre_npa_pension": only(~joined_late, draw.money(2_000, 20_000)),
        "revaluation_factor": only(~joined_late, np.where(draw.chance(0.2), 1, draw.between(1, 1.35, 4))),
        "service_start_date": only(joined_late, start),
    }
    yearly = draw.money(900, 2_900)
    for year in range(2017, 2027):
        days = np.minimum(retires, on(year + 1, 4, 1)) - np.maximum(start, on(year, 4, 1))
        columns[f"accrued_{year}"] = only(days > 0, pennies(yearly * days / 365 * draw.between(0.95, 1.05, 3)))
    return columns


def _aged(draw: Draw, day: Column, youngest: int, oldest: int) -> Column:
    """Dates of birth for these ages last birthday."""
    return draw.between(birthday(day, -oldest - 1) + 2, birthday(day, -youngest) - 1)


def added_years(draw: Draw) -> Columns:
    valued, pension = draw.one_of(*(float(on(year, 3, 31)) for year in range(2001, 2010))), draw.money(300, 8_000)
    return {
        "date_of_birth": _aged(draw, valued, 50, 69),
        "sex": draw.one_of("M", "F"),
        "calculation_date": valued,
        "pension": pension,
        "spouse_pension": only(draw.chance(0.8), pennies(pension / 2)),
        "yield_pct": draw.between(1.4, 5, 2),
    }


def augmentation_member(draw: Draw) -> Columns:
    resolved, under_52 = draw.between(on(1998, 6), on(2008, 9)), draw.chance(0.5)
    born, deferred, pension = _aged(draw, resolved, 51, 68), under_52 & draw.chance(0.1), draw.money(150, 3_000)
    born = np.where(~under_52 & draw.chance(0.4), _aged(draw, resolved, 50, 54), born)
    last_day = resolved - draw.between(-25, 175)
    return {
        "regulation": np.where(under_52, 52, 143),
        "date_of_birth": born,
        "sex": draw.one_of("M", "F"),
        "resolution_date": resolved,
        "pension_increase": only(~deferred, pension),
        "pension_increase_at_55": only(
            ~under_52 & (resolved < birthday(born, 55)), pennies(pension * draw.between(1, 1.2, 2))
        ),
        "spouse_pension_increase": only(~deferred & draw.chance(0.3), pennies(pension * 0.45)),
        "late_entrant": only(draw.chance(0.2), "Y"),
        "grant_increase": only(~deferred & draw.chance(0.8), pennies(3 * pension)),
        "last_day_of_service": only(under_52, last_day),
        "arrears": only(under_52 & ~deferred & (last_day < resolved), pennies(pension * (resolved - last_day) / 365)),
        "deferred": only(deferred, "Y"),
        "cetv": only(deferred, draw.money(2_000, 40_000)),
    }


def augmentation_survivor(draw: Draw) -> Columns:
    resolved, under_52 = draw.between(on(1998, 6), on(2008, 9)), draw.chance(0.5)
    children, shared = draw.one_of(0, 0, 1, 2, 3), draw.chance(0.5)
    spouse = (children == 0) | draw.chance(0.85)
    columns = {
        "regulation": np.where(under_52, 52, 143),
        "resolution_date": resolved,
        "spouse_date_of_birth": only(
            spouse, np.where(children > 0, _aged(draw, resolved, 40, 56), _aged(draw, resolved, 45, 85))
        ),
        "spouse_sex": only(spouse, draw.one_of("M", "F", "F")),
        "spouse_pension_increase": only(spouse, draw.money(100, 2_000)),
        "children_pension_increase": only(shared & (children > 0), draw.money(100, 900)),
        "arrears": only(under_52 & draw.chance(0.6), draw.money(20, 400)),
        "grant_increase": only(under_52 & draw.chance(0.6), draw.money(200, 4_000)),
    }
    for number in (1, 2, 3):
        columns[f"child_{number}_date_of_birth"] = only(children >= number, _aged(draw, resolved, 0, 21))
        columns[f"child_{number}_pension_increase"] = only((children >= number) & ~shared, draw.money(50, 450))
    return columns
