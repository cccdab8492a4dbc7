"""What Windows does differently. These run on any system."""

import errno
import os
import subprocess
from pathlib import Path

import pytest

from batch import files
from tests.helpers import CASES, COMMAND, cli, write

SOURCE = CASES / "nuvos-lps.csv"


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


@pytest.mark.slow
def test_a_python_file_in_the_working_folder_is_not_run():
    write("calendar.py", "raise SystemExit(9)")
    assert subprocess.run([*COMMAND, "check", SOURCE], capture_output=True, check=False).returncode < 2
