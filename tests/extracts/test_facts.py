"""Facts about a pensioner change nothing in a plain run, and reach corrections whole."""

from datetime import date
from pathlib import Path

import numpy as np
import pytest

from batch.extracts.columns.column_map import read_column_map
from batch.extracts.columns.map_lines import ColumnMap
from batch.extracts.contents.facts import read_facts
from batch.extracts.contents.likely_facts import likely_facts
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.members import read_members
from batch.extracts.options import ReadOptions
from batch.extracts.repeated_keys import RepeatedKeys
from batch.workings.calendar import serial
from tests.helpers import FACTOR_WARNINGS, codes, run, write


def extract_with(headers, *rows):
    lines = [f"m{n},1956-06-01,2022-06-01,1000,{row}" for n, row in enumerate(rows)]
    return write("lgps-late.csv", "\n".join([f"member_id,dob,retirement_date,pension_pre2009,{headers}", *lines, ""]))


def members_of(path, column_map="", **settings):
    lines = read_column_map(Path(write("map.csv", column_map))) if column_map else ColumnMap()
    (extract,) = find_members(open_sheets(Path(path)), ReadOptions(settings=settings, column_map=lines), []).extracts
    return read_members(extract, next(extract.blocks()), list(extract.fields.values()), RepeatedKeys())


def test_a_plain_run_carries_facts_without_a_word_even_if_they_are_unreadable():
    path = extract_with("Pension in payment,Date of death,Pre 88 GMP,Now", "1200.50,03/25/2024,300.10,9", "tbc,x,,")
    column_map = write("map.csv", "Now,gmp_post88")
    rows = run(path, "--strict", "--columns", column_map, "--set", "in_payment_date=2026-09-30")
    assert [(row["status"], codes(row) - FACTOR_WARNINGS) for row in rows] == [("ok", set())] * 2
    assert [row["Pension in payment"] for row in rows] == ["1200.50", "tbc"]


def test_facts_are_read_through_the_map_and_settings():
    path = extract_with("Monthly,Stop,Address 1,Address Line 2,Town,NINO", "100.25,S,1 High St,,Ely,QQ1", "tbc,,,,,")
    column_map = "theirs,ours,multiply_by,values\nMonthly,pension_in_payment,12\nStop,pension_interrupted,,S=Y\n"
    facts = read_facts(members_of(path, column_map, in_payment_date="30/09/2026"))
    np.testing.assert_equal(facts.values["pension_in_payment"], [1203, np.nan])
    np.testing.assert_equal(facts.values["pension_interrupted"], [0, np.nan])
    assert list(facts.values["in_payment_date"]) == [serial(date(2026, 9, 30))] * 2
    assert facts.identifiers["address"].to_pylist() == ["1 High St, Ely", None]
    assert facts.identifiers["ni_number"].to_pylist() == ["QQ1", None]
    fine, faulty = facts.unreadable["pension_in_payment"].to_pylist()
    assert fine is None
    assert 'cell E3 (Monthly) holds "tbc"' in faulty


def test_a_fact_that_is_negative_in_two_minds_or_month_first_is_unreadable():
    path = extract_with("gmp_pre88,DOD,Date died,in_payment_date", "-5,2024-01-01,2024-01-02,03/25/2024")
    assert set(read_facts(members_of(path)).unreadable) == {"gmp_pre88", "date_of_death", "in_payment_date"}


@pytest.mark.parametrize(
    ("header", "cell", "other", "fact"),
    [
        ("Date Deceased", "01/02/2024", "", "date_of_death"),
        ("Status", "Deceased", "Pensioner", "date_of_death"),
        ("Status", "D", "P", "date_of_death"),
        ("Status", "Suspended", "Pensioner", "pension_interrupted"),
        ("Current pension", "1200.50", "", "pension_in_payment"),
        ("Pension in paymnet", "1200.50", "0", "pension_in_payment"),
        ("GMP post 1988", "120.50", "", "gmp_post88"),
        ("Abated?", "Y", "N", "pension_interrupted"),
        ("Date of leaving", "01/02/2014", "", "last_day_of_service"),
    ],
)
@pytest.mark.slow
def test_a_column_that_is_nearly_a_fact_is_pointed_out(header, cell, other, fact):
    path = extract_with(header, cell, other)
    members = members_of(path)
    assert [each.fact.name for each in likely_facts(members.extract)] == [fact]
    assert read_facts(members).passed_over[fact].is_valid().to_pylist() == [True, False]
    assert not likely_facts(members_of(path, f"{header},ignore").extract)


def test_a_death_in_a_heading_is_pointed_out_unless_its_date_is_given():
    path = extract_with("Status,Date of death", "Deceased,01/02/2024", ",", ",")
    write(path, Path(path).read_text().replace("m2,", "Deceased pensioners,,,,,\nm2,"))
    assert read_facts(members_of(path)).passed_over["date_of_death"].is_valid().to_pylist() == [False, False, True]


def test_ordinary_columns_are_like_no_fact():
    headers = "Spouse date of death,Death grant,Current salary,Date joined,Payroll,Status"
    path = extract_with(headers, "01/02/2024,9000.50,30000.50,01/02/1990,123456,Pensioner")
    assert not likely_facts(members_of(path).extract)


ARREARS = "member_id,dob,start_date,correction_date,correct_pension,paid_pension,interest_basis"
OWED = "1955-03-14,2020-04-01,2021-04-01,8200,7900,none"


def test_corrections_run_again_keep_their_holds_and_drop_what_is_stale():
    headers = "action,held_because,accepted_by,pension_change,pension_to_pay,pension_in_payment,in_payment_date,"
    headers += "reproduced_pension,reading,pension_given_up,payroll_number,ni_number"
    rest = "Jo,777.77,9300.50,9000.50,2021-03-15,9000.40,deferred,500.25,472325,QQ1"
    path = write("arrears.csv", f"{ARREARS},{headers}\na,{OWED},pay,,{rest}\nb,{OWED},hold,payroll_needed,{rest}\n")
    paid, held = run(path, "--strict")
    assert (paid["status"], codes(paid) - FACTOR_WARNINGS, paid["pension_in_payment"]) == ("ok", set(), "9000.50")
    assert (held["status"], codes(held) - FACTOR_WARNINGS) == ("referred", {"on_hold"})
    assert not {"pay", "777.77", "9300.50", "9000.40", "deferred"} & set(paid.values())


def test_someone_elses_column_called_action_is_carried():
    (row,) = run(write("arrears.csv", f"{ARREARS},action\na,{OWED},write\n"), "--strict")
    assert (row["status"], row["action"]) == ("ok", "write")
