"""A person's decisions about corrections, and running the sheet Corrections again."""

from datetime import date

import openpyxl
import pytest

from tests.helpers import cli, page, read_csv, run, sheet_rows, write
from tests.reconcile.pensioners_by_hand import arrears, by_member, lgps, paid, reconcile, write_rows

OWED = round(arrears(365) + 109.5, 2)
STRAY = {"admin_total_pension": 9876.54, "admin_total_lump_sum": 30109.5, "pension_in_payment": paid(9876.54)}


def fill_in(path, sheet_name, member_id, **cells):
    book = openpyxl.load_workbook(path)
    sheet = book[sheet_name]
    names = [cell.value for cell in sheet[4]]
    (row,) = (row for row in sheet.iter_rows(min_row=5) if row[0].value == member_id)
    for name, value in cells.items():
        row[names.index(name)].value = value
    book.save(path)


@pytest.mark.slow
def test_what_can_be_accepted_for_everyone_for_one_and_never():
    members = [
        lgps("stray", **STRAY),
        lgps("nought", admin_total_pension=0, admin_total_lump_sum=30109.5, pension_in_payment=None),
        lgps("no_rate", pension_in_payment=None),
        lgps("differs", pension_in_payment=11000),
        lgps("signed", pension_in_payment=11000),
        lgps("corrected", pension_in_payment=paid(10365)),
        lgps("bad_fact", date_of_death="last spring"),
        lgps("died_later", date_of_death="2026-10-01"),
        lgps("no_figure", date_of_death="2021-01-01"),
        lgps("half", pension_in_payment=paid(20000)),
        lgps("half", record_id="2", pension_in_payment=paid(20000), arrears_already_paid="Y"),
    ]
    decisions = """member_id,record_id,code,accepted_by
all,,cause_not_known payroll_needed payroll_differs other_record_waiting fact_in_doubt died_after_correction,Kay
signed,,payroll_differs,Lee
corrected,,already_corrected,Lee
no_figure,,dates_out_of_order payroll_needed,Lee
half,2,history_differs,
"""
    reconcile(write_rows("lgps-late.csv", members), "--accepted", write("yes.csv", decisions), to="out.csv")
    rows = by_member(read_csv("out.corrections.csv"))
    ready = {member: row["accepted_by"] for member, row in rows.items() if row["action"] == "pay"}
    assert ready == {"stray": "Kay", "no_rate": "Kay", "signed": "Lee", "half": "Kay"}

    lines = by_member(read_csv("out.payroll.csv"))
    assert (lines["no_rate"]["pension_to_pay"], float(lines["no_rate"]["to_pay"])) == ("", OWED)
    assert "still to be changed" in lines["no_rate"]["note"]
    assert float(lines["signed"]["pension_to_pay"]) == round(11000 + paid(365), 2)
    assert float(lines["half"]["pension_to_pay"]) == round(paid(20000) + paid(365), 2)


@pytest.mark.slow
def test_the_workbook_is_signed_and_given_back_and_lapses_if_the_sum_changes():
    members = [
        lgps("stray", **STRAY),
        lgps("superseded", dob="1958-06-01", retirement_date="2024-06-01", last_day_of_service="2024-05-31")
        | {"pension_in_payment": round(10000 * 1.0142 * 1.038, 2)},  # Ten twelfths of 2025's 1.7%.
        lgps("unsigned", pension_interrupted="Y"),
    ]
    reconcile(write_rows("lgps-late.csv", members), to="first.xlsx")
    for member in ("stray", "superseded"):
        fill_in("first.xlsx", "Worklist", member, accepted_by="Kay", note="Checked the file")
    reconcile("lgps-late.csv", "--accepted", "first.xlsx")
    assert {line["member_id"]: line["accepted_by"] for line in sheet_rows("out.xlsx", "Payroll")} == {
        "stray": "Kay",
        "superseded": "Kay",
    }
    assert sheet_rows("out.xlsx", "Left out") == []
    assert "Checked the file" in str(page("out.xlsx", "Accepted"))

    members[0] |= {"admin_total_pension": 9876.00}
    reconcile(write_rows("lgps-late.csv", members), "--accepted", "out.xlsx", to="third.csv")
    assert [line["member_id"] for line in read_csv("third.payroll.csv")] == ["superseded"]
    assert "has lapsed" in by_member(read_csv("third.worklist.csv"))["stray"]["reasons"]


@pytest.mark.slow
def test_a_signature_covers_only_the_grounds_that_were_seen_in_that_round_and_in_later_ones():
    members = [
        lgps("same", pension_interrupted="Y"),
        lgps("fewer", pension_interrupted="Y", arrears_already_paid="Y"),
        lgps("repaid", pension_interrupted="Y", arrears_already_paid="N"),
        lgps("dead", increases_at_any_age="maybe"),
    ]
    reconcile(write_rows("lgps-late.csv", members), to="first.xlsx")
    for member in members:
        fill_in("first.xlsx", "Worklist", member["member_id"], accepted_by="Kay")
    members[1] |= {"arrears_already_paid": "N"}
    members[2] |= {"arrears_already_paid": "Y"}
    reconcile(write_rows("lgps-late.csv", members), "--accepted", "first.xlsx", to="second.xlsx")
    assert [line["member_id"] for line in sheet_rows("second.xlsx", "Payroll")] == ["same", "fewer", "dead"]
    members[3] |= {"date_of_death": "31/02/2024"}
    reconcile(write_rows("lgps-late.csv", members), "--accepted", "second.xlsx", to="third.csv")
    assert [line["member_id"] for line in read_csv("third.payroll.csv")] == ["same", "fewer"]
    assert "has lapsed" in by_member(read_csv("third.worklist.csv"))["dead"]["reasons"]


@pytest.mark.slow
def test_a_signature_covers_the_values_that_were_in_question_wherever_the_row_has_moved():
    unreadable = {"date_of_death": "not known;\tsee  file"}
    members = [
        *(lgps(name, admin_date_of_birth="1956-12-01") for name in ("same_birth", "other_birth")),
        *(lgps(name, admin_pension_commuted=500) for name in ("same_cash", "other_cash")),
        *(lgps(name, **unreadable) for name in ("same_cell", "other_cell")),
    ]
    reconcile(write_rows("lgps-late.csv", members), to="first.xlsx")
    seen = by_member(sheet_rows("first.xlsx", "Worklist"))["same_birth"]["grounds_seen"]
    assert seen == "date_of_birth: 1 Jun 1956 or 1 Dec 1956"
    for member in members:
        fill_in("first.xlsx", "Worklist", member["member_id"], accepted_by="Kay")
    reconcile("lgps-late.csv", "--accepted", "first.xlsx", to="second.xlsx")
    members[1] |= {"admin_date_of_birth": "1957-03-01"}
    members[3] |= {"admin_pension_commuted": 1500}
    members[5] |= {"date_of_death": "died in spring"}
    reconcile(write_rows("later lgps-late.csv", members[::-1]), "--accepted", "second.xlsx", to="third.csv")
    assert {line["member_id"] for line in read_csv("third.payroll.csv")} == {"same_birth", "same_cash", "same_cell"}
    assert ["has lapsed" in row["reasons"] for row in read_csv("third.worklist.csv")] == [True] * 3


@pytest.mark.slow
def test_a_doubt_that_stops_our_award_is_signed_beside_that_award_and_lapses_with_it():
    members = [lgps(name, pension_pre2009=200000, retirement_grant=600000) for name in ("same", "larger")]
    reconcile(write_rows("lgps-late.csv", members), "--strict", to="first.csv")
    lines = read_csv("first.worklist.csv")
    shown = [(line["total_pension_if_accepted"], line["total_lump_sum_if_accepted"]) for line in lines]
    assert shown == [("207300.00", "602190.00")] * 2
    write_rows("signed.csv", [line | {"accepted_by": "Kay"} for line in lines])
    members[1] |= {"pension_pre2009": 210000}
    reconcile(write_rows("lgps-late.csv", members), "--strict", "--accepted", "signed.csv", to="out.csv")
    uncompared = [row["member_id"] for row in read_csv("out.worklist.csv") if row["state"] == "not compared"]
    assert uncompared == ["larger"]


@pytest.mark.slow
def test_a_signature_lapses_if_payrolls_rate_changes():
    members = [lgps("same", pension_in_payment=12100), lgps("mistyped", pension_in_payment=1210)]
    signed = "".join(f"{member},payroll_differs,Kay,{OWED},12100\n" for member in ("same", "mistyped"))
    write("yes.csv", f"member_id,code,accepted_by,total_due,pension_in_payment\n{signed}")
    reconcile(write_rows("lgps-late.csv", members), "--accepted", "yes.csv", to="out.csv")
    assert [line["member_id"] for line in read_csv("out.payroll.csv")] == ["same"]


@pytest.mark.parametrize("options", [(), ("--strict",)])
@pytest.mark.parametrize("code", ["doubtful_input", "unlikely_amount"])
@pytest.mark.slow
def test_a_doubt_is_accepted_by_the_code_on_the_worklist(code, options):
    large = {"pension_pre2009": 200000, "retirement_grant": None, "admin_total_lump_sum": None}
    extract = write_rows(
        "lgps-late.csv", [lgps("m", **large, admin_total_pension=200000, pension_in_payment=paid(200000))]
    )
    reconcile(extract, *options, to="first.csv")
    (waiting,) = read_csv("first.worklist.csv")
    assert waiting["can_be_accepted"] == "yes"
    write("yes.csv", f"member_id,code,accepted_by\nm,{code} unlikely_amount,Kay\n")
    reconcile(extract, *options, "--accepted", "yes.csv", to="out.csv")
    assert [float(line["to_pay"]) for line in read_csv("out.payroll.csv")] == [arrears(7300)]


@pytest.mark.slow
@pytest.mark.parametrize("options", [(), ("--sheet", "Corrections")])
def test_run_again_it_shows_no_stale_figure_and_counts_no_held_row(options):
    reconcile(write_rows("lgps-late.csv", [lgps("ready"), lgps("amended"), lgps("held", pension_in_payment=None)]))
    fill_in("out.xlsx", "Corrections", "amended", end_date=date(2024, 1, 1))
    rows = by_member(run("out.xlsx", *options))
    assert float(rows["ready"]["total_due"]) == OWED
    assert float(rows["amended"]["total_due"]) == round(arrears(365, stop=date(2024, 1, 1)) + 109.5, 2)
    assert (rows["held"]["status"], rows["held"]["total_due"]) == ("referred", "")
    assert rows["amended"]["pension_change"] == ""
    assert not any("pension_to_pay" in name or "action" in name for name in rows["amended"])
    assert cli("check", "out.xlsx", "--strict", *options).stderr.count("unused_amount") == 0
    reconcile(write_rows("lgps-late.csv", [lgps("ready")]), to="ready.xlsx")
    assert cli("check", "ready.xlsx", "--strict", *options).exit_code == 0
