"""Which published table is which of ours, whose it is, and what importing it would do. All figures are made up."""

from dataclasses import replace
from datetime import date

import pytest

from batch.errors import CannotRun
from batch.factors.importing.matching import pairings, shares_names
from batch.factors.importing.plan import Provenance, propose, with_editions
from batch.factors.importing.workbook import Labelled, Workbook, labelled_tables
from tests.factors.published_sheets import MONTHS, sheet_of, year

GRID = sheet_of(MONTHS, year(65))
RATES = sheet_of("1,0.01,0.001", "2,0.011,0.001")
REDUCTIONS = sheet_of("1,4", "2,8")
UNUSED = "not used by any calculation"


def table(name, figures=GRID, *, sheet="x-1", is_hidden=False, **labels):
    return Labelled(sheet, {"name": name, **labels}, figures, is_hidden)


def workbook(*tables, name="download.xlsx", cover=""):
    return Workbook(name, tables, [cover])


def test_labels_are_read_for_each_of_two_tables_side_by_side():
    sheet = sheet_of(
        "Table Reference:,1-1,,Table Reference,1-2",
        "Factor Status,Issued,,Date Factors Issued to Client,2023-06-29",
        "Gender,Unisex,,Description",
        "Assumption Set,2023,,60,2",
        "Table Reference,again",
        "60,1,far",
    )
    left, right = labelled_tables(sheet, "x-1", is_hidden=True)
    assert (left.name, left.label("status"), left.sheet, left.is_hidden) == ("1-1", "Issued", "x-1", True)
    assert [cell.text for cell in left.figures.cells] == ["Table Reference", "again", "60", "1", "far"]
    assert (right.name, right.issued, right.label("description")) == ("1-2", date(2023, 6, 29), "")
    assert [cell.text for cell in right.figures.cells] == ["60", "2"]


def test_a_list_of_tables_is_not_a_table_and_does_not_hide_one():
    sheet = sheet_of("Table Reference,Factor Status,Table Reference,1-2", "1-1,Issued,Factor Status,Issued")
    assert [each.name for each in labelled_tables(sheet, "x-1", is_hidden=False)] == ["1-2"]


def test_a_mistyped_label_fails_loudly():
    with pytest.raises(KeyError):
        table("LR1").label("shceme")


@pytest.mark.parametrize(
    ("name", "ours"),
    [("Table lr1", "LR1"), ("P1ER60LS2 - Table B", "P1ER60LS2_B"), ("P1ER65LS2 C", "P1ER65LS2_C"), ("F", "P1ER_F")],
)
def test_our_name_for_a_table(name, ours):
    assert table(name, reference="1-1").our_name == ours


def test_a_table_with_no_name_goes_by_its_sheet():
    assert table("").name == "x-1"


@pytest.mark.parametrize("text", ["2023-06-02", "2 June 2023 (extended 15 July 2023)", "2 Jun 2023", "02/06/2023"])
def test_the_date_of_issue(text):
    assert table("LR1", issued=text).issued == date(2023, 6, 2)


@pytest.mark.parametrize("text", ["", "soon", "31/02/2023"])
def test_an_unreadable_date_of_issue_is_unknown(text):
    assert table("LR1", issued=text).issued is None


@pytest.mark.parametrize(
    ("name", "cover", "factor_set", "says"),
    [
        ("a.xlsx", "", "gb", None),
        ("a.xlsx", "For the Cabinet Office", "gb", None),
        ("a.xlsx", "For the Cabinet Office", "ni", "Great Britain"),
        ("a.xlsx", "For the Department of Finance", "gb", "Northern Ireland"),
        ("CS_NI.xlsx", "", "gb", "Northern Ireland"),
        ("CS_NI.xlsx", "CS GB factors", "ni", "Great Britain"),
        ("a.xlsx", "Scotland, and England", "ni", "England and Wales or Scotland"),
    ],
)
def test_whose_a_workbook_says_it_is(name, cover, factor_set, says):
    expected = says and f"{name} says that it is for {says}"
    assert workbook(name=name, cover=cover).contradicts(factor_set) == expected


@pytest.mark.parametrize(
    ("theirs", "book", "ours"),
    [
        (table("402", RATES, scheme="LGPS Northern Ireland", kind="LRF"), {}, "LGPS_402"),
        (table("402", RATES, scheme="LGPS", kind="LRF"), {}, "LGPS_402"),
        (table("402", RATES, kind="LRF"), {"name": "LGPS_NI.xlsx"}, "LGPS_402"),
        (table("402", RATES, scheme="LGPS NI", kind="LRF"), {"cover": "England"}, "LGPS_402"),
        (table("402", RATES, scheme="LGPS England and Wales", kind="LRF"), {}, None),
        (table("402", RATES, scheme="LGPS", kind="LRF"), {"cover": "For Scottish Ministers"}, None),
        (table("402", RATES, scheme="Police", kind="LRF"), {"name": "LGPS.xlsx"}, None),
        (table("403", RATES, scheme="LGPS", kind="LRF"), {}, None),
        (table("402", RATES, scheme="LGPS", kind="CETV"), {}, None),
        (table("401", REDUCTIONS, scheme="LGPS", kind="ERF"), {}, "LGPS_EARLY"),
        (table("401", REDUCTIONS, scheme="LGPS Scotland", kind="ERF"), {}, None),
        (table("In-service", scheme="AFPS", kind="Late"), {"cover": "Scotland"}, "AFPS_402"),
        *((table(f"LR {n}", scheme="TPS England"), {}, f"LR{n}") for n in (1, 2, 3)),
        *((table(f"LR{n}", scheme="TPS Northern Ireland"), {}, None) for n in (1, 2, 3)),
        (table("ER", scheme="TPS", description="Early, NPA 65, active"), {}, "TEACHERS_EARLY"),
        (table("ER", scheme="TPS Scotland", description="Early, NPA 65, active"), {}, None),
        (table("ER", scheme="TPS", description="Early, NPA 65, active, career average"), {}, None),
        (table("F", scheme="Police"), {}, None),
    ],
)
def test_only_a_table_of_our_scheme_nation_and_shape_is_proposed(theirs, book, ours, factors):
    taken, left = pairings(workbook(theirs, **book), factors, None)
    assert [(each.ours, each.is_sure) for each in taken] == ([(ours, False)] if ours else [])
    assert left == ({} if ours else {UNUSED: [theirs.name]})


@pytest.mark.parametrize(
    ("factor_set", "expected", "unused"),
    [("gb", ["GB_P2ER65", "GB_P1ER_F"], ["P1AANUV", "P1CETV"]), ("ni", ["P2ER65", "P1ER_F", "P1AANUV"], ["P1CETV"])],
)
def test_civil_service_tables_are_taken_by_name_for_the_nation_given(factor_set, expected, unused, factors):
    sound = [table("P2ER65"), table("F", scheme="PCSPS"), table("P1AANUV"), table("P1CETV")]
    book = workbook(*sound, table("P2ER66", is_hidden=True), table("P2ER67", status="Withdrawn in 2020"))
    taken, left = pairings(book, factors, factor_set)
    assert [(each.ours, each.is_sure) for each in taken] == [(name, True) for name in expected]
    assert left == {UNUSED: unused, "hidden": ["P2ER66"], "withdrawn": ["P2ER67"]}


def test_a_nation_must_be_given_only_for_visible_civil_service_tables(factors):
    assert shares_names(workbook(table("LR1"), table("P2ER65")), factors)
    assert not shares_names(workbook(table("LR1"), table("P1CETV"), table("P2ER65", is_hidden=True)), factors)


def test_of_two_rivals_neither_is_taken(factors):
    with pytest.raises(CannotRun, match="P2ER65 on sheets x-1 and x-2"):
        pairings(workbook(table("P2ER65"), table("P2ER65", sheet="x-2")), factors, "ni")
    taken, left = pairings(workbook(table("LR1", scheme="TPS"), table("LR1", scheme="TPS", sheet="x-2")), factors, None)
    assert (taken, list(left.values())) == ([], [["x-1", "x-2"]])


ISSUE = Provenance("Made up", issued=date(2024, 1, 1), in_force=date(2024, 4, 1), doubtful_after=date(2030, 1, 1))
F = sheet_of("60,1.3", "65,1.7")


def holding(factors, name, sheet, about=ISSUE):
    return with_editions(factors, [propose(sheet, factors, name, about).edition])


def test_a_new_edition_has_the_particulars_given(factors):
    noted = factors.with_tables({"P1ER_F": (replace(factors.tables["P1ER_F"][0], note="Mine"),)})
    new = propose(F, noted, "P1ER_F", ISSUE).edition
    assert Provenance(new.source, new.issued, new.in_force, new.doubtful_after) == ISSUE
    assert (new.note, new.sheet) == ("Mine", "")
    assert propose(F, factors, "GB_P1ER_F", ISSUE).edition.note == ""


def test_editions_are_held_in_order_of_date_and_replace_a_waiting_sheet(factors):
    held = holding(holding(factors, "GB_P1ER_F", F), "GB_P1ER_F", F, replace(ISSUE, in_force=date(2020, 1, 1)))
    assert [each.in_force.year for each in held.tables["GB_P1ER_F"]] == [2020, 2024]


@pytest.mark.parametrize(
    ("sheet", "change", "is_held"),
    [
        (F, {}, True),
        (F, {"issued": None}, True),
        (F, {"in_force": date(2025, 1, 1)}, True),
        (F, {"in_force": date(2023, 1, 1)}, False),
        (F, {"in_force": date(2025, 1, 1), "issued": date(2024, 12, 1)}, False),
        (sheet_of("60,1.3", "65,1.8"), {}, False),
    ],
)
def test_only_the_same_issue_with_the_same_figures_is_held_already(sheet, change, is_held, factors):
    held = holding(factors, "GB_P1ER_F", F)
    assert propose(sheet, held, "GB_P1ER_F", replace(ISSUE, **change)).is_held_already is is_held


def test_two_unknown_dates_of_issue_are_not_the_same_issue(factors):
    undated = replace(ISSUE, issued=None)
    held = holding(factors, "GB_P1ER_F", F, undated)
    assert not propose(F, held, "GB_P1ER_F", replace(undated, in_force=date(2025, 1, 1))).is_held_already


def test_a_clash_of_dates_and_an_unknown_nil_column_are_refused(factors):
    propose(F, factors, "P1ER_F", ISSUE).refuse_a_clash()
    with pytest.raises(CannotRun, match="already has an edition in force from 2024-04-01"):
        propose(F, holding(factors, "P1ER_F", F), "P1ER_F", ISSUE).refuse_a_clash()
    with pytest.raises(CannotRun, match="no column 'grnat'"):
        propose(REDUCTIONS, factors, "LGPS_402", ISSUE, ["grnat"])
    assert propose(REDUCTIONS, factors, "LGPS_402", ISSUE, ["grant"]).edition.columns["grant"].tolist() == [0, 0]


def test_great_britains_first_edition_is_doubted_only_for_its_scale(factors):
    hundredfold = sheet_of("60,130", "65,170")
    assert len(propose(hundredfold, factors, "GB_P1ER_F", ISSUE).doubts) == 2
    assert propose(sheet_of("70,1.3", "75,1.7"), factors, "GB_P1ER_F", ISSUE).doubts == []
    assert propose(GRID, factors, "GB_P2ER65", ISSUE).doubts == []
    held = holding(factors, "GB_P1ER_F", hundredfold)
    assert propose(hundredfold, held, "GB_P1ER_F", replace(ISSUE, in_force=date(2025, 1, 1))).doubts == []
