"""The rows that are rejected, referred or warned of."""

from batch.schemes import circumstances, common, unlikely
from batch.schemes.commutation.checks import doubt_cash_in_lump_sum
from batch.schemes.lgps.increase import CREDIT, POST_2015, TRANCHES, by_period, is_any_due
from batch.schemes.lgps.method import is_early, pensions
from batch.schemes.lgps.reduction import EARLY_TABLE
from batch.workings.editions import DOUBTFUL_FACTOR, TOO_EARLY
from batch.workings.vocabulary import ALWAYS, KEY, Member, Workings, any_of, earlier, edition_date, given, later, total


def check(work: Workings, member: Member) -> None:
    """Writes down every check on a row, once the steps of the method are known."""
    _check_rates_held(work, member)
    _reject(work, member)
    _refer(work, member)
    _doubt(work, member)
    _warn(work, member)


def _warn(work: Workings, member: Member) -> None:
    statutory = work["statutory_npa_date"]
    work.warn(
        (member.npa_date < statutory) | (member.npa_date > statutory),
        "npa_not_statutory",
        "npa_date was used, but is not the statutory NPA for this date of birth. Check it.",
    )


def _check_rates_held(work: Workings, member: Member) -> None:
    """2.5, 2.9: every day from NPA to retirement needs a rate that the factor file holds."""
    retires = member.retirement_date
    flat_rates = work.table("LGPS_FLAT")
    work.refer(
        (retires < flat_rates.first_key()) & (retires >= work["pre2015_npa_date"]),
        "before_flat_rates",
        "Retirement is before the earliest rates held (table LGPS_FLAT). Use the guidance of the time.",
    )
    work.needs_main_table = retires >= work.constant("lgps_banded_date")
    first_in_force = edition_date(work.table("LGPS_402").editions[0], "in_force")
    for tranche in TRANCHES:
        is_due = is_any_due(work, tranche)
        npa = work[tranche.npa_step]
        has_days_without_rates = later(npa, work.constant("lgps_banded_date")) < earlier(retires, first_in_force)
        work.refer(
            is_due & has_days_without_rates,
            TOO_EARLY,
            "Some days fall before the first edition of LGPS_402. Load theirs.",
        )
        if len(flat_rates.rows) > 1 and not by_period(work):
            lower_rate_from = flat_rates.in_row(2, KEY)
            work.warn(
                is_due & (npa < lower_rate_from) & (retires >= lower_rate_from),
                "lower_rate_before_2017",
                "The lower flat rate was applied to days before August 2017, as published for England and Wales. "
                "Ask the fund whether it does the same. If it keeps the higher rate for those days, choose by_period "
                "for lgps_before_2017, on sheet Conventions of factors.xlsx.",
                is_our_reading=True,
            )


def _reject(work: Workings, member: Member) -> None:
    common.check_birth(work, member.date_of_birth, member.retirement_date, about=member.retirement_date)
    common.require_a_benefit(work, (*pensions(member), member.retirement_grant), when=ALWAYS)
    is_split = (member.pension_pre2009 > 0) | (member.pension_2009_2015 > 0)
    common.forbid(work, member.pension_pre2015, is_split, "Pre-2015 pension is given both whole and split.")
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
    """2.1, 2.16: the note covers retirement from 65 to 75. 2.4: it leaves reductions to other guidance."""
    retires = member.retirement_date
    work.refer(
        retires < work["pre2015_npa_date"],
        "before_npa",
        f"Retirement is before age {work.constant('lgps_pre2015_npa')}. Use the early payment guidance.",
    )
    work.refer(
        retires > work["latest_date"],
        "after_latest_age",
        f"Payment must start by age {work.constant('lgps_latest_age')} (2.16). Check the dates.",
    )
    if work.has_figures(EARLY_TABLE):
        _check_tabled_reductions(work)
    else:
        _refer_unknown_reductions(work, member)


def _refer_unknown_reductions(work: Workings, member: Member) -> None:
    """Until the user supplies the table, only a percentage on the row can reduce a pension."""
    remedy = f"type the early payment reductions on sheet {EARLY_TABLE} of the factor file"
    work.refer(
        is_early(work, member) & ~given(member.early_reduction_pct),
        "early_reduction_needed",
        f"Post-2015 pension is taken before its NPA (2.4). Give early_reduction_pct, or {remedy}.",
    )
    work.refer(
        member.retirement_date < work["pension_credit_npa_date"],
        "credit_before_npa",
        f"The pension credit is taken before its NPA. To reduce it, {remedy}.",
    )


def _check_tabled_reductions(work: Workings) -> None:
    """Warns that a part year follows our own rule, and doubts a figure in the user's table that is no percentage."""
    work.warn(
        any_of(days > 0 for days in work.all_like("*_early_days")),
        "early_reduction_interpolated",
        "The reduction for a part year was interpolated on days ÷ 365. That rule is our own, so ask the fund whether "
        "it does the same.",
        is_our_reading=True,
    )
    least = work.constant("likely_least_yearly_reduction_pct")
    most = work.constant("likely_most_reduction_pct")
    tabled = [work[f"{tranche.name}_early_{end}_pct"] for tranche in (POST_2015, CREDIT) for end in ("lower", "upper")]
    work.doubt(
        any_of(((percentage > 0) & (percentage < least)) | (percentage > most) for percentage in tabled),
        DOUBTFUL_FACTOR,
        f"A figure on sheet {EARLY_TABLE} of the factor file looks like a fraction or a factor. For 5% off, type 5.",
    )


def _doubt(work: Workings, member: Member) -> None:
    circumstances.on_any_retirement(work)
    work.circumstances[circumstances.COUNCILLOR] = ~given(member.councillor) & given(work["post2015_npa_date"])
    unlikely.too_large(work, "pension", *pensions(member))
    unlikely.too_large(work, "small_pension", member.gmp_in_payment)
    pension_with_grant = total([member.pension_pre2009, member.pension_pre2015])
    unlikely.lump_sum(work, member.retirement_grant, pension_with_grant, on_all_of_it=member.pension_pre2009 > 0)
    doubt_cash_in_lump_sum(work, member, member.retirement_grant, pension_with_grant)
    unlikely.early_reduction(work, member.early_reduction_pct, work["post2015_npa_date"] - member.retirement_date)
