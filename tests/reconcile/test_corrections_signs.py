"""Deaths and the like that their file tells of, other than in the expected column of the member's own row."""

import random

import openpyxl
import pytest

from tests.helpers import editing, fuzz_rounds, read_csv, write
from tests.reconcile.pensioners_by_hand import by_member, lgps, paid, reconcile, write_rows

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


TELLING = [
    ("Status", "Deceased", "Pensioner"),
    ("Status", "D", "P"),
    ("Status", "Suspended", "In payment"),
    ("Status", "Ceased", "In payment"),
    ("Status", "On hold", "In payment"),
    ("Date Deceased", "10/06/2026", None),
    ("Date Deceased", "Not known", None),
    ("Pension End Date", "14/08/2026", None),
    ("Stop Flag", "Y", "N"),
    ("Alive", "N", "Y"),
    ("In Payment", "N", "Y"),
    ("NFI Death Match", "Match", "No match"),
    ("Abatement", "Abated", "Not abated"),
    ("Arrears paid?", "Y", "N"),
    ("Back Pay", "1500.00", "0.00"),
    ("Type", "Arrears", "Monthly"),
    ("Notes", "Arrears of £1,970.03 paid 28/09/2026", "Paid monthly in arrears"),
    ("Notes", "Paying executors", "Arrears to be paid"),
    ("Notes", "Gone away - payment withheld", "Tax withheld"),
]
ORDINARY = {
    "Surname": "Dead",
    "Spouse date of death": "01/02/2024",
    "Death grant nominee": "Y",
    "Status": "Terminated",
    "Date Ceased": "31/05/2022",
    "Paid in Advance/Arrears": "Arrears",
    "Frequency": "Arrears",
    "Subject to abatement rules": "Y",
    "Salary arrears": "120.50",
    "Last Death Check": "01/09/2026",
    "Pension Ceases": "On death",
    "Suspend Payslip": "Y",
}


def decided_with(side, cells_of, *options):
    """Gives each member these further cells, in our extract or in their file."""
    our_rows = [ours(name, **(cells if side == "ours" else {})) for name, cells in cells_of.items()]
    their_rows = [theirs(name, **(cells if side == "theirs" else {})) for name, cells in cells_of.items()]
    return decided(our_rows, write_rows("theirs.csv", their_rows), *options)


def their_book(path="theirs.xlsx", /, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in (rows[0], *(each.values() for each in rows)):
            sheet.append(list(row))
    book.save(path)
    return path


@pytest.mark.slow
@pytest.mark.parametrize(("header", "cell", "ordinary"), TELLING)
def test_a_column_that_we_do_not_know_holds_only_the_rows_that_it_tells_of(header, cell, ordinary):
    cells = {"told": {header: cell}, "plain": {header: ordinary}}
    assert decided_with("theirs", cells) == {"told": "fact_in_doubt", "plain": "pay"}


@pytest.mark.slow
@pytest.mark.parametrize(("side", "option"), [("ours", "--columns"), ("theirs", "--their-columns")])
def test_in_either_file_until_the_column_is_ignored(side, option):
    cells = {"told": {"Notes": "Arrears paid in May"}, "plain": {"Notes": "Moved house"}}
    assert decided_with(side, cells) == {"told": "fact_in_doubt", "plain": "pay"}
    assert decided_with(side, cells, option, write("map.csv", "theirs,ours\nNotes,ignore\n"))["told"] == "pay"


@pytest.mark.slow
@pytest.mark.parametrize("side", ["ours", "theirs"])
def test_a_flag_that_is_blank_or_says_no_does_not_hide_a_sign(side):
    flags = {"blank": None, "no": "N", "yes": "Y"}
    cells = {name: {"Suspended": "Y", "pension_interrupted": flag} for name, flag in flags.items()}
    assert decided_with(side, cells) == {"blank": "fact_in_doubt", "no": "fact_in_doubt", "yes": "history_differs"}


def test_ordinary_columns_of_theirs_hold_nobody():
    assert decided_with("theirs", {"a": ORDINARY, "b": ORDINARY}) == {"a": "pay", "b": "pay"}


def test_a_death_that_we_know_of_answers_its_signs():
    their_rows = [theirs("died", Status="Ceased", Notes="Deceased"), theirs("living", Status="Live")]
    found = decided([ours("died", **DIED), ours("living")], write_rows("theirs.csv", their_rows))
    assert found == {"died": "estate", "living": "pay"}


@pytest.mark.slow
@pytest.mark.parametrize("side", ["ours", "theirs"])
def test_a_sign_that_was_accepted_does_not_hide_a_later_one(side):
    cells = {name: {"Death check": "Query", "Status": "Pensioner"} for name in ("same", "died")}
    decided_with(side, cells)
    signed = write_rows("signed.csv", [row | {"accepted_by": "Kay"} for row in read_csv("out.worklist.csv")])
    cells["same"]["Death check"] = "QUERY"
    cells["died"]["Status"] = "Deceased"
    assert decided_with(side, cells, "--accepted", signed) == {"same": "pay", "died": "fact_in_doubt"}
    assert '"Deceased"' in read_csv("out.worklist.csv")[0]["reasons"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("Deaths", {"member_id": "LG001", "Surname": "Ash"}),
        ("Deaths", {"member_id": "LG001", "Age": 70}),
        ("Changes", {"payroll_number": "P1", **DIED}),
        ("Arrears paid", {"member_id": "LG001", "Paid on": "28/09/2026"}),
        ("Suspensions", {"member_id": "LG001", "From": "01/01/2024", "To": "01/06/2024"}),
        ("Flags", {"member_id": "lg001", "arrears_already_paid": "Y", "Age": 70}),
    ],
)
def test_a_sheet_that_lists_only_those_whom_it_tells_of(name, row):
    their_file = their_book(Awards=[theirs("LG001"), theirs("LG002")], **{name: [row]})
    members = [ours("LG001", payroll_number="P1"), ours("LG002", payroll_number="P2")]
    assert decided(members, their_file) == {"LG001": "fact_in_doubt", "LG002": "pay"}


@pytest.mark.slow
def test_payrolls_one_line_serves_both_employments_and_lost_zeros_are_pointed_out():
    keys = [("00101", "1"), ("00101", "2"), ("00102", "1")]
    payroll = [
        {"member_id": "00101", "pension_in_payment": paid(20000), "date_of_death": None},
        {"member_id": "102", "pension_in_payment": paid(10000), "date_of_death": None},
    ]
    their_file = their_book(Arrears=[theirs(name, record_id=record) for name, record in keys], Payroll=payroll)
    members = [ours(name, record_id=record, pension_in_payment=None) for name, record in keys]
    result = reconcile(write_rows("lgps-late.csv", members), their_file, to="out.csv")
    (line,) = read_csv("out.payroll.csv")
    assert (line["member_id"], float(line["pension_to_pay"])) == ("00101", round(paid(20000) + 2 * paid(365), 2))
    assert "not used for 1 record, as its ids differ" in " ".join(result.output.split())


@pytest.mark.slow
def test_a_list_of_deaths_by_name_alone_is_pointed_out():
    their_file = their_book(Awards=[theirs("LG001")], Deaths=[{"Surname": "Ash", **DIED}])
    result = reconcile(write_rows("lgps-late.csv", [ours("LG001")]), their_file, to="out.csv")
    assert "Deaths was not read, but may bear on date_of_death" in " ".join(result.output.split())


@pytest.mark.slow
def test_the_other_sheets_of_the_extracts_workbook_are_heard():
    sheets = {
        "Arrears": [lgps("LG001"), lgps("LG002")],
        "Suspended pensions": [lgps("LG003")],
        "Changes": [{"member_id": "LG001", **DIED}],
    }
    reconcile(their_book("lgps-late.xlsx", **sheets), to="out.csv")
    actions = {row["member_id"]: row["held_because"] or row["action"] for row in read_csv("out.corrections.csv")}
    assert actions == {"LG001": "fact_in_doubt", "LG002": "pay", "LG003": "fact_in_doubt"}


@pytest.mark.slow
def test_a_list_is_known_by_its_title_and_a_working_sheet_is_no_list():
    everyone = [{"member_id": name, "Months": 52} for name in ("LG001", "LG002")]
    sheets = {"Awards": [theirs("LG001"), theirs("LG002")], "Arrears calc": everyone}
    with editing(their_book(**sheets, Sheet2=[{"member_id": "LG001", "Date": "03/05/2026"}])) as book:
        book["Sheet2"].insert_rows(1)
        book["Sheet2"]["A1"] = "Deaths notified to 30 September 2026"
    assert decided([ours("LG001"), ours("LG002")], "theirs.xlsx") == {"LG001": "fact_in_doubt", "LG002": "pay"}


@pytest.mark.slow
def test_one_line_on_payroll_is_one_payment():
    numbers = {"both": (None, None), "half": (None, None), "two_numbers": ("P1", "P2"), "commuted": (None, None)}
    members = [
        ours(name, record_id=record, payroll_number=number, pension_in_payment=None, pension_commuted=None)
        for name, each in numbers.items()
        for record, number in zip("12", each, strict=True)
    ]
    line = {"pension_in_payment": paid(20000), "pension_commuted": 0, "last_day_of_service": "2022-05-31"}
    changes = {"half": {"pension_in_payment": paid(10000)}, "commuted": {"pension_commuted": 500}}
    payroll = [{"member_id": name, **line} | changes.get(name, {}) for name in numbers]
    awards = [theirs(each["member_id"], record_id=each["record_id"]) for each in members]
    found = decided(members, their_book(Awards=awards, Payroll=payroll))
    assert {name: found[name] for name in numbers} == {
        "both": "pay",
        "half": "payroll_differs",
        "two_numbers": "payroll_needed; fact_in_doubt",
        "commuted": "fact_in_doubt",
    }


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(fuzz_rounds(6)))
def test_whatever_else_a_side_sheet_holds_nobody_is_lost_and_the_dead_are_not_paid(seed):
    chance = random.Random(seed)
    known = ["pension_in_payment", "arrears_already_paid", "in_payment_date", "ni_number", "extra_lump_sum"]
    headers = chance.sample([*dict.fromkeys(each[0] for each in TELLING), *ORDINARY, *known], 4)
    cells = [None, "-", "#N/A", 'say: "so".', "a;\nb", 0, 12.5, "31/02/2026", *(each[1] for each in TELLING)]
    key, *keys = chance.choice([("member_id", "LG001", "lg001", "X9"), ("payroll_number", "P1", "p-1", "P9")])
    rows = [
        {key: each, "date_of_death": death, **{header: chance.choice(cells) for header in headers}}
        for each, death in ((chance.choice(keys[:2]), "10/06/2026"), (keys[2], None), (chance.choice(keys), None))
    ]
    name = chance.choice(["Deaths", "Arrears", "Payroll", "Sheet2"])
    their_file = their_book(Awards=[theirs("LG001"), theirs("LG002")], **{name: rows})
    found = decided([ours("LG001", payroll_number="P1"), ours("LG002", payroll_number="P2")], their_file)
    assert found["LG002"] == "pay"
    assert found["LG001"] != "pay"
