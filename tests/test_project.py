"""The generated files and the working folder."""

import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest

import batch
from batch.extracts.cells.problems import READING_CODES
from scripts.regenerate import generated
from tests.helpers import CASES, COMMAND, ROOT, cli, refusal, write


def comparable(path, content):
    """A workbook's parts, since its zip records the time; text without regard to git's line ends."""
    if path.suffix != ".xlsx":
        return content.replace(b"\r\n", b"\n")
    with ZipFile(io.BytesIO(content)) as package:
        return {name: package.read(name) for name in package.namelist()}


@pytest.mark.slow
def test_generated_files_are_fresh():
    stale = [
        str(path)
        for path, made in generated().items()
        if comparable(path, made) != comparable(path, (ROOT / path).read_bytes())
    ]
    assert not stale, "Run: python -m scripts.regenerate"


def test_every_reading_code_is_used_and_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "batch" / "extracts").rglob("*.py"))
    raised = r'(?:Fault\(|(?<!\.)problem\(|Status\.\w+,|status,|about_cells\(source, [^"\n]+,)\s*"([a-z_]+)",'
    assert set(re.findall(raised, source)) <= set(READING_CODES)
    # A code is spelt out once in the list, and again where it is raised, unless a constant serves for both.
    unused = [code for code in READING_CODES if source.count(f'"{code}"') < 2 and source.count(code.upper()) < 3]
    assert not unused


@pytest.mark.slow
def test_the_shipped_samples_run_clean():
    assert cli("run", ROOT / "input" / "sample-*", "--formulas", "5").exit_code == 0
    assert len(list(Path("output").glob("results-20*.xlsx"))) == 1


def test_a_template_helps_and_validates():
    sheet = openpyxl.load_workbook(ROOT / "templates" / "pcsps-early.xlsx")["pcsps-early"]
    header = {cell.value: cell for cell in sheet[1]}
    rules = {
        sheet.cell(1, next(iter(rule.sqref.ranges)).min_col).value: rule
        for rule in sheet.data_validations.dataValidation
    }
    assert all(cell.comment for cell in header.values())
    assert "Before pension increases" in header["pension"].comment.text
    assert ["*" in header[name].number_format for name in ("section", "pension")] == [True, False]
    assert [rules[name].type for name in ("section", "date_of_birth", "pension")] == ["list", "date", "decimal"]
    assert sheet.column_dimensions["A"].number_format == "@"


@pytest.mark.slow
def test_init_never_replaces_a_file_or_puts_samples_among_real_members():
    Path("input").mkdir()
    write("input/mine.csv", "mine")
    write("factors.xlsx", "mine")
    assert cli("init").exit_code == 0
    assert (Path("factors.xlsx").read_text(), [path.name for path in Path("input").iterdir()]) == ("mine", ["mine.csv"])
    assert Path("run-pension-batch.bat").read_bytes().endswith(b"\r\npause\r\nexit /b %STATUS%\r\n")


def test_samples_left_among_real_members_are_set_aside():
    assert "pension-batch init" in refusal("run")
    Path("input").mkdir()
    shutil.copy(ROOT / "input" / "sample-nuvos-lps.xlsx", "input")
    shutil.copy(CASES / "nuvos-lps.csv", "input")
    said = cli("check").stderr
    assert ("Read nuvos-lps.csv" in said, "Read sample-" in said, "sample" in said) == (True, False, True)


@pytest.mark.slow
def test_help_and_version_import_no_pandas():
    for arguments in (["--help"], ["run", "--help"], ["--version"]):
        result = subprocess.run(
            [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments], capture_output=True, text=True, check=True
        )
        assert not re.search("pandas|numpy|pyarrow", result.stderr)
    assert batch.__version__ in result.stdout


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
