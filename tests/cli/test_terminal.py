"""What the command shows on a terminal, and how little it loads to show its help."""

import os
import re
import subprocess
import sys

import pytest
from click.testing import CliRunner

import batch
from batch.cli import main
from batch.tasks import preparing
from tests.helpers import CASES, COMMAND, cli, posix_only, write

SOURCE = CASES / "lgps-late.csv"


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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "shown"),
    [("--help", "reconcile"), ("reconcile --help", "--arrears-to DATE"), ("--version", batch.__version__)],
)
def test_help_and_version_import_nothing_heavy(arguments, shown):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments.split()]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert shown in result.stdout
    assert "click" in result.stderr
    assert not re.search("pandas|numpy|pyarrow", result.stderr)


@pytest.mark.parametrize("code_page", ["cp437", "cp1252", "ascii"])
@pytest.mark.slow
@pytest.mark.sampled
def test_a_legacy_console(code_page):
    extract = write(
        "lgps-late é.csv", "member_id,dob,retirement_date,pension_pre2009,gmp_in_payment\nŁ,1/6/1956,1/6/2022,1000,1\n"
    )
    environment = os.environ | {"PYTHONIOENCODING": code_page}
    statement, table = (
        subprocess.run([*COMMAND, *arguments], capture_output=True, check=True, env=environment).stdout
        for arguments in (["explain", extract, "Ł"], ["run", extract, "-o", "-"])
    )
    assert b"1,000.00 - " in statement
    assert "Ł,ok".encode() in table
