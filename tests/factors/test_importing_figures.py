"""Finding figures on a published sheet. Every figure is made up, and every expected value is read off the text."""

import math
from datetime import date

import pytest

from batch.errors import CannotRun
from batch.factors.importing.shaping import edition_like
from tests.factors.published_sheets import MONTHS, sheet_of, year


def factors_of(age, whole=1):
    return {age * 12 + month: [(100 * whole + month) / 100] for month in range(12)}


@pytest.fixture
def read(factors):
    """Reads lines as one of our tables, and gives its figures by key."""

    def figures(table, *lines, across=False, nil_columns=()):
        edition = edition_like(sheet_of(*lines, across=across), factors.tables[table][0], nil_columns)
        rows = zip(edition.keys.tolist(), *(column.tolist() for column in edition.values), strict=True)
        return {key: [None if math.isnan(each) else each for each in row] for key, *row in rows}

    return figures


@pytest.mark.parametrize("across", [False, True])
def test_a_grid_in_two_blocks_that_ends_on_a_birthday(read, across):
    found = read("LR1", MONTHS, year(65), MONTHS, year(66, 2), "67,3", across=across)
    assert found == factors_of(65) | factors_of(66, 2) | {804: [3]}


def test_blocks_side_by_side_may_repeat_an_age_if_they_agree(read):
    found = read("LR1", f"{MONTHS},{MONTHS}", f"{year(65)},{year(66, 2)}", year(66, 2))
    assert found == factors_of(65) | factors_of(66, 2)


@pytest.mark.parametrize("age", [16, 120])
def test_the_youngest_and_oldest_ages(read, age):
    assert read("LR1", MONTHS, year(age)) == factors_of(age)


@pytest.mark.parametrize("left", ["65,years,old", "64,65,years", "65,2019,1", "65,1,70.5"])
def test_the_age_is_the_nearest_possible_one_within_three_columns(read, left):
    assert read("LR1", f",,{MONTHS}", year(left)) == factors_of(65)


@pytest.mark.parametrize("note", ["70", "Note 12,see below", "1,2", ",1.5", "70*"])
def test_a_note_under_a_grid_is_passed_over(read, note):
    assert read("LR1", MONTHS, year(65), note) == factors_of(65)


@pytest.mark.parametrize("label", ["{}", "Factor {}x", ",{}"])
def test_each_part_takes_its_own_block(read, label):
    lines = [label.format("B"), MONTHS, year(50), label.format("C"), ",,B", MONTHS, year(50, 2)]
    assert read("P1ER60LS2_B", *lines) == factors_of(50)
    assert read("P1ER60LS2_C", *lines) == factors_of(50, 2)


def test_a_letter_matters_only_if_both_table_and_block_have_one(read):
    assert read("P1ER60LS2_C", MONTHS, year(50)) == factors_of(50)
    assert read("LR1", "B", MONTHS, year(65)) == factors_of(65)
    assert read("P1ER60LS2_B", f"B{MONTHS}", year(50), f"C{MONTHS}", year(50, 2), MONTHS) == factors_of(50)


def test_a_percent_sign_is_read_in_the_unit_of_our_column(read):
    assert read("P1ER_F", "60,127.5%", "65,1.6") == {60: [1.275], 65: [1.6]}
    assert read("LGPS_EARLY", "1,4.9%", "2,9.3") == {1: [4.9], 2: [9.3]}


def test_twelve_digits_are_kept_and_a_spreadsheets_noise_is_not(read):
    assert read("P1ER_F", "60,1.23456789012345", "65,1.6000000000000001") == {60: [1.23456789012], 65: [1.6]}


def test_dates_as_keys(read):
    days = [(date(2020, 3, day) - date(1899, 12, 30)).days for day in (11, 19)]
    assert read("BANK_RATE", "2020-03-11,0.25", "2020-03-19,0.1") == {days[0]: [0.25], days[1]: [0.1]}


@pytest.mark.parametrize(
    ("above", "expected"),
    [
        ([], [1, 2]),
        (["Years,Pension,Grant"], [1, 2]),
        (["Years,Lump sum,Other"], [2, 1]),
        (["Years,Grant,Pension", "", "late"], [2, 1]),
        (["Years,Grant,Pension", "", "", "late"], [1, 2]),
    ],
)
def test_columns_follow_the_headings_within_three_rows(read, above, expected):
    assert read("LGPS_402", *above, "1,1,2", "2,3,4", ",Pension only")[1] == expected


def test_a_list_that_runs_across_has_headings_far_to_its_left_and_a_note_above(read):
    lines = ["Table,402", "", "Years,,,,,1,2,3", "Grant,,,,,4,5,6", "Pension,,,,,7,8,9"]
    assert read("LGPS_402", *lines) == {1: [7, 4], 2: [8, 5], 3: [9, 6]}


def test_a_list_wrapped_side_by_side_among_notes(read):
    lines = ["Table 1,402", "1,4,3,12", "2,8", "Note,5", "See 2,above", "In 2019,1,2", ",,,,7,1,2"]
    assert read("LGPS_EARLY", *lines) == {1: [4], 2: [8], 3: [12]}


def test_a_nil_column_is_nought(read):
    assert read("LGPS_402", "1,5", "2,6", nil_columns=["pension"]) == {1: [0, 5], 2: [0, 6]}


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["65+,6"], {65: [6]}),
        (["65 to 69,6", "70 or over,7"], {65: [6], 70: [7]}),
        (["70-75,7", "Ages 65 to 69,6"], {65: [6], 70: [7], 76: [None]}),
        (["65,6", "70 to 70,7"], {65: [6], 70: [7], 71: [None]}),
        (["65,69,6", "70,75,7"], {65: [6], 70: [7], 76: [None]}),
        (["65,69,6", "70,over,7"], {65: [6], 70: [7]}),
        (["The first 2 years,5", "The next 3 years,4", "Each year above 5,3"], {1: [5], 3: [4], 6: [3]}),
        (["Rates for the first 9 years", "The first 2 years,5", "The next 3 years,4"], {1: [5], 3: [4], 6: [None]}),
    ],
)
def test_bands(read, lines, expected):
    assert read("P1LPSNUV", *lines) == expected


@pytest.mark.parametrize(
    ("table", "lines", "says"),
    [
        ("LR1", [MONTHS, year(65), year(67)], "no figure for 66 years 0 months"),
        ("LR1", [MONTHS, "65," + ",1" * 11], "no figure for 65 years 0 months"),
        ("LR1", [MONTHS, year(65), "66,1,1"], "no figure for 66 years 2 months"),
        ("LR1", [MONTHS, year(65), year(65, 2)], "cell A3 holds '65'. That age or key appears twice"),
        ("LR1", [MONTHS, year(65), year("66*")], "cell A3 holds '66*'. A figure is needed"),
        ("LR1", [f",{MONTHS}", year(",65"), year("a,66*")], "cell B3"),
        ("LR1", [MONTHS, year(65), "66,tbc"], "cell B3"),
        ("LR1", [f",,,{MONTHS}", year("65,,,")], "a line of months 0 to 11"),
        ("LGPS_EARLY", ["1,4", "3,12"], "no figure for 2"),
        ("LGPS_EARLY", ["1,4"], "needs rows of Years early, Reduction (%)"),
        ("LGPS_EARLY", ["1,4", "2,8", "Over 2,9"], "cell A3 holds 'Over 2'. It must be a plain years early"),
        ("LGPS_EARLY", ["1,4", "2*,8", "3,9"], "cell A2"),
        ("LGPS_402", ["1,4,1", "2,8,1", "3,9"], "cell A3 holds '3'. It needs exactly 2 figures"),
        ("LGPS_402", ["1,4,1", "2,8,1", "3,9,1,1"], "cell A3"),
        ("LGPS_402", ["1,4,1", "2,tbc,1"], "cell B2"),
        ("LGPS_402", ["1,4,1", "2,2020-01-01,1"], "cell B2"),
        ("BANK_RATE", ["2020-03-11,1", "43909,2"], "cell A2"),
        ("BANK_RATE", ["2020-03-11,1", "2020-02-30,2"], "no such date"),
        ("P1LPSNUV", ["65 to 68,6", "70+,7"], "cell A1 holds '65 to 68'. The next band"),
        ("P1LPSNUV", ["65 to 70,6", "70+,7"], "The next band"),
        ("P1LPSNUV", ["65 to 69,6", "70 to 69,7"], "ends before it starts"),
    ],
)
def test_a_fault_is_refused_by_its_place(read, table, lines, says):
    with pytest.raises(CannotRun) as refused:
        read(table, *lines)
    assert says in str(refused.value)
