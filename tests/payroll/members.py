"""Ordinary made-up members, who retired while the shipped factors were in force and not yet doubtful."""

from dataclasses import dataclass
from datetime import date

from tests.payroll.ledger import APRIL_RATES
from tests.schemes.second_model import DAY, add_months

CIVIL_SERVICE_YEARS = (date(2015, 4, 20), date(2018, 10, 29))
# A shorter wait between leaving and retiring might fairly be called either active or deferred.
SHORTEST_DEFERMENT = 40 * DAY


@dataclass(frozen=True)
class Person:
    """What all of a member's employments share."""

    born: date
    start: date
    sex: str

    @property
    def state_pays_gmp_increases(self):
        """Whether State Pension age came before 6 April 2016."""
        return self.born < date(1951 if self.sex == "M" else 1953, 4, 6)

    def birthday(self, age):
        return add_months(self.born, 12 * age)


class Scheme:
    """Makes up one calculation's people, and the cells of each of their employments."""

    years = CIVIL_SERVICE_YEARS
    before_increases = True
    has_gmps = False
    # These facts can change the award, so they stay in our extract when the rest move to their file.
    facts_in_award = ()

    def __init__(self, chance, model):
        self.chance = chance
        self.model = model

    def person(self):
        start = self.start()
        return Person(self.birth(start), start, self.chance.choice("MF"))

    def career_average_tranche(self, cells):
        return None

    def day_between(self, first, last):
        return first + DAY * self.chance.randint(0, (last - first).days)

    def pounds(self, least, most):
        return round(self.chance.uniform(least, most), 2)

    def aged(self, start, youngest, oldest):
        """Gives a date of birth for someone whose age at the start lies between two numbers of months."""
        return self.day_between(add_months(start, -oldest), add_months(start, -youngest) - 2 * DAY)

    def start(self):
        """One in five retires on 1 April or in the days around that April's increase, where the rules meet."""
        first, last = self.years
        if self.chance.random() < 0.8:
            return self.day_between(first, last)
        day = self.chance.choice((1, self.chance.randint(2, 13)))
        aprils = [date(year, 4, day) for year in range(first.year, last.year + 1)]
        return self.chance.choice([april for april in aprils if first <= april <= last])

    def leaving(self, start, deferred_share, earliest, latest=date.max):
        """Gives the status and last day of service. Many deferred members left lately, or as a scheme year turned."""
        if self.chance.random() >= deferred_share:
            return {"retiring_from": "active", "last_day_of_service": start - DAY}
        latest = min(latest, start - SHORTEST_DEFERMENT)
        left = self.day_between(earliest, latest)
        choices = (
            left,
            self.day_between(latest - 325 * DAY, latest),
            date(left.year, 3, 31),
            date(left.year, 4, self.chance.randint(1, 12)),
        )
        chosen = self.chance.choices(choices, (45, 30, 15, 10))[0]
        return {"retiring_from": "deferred", "last_day_of_service": chosen if earliest <= chosen <= latest else left}


class Lgps(Scheme):
    years = (date(2019, 9, 1), date(2023, 3, 30))
    before_increases = False
    has_gmps = True

    def birth(self, start):
        """Everyone is past State Pension age, so that no early reduction is needed."""
        while True:
            oldest = 70 if self.chance.random() < 0.2 else 67
            born = self.aged(start, 65 * 12 + 1, oldest * 12)
            if self.model.state_pension_date(born) + 2 * DAY < start:
                return born

    def employment(self, person):
        cells = self.leaving(person.start, 0.35, earliest=date(2016, 1, 1))
        if self.chance.random() < 0.85:
            cells["pension_pre2009"] = self.pounds(900, 12000)
            cells["retirement_grant"] = round(3 * cells["pension_pre2009"], 2)
        return cells | {"pension_2009_2015": self.pounds(400, 4000), "pension_post2015": self.pounds(400, 5000)}

    def career_average_tranche(self, cells):
        return "pension_post2015"


class Teachers(Scheme):
    years = (date(2019, 6, 24), date(2023, 3, 30))
    before_increases = False
    has_gmps = True
    facts_in_award = ("retiring_from",)

    def birth(self, start):
        return self.aged(start, 65 * 12 + 2, 70 * 12)

    def employment(self, person):
        cells = self.leaving(person.start, 0.25, earliest=date(2010, 1, 1))
        if self.chance.random() < 0.5:
            cells["npa60_pension"] = self.pounds(2000, 14000)
            cells["npa60_lump_sum"] = round(3 * cells["npa60_pension"], 2)
        years_after_65 = max((cells["last_day_of_service"] - person.birthday(65)).days, 0) / 365
        cells["npa65_pension_to_65"] = self.pounds(1500, 9000)
        cells["npa65_pension_after_65"] = round(years_after_65 * self.pounds(250, 700), 2)
        return cells


class PcspsEarly(Scheme):
    facts_in_award = ("retiring_from",)

    def birth(self, start):
        youngest, oldest = self.chance.choices(((52, 55), (55, 60), (60, 65)), (5, 75, 20))[0]
        return self.aged(start, 12 * youngest + 1, 12 * oldest - 1)

    def employment(self, person):
        """Only nuvos is early after 60. Those under 55 retire from service, as they then need no multiplier."""
        under_55 = person.start < person.birthday(55)
        section = self.chance.choice(("classic", "classic", "premium", "premium" if under_55 else "nuvos"))
        if person.start >= person.birthday(60):
            section = "nuvos"
        earliest = date(2009 if section == "nuvos" else 2003, 1, 1)
        cells = self.leaving(person.start, 0 if under_55 else 0.4, earliest)
        cells["section"] = section
        cells["pension"] = self.pounds(1000, 7000) if section == "nuvos" else self.pounds(2500, 20000)
        if section == "classic":
            cells["lump_sum"] = round(3 * cells["pension"], 2)
        return cells

    def career_average_tranche(self, cells):
        return "pension" if cells["section"] == "nuvos" else None


class NuvosLps(Scheme):
    facts_in_award = ("last_day_of_service",)

    def birth(self, start):
        return self.aged(start, 65 * 12 + 2, 69 * 12)

    def employment(self, person):
        cells = self.leaving(person.start, 1, earliest=date(2009, 1, 1), latest=person.birthday(65) - 2 * DAY)
        return cells | {"pension": self.pounds(1000, 7000)}

    def career_average_tranche(self, cells):
        return "pension"


class NuvosAgeAddition(Scheme):
    years = (date(2015, 9, 1), CIVIL_SERVICE_YEARS[1])
    facts_in_award = ("last_day_of_service",)

    def birth(self, start):
        """Everyone reached 65 after the factors came into force, so that they cover every age addition."""
        return self.day_between(add_months(CIVIL_SERVICE_YEARS[0], -65 * 12), add_months(start, -65 * 12 - 3))

    def employment(self, person):
        """The account opens in the scheme year of the 65th birthday, and the member retires from service."""
        cells = self.leaving(person.start, 0, earliest=None)
        cells["opening_year"] = _scheme_year(person.birthday(65) - DAY)
        cells["opening_balance"] = self.pounds(2000, 7000)
        for year in range(cells["opening_year"], _scheme_year(cells["last_day_of_service"]) + 1):
            days_served = (min(person.start, date(year + 1, 4, 1)) - date(year, 4, 1)).days
            cells[f"accrued_{year}"] = round(self.pounds(400, 900) * days_served / 365, 2)
            cells[f"cpi_pct_{year}"] = APRIL_RATES[year] / 100
        return cells

    def career_average_tranche(self, cells):
        return "opening_balance"


def _scheme_year(day):
    return day.year - (day.month < 4)


SCHEMES = {
    "lgps-late": Lgps,
    "teachers-late": Teachers,
    "pcsps-early": PcspsEarly,
    "nuvos-lps": NuvosLps,
    "nuvos-age-addition": NuvosAgeAddition,
}
