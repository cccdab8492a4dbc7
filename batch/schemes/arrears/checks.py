"""The rows that are rejected, referred or warned of."""

from batch.schemes import common, increases, unlikely
from batch.workings.vocabulary import ALWAYS, Expr, Member, Workings, given, ticked


def check(work: Workings, member: Member) -> None:
    """Writes the checks, in the order that a row's messages are given."""
    pensions = (member.correct_pension, member.paid_pension)
    lump_sums = (member.correct_lump_sum, member.paid_lump_sum)
    common.check_birth(work, member.date_of_birth, member.start_date, about=member.start_date)
    common.require_a_benefit(work, (*pensions, *lump_sums), when=ALWAYS)
    _check_order_of_dates(work, member)
    _check_increases(work, member)

    sentence = "Part of the overpayment is old: see old_overpayment. Whether it can be recovered is a legal question."
    work.warn(work["old_overpayment"] > 0, "overpayment_is_old", sentence)
    unlikely.too_large(work, "pension", *pensions)
    unlikely.too_large(work, "lump_sum", *lump_sums)
    _doubt_if_far_apart(work, member.correct_pension, member.paid_pension)
    _doubt_if_far_apart(work, member.correct_lump_sum, member.paid_lump_sum)


def _check_order_of_dates(work: Workings, member: Member) -> None:
    """A pension begins for increases by the day that it starts, and is corrected or ends after that."""
    start = member.start_date
    for date in (member.correction_date, member.end_date):
        work.reject(date < start, "dates_out_of_order", "That is before start_date. Check both.", about=date)
    begins = member.beginning_date
    work.reject(begins > start, "dates_out_of_order", "That is after start_date. Check both.", about=begins)


def _check_increases(work: Workings, member: Member) -> None:
    """Refers the rows whose increases the method cannot give: those that wait until 55, and those not held."""
    is_too_young = work.age < 12 * work.constant("increases_age")
    sentence = "Under 55 at the start, increases wait until 55. Work this one by hand, or give increases_at_any_age."
    work.refer(is_too_young & ~ticked(member.increases_at_any_age), "under_55_at_start", sentence)
    dates_are_in_order = member.start_date <= work["stop_date"]
    increases.refer_if_not_held(work, ~work["increases_held"] & dates_are_in_order)


def _doubt_if_far_apart(work: Workings, correct: Expr, paid: Expr) -> None:
    """Catches an amount that is monthly, in pence or forgotten, any of which would make the arrears enormous."""
    most_times = work.constant("likely_most_correction_times")
    far_apart = (correct > paid * most_times) | (paid > correct * most_times)
    one_is_blank = ((correct > 0) & ~given(paid)) | ((paid > 0) & ~given(correct))
    work.doubt(
        (far_apart & (correct > 0) & (paid > 0)) | one_is_blank,
        "amount_out_of_proportion",
        "What was paid is far from what is correct, or one is blank. Check that both are yearly and in pounds, "
        "and give 0 if nothing was paid.",
    )
