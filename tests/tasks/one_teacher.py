"""One teacher, and a way to run jobs on them. They retire at 66, so their pension is the one given times 1.035."""

from tests.helpers import cli, editing, write

OURS = "member_id,dob,retirement_date,npa65_pension_to_65"
THEIRS = "Person,Born,Went on,Amount A"
ANSWERS = {"Person": "member_id", "Born": "date_of_birth", "Went on": "retirement_date"}


def teacher(name, pension=1000, header=OURS):
    return write(name, f"{header}\n007,1955-06-01,2021-06-01,{pension}\n")


def jobs(*lines):
    return cli("jobs", write("jobs.csv", "\n".join(lines)))


def sign_first_row(path):
    """Signs for the first row on the sheet Attention."""
    with editing(path) as book:
        (heading,) = (cell for cell in book["Attention"][4] if cell.value == "accepted_by")
        heading.offset(row=1).value = "A Checker"
