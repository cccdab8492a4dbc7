"""The rows of the sheet Constants: those that the law fixes, and those that are read out of the notes."""

from datetime import date
from fractions import Fraction

from scripts.note_tables import search

_ACT = "1971 Act, section 3"
_FINANCE_ACT = "Finance Act 2004, Schedule 29"
_HUB = "GAD's factor guidance hub"
# Each is a row of the sheet Constants: its name, value, meaning and source.
FURTHER_CONSTANTS = [
    ("increases_age", 55, "Pension increases are paid from it", _ACT),
    ("increases_gmp_men_date", date(1951, 4, 6), "Born before it: State Pension age before 6 April 2016", "Timetable"),
    ("increases_gmp_women_date", date(1953, 4, 6), "The same for women", "Timetable"),
    ("alpha_lowest_npa", 65, "No NPA or EPA is below it", _HUB),
    ("alpha_minimum_age", 55, "Minimum retirement age", _HUB),
    ("alpha_later_minimum_age", 57, "The minimum age from the date below", _HUB),
    ("alpha_later_minimum_date", date(2028, 4, 6), "When the minimum age rises", _HUB),
    ("arrears_old_years", 6, "An overpayment older than this is shown apart", "Ours"),
    (
        "gmp_post88_cap_pct",
        3,
        "The most by which a scheme increases GMP earned from 1988",
        "Pension Schemes Act 1993, section 109",
    ),
    ("commutation_rate", 12, "The cash for each £1 a year of pension given up", "SR 2014/188 regulation 34"),
    ("commutation_valuation_times", 20, "A pension is valued at this many times its yearly rate", _FINANCE_ACT),
    ("commutation_most_pct", 25, "All cash may be at most this share of the benefits' value", _FINANCE_ACT),
]


def constants_in_notes(lgps: str, pcsps: str, afps: str, circular: str) -> list[tuple[str, float | date, str, str]]:
    """The rows of the sheet Constants that the notes fix: name, value, meaning and source."""

    def found(pattern: str, text: str) -> float:
        return float(Fraction(search(pattern, text)[1]))

    def dated(pattern: str, text: str) -> date:
        day, month, year = search(pattern + r"(\d+) (April|September) (\d{4})", text).groups()
        return date(int(year), {"April": 4, "September": 9}[month], int(day))

    months = {"one": 1}[search(r"commencing (\w+) month before", circular)[1]]
    return [
        ("lgps_pre2015_npa", found(r"2015: age (\d+)", lgps), "NPA before 2015, and of councillors", "LGPS 2.1"),
        ("lgps_latest_age", found(r"attains the age of (\d+)", lgps), "Latest retirement age", "LGPS 2.16"),
        ("lgps_banded_date", dated("with effect from ", lgps), "First day that earns Table 402's rates", "LGPS 2.8"),
        ("pcsps_minimum_age", found(r"premium (\d+) years", pcsps), "Usual minimum retirement age", "PCSPS 2.4"),
        ("pcsps_usual_npa", found(r"\(NPA\) of (\d+) years", pcsps), "NPA where the extract gives none", "PCSPS 1.2"),
        ("pcsps_increases_age", found(r"and under age (\d+)", pcsps), "Formulas 2.7, 2.8 apply below it", "PCSPS 2.2"),
        ("nuvos_minimum_age", found(r"nuvos (\d+) years", pcsps), "Minimum retirement age", "PCSPS 2.4"),
        ("nuvos_npa", found(r"\(not age (\d+)\)", pcsps), "NPA in nuvos", "PCSPS 2.10"),
        ("nuvos_credit_npa", found(r"unreduced from age (\d+)", pcsps), "Pension credit members' NPA", "PCSPS 2.10"),
        ("afps_npa", found(r"reached NPA (\d+)", afps), "NPA in AFPS 15", "AFPS 3.6"),
        ("afps_start_date", dated("came into force on ", afps), "First day of AFPS 15", "AFPS 2.4"),
        ("reg52_minimum_age", found(r"after his (\d+)th", circular), "Youngest age at leaving", "Augmentation 3"),
        ("reg52_before_months", months, "Earliest resolution, before leaving", "Augmentation 3"),
        ("reg52_after_months", found(r"ending (\d) months", circular), "Latest resolution, after", "Augmentation 3"),
        ("reg143_increases_age", found(r"not yet age (\d+)", circular), "Pension increases start", "Augmentation 14"),
        ("spouse_share", 1 / 2, "Usual spouse's share: half", "Augmentation 5, 14"),
        ("late_entrant_spouse_share", found(r"be (3/8)ths", circular), "A late entrant's", "Augmentation 5, 14"),
    ]
