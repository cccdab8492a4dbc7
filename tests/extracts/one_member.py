"""One sound LGPS member, whose grant a test may add."""

HEADER = ["member_id", "date_of_birth", "retirement_date", "pension_pre2015", "retirement_grant"]
MEMBER = {"date_of_birth": "1955-05-04", "retirement_date": "2022-05-24", "pension_pre2015": "5000"}
