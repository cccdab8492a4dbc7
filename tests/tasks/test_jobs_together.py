"""A job leaves a way to settle each doubt, and says when another job has settled it already."""

from pathlib import Path

import pytest

from batch.tasks.dated_names import dated_versions
from tests.helpers import read_csv, sheet_rows, write
from tests.tasks.drafts import answer, lines_of
from tests.tasks.one_teacher import OURS, jobs, sign_first_row, teacher

MAP = "maps/t-columns.xlsx"
RUN = ("name,command,extract,output,strict", "a,run,t.csv,out/a.csv,no")


def newest_row():
    (row,) = read_csv(dated_versions(Path("out/a.csv"))[-1])
    return row


@pytest.mark.slow
def test_a_column_that_refers_a_row_is_queried_in_a_map_that_stops_nothing():
    teacher("t.csv", "1000,200", f"{OURS},Transferred In Pension")
    first = jobs(*RUN)
    row = newest_row()
    assert (first.exit_code, row["status"]) == (1, "referred")
    assert lines_of(MAP)["Transferred In Pension"]["ours"] == "query"

    unanswered = jobs(*RUN)
    assert (unanswered.exit_code, newest_row()) == (1, row)
    assert f"{Path(MAP).absolute()} asks about 'Transferred In Pension'" in unanswered.stderr

    answer(MAP, {"Transferred In Pension": "npa65_pension_to_65"})
    assert jobs(*RUN).exit_code == 0
    assert newest_row()["total_pension"] == "1242.00"  # £1,200 a year late gains 3.5%.


@pytest.mark.slow
def test_a_new_column_is_added_to_the_map_that_is_there_and_the_job_is_still_done():
    teacher("t.csv", "1000,200.50,North", "member_id,Born,retirement_date,npa65_pension_to_65,Tranche,Team")
    lines = (f"{RUN[0]},columns", f"{RUN[1]},map.csv")
    write("map.csv", "theirs,ours\nBorn,date_of_birth\n")
    assert [jobs(*lines).exit_code for _ in range(2)] == [0, 0]
    answers = [(line["theirs"], line["ours"]) for line in read_csv("map.csv")]
    assert answers == [("Tranche", "query"), ("Born", "date_of_birth"), ("npa65_pension_to_65", "npa65_pension_to_65")]


def test_a_map_that_cannot_be_added_to_does_not_fail_the_job():
    teacher("t.csv", "1000,200.50", "member_id,Born,retirement_date,npa65_pension_to_65,Tranche")
    write("map.csv", "Born,date_of_birth\n")
    result = jobs("command,extract,columns", "check,t.csv,map.csv")
    assert (result.exit_code, "We could not add 'Tranche'" in result.stderr) == (0, True)


@pytest.mark.slow
def test_their_column_that_was_not_compared_is_queried_in_a_map_of_their_own():
    teacher("t.csv", header=OURS.replace("member_id", "Person"))
    write("admin.csv", "Person,total_pension,Cash award\n007,1035,3000.50\n")
    write("map.csv", "theirs,ours\nPerson,member_id\n")
    lines = ("command,extract,against,columns,output", "reconcile,t.csv,admin.csv,map.csv,out/a.csv")
    assert [jobs(*lines).exit_code for _ in range(2)] == [1, 1]
    answer("maps/admin-columns.xlsx", {"Cash award": "ignore"})
    assert jobs(*lines).exit_code == 0


@pytest.mark.slow
def test_a_job_is_told_of_a_signature_that_another_has_and_may_name_several():
    teacher("t.csv", 900_000)  # So large a pension is a doubt.
    lines = (
        "name,command,extract,strict,member,accepted",
        "results,run,t.csv,yes,,results",
        "who,explain,t.csv,yes,007,",
    )
    assert "have been signed" not in jobs(*lines).stderr
    (workbook,) = dated_versions(Path("output/results.xlsx"))
    sign_first_row(workbook)

    said = jobs(*lines).stderr
    assert "The job who referred rows that have been signed for results" in said
    assert "put results in cell F3 (accepted) of jobs.csv" in said
    result = jobs(*lines[:2], f'{lines[2]}"who; results"')
    assert (result.exit_code, "have been signed" in result.stderr) == (0, False)


@pytest.mark.slow
def test_a_job_calculates_the_corrections_of_the_job_that_it_names():
    teacher("t.csv", "1000,0,1020,1020", f"{OURS},npa65_pension_after_65,admin_total_pension,pension_in_payment")
    header = "name,command,extract,arrears-to,interest"
    jobs(header, "agree,reconcile,t.csv,01/12/2021,none", "months,run,agree")
    (workbook,) = dated_versions(Path("output/months.xlsx"))
    (row,) = sheet_rows(workbook, "arrears")
    assert (row["correct_pension"], row["paid_pension"]) == (1035, 1020)
    assert "cell C2 (extract) names months" in jobs(header, "months,run,months").stderr
