"""What Windows does differently. All but the double-clicks run on any system."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
import rich.console

from batch import files
from batch.cli.terminal import say
from batch.errors import CannotRun
from batch.tasks import init
from tests.helpers import CASES, COMMAND, cli, write

SOURCE = CASES / "nuvos-lps.csv"
AWKWARD_FOLDER = Path("Année & Co (2026) [new]!")
windows_only = pytest.mark.skipif(os.name != "nt", reason="needs cmd.exe")


@pytest.mark.slow
def test_arguments_are_taken_as_typed():
    write("results1.csv", "mine")
    subprocess.run([*COMMAND, "run", SOURCE, "-o", "results[1].csv", "--force"], capture_output=True, check=False)
    assert Path("results1.csv").read_text() == "mine"
    assert Path("results[1].csv").exists()


@pytest.mark.parametrize("method", ["replace", "unlink"])
@pytest.mark.slow
def test_a_file_that_a_scanner_holds_for_a_moment(method, monkeypatch):
    real, refusals = getattr(Path, method), iter(range(3))

    def held(path, *arguments, **options):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "in use")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, held)
    assert cli("run", SOURCE, "-o", "out.csv").exit_code < 2
    assert [path.name for path in Path().iterdir()] == ["out.csv"]


def test_abandoned_partial_files_are_cleared_but_not_those_in_use():
    old, recent = (Path(write(f".{name}.xlsx.0123abcd.partial", "members")) for name in ("old", "recent"))
    os.utime(old, (0, 0))
    with files.writing(Path("out.csv"), force=True) as outputs:
        outputs.keep_open(Path("out.csv")).write(b"first")
        same_target = Path(write(".out.csv.0123abcd.partial", "members"))
        cli("run", SOURCE, "-o", "out.csv")
    assert (old.exists(), same_target.exists(), recent.exists()) == (False, False, True)
    assert Path("out.csv").read_text() == "first"


@pytest.mark.slow
def test_a_closed_pipe_is_no_failed_write():
    cli("sample", "nuvos-lps", "--rows", "3000", "-o", "a.csv")
    with subprocess.Popen(
        [*COMMAND, "run", "a.csv", "-o", "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert b"Error" not in process.stderr.read()


@pytest.mark.usefixtures("capfd")  # So that standard output is a file, however the tests are run.
def test_a_failed_write_is_no_closed_pipe(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(CannotRun, match=r"Could not write out\.csv"), files.writing(Path("out.csv")):
        raise OSError(errno.EINVAL, "Invalid argument")


@pytest.mark.slow
def test_a_python_file_in_the_working_folder_is_not_run():
    write("calendar.py", "raise SystemExit(9)")
    assert subprocess.run([*COMMAND, "check", SOURCE], capture_output=True, check=False).returncode < 2


@pytest.mark.parametrize(("is_classic", "shown"), [(True, "Done\n"), (False, "\x1b[1mDone\x1b[0m\n")])
def test_styles_are_kept_from_a_console_that_would_print_their_codes(is_classic, shown, monkeypatch, capsys):
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: is_classic)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys, "platform", "win32")
    say("Done", bold=True)
    assert capsys.readouterr().err == shown


def double_click(launcher):
    """Runs the file as Explorer does, though from another folder, and presses a key at the pause."""
    return subprocess.run(f'cmd /c ""{launcher.absolute()}" "', input=b"\r\n", capture_output=True, check=False)


@windows_only
@pytest.mark.slow
def test_a_double_click_runs_the_jobs_of_its_own_folder_and_gives_their_status():
    (AWKWARD_FOLDER / "input").mkdir(parents=True)
    write(
        AWKWARD_FOLDER / "input" / "lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\na,,2022-06-01,1\n"
    )
    cli("init", AWKWARD_FOLDER)
    clicked = double_click(AWKWARD_FOLDER / init.LAUNCHER)
    assert clicked.returncode == 1, clicked.stderr
    assert len(list((AWKWARD_FOLDER / "output").glob("results-*.xlsx"))) == 1


@windows_only
@pytest.mark.slow
def test_a_double_click_on_a_computer_without_the_program_says_to_install_it(monkeypatch):
    monkeypatch.setattr(sys, "executable", str(Path("gone", "python.exe").absolute()))
    monkeypatch.setenv("PATH", str(Path(os.environ["SYSTEMROOT"], "System32")))
    cli("init")
    clicked = double_click(Path(init.LAUNCHER))
    assert clicked.returncode == 2
    assert b"Install pension-batch on this computer" in clicked.stdout
