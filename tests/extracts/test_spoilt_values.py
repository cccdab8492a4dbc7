"""Ids, ages and amounts that another program or a slip has spoilt never give a wrong figure without a word."""

import re
from datetime import date

import pyarrow as pa
import pytest

import batch
from batch.extracts.cells import spellings
from batch.extracts.formats.sheet import matches
from tests.extracts.one_member import HEADER, MEMBER
from tests.helpers import codes, made_up, one, run, write_book, write_csv


@pytest.mark.parametrize(("pension", "grant", "is_doubted"), [(12346, 4115, True), (12346, 4000, False)])
@pytest.mark.slow
def test_a_pension_three_times_its_grant(pension, grant, is_doubted):
    row = one("lgps-late", **MEMBER | {"pension_pre2015": pension, "retirement_grant": grant})
    assert ("lump_sum_out_of_proportion" in codes(row)) == is_doubted


@pytest.mark.parametrize("calculation", ["pension-increase", "nuvos-lps", "pcsps-early"])
@pytest.mark.slow
def test_an_age_over_110(calculation):
    frame = made_up(calculation, 2)
    on = frame["as_at_date" if "as_at_date" in frame else "retirement_date"]
    frame["date_of_birth"] = [date(on[0].year - 111, 1, 1), date(on[1].year - 109, 1, 1)]
    results = batch.calculate(frame, calculation)
    assert ["unlikely_age" in codes(row) for _, row in results.iterrows()] == [True, False]


def test_ids_that_became_dates():
    spoilt = [date(2026, 12, 3), "03-Dec", "Mar-01", "03/12/2026"]
    sound = ["MAR-01", "12-34-56", "1001-01-02", "A/12/2026"]
    rows = [HEADER, *([each, *MEMBER.values()] for each in (*spoilt, *sound))]
    found = [codes(row) for row in run(write_book("lgps-late.xlsx", Data=rows))]
    assert found == [{"id_looks_like_date"}] * len(spoilt) + [set()] * len(sound)


def test_an_apostrophe_before_an_id_is_not_part_of_it():
    rows = [HEADER[:4], *([each, *MEMBER.values()] for each in ("'00123", "'A 1'", "O'Neill 1"))]
    assert [row["member_id"] for row in run(write_csv("lgps-late.csv", rows))] == ["00123", "A 1", "O'Neill 1"]


GARBLINGS = [("utf-8", "cp1252"), ("utf-8", "mac_roman"), ("utf-8", "cp850"), ("cp1252", "cp850"), ("cp850", "cp1252")]


@pytest.mark.parametrize(("written", "opened"), [*GARBLINGS, ("cp1252", "utf-8")])
@pytest.mark.slow
def test_a_garbled_pound_sign_is_still_a_pound_sign(written, opened):
    text = "£15,000.50".encode(written).decode(opened, "replace")
    assert one("lgps-late", **MEMBER, retirement_grant=text).retirement_grant == 15000.5
    assert re.match(spellings.AMOUNT, text)


def test_what_looks_like_an_amount_is_the_same_to_both_engines():
    amounts = ["1200.00-", "1,200.00 CR", "DR 5", "(£1,200)", "£-5", "?1,200.00", "1 200,50", "800 p.a.", "−5", ".5"]
    others = ["CR", "1200 AB", "01/04/2022", "AB123456C", "CR0 1AA", ""]
    expected = [True] * len(amounts) + [False] * len(others)
    assert matches(pa.array([*amounts, *others]), spellings.AMOUNT).tolist() == expected
    assert [bool(re.match(spellings.AMOUNT, text)) for text in (*amounts, *others)] == expected


@pytest.mark.parametrize(
    ("text", "says"), [("15000.00 CR", "CR and DR"), ("15\n000", "two lines"), ("15000¹", "footnote")]
)
def test_an_amount_that_could_be_misread_says_why_it_is_not_read(text, says):
    row = one("lgps-late", **MEMBER, retirement_grant=text)
    assert (row.status, says in row.messages) == ("rejected", True)


def test_a_comma_after_spaced_thousands_is_not_taken_for_more_thousands():
    assert codes(one("lgps-late", **MEMBER, retirement_grant="2 025,180")) == {"ambiguous_number"}
