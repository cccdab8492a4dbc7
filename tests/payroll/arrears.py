"""What is owed between two payrolls, a day at a time, with interest on the LGPS basis."""

import calendar
from dataclasses import dataclass
from datetime import date

import numpy as np

from tests.schemes.second_model import DAY, add_months

CORRECTION_DATE = date(2026, 10, 1)
FIRST_DAY = date(2015, 1, 1)
EXCEL_DAY_0 = date(1899, 12, 30)
MARGIN_PCT = 1
PENSION_GRACE_MONTHS = 12
LUMP_SUM_GRACE_MONTHS = 1
OLD_BEFORE = date(CORRECTION_DATE.year - 6, CORRECTION_DATE.month, CORRECTION_DATE.day)


@dataclass(frozen=True)
class Arrears:
    """Sums in pounds, positive when owed to the member. A tax year is known by the year of its 6 April."""

    pension_arrears: float
    lump_sum_arrears: float
    interest: float
    by_tax_year: dict
    pension_change: float
    has_old_overpayment: bool

    @property
    def total_due(self):
        return round(self.pension_arrears + self.lump_sum_arrears + self.interest, 2)


def _position(day):
    assert day >= FIRST_DAY
    return (day - FIRST_DAY).days


def _month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def _pounds(pence):
    return round(float(pence) / 100, 2)


class Daybook:
    """Every day up to the correction, with what it is worth and what a debt from that day has earned."""

    def __init__(self, factors):
        days = [FIRST_DAY + DAY * count for count in range(_position(CORRECTION_DATE))]
        self.share_of_year = np.array([1 / (12 * _month_end(day).day) for day in days])
        self.tax_year = np.array([day.year - (day < date(day.year, 4, 6)) for day in days])
        self.interest_from = _interest_on_one_pound(days, factors.tables["BANK_RATE"][0])
        self.interest_on_pension = np.array([self._interest(_month_end(day), PENSION_GRACE_MONTHS) for day in days])

    def _interest(self, due, grace_months):
        is_late = add_months(due, grace_months) < CORRECTION_DATE
        return self.interest_from[due] if is_late else 0

    def _paid_each_day(self, ledger, died):
        rates = np.zeros(len(self.share_of_year))
        for day, rate in sorted(ledger.rates.items()):
            rates[_position(day) :] = rate
        if died:
            rates[_position(died) + 1 :] = 0
        return rates * self.share_of_year

    def arrears(self, right, paid, died=None):
        """Sets the ledger of the right award against the ledger of what was paid."""
        short = self._paid_each_day(right, died) - self._paid_each_day(paid, died)
        lump_sums_short = {due: pence - paid.lump_sums[due] for due, pence in right.lump_sums.items()}
        interest = (short.clip(min=0) * self.interest_on_pension).sum()
        for due, pence in lump_sums_short.items():
            interest += max(pence, 0) * self._interest(due, LUMP_SUM_GRACE_MONTHS)
        old_pension = (short[: _position(OLD_BEFORE)] < 0).any()
        old_lump_sum = any(pence < 0 and due < OLD_BEFORE for due, pence in lump_sums_short.items())
        return Arrears(
            pension_arrears=_pounds(short.sum()),
            lump_sum_arrears=_pounds(sum(lump_sums_short.values())),
            interest=_pounds(interest),
            by_tax_year=self._by_tax_year(short),
            pension_change=_pounds(right.rate_on(CORRECTION_DATE) - paid.rate_on(CORRECTION_DATE)),
            has_old_overpayment=bool(old_pension or old_lump_sum),
        )

    def _by_tax_year(self, short):
        """The pension's arrears for each tax year, with any odd penny in the last."""
        years = {
            int(year): _pounds(short[self.tax_year == year].sum()) for year in set(self.tax_year[short != 0].tolist())
        }
        if years:
            odd_pence = _pounds(short.sum()) - sum(years.values())
            years[max(years)] = round(years[max(years)] + odd_pence, 2)
        return dict(sorted(years.items()))


def _interest_on_one_pound(days, bank_rate):
    """Works back from the correction. Interest is simple within a quarter, and joins the debt at the next one."""
    changes = [EXCEL_DAY_0 + DAY * int(serial) for serial in bank_rate.keys]
    rates = dict(zip(changes, map(float, bank_rate.values[0]), strict=True))
    earned = {}
    rest_of_quarter = 0
    later_quarters = 1
    for day in reversed(days):
        while changes[-1] > day:
            changes.pop()
        rest_of_quarter += (rates[changes[-1]] + MARGIN_PCT) / 36500
        earned[day] = (1 + rest_of_quarter) * later_quarters - 1
        if day.day == 1 and day.month in (1, 4, 7, 10):
            later_quarters *= 1 + rest_of_quarter
            rest_of_quarter = 0
    return earned
