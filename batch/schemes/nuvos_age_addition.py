"""The nuvos account year by year. Letters in brackets are the lines of Example 5 in the PCSPS (NI) note."""

from batch.schemes import civil_service, common, nuvos
from batch.schemes.scheme_years import ACCRUED_ALIASES, april_first, require_accrual, require_columns
from batch.workings.units import Unit
from batch.workings.vocabulary import (
    ALWAYS,
    BLANK,
    DATE,
    PERCENT,
    SCHEME_YEAR,
    WHOLE,
    Calculation,
    Expr,
    Field,
    Member,
    Repeating,
    Workings,
    choose,
    complete_months,
    complete_years,
    either,
    given,
    later,
    money,
    nil,
    percent,
    pick,
    rounded,
    scheme_year_of,
    ticked,
    total,
    year_label,
)

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.last_day_of_service("Blank means the day before retirement."),
    Field(
        "opening_year",
        "Opening year",
        Unit.SCHEME_YEAR,
        f"The first scheme year to work. {SCHEME_YEAR.help}",
        required=True,
        minimum=SCHEME_YEAR.minimum,
        maximum=SCHEME_YEAR.maximum,
    ),
    money(
        "opening_balance",
        "Opening balance",
        "At the 31 March before the opening year, with any added pension.",
        required=True,
    ),
    money(
        "previous_opening_balance",
        "Previous opening balance",
        "A year earlier. Needed if an age addition falls due on the opening year's 1 April.",
    ),
    percent("partner_pct", "Partner's share", "Of the pension after any supplement, before the debit."),
    civil_service.PENSION_DEBIT,
    nuvos.DEBIT_DATE,
    civil_service.PENSION_CREDIT_MEMBER,
    civil_service.SCHEME_PAYS_DEBIT,
)
YEARS = Repeating(
    "year",
    (
        money(
            "accrued",
            "Pension accrued",
            "Earned in the scheme year. Every year of service needs one; 0 is fine.",
            aliases=ACCRUED_ALIASES,
        ),
        percent("cpi_pct", "CPI", "Indexation on its 1 April. Blank takes that April's pension increase.", -20, 30),
    ),
    by_year=True,
)


def define(work: Workings, member: Member) -> None:
    born, retires, opening_year = member.date_of_birth, member.retirement_date, member.opening_year
    leaves = work.step("leaving_date", _leaving_date(member), "Leaving date", DATE, "4.1")
    final_year = work.step("final_year", scheme_year_of(leaves - 1), "Final scheme year", WHOLE, "4.3")
    supplement = nuvos.Supplement(work, member, when=(retires > leaves) | (member.pension_debit > 0))
    npa_date, rates, increases = supplement.npa_date, work.table("P1AANUV"), work.table("PENSION_INCREASES")
    months_counted: list[Expr] = []

    def age_addition(name: str, label: str, balance: Expr, since: Expr, awarded: Expr, when: Expr) -> Expr:
        """4.9: the balance × months ÷ 12 × the rate for the age on the day of the award."""
        months = work.step(
            name.format("months"),
            complete_months(later(npa_date, since), awarded),
            f"{label}: months active over NPA (K)",
            WHOLE,
            "4.8",
            when=when,
        )
        due = months > 0
        age = work.step(name.format("age"), complete_years(born, awarded), f"{label}: age (J)", WHOLE, "4.7", when=due)
        rate = work.step(
            name.format("rate_pct"), rates.on(awarded).at(age), f"{label}: yearly rate", PERCENT, "Table 10", when=due
        )
        share = work.step(
            name.format("pct"), rounded(months / 12 * rate, 2), f"{label}: percentage (L)", PERCENT, "4.9", when=due
        )
        months_counted.append(months)
        amount = choose(due, balance * share / 100, 0)
        return work.part(name.replace("_{}", ""), amount, f"{label} (M)", "4.2, 4.9", when=when)

    years = list(member.each(YEARS))
    opening, closing = BLANK, BLANK
    openings, closings, additions = [], [], []
    for year in years:
        number, label, april = year.number, year_label(year.number), april_first(year.number)
        active = work.condition(
            f"in_service_{number}", (opening_year <= number) & (final_year >= number), f"{label}: year is worked", "4.1"
        )
        is_first = ALWAYS if opening is BLANK else opening_year.equals(number)
        previous = choose(is_first, nil(member.previous_opening_balance), opening)
        opening = work.part(
            f"opening_balance_{number}",
            choose(is_first, member.opening_balance, closing),
            f"{label}: opening balance (A)",
            "4.6",
            when=active,
        )
        held = (increases.first_key() <= number) & (increases.last_key() >= number)
        cpi = work.step(
            f"cpi_used_pct_{number}",
            either(year.cpi_pct, increases.at(number)),
            f"{label}: CPI (B)",
            PERCENT,
            "4.6",
            when=active,
        )
        indexation = work.part(
            f"indexation_{number}", opening * cpi / 100, f"{label}: indexation (C)", "4.6", when=active
        )
        addition = age_addition(
            f"age_addition_{{}}_{number}", f"{label}: age addition", previous, april_first(number - 1), april, active
        )
        closing = work.part(
            f"closing_balance_{number}",
            opening + indexation + addition + nil(year.accrued),
            f"{label}: balance with the year's accrual (F)",
            "4.6",
            when=active,
        )
        openings.append(opening)
        closings.append(closing)
        additions.append(addition)

        common.require(work, year.cpi_pct, f"cpi_pct_{number}", active & ~held, "as that April's increase is not held")
        common.require(
            work,
            member.previous_opening_balance,
            "previous_opening_balance",
            opening_year.equals(number) & (months_counted[-1] > 0),
            "for the age addition on the opening year's 1 April",
        )
        work.warn(
            active & held & ~given(year.cpi_pct),
            "cpi_assumed",
            "A year with no cpi_pct was indexed by that April's pension increase. "
            "Check it against the scheme's figure.",
        )
        work.warn(
            (opening_year > number) & (year.accrued > 0),
            "accrual_before_opening_year",
            "Pension accrued before opening_year was taken to be in the opening balance already.",
        )
        common.forbid(work, year.accrued, final_year < number, "That year starts after the last day of service.")
        require_accrual(work, year, when=active)
    in_columns = require_columns(work, years, opening_year, final_year, when=opening_year <= final_year)

    # 4.3: the assumed addition on leaving is on this year's opening balance, not last year's.
    position = final_year - (years[0].number - 1 if years else 0)
    base = work.part(
        "final_opening_balance", pick(position, openings), "Final opening balance (P)", "4.3", when=in_columns
    )
    account = work.part(
        "final_balance", pick(position, closings), "Balance before assumed addition", "4.3", when=in_columns
    )
    assumed = age_addition(
        "assumed_addition_{}", "Assumed age addition", base, april_first(final_year), leaves, in_columns
    )
    at_leaving = work.part("pension_at_leaving", account + assumed, "Pension at leaving (Z)", "4.3", when=in_columns)

    # 3.4: a supplement for the time from leaving to retirement.
    multiplier = supplement.since(leaves, "lps_", "Supplement", "3.4, 5.4", when=retires > leaves)
    debit_multiplier = supplement.on_debit()
    pension = work.part(
        "pension_with_supplement",
        at_leaving * either(multiplier, 1),
        "Pension before any debit",
        "3.4",
        when=in_columns,
    )
    debit = work.part(
        "increased_pension_debit",
        member.pension_debit * debit_multiplier,
        "Debit with supplement",
        "4.12",
        when=given(debit_multiplier),
    )
    increase = work.part("age_additions", total([*additions, assumed]), "All age additions", "4.1", when=in_columns)
    without = nil(at_leaving) - nil(increase)
    work.headline(
        "total_pension", nil(pension) - nil(debit), "Total pension", "4.1", before=without - nil(member.pension_debit)
    )
    share = nil(member.partner_pct) / 100
    work.headline("total_partner_pension", nil(pension) * share, "Partner's pension", "4.10", before=without * share)

    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, member.last_day_of_service, born, retires - 1)
    sentence = "That year starts after the last day of service. Check both."
    work.reject(opening_year > final_year, "dates_out_of_order", sentence, about=opening_year)
    work.refer(retires < npa_date, "before_npa", "Retirement is before NPA. Use pcsps-early.")
    work.refer(
        ticked(member.pension_credit_member),
        "credit_gets_no_addition",
        "A pension credit gets no age addition (4.11). Use nuvos-lps.",
    )
    civil_service.refer_scheme_pays(work, member, "4.13")
    common.warn_of_fraction(work, member.partner_pct, "partner_pct", below=1)

    nothing_added = {**dict.fromkeys([*additions, assumed], 0), **dict.fromkeys(supplement.multipliers, 1)}
    work.mistake("no_adjustment", "No factor was applied.", nothing_added)
    work.mistake("assumed_addition_missed", "The assumed age addition on leaving was left out.", {assumed: 0})
    months = months_counted[-1]
    work.mistake(
        "age_one_month_out", "The factor is for an age one month out.", *({months: months + n} for n in (1, -1))
    )
    supplement.declare_mistakes()
    work.main_factor("total_pension", multiplier)


def _leaving_date(member: Member) -> Expr:
    return choose(given(member.last_day_of_service), member.last_day_of_service + 1, member.retirement_date)


AGE_ADDITION = Calculation(
    id="nuvos-age-addition",
    title="nuvos age addition",
    guidance=civil_service.GUIDANCE,
    basis=(
        "The result leaves out the last part-year's indexation, as Example 5 does, and any pension increases "
        f"after leaving. {common.NORMAL_HEALTH}"
    ),
    fields=FIELDS,
    repeating=YEARS,
    define=define,
    dated_by="retirement_date",
    main_table="P1AANUV",
)
