"""Interest at Bank Rate on the scheme's basis, and the age of an overpayment."""

from batch.schemes.arrears.inputs import BASES
from batch.schemes.arrears.schedule import Debt, Schedule
from batch.schemes.scheme_years import april_first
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

_BASIS = "INTEREST_BASES"
_OURS = "Ours"


def interest_by_year(work: Workings, member: Member, years: range) -> list[Expr]:
    """No interest is charged on an overpayment. Pension and lump sum are judged apart."""
    start = member.start_date
    paid = member.correction_date
    has_interest = _basis(work, member)
    lump_sum = work["lump_sum_gap"]
    lump_earns = has_interest & (lump_sum > 0) & (paid > add_months(start, work["lump_sum_grace_months"]))
    work.step("lump_sum_earning", lump_sum, "Lump sum that earns interest", UNROUNDED_MONEY, _BASIS, when=lump_earns)
    first_due = start - day_of(start) + days_in_month(start)  # An instalment falls due on its month's last day.
    pension_earns = (
        has_interest & (work["gap_at_start"] > 0) & (paid > add_months(first_due, work["pension_grace_months"]))
    )
    since = choose(given(work["lump_sum_earning"]), start, first_due)
    since = work.step("interest_from", since, "First day of interest", DATE, _OURS, when=lump_earns | pension_earns)
    rate = work.table("BANK_RATE").on(paid - 1).at(since)
    work.step("first_bank_rate_pct", rate, "Bank Rate on that day", PERCENT, "BANK_RATE", when=given(since))

    schedule = work.schedule = Schedule(_terms(work, member, years), work.table("BANK_RATE").editions[-1])
    amounts = []
    for year in years:
        when = since < april_first(year + 1) if year < years[-1] else given(since)
        when &= paid > april_first(year)
        label = f"{year_label(year)}: interest" + (", and after" if year == years[-1] else "")
        amounts.append(
            work.step(f"interest_{year}", schedule.interest_in(year), label, UNROUNDED_MONEY, _OURS, when=when)
        )
    return amounts


def _basis(work: Workings, member: Member) -> Expr:
    """The basis's row of the table. Returns the rows that have one."""
    basis = member.interest_basis
    table = work.table(_BASIS)
    when = work["increases_held"] & is_(basis, *BASES[:3])
    row = choose(is_(basis, BASES[0]), 1, choose(is_(basis, BASES[1]), 2, 3))
    row = work.step("basis_row", row, "Row of the table of bases", WHOLE, _BASIS, when=when)
    for name, column, label, unit in (
        ("margin_pct", "margin", "Margin over Bank Rate", PERCENT),
        ("pension_grace_months", "pension_grace", "Months of grace on an instalment", WHOLE),
        ("lump_sum_grace_months", "lump_sum_grace", "Months of grace on the lump sum", WHOLE),
        ("compound", "compound", "Compounded each quarter (1 is yes)", WHOLE),
    ):
        work.step(name, table.at(row, column), label, unit, _BASIS, when=given(row))
    return given(row)


def _terms(work: Workings, member: Member, years: range) -> Debt:
    limit = add_years(member.correction_date, 0 - work.constant("arrears_old_years"))
    limit = work.step("old_before_date", limit, "Anything due before this is old", DATE, _OURS)
    return Debt(
        start=member.start_date,
        stop=work["stop_date"],
        paid=member.correction_date,
        gap_at_start=work["gap_at_start"],
        gaps={year: work[f"gap_{year}"] for year in years},
        lump_sum_earning=work["lump_sum_earning"],
        margin_pct=work["margin_pct"],
        grace_months=work["pension_grace_months"],
        compound=work["compound"],
        old_before=limit - day_of(limit) + 1,
    )


def old_overpayment(work: Workings, member: Member) -> None:
    """It is shown, and neither written off nor called recoverable: that is a legal question."""
    assert isinstance(work.schedule, Schedule)
    is_old = member.start_date < work["old_before_date"]
    lump_sum = work["lump_sum_gap"]
    overpaid = 0 - work.schedule.old_instalments()
    label = "Old overpayment of pension"
    pension = work.step(
        "old_pension_overpaid", overpaid, label, UNROUNDED_MONEY, _OURS, when=is_old & (work["gap_at_start"] < 0)
    )
    label = "Old overpayment of lump sum"
    lump_sum = work.step(
        "old_lump_sum_overpaid", 0 - lump_sum, label, UNROUNDED_MONEY, _OURS, when=is_old & (lump_sum < 0)
    )
    label = f"Overpaid more than {work.constant('arrears_old_years')} years ago"
    work.step(
        "old_overpayment", pence(total([pension, lump_sum])), label, MONEY, _OURS, when=given(pension) | given(lump_sum)
    )
