"""Saved jobs."""

import shutil
from pathlib import Path

import pytest

from tests.helpers import ROOT, cli, edit, page, read_csv, refusal, sheet_rows, write, write_book
from tests.libreoffice import libreoffice, needs_libreoffice
from tests.tasks.drafts import ANSWERS, PENSIONS, THEIRS, answer

SOURCE = ROOT / "input" / "sample-nuvos-lps.xlsx"


def outputs(pattern="*"):
    return sorted(Path("output").glob(pattern))


@needs_libreoffice
@pytest.mark.slow
def test_from_their_own_extract_to_a_reconciliation_by_jobs_alone():
    Path("input").mkdir()
    write_book("input/members.xlsx", Data=THEIRS)
    write("admin.csv", f"Person,Pen in payment\nP001,{PENSIONS[0]}\nP002,{PENSIONS[1]}\n")
    cli("init")
    edit("jobs.xlsx", "Jobs", O2="employer", A3="agree", B3="reconcile", C3="input", D3="admin.csv")

    first = cli("jobs")
    drafts = sorted(Path("maps").iterdir())
    assert (first.exit_code, [path.name for path in drafts], outputs()) == (
        2,
        ["admin-columns.xlsx", "input-columns.xlsx"],
        [],
    )
    assert all(str(path.absolute()) in first.stderr for path in drafts)
    assert ("Error" in first.stderr, "--" in first.stderr) == (False, False)
    for path in drafts:
        answer(path, ANSWERS | {"Person": "member_id", "Pen in payment": "total_pension"})
    for saved, path in zip(libreoffice("xlsx", *drafts, "jobs.xlsx"), [*drafts, "jobs.xlsx"], strict=True):
        shutil.copyfile(saved, path)

    assert cli("jobs").exit_code == 0
    reconciled, results = outputs()
    assert [f"{row['total_pension']:.2f}" for row in sheet_rows(results, "lgps-late")] == PENSIONS
    assert [row[:4] for row in page(results, "Subtotals")[2:3]] == [["North", "lgps-late", "Total pension", 2]]
    assert "All 2 figures" in page(reconciled, "Verdict")[1][0]
    assert ["Job", "agree, from jobs.xlsx"] in page(reconciled, "About")


@pytest.mark.slow
def test_one_failure_does_not_stop_the_rest_and_nothing_is_replaced():
    Path("team").mkdir()
    shutil.copyfile(SOURCE, "team/a.xlsx")
    lines = [
        "name,command,extract,output,convention,formulas,tolerance",
        "missing,run,b.xlsx",
        "odd,dance,a.xlsx",
        "wrong option,check,a.xlsx,,,,5",
        "bad value,run,a.xlsx,,,some",
        "flat,run,a.xlsx,out/flat.csv,rounding=total_only; lps_months=age",
        "flat,run,a.xlsx,out/flat.csv",
    ]
    result = cli("jobs", write("team/jobs.csv", "\n".join(lines)))
    assert (result.exit_code, result.stderr.count("NOT DONE")) == (2, 4)
    assert all(f"jobs.csv, row {row}" in result.stderr for row in (3, 4, 5))
    conventions = sorted(read_csv(path)[0]["conventions"] for path in Path("team/out").glob("flat-20*.csv"))
    assert ["lps_months=age" in each and "total_only" in each for each in conventions] == [True, False]
    assert cli("jobs", "team/jobs.csv", "--only", "FLAT").exit_code == 0
    assert len(list(Path("team/out").iterdir())) == 4
    assert "no job called" in refusal("jobs", "team/jobs.csv", "--only", "other")


def test_a_misspelt_option_is_not_passed_over():
    assert "cell C1" in refusal("jobs", write("jobs.csv", "command,extract,strcit\nrun,a.csv,yes"))


def test_with_no_jobs_file_the_input_folder_is_run():
    Path("input").mkdir()
    shutil.copy(SOURCE, "input")
    assert cli("jobs").exit_code == 0
    assert len(outputs("results-*.xlsx")) == 1


@pytest.mark.slow
def test_a_new_working_folder_runs_clean(new_working_folder):
    shutil.copytree(new_working_folder, ".", dirs_exist_ok=True)
    assert cli("jobs").exit_code == 0
