"""The templates, samples and reference pages that are made from the definitions."""

import io
from pathlib import Path

import openpyxl
import pytest

from batch.schemes import CALCULATIONS
from scripts.manual_pages import calculation_page
from scripts.regenerate import generated
from tests.archives import parts_of
from tests.helpers import ROOT, cli


def comparable(path, content):
    """A workbook's parts, since its zip records the time; text without regard to git's line ends."""
    if path.suffix != ".xlsx":
        return content.replace(b"\r\n", b"\n")
    return parts_of(io.BytesIO(content))


@pytest.mark.slow
def test_generated_files_are_fresh():
    stale = [
        str(path)
        for path, made in generated().items()
        if comparable(path, made) != comparable(path, (ROOT / path).read_bytes())
    ]
    assert not stale, "Run: python -m scripts.regenerate"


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


@pytest.mark.parametrize("calculation", CALCULATIONS)
def test_the_manual_has_no_choice_inside_another_and_no_endless_sum(calculation, factors):
    page = calculation_page(CALCULATIONS[calculation], factors).partition("## Results")[2].partition("## Messages")[0]
    cells = [cell for line in page.splitlines() if line.startswith("|") for cell in line.split("|")]
    assert cells
    for cell in cells:
        assert len(cell) < 300, cell
        assert "(((" not in cell
        assert cell.count(", else ") <= 1, cell
