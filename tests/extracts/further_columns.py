"""Sound members with further columns and lines beside them, and the status and codes that each then gets."""

from tests.helpers import outcome_of, run, write_book

MEMBERS = {
    "teachers-late": ("dob,retirement_date,npa65_pension_to_65,npa65_pension_after_65", "1955-06-01,2021-06-01,900,0"),
    "lgps-late": ("dob,retirement_date,pension_post2015", "1955-06-01,2022-06-01,900"),
    "nuvos-lps": ("dob,retirement_date,pension", "1950-06-01,2018-06-01,900"),
    "arrears": (
        "dob,start_date,correction_date,correct_pension,paid_pension,interest_basis",
        "1955-03-14,2020-04-01,2024-04-01,920,900,none",
    ),
    "pension-increase": ("dob,pension,last_day_of_service,as_at_date", "1955-03-14,900,2012-03-31,2024-06-01"),
}
OK = "ok"


def table(calculation, *lines, header=""):
    """Each line is a member's further cells, or else a list that stands in the sheet as it is."""
    names, member = MEMBERS[calculation]
    rows = [["member_id", *names.split(","), *filter(None, header.split(","))]]
    for number, line in enumerate(lines):
        rows.append(line if isinstance(line, list) else [f"m{number}", *member.split(","), *line.split(",")])
    return rows


def outcomes(calculation, *options, name="members.xlsx", **sheets):
    rows = run(write_book(name, **sheets), "--calculation", calculation, *options)
    return [outcome_of(row) for row in rows]


def with_column(calculation, header, *cells, options=()):
    return outcomes(calculation, *options, Data=table(calculation, *cells, header=header))
