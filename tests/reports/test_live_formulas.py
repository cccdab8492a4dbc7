"""The live formulas, recalculated from scratch, against the Python values."""

import re
import shutil
from datetime import timedelta
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

from batch.extracts.columns.releases import is_original
from batch.factors.load import packaged_file
from batch.reports.live_formulas.selection import USUAL_COUNT
from batch.schemes import CALCULATIONS
from tests.factors.editing import (
    copy_as_edition,
    edit_factors,
    replaced_by,
    scaled,
    type_lgps_early,
    type_teachers_early,
)
from tests.helpers import CASES, cli, codes, editing, made_up, read_csv, refusal, sheet_rows, write
from tests.libreoffice import libreoffice, needs_libreoffice
from tests.reports.recalculating import (
    as_options,
    assert_live_equals_python,
    disagreements,
    recalculated,
    without_stored_values,
    workbook,
)
from tests.schemes.agreement import OTHER_CONVENTIONS, in_great_britain
from tests.schemes.sound_members import SOUND, cells
from tests.schemes.test_rules import RULES

# In Excel 2016 and in LibreOffice.
SHARED_FUNCTIONS = """ABS AND CHOOSE COUNT COUNTIF DATE DAY EDATE EOMONTH IF IFERROR INDEX INT ISNUMBER MATCH
    MAX MIN MOD MONTH N NA NOT OR PRODUCT ROUND ROWS SUM SUMPRODUCT TRIM YEAR"""


pytestmark = pytest.mark.usefixtures("loaded_factor_file")


def extract(calculation, rows=30):
    """Made-up members, the computed cases and every rule's member, referrals included."""
    rules = [
        cells(SOUND[calculation]) | cells(change)
        for change, outcome, *_ in RULES[calculation]
        if "rejected" not in outcome
    ]
    frames = [
        made_up(calculation, rows).astype("string"),
        *(pd.read_csv(path, dtype=str) for path in CASES.glob(f"{calculation}.csv")),
        pd.DataFrame(rules),
    ]
    if calculation == "arrears":  # Each has a schedule of many lines.
        frames[:2] = (frame[:5] for frame in frames[:2])
    if calculation in ("pcsps-early", "nuvos-lps"):
        frames.append(in_great_britain(calculation, rows).astype("string"))
    members = pd.concat(frames, ignore_index=True)
    members["member_id"] = [f"M{n}" for n in range(len(members))]
    members.to_csv(f"{calculation}.csv", index=False)
    return f"{calculation}.csv"


@pytest.mark.parametrize("conventions", [{}, OTHER_CONVENTIONS], ids=["default", "other"])
@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
def test_formulas_equal_python(calculation, conventions):
    assert_live_equals_python(workbook(extract(calculation), *as_options(conventions)), calculation)


@pytest.mark.slow
def test_formulas_follow_the_early_tables(loaded_factor_file):
    type_lgps_early(loaded_factor_file, 4.4, 8.6, 12.3)
    type_teachers_early(loaded_factor_file)
    for calculation in ("lgps-late", "teachers-late"):
        assert_live_equals_python(workbook(extract(calculation)), calculation)


@pytest.mark.parametrize("calculation", ["alpha", "pcsps-early", "nuvos-lps"])
@pytest.mark.slow
def test_formulas_refer_where_tables_are_not_loaded(calculation):
    assert_live_equals_python(workbook(extract(calculation), "--factors", packaged_file()), calculation)


def add_second_editions(book):
    copy_as_edition(
        book, "LGPS_402", "2023-10-01", replaced_by(*((year, 0.009 + year / 1000, 0) for year in range(1, 9)))
    )
    copy_as_edition(book, "P1LPSNUV", "2023-01-01", replaced_by((65, 67, 5), (68, 69, 5.5), (70, 73, 6.5), (74, 77, 7)))
    copy_as_edition(book, "P1AANUV", "2019-01-01", replaced_by((65, 68, 5), (69, None, 6.25)))
    copy_as_edition(book, "P1ER65NUV", "2027-01-01", replaced_by((1, 5, 4.5), (6, None, 3.5)))
    copy_as_edition(book, "MVA", "2005-01-01", replaced_by((1, 1.2), (2.5, 1.1), (4.5, 0.95)))
    for table in ("LR1", "LR2", "AFPS_402", "P1ER60PEN1", "P1ER60LS2_B"):
        copy_as_edition(book, table, "2024-01-01", scaled(0.98))
    for table in ("AUG_MEMBER", "AUG_CHILD", "AUG_BEFORE_55"):
        copy_as_edition(book, table, "2003-01-01", scaled(1.1))


@pytest.fixture(scope="module")
def two_editions(loaded_file, tmp_path_factory):
    path = shutil.copyfile(loaded_file, tmp_path_factory.mktemp("editions") / "factors.xlsx")
    with editing(path) as book:
        add_second_editions(book)
    return path


@pytest.mark.parametrize("calculation", [name for name in CALCULATIONS if is_original(CALCULATIONS[name])])
@pytest.mark.slow
@pytest.mark.sampled
def test_formulas_follow_editions(calculation, two_editions):
    strict = ["--strict-factors"] if calculation in ("teachers-late", "nuvos-age-addition") else []
    assert_live_equals_python(workbook(extract(calculation, 15), *strict, "--factors", two_editions), calculation)


@needs_libreoffice
@pytest.mark.parametrize("variant", ["default", "other conventions and editions"])
@pytest.mark.slow
@pytest.mark.sampled
def test_libreoffice_agrees(variant, request):
    others = [] if variant == "default" else ["--factors", request.getfixturevalue("two_editions")]
    path = workbook(
        *(extract(name, 15) for name in CALCULATIONS), *others, *as_options(OTHER_CONVENTIONS if others else {})
    )
    (saved,) = libreoffice("xlsx", without_stored_values(path))
    for calculation in CALCULATIONS:
        assert_live_equals_python(path, calculation, sheet_rows(saved, f"{calculation} check"))
    assert disagreements(*(sheet_rows(each, "arrears schedule") for each in (saved, path)))[:10] == []


def edit_check_sheet(path, calculation, change):
    with editing(path) as book:
        sheet = book[f"{calculation} check"]
        for row in sheet.iter_rows(min_row=5):
            change(dict(zip((cell.value for cell in sheet[4]), row, strict=True)))


def figures(rows):
    names = [name for name in rows[0] if re.match(r"total_|capital_value|appropriate_sum", name)]
    return [(row["status"], *(float(row[name]) for name in names if row["status"] == "ok")) for row in rows]


@pytest.mark.parametrize("days", [-45, 400, 9000])
@pytest.mark.parametrize("calculation", CALCULATIONS)
@pytest.mark.slow
@pytest.mark.sampled
def test_a_changed_date_gives_what_python_gives(calculation, days):
    """The larger moves go past the tables and the years that have columns, where there must be no number."""
    members = made_up(calculation, 4 if calculation == "arrears" else 15)
    moved = CALCULATIONS[calculation].dated_by
    members.to_csv(f"{calculation}.csv", index=False)
    path = workbook(f"{calculation}.csv")

    def move(row):
        row[moved].value += timedelta(days)

    edit_check_sheet(path, calculation, move)
    members[moved] += timedelta(days)
    members.to_csv(f"{calculation}.csv", index=False)
    cli("run", f"{calculation}.csv", "-o", "moved.csv")
    live = recalculated(path, f"{calculation} check")
    assert figures(live) == figures(read_csv("moved.csv"))
    # The date of a commutation decides only its limit, which made-up members do not reach.
    assert calculation == "commutation" or "DIFFERS" in {row["check"] for row in live}
    for row in live:
        assert row["status"] == "ok" or (list(row.values())[4] == row["status"] and row["messages"])


@pytest.mark.parametrize(
    ("name", "value"),
    [("npa60_pension", -1), ("npa60_pension", "tbc"), ("date_of_birth", None), ("retiring_from", "x")],
)
@pytest.mark.slow
def test_a_bad_input_typed_in_gives_no_number(name, value):
    made_up("teachers-late", 5).to_csv("teachers-late.csv", index=False)
    path = workbook("teachers-late.csv")
    edit_check_sheet(path, "teachers-late", lambda row: setattr(row[name], "value", value))
    assert {row["total_pension"] for row in recalculated(path, "teachers-late check")} == {"rejected"}


@pytest.mark.slow
def test_a_changed_factor_gives_what_python_gives(loaded_factor_file):
    source = extract("teachers-late")
    path = workbook(source)
    with editing(path) as book:
        ((sheet, cells_named),) = book.defined_names["LR1_factor"].destinations
        book[sheet][cells_named][1][0].value = 1.5  # 66 years 0 months.
    edit_factors(loaded_factor_file, "LR1", B13=1.5)
    cli("run", source, "-o", "changed.csv")
    live = recalculated(path, "teachers-late check")
    assert figures(live) == figures(read_csv("changed.csv"))
    assert {row["check"] for row in live if row["lr1"] == 1.5 and row["status"] == "ok"} == {"DIFFERS"}


REFERRED_IN_EVERY_WAY = """member_id,dob,retirement_date,pension_pre2009,pension_commuted,Pension debit,Bonus pension
sound,1956-06-01,2022-06-01,1000,100,,
twice,1956-06-01,2022-06-01,1000,100,,
twice,1956-06-01,2022-06-01,2000,,,
young,1960-06-01,2022-06-01,1000,100,,
large,1956-06-01,2022-06-01,9000000,,,
signed,1956-06-01,2022-06-01,9000000,100,,
half signed,1956-06-01,2022-06-01,9000000,,,250.00
unreadable,1956-06-01,2022-06-01,1000,Y,,
uncounted,1956-06-01,2022-06-01,1000,,,250.00
old factors,1958-06-01,2025-06-01,1000,,,
debited,1956-06-01,2022-06-01,1000,,120.00,
runs on,1956-06-01,2022-06-01,1000,,,
,,,500,,,
last,1956-06-01,2022-06-01,1000,,,
"""


def in_libreoffice(path, sheet):
    (saved,) = libreoffice("xlsx", without_stored_values(path))
    return sheet_rows(saved, sheet)


@pytest.mark.parametrize(
    ("formulas", "recalculate"),
    [("all", recalculated), ("1", recalculated), pytest.param("all", in_libreoffice, marks=needs_libreoffice)],
)
@pytest.mark.slow
def test_every_kind_of_referral_agrees_when_recalculated(formulas, recalculate):
    source = write("lgps-late.csv", REFERRED_IN_EVERY_WAY)
    signed = write(
        "signed.csv", "member_id,code,accepted_by\nsigned,unlikely_amount,Ann\nhalf signed,unlikely_amount,Ann"
    )
    options = ["--strict", "--strict-factors", "--accepted", signed, "--formulas", formulas]
    cli("run", source, "-o", "results.xlsx", *options, "--formulas-for", "twice", "--formulas-for", "signed")
    values = sheet_rows("results.xlsx", "lgps-late")
    assert [row["member_id"] for row in values if row["status"] == "ok"] == ["sound", "signed", "last"]
    assert {row["status"] for row in values if row["member_id"]} == {"ok", "referred"}
    from_reading = {"repeated_key", "unreadable_value", "unused_amount", "column_not_used", "amounts_without_id"}
    from_checks = {"before_npa", "unlikely_amount", "factors_may_be_superseded"}
    assert {code for row in values if row["status"] == "referred" for code in codes(row)} >= from_reading | from_checks
    live = recalculate("results.xlsx", "lgps-late check")
    assert {row["check"] for row in live} == {"agrees"}
    assert disagreements(live, sheet_rows("results.xlsx", "lgps-late check")) == []
    assert [row["messages"] for row in live if row["member_id"] == "twice"] == ["repeated_key"] * 2


@pytest.mark.slow
def test_a_formula_broken_on_purpose_is_caught():
    path = workbook(extract("teachers-late"))
    stored = sheet_rows(path, "teachers-late check")

    def break_it(row):
        row["age_months"].value += "+1"

    edit_check_sheet(path, "teachers-late", break_it)
    assert {"total_pension", "check"} <= {
        name for _, name, *_ in disagreements(recalculated(path, "teachers-late check"), stored)
    }


@pytest.mark.slow
def test_formulas_are_short_portable_and_hold_no_factors():
    for calculation in CALCULATIONS:
        made_up(calculation, 1).to_csv(f"{calculation}.csv", index=False)
    with ZipFile(workbook(".")) as package:
        formulas = [
            text
            for name in package.namelist()
            for text in re.findall("<f>(.*?)</f>", package.read(name).decode("latin-1"))
        ]
    assert len(formulas) > 500
    assert {name for formula in formulas for name in re.findall(r"([A-Z.]+)\(", formula)} <= set(
        SHARED_FUNCTIONS.split()
    )
    # The comparison's tolerance, and the lowest revaluation factor accepted.
    assert {number for formula in formulas for number in re.findall(r"\d+\.\d+", formula)} <= {"0.001", "0.5"}
    assert sorted(map(len, formulas))[len(formulas) // 2] < 100


def checked_ids(*arguments):
    cli("run", "teachers-late.csv", "-o", "results.xlsx", "--force", *arguments)
    return [row["member_id"] for row in sheet_rows("results.xlsx", "teachers-late check")]


@pytest.mark.slow
def test_who_gets_formulas():
    made_up("teachers-late", 600).to_csv("teachers-late.csv", index=False)
    chosen = checked_ids()
    values = pd.DataFrame(sheet_rows("results.xlsx", "teachers-late")).set_index("member_id")
    assert len(chosen) == USUAL_COUNT
    assert {values.total_pension.idxmax(), values.total_pension.idxmin(), values.age_months.idxmax()} <= set(chosen)
    assert values.loc[chosen].notna().any().equals(values.notna().any())
    assert checked_ids() == chosen
    assert len(checked_ids("--formulas", "7")) == 7
    assert checked_ids("--formulas", "none", "--formulas-for", "TP0000599") == ["TP0000599"]
    assert "nobody" in refusal("run", "teachers-late.csv", "-o", "other.xlsx", "--formulas-for", "nobody")
    cli("run", "teachers-late.csv", "-o", "none.xlsx", "--formulas", "none")
    assert "teachers-late check" not in openpyxl.load_workbook("none.xlsx").sheetnames
