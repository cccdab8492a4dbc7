"""A small sound extract, to be saved in many ways, and the figures that it must give."""

from tests.helpers import run

LINES = [
    "member_id,date_of_birth,retirement_date,pension_pre2009,name,retirement_grant",
    "a,1956-06-01,2022-06-01,1000,Siân,",
    "b,1956-06-01,2022-06-01,2000,Zoë,100",
]
TEXT = "\n".join(LINES) + "\n"
ROWS = [line.split(",") for line in LINES]
CLEAN = [("a", "1036.50", "0.00", "Siân"), ("b", "2073.00", "100.37", "Zoë")]  # 365 days at 0.010% and 0.001%.


def figures(*arguments):
    return [
        (row["member_id"], row["total_pension"], row["total_lump_sum"], row["name"].strip()) for row in run(*arguments)
    ]
