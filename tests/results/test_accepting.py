"""Signing for a doubt, and giving the workbook back.

Each member retires 365 days late, which adds 3.65%: 9,000,000.00 becomes 9,328,500.00.
"""

import random

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import batch
from batch.results.accepting.acceptances import Acceptances
from batch.results.accepting.outcomes import acceptance_alerts
from tests.helpers import (
    cli,
    edit,
    editing,
    fuzz_rounds,
    page,
    read_csv,
    refusal,
    run,
    sheet_rows,
    write,
    write_book,
    write_csv,
)

MEMBERS = """member_id,record_id,dob,retirement_date,pension_pre2009
007,1,1956-06-01,2022-06-01,9000000
007,2,1956-06-01,2022-06-01,8000000
nil,,1956-06-01,2022-06-01,0
young,,1960-06-01,2022-06-01,9000000
bad,,1956-06-31,2022-06-01,1000
sound,,1956-06-01,2022-06-01,1000
"""


@pytest.fixture
def extract(monkeypatch):
    monkeypatch.setattr("batch.results.recalculation.CHUNK_ROWS", 2)
    return write("lgps-late.csv", MEMBERS)


def signed(*lines, name="signed.csv"):
    return write(name, "\n".join(["member_id,record_id,code,accepted_by", *lines]))


def sign(path, sheet_name, name, *rows):
    with editing(path) as book:
        sheet = book[sheet_name]
        column = [cell.value for cell in sheet[4]].index("accepted_by") + 1
        for row in sheet.iter_rows(min_row=5):
            if (row[0].value, row[1].value) in rows:
                sheet.cell(row[0].row, column).value = name


def who_accepted(rows):
    return [row["accepted_by"] or row["status"] for row in rows]


@pytest.mark.slow
def test_a_workbook_is_given_back_round_after_round_until_its_figure_changes(extract):
    cli("run", extract, "--strict", "-o", "first.xlsx")
    listed = {(row["member_id"], row["record_id"]): row for row in sheet_rows("first.xlsx", "Attention")}
    assert listed["007", "1"]["total_pension_if_accepted"] == 9_328_500
    assert listed["young", None]["total_pension_if_accepted"] is None
    sign("first.xlsx", "Attention", "Ann", ("007", "1"))

    cli("run", extract, "--strict", "--accepted", "first.xlsx", "-o", "second.xlsx")
    assert sheet_rows("second.xlsx", "lgps-late")[0]["total_pension"] == 9_328_500
    assert ("007", "1") not in [(row["member_id"], row["record_id"]) for row in sheet_rows("second.xlsx", "Attention")]
    assert "Doubts were accepted by Ann" in str(page("second.xlsx", "Summary"))
    sign("second.xlsx", "Attention", "Bo", ("nil", None))

    cli("run", extract, "--strict", "--accepted", "second.xlsx", "-o", "third.xlsx")
    rows = run(extract, "--strict", "--accepted", "third.xlsx")
    assert who_accepted(rows) == ["Ann", "referred", "Bo", "referred", "rejected", "ok"]
    assert rows[0]["messages"].endswith("Accepted by Ann.")
    assert 'lgps-late.csv, cell E2 (pension_pre2009) holds "9000000". pension_pre2009 is very' in rows[0]["messages"]

    write(extract, MEMBERS.replace("007,1,1956-06-01,2022-06-01,9000000", "007,1,1956-06-01,2022-06-01,9000000.01"))
    result = cli("run", extract, "--strict", "--accepted", "third.xlsx", "-o", "fourth.csv", "--quiet")
    assert who_accepted(read_csv("fourth.csv"))[:3] == ["referred", "referred", "Bo"]
    row = 5 + [line["accepted_by"] for line in sheet_rows("third.xlsx", "Accepted")].index("Ann")
    assert f"third.xlsx, sheet Accepted, row {row}. The figure has changed" in result.stderr


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["007,,unlikely_amount,Ann"], ["Ann", "Ann", "referred"]),
        (["007,2,unlikely_amount,Ann"], ["referred", "Ann", "referred"]),
        (['ALL,,"nil_benefits; Unlikely_Amount",Ann'], ["Ann", "Ann", "Ann"]),
        (["007,1,unlikely_amount,Bo", "all,,unlikely_amount,Ann"], ["Bo", "Ann", "referred"]),
        (["007,1,unlikely_amount,", "007,2,unlikely_amount,No", "nil,,nil_benefits,#REF!"], ["referred"] * 3),
        (["007,1,unlikely_amount,Do not accept", "007,2,unlikely_amount,Refused"], ["referred"] * 3),
    ],
)
@pytest.mark.slow
def test_which_rows_a_line_accepts(extract, lines, expected):
    rows = run(extract, "--strict", "--accepted", signed(*lines))
    assert who_accepted(rows) == [*expected, "referred", "rejected", "ok"]
    assert [row["status"] == "ok" for row in rows[:3]] == [each != "referred" for each in expected]


def test_every_line_that_accepts_nothing_is_reported_even_when_quiet(extract):
    reasons = {
        "young,,before_npa,Ann": "before_npa is not something that can be accepted",
        "bad,,unreadable_value,Ann": "unreadable_value is not something that can be accepted",
        "young,,unlikely_amount,Ann": "The row has no figure",
        "007,,unlikely_amont,Ann": "No row of this run has the code unlikely_amont. Did you mean unlikely_amount?",
        "7,,unlikely_amount,Ann": "The member is not in this run",
        "007,3,unlikely_amount,Ann": "No row with that member_id and record_id",
        "sound,,unlikely_amount,Ann": "The member does not have the code",
        "007,,,Ann": "The line has no code",
        ",,unlikely_amount,Ann": "The line has no member_id",
    }
    result = cli("run", extract, "--strict", "--quiet", "--accepted", signed(*reasons), "-o", "out.csv")
    for row, reason in enumerate(reasons.values(), 2):
        assert f"signed.csv, row {row}. {reason}" in result.stderr
    assert who_accepted(read_csv("out.csv")) == [*["referred"] * 4, "rejected", "ok"]


def test_a_line_signed_for_one_of_two_rows_with_the_same_key_leaves_the_other():
    twins = (
        "member_id,dob,retirement_date,pension_pre2009\na,1956-06-01,2022-06-01,1000\na,1956-06-01,2022-06-01,2000\n"
    )
    lines = write("signed.csv", "member_id,code,accepted_by,total_pension_if_accepted\na,repeated_key,Ann,2073\n")
    rows = run(write("lgps-late.csv", twins), "--strict", "--accepted", lines)
    assert who_accepted(rows) == ["referred", "Ann"]
    assert "has changed" not in rows[0]["messages"]


def test_a_file_with_no_signature_or_no_headings_says_so(extract):
    assert "Nothing was accepted" in cli("check", extract, "--accepted", signed("007,,unlikely_amount,")).stderr
    assert "no row of headings with member_id, code and accepted_by" in refusal("check", extract, "--accepted", extract)


def test_several_files_and_a_list_in_someones_own_style(extract):
    rows = [
        ["Checked in May"],
        [],
        ["Notes", "Member ID", "Codes", "Accepted By"],
        ["Seen", "nil", "nil_benefits", "Bo"],
    ]
    files = [
        "--accepted",
        write_book("own.xlsx", Cover=[["Hello"]], List=rows),
        "--accepted",
        signed("007,1,unlikely_amount,Ann"),
    ]
    assert who_accepted(run(extract, "--strict", *files))[:3] == ["Ann", "referred", "Bo"]


@pytest.mark.slow
def test_only_a_run_that_is_given_acceptances_records_them(extract):
    assert "accepted_by" not in run(extract, "--strict")[0]
    cli("run", extract, "--strict", "--accepted", signed("007,,unlikely_amount,Ann"), "-o", "lgps-late results.csv")
    again = run("lgps-late results.csv", "--strict")[0]
    assert (again["status"], again.get("accepted_by")) == ("referred", None)


def test_python_takes_acceptances(extract):
    frame = pd.read_csv(extract, dtype=str, keep_default_na=False)
    results = batch.calculate(frame, "lgps-late", strict=True, accepted=[signed("007,1,unlikely_amount,Ann")])
    assert (results.total_pension[0], results.accepted_by[0], results.status[1]) == (9_328_500, "Ann", "referred")


def test_a_hold_lapses_with_its_total_and_asking_need_not_be_recorded(tmp_path):
    lines = (
        'member_id,code,accepted_by,total_due\na,held,Ann,"£1,000.50"\nb,held,Bo,7\nc,held,Cy,about 9\nall,held,Di,\n'
    )
    acceptances = Acceptances.read([tmp_path / write(tmp_path / "signed.csv", lines)])
    question = (pa.array(["a", "b", "c", "d"]), None, "held", {"total_due": np.array([1000.5, 7.01, 9, 1])})
    assert acceptances.who_accepts(*question, record=False).accepted_by.to_pylist() == ["Ann", "Di", "Di", "Di"]
    assert acceptances.meetings == []

    decision = acceptances.who_accepts(*question, allow_all=False)
    assert decision.accepted_by.to_pylist() == ["Ann", None, None, None]
    assert decision.lapsed.tolist() == [False, True, True, False]
    lapsed, only_by_member = acceptance_alerts(acceptances)
    assert "row 3; signed.csv, row 4. The figure has changed" in lapsed
    assert "row 5. held is accepted only member by member" in only_by_member


@pytest.mark.slow
def test_a_signature_for_one_calculation_leaves_the_same_members_row_in_another():
    write("lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\n007,1956-06-01,2022-06-01,9000000\n")
    write(
        "added-years-capital.csv",
        "member_id,dob,sex,calculation_date,pension,yield_pct\n007,1945-06-01,M,2005-03-31,900000,3\n",
    )
    arguments = ("run", "lgps-late.csv", "added-years-capital.csv", "--strict", "--formulas", "none")
    cli(*arguments, "-o", "first.xlsx")
    listed = sheet_rows("first.xlsx", "Attention")
    assert [row["code"] for row in listed] == ["unlikely_amount"] * 2
    row = 5 + [each["calculation"] for each in listed].index("lgps-late")
    edit("first.xlsx", "Attention", **{f"{'ABCDEFGHIJ'[list(listed[0]).index('accepted_by')]}{row}": "Ann"})

    for given_back, results in (("first.xlsx", "second.xlsx"), ("second.xlsx", "third.xlsx")):
        cli(*arguments, "--accepted", given_back, "-o", results)
        assert sheet_rows(results, "lgps-late")[0]["total_pension"] == 9_328_500
        assert sheet_rows(results, "added-years-capital")[0]["status"] == "referred"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(fuzz_rounds(3)))
def test_a_damaged_list_accepts_no_row_but_the_one_signed_at_the_figure_signed_for(seed):
    chance = random.Random(seed)
    keys = [("007", "1"), ("007", "2"), ("7", "1"), ("A", "1"), ("a", "1"), ("=1", "1")]
    pensions = {key: 1_000_000 + 10_000 * place for place, key in enumerate(keys)}
    signers = {key: f"Signer {place}" for place, key in enumerate(keys) if chance.random() < 0.6}
    rows = [[*key, "unlikely_amount", signers.get(key, ""), f"{pensions[key] * 1.0365:.2f}", ""] for key in keys]
    junk = ["0", "1", "2", "7", "007", "all", "#REF!", "=A1", "1e999", "n/a", "£1", "\x01", "😀" * 300, "1,036", "a\nb"]
    damaged = chance.sample(keys, chance.randrange(4))
    for key in damaged:
        rows[keys.index(key)][chance.choice([0, 1, 2, 4, 5])] = chance.choice(junk)
    rows += chance.sample(rows, chance.randrange(3))
    chance.shuffle(rows)
    header = ["member_id", "record_id", "code", "accepted_by", "total_pension_if_accepted", "note"]
    order = chance.sample(range(len(header)), len(header))
    write_csv("signed.csv", ([row[column] for column in order] for row in (header, *rows)))

    changed = chance.choice(keys)
    pensions[changed] += 0.01
    members = [f"{member},{record},1956-06-01,2022-06-01,{pensions[member, record]}" for member, record in keys]
    write("lgps-late.csv", "\n".join([MEMBERS.splitlines()[0], *members]))
    cli("run", "lgps-late.csv", "--strict", "--formulas", "none", "--accepted", "signed.csv", "-o", "first.xlsx")
    for given_back in ("signed.csv", "first.xlsx"):
        results = run("lgps-late.csv", "--strict", "--accepted", given_back)
        for key, accepted_by in zip(keys, who_accepted(results), strict=True):
            expected = "referred" if key == changed else signers.get(key, "referred")
            assert accepted_by == expected or (accepted_by == "referred" and key in damaged), (key, rows)
