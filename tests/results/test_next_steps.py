"""What the results workbook tells its reader to do, and how it is laid out for them."""

import re
from datetime import date

import openpyxl
import pytest

from batch.results.next_steps.steps import NextStep, short_list
from tests.factors.editing import edit_factors
from tests.helpers import cli, page, read_csv, run, sheet_rows, write
from tests.results.needing_attention import MEMBERS


@pytest.fixture
def results(monkeypatch):
    monkeypatch.setattr("batch.results.recalculation.CHUNK_ROWS", 3)
    cli("run", write("lgps-late.csv", MEMBERS), "-o", "out.xlsx")
    return "out.xlsx"


def steps_on(path):
    rows = page(path, "Summary")
    return [row for row in rows[rows.index(["What to do next"]) : rows.index(["Rows"])] if len(row) == 4]


def test_summary_opens_with_what_to_do_largest_first(results):
    _, reductions, decide, mend, _, doubt, table = steps_on(results)
    words = "Type in two reductions, for one to two years early, on sheet LGPS_EARLY of factors.xlsx."
    assert reductions == [words, 2, 4500, "early_reduction_needed"]  # Three rows, but two members.
    assert decide[1:] == [1, 700, "before_npa"]
    assert (mend[0].startswith("Mend the extract: cell cannot be read."), mend[1:3]) == (True, [1, 300])
    assert doubt[1:] == [1, 9_000_000, "unlikely_amount"]
    assert "table LGPS_402, for dates from 3 Feb 2024 to 6 Sep 2025, from GAD's" in table[0]


def test_attention_never_buries_a_fault_among_rows_that_need_factors(results):
    actions = [(row["member_id"], row["action"]) for row in sheet_rows(results, "Attention")]
    assert actions == [
        ("bad", "Mend the extract"),
        *((member, "Load factors") for member in ("early", "early", "earlier")),
        ("young", "Decide"),
        ("large", "Check the data"),
    ]


@pytest.mark.slow
def test_the_values_sheet_has_the_flat_columns_with_who_the_member_is_first(results):
    on_sheet = sheet_rows(results, "lgps-late")
    flat = run("lgps-late.csv")
    first = ["member_id", "record_id", "Surname", "status", "total_pension", "total_lump_sum", "messages"]
    assert list(on_sheet[0])[:7] == first
    assert sorted(on_sheet[0]) == sorted(flat[0])
    assert openpyxl.load_workbook(results)["lgps-late"]["G5"].alignment.wrap_text
    again = run(results)
    assert [(row["Surname"], row["total_pension"]) for row in again] == [
        (row["Surname"], row["total_pension"]) for row in flat
    ]


@pytest.mark.slow
def test_stale_bank_rate_is_typed_in_and_the_pension_to_pay_is_beside_the_arrears(factor_file):
    edit_factors(factor_file, "BANK_RATE", B7=date(2024, 1, 31))
    lines = "member_id,dob,start_date,correction_date,correct_pension,paid_pension,interest_basis\n"
    write("arrears.csv", lines + "a,1955-01-01,2020-01-01,2024-06-01,1100,1000,lgps\n")
    said = cli("run", "arrears.csv", "-o", "out.xlsx").stderr + cli("check", "arrears.csv").stderr
    for text in (said, str(page("out.xlsx", "Summary"))):
        assert "sheet BANK_RATE, for 31 May 2024" in text
        assert "GAD" not in text
    names = list(sheet_rows("out.xlsx", "arrears")[0])
    assert names[names.index("total_due") :][:4] == ["total_due", "corrected_pension", "pension_change", "messages"]


def test_a_table_that_is_not_loaded_is_named_with_its_dates():
    write("alpha.csv", "member_id,dob,retirement_date,pension,factor_set\na,1955-06-01,2020-06-01,1000,gb\n")
    assert re.search(r"Load table GB_\w+ER66, for 1 Jun 2020,", cli("run", "alpha.csv", "-o", "out.csv").stderr)
    assert read_csv("out.csv")[0]["status"] == "referred"


def test_a_rule_of_our_own_is_to_be_checked_before_signing():
    rows = ["a,1951-06-01,2019-06-01,1000", "b,1951-09-01,2019-06-01,250", "c,1956-06-01,2022-06-01,70"]
    write("lgps-late.csv", "\n".join(["member_id,dob,retirement_date,pension_pre2009", *rows]))
    assert cli("run", "lgps-late.csv", "-o", "out.xlsx", "--formulas", "none").exit_code == 0
    heading, rule = steps_on("out.xlsx")
    assert (heading[0], rule[1:]) == ("Check before you sign", [2, 1250, "lower_rate_before_2017"])
    assert "by_period for lgps_before_2017, on sheet Conventions of factors.xlsx" in rule[0]


@pytest.mark.slow
def test_a_message_about_an_edition_names_its_own_table_and_date(factor_file):
    edit_factors(factor_file, "LGPS_402", B7=date(2021, 3, 31))
    (row,) = run(write("lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\na,1956-06-01,2022-06-01,70\n"))
    assert "Table LGPS_402 may be out of date after 31 Mar 2021." in row["messages"]


def test_summary_points_to_attention_only_if_it_lists_someone(results):
    assert "Sheet Attention" in str(page(results, "Summary"))
    header, *_, only_warned = MEMBERS.splitlines()
    cli("run", write("lgps-late.csv", f"{header}\n{only_warned}"), "--formulas", "none", "-o", "warned.xlsx")
    assert (len(steps_on("warned.xlsx")), sheet_rows("warned.xlsx", "Attention")) == (2, [])
    assert "Attention" not in str(page("warned.xlsx", "Summary"))


def test_a_list_that_is_cut_short_names_what_it_leaves_out_and_never_leaves_out_just_one():
    steps = [NextStep(f"Do {number}. Then more.", 1, 100 * number, f"code_{number}") for number in range(1, 11)]
    to_check = NextStep("Check it.", 1, 5, stops=False)
    assert short_list(steps[:9]) == (steps[8::-1], "")
    shown, others = short_list([*steps, to_check])
    assert shown == [*steps[:1:-1], to_check]
    assert "2 more things to do. Do 2 [code_2, 1 member, £2.00]. Do 1 [code_1, 1 member, £1.00]." in others


def test_cash_above_the_maximum_is_to_be_checked_before_signing():
    members = "member_id,retirement_date,pension,extra_lump_sum\nA,2024-06-01,10000,100000\n"
    cli("run", write("commutation.csv", members), "--formulas", "none", "-o", "out.xlsx")
    heading, step = steps_on("out.xlsx")
    assert (heading[0], step[3]) == ("Check before you sign", "above_maximum_lump_sum")
