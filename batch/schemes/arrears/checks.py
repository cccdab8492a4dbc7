"""The rows that are rejected, referred or warned of."""

from batch.schemes import common, increases, unlikely
from batch.workings.vocabulary import ALWAYS, Member, Workings, given, ticked


def check(work: Workings, member: Member) -> None:
    start = member.start_date
    young = work.age < 12 * work.constant("increases_age")
    pairs = ((member.correct_pension, member.paid_pension), (member.correct_lump_sum, member.paid_lump_sum))
    common.check_birth(work, member.date_of_birth, start, about=start)
    common.require_a_benefit(work, (amount for pair in pairs for amount in pair), when=ALWAYS)
    for date in (member.correction_date, member.end_date):
        work.reject(date < start, "dates_out_of_order", "That is before start_date. Check both.", about=date)
    begins = member.beginning_date
    work.reject(begins > start, "dates_out_of_order", "That is after start_date. Check both.", about=begins)

    sentence = "Under 55 at the start, increases wait until 55. Work this one by hand, or give increases_at_any_age."
    work.refer(young & ~ticked(member.increases_at_any_age), "under_55_at_start", sentence)
    increases.refer_if_not_held(work, ~work["increases_held"] & (start <= work["stop_date"]))
    sentence = "Part of the overpayment is old: see old_overpayment. Whether it can be recovered is a legal question."
    work.warn(work["old_overpayment"] > 0, "overpayment_is_old", sentence)

    unlikely.too_large(work, "pension", *pairs[0])
    unlikely.too_large(work, "lump_sum", *pairs[1])
    times = work.constant("likely_most_correction_times")
    for correct, paid in pairs:
        far_apart = (correct > paid * times) | (paid > correct * times)
        one_is_blank = ((correct > 0) & ~given(paid)) | ((paid > 0) & ~given(correct))
        work.doubt(
            (far_apart & (correct > 0) & (paid > 0)) | one_is_blank,
            "amount_out_of_proportion",
            "What was paid is far from what is correct, or one is blank. Check that both are yearly and in pounds, "
            "and give 0 if nothing was paid.",
        )
