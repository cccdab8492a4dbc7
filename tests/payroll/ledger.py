"""What a payroll pays on one award, from its first day to the correction.

Money is in whole pence, and a rate of increase is in hundredths of a percent, so that each April's rounding is exact.
"""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cache

from tests.schemes.second_model import DAY, add_months, complete_months

WHOLE = 10_000
MOST_ON_POST88_GMP = 300
FIRST_YEAR = 2001
# Typed here rather than read from the factor file, so that a slip in either shows.
APRIL_RATES = dict(
    enumerate(
        (330, 170, 170, 280, 310, 270, 360, 390, 500, 0, 310, 520, 220, 270, 120, 0, 100, 300, 240, 170, 50, 310, 1010,
         670, 170, 380),
        FIRST_YEAR,
    )
)  # fmt: skip


def divided(amount, by):
    """Divides whole numbers, rounding a half away from zero."""
    size = (2 * abs(amount) + by) // (2 * by)
    return size if amount >= 0 else -size


def raised(pence, rate):
    return divided(pence * (WHOLE + rate), WHOLE)


@cache
def increase_day(year):
    """Increases take effect on the first Monday on or after 6 April."""
    sixth = date(year, 4, 6)
    return sixth + DAY * (-sixth.weekday() % 7)


def year_of_next_increase(day):
    return day.year + (increase_day(day.year) <= day)


def part_of_rate(year, since, until):
    """Gives a twelfth of that April's rate for each month of the period, where 16 days count as a month."""
    months = complete_months(since, until)
    if (until - add_months(since, months)).days >= 16:
        months += 1
    return divided(APRIL_RATES[year] * min(months, 12), 12)


@dataclass(frozen=True)
class Award:
    """A yearly pension by tranche, and the automatic lump sum, before commutation."""

    tranches: dict
    lump_sum: int

    @property
    def pension(self):
        return sum(self.tranches.values())


@dataclass(frozen=True)
class Terms:
    """Everything but the award that decides what one employment's pension pays."""

    born: date
    start: date
    last_day_of_service: date
    career_average_tranche: str | None = None
    before_increases: bool = False
    # These are the GMPs on which the State pays some of the increase. They are parts of the first tranche.
    gmp_pre88: int = 0
    gmp_post88: int = 0

    @property
    def beginning_date(self):
        return self.last_day_of_service + DAY

    def increase_in(self, year):
        """The first increase after the beginning date is for part of a year, and the rest are whole."""
        if year == year_of_next_increase(self.beginning_date):
            return part_of_rate(year, self.beginning_date, increase_day(year))
        return APRIL_RATES[year]

    def at_retirement(self, award):
        """Adds the increases from leaving to retirement, by a multiplier of four places, to an award without them."""
        if not self.before_increases:
            return award
        multiplier = Fraction(1)
        for year in range(year_of_next_increase(self.beginning_date), year_of_next_increase(self.start)):
            multiplier *= Fraction(WHOLE + self.increase_in(year), WHOLE)
        rate = divided(multiplier.numerator * WHOLE, multiplier.denominator) - WHOLE
        tranches = {name: raised(pence, rate) for name, pence in award.tranches.items()}
        return Award(tranches, raised(award.lump_sum, rate))

    def revaluation(self):
        """Gives the day and rate of the revaluation for the year of leaving, unless the award already holds it."""
        left = self.last_day_of_service
        year = left.year + (left.month >= 4)
        if self.career_average_tranche is None or date(year, 4, 1) < self.start:
            return None
        return date(year, 4, 1), part_of_rate(year, date(year - 1, 4, 1), self.beginning_date)


@dataclass(frozen=True)
class Ledger:
    """The yearly rate from each day on which it changed, and the automatic lump sum's payments by their due dates."""

    rates: dict
    lump_sums: dict

    def rate_on(self, day):
        return self.rates[max(changed for changed in self.rates if changed <= day)]


def run_payroll(terms, award, given_up, until):
    """Pays an award, less the pension given up from each tranche, up to and including a day."""
    award = terms.at_retirement(award)
    tranches = {name: pence - given_up.get(name, 0) for name, pence in award.tranches.items()}
    rates = _yearly_rates(terms, tranches, until)
    return Ledger(_level_until_55(terms, rates), _lump_sums(terms, award.lump_sum, until))


def _yearly_rates(terms, tranches, until):
    rates = {terms.start: sum(tranches.values())}
    post88 = terms.gmp_post88
    tranches[next(iter(tranches))] -= terms.gmp_pre88 + post88
    revalued_on, revaluation = terms.revaluation() or (None, 0)
    for year in range(year_of_next_increase(terms.start), until.year + 1):
        if revalued_on == date(year, 4, 1):
            tranches[terms.career_average_tranche] = raised(tranches[terms.career_average_tranche], revaluation)
            rates[revalued_on] = sum(tranches.values()) + terms.gmp_pre88 + post88
        increase = terms.increase_in(year)
        tranches = {name: raised(pence, increase) for name, pence in tranches.items()}
        post88 = raised(post88, min(APRIL_RATES[year], MOST_ON_POST88_GMP))
        rates[increase_day(year)] = sum(tranches.values()) + terms.gmp_pre88 + post88
    return {day: rate for day, rate in rates.items() if day <= until}


def _level_until_55(terms, rates):
    """No increase is paid under 55. On that birthday the pension steps up to what it would have been."""
    at_55 = add_months(terms.born, 55 * 12)
    if at_55 <= terms.start:
        return rates
    stepped_up = rates[max(day for day in rates if day <= at_55)]
    later = {day: rate for day, rate in rates.items() if day > at_55}
    return {terms.start: rates[terms.start], at_55: stepped_up, **later}


def _lump_sums(terms, lump_sum, until):
    """A deferred lump sum gets a second increase, for the months between the last increase and retirement."""
    payments = {terms.start: lump_sum}
    year = year_of_next_increase(terms.start)
    if terms.beginning_date < terms.start and increase_day(year) <= until:
        since = max(terms.beginning_date, increase_day(year - 1))
        payments[increase_day(year)] = divided(lump_sum * part_of_rate(year, since, terms.start), WHOLE)
    return payments
