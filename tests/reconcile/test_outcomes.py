"""Pairing our figures with theirs: each line's outcome, the tolerances, and the bridge between the totals."""

from zipfile import ZipFile

import pytest

from tests.helpers import ROOT, cli, page, read_csv, refusal, run, sheet_rows, write


def reconcile(*arguments):
    return run(*arguments, command="reconcile")


def ours(*ids):
    lines = [f"{each},1956-06-01,2021-06-01,{'x' if each == 'bad' else 100}" for each in ids]
    return write("lgps-late.csv", "\n".join(["member_id,date_of_birth,retirement_date,pension_pre2009", *lines]))


THEIRS = """Member Ref,Total Pension (£),Surname
same,"£100.00",x
penny,100.01,x
far,100.02,x
blank,,x
dash,-,x
tbc,tbc,x
twice,100,x
twice,100,x
ours2,100,x
bad,5,x
7,100,x
,9,x
"""
OUR_IDS = ("same", "penny", "far", "blank", "dash", "tbc", "twice", "ours2", "ours2", "bad", "007")


@pytest.mark.slow
def test_outcomes():
    lines = reconcile(ours(*OUR_IDS), write("theirs.csv", THEIRS), "--tolerance", "0.01")
    outcomes = {line["member_id"]: line["outcome"] for line in lines}
    assert outcomes == {
        "same": "match",
        "penny": "within_tolerance",
        "far": "different",
        "blank": "only_ours",
        "dash": "unreadable",
        "tbc": "unreadable",
        "twice": "duplicate",
        "ours2": "duplicate",
        "bad": "not_calculated",
        "007": "only_ours",
        "7": "only_theirs",
        "": "unreadable",
    }
    notes = {line["member_id"]: line["note"] for line in lines}
    assert '"7", which differs only by leading zeros' in notes["007"]
    assert 'cell B7 (Total Pension (£)) holds "tbc"' in notes["tbc"]
    assert [line["difference"] for line in lines if line["outcome"] == "duplicate"] == [""] * 6
    assert lines[2]["difference"] == "0.02"


def test_a_blank_never_equals_nil_and_a_bad_cell_spoils_only_itself():
    lines = reconcile(ours("a", "b"), write("theirs.csv", "member_id,total_pension,total_lump_sum\na,100,\nb,tbc,0\n"))
    assert [line["outcome"] for line in lines] == ["match", "only_ours", "unreadable", "match"]


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ([], 1),
        (["--tolerance", "0.29"], 0),
        (["--tolerance", "0.289"], 1),
        (["--tolerance", "0", "--tolerance", "total_pension=0.29"], 0),
        (["--relative-tolerance", "0.29%"], 0),
        (["--relative-tolerance", "0.28"], 1),
        (["--tolerance", "total=1"], 2),
        (["--tolerance", "nan"], 2),
    ],
)
@pytest.mark.slow
def test_tolerances_and_exit_status(options, status):
    result = cli("reconcile", ours("a"), write("theirs.csv", "member_id,total_pension\na,100.29\n"), *options)
    assert result.exit_code == status


def test_record_ids_and_column_maps():
    write(
        "lgps-late.csv",
        "member_id,record_id,dob,retirement_date,pension_pre2009\na,1,1956-06-01,2021-06-01,1\na,2,1956-06-01,2021-06-01,2\n",
    )
    write("theirs.csv", "member_id,recalc,paid\na,2,2\na,1,1\n")
    assert "total_pension" in refusal("reconcile", "lgps-late.csv", "theirs.csv")
    lines = reconcile(
        "lgps-late.csv", "theirs.csv", "--columns", write("map.csv", "recalc,record_id\npaid,total_pension\n")
    )
    assert [line["outcome"] for line in lines] == ["match", "match"]
    lines = reconcile("lgps-late.csv", "theirs.csv", "--columns", write("map.csv", "paid,total_pension\n"))
    assert {line["outcome"] for line in lines} == {"duplicate"}


@pytest.mark.parametrize(("extracts", "results"), [("sample-*", "results.xlsx"), ("sample-afps-*", "results.csv")])
@pytest.mark.slow
@pytest.mark.sampled(keep=lambda extracts, results: extracts != "sample-*")
def test_our_own_results_agree_in_every_column(extracts, results):
    cli("run", ROOT / "input" / extracts, "-o", results, "--formulas", "2")
    result = cli("reconcile", ROOT / "input" / extracts, results, "-o", "out.csv")
    assert {line["outcome"] for line in read_csv("out.csv")} == {"match"}
    assert "was not compared" not in result.stderr
    assert "were not compared" not in result.stderr


@pytest.mark.slow
def test_the_workbook_bridges_our_total_to_theirs_exactly():
    cli("reconcile", ours(*OUR_IDS), write("theirs.csv", THEIRS), "-o", "out.xlsx")
    verdict = page("out.xlsx", "Verdict")
    labels = [row[0] for row in verdict]
    bridge = verdict[labels.index("Our total") : labels.index("Their total") + 1]
    assert (bridge[0][-1], bridge[-1][-1]) == (1000.00, 714.03)
    assert sum(round(row[-1] * 100) for row in bridge[:-1]) == 71403
    assert verdict[labels.index("Overpaid, if ours is right")][-1] == 0.03
    assert [row["member_id"] for row in sheet_rows("out.xlsx", "Differences")] == ["far", "penny"]
    assert {row["member_id"] for row in sheet_rows("out.xlsx", "One-sided")} == {"blank", "007", "7"}
    assert [row["member_id"] for row in sheet_rows("out.xlsx", "lgps-late")] == ["far"]
    assert "xl/charts/chart1.xml" in ZipFile("out.xlsx").namelist()


def test_a_header_that_both_files_share_is_mapped_only_in_theirs():
    write(
        "pcsps-early.csv",
        "member_id,section,dob,retirement_date,Pension,Lump Sum\na,classic,1962-01-01,2018-01-01,1000,1000\n",
    )
    write("theirs.csv", "member_id,Total Pension,Lump Sum\na,825,879\n")
    assert "looks like total_lump_sum" in refusal("reconcile", "pcsps-early.csv", "theirs.csv")
    lines = reconcile("pcsps-early.csv", "theirs.csv", "--columns", write("map.csv", "Lump Sum,total_lump_sum\n"))
    assert [line["outcome"] for line in lines] == ["match", "match"]
