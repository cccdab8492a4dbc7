"""Commutation, alone and after each pension. Its own calculation's checks are in test_rules.py."""

from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import batch
from batch.schemes import CALCULATIONS
from batch.schemes.commutation.columns import cash_for_a_pound, maximum_given_up
from batch.workings.calculation import Model, all_fields
from batch.workings.draw import on
from tests.helpers import CASES, FACTOR_WARNINGS, cli, codes, edit, made_up, read_csv, run, sheet_rows, write
from tests.reports.recalculating import as_options, assert_live_equals_python, workbook
from tests.schemes.agreement import OTHER_CONVENTIONS
from tests.schemes.commutation_model import Commuted, commuted
from tests.schemes.second_model import SecondModel
from tests.schemes.sound_members import NUMBERS, SOUND, as_column, cells, member, member_with
from tests.schemes.test_rules import RULES

PENSIONS = [name for name, calculation in CALCULATIONS.items() if calculation.payment]
COLUMNS = [
    "pension_commuted",
    "extra_lump_sum",
    "maximum_commutation",
    "avc_cash",
    "lump_sum_allowance",
    "minimum_pension",
]
RESULTS = list(Commuted._fields)
NO_RESULT = [None] * 4


def results_of(row):
    return [None if pd.isna(row.get(name)) else row[name] for name in RESULTS]


def commuting(calculation, rows, factors):
    """Made-up members who commute in every way, by amounts in proportion to their pensions."""
    members = made_up(calculation, rows, seed=7).drop(columns=COLUMNS, errors="ignore")
    pension = batch.calculate(members, calculation, factors).total_pension
    random = np.random.default_rng(7)

    def sometimes(share, low, high):
        return (pension * random.uniform(low, high, rows)).round(2).where(random.random(rows) < share)

    given_up = sometimes(0.25, 0, 0.4)
    nearly_its_cash = (12 * given_up + random.uniform(0, 20, rows)).round(2).where(random.random(rows) < 0.3)
    return members.assign(
        pension_commuted=given_up,
        extra_lump_sum=nearly_its_cash.fillna(sometimes(0.15, 0, 5)),
        maximum_commutation=random.choice(["Y", "Y", "Y", "N", None], rows),
        avc_cash=sometimes(0.3, 0, 7),
        lump_sum_allowance=sometimes(0.3, 0, 7),
        minimum_pension=sometimes(0.3, 0.5, 1.2),
    )


@pytest.mark.slow
@pytest.mark.parametrize("conventions", [{}, OTHER_CONVENTIONS], ids=["default", "other"])
@pytest.mark.parametrize("calculation", [*PENSIONS, "commutation"])
def test_every_result_agrees_with_the_second_model(calculation, conventions, loaded):
    members = commuting(calculation, 600, loaded)
    results = batch.calculate(members, calculation, loaded, conventions)
    ok = results.status == "ok"
    assert ok.mean() > 0.98
    model = SecondModel(loaded, **conventions)
    for inputs, row in zip(members[ok].to_dict("records"), results[ok].to_dict("records"), strict=True):
        expected = [None if figure is None else float(figure) for figure in commuted(model, calculation, inputs)]
        assert results_of(row) == expected, inputs
    at_maximum = results[results.cash_at_maximum.notna() & results.pension_given_up.notna()]
    for limit in ("allowance_used", "cash_limit_by_value", "cash_limit_by_minimum_pension"):
        assert (at_maximum[limit] == at_maximum.maximum_lump_sum).sum() >= 3, f"{limit} seldom decides"


@pytest.mark.slow
@pytest.mark.parametrize("calculation", [*PENSIONS, "commutation"])
def test_the_formulas_equal_python_and_a_referred_row_has_no_result(calculation, loaded, loaded_factor_file):
    referred = [
        cells(f"{SOUND[calculation]} {change} pension_commuted=1")
        for change, outcome, *_ in RULES[calculation]
        if outcome.startswith("referred")
    ]
    unreadable = cells(f"{SOUND[calculation]} maximum_commutation=Y avc_cash=tbc")
    members = pd.concat([commuting(calculation, 25, loaded).astype("string"), pd.DataFrame([*referred, unreadable])])
    members["member_id"] = [f"M{number}" for number in range(len(members))]
    members.to_csv(f"{calculation}.csv", index=False)
    in_pounds = calculation in ("commutation", "pcsps-early", "alpha")
    options = as_options({"commutation_rounding": "pound"} if in_pounds else {})
    assert_live_equals_python(workbook(f"{calculation}.csv", *options), calculation)
    rows = run(f"{calculation}.csv")[25:]
    assert [row["status"] for row in rows] == [*["referred"] * len(referred), "ok"]
    assert {row[name] for row in rows for name in RESULTS} == {""}


# The sound member has a pension of 7,000 and a lump sum of 14,000. (840,000 + 140,000) / 28 is 35,000.
@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("", [35000, None, None, None]),
        ("maximum_commutation=N", [35000, None, None, None]),
        ("pension_commuted=0", [35000, 0, 7000, 14000]),
        ("maximum_commutation=Y", [35000, 1750, 5250, 35000]),
        ("maximum_commutation=Y avc_cash=2800", [36000, 1600, 5400, 33200]),
        ("maximum_commutation=Y avc_cash=56000", [55000, 0, 7000, 14000]),
        ("maximum_commutation=Y lump_sum_allowance=20000", [20000, 500, 6500, 20000]),
        ("maximum_commutation=Y lump_sum_allowance=0", [0, 0, 7000, 14000]),
        ("maximum_commutation=Y minimum_pension=6000", [26000, 1000, 6000, 26000]),
        ("maximum_commutation=Y minimum_pension=8000", [14000, 0, 7000, 14000]),
        ("maximum_commutation=Y pension=70000 retirement_date=2020-04-05", [263750, 20812.50, 49187.50, 263750]),
        ("maximum_commutation=Y pension=70000 retirement_date=2020-04-06", [268275, 21189.58, 48810.42, 268275]),
        ("extra_lump_sum=0.06", [35000, 0.01, 6999.99, 14000.06]),
        ("pension_commuted=100 extra_lump_sum=1205", [35000, 100, 6900, 15205]),
        ("pension_commuted=100 extra_lump_sum=2400", NO_RESULT),
        ("retirement_date=2006-04-05 pension_commuted=100", [None, 100, 6900, 15200]),
        ("retirement_date=2006-04-05 maximum_commutation=Y", NO_RESULT),
    ],
)
def test_figures_worked_by_hand(change, expected, factors):
    row = member("commutation", change, factors=factors)
    assert row.status == "ok"
    assert results_of(row) == expected


def test_every_standard_limit_is_the_one_for_its_date(factors):
    days = [f"{year}-04-0{day}" for year in range(2006, 2027) for day in (5, 6)][1:]
    members = pd.DataFrame({"member_id": days, "retirement_date": pd.to_datetime(days).date, "pension": 140_000})
    expected = [commuted(SecondModel(factors), "commutation", row)[0] for row in members.to_dict("records")]
    assert batch.calculate(members, "commutation", factors).maximum_lump_sum.tolist() == expected


@pytest.mark.slow
def test_the_maximum_follows_the_constants(factor_file):
    """At 15 for 1, 1,000 buys 15,000, which is a quarter of 20 x 2,250 + 15,000."""

    names = [row[0].value for row in openpyxl.load_workbook(factor_file)["Constants"].iter_rows()]
    edit(factor_file, "Constants", **{f"B{names.index('commutation_rate') + 1}": 15})
    row = member("commutation", "pension=3250 lump_sum= maximum_commutation=Y", factors=factor_file)
    assert results_of(row) == [15000, 1000, 2250, 15000]


# At 60 there is no reduction, so the award is 10,000 and 30,000. April 2017's increase was 1%.
AT_60 = "date_of_birth=1958-01-01 lump_sum=30000 pension_commuted=100"
AT_54 = "retirement_date=2016-01-01 pension_commuted=100"
NOT_KNOWN = "commutation_needs_increases"


@pytest.mark.parametrize(
    ("calculation", "change", "after", "code"),
    [
        ("pcsps-early", f"{AT_60} retiring_from=active", [9900, 31200], ""),
        ("pcsps-early", f"{AT_60} last_day_of_service=2017-12-31", [9900, 31200], ""),
        ("pcsps-early", AT_60, [9900, 31200], "commutation_taken_as_active"),
        ("pcsps-early", f"{AT_60} last_day_of_service=2016-04-10", [10000, 31500], ""),
        ("pcsps-early", f"{AT_60} last_day_of_service=2016-04-10 pi_multiplier=1.5", [14900, 46200], ""),
        ("pcsps-early", f"{AT_60} last_day_of_service=2017-12-31 beginning_date=2016-04-11", [10000, 31500], ""),
        ("pcsps-early", f"{AT_60} retiring_from=deferred", [None, None], NOT_KNOWN),
        ("pcsps-early", f"{AT_60} pension_credit_member=Y", [None, None], NOT_KNOWN),
        ("pcsps-early", f"{AT_60} last_day_of_service=1990-01-01", [None, None], NOT_KNOWN),
        ("pcsps-early", f"{AT_60} retiring_from=deferred pension_commuted=", [None, None], ""),
        ("pcsps-early", f"{AT_54} retiring_from=deferred pi_multiplier=1.1", [None, None], NOT_KNOWN),
        ("nuvos-lps", "pension_commuted=100", [None, None], NOT_KNOWN),
    ],
)
def test_increases_come_first_and_are_never_guessed(calculation, change, after, code, factors):
    row = member(calculation, change, factors=factors)
    assert row.status == "ok"
    assert results_of(row)[2:] == after
    assert codes(row) - FACTOR_WARNINGS == set(code.split())


@pytest.mark.parametrize("calculation", PENSIONS)
def test_an_extract_without_these_columns_reads_and_gains_nothing(calculation, loaded):
    usual = [each.name for each in all_fields(CALCULATIONS[calculation], []) if each.name not in COLUMNS]
    work = Model.build(CALCULATIONS[calculation], loaded, usual).work
    written = [*work.by_name, *work.constants, *work.conventions, *(check.code for check in work.checks)]
    assert [name for name in written if "commut" in name] == []
    assert work.further_results == []
    assert "LUMP_SUM_LIMITS" not in work.tables


@pytest.mark.slow
@pytest.mark.parametrize("calculation", PENSIONS)
def test_no_commutation_cell_changes_a_status_or_a_total_unless_it_exceeds_the_pension(calculation, loaded):
    """Every rule's member is tried with sound cells, and with what an old extract might hold under these names."""
    members = pd.DataFrame([cells(f"{SOUND[calculation]} {change}") for change, *_ in RULES[calculation]])
    members["member_id"] = [f"M{number}" for number in range(len(members))]
    members = members.drop(columns=COLUMNS, errors="ignore")
    before = batch.calculate(members, calculation, loaded)
    kept = ["status", *(name for name in before if name.startswith("total_"))]
    sound = {"maximum_commutation": "Y", "avc_cash": "9000000", "lump_sum_allowance": "1", "minimum_pension": "1"}
    faulty = {"pension_commuted": "Y", "extra_lump_sum": "-5", "maximum_commutation": "25%", "avc_cash": "#REF!"}
    for extra in (sound, faulty):
        after = batch.calculate(members.assign(**extra), calculation, loaded)
        pd.testing.assert_frame_equal(after[kept], before[kept])
    assert after[RESULTS].isna().all(axis=None)


def test_a_referred_row_is_not_rejected_for_the_part_of_its_pension_that_is_missing(factors):
    early = "date_of_birth=1957-01-01 retirement_date=2022-06-01 pension_pre2009=100 pension_post2015=9000"
    row = member("lgps-late", f"{early} pension_commuted=2000", factors=factors)
    assert (row.status, codes(row) - FACTOR_WARNINGS) == ("referred", {"early_reduction_needed"})


def test_an_old_extract_with_a_flag_under_that_heading_still_runs():
    header = "member_id,date_of_birth,retirement_date,pension_pre2009,Pension commuted"
    write("lgps-late.csv", f"{header}\nA,01/06/1956,01/06/2021,10000,Y\nB,01/06/1956,01/06/2021,10000,\n")
    assert cli("run", "lgps-late.csv", "-o", "out.csv").exit_code == 0
    flagged, blank = read_csv("out.csv")
    assert (flagged["status"], flagged["total_pension"], codes(flagged)) == ("ok", "10000.00", {"unreadable_value"})
    assert (flagged["maximum_lump_sum"], blank["maximum_lump_sum"]) == ("", "42857.14")
    assert [row["status"] for row in run("lgps-late.csv", "--strict")] == ["referred", "ok"]


def test_a_factor_file_of_the_last_release_borrows_what_commutation_needs():
    rows = run(CASES / "commutation.csv", "--factors", CASES / "format-2" / "factors.xlsx")
    assert rows[0]["lump_sum_after_commutation"] == "17464.29"


@pytest.mark.parametrize("calculation", PENSIONS)
def test_a_template_has_the_commutation_columns_last(calculation):
    names = [each.name for each in all_fields(CALCULATIONS[calculation], [2020])]
    assert names[-len(COLUMNS) :] == COLUMNS


def test_the_maximum_for_plain_columns(factors):
    day = np.array([on(2020, 6, 1)] * 3 + [on(2006, 4, 5)], dtype=float)
    pension = np.array([9129.48, 7000, np.nan, 7000])
    lump_sum = np.array([27388.44, np.nan, 0, 0])
    np.testing.assert_array_equal(maximum_given_up(factors, day, pension, lump_sum), [1793.29, 2500, np.nan, np.nan])
    assert maximum_given_up(factors, day, pension, lump_sum, rounding="pound")[0] == 1793
    assert maximum_given_up(factors, day, pension, lump_sum, avc_cash=2800)[1] == 2350
    assert maximum_given_up(factors, day, pension, lump_sum, allowance=12000)[1] == 1000
    assert maximum_given_up(factors, day, pension, lump_sum, minimum_pension=6500)[1] == 500
    assert cash_for_a_pound(factors) == 12


def test_each_result_can_be_reconciled():
    write(
        "commutation.csv", "member_id,retirement_date,pension,lump_sum,maximum_commutation\nA,01/06/2020,7000,14000,Y\n"
    )
    right = ["35000", "1750", "5250", "35000"]
    write("theirs.csv", f"member_id,{','.join(RESULTS)}\nA,{','.join(right)}\n")
    assert cli("reconcile", "commutation.csv", "theirs.csv", "-o", "same.csv").exit_code == 0
    write("theirs.csv", f"member_id,{','.join(RESULTS)}\nA,{','.join(f'{each}.50' for each in right)}\n")
    assert cli("reconcile", "commutation.csv", "theirs.csv", "-o", "other.csv").exit_code == 1
    assert {row["field"] for row in read_csv("other.csv")} >= set(RESULTS)


def test_results_that_only_carried_these_columns_compare_without_a_change_of_basis():
    """The last release carried such columns through. Here another carried column is renamed to imitate it."""
    header = "member_id,date_of_birth,retirement_date,pension_pre2009"
    write("lgps-late.csv", f"{header},remark\nA,01/06/1955,01/06/2021,10000,Y\n")
    cli("run", "lgps-late.csv", "-o", "before.csv")
    write("before.csv", Path("before.csv").read_text(encoding="utf-8-sig").replace("remark", "maximum_commutation"))
    write("lgps-late.csv", f"{header},maximum_commutation\nA,01/06/1955,01/06/2021,10000,Y\n")
    cli("run", "lgps-late.csv", "-o", "after.csv")
    result = cli("compare", "before.csv", "after.csv", "-o", "compared.xlsx")
    assert result.exit_code == 0
    assert "0 of 1" in result.output


@pytest.mark.parametrize(
    ("calculation", "change", "is_deferred", "assumes_active"),
    [
        ("teachers-late", "", False, True),
        ("teachers-late", "retiring_from=active", False, False),
        ("teachers-late", "retiring_from=deferred", True, False),
        ("teachers-late", "retirement_date=2020-06-01", False, False),
        ("afps-late", "", False, True),
        ("afps-late", "retiring_from=active", False, False),
        ("pcsps-early", "", False, False),
        ("pcsps-early", "pi_multiplier=1", False, False),
        ("pcsps-early", "pi_multiplier=1.01", True, False),
        ("pcsps-early", "retiring_from=deferred", True, False),
        ("nuvos-lps", "", True, False),
        ("lgps-late", "", False, False),
    ],
)
def test_what_a_row_shows_of_deferment(calculation, change, is_deferred, assumes_active, factors):
    inputs = member_with(calculation, change)
    model = Model.build(CALCULATIONS[calculation], factors, inputs, NUMBERS.get(calculation, []))
    scope = model.scope({each.name: as_column(each.field, inputs[each.name]) for each in model.work.inputs}, 1)
    assert scope.column(model.work.is_deferred)[0] == is_deferred
    assert scope.column(model.work.uplift_assumes_active)[0] == assumes_active


@pytest.mark.slow
def test_a_row_that_is_referred_only_for_a_doubt_has_no_result_on_either_sheet():
    header = "member_id,retirement_date,pension,maximum_commutation"
    write("commutation.csv", f"{header}\nA,01/06/2020,700000,Y\nB,01/06/2020,7000,Y\n")
    path = workbook("commutation.csv", "--strict")
    assert_live_equals_python(path, "commutation")
    for sheet in ("commutation", "commutation check"):
        assert [row["pension_given_up"] or None for row in sheet_rows(path, sheet)] == [None, 2500]


def test_in_a_mixed_extract_these_columns_do_not_reject_a_row_that_cannot_commute():
    header = "member_id,calculation,date_of_birth,retirement_date,pension,beginning_date,as_at_date,pension_commuted"
    commutes = "A,nuvos-lps,01/01/1950,01/01/2017,9000,,,800"
    cannot = "B,pension-increase,14/02/1960,,9000,01/03/2018,01/03/2022,800"
    write("mixed.csv", f"{header}\n{commutes}\n{cannot}\n")
    assert cli("run", "mixed.csv", "-o", "out.xlsx").exit_code == 0
