"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, increases, unlikely
from batch.schemes.arrears.rows import is_undated_deferred, reads_last_day
from batch.workings.vocabulary import ALWAYS, Expr, Member, Workings, given, nil, ticked


def check(work: Workings, member: Member) -> None:
    """Writes the checks, in the order that a row's messages are given."""
    pensions = (member.correct_pension, member.paid_pension)
    lump_sums = (member.correct_lump_sum, member.paid_lump_sum)
    common.check_birth(work, member.date_of_birth, member.start_date, about=member.start_date)
    common.require_a_benefit(work, (*pensions, *lump_sums), when=ALWAYS)
    _check_order_of_dates(work, member)
    _check_death(work, member)
    _check_beginning(work, member)
    _check_career_average(work, member.correct_career_average, member.correct_pension, "correct")
    _check_career_average(work, member.paid_career_average, member.paid_pension, "paid")
    _require_both_career_averages(work, member)
    _check_increases(work, member)

    sentence = "Part of the overpayment is old: see old_overpayment. Whether it can be recovered is a legal question."
    work.warn(work["old_overpayment"] > 0, "overpayment_is_old", sentence)
    unlikely.too_large(work, "pension", *pensions)
    unlikely.too_large(work, "lump_sum", *lump_sums)
    _doubt_if_far_apart(work, member.correct_pension, member.paid_pension)
    _doubt_if_far_apart(work, member.correct_lump_sum, member.paid_lump_sum)
    unlikely.swapped_with_pension(work, member.correct_lump_sum, member.correct_pension)
    unlikely.swapped_with_pension(work, member.paid_lump_sum, member.paid_pension)
    unlikely.age(work, member.date_of_birth, work["stop_date"])
    circumstances.on_arrears(work, member)


def _check_order_of_dates(work: Workings, member: Member) -> None:
    """A pension begins for increases by the day that it starts, and is corrected or ends after that."""
    start = member.start_date
    for date in (member.correction_date, member.end_date, member.date_of_death):
        work.reject(date < start, "dates_out_of_order", "That is before start_date. Check both.", about=date)
    begins = member.beginning_date
    work.reject(begins > start, "dates_out_of_order", "That is after start_date. Check both.", about=begins)


def _check_death(work: Workings, member: Member) -> None:
    """A row that gives both the date of death and the end date must mean the same day by them."""
    day_after_death = member.date_of_death + 1
    disagree = (member.end_date < day_after_death) | (member.end_date > day_after_death)
    sentence = "end_date must be the day after date_of_death. Correct one of them, or clear end_date."
    work.reject(disagree, "dates_out_of_order", sentence, about=member.end_date)


def _check_beginning(work: Workings, member: Member) -> None:
    """Checks the dates that place the first increase, and says so if one is given but is not used."""
    last_day = member.last_day_of_service
    is_read = reads_last_day(member)
    sentence = "Service must end before start_date, the first day of the pension. Check both."
    work.reject(is_read & (last_day >= member.start_date), "dates_out_of_order", sentence, about=last_day)
    sentence = "That is before the date of birth. Check both."
    is_own_pension = ~ticked(member.increases_at_any_age)  # A dependant may be born after the member left.
    is_unborn = is_own_pension & (last_day < member.date_of_birth)
    work.reject(is_read & is_unborn, "dates_out_of_order", sentence, about=last_day)

    common.require(
        work,
        member.beginning_date,
        "beginning_date (or last_day_of_service)",
        is_undated_deferred(member) & ticked(member.before_increases),
        "to add the increases that a deferred member's amounts leave out",
    )
    work.warn(
        ~is_read & ~given(member.beginning_date) & (last_day + 1 < member.start_date),
        "last_day_not_used",
        "Service ended some time before the start, but increases are counted from the start. "
        "If the pension was deferred, give retiring_from or beginning_date.",
    )


def _check_career_average(work: Workings, part: Expr, pension: Expr, which: str) -> None:
    """Career average pension is a part of the pension, and is not paid on top of it."""
    sentence = f"That is more than {which}_pension, of which it is a part. Check both."
    work.reject(part > nil(pension), "part_exceeds_whole", sentence, about=part)


def _require_both_career_averages(work: Workings, member: Member) -> None:
    """A blank beside the other's amount would count the whole revaluation as owed, or as overpaid."""
    correct = member.correct_career_average
    paid = member.paid_career_average
    why = "beside the other career average part (0 is fine)"
    common.require(work, paid, "paid_career_average", (correct > 0) & (member.paid_pension > 0), why)
    common.require(work, correct, "correct_career_average", (paid > 0) & (member.correct_pension > 0), why)


def _check_increases(work: Workings, member: Member) -> None:
    """Refers the rows whose increases the method cannot give: those that wait until 55, and those not held."""
    is_too_young = work.age < 12 * work.constant("increases_age")
    sentence = "Under 55 at the start, increases wait until 55. Work this one by hand, or give increases_at_any_age."
    work.refer(is_too_young & ~ticked(member.increases_at_any_age), "under_55_at_start", sentence)
    dates_are_in_order = member.start_date <= work["stop_date"]
    lacks_revaluation = given(work["revaluation_date"]) & ~given(work["revaluation_pct"])
    lacks_second_increase = given(work["second_increase_date"]) & ~given(work["second_increase_pct"])
    lacks_a_rate = ~work["increases_held"] | lacks_revaluation | lacks_second_increase
    increases.refer_if_not_held(work, lacks_a_rate & dates_are_in_order)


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
