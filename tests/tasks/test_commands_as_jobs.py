"""Every command that the manual offers as a job, run as one.

The teachers here retire at 66, so that each pension is the one given, times table LR1's 1.035.
"""

import shutil
from datetime import date
from pathlib import Path

import pytest

from batch.cli.jobs import run_jobs
from batch.factors.load import load_factors
from tests.factors.editing import edit_factors
from tests.factors.look_alike import civil_service_book
from tests.helpers import cli, read_csv, write


def teachers(name, **members):
    """Each member is the pension at 65, and the administrator's figure for the total."""
    lines = [f"{member},1955-06-01,2021-06-01,{pension},{theirs}" for member, (pension, theirs) in members.items()]
    return write(name, "\n".join(["member_id,dob,retirement_date,npa65_pension_to_65,admin_total_pension", *lines]))


def job(command, **cells):
    """Runs one job, with no command line around it, and gives its status."""
    cells = {"command": command, "output": "out/it.csv", **cells}
    write("jobs.csv", ",".join(cells) + "\n" + ",".join(cells.values()))
    return run_jobs(Path("jobs.csv"), debug=True)


def written(*columns):
    (path,) = Path("out").iterdir()
    return [tuple(row[column] for column in columns) for row in read_csv(path)]


@pytest.fixture(autouse=True)
def extracts(in_empty_folder):
    teachers("north.csv", n=(1000, 1035))
    teachers("south.csv", s=(2000, 2000))


def test_run():
    assert job("run", extract="north.csv;south.csv") == 0
    assert written("member_id", "total_pension") == [("n", "1035.00"), ("s", "2070.00")]


def test_check(capsys):
    teachers("bad.csv", b=("lots", 1))
    assert job("check", extract="north.csv;bad.csv") == 1
    assert "2 rows: 1 ok, 0 referred, 1 rejected." in capsys.readouterr().out
    assert not Path("out").exists()


def test_reconcile_takes_every_extract_as_an_extract():
    assert job("reconcile", extract="north.csv;south.csv") == 1
    assert written("member_id", "ours", "theirs") == [("n", "1035.00", "1035.00"), ("s", "2070.00", "2000.00")]


def test_reconcile_several_extracts_against_one_file():
    write("admin.csv", "member_id,total_pension\nn,1035\ns,2070\n")
    assert job("reconcile", extract="north.csv;south.csv", against="admin.csv") == 0
    assert written("member_id", "theirs") == [("n", "1035.00"), ("s", "2070.00")]


@pytest.mark.slow
def test_impact(factor_file):
    edit_factors(shutil.copyfile(factor_file, "other.xlsx"), "LR1", B13=1.045)
    assert job("impact", extract="north.csv;south.csv", against="other.xlsx") == 0
    gains = [line for line in written("member_id", "change", "outcome") if line[2] == "gains"]
    assert gains == [("n", "10.00", "gains"), ("s", "20.00", "gains")]


def test_compare_goes_from_against_to_extract():
    cli("run", "north.csv", "-o", "earlier.csv")
    cli("run", teachers("north.csv", n=(3000, 0)), "-o", "later.csv")
    assert job("compare", extract="later.csv", against="earlier.csv") == 0
    assert written("cause", "was", "now")[0] == ("npa65_pension_to_65", "1000.00", "3000.00")


@pytest.mark.slow
def test_factors_import(factor_file):
    civil_service_book("ni", alpha_only=True).save("gad.xlsx")
    assert not load_factors(factor_file).is_loaded("P2LPS1")
    cells = {"in-force": "01/04/2024", "factor-set": "ni", "strict": "yes"}
    assert job("factors import", extract="gad.xlsx", **cells) == 0
    assert [edition.in_force for edition in load_factors(factor_file).tables["P2LPS1"]] == [date(2024, 4, 1)]
