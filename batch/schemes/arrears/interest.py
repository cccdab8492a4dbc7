"""Interest at Bank Rate on the scheme's basis, and the age of an overpayment."""

from batch.schemes.arrears.inputs import BASIS_ROWS
from batch.schemes.arrears.schedule import Debt, Schedule
from batch.schemes.scheme_years import april_first
from batch.workings.expression import as_expr
from batch.workings.vocabulary import (
    DATE,
    MONEY,
    PERCENT,
    UNROUNDED_MONEY,
    WHOLE,
    Expr,
    Member,
    Workings,
    add_months,
    add_years,
    choose,
    day_of,
    days_in_month,
    given,
    is_,
    pence,
    total,
    year_label,
)

_BASES = "INTEREST_BASES"
_BANK_RATE = "BANK_RATE"
_OURS = "Ours"


def plan_schedule(work: Workings, member: Member, years: range) -> Schedule:
    """Writes the steps that say what earns interest and from when, and returns the monthly schedule that follows."""
    has_interest = _basis(work, member)
    _first_day_of_interest(work, member, has_interest)
    old_before = add_years(member.correction_date, 0 - work.constant("arrears_old_years"))
    old_before = work.step("old_before_date", old_before, "Anything due before this is old", DATE, _OURS)
    debt = Debt(
        start=member.start_date,
        stop=work["stop_date"],
        paid=member.correction_date,
        gap_at_start=work["gap_at_start"],
        gaps={year: work[f"gap_{year}"] for year in years},
        lump_sum_earning=work["lump_sum_earning"],
        margin_pct=work["margin_pct"],
        grace_months=work["pension_grace_months"],
        compound=work["compound"],
        old_before=old_before - day_of(old_before) + 1,
    )
    return Schedule(debt, work.table(_BANK_RATE).editions[-1])


def _basis(work: Workings, member: Member) -> Expr:
    """Reads the terms of each row's basis from the table of bases, and returns the rows that have any."""
    basis = member.interest_basis
    *earlier_bases, last_basis = BASIS_ROWS
    row = as_expr(BASIS_ROWS[last_basis])
    for name in reversed(earlier_bases):
        row = choose(is_(basis, name), BASIS_ROWS[name], row)
    has_basis = work["increases_held"] & is_(basis, *BASIS_ROWS)
    row = work.step("basis_row", row, "Row of the table of bases", WHOLE, _BASES, when=has_basis)

    table = work.table(_BASES)
    for name, column, label, unit in (
        ("margin_pct", "margin", "Margin over Bank Rate", PERCENT),
        ("pension_grace_months", "pension_grace", "Months of grace on an instalment", WHOLE),
        ("lump_sum_grace_months", "lump_sum_grace", "Months of grace on the lump sum", WHOLE),
        ("compound", "compound", "Compounded each quarter (1 is yes)", WHOLE),
    ):
        work.step(name, table.at(row, column), label, unit, _BASES, when=given(row))
    return given(row)


def _first_day_of_interest(work: Workings, member: Member, has_interest: Expr) -> None:
    """Pension and lump sum are judged apart. Each earns interest only if it is owed, and is paid after its grace."""
    start = member.start_date
    paid = member.correction_date

    lump_sum = work["lump_sum_gap"]
    lump_sum_is_late = paid > add_months(start, work["lump_sum_grace_months"])
    lump_sum_earns = has_interest & (lump_sum > 0) & lump_sum_is_late
    label = "Lump sum that earns interest"
    earning = work.step("lump_sum_earning", lump_sum, label, UNROUNDED_MONEY, _BASES, when=lump_sum_earns)

    first_due = start - day_of(start) + days_in_month(start)  # An instalment falls due on its month's last day.
    pension_is_late = paid > add_months(first_due, work["pension_grace_months"])
    pension_earns = has_interest & (work["gap_at_start"] > 0) & pension_is_late

    since = choose(given(earning), start, first_due)
    since = work.step("interest_from", since, "First day of interest", DATE, _OURS, when=lump_sum_earns | pension_earns)
    # The schedule reads the rates itself. This step refers a day before the table, and warns if the table is old.
    rate = work.table(_BANK_RATE).on(paid - 1).at(since)
    work.step("first_bank_rate_pct", rate, "Bank Rate on that day", PERCENT, _BANK_RATE, when=given(since))


def interest_by_year(work: Workings, member: Member, schedule: Schedule) -> list[Expr]:
    """Writes a column for the interest of each scheme year, and returns them."""
    since = work["interest_from"]
    amounts = []
    for year in schedule.years:
        if year == schedule.years[-1]:
            has_begun = given(since)
            label = f"{year_label(year)}: interest, and after"
        else:
            has_begun = since < april_first(year + 1)
            label = f"{year_label(year)}: interest"
        is_unpaid = member.correction_date > april_first(year)
        interest = schedule.interest_in(year)
        amounts.append(
            work.step(f"interest_{year}", interest, label, UNROUNDED_MONEY, _OURS, when=has_begun & is_unpaid)
        )
    return amounts


def old_overpayment(work: Workings, member: Member, schedule: Schedule) -> None:
    """Shows how much of an overpayment is old. Whether it can be recovered is a legal question, so it stays due."""
    started_long_ago = member.start_date < work["old_before_date"]
    pension = work.step(
        "old_pension_overpaid",
        0 - schedule.old_instalments(),
        "Old overpayment of pension",
        UNROUNDED_MONEY,
        _OURS,
        when=started_long_ago & (work["gap_at_start"] < 0),
    )
    lump_sum = work.step(
        "old_lump_sum_overpaid",
        0 - work["lump_sum_gap"],
        "Old overpayment of lump sum",
        UNROUNDED_MONEY,
        _OURS,
        when=started_long_ago & (work["lump_sum_gap"] < 0),
    )
    label = f"Overpaid more than {work.constant('arrears_old_years')} years ago"
    overpaid = pence(total([pension, lump_sum]))
    work.step("old_overpayment", overpaid, label, MONEY, _OURS, when=given(pension) | given(lump_sum))
