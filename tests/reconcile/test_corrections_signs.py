"""Deaths and the like that their file tells of, other than in the expected column of the member's own row."""

import openpyxl
import pytest

from tests.helpers import read_csv, write
from tests.reconcile.pensioners_by_hand import by_member, lgps, reconcile, write_rows

FIGURES = {"total_pension": 10000, "total_lump_sum": 30000}
DIED = {"date_of_death": "2026-06-10"}


def ours(member_id, **changes):
    return {name: cell for name, cell in lgps(member_id, **changes).items() if not name.startswith("admin_")}


def theirs(member_id, **changes):
    return {"member_id": member_id, "record_id": "1", **FIGURES} | changes


def decided(our_rows, their_file, *options):
    reconcile(write_rows("lgps-late.csv", our_rows), their_file, *options, to="out.csv")
    rows = by_member(read_csv("out.corrections.csv"))
    return {member: row["held_because"] or row["action"] for member, row in rows.items()}


def test_a_death_on_a_row_that_pairs_with_none_of_ours():
    members = {
        "other_record": ({}, theirs("other_record", record_id="2", **DIED)),
        "blank_record": ({}, theirs("blank_record", record_id=None, **DIED)),
        "unreadable": ({}, theirs("unreadable", record_id="2", date_of_death="last spring")),
        "00123": ({}, theirs("123", **DIED)),
        "by_payroll": ({"payroll_number": "P-17"}, theirs("x1", payroll_number="p17", **DIED)),
        "by_ni": ({"ni_number": "QQ123456A"}, theirs("x2", ni_number="QQ 12 34 56 A", **DIED)),
        "other_day": (DIED, theirs("other_day", record_id="2", date_of_death="2026-05-10")),
        "same_day": (DIED, theirs("same_day", record_id="2", **DIED)),
        "living": ({}, theirs("living", record_id="2", date_of_death="n/a")),
        "born_apart": ({"payroll_number": "9"}, theirs("x3", payroll_number="9", date_of_birth="1940-01-01", **DIED)),
        "no_number": ({"payroll_number": "000"}, theirs("x4", payroll_number="-", **DIED)),
    }
    their_rows = [*map(theirs, members), *(extra for _, extra in members.values())]
    found = decided([ours(name, **facts) for name, (facts, _) in members.items()], write_rows("theirs.csv", their_rows))
    ready = {"same_day": "estate", "living": "pay", "born_apart": "pay", "no_number": "pay"}
    assert found == dict.fromkeys(members, "fact_in_doubt") | ready
    reasons = by_member(read_csv("out.worklist.csv"))["other_record"]["reasons"]
    assert 'theirs.csv, cell E13 (date_of_death) holds "2026-06-10"' in reasons


@pytest.mark.slow
@pytest.mark.parametrize(
    ("header", "cell", "ordinary"),
    [
        ("Status", "Deceased", "Pensioner"),
        ("Status", "D", "P"),
        ("Status", "Suspended", "In payment"),
        ("Date Deceased", "10/06/2026", None),
        ("Arrears paid?", "Y", "N"),
    ],
)
def test_a_column_of_theirs_that_we_do_not_know_holds_its_rows_until_it_is_ignored(header, cell, ordinary):
    their_file = write_rows("theirs.csv", [theirs("told", **{header: cell}), theirs("plain", **{header: ordinary})])
    members = [ours("told"), ours("plain")]
    assert decided(members, their_file) == {"told": "fact_in_doubt", "plain": "pay"}
    their_map = write("map.csv", f"theirs,ours\n{header},ignore\n")
    assert decided(members, their_file, "--their-columns", their_map) == {"told": "pay", "plain": "pay"}


def test_ordinary_columns_of_theirs_and_a_death_that_we_know_of_hold_nobody():
    usual = {"Surname": "Dead", "Spouse date of death": "01/02/2024", "Death grant nominee": "Y", "Status": "Pensioner"}
    their_file = write_rows("theirs.csv", [theirs("living", **usual), theirs("died", Status="Deceased")])
    assert decided([ours("living"), ours("died", **DIED)], their_file) == {"living": "pay", "died": "estate"}


@pytest.mark.slow
@pytest.mark.parametrize("beside", [{"Surname": "Ash"}, {"Age": 70}])
def test_a_sheet_of_deaths_with_no_dates(beside):
    book = openpyxl.Workbook()
    for row in (theirs("LG001").keys(), theirs("LG001").values(), theirs("LG002").values()):
        book.active.append(list(row))
    deaths = book.create_sheet("Deaths")
    deaths.append(["member_id", *beside])
    deaths.append(["LG001", *beside.values()])
    book.save("theirs.xlsx")
    assert decided([ours("LG001"), ours("LG002")], "theirs.xlsx") == {"LG001": "fact_in_doubt", "LG002": "pay"}
