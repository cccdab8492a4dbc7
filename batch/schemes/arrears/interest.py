"""Interest at Bank Rate on the scheme's basis, and the age of an overpayment."""

from itertools import pairwise

from batch.schemes.arrears.inputs import BASIS_ROWS
from batch.schemes.arrears.schedule import Dated, Debt, Schedule
from batch.schemes.scheme_years import april_first
from batch.workings.calendar import serial
from batch.workings.editions import EDITION_MISSING
from batch.workings.expression import as_expr
from batch.workings.series import days_in_doubt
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
    any_of,
    choose,
    day_of,
    days_in_month,
    edition_date,
    given,
    greater,
    is_,
    nil,
    pence,
    total,
    year_label,
    years_before,
)

_BASES = "INTEREST_BASES"
_BANK_RATE = "BANK_RATE"
_OURS = "Ours"
# The terms of a basis, apart from its margin: each one's step, its column in the table of bases, and its label.
_TERMS = (
    ("pension_grace_months", "pension_grace", "Months of grace on an instalment"),
    ("lump_sum_grace_months", "lump_sum_grace", "Months of grace on the lump sum"),
    ("compound", "compound", "Compounded each quarter (1 is yes)"),
)


def plan_schedule(work: Workings, member: Member, years: range) -> Schedule:
    """Writes the steps that say what earns interest and from when, and returns the monthly schedule that follows."""
    has_interest = _basis(work, member)
    margin_changes = _margin_changes(work, member)
    _lump_sums_that_earn(work, member, has_interest)
    _first_day_of_interest(work, member, has_interest)
    old_before = years_before(member.correction_date, work.constant("arrears_old_years"))
    old_before = work.step("old_before_date", old_before, "Anything due before this is old", DATE, _OURS)
    debt = Debt(
        start=member.start_date,
        stop=work["stop_date"],
        paid=member.correction_date,
        gap_at_start=work["gap_at_start"],
        gaps={year: work[f"gap_{year}"] for year in years},
        revaluation=Dated(work["revaluation_date"], work["revaluation_gap"]),
        lump_sum_earning=work["lump_sum_earning"],
        second_increase_earning=Dated(work["second_increase_date"], work["second_increase_earning"]),
        margin_pct=work["margin_pct"],
        margin_changes=margin_changes,
        grace_months=work["pension_grace_months"],
        compound=work["compound"],
        old_before=old_before - day_of(old_before) + 1,
    )
    # Bank Rate is a running series, so each of its editions is read with the whole history.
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
    margin = table.on(member.start_date).at(row, "margin")
    work.step("margin_pct", margin, "Margin over Bank Rate", PERCENT, _BASES, when=given(row))
    for name, column, label in _TERMS:
        work.step(name, table.at(row, column), label, WHOLE, _BASES, when=given(row))
    return given(row)


def _margin_changes(work: Workings, member: Member) -> list[Dated]:
    """Each day earns the margin of the edition that was in force on it.

    Grace and compounding belong to a whole debt and not to a day, so a row during which they changed is referred.
    """
    table = work.table(_BASES)
    row = work["basis_row"]
    changes = []
    for earlier_edition, edition in pairwise(table.editions):
        before = table.only(earlier_edition)
        after = table.only(edition)
        day = edition_date(edition, "in_force")
        is_within = given(row) & (member.start_date < day) & (day <= member.correction_date)
        change = after.at(row, "margin") - before.at(row, "margin")
        label = f"Change of margin with edition {edition.label}"
        change = work.step(f"margin_change_pct_{edition.number}", change, label, PERCENT, _BASES, when=is_within)
        changes.append(Dated(day, change))
        terms_differ = any_of(~after.at(row, column).equals(before.at(row, column)) for _, column, _ in _TERMS)
        work.refer(
            is_within & terms_differ,
            "interest_terms_changed",
            f"Grace or compounding changed during these arrears, with edition {edition.label}. Work the interest by "
            "hand. If the new terms apply to the whole period, type them over the earlier edition's.",
        )
    return changes


def _lump_sums_that_earn(work: Workings, member: Member, has_interest: Expr) -> None:
    """The lump sum and its second increase each earn interest only if owed, and paid after their own grace."""
    for name, label, amount, due in (
        ("lump_sum_earning", "Lump sum", work["lump_sum_gap"], member.start_date),
        ("second_increase_earning", "Second increase", work["second_increase_gap"], work["second_increase_date"]),
    ):
        is_late = member.correction_date > add_months(due, work["lump_sum_grace_months"])
        earns = has_interest & (amount > 0) & is_late
        work.step(name, amount, f"{label} that earns interest", UNROUNDED_MONEY, _BASES, when=earns)


def _revalued_gap(work: Workings) -> Expr:
    """The yearly gap from the day of any revaluation."""
    return work["gap_at_start"] + work["revaluation_gap"]


def _instalment_due(day: Expr) -> Expr:
    """An instalment falls due on its month's last day."""
    return day - day_of(day) + days_in_month(day)


def _first_day_of_interest(work: Workings, member: Member, has_interest: Expr) -> None:
    """Pension and lump sum are judged apart. An instalment earns only if it is owed, and is paid after its grace."""
    start = member.start_date
    paid = member.correction_date
    grace = work["pension_grace_months"]
    first_due = _instalment_due(start)
    earns_at_once = (work["gap_at_start"] > 0) & (paid > add_months(first_due, grace))
    revalued_due = _instalment_due(work["revaluation_date"])
    earns_once_revalued = (_revalued_gap(work) > 0) & (paid > add_months(revalued_due, grace))
    pension_earns = has_interest & (earns_at_once | earns_once_revalued)
    lump_sum_earns = given(work["lump_sum_earning"])

    pension_since = choose(earns_once_revalued & ~earns_at_once, revalued_due, first_due)
    since = choose(lump_sum_earns, start, pension_since)
    since = work.step("interest_from", since, "First day of interest", DATE, _OURS, when=lump_sum_earns | pension_earns)
    # The schedule reads the rates itself. This step refers a day before the table, and warns if the table is old.
    rate = work.table(_BANK_RATE).on(paid - 1).at(since)
    work.step("first_bank_rate_pct", rate, "Bank Rate on that day", PERCENT, _BANK_RATE, when=given(since))
    _warn_of_days_in_doubt(work, since, paid)


def _warn_of_days_in_doubt(work: Workings, since: Expr, paid: Expr) -> None:
    """Warns of interest for days after one edition of Bank Rate became doubtful, and before the next one's rates."""
    for first, last in days_in_doubt(work.factors.editions(_BANK_RATE)):
        work.warn(
            (since <= last) & (paid > first),
            EDITION_MISSING,
            f"No edition of Bank Rate vouches for {DATE.show(serial(first))} to {DATE.show(serial(last))}, so the last "
            f"rate before then was used. Add any changes in that time to sheet {_BANK_RATE} of the factor file, and "
            "move its 'Doubtful after'.",
        )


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
    is_overpaid = work["gap_at_start"] < 0
    overpaid_pension = 0 - schedule.old_instalments()
    if schedule.debt.revaluation.is_possible:  # It may turn a gap from one way to the other.
        is_overpaid = is_overpaid | (_revalued_gap(work) < 0)
        overpaid_pension = greater(overpaid_pension, 0)
    pension = work.step(
        "old_pension_overpaid",
        overpaid_pension,
        "Old overpayment of pension",
        UNROUNDED_MONEY,
        _OURS,
        when=started_long_ago & is_overpaid,
    )
    second_increase_is_old = work["second_increase_date"] < work["old_before_date"]
    lump_sum = work.step(
        "old_lump_sum_overpaid",
        0 - work["lump_sum_gap"] - choose(second_increase_is_old, nil(work["second_increase_gap"]), 0),
        "Old overpayment of lump sum",
        UNROUNDED_MONEY,
        _OURS,
        when=started_long_ago & (work["lump_sum_gap"] < 0),
    )
    label = f"Overpaid more than {work.constant('arrears_old_years')} years ago"
    overpaid = pence(total([pension, lump_sum]))
    work.step("old_overpayment", overpaid, label, MONEY, _OURS, when=given(pension) | given(lump_sum))
