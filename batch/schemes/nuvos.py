"""The nuvos late payment supplement. Paragraph numbers are those of GAD's PCSPS (NI) note of 20 April 2015."""

from functools import reduce
from operator import add, mul

from batch.schemes import civil_service, common
from batch.schemes.civil_service import BEFORE
from batch.workings.vocabulary import (
    AGE_MONTHS,
    ALWAYS,
    BLANK,
    DATE,
    FACTOR,
    KEY,
    PERCENT,
    WHOLE,
    Calculation,
    Expr,
    Member,
    Workings,
    add_months,
    add_years,
    choose,
    complete_months,
    day,
    earlier,
    either,
    given,
    greater,
    lesser,
    money,
    nil,
    rounded,
    ticked,
    total,
    whole_part,
)

DEBIT_DATE = day("debit_date", "Debit date", "The date of the pension share. It matters only if after 65.")


class Supplement:
    """5.4: compound increases for the months in each band of age, from some date to retirement."""

    def __init__(self, work: Workings, member: Member, *, when: Expr) -> None:
        self._work, self._member, self._table = work, member, work.table("P1LPSNUV")
        born, table = member.date_of_birth, self._table
        self._npa = work.constant("nuvos_npa")
        self.age = work.age = work.step(
            "age_months", complete_months(born, member.retirement_date), "Age at retirement", AGE_MONTHS, "5.3"
        )
        self.npa_date = work.step("npa_birthday", add_years(born, self._npa), "NPA date", DATE, "5.1")
        due = when & (member.retirement_date >= self.npa_date)
        self.due = work.condition("supplement_due", due, "A supplement can be due", "5.1")
        self._ages, self._birthdays = [], []
        self._simple: dict[Expr, Expr] = {}
        self.multipliers: list[Expr] = []
        for band in table.rows:
            exists, label = self.due & table.has_row(band), f"Band {band}"
            age = work.step(
                f"band_{band}_age",
                greater(table.in_row(band, KEY), self._npa),
                f"{label}: from age",
                WHOLE,
                "5.3",
                when=exists,
            )
            self._ages.append(age)
            self._birthdays.append(
                work.step(f"band_{band}_birthday", add_years(born, age), f"{label}: starts", DATE, "5.3", when=exists)
            )
        work.refer(
            self._ages[0] > self._npa, "outside_table", "Table P1LPSNUV starts after NPA. Add the missing band to it."
        )

    def since(self, start: Expr, name: str, label: str, paragraph: str, *, when: Expr) -> Expr:
        """The multiplier from NPA, or from `start` if that is given and later."""
        work, retires, when = self._work, self._member.retirement_date, when & self.due
        by_age = work.convention("lps_months") == "age"
        start_age = BLANK
        if by_age:
            start_age = work.step(
                f"{name}start_age_months",
                complete_months(self._member.date_of_birth, start),
                f"{label}: age at start",
                AGE_MONTHS,
                "5.3",
                when=when & given(start),
            )
        compound, simple = [], []
        next_ages, next_birthdays = [*self._ages[1:], BLANK], [*self._birthdays[1:], BLANK]
        for band, age, birthday, next_age, next_birthday in zip(
            self._table.rows, self._ages, self._birthdays, next_ages, next_birthdays, strict=True
        ):
            has_end = self._table.has_row(band + 1)
            age_reached = choose(has_end, lesser(self.age, 12 * next_age), self.age)
            count = greater(age_reached - 12 * age, 0)
            if by_age:
                count = choose(start > birthday, greater(age_reached - start_age, 0), count)
            else:
                end = choose(has_end, earlier(retires, next_birthday), retires)
                count = choose(start > birthday, complete_months(start, end), count)
            months = work.step(
                f"{name}band_{band}_months",
                count,
                f"{label}: months in band {band}",
                WHOLE,
                "5.4",
                when=when & self._table.has_row(band),
            )
            rate = work.step(
                f"{name}band_{band}_rate_pct",
                self._table.in_row(band),
                f"{label}: yearly rate in band {band}",
                PERCENT,
                "Table 11",
                when=months > 0,
            )
            compound.append(choose(months > 0, (1 + rate / 100) ** (months / 12), 1))
            simple.append(nil(rate) / 100 * nil(months) / 12)
        multiplier = work.step(
            f"{name}multiplier", rounded(reduce(mul, compound), 4), f"{label}: multiplier", FACTOR, paragraph, when=when
        )
        self._simple[multiplier] = 1 + reduce(add, simple)
        self.multipliers.append(multiplier)
        return multiplier

    def on_debit(self) -> Expr:
        """4.12, 5.7: a debit is a deferred pension, so it grows from NPA whenever the member left."""
        work, member = self._work, self._member
        has_debit = member.pension_debit > 0
        common.check_event(work, member.debit_date, member.date_of_birth, member.retirement_date)
        work.warn(
            has_debit & self.due & (member.debit_date > self.npa_date),
            "debit_after_npa",
            "The debit is increased only from its own date. The guidance is silent on this, so confirm it.",
        )
        common.debit_ignored(work, [member.pension_debit])
        return self.since(member.debit_date, "debit_", "Debit", "5.7", when=has_debit)

    def declare_mistakes(self) -> None:
        work, age, retires = self._work, self.age, self._member.retirement_date
        simple = {multiplier: rounded(value, 4) for multiplier, value in self._simple.items()}
        work.mistake("simple_interest", "The yearly rates were added, not compounded.", simple, self._simple)
        shifted = ({age: age + out, retires: add_months(retires, out)} for out in (1, -1))
        work.mistake("age_one_month_out", "The factor is for an age one month out.", *shifted)
        years = whole_part(age / 12)
        last_birthday = {age: 12 * years, retires: add_years(self._member.date_of_birth, years)}
        work.mistake("age_last_birthday", "The factor is for the age last birthday.", last_birthday)


FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.last_day_of_service("Blank means that the member left before 65."),
    money("pension", "Pension", f"A year at leaving, with any age additions. {BEFORE}"),
    civil_service.ADDED_PENSION,
    money(
        "partner_pension", "Partner's pension", f"The contingent pension, a year. {BEFORE}", aliases=("spouse pension",)
    ),
    civil_service.PENSION_DEBIT,
    DEBIT_DATE,
    civil_service.PENSION_CREDIT_MEMBER,
    civil_service.SCHEME_PAYS_DEBIT,
)


def define(work: Workings, member: Member) -> None:
    born, retires, last_day = member.date_of_birth, member.retirement_date, member.last_day_of_service
    credit = ticked(member.pension_credit_member)
    leaves = work.step("leaving_date", last_day + 1, "Leaving date", DATE, "3.4", when=given(last_day))
    supplement = Supplement(work, member, when=~credit)
    multiplier = supplement.since(leaves, "lps_", "Supplement", "5.4", when=ALWAYS)
    debit_multiplier = supplement.on_debit()
    credit_npa = work.constant("nuvos_credit_npa")
    payable_credit = credit & (retires >= add_years(born, credit_npa))

    def increased(column: str, factor: Expr, label: str, paragraph: str) -> Expr:
        amount = getattr(member, column)  # 5.6: a pension credit is not increased.
        when = (amount > 0) & (given(factor) | payable_credit)
        return work.part(f"increased_{column}", amount * either(factor, 1), label, paragraph, when=when)

    pension = increased("pension", multiplier, "Pension with supplement", "5.4")
    added = increased("added_pension", multiplier, "Added pension with supplement", "5.9")
    debit = increased("pension_debit", debit_multiplier, "Debit with supplement", "5.7")
    partner = increased("partner_pension", multiplier, "Partner's pension with supplement", "5.5")
    work.headline(
        "total_pension",
        total([pension, added]) - nil(debit),
        "Total pension",
        "5.4",
        before=total([member.pension, member.added_pension]) - nil(member.pension_debit),
    )
    work.headline("total_partner_pension", nil(partner), "Partner's pension", "5.5", before=nil(member.partner_pension))

    common.check_birth(work, born, retires, about=retires)
    common.check_event(work, last_day, born, retires - 1)
    common.require_a_benefit(work, (member.pension, member.added_pension, member.partner_pension), when=ALWAYS)
    work.refer(~supplement.due & ~payable_credit, "before_npa", "Retirement is before NPA. Use pcsps-early.")
    civil_service.refer_scheme_pays(work, member, "5.8")
    civil_service.warn_of_backdating(work, payable_credit)

    common.no_adjustment(work, *supplement.multipliers)
    supplement.declare_mistakes()
    work.mistake("leaving_date_ignored", "The supplement ran from NPA, though the member left later.", {leaves: BLANK})
    work.main_factor("total_pension", multiplier, debit_multiplier, age=supplement.age)
    work.main_factor("total_partner_pension", multiplier, age=supplement.age)


LATE_PAYMENT_SUPPLEMENT = Calculation(
    id="nuvos-lps",
    title="nuvos late payment supplement",
    guidance=civil_service.GUIDANCE,
    basis=civil_service.BASIS,
    fields=FIELDS,
    define=define,
    dated_by="retirement_date",
    main_table="P1LPSNUV",
)
