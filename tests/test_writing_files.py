"""Files are written whole or not at all, and never over an input."""

import errno
import os
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import pytest

from batch import files
from batch.tasks import preparing
from tests.helpers import CASES, COMMAND, cli, posix_only, read_csv, refusal, under_limits, write

SOURCE = CASES / "lgps-late.csv"
HEADER = "member_id,date_of_birth,retirement_date,pension_pre2009"
MEMBER = "a,1956-06-01,2022-06-01,1000"


def names_here():
    return sorted(path.name for path in Path().iterdir())


def test_no_file_is_replaced_without_force():
    write("out.csv", "old")
    assert "--force" in refusal("run", SOURCE, "-o", "out.csv")
    assert Path("out.csv").read_text() == "old"
    cli("run", SOURCE, "-o", "out.csv", "--force")
    assert len(read_csv("out.csv")) == 40


def test_several_files_appear_together_or_not_at_all():
    write("out.teachers-late.csv", "old")
    assert "--force" in refusal("run", SOURCE, CASES / "teachers-late.csv", "-o", "out.csv")
    assert names_here() == ["out.teachers-late.csv"]


def test_inputs_and_factors_are_never_written_over(factor_file):
    extract = write("lgps-late.csv", f"{HEADER}\n{MEMBER}\n")
    theirs = write("theirs.csv", "member_id,total_pension\na,1\n")
    os.link(extract, "link.csv")
    for arguments in (
        ("run", extract, "-o", extract),
        ("run", extract, "-o", "link.csv"),
        ("run", extract, "-o", factor_file),
        ("run", extract, "--columns", write("map.csv", "x,ignore"), "-o", "map.csv"),
        ("reconcile", extract, theirs, "-o", theirs),
        ("sample", "lgps-late", "-o", factor_file),
    ):
        assert "never written over" in refusal(*arguments, "--force")


def test_a_target_that_cannot_be_written_is_refused_before_the_work(monkeypatch):
    monkeypatch.setattr(preparing, "prepare", lambda request, options: pytest.fail("The work was started."))
    write("~$open.xlsx", "")
    assert "open in Excel" in refusal("run", SOURCE, "-o", write("open.xlsx", "old"), "--force")
    Path(write("locked.xlsx", "old")).chmod(0o444)
    assert "read-only" in refusal("run", SOURCE, "-o", "locked.xlsx", "--force")
    assert "Could not write" in refusal("run", SOURCE, "-o", "locked.xlsx/out.csv")
    assert "must end in" in refusal("run", SOURCE, "-o", "out.pdf")


@pytest.mark.slow
def test_a_target_opened_in_excel_during_the_run(monkeypatch):
    def refuse(self, target):
        raise PermissionError(errno.EACCES, "in use")

    monkeypatch.setattr(Path, "replace", refuse)
    monkeypatch.setattr(files, "_RETRY_SECONDS", ())
    assert "open in Excel" in refusal("run", SOURCE, "-o", write("out.xlsx", "old"), "--force")
    assert (names_here(), Path("out.xlsx").read_text()) == (["out.xlsx"], "old")


@posix_only
@pytest.mark.parametrize("target", ["out.xlsx", "out.csv", "out.parquet"])
@pytest.mark.slow
def test_a_full_disk(target):
    """A cap on file size fails a write part-way, just as a full disk does."""
    result = under_limits({"FSIZE": 9000}, "run", SOURCE, "-o", write(target, "old"), "--force")
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "disk is full" in result.stderr
    assert (names_here(), Path(target).read_text()) == ([target], "old")


def is_being_written():
    with suppress(FileNotFoundError):
        return any(path.stat().st_size for path in Path().glob("*.partial"))
    return False


@posix_only
@pytest.mark.parametrize("how", ["SIGINT", "SIGTERM", "SIGKILL"])
@pytest.mark.slow
@pytest.mark.sampled
def test_an_interrupted_run_leaves_the_old_result(how):
    cli("sample", "lgps-late", "--rows", "300000", "-o", "in.parquet")
    arguments = [*COMMAND, "run", "in.parquet", "-o", write("out.csv", "old"), "--force"]
    process = subprocess.Popen(
        arguments, stderr=subprocess.PIPE, text=True, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    while process.poll() is None and not is_being_written():
        time.sleep(0.01)
    process.send_signal(getattr(signal, how))
    said = process.communicate()[1]
    assert Path("out.csv").read_text() == "old"
    if how != "SIGKILL":
        assert (process.returncode, said.strip(), names_here()) == (
            2,
            "Error: Stopped. Nothing was written.",
            ["in.parquet", "out.csv"],
        )
