"""`compare` must lose nobody, pair the right rows and total every chunk.

Everyone here is 65 on 1 June 2021. A pension taken that day is unchanged, and LGPS adds 0.010% for each day after it.
"""

from pathlib import Path

import pandas as pd
import pytest

from batch.reconcile.movement import comparison
from tests.factors.editing import add_edition, scaled
from tests.helpers import cli, page, read_csv, refusal, write, write_book
from tests.reconcile.two_runs import FULL, LATE_100_DAYS, ON_TIME, PLAIN, TOO_EARLY, movements, results


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(comparison, "_CHUNK_ROWS", 3)


@pytest.fixture
def two_runs():
    """Ash has two records, which change places. Gale alone does not move."""
    before = results(
        "a.csv",
        FULL,
        f"A,1,Ash,{ON_TIME},1000,",
        f"A,2,Ash,{ON_TIME},2000,",
        f"B,1,Birch,{ON_TIME},9000,3000",
        f"C,1,Cole,{ON_TIME},500,",
        f"D,1,Dale,{ON_TIME},800,",
        f"E,1,Elm,{TOO_EARLY},700,",
        f"G,1,Gale,{ON_TIME},4000,",
    )
    after = results(
        "b.csv",
        FULL,
        f"A,2,Ash,{ON_TIME},1700,",
        f"C,1,Cole-Hart,{LATE_100_DAYS},500,",
        f"E,1,Elm,{ON_TIME},tbc,",
        f"A,1,Ash,{ON_TIME},1050,",
        f"B,1,Birch,{ON_TIME},9010,3600",
        f"F,1,Fern,{ON_TIME},600,",
        f"G,1,Gale,{ON_TIME},4000,",
    )
    return before, after


def test_each_record_is_paired_with_itself(two_runs):
    assert movements(*two_runs, ("member_id", "record_id", "name", "field", "cause", "movement", "was", "now")) == [
        ("A", "2", "Ash", "total_pension", "pension_pre2009", "-300.00", "2000.00", "1700.00"),
        ("C", "1", "Cole-Hart", "total_pension", "retirement_date", "5.00", "2021-06-01", "2021-09-09"),
        ("E", "1", "Elm", "total_pension", "status", "0.00", "referred", "rejected"),
        ("A", "1", "Ash", "total_pension", "pension_pre2009", "50.00", "1000.00", "1050.00"),
        ("B", "1", "Birch", "total_pension", "pension_pre2009", "10.00", "9000.00", "9010.00"),
        ("B", "1", "Birch", "total_lump_sum", "retirement_grant", "600.00", "3000.00", "3600.00"),
        ("F", "1", "Fern", "total_pension", "joined", "600.00", "", "600.00"),
        ("D", "1", "Dale", "total_pension", "left", "-800.00", "800.00", ""),
    ]


def test_the_totals_cover_every_chunk(two_runs):
    cli("compare", *two_runs, "-o", "out.xlsx")
    bridge = page("out.xlsx", "Bridge")
    assert ["6 of 7 members moved."] in bridge  # Ash is one person.
    assert ["1 member has no figure in the later results."] in bridge
    rows_with_figures = [row for row in bridge if not isinstance(row[-1], str)]
    assert [[row[0], *(cell for cell in row if not isinstance(cell, str))] for row in rows_with_figures] == [
        ["Before", 1000 + 2000 + 9000 + 500 + 800 + 4000],
        ["Pension before April 2009", 2, 60, -300, -240],  # Members, rises, falls and net.
        ["Retirement date", 1, 5, 0, 5],
        ["Joined", 1, 600, 0, 600],
        ["Left", 1, 0, -800, -800],
        ["Gained or lost a figure", 1, 0, 0, 0],
        ["After", 1700 + 505 + 1050 + 9010 + 600 + 4000],
        ["Before", 3000],
        ["Retirement grant", 1, 600, 0, 600],
        ["After", 3600],
    ]
    assert page("out.xlsx", "Largest")[3:] == [
        ["B, 1, Birch", "Total lump sum", "Retirement grant", 3000, 3600, 600],
        ["A, 2, Ash", "Total pension", "Pension before April 2009", 2000, 1700, -300],
        ["A, 1, Ash", "Total pension", "Pension before April 2009", 1000, 1050, 50],
        ["B, 1, Birch", "Total pension", "Pension before April 2009", 9000, 9010, 10],
        ["C, 1, Cole-Hart", "Total pension", "Retirement date", 500, 505, 5],
    ]


@pytest.mark.slow
def test_the_largest_are_the_twenty_that_moved_most(monkeypatch):
    monkeypatch.setattr(comparison, "_CHUNK_ROWS", 100)
    # The smaller the pension, the more it falls.
    before = results("a.csv", PLAIN, *(f"M{fall},{ON_TIME},{5000 - 100 * fall}" for fall in range(1, 26)))
    after = results("b.csv", PLAIN, *(f"M{fall},{ON_TIME},{5000 - 101 * fall}" for fall in range(1, 26)))
    assert cli("compare", before, after, "-o", "out.xlsx").exit_code == 0
    assert [row[-1] for row in page("out.xlsx", "Largest")[3:]] == list(range(-25, -5))


@pytest.mark.slow
def test_record_ids_and_inputs_that_only_one_run_has():
    full = results("a.csv", FULL, f"A,1,Ash,{ON_TIME},1000,3000")
    plain = results("b.csv", PLAIN, f"A,{ON_TIME},1000")
    columns = ("cause", "movement", "was", "now")
    assert movements(full, plain, columns) == [("retirement_grant", "-3000.00", "3000.00", "")]
    assert movements(plain, full, columns) == [("retirement_grant", "3000.00", "", "3000.00")]


def test_a_blank_key_is_paired_only_with_an_exact_copy():
    before = results("a.csv", PLAIN, f"A,{ON_TIME},1000", f"B,{ON_TIME},200")
    after = results("b.csv", PLAIN, f"A,{ON_TIME},1100", f"B,{ON_TIME},300")
    for name in (before, after):
        pd.read_csv(name, dtype=str).replace({"member_id": {"B": ""}}).to_csv(name, index=False)
    result = cli("compare", before, after, "-o", "out.csv")
    assert [(line["cause"], line["movement"], "record_id" in line["note"]) for line in read_csv("out.csv")] == [
        ("pension_pre2009", "100.00", False),
        ("joined", "300.00", True),
        ("left", "-200.00", True),
    ]
    assert "2 rows have a repeated or blank key" in result.stderr


@pytest.mark.slow
def test_a_calculation_that_only_one_run_has():
    only_lgps = results("a.csv", PLAIN, f"A,{ON_TIME},1000")
    write("teachers-late.csv", f"member_id,dob,retirement_date,npa65_pension_to_65\nT,{ON_TIME},900")
    cli("run", "lgps-late.csv", "teachers-late.csv", "-o", "both.csv")
    assert not Path("both.csv").exists()  # Each calculation has its own file, and this name stands for the two.
    columns = ("calculation", "member_id", "cause", "movement")
    assert movements(only_lgps, "both.csv", columns) == [("teachers-late", "T", "joined", "900.00")]
    assert movements("both.csv", only_lgps, columns) == [("teachers-late", "T", "left", "-900.00")]


def test_members_are_worked_again_under_the_later_conventions():
    header = f"{PLAIN},pension_2009_2015"
    # 100.40 × 1.01 is 101.404. Twice that is 202.80 if each part is rounded, and 202.81 if only the total is.
    before = results(
        "a.csv", header, f"A,{LATE_100_DAYS},100.40,100.40", options=("--convention", "rounding=each_part")
    )
    # 202 + 101.404 is 303.40 either way.
    after = results("b.csv", header, f"A,{LATE_100_DAYS},200,100.40", options=("--convention", "rounding=total_only"))
    assert movements(before, after) == [("A", "basis", "0.01"), ("A", "pension_pre2009", "100.59")]
    assert movements(after, before) == [("A", "pension_pre2009", "-100.60")]


def test_a_change_that_gives_no_figure_counts_with_the_next():
    # Born a year later, the member would be too young on the old date. The new date is 200 days late.
    before = results("a.csv", PLAIN, f"A,{LATE_100_DAYS},10000")
    after = results("b.csv", PLAIN, "A,1957-06-01,2022-12-18,20000")
    assert movements(before, after, ("cause", "movement", "note")) == [
        ("retirement_date", "100.00", "Includes an earlier change that gives no figure by itself."),
        ("pension_pre2009", "10200.00", ""),
    ]


@pytest.mark.slow
def test_when_the_factors_in_use_give_neither_figure(factor_file):
    # Both runs give 0.020% a day, so they go from 10,200 to 20,800. The factors in use give 10,100, 10,200 and 20,400.
    add_edition(factor_file, "LGPS_402", "2020-01-01", scaled(2))
    unchanged = f"E,{LATE_100_DAYS},10000"  # There is nothing to split, so this member is no cause for an alert.
    before = results("a.csv", PLAIN, *(f"{member},{LATE_100_DAYS},10000" for member in "ABCD"), unchanged)
    after = results("b.csv", PLAIN, *(f"{member},1956-06-01,2021-12-18,20000" for member in "ABCD"), unchanged)
    factor_file.unlink()
    result = cli("compare", before, after, "-o", "out.csv")
    lines = [(line["cause"], line["movement"], "neither" in line["note"]) for line in read_csv("out.csv")]
    assert lines == 4 * [("retirement_date", "100.00", False), ("pension_pre2009", "10500.00", True)]
    assert "For 4 members" in result.stderr


@pytest.mark.slow
def test_spoilt_results_are_refused():
    sound = results("a.csv", PLAIN, f"A,{ON_TIME},1000")
    table = pd.read_csv(sound, dtype=str)
    spoilt_tables = {
        "has lost some of its columns": table.drop(columns="total_lump_sum"),
        "has no results of pension-batch": table.drop(columns="status"),
        "(status) is blank or cannot be read": table.assign(status="fine"),
        "(total_pension) is blank or cannot be read": table.assign(total_pension=""),
        "(pension_pre2009) is blank or cannot be read": table.assign(pension_pre2009="lots"),
    }
    for message, spoilt in spoilt_tables.items():
        spoilt.to_csv("spoilt.csv", index=False)
        assert message in refusal("compare", sound, "spoilt.csv")
    assert "is a reconciliation" in refusal("compare", sound, write_book("differences.xlsx", Verdict=[["Agreed"]]))


def test_a_calculation_that_only_one_run_has_keeps_its_records_apart():
    write("teachers-late.csv", f"member_id,date_of_birth,retirement_date,npa65_pension_to_65\nT,{ON_TIME},500\n")
    cli("run", "teachers-late.csv", "-o", "a.csv")
    results("b.csv", FULL, f"A,1,Ash,{ON_TIME},1000,", f"A,2,Ash,{ON_TIME},2000,")
    lines = movements("a.csv", "b.csv", columns=("record_id", "cause", "note"))
    assert lines == [("1", "joined", ""), ("2", "joined", ""), ("", "left", "")]


def test_an_emptied_file_among_a_runs_several_is_refused():
    results("a.lgps-late.csv", PLAIN, f"A,{ON_TIME},1000")
    write("a.teachers-late.csv", "member_id,total_pension\nT,500\n")
    assert "a.teachers-late.csv has no results" in refusal("compare", "a.csv", "a.csv", "-o", "-")


def test_the_largest_are_of_what_is_paid():
    """A pound of pension adds over £4 to the maximum lump sum, which would otherwise lead."""
    header = f"{PLAIN},pension_commuted"
    before = results("a.csv", header, f"A,{ON_TIME},1000,0")
    after = results("b.csv", header, f"A,{ON_TIME},1100,10")
    cli("compare", before, after, "-o", "out.xlsx")
    assert [(row[1], row[-1]) for row in page("out.xlsx", "Largest")[3:]] == [
        ("Lump sum after commutation", 10 * 12),
        ("Total pension", 100),
        ("Pension after commutation", 100 - 10),
    ]


def test_runs_that_share_no_id_say_so():
    before = results("a.csv", PLAIN, f"004100,{ON_TIME},1000")
    after = results("b.csv", PLAIN, f"QQ123456A,{ON_TIME},1000")
    assert "No member is in both" in cli("compare", before, after, "-o", "apart.csv").output
    assert "No member is in both" not in cli("compare", before, before, "-o", "same.csv").output
