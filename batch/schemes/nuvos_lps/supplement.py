"""5.3, 5.4: compound increases for the months in each band of age, from some date to retirement."""

from functools import reduce
from operator import mul

from batch.schemes import common
from batch.workings.vocabulary import (
    AGE_MONTHS,
    DATE,
    FACTOR,
    KEY,
    NEVER,
    PERCENT,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_years,
    choose,
    complete_months,
    earlier,
    given,
    greater,
    lesser,
    rounded,
)


def age_bands(work: Workings, member: Member, *, when: Expr) -> None:
    """5.1, 5.3: a supplement can be due from NPA, at a yearly rate that changes on the birthdays in Table 11."""
    born = member.date_of_birth
    table = work.table("P1LPSNUV")
    npa = work.constant("nuvos_npa")
    common.age_at_retirement(work, member, "5.3")
    npa_date = work.step("npa_birthday", add_years(born, npa), "NPA date", DATE, "5.1")
    is_due = work.condition(
        "supplement_due", when & (member.retirement_date >= npa_date), "A supplement can be due", "5.1"
    )
    for band in table.rows:
        has_band = is_due & table.has_row(band)
        age = work.step(
            f"band_{band}_age",
            greater(table.in_row(band, KEY), npa),
            f"Band {band}: from age",
            WHOLE,
            "5.3",
            when=has_band,
        )
        work.step(f"band_{band}_birthday", add_years(born, age), f"Band {band}: starts", DATE, "5.3", when=has_band)
    work.refer(
        work["band_1_age"] > npa, "outside_table", "Table P1LPSNUV starts after NPA. Add the missing band to it."
    )


def supplement(
    work: Workings, member: Member, start: Expr, *, name: str, label: str, paragraph: str, when: Expr
) -> Expr:
    """5.4: (1 + rate) to the power of months ÷ 12 for each band, multiplied together.

    It runs from NPA, or from `start` if that is given and later, and is rounded to 4 places as in Example 6.
    `name` and `label` start the names and the labels of its columns.
    """
    table = work.table("P1LPSNUV")
    is_due = when & work["supplement_due"]
    start_age = work.step(
        f"{name}_start_age_months",
        complete_months(member.date_of_birth, start),
        f"{label}: age at start",
        AGE_MONTHS,
        "5.3",
        when=is_due & given(start) if _counts_months_of_age(work) else NEVER,
    )
    increases = []
    for band in table.rows:
        months = work.step(
            f"{name}_band_{band}_months",
            _months_in_band(work, member, band, start, start_age),
            f"{label}: months in band {band}",
            WHOLE,
            "5.4",
            when=is_due & table.has_row(band),
        )
        rate = work.step(
            f"{name}_band_{band}_rate_pct",
            table.in_row(band),
            f"{label}: yearly rate in band {band}",
            PERCENT,
            "Table 11",
            when=months > 0,
        )
        increases.append(choose(months > 0, (1 + rate / 100) ** (months / 12), 1))
    compounded = reduce(mul, increases)
    return work.step(
        f"{name}_multiplier", rounded(compounded, 4), f"{label}: multiplier", FACTOR, paragraph, when=is_due
    )


def _counts_months_of_age(work: Workings) -> bool:
    """From a start inside a band, 5.3 suggests the difference of two ages, and 5.4 the complete months that pass."""
    return work.convention("lps_months") == "age"


def _months_in_band(work: Workings, member: Member, band: int, start: Expr, start_age: Expr) -> Expr:
    """5.4: the complete months from the band's birthday, or from a later start, to its end or to retirement."""
    table = work.table("P1LPSNUV")
    end_age = work.age
    end = member.retirement_date
    if band + 1 in table.rows:
        has_next_band = table.has_row(band + 1)
        end_age = choose(has_next_band, lesser(end_age, 12 * work[f"band_{band + 1}_age"]), end_age)
        end = choose(has_next_band, earlier(end, work[f"band_{band + 1}_birthday"]), end)
    since_start = greater(end_age - start_age, 0) if _counts_months_of_age(work) else complete_months(start, end)
    since_birthday = greater(end_age - 12 * work[f"band_{band}_age"], 0)
    return choose(start > work[f"band_{band}_birthday"], since_start, since_birthday)


def supplement_on_debit(work: Workings, member: Member) -> Expr:
    """4.12, 5.7: a debit is a deferred pension, so whenever the member left, it grows from NPA or its own date."""
    has_debit = member.pension_debit > 0
    return supplement(work, member, member.debit_date, name="debit", label="Debit", paragraph="5.7", when=has_debit)
