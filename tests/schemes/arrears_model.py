"""Arrears again, for one member and a day at a time: two payrolls are run side by side, the right and the wrong one.

It shares only the loaded tables with the product. Amounts are fractions, but interest is in Decimal, as its fractions
would grow too long.
"""

import calendar
import math
from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

DAY = timedelta(days=1)
# The margin, the months of grace on an instalment and on a lump sum, and whether interest is compounded.
BASES = {"lgps": (1, 12, 1, True), "bank_rate": (0, 1, 1, True), "simple": (0, 0, 0, False)}


def to_hundredths(value):
    return Fraction(math.floor(abs(value) * 100 + Fraction(1, 2)) * (1 if value >= 0 else -1), 100)


def increase_day(year):
    return next(date(year, 4, day) for day in range(6, 13) if date(year, 4, day).weekday() == 0)


def next_increase_day(after):
    return next(day for day in map(increase_day, (after.year, after.year + 1)) if day > after)


def days(first, stop):
    return (first + DAY * count for count in range((stop - first).days))


class DayByDay:
    """`model` is a `SecondModel`, for its tables and its way of counting months. `m` is one of its rows.

    A test may give its own Bank Rate, as the rate from each day, and its own margin, as a function of the day.
    """

    def __init__(self, model, m, bank_rate=None, margin_on=None):
        self.model, self.m, self.bank_rate, self.margin_on = model, m, bank_rate, margin_on
        self.end = m.date_of_death + DAY if m.date_of_death else m.end_date or date.max
        self.deferred = m.retiring_from == "deferred"
        has_career_average = m.amount("correct_career_average") or m.amount("paid_career_average")
        self.left = m.last_day_of_service if self.deferred or has_career_average else None
        self.begins = m.beginning_date or (self.left + DAY if self.left else None)
        if not self.begins and not self.deferred:
            self.begins = m.start_date

        self.instalments = defaultdict(Fraction)  # By the day on which each falls due.
        self.tax_years = defaultdict(Fraction)
        self.corrected_pension = self.pension_change = None
        if m.amount("correct_pension") or m.amount("paid_pension"):
            self._run_payrolls()
        self.lump_sums = self._lump_sums()

    def rate(self, year):
        return self.model.factor("PENSION_INCREASES", year)

    def months(self, since, until):
        whole = self.model.months(since, until)
        return min(whole + ((until - self.model.plus(since, whole)).days >= 16), 12)

    def rise(self, day):
        """What a pension is multiplied by on an increase day."""
        percent = self.rate(day.year)
        if self.begins and day == next_increase_day(self.begins):
            percent = to_hundredths(percent * self.months(self.begins, day) / 12)
        return 1 + percent / 100

    def to_start(self):
        if self.m.before_increases != "Y":
            return 1
        aprils = map(increase_day, range(self.begins.year, self.m.start_date.year + 1))
        return math.prod(self.rise(day) for day in aprils if self.begins < day <= self.m.start_date)

    def revaluation(self):
        """The 1 April after leaving and the months to revalue, or nothing if it is not known when the member left."""
        left = self.left or ((self.begins and self.begins - DAY) if self.deferred else self.m.start_date - DAY)
        if not left:
            return None, 0
        april = next(day for day in (date(left.year, 4, 1), date(left.year + 1, 4, 1)) if day > left)
        return april, self.months(april.replace(year=april.year - 1), left + DAY)

    def _run_payrolls(self):
        m = self.m
        career, other = {}, {}
        for side in ("correct", "paid"):
            career[side] = m.amount(f"{side}_career_average") * self.to_start()
            other[side] = m.amount(f"{side}_pension") * self.to_start() - career[side]
        revalued_on, months = self.revaluation()
        gap = None
        spells = []  # Each gap, with its days counted by month and tax year. Adding fractions daily is too slow.
        for day in days(m.start_date, min(self.end, m.correction_date + DAY)):
            if day == revalued_on and months and any(career.values()):
                career = {side: each * (1 + self.rate(day.year) * months / 1200) for side, each in career.items()}
                gap = None
            if day.month == 4 and day == increase_day(day.year) and day > m.start_date:
                career = {side: each * self.rise(day) for side, each in career.items()}
                other = {side: each * self.rise(day) for side, each in other.items()}
                gap = None
            if gap is None:
                gap = career["correct"] + other["correct"] - career["paid"] - other["paid"]
                spells.append((gap, Counter()))
            if day == m.correction_date:
                self.corrected_pension = to_hundredths(career["correct"] + other["correct"])
                self.pension_change = to_hundredths(gap)
            else:
                spells[-1][1][day.year, day.month, day.year - (day < date(day.year, 4, 6))] += 1
        for gap, counted in spells:
            for (year, month, tax_year), count in counted.items():
                due = date(year, month, calendar.monthrange(year, month)[1])
                worth = count * gap / (12 * due.day)
                self.instalments[due] += worth
                self.tax_years[tax_year] += worth

    def _lump_sums(self):
        """The lump sum's gap and its second increase, by the day on which each falls due."""
        m = self.m
        gap = (m.amount("correct_lump_sum") - m.amount("paid_lump_sum")) * self.to_start()
        due = next_increase_day(m.start_date)
        months = self.months(max(self.begins or date.min, increase_day(due.year - 1)), m.start_date)
        if gap and months and due <= m.correction_date:
            return {m.start_date: gap, due: gap * to_hundredths(self.rate(due.year) * months / 12) / 100}
        return {m.start_date: gap}

    def interest(self):
        m = self.m
        if m.interest_basis == "none":
            return 0
        margin, *graces, compounds = BASES[m.interest_basis]
        earning = defaultdict(Decimal)
        for amounts, grace in zip((self.instalments, self.lump_sums), graces, strict=True):
            for due, amount in amounts.items():
                if amount > 0 and m.correction_date > self.model.plus(due, grace):
                    earning[due] += Decimal(amount.numerator) / amount.denominator
        table = self.model.tables["BANK_RATE"][0]
        shipped = zip((date(1899, 12, 30) + DAY * int(day) for day in table.keys), table.values[0], strict=True)
        changes = {day: Decimal(str(rate)) for day, rate in (self.bank_rate or dict(shipped)).items()}
        rate = changes[max((day for day in changes if day <= m.start_date), default=min(changes))]
        debt = added = earned = Decimal(0)
        for day in days(m.start_date, m.correction_date):
            debt, rate = debt + earning.get(day, 0), changes.get(day, rate)
            if compounds and day.day == 1 and day.month in (1, 4, 7, 10):
                added = earned
            earned += (debt + added) * (rate + (self.margin_on(day) if self.margin_on else margin)) / 36500
        return Fraction(earned)

    @property
    def headlines(self):
        """Pension arrears, lump sum arrears, interest and the total due."""
        amounts = (sum(self.instalments.values()), sum(self.lump_sums.values()), self.interest())
        parts = [to_hundredths(each) for each in amounts]
        return [*parts, sum(parts)]

    @property
    def old_overpayment(self):
        old_before = self.model.plus(self.m.correction_date, -72)
        old = (
            sum(amount for due, amount in amounts.items() if due < old_before)
            for amounts in (self.instalments, self.lump_sums)
        )
        return to_hundredths(sum(max(-each, 0) for each in old))
