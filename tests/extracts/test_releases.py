"""A calculation or input that is added later must not change how an older extract is read."""

from dataclasses import replace
from pathlib import Path

import pytest

from batch.errors import NeedsMap
from batch.extracts.columns.releases import RELEASES, as_introduced, as_last_released, gained_inputs
from batch.extracts.contents.calculation_choice import named_in
from batch.extracts.contents.header_faults import header_faults
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.layout.finding import says_not_members
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from batch.schemes.common import RETIREMENT_DATE
from batch.workings.fields import day, money
from tests.helpers import cli, codes, refusal, run, write, write_book

LGPS = {"member_id": "a", "dob": "1956-06-01", "retirement_date": "2022-06-01", "pension_pre2009": 1000}
ALPHA = {"member_id": "a", "dob": "1956-06-01", "retirement_date": "2022-06-01", "pension": 9, "epa_1_pension": 9}
ADDED_YEARS = {"member_id": "a", "dob": "1956-06-01", "sex": "M", "calculation_date": "2010-06-01", "pension": 9}


@pytest.fixture
def next_release(monkeypatch):
    """Adds a calculation, and optional inputs to some old ones, and marks none of them in any way."""
    optional = (day("date_of_death", "Date of death", ""), money("pension_in_payment", "Pension in payment", ""))
    for name in ("lgps-late", "teachers-late", "alpha", "arrears"):
        old = CALCULATIONS[name]
        monkeypatch.setitem(CALCULATIONS, name, replace(old, fields=(*old.fields, *optional)))
    fields = (RETIREMENT_DATE, money("pension", "Pension", "", required=True), money("lump_sum", "Lump sum", ""))
    fields += (money("cash_taken", "Cash taken", ""),)
    monkeypatch.setitem(CALCULATIONS, "exchange", replace(CALCULATIONS["alpha"], id="exchange", fields=fields))


def extract_of(**sheets):
    path = write_book("members.xlsx", **{name: [list(row), list(row.values())] for name, row in sheets.items()})
    (extract,) = find_members(open_sheets(Path(path)), ReadOptions(), []).extracts
    return extract


@pytest.mark.parametrize("sheet", ["Members", "Exchange", "Commutation"])
@pytest.mark.parametrize("more", [{}, {"Date of death": "2024-01-01"}, {"Pension in payment": 1200}])
@pytest.mark.parametrize(
    ("member", "expected"),
    [(LGPS, "lgps-late"), (ALPHA, "alpha"), (ADDED_YEARS | {"yield_pct": 3}, "added-years-capital")],
)
@pytest.mark.slow
def test_an_old_extract_keeps_its_calculation(next_release, sheet, more, member, expected):
    assert extract_of(**{sheet: member | more}).calculation is CALCULATIONS[expected]


@pytest.mark.parametrize("sheet", ["Members", "Exchange"])
def test_a_new_calculation_takes_what_no_release_could_read(next_release, sheet):
    member = {"member_id": "a", "retirement_date": "2022-06-01", "pension": 1000, "cash_taken": 3000}
    assert extract_of(**{sheet: member}).calculation.id == "exchange"


def test_an_alpha_extract_without_its_factor_set_is_not_taken_for_nuvos():
    path = write_book("members.xlsx", Data=[list(ALPHA), list(ALPHA.values())])
    assert "no column for factor_set, which alpha needs" in refusal("run", path)


@pytest.mark.parametrize(
    "more", [{"Bth": "1956-06-01"}, {"dob": "1956-06-01", "section": "classic", "gmp": 1, "partner_pension": 1}]
)
def test_an_extract_that_half_fits_a_scheme_does_not_fall_to_commutation(more):
    member = {"member_id": "a", "retirement_date": "2022-06-01", "pension": 1000, "lump_sum": 3000, **more}
    with pytest.raises(NeedsMap, match="does not say which calculation"):
        extract_of(Members=member)


def test_commutation_is_known_by_a_column_of_its_own():
    member = {"member_id": "a", "retirement_date": "2022-06-01", "pension": 1000, "pension_commuted": 100}
    assert extract_of(Members=member).calculation.id == "commutation"
    assert extract_of(Members=member | {"dob": "1956-06-01"}).calculation.id == "nuvos-lps"


def test_a_later_input_is_read_by_its_name_but_never_guessed_at(next_release):
    assert "date_of_death" in extract_of(Members=LGPS | {"Date of death": "2024-01-01"}).fields
    assert not list(header_faults(extract_of(Members=LGPS | {"Death date": "2024-01-01"}), [], []))


def test_a_later_input_makes_members_of_no_other_sheet(next_release):
    member = {"member_id": "a", "dob": "1956-06-01", "retirement_date": "2022-06-01", "npa60_pension": 1000}
    debit = {"member_id": "a", "debit_date": "2010-01-01", "debit_pension": 100, "Date of death": "2024-01-01"}
    deaths = {"member_id": "a", "Date of death": "2024-01-01"}
    assert extract_of(Members=member, Debits=debit, Deaths=deaths).details.sheet.name == "Debits"


def test_every_released_input_is_still_there():
    for release in RELEASES:
        for name, inputs in (*release.new_calculations.items(), *release.new_inputs.items()):
            kept = {each.name for each in as_last_released(CALCULATIONS[name]).fields}
            assert kept >= {each for each in inputs.split() if "." not in each}
    with pytest.raises(LookupError, match="was released with date_of_birth"):
        as_introduced(replace(CALCULATIONS["lgps-late"], fields=CALCULATIONS["lgps-late"].fields[1:]))


def arrears_with(header, cells, *options):
    heading = f"member_id,dob,start_date,correction_date,correct_pension,paid_pension,interest_basis,{header}\n"
    lines = [f"m{n},1950-01-01,2015-05-01,2015-07-01,5000,4900,none,{cell}\n" for n, cell in enumerate(cells)]
    return run(write("arrears.csv", heading + "".join(lines)), *options)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Died on", ["n/a", "-", "Alive", "still living", "No", "N"]),
        ("retiring_from", ["n/a", "-"]),
        ("last_day_of_service", ["N/A", "none"]),
        ("paid_career_average", ["n/a", "-"]),
    ],
)
def test_none_in_a_column_that_was_once_only_carried_is_blank(header, cells):
    blank, *others = arrears_with(header, ["", *cells], "--strict")
    assert {(row["status"], row["messages"], row["total_due"]) for row in others} == {("ok", "", blank["total_due"])}


@pytest.mark.parametrize(
    ("header", "cell", "statuses"),
    [
        ("retiring_from", "Pensioner", ["ok", "referred"]),
        ("last_day_of_service", "unknown", ["ok", "referred"]),
        ("Died on", "last spring", ["rejected", "rejected"]),
        ("beginning_date", "n/a", ["rejected", "rejected"]),
    ],
)
def test_other_text_there_is_a_doubt_unless_it_may_be_a_death(header, cell, statuses):
    rows = [arrears_with(header, [cell], *options)[0] for options in ((), ("--strict",))]
    assert [(row["status"], codes(row)) for row in rows] == [(status, {"unreadable_value"}) for status in statuses]


def test_an_input_that_a_release_has_checked_stays_checked():
    assert not {"factor_set", "beginning_date"} & gained_inputs(CALCULATIONS["pcsps-early"])


def test_a_later_name_counts_only_in_a_run_that_has_it():
    assert named_in("Arrears", [CALCULATIONS["lgps-late"]]) is None
    assert named_in("Arrears", [CALCULATIONS["arrears"]]).id == "arrears"
    assert named_in("LGPS late 2024").id == "lgps-late"


def test_an_administrators_sheet_named_arrears_pairs_its_members():
    write("a.csv", "member_id,dob,retirement_date,npa65_pension_to_65\nB,01/06/1950,01/08/2020,3650\n")
    write_book("theirs.xlsx", Arrears=[["member_id", "total_pension"], ["B", 4412.85]])
    result = cli("reconcile", "a.csv", "theirs.xlsx", "-o", "out.csv")
    assert result.exit_code == 0, result.output


def test_an_old_extract_is_not_taken_for_a_new_calculation():
    text = "member_id,date_of_birth,retirement_date,pension,start_date\nA,1950-01-01,2017-01-01,10000,1990-01-01\n"
    assert run(write("nuvos-lps.csv", text))[0]["total_pension"] == "11236.00"


def test_a_sheet_that_is_marked_in_the_words_of_a_stored_workbook_is_still_passed_over():
    assert says_not_members(["", "Rows that need someone. Never read as members."])
