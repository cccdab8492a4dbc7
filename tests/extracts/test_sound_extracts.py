"""Sound extracts, with the other columns that administrators' exports have, pass under --strict with no map."""

import random
from datetime import date, timedelta

import pytest

from tests.helpers import run, write_book, write_csv

MEMBERS = 200
LEAST_SHARE_OK = 0.98


def pounds(amount):
    return round(amount, 2)


def days(draw, least, most):
    return timedelta(draw.randint(int(least * 365.25), int(most * 365.25)))


class Career:
    """A made-up member. One in fifty is senior, and two in five work part time."""

    def __init__(self, draw, number, born_from, retires_between):
        self.draw = draw
        self.number = number
        self.born = date(born_from, 1, 1) + days(draw, 0, 3)
        self.retires = self.born + days(draw, *retires_between)
        self.years = pounds(draw.uniform(3, 34))
        self.joined = self.retires - timedelta(int(self.years * 365.25))
        self.full_pay = pounds(draw.uniform(70_000, 130_000) if number % 50 == 7 else draw.lognormvariate(10.25, 0.3))
        self.hours = draw.choice([1, 1, 1, 0.6, 0.4])
        self.pay = pounds(self.full_pay * self.hours)

    def earned(self, years, accrual):
        return pounds(self.pay * years / accrual)

    def personal(self):
        draw = self.draw
        return {
            "Member Ref": f"{self.number + 40_000:07}",
            "NI Number": f"QQ{draw.randrange(10**6):06}C",
            "Title": draw.choice(["Mr", "Mrs", "Ms", "Dr"]),
            "Surname": draw.choice(["Ash", "Birch", "De'Ath", "Hill", "Illingworth", "Frost"]),
            "DOB": self.born,
            "Marital Status": draw.choice("MSDW"),
            "Address 1": f"{draw.randint(1, 90)} Mill Lane",
            "Postcode": f"ZZ{draw.randint(1, 9)} {draw.randint(1, 9)}AA",
        }


def local_government(draw, number):
    member = Career(draw, number, 1953, (66.1, 68))
    eightieths = member.earned(max(member.years - 12, 0), 80)
    return member.personal() | {
        "Employer Code": draw.choice([101, 230, 4100]),
        "Status": 5,
        "Date Joined Fund": member.joined,
        "Date of Leaving": member.retires - timedelta(1),
        "Date of Retirement": member.retires,
        "FTE Final Pay": member.full_pay,
        "CARE Pay 2019/20": member.pay,
        "Ees Conts": pounds(member.pay * 0.065),
        "Ers Conts": pounds(member.pay * 0.19),
        "Reckonable Service": member.years,
        "Pension pre 2009": eightieths,
        "Retirement Grant": pounds(3 * eightieths),
        "Pension 2009-2015": member.earned(min(max(member.years - 6, 0), 6), 60),
        "Pension post 2015": member.earned(min(member.years, 6), 49),
        "Spouse's Pension": member.earned(member.years, 160),
        "Death Grant": pounds(3 * member.pay),
        "Payroll No": draw.randrange(10**4, 10**6),
        "Cost Centre": draw.choice([4100, 73020, 880]),
    }


def teachers(draw, number):
    member = Career(draw, number, 1952, (65.1, 68))
    is_deferred = draw.random() < 0.3
    years_late = (member.retires - member.born).days / 365.25 - 65
    return member.personal() | {
        "School": draw.choice(["North Academy", "St Anne's"]),
        "DfE Number": draw.randrange(2000, 6000),
        "Date of Retirement": member.retires,
        "Retiring From": "Deferred" if is_deferred else "Active",
        "Average Salary": member.full_pay,
        "TLR Pay": draw.choice([0, 0, 2873.5]),
        "Total Service (days)": int(min(member.years, 10) * 365),
        "NPA65 pension to 65": member.earned(min(member.years, 10), 60),
        "NPA65 pension after 65": 0 if is_deferred else member.earned(years_late, 60),
        "Family Benefit Service": member.years,
        "Adult Dependant's Pension": member.earned(min(member.years, 10), 160),
        "Member Contributions": pounds(member.pay * 0.086),
        "Ill Health": "Not applicable",
        "Last Updated": date(2024, 1, 1) + days(draw, 0, 1),
    }


def civil_service(draw, number):
    member = Career(draw, number, 1961, (55.1, 59.5))
    is_classic = draw.random() < 0.6
    pension = member.earned(member.years, 80 if is_classic else 60)
    return member.personal() | {
        "Department": draw.choice(["Transport", "Health"]),
        "Grade": draw.choice(["AO", "EO", "HEO", "G7"]),
        "Staff Number": draw.randrange(10**3, 10**6),
        "Section": "Classic" if is_classic else "Premium",
        "Date of Entry": member.joined,
        "Retirement Date": member.retires,
        "Pensionable Earnings": f"£{member.full_pay:,.2f}",
        "Hours": pounds(37 * member.hours),
        "Qualifying Service": member.years,
        "Pension": f"£{pension:,.2f}",
        "Lump Sum": f"£{3 * pension:,.2f}" if is_classic else "",
        "WPS Contributions": f"£{member.pay * 0.015:,.2f}",
        "Contingent Partner Pension": f"£{pension / 2:,.2f}",
        "Lump Sum Death Benefit": f"£{2 * member.pay:,.2f}",
        "LTA Used %": pounds(pension / 500),
    }


def payroll(draw, number):
    member = Career(draw, number, 1953, (60, 65))
    pension = member.earned(member.years, 60)
    return member.personal() | {
        "Status": "Pensioner",
        "Pension": pension,
        "Last Day of Service": member.retires - timedelta(1),
        "First Payment Date": member.retires + timedelta(20),
        "As At Date": date(2025, 6, 1),
        "Date Joined": member.joined,
        "Pay Frequency": "Monthly",
        "Pay Method": "BACS",
        "Tax Code": draw.choice(["1257L", "BR", "D0"]),
        "Tax Paid YTD": pounds(max(pension - 12_570, 0) / 5),
        "Final Salary": member.full_pay,
        "Sort Code": f"{draw.randint(10, 99)}-{draw.randint(10, 99)}-{draw.randint(10, 99)}",
        "Account Number": draw.randrange(10**6, 10**8),
        "GL Code": draw.choice([5100, 5200]),
    }


def underpayments(draw, number):
    member = Career(draw, number, 1954, (63, 66))
    pension = member.earned(member.years, 60)
    has_died = draw.random() < 0.05
    return member.personal() | {
        "Case No": draw.randrange(100, 99_999),
        "Status": "Deceased" if has_died else "In payment",
        "Date of Death": member.retires + days(draw, 0.5, 1) if has_died else "",
        "Start Date": member.retires,
        "Correction Date": date(2025, 4, 1),
        "Correct Pension": pension,
        "Paid Pension": pounds(pension * draw.uniform(0.93, 0.99)),
        "Interest Basis": "lgps",
        "Final Pay": member.pay,
        "Date Joined Scheme": member.joined,
        "State Pension Date": member.born + timedelta(24_106),
        "Survivor's Pension": pounds(pension * 0.375),
        "Payroll Ref": draw.randrange(10**4, 10**6),
        "Letter Sent": date(2024, 11, 1) + days(draw, 0, 0.2),
        "Notes": draw.choice(["", "", "Checked by JB", "Phoned 12 March"]),
    }


EXTRACTS = {
    "lgps-late": (local_government, "xlsx"),
    "teachers-late": (teachers, "xlsx"),
    "pcsps-early": (civil_service, "csv"),
    "pension-increase": (payroll, "csv"),
    "arrears": (underpayments, "csv"),
}


def sound_extract(calculation):
    member, extension = EXTRACTS[calculation]
    draw = random.Random(calculation)
    members = [member(draw, number) for number in range(MEMBERS)]
    rows = [["Monthly retirements report"], ["Run date:", date(2025, 6, 2)], [], list(members[0])]
    rows += [list(each.values()) for each in members]
    if extension == "xlsx":
        return write_book("export.xlsx", Members=rows)
    write_csv(
        "export.csv",
        ([f"{cell:%d/%m/%Y}" if isinstance(cell, date) else cell for cell in row] for row in rows),
        "cp1252",
    )
    return "export.csv"


@pytest.mark.parametrize("calculation", EXTRACTS)
@pytest.mark.slow
def test_nearly_every_row_of_a_sound_extract_is_ok(calculation):
    rows = run(sound_extract(calculation), "--calculation", calculation, "--strict")
    held_up = [row["messages"] for row in rows if row["status"] != "ok"]
    assert len(rows) == MEMBERS
    assert 1 - len(held_up) / MEMBERS >= LEAST_SHARE_OK, held_up[:5]
