"""A new calculation, touching no other file, gets validation, audit columns, formulas, a template and `explain`."""

from datetime import date

import openpyxl
import pytest

from batch.reports.templates.extract_book import write_template
from batch.schemes import CALCULATIONS, common
from batch.workings.vocabulary import AGE_MONTHS, FACTOR, Calculation, DeclaredTable, Needs, complete_months, money
from scripts.regenerate import regenerate
from tests.helpers import cli, codes, editing, sheet_rows
from tests.reports.recalculating import assert_live_equals_python


def define(work, member):
    months = complete_months(member.date_of_birth, member.retirement_date)
    age = work.age = work.step("age_months", months, "Age at retirement", AGE_MONTHS, "1")
    factor = work.step("factor", work.table("LR1").at(age), "Late factor", FACTOR, "2")
    work.headline("total_pension", member.pension * factor, "Total pension", "3", before=member.pension)


TRIAL = Calculation(
    id="trial-late",
    title="A trial",
    guidance="None: it is made up",
    basis="Before commutation.",
    fields=(common.DATE_OF_BIRTH, common.RETIREMENT_DATE, money("pension", "Pension", "A year.", required=True)),
    define=define,
    dated_by="retirement_date",
    needs=Needs(tables=(DeclaredTable("LR1"),)),
)


@pytest.mark.slow
def test_a_new_calculation(monkeypatch, tmp_path):
    monkeypatch.setitem(CALCULATIONS, TRIAL.id, TRIAL)  # A folder in batch/schemes is found without this.
    with (tmp_path / "in.xlsx").open("wb") as file:
        write_template(file, TRIAL)
    with editing("in.xlsx") as book:
        for member_id, year, pension in (("a", 2020, 3650), ("b", 2020, -1), ("c", 2040, 1)):
            book[TRIAL.id].append([member_id, None, date(1950, 6, 1), date(year, 8, 1), pension])

    assert cli("run", "in.xlsx", "-o", "out.xlsx").exit_code == 1
    ok, negative, too_old = sheet_rows("out.xlsx", TRIAL.id)
    assert (ok["age_months"], ok["factor"], ok["total_pension"]) == (842, 1.209, 4412.85)
    assert "out_of_range" in codes(negative)
    assert "outside_table" in codes(too_old)
    assert_live_equals_python("out.xlsx", TRIAL.id)
    assert "£3,650.00 × 1.209 = £4,412.85" in cli("explain", "in.xlsx", "a").stdout


@pytest.mark.slow
def test_regenerating_gives_it_a_template_and_a_page(monkeypatch, tmp_path):
    monkeypatch.setitem(CALCULATIONS, TRIAL.id, TRIAL)
    regenerate(tmp_path)

    template = openpyxl.load_workbook(tmp_path / "templates" / "trial-late.xlsx")[TRIAL.id]
    assert [cell.value for cell in template[1]][2:5] == ["date_of_birth", "retirement_date", "pension"]
    assert "| `factor` | Late factor |" in (tmp_path / "docs/calculations/trial-late.md").read_text(encoding="utf-8")
    assert not (tmp_path / "input" / "sample-trial-late.xlsx").exists()  # It has no made-up members.
