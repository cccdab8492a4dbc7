"""The calculations again, one member at a time, in `datetime` and `Fraction`.

It shares only the loaded tables with the product. It takes rows that are ok, and returns their headline figures.
Great Britain's rates are the made-up ones of tests/factors/look_alike.py.
"""

import calendar
import math
from datetime import date, timedelta
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cache

from tests.schemes.arrears_model import DayByDay

DAY = timedelta(days=1)


def round_to(value, places):
    assert not isinstance(value, float)
    top, bottom = value.as_integer_ratio()
    size = (2 * abs(top) * 10**places + bottom) // (2 * bottom)  # A half is added, and the rest dropped.
    return Fraction(size if top >= 0 else -size, 10**places)


@cache
def add_months(day, count, month_end=False):
    year, month = divmod(day.year * 12 + day.month - 1 + count, 12)
    last = calendar.monthrange(year, month + 1)[1]
    return date(year, month + 1, min(day.day, last)) + (DAY if day.day > last and not month_end else timedelta())


def complete_months(start, end, month_end=False):
    count = (end.year - start.year) * 12 + end.month - start.month
    return max(count - (add_months(start, count, month_end) > end), 0)


@cache
def figure_in(edition, key, column):
    return Fraction(str(edition.values[column][edition.keys.tolist().index(key)]))


class Row(dict):
    """Numbers are fractions; a blank is None."""

    def __init__(self, cells):
        kept = {name: value for name, value in cells.items() if value is not None and value == value}
        super().__init__({k: Fraction(str(v)) if isinstance(v, int | float) else v for k, v in kept.items()})

    def __getattr__(self, name):
        return self.get(name)

    def amount(self, name):
        return self.get(name, Fraction(0))


class SecondModel:
    def __init__(self, factors, **conventions):
        self.tables = factors.tables
        self.chosen = conventions
        self.month_end = conventions.get("missing_day") == "month_end"
        self.nation = ""

    def __call__(self, calculation, cells):
        self.nation = "GB_" if cells.get("factor_set") == "gb" else ""
        return [round_to(figure, 2) for figure in getattr(self, calculation.replace("-", "_"))(Row(cells))]

    def factor(self, table, key, column=0):
        edition = self.tables.get(self.nation + table, self.tables[table])[0]
        return figure_in(edition, key, column)

    def part(self, amount):
        return amount if self.chosen.get("rounding") == "total_only" else round_to(amount, 2)

    def plus(self, day, months):
        return add_months(day, int(months), self.month_end)

    def months(self, start, end):
        return complete_months(start, end, self.month_end)

    def state_pension_date(self, born):
        band = (born.year * 12 + born.month - (born.day < 6)) - (1953 * 12 + 12)
        if band < 0:
            return self.plus(born, 65 * 12)
        if born < date(1954, 10, 6):
            return add_months(date(2019, 3, 6), 2 * band)
        if date(1960, 4, 6) <= born < date(1961, 3, 6):
            return add_months(born, 66 * 12 + band - 75, month_end=True)
        return self.plus(born, 12 * (66 if born < date(1960, 4, 6) else 67))

    def lgps_multiplier(self, npa, retires, column):
        higher = (Fraction(14, 1000), Fraction(7, 1000))[column]
        lower = (Fraction(10, 1000), Fraction(1, 1000))[column]
        lowered = date(2017, 8, 1)
        banded = date(2019, 9, 1)

        def days(start, end):
            return max((min(end, retires) - max(start, npa)).days, 0)

        keeps_higher = retires < lowered or self.chosen.get("lgps_before_2017") == "by_period"
        percent = days(date.min, lowered) * (higher if keeps_higher else lower) + days(lowered, banded) * lower
        for year in range(1, 11):
            count = days(max(self.plus(npa, 12 * year - 12), banded), self.plus(npa, 12 * year))
            if count:
                percent += count * self.factor("LGPS_402", year, column)
        return 1 + percent / 100

    def lgps_reduction(self, retires, due):
        years = self.months(retires, due) // 12
        days = (due - self.plus(retires, 12 * years)).days
        low = self.factor("LGPS_EARLY", years) if years else 0
        return low + ((self.factor("LGPS_EARLY", years + 1) - low) * days / 365 if days else 0)

    def lgps_late(self, m):
        retires = m.retirement_date
        at_65 = self.plus(m.date_of_birth, 780)
        gmp = m.amount("gmp_in_payment")
        npa = m.npa_date or (at_65 if m.councillor == "Y" else self.state_pension_date(m.date_of_birth))
        from_65 = self.lgps_multiplier(at_65, retires, 0)
        first = m.amount("pension_pre2009") + m.amount("pension_pre2015")

        def adjusted(due, stated=None):
            if retires >= due:
                return self.lgps_multiplier(due, retires, 0)
            return 1 - (self.lgps_reduction(retires, due) if stated is None else stated) / 100

        post = adjusted(npa, m.early_reduction_pct) if m.pension_post2015 else 0
        credit = adjusted(m.credit_npa_date or npa) if m.credit_pension else 0
        parts = [
            (first - gmp) * from_65,
            gmp,
            m.amount("pension_2009_2015") * from_65,
            m.amount("underpin_pension") * from_65,
            m.amount("pension_post2015") * post,
            m.amount("credit_pension") * credit,
        ]
        return sum(map(self.part, parts)), m.amount("retirement_grant") * self.lgps_multiplier(at_65, retires, 1)

    def teachers_late(self, m):
        born = m.date_of_birth
        retires = m.retirement_date

        def uplift(table, npa, day):
            return self.factor(table, self.months(born, day)) if day > self.plus(born, 12 * npa) else 1

        factor = 1 - m.amount("early_reduction_pct") / 100
        if m.retiring_from != "deferred" and m.npa65_pension_to_65:
            factor *= uplift("LR1", 65, retires)
        pension = self.part(m.amount("npa65_pension_to_65") * factor) + m.amount("npa60_pension")
        pension += m.amount("npa65_pension_after_65") + m.amount("additional_pension")
        lump_sum = m.amount("npa60_lump_sum")
        for number in (1, 2, 3):
            d = Row(
                {
                    name.removeprefix(f"debit_{number}_"): value
                    for name, value in m.items()
                    if name.startswith(f"debit_{number}_")
                }
            )
            if d.type:
                table = "LR3" if d.npa == 60 else "LR2"
                ratio = (
                    1
                    if (d.type, d.npa) == ("divorce", 60)
                    else Fraction(uplift(table, d.npa, retires)) / uplift(table, d.npa, d.date)
                )
                late = d.amount("pension_after_65")
                if d.service_to_65:
                    late = round_to(d.pension * d.service_after_65 / (d.service_to_65 + d.service_after_65), 2)
                pension -= self.part((d.pension - late) * ratio) + late
                lump_sum -= self.part(d.amount("lump_sum") * ratio)
        return pension, lump_sum

    def increases_after(self, begins, up_to):
        """The day that each takes effect, and its percentage. The first is a part."""
        found = {}
        for year in range(begins.year, up_to.year + 1):
            monday = next(date(year, 4, day) for day in range(6, 13) if date(year, 4, day).weekday() == 0)
            if begins < monday <= up_to:
                percent = self.factor("PENSION_INCREASES", year)
                if not found:
                    months = self.months(begins, monday)
                    months += (monday - self.plus(begins, months)).days >= 16
                    percent = round_to(percent * min(months, 12) / 12, 2)
                found[monday] = percent
        return found

    def pension_increases(self, begins, up_to):
        return round_to(math.prod(1 + each / 100 for each in self.increases_after(begins, up_to).values()), 4)

    def pension_increase(self, m):
        begins = m.beginning_date or m.last_day_of_service + DAY
        pension = m.pension
        if self.months(m.date_of_birth, m.as_at_date) < 660 and m.increases_at_any_age != "Y":
            return [pension]
        if self.chosen.get("increases") != "year_on_year":
            return [pension * self.pension_increases(begins, m.as_at_date)]
        for percent in self.increases_after(begins, m.as_at_date).values():
            pension = round_to(pension * (1 + percent / 100), 2)
        return [pension]

    def arrears(self, m):
        return DayByDay(self, m).headlines

    def alpha(self, m):
        born = m.date_of_birth
        age = self.months(m.date_of_birth, m.retirement_date)
        reached = self.state_pension_date(born)
        by_age = date(1960, 4, 6) <= born < date(1961, 3, 6)
        npa = max(complete_months(born, reached, month_end=by_age or self.month_end), 780)

        def factor(due, late_table):
            if age < due:
                years, months = divmod(due, 12)
                higher = self.factor(f"P2ER{years + 1}", age) if months else 0
                return round_to(((12 - months) * self.factor(f"P2ER{years}", age) + months * higher) / 12, 3)
            since = max(due, self.months(born, m.last_day_of_service + DAY)) if age > due else age
            return self.factor(late_table, age) / self.factor(late_table, since)

        tranches = [("pension", npa, "P2LPS1"), ("self_only_pension", npa, "P2LPS2")]
        tranches += [(f"epa_{n}_pension", max(npa - 12 * n, 780), "P2LPS1") for n in (1, 2, 3)]
        return [sum(self.part(m[name] * factor(due, table)) for name, due, table in tranches if m.get(name))]

    def pcsps_early(self, m):
        retires = m.retirement_date
        nuvos = m.section == "nuvos"
        age = self.months(m.date_of_birth, retires)
        npa = int(m.npa or (65 if nuvos and m.pension_credit_member != "Y" else 60))
        begins = m.beginning_date or (m.last_day_of_service and m.last_day_of_service + DAY)
        pi = m.pi_multiplier or (begins and self.pension_increases(begins, retires))
        by_formula = m.retiring_from == "deferred"
        if self.nation:
            by_formula = bool(begins) and begins < date(retires.year - (retires.month < 4), 4, 1)
        first, second, rest = (Fraction(each) for each in (("4.75", "3.75", "2.85") if self.nation else "543"))
        constant = {60: "1.25", 65: "1.6"} if self.nation else {60: "1.272", 65: "1.651"}

        def factor(kind, deferred, multiplier):
            if age >= 12 * npa:
                return 1
            if nuvos:
                years = Fraction(12 * npa - age, 12)
                if self.chosen.get("nuvos_part_year") == "days":
                    birthday = self.plus(m.date_of_birth, 12 * npa)
                    whole = self.months(retires, birthday) // 12
                    years = whole + Fraction((birthday - self.plus(retires, 12 * whole)).days, 365)
                percent = rest * years + (second - rest) * min(years, 6) + (first - second) * min(years, 3)
                return round_to(1 - percent / 100, 4)
            if not (deferred and age < 660):
                return self.factor(f"P1ER{npa}{kind}1", age)
            if kind == "PEN":
                return 1 / (self.factor(f"P1ER{npa}PEN2", age) / multiplier + Fraction(constant[npa]))
            return 1 / (self.factor(f"P1ER{npa}LS2_B", age) / multiplier + self.factor(f"P1ER{npa}LS2_C", age))

        linked_factor = self.factor("P1ER65PEN1", age) if age < 780 else 1
        only_linked = m.linked_pension and not m.pension and not m.added_pension

        def reduced(name, kind):
            if not m.get(name):
                return 0
            if name == "pension_debit" and only_linked:
                return -self.part(m[name] * linked_factor)
            if name.endswith("debit"):
                return -self.part(m[name] * factor(kind, True, m.debit_pi_multiplier or pi))
            return self.part(m[name] * factor(kind, by_formula, pi))

        linked = self.part(m.amount("linked_pension") * linked_factor)
        pension = sum(reduced(name, "PEN") for name in ("pension", "premium_pension", "added_pension", "pension_debit"))
        return pension + linked, reduced("lump_sum", "LS") + reduced("lump_sum_debit", "LS")

    def bands(self):
        rates = ("1.051", "1.062", "1.073") if self.nation else ("1.06", "1.07", "1.0775")
        return zip((65, 70, 76), (70, 76, 200), rates, strict=True)

    def supplement(self, born, start, retires):
        age = self.months(born, retires)
        with localcontext(prec=60):
            multiplier = Decimal(1)
            for low, high, rate in self.bands():
                months = min(age, 12 * high) - 12 * low
                if start and start > self.plus(born, 12 * low):
                    months = self.months(start, min(retires, self.plus(born, 12 * high)))
                    if self.chosen.get("lps_months") == "age":
                        months = min(age, 12 * high) - self.months(born, start)
                multiplier *= Decimal(rate) ** (Decimal(max(months, 0)) / 12)
        return round_to(Fraction(multiplier), 4)

    def nuvos_debit(self, m):
        return self.part(m.amount("pension_debit") * self.supplement(m.date_of_birth, m.debit_date, m.retirement_date))

    def nuvos_lps(self, m):
        leaves = m.last_day_of_service and m.last_day_of_service + DAY
        factor = 1 if m.pension_credit_member == "Y" else self.supplement(m.date_of_birth, leaves, m.retirement_date)
        pension = self.part(m.amount("pension") * factor) + self.part(m.amount("added_pension") * factor)
        return pension - self.nuvos_debit(m), m.amount("partner_pension") * factor

    def nuvos_age_addition(self, m):
        born = m.date_of_birth
        retires = m.retirement_date
        leaves = m.last_day_of_service + DAY if m.last_day_of_service else retires

        def addition(balance, since, awarded):
            age = self.months(born, awarded) // 12
            rate = Fraction("0.06" if age < 67 else "0.07" if age < 71 else "0.075")
            return self.part(balance * round_to(rate * self.months(max(since, self.plus(born, 780)), awarded) / 12, 4))

        year = int(m.opening_year)
        previous = m.amount("previous_opening_balance")
        balance = m.opening_balance
        while date(year, 4, 1) < leaves:
            cpi = m.get(f"cpi_pct_{year}", self.factor("PENSION_INCREASES", year))
            added = self.part(balance * cpi / 100) + addition(previous, date(year - 1, 4, 1), date(year, 4, 1))
            year, previous, balance = year + 1, balance, balance + added + m[f"accrued_{year}"]
        balance += addition(previous, date(year - 1, 4, 1), leaves)
        if retires > leaves:
            balance = self.part(balance * self.supplement(born, leaves, retires))
        return balance - self.nuvos_debit(m), balance * m.amount("partner_pct") / 100

    def afps_late(self, m):
        born = m.date_of_birth
        retires = m.retirement_date
        factor = self.factor("AFPS_402", self.months(born, retires))
        weighted = 0
        accrued = 0
        for year in range(2015, 2045):
            start = max(date(year, 4, 1), self.plus(born, 720), m.service_start_date or date.min)
            end = min(date(year + 1, 4, 1), retires)
            if start < end:
                months = self.months(start, end)
                middle = self.plus(start, months // 2) + DAY * (
                    (30 * (months % 2) + (end - self.plus(start, months)).days) // 2
                )
                weighted += m[f"accrued_{year}"] * factor / self.factor("AFPS_402", self.months(born, middle))
                accrued += m[f"accrued_{year}"]
        if accrued and self.chosen.get("afps_post_npa") != "numerator":
            weighted = accrued * round_to(weighted / accrued, 3)
        return [self.part(m.amount("pre_npa_pension") * m.amount("revaluation_factor") * factor) + self.part(weighted)]

    def commutation(self, m):
        return m.pension, m.amount("lump_sum")

    def interpolated(self, table, key):
        low = math.floor(key)
        return self.factor(table, low) + (key - low) * (self.factor(table, math.ceil(key)) - self.factor(table, low))

    def appendix_1(self, m, day):
        age = self.months(m.date_of_birth, day) // 12 + 1
        return [self.factor("AUG_MEMBER", age, column + 2 * (m.sex == "F")) for column in (0, 1)]

    def added_years_capital(self, m):
        own, spouse = self.appendix_1(m, m.calculation_date)
        value = m.amount("pension") * own + m.amount("spouse_pension") * spouse
        return [round_to(value * self.interpolated("MVA", max(m.yield_pct, 2)), 0)]

    def augmentation_member(self, m):
        if m.deferred == "Y":
            return [m.cetv]
        resolved = m.resolution_date
        at_55 = self.plus(m.date_of_birth, 660)
        pension = m.pension_increase
        deduction = 0
        own, spouse = self.appendix_1(m, max(resolved, m.last_day_of_service or resolved))
        if resolved < at_55 and m.amount("pension_increase_at_55") > pension:
            whole = self.months(resolved, at_55) // 12
            years = whole + Fraction((at_55 - self.plus(resolved, 12 * whole)).days, 365)
            deduction = self.part((m.pension_increase_at_55 - pension) * self.interpolated("AUG_BEFORE_55", years))
            pension = m.pension_increase_at_55
        widow = m.get("spouse_pension_increase", round_to(pension * Fraction(3 if m.late_entrant == "Y" else 4, 8), 2))
        return [
            self.part(pension * own)
            + self.part(widow * spouse)
            + m.amount("grant_increase")
            + m.amount("arrears")
            - deduction
        ]

    def augmentation_survivor(self, m):
        def cost(amount, table, born, column=0):
            return (
                self.part(amount * self.factor(table, self.months(born, m.resolution_date) // 12 + 1, column))
                if amount
                else 0
            )

        children = [
            (m[name], m.amount(f"child_{n}_pension_increase"))
            for n in (1, 2, 3)
            if (name := f"child_{n}_date_of_birth") in m
        ]
        if m.children_pension_increase:
            youngest = sorted(children, reverse=True)[:2]
            children = [(born, m.children_pension_increase / len(youngest)) for born, _ in youngest]
        spouse = cost(m.spouse_pension_increase, "AUG_SPOUSE", m.spouse_date_of_birth, int(m.spouse_sex == "F"))
        return [
            spouse
            + sum(cost(amount, "AUG_CHILD", born) for born, amount in children)
            + m.amount("arrears")
            + m.amount("grant_increase")
        ]
