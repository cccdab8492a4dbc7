"""No pound goes missing, or is counted twice, in silence."""

import re
import shutil
from datetime import date
from pathlib import Path

import pytest

import batch
from batch.schemes import CALCULATIONS
from tests.factors.editing import edit_factors
from tests.helpers import CASES, ROOT, cli, codes, made_up, outcome_of, page, refusal, run, write, write_book

DOUBTFUL = CASES / "doubtful"
HEADERS = {
    "lgps-late": ("date_of_birth,retirement_date,pension_pre2009", "1956-06-01,2022-06-01,1000"),
    "teachers-late": (
        "date_of_birth,retirement_date,npa65_pension_to_65,npa65_pension_after_65",
        "1955-06-01,2021-06-01,1000,0",
    ),
    "pcsps-early": ("section,date_of_birth,retirement_date,pension", "premium,1962-01-01,2018-01-01,1000"),
    "afps-late": ("date_of_birth,retirement_date,accrued_2020", "1960-04-01,2021-04-01,1000"),
}


def with_column(header, *cells, calculation="lgps-late"):
    names, member = HEADERS[calculation]
    lines = [f"member_id,{names},{header},note", *(f"m{n},{member},{cell},x" for n, cell in enumerate(cells))]
    return write(f"{calculation}.csv", "\n".join(lines))


def outcomes(*arguments):
    return [outcome_of(row) for row in run(*arguments)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("debit-row-twice", ["rejected bad_detail"]),
        ("teachers-late-debit.csv", ["referred column_not_used pension_not_split"]),
        ("lgps-late-debit.csv", ["referred column_not_used"] * 2),
        ("pcsps-early-ill-health.csv", ["referred column_not_used"]),
    ],
)
@pytest.mark.slow
def test_rows_that_get_no_figure(name, expected):
    assert outcomes(DOUBTFUL / name) == expected


@pytest.mark.parametrize(
    ("name", "pension"), [("teachers-late-deferred.csv", "10000.00"), ("pcsps-early-linked-debit.csv", "3810.00")]
)
def test_rows_that_get_the_right_figure(name, pension):
    assert run(DOUBTFUL / name, "--strict")[0]["total_pension"] == pension


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        (
            "lgps-late-units.csv",
            [
                "unlikely_amount",
                *["lump_sum_out_of_proportion"] * 2,
                "percentage_looks_like_fraction",
                "unlikely_percentage",
            ],
        ),
        ("nuvos-age-addition-cpi.csv", ["percentage_looks_like_fraction"]),
        ("added-years-capital-yield.csv", ["percentage_looks_like_fraction", None]),
        ("afps-late-reval.csv", ["factor_looks_like_percentage", None]),
        ("teachers-late-unsplit.csv", ["pension_not_split"]),
        ("augmentation-member-under55.csv", ["pension_at_55_doubtful", "pension_at_55_doubtful", None]),
    ],
)
@pytest.mark.slow
def test_unlikely_rows_are_warned_of_and_strictness_refers_them(name, warned):
    assert cli("check", DOUBTFUL / name).exit_code == 0
    for code, lenient, strict in zip(warned, run(DOUBTFUL / name), run(DOUBTFUL / name, "--strict"), strict=True):
        assert strict["status"] == ("referred" if code else "ok")
        assert code is None or code in codes(lenient) & codes(strict)


@pytest.mark.slow
@pytest.mark.parametrize("calculation", CALCULATIONS)
def test_sound_data_stays_quiet(calculation, loaded):
    results = batch.calculate(made_up(calculation, 3000), calculation, loaded, strict=True)
    assert (results["status"] != "ok").mean() < 0.005


@pytest.mark.slow
def test_thresholds_come_from_the_factor_file(factor_file):
    extract = with_column("name", "Ash")
    edit_factors(factor_file, "Thresholds", B4=999)
    assert outcomes(extract) == ["ok unlikely_amount"]


def test_an_amount_far_beyond_its_column():
    members = made_up("nuvos-lps", 10)[["member_id", "date_of_birth", "retirement_date"]]
    results = batch.calculate(members.assign(pension=[*range(900, 909), 90_000]), "nuvos-lps")
    assert [index for index, row in results.iterrows() if "amount_stands_out" in codes(row)] == [9]


@pytest.mark.parametrize(
    ("calculation", "header", "cell", "nil"),
    [
        ("lgps-late", "AA Debit", "250", "0.00"),
        ("lgps-late", "Scheme Pays (£)", "£250.00", "-"),
        ("lgps-late", "APC", "250", ""),
        ("lgps-late", "Pension sharing order?", "Y", "N"),
        ("teachers-late", "AddedYearsPension", "250.10", "NULL"),
        ("teachers-late", "Notes", "Deferred since 2015", "Not deferred"),
        ("teachers-late", "Date of deferment", "01/02/2015", ""),
        ("afps-late", "Deferred?", "Yes", "No"),
        ("afps-late", "pension_debit", "250", "0"),
        ("pcsps-early", "Reason", "Ill-health tier 1", "Voluntary"),
        ("pcsps-early", "IHR", "1", "0"),
    ],
)
@pytest.mark.slow
def test_a_column_that_bears_on_the_figure_refers_its_rows(calculation, header, cell, nil):
    extract = with_column(header, cell, nil, calculation=calculation)
    assert outcomes(extract) == ["referred column_not_used", "ok"]
    assert outcomes(extract, "--columns", write("map.csv", f"{header},ignore")) == ["ok", "ok"]


@pytest.mark.slow
def test_deferment_is_no_matter_where_it_changes_nothing():
    assert outcomes(with_column("Status", "Deferred")) == ["ok"]
    assert outcomes(with_column("Left as", "Deferred", calculation="pcsps-early")) == ["ok"]
    assert outcomes(with_column("Deferment days", "365", calculation="teachers-late")) == ["ok"]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Scheme", ["LGPS", "LGPS"]),
        ("Scheme", ["101", "205"]),
        ("Employer", ["1042", "2210"]),
        ("Joined", ["1987", "2004"]),
        ("Payroll", ["004412", "120045"]),
        ("UPRN", ["41234567", "52345678"]),
        ("Age", ["66.5", "67"]),
        ("Service years", ["31.25", "12"]),
        ("Serv Yrs", ["31.258", "12.5"]),
        ("Direct debit", ["Y", "N"]),
        ("Started", ["01.04.1987", "28.08.1999"]),
        ("admin_total_pension", ["1036.50", "1036.50"]),
    ],
)
@pytest.mark.slow
def test_codes_and_years_are_not_amounts(header, cells):
    assert outcomes(with_column(header, *cells)) == ["ok", "ok"]


@pytest.mark.parametrize("header", ["09-15 Pen", "Tranche 2", "X", ""])
@pytest.mark.slow
def test_other_amounts_are_warned_of_and_totalled(header):
    extract = with_column(header, '"£1,200.50"', "", "800")
    assert outcomes(extract) == ["ok unused_amount", "ok", "ok unused_amount"]
    assert outcomes(extract, "--strict")[0] == "referred unused_amount"
    result = cli("run", extract, "-o", "out.xlsx")
    named = f"£2,000.50 in 2 rows under {header or 'column_E'!r}"
    assert result.exit_code == 0
    assert named in result.stderr
    assert named in str(page("out.xlsx", "Summary")).replace('"', "")


@pytest.mark.slow
@pytest.mark.parametrize("extension", ["xlsx", "csv", "parquet"])
def test_results_fed_back_stay_rejected(extension):
    source = DOUBTFUL / "lgps-late-fed-back.csv"
    for name in ("first", "second"):
        target = f"{name}.{extension}"
        assert cli("run", source, "--calculation", "lgps-late", "-o", target).exit_code == 1
        source = target
    assert outcomes(source, "--calculation", "lgps-late") == ["rejected rejected_before"]
    statement = cli("explain", source, "A1", "--calculation", "lgps-late").stdout
    assert "rejected_before" in statement
    assert "8,629.52" not in statement


@pytest.mark.slow
def test_sound_results_fed_back_are_as_quiet_as_before():
    cli("run", ROOT / "input" / "sample-teachers-late.xlsx", "-o", "out.xlsx")
    assert cli("check", "out.xlsx", "--strict").exit_code == 0


def test_one_copy_of_the_debit_and_twins():
    shutil.copytree(DOUBTFUL / "debit-row-twice", "in")
    write("in/debits.csv", "member_id,type,npa,date,pension,ref\nT1,divorce,65,01/09/2015,2600,a\n")
    assert run("in")[0]["total_pension"] == "3510.95"
    write("in/debits.csv", Path("in/debits.csv").read_text() + 'T1,PSO,65,2015-09-01,"2,600.00",b\n')
    assert outcomes("in") == ["rejected bad_detail"]
    write("m.csv", "member_id,regulation,resolution_date,children_pension_increase\nS,52,2000-09-15,100")
    assert outcomes("m.csv", write("children.csv", "member_id,child_dob\nS,1990-01-01\nS,1990-01-01")) == [
        "ok repeated_detail"
    ]


def test_the_same_extract_twice():
    Path("input").mkdir()
    for name in ("a.csv", "a - Copy.xlsx"):
        cli("sample", "lgps-late", "--rows", "5", "-o", Path("input", name))
    assert "counted twice" in refusal("run")


def test_a_mapped_header_that_has_gone():
    folder = DOUBTFUL / "renamed-header"
    assert re.search(
        "09-15 Pen.*Tranche 2", refusal("run", folder / "lgps-late.csv", "--columns", folder / "columns.csv")
    )
    assert outcomes(with_column("name", "Ash"), "--columns", folder / "columns.csv") == ["ok mapped_header_missing"]


def test_amounts_with_no_id_under_a_member():
    lines = Path(with_column("name", "Ash", "Birch")).read_text().splitlines()
    extract = write("lgps-late.csv", "\n".join([*lines[:2], ",,,500,,", lines[2], ",,,700,,"]))
    assert outcomes(extract) == [
        "referred amounts_without_id",
        "rejected missing_value",
        "ok amounts_without_id",
        "rejected missing_value",
    ]


def test_a_setting_that_changed_nothing_is_pointed_out():
    extract = with_column("councillor", "N", "")
    said = cli("check", extract, "--set", "retirement_date=2027-04-01", "--set", "councillor=Y").stderr
    assert re.findall(r"--set (\w+) CHANGED NOTHING", said) == ["retirement_date"]


@pytest.mark.slow
def test_impact_reports_a_sheet_that_it_could_not_read(factor_file):
    rows = [line.split(",") for line in Path(with_column("name", "Ash")).read_text().splitlines()]
    extract = write_book("a.xlsx", Members=rows, More=[["b", date(1956, 6, 1), 1234.5]])
    assert cli("impact", extract, "--against", factor_file, "-o", "out.xlsx").exit_code == 1
    assert "sheet More was NOT READ" in str(page("out.xlsx", "Summary"))
