"""Whatever is in their cells, nobody is lost and nothing wrongly agrees. Ours is £1,036.50 for each £1,000."""

import random

import pytest

from tests.helpers import cli, fuzz_rounds, read_csv, write, write_csv

ROUNDS = fuzz_rounds(12)
PENSIONS = {f"A{number}": f"{1036.5 * number:.2f}" for number in range(1, 9)}
OTHER_COLUMNS = {
    "date_of_birth": "1956-06-01",
    "age_months": "792",
    "npa_date": "",
    "pension_debit": "",
    "maximum_commutation": "N",
    "calculation": "lgps-late",
    "PCLS": "",
}
ODD_CELLS = [
    "",
    " ",
    "-",
    "tbc",
    "#N/A",
    "0",
    "-5",
    "1e400",
    "nan",
    "(12.00)",
    "99999999999",
    "31/12/9999",
    "a\nb",
    '"',
]


def spoilt_rows(chance):
    others = chance.sample(list(OTHER_COLUMNS), 2)
    rows = [[member, pension, *(OTHER_COLUMNS[name] for name in others)] for member, pension in PENSIONS.items()]
    for row in chance.sample(rows, 2):
        row[chance.randrange(1, len(row))] = chance.choice(ODD_CELLS)
    stray = list(chance.choice(rows))
    stray[0] = chance.choice([stray[0], stray[0].lower(), "Z9"])
    return [["member_id", "total_pension", *others], *rows[chance.randrange(2) :], stray]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(ROUNDS))
def test_every_row_of_both_sides_has_its_line(seed):
    members = (f"{member},1956-06-01,2022-06-01,{member[1]}000" for member in PENSIONS)
    write("lgps-late.csv", "\n".join(["member_id,date_of_birth,retirement_date,pension_pre2009", *members]))
    header, *rows = spoilt_rows(random.Random(seed))
    write_csv("theirs.csv", [header, *rows])
    result = cli("reconcile", "lgps-late.csv", "theirs.csv", "-o", "out.csv")
    if result.exit_code == 2:  # A cell may name a calculation that there is not.
        assert "theirs.csv" in result.stderr
        return

    assert result.exit_code == 1
    lines = [line for line in read_csv("out.csv") if line["field"] == "total_pension"]
    assert [line["member_id"] for line in lines if line["ours"]] == list(PENSIONS)
    their_ids = [row[0] for row in rows]
    assert {line["member_id"] for line in lines} == {*PENSIONS, *their_ids}
    sound = {member for member, pension, *_ in rows if PENSIONS.get(member) == pension and their_ids.count(member) == 1}
    assert {line["member_id"] for line in lines if line["outcome"] == "match"} == sound
