"""What users stored with each release. These files are never regenerated."""

import shutil
from pathlib import Path

import pytest

from tests.helpers import CASES, cli, read_csv, run

RELEASES = ("format-1", "format-2", "release-1.2.0", "release-1.2.1")


@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.slow
def test_a_factor_file_template_and_map(release):
    stored = CASES / release
    (column_map,) = stored.glob("columns.*")
    (row,) = run(stored / "filled-template.xlsx", "--factors", stored / "factors.xlsx", "--columns", column_map)
    assert row["total_pension"] == "5669.85"  # Example B.


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "parquet"])
@pytest.mark.parametrize("release", RELEASES)
@pytest.mark.slow
def test_results(release, suffix):
    """They are the results of teachers-late.csv, so nothing has moved but the member who is left out here."""
    header, gone, *others = (CASES / "teachers-late.csv").read_text().splitlines()[:7]
    Path("teachers-late.csv").write_text("\n".join([header, *others]))
    cli("run", "teachers-late.csv", "-o", "today.csv")
    lines = run(CASES / release / f"results.{suffix}", "today.csv", command="compare")
    assert {(line["member_id"], line["cause"]) for line in lines} == {(gone.partition(",")[0], "left")}
    assert lines[0]["was"] == read_csv(CASES / "teachers-late.csv")[0]["expected_total_pension"]


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[1:])
def test_jobs(release):
    shutil.copytree(CASES / release, "stored")
    assert cli("jobs", "stored/jobs.xlsx").exit_code == 0
    (results,) = Path("stored/output").glob("*.csv")
    assert read_csv(results)[0]["total_pension"] == "5669.85"


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES[2:])
def test_a_signed_reconciliation(release):
    stored = CASES / release
    terms = ("--arrears-to", "2026-10-01", "--interest", "none")
    cli("reconcile", stored / "lgps-late.csv", *terms, "--accepted", stored / "signed.xlsx", "-o", "out.csv")
    assert [(line["member_id"], line["accepted_by"]) for line in read_csv("out.payroll.csv")] == [("signed", "Kay")]
