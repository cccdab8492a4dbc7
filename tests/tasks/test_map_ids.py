"""An export that has a reference and an NI number, beside an administrator's file that has only the reference."""

from pathlib import Path

import pytest

from tests.helpers import cli, read_csv, write
from tests.tasks.drafts import ACCEPT_ALL, answer, lines_of
from tests.tasks.one_teacher import jobs

EXPORT = """Scheme Ref,NINO,Birth Dt,Pension Start,80ths Pension,Spouse Pension
004100,QQ123456A,01/06/1956,01/06/2022,10000.00,5000.00
004101,QQ123457A,01/06/1956,01/06/2022,20000.00,10000.00
"""
RUN = ("name,command,extract,against,output", "results,run,export.csv,,out.csv")
MAP = "maps/export-columns.xlsx"


@pytest.mark.slow
def test_one_yes_gives_results_under_the_reference_though_another_calculation_has_a_spouses_pension():
    write("export.csv", EXPORT)
    jobs(*RUN)
    answer(MAP, {ACCEPT_ALL: "yes"})
    assert jobs(*RUN).exit_code == 0
    (results,) = Path().glob("out*.csv")
    pensions = {row["member_id"]: row["total_pension"] for row in read_csv(results)}
    assert pensions == {"004100": "10365.00", "004101": "20730.00"}


@pytest.mark.slow
def test_another_maps_answer_does_not_give_this_one_a_second_id():
    write("export.csv", EXPORT)
    jobs(*RUN)
    write("theirs.csv", "Scheme Ref,Awarded\n004100,10365.00\n")
    cli("map", "theirs.csv", "--their-figures", "-o", "maps/theirs-columns.xlsx")
    answer("maps/theirs-columns.xlsx", {"Scheme Ref": "member_id", "Awarded": "total_pension"})
    answer(MAP, {"NINO": "member_id", "Scheme Ref": "not needed"})
    jobs(*RUN)  # Its other questions are still open, so it is drafted again.
    assert [theirs for theirs, line in lines_of(MAP).items() if line["ours"] == "member_id"] == ["NINO"]


def test_a_reconciliation_in_which_nobody_pairs_points_to_the_ids():
    extract = write("lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\nQQ1,01/06/1956,01/06/2022,10000\n")
    result = cli("reconcile", extract, write("theirs.csv", "member_id,total_pension\n004100,10365\n"), "-o", "out.csv")
    assert "same kind of id" in " ".join(result.output.split())
