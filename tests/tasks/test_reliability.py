"""Nothing is lost when things go wrong, and nothing depends on where the chunks fall."""

import errno
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import openpyxl
import pytest
from click.testing import CliRunner

from batch import files
from batch.cli import main
from batch.extracts.formats import delimited
from batch.extracts.layout import survey
from batch.results import recalculation
from batch.tasks import preparing
from tests.helpers import (
    CASES,
    COMMAND,
    cli,
    codes,
    made_up,
    page,
    posix_only,
    read_csv,
    refusal,
    run,
    sheet_rows,
    write,
    write_book,
)

SOURCE = CASES / "lgps-late.csv"
HEADER = "member_id,date_of_birth,retirement_date,pension_pre2009"
MEMBER = "a,1956-06-01,2022-06-01,1000"


def names_here():
    return sorted(path.name for path in Path().iterdir())


@pytest.mark.slow
def test_results_do_not_depend_on_the_chunks(monkeypatch):
    members = made_up("lgps-late", 120).astype(object)
    members.loc[119, "member_id"] = members.member_id[0]
    members.loc[[1, 118], "date_of_birth"] = ["03/04/1955", "03/25/1955"]
    members.loc[:100, "credit_pension"] = None
    members.loc[50, "employer"] = 'two\nlines, "quoted"'
    members.to_csv("lgps-late.csv", index=False)

    def everything():
        cli("run", "lgps-late.csv", "-o", "out.xlsx", "--force", "--group-by", "employer", "--formulas", "30")
        return (
            run("lgps-late.csv"),
            sheet_rows("out.xlsx", "lgps-late check"),
            page("out.xlsx", "Summary"),
            page("out.xlsx", "Chart data"),
        )

    whole = everything()
    assert "repeated_key" in codes(whole[0][0])
    assert "ambiguous_date" in codes(whole[0][1])
    monkeypatch.setattr(recalculation, "CHUNK_ROWS", 7)
    monkeypatch.setattr(delimited, "BLOCK_CHARACTERS", 900)
    monkeypatch.setattr(survey, "_KEPT_BYTES", 0)
    assert everything() == whole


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
    extract, theirs = (
        write("lgps-late.csv", f"{HEADER}\n{MEMBER}\n"),
        write("theirs.csv", "member_id,total_pension\na,1\n"),
    )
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


def limited(limit, size, *arguments):
    code = (
        f"import resource; resource.setrlimit(resource.{limit}, ({size}, {size})); from batch.cli import main; main()"
    )
    return subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)], capture_output=True, text=True, timeout=120
    )


@posix_only
@pytest.mark.parametrize("target", ["out.xlsx", "out.csv", "out.parquet"])
@pytest.mark.slow
def test_a_full_disk(target):
    """A cap on file size fails a write part-way, just as a full disk does."""
    result = limited("RLIMIT_FSIZE", 9000, "run", SOURCE, "-o", write(target, "old"), "--force")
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


def under_a_memory_cap(path):
    return limited("RLIMIT_DATA", 2 * 1024**3, "run", path, "-o", "-")


def bomb():
    write_book("small.xlsx", Data=[HEADER.split(","), MEMBER.split(",")])
    with ZipFile("small.xlsx") as small, ZipFile("lgps-late.xlsx", "w", ZIP_DEFLATED) as large:
        for name in small.namelist():
            large.writestr(name, small.read(name) + b" " * (150 * 1024**2 if "sheet1" in name else 0))
    return "lgps-late.xlsx"


def diagonal():
    book = openpyxl.Workbook()
    for n in range(1, 16_000):
        book.active.cell(60 * n, n, 1)
    book.save("lgps-late.xlsx")
    return "lgps-late.xlsx"


PAST_THE_LIMITS = {
    "unpacked size": bomb,
    "scattered cells": diagonal,
    "columns": lambda: write("lgps-late.csv", f"{HEADER}{',x' * 5000}\n{MEMBER}\n"),
    "cell length": lambda: write("lgps-late.csv", f"{HEADER},note\n{MEMBER},{'x' * 40_000}\n"),
    "line length": lambda: write("lgps-late.csv", f"{HEADER},note\n{MEMBER},{'x' * 9_000_000}\n"),
    "repeat number": lambda: write("teachers-late.csv", f"{HEADER},debit_999999999_pension\n{MEMBER},1\n"),
    "span of years": lambda: write("afps-late.csv", f"{HEADER},accrued_1015,accrued_9999\n{MEMBER},1,1\n"),
}


@posix_only
@pytest.mark.parametrize("limit", PAST_THE_LIMITS)
@pytest.mark.slow
@pytest.mark.sampled
def test_past_a_limit_the_file_is_refused(limit):
    result = under_a_memory_cap(PAST_THE_LIMITS[limit]())
    assert result.returncode == 2
    assert "limit" in result.stderr


@posix_only
@pytest.mark.parametrize("corner", ["XFD1048576", "XFD1", "Z1048576"])
@pytest.mark.slow
def test_a_stray_cell_far_away_spoils_nothing(corner):
    book = openpyxl.load_workbook(write_book("lgps-late.xlsx", Data=[HEADER.split(","), MEMBER.split(",")]))
    book.active[corner] = "stray"
    book.save("lgps-late.xlsx")
    result = under_a_memory_cap("lgps-late.xlsx")
    assert (result.returncode, result.stdout.splitlines()[1][:14]) == (0, "a,ok,,1036.50,"), result.stderr


@posix_only
@pytest.mark.slow
def test_one_absurd_opening_year_spoils_only_its_row():
    members = made_up("nuvos-age-addition", 20)
    members.loc[3, "opening_year"] = 1015
    members.to_csv("nuvos-age-addition.csv", index=False)
    result = under_a_memory_cap("nuvos-age-addition.csv")
    assert [line.split(",")[1] for line in result.stdout.splitlines()[1:]] == ["ok"] * 3 + ["rejected"] + ["ok"] * 16


@pytest.mark.slow
def test_the_widest_extract_allowed_still_runs():
    years = {
        f"{name}_{year}": value for year in range(1990, 2099) for name, value in (("accrued", 0.5), ("cpi_pct", 1))
    }
    header = ",".join(["member_id,dob,retirement_date,opening_year,opening_balance", *years])
    write(
        "nuvos-age-addition.csv", f"{header}\na,2034-01-01,2099-04-01,1990,0.5,{','.join(map(str, years.values()))}\n"
    )
    for rounding in ("each_part", "total_only"):
        assert (
            cli(
                "run", "nuvos-age-addition.csv", "-o", "out.xlsx", "--force", "--convention", f"rounding={rounding}"
            ).exit_code
            == 0
        )


def test_no_traceback_without_debug(monkeypatch):
    monkeypatch.setattr(preparing, "prepare", lambda request, options: 1 / 0)
    plain, debug = (CliRunner().invoke(main, ["check", str(SOURCE), *more]) for more in ([], ["--debug"]))
    assert (plain.exit_code, "--debug" in plain.stderr) == (2, True)
    assert isinstance(debug.exception, ZeroDivisionError)


@posix_only
@pytest.mark.slow
def test_a_progress_bar_appears_on_a_terminal():
    import pty

    reader, terminal = pty.openpty()
    code = "from batch.cli import main, terminal; terminal._PATIENCE_SECONDS = 0; main()"
    process = subprocess.Popen(
        [sys.executable, "-c", code, "check", SOURCE],
        stderr=terminal,
        stdout=subprocess.DEVNULL,
        env=os.environ | {"TERM": "xterm"},
    )
    os.close(terminal)  # So that reading fails, not hangs, if the command dies.
    shown = b""
    while b"Factors:" not in shown:
        shown += os.read(reader, 4096)
    process.wait()
    assert b"100%" in shown
    assert "%" not in cli("check", SOURCE).stderr
