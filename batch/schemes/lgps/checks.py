"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.schemes.lgps.increase import TRANCHES, by_period, is_due
from batch.schemes.lgps.method import is_early, pensions
from batch.schemes.lgps.reduction import EARLY_TABLE
from batch.workings.editions import DOUBTFUL_FACTOR, TOO_EARLY
from batch.workings.vocabulary import ALWAYS, KEY, Member, Workings, any_of, earlier, edition_date, given, later, total


def check(work: Workings, member: Member) -> None:
    _check_rates_held(work, member)
    _reject(work, member)
    _refer(work, member)
    _doubt(work, member)
    statutory = work["statutory_npa_date"]
    work.warn(
        (member.npa_date < statutory) | (member.npa_date > statutory),
        "npa_not_statutory",
        "npa_date was used, but is not the statutory NPA for this date of birth. Check it.",
    )


def _check_rates_held(work: Workings, member: Member) -> None:
    retires = member.retirement_date
    flat = work.table("LGPS_FLAT")
    work.refer(
        (retires < flat.first_key()) & (retires >= work["pre2015_npa_date"]),
        "before_flat_rates",
        "Retirement is before the earliest rates held (table LGPS_FLAT). Use the guidance of the time.",
    )
    work.needs_main_table = retires >= work.constant("lgps_banded_date")
    first_in_force = edition_date(work.table("LGPS_402").editions[0], "in_force")
    for tranche in TRANCHES:
        due = is_due(work, tranche)
        npa = work[tranche.npa]
        uncovered = later(npa, work.constant("lgps_banded_date")) < earlier(retires, first_in_force)
        work.refer(due & uncovered, TOO_EARLY, "Some days fall before the first edition of LGPS_402. Load theirs.")
        if len(flat.rows) > 1 and not by_period(work):
            work.warn(
                due & (npa < flat.in_row(2, KEY)) & (retires >= flat.in_row(2, KEY)),
                "lower_rate_before_2017",
                "The lower flat rate was applied to days before August 2017, as published for England and Wales. "
                "Confirm this with the fund (convention lgps_before_2017).",
            )


def _reject(work: Workings, member: Member) -> None:
    common.check_birth(work, member.date_of_birth, member.retirement_date, about=member.retirement_date)
    common.require_a_benefit(work, (*pensions(member), member.retirement_grant), when=ALWAYS)
    split = (member.pension_pre2009 > 0) | (member.pension_2009_2015 > 0)
    common.forbid(work, member.pension_pre2015, split, "Pre-2015 pension is given both whole and split.")
    work.reject(
        member.gmp_in_payment > total([member.pension_pre2009, member.pension_pre2015]),
        "gmp_exceeds_pension",
        "That is more than the pension_pre2009 (or pension_pre2015) that it is part of. Check both.",
        about=member.gmp_in_payment,
    )
    common.check_early_reduction(work, member.early_reduction_pct, early=is_early(work, member))
    for stated in (member.npa_date, member.credit_npa_date):
        sentence = f"No NPA is below {work.constant('lgps_pre2015_npa')} (2.1). Check it and the date of birth."
        work.reject(stated < work["pre2015_npa_date"], "npa_too_early", sentence, about=stated)


def _refer(work: Workings, member: Member) -> None:
    retires = member.retirement_date
    sentence = f"Retirement is before age {work.constant('lgps_pre2015_npa')}. Use the early payment guidance."
    work.refer(retires < work["pre2015_npa_date"], "before_npa", sentence)
    sentence = f"Payment must start by age {work.constant('lgps_latest_age')} (2.16). Check the dates."
    work.refer(retires > work["latest_date"], "after_latest_age", sentence)
    if work.has_figures(EARLY_TABLE):
        _check_tabled_reductions(work)
        return
    remedy = f"type the early payment reductions on sheet {EARLY_TABLE} of the factor file"
    sentence = f"Post-2015 pension is taken before its NPA (2.4). Give early_reduction_pct, or {remedy}."
    work.refer(is_early(work, member) & ~given(member.early_reduction_pct), "early_reduction_needed", sentence)
    sentence = f"The pension credit is taken before its NPA. To reduce it, {remedy}."
    work.refer(retires < work["pension_credit_npa_date"], "credit_before_npa", sentence)


def _check_tabled_reductions(work: Workings) -> None:
    work.warn(
        any_of(days > 0 for days in work.all_like("*_early_days")),
        "early_reduction_interpolated",
        "The reduction for a part year was interpolated on days ÷ 365. That rule is our own, so confirm it.",
    )
    least = work.constant("likely_least_yearly_reduction_pct")
    percentages = work.all_like("*_early_[lu]*er_pct")
    work.doubt(
        any_of(
            ((each > 0) & (each < least)) | (each > work.constant("likely_most_reduction_pct")) for each in percentages
        ),
        DOUBTFUL_FACTOR,
        f"A figure on sheet {EARLY_TABLE} of the factor file looks like a fraction or a factor. For 5% off, type 5.",
    )


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work)
    work.circumstances[circumstances.COUNCILLOR] = ~given(member.councillor) & given(work["post2015_npa_date"])
    unlikely.too_large(work, "pension", *pensions(member))
    unlikely.too_large(work, "small_pension", member.gmp_in_payment)
    earned_it = total([member.pension_pre2009, member.pension_pre2015])
    unlikely.lump_sum(work, member.retirement_grant, earned_it, on_all_of_it=member.pension_pre2009 > 0)
    unlikely.early_reduction(work, member.early_reduction_pct, work["post2015_npa_date"] - member.retirement_date)
