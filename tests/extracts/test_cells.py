"""Cells as people type them: each is read rightly, or rejected by name."""

import os
import re
import subprocess
from datetime import date, datetime

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from batch.extracts.cells.dates import DateStyle
from batch.extracts.cells.keys import fingerprints
from batch.extracts.cells.numbers import DecimalMark
from batch.extracts.cells.values import Style, parse_values
from batch.extracts.formats.sheet import Cells
from batch.schemes import CALCULATIONS
from batch.workings.calculation import all_fields
from tests.helpers import COMMAND, cli, codes, one, run, write, write_book

HEADER = ["member_id", "date_of_birth", "retirement_date", "pension_pre2009", "retirement_grant"]
MEMBER = {"date_of_birth": "1955-05-04", "retirement_date": "2022-05-24", "pension_pre2009": "1000"}


def lgps(**cells):
    return one("lgps-late", **MEMBER | cells)


def csv_run(*lines, options=(), separator=","):
    return run(write("lgps-late.csv", "\n".join([separator.join(HEADER[:4]), *lines, ""])), *options)


@pytest.mark.parametrize(
    "text",
    [
        "04/05/1955",
        "4/5/55",
        "1955-05-04",
        "1955/5/4",
        "4 May 1955",
        "04-MAY-55",
        "04May1955",
        "4th of May 1955",
        "May 4, 1955",
        "04.05.1955",
        "19550504",
        "1955-05-04 00:00:00",
        "1955-05-04T00:00:00.000Z",
        "04/05/1955 12:00:00 AM",
        "Wednesday, 4 May 1955",
        "20213",
        "20213.0",
        "\xa04/5/1955 ",
        "'4/5/1955",
    ],
)
@pytest.mark.slow
def test_dates(text):
    assert lgps(date_of_birth=text).date_of_birth == datetime(1955, 5, 4)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(
            (text, "unreadable_value")
            for text in ("31/02/1955", "1955", "May 1955", "040555", "4/5/195", "1955-05-04 23:00", "n/a", "-")
        ),
        *((text, "placeholder_date") for text in ("1900-01-01", "9999-12-31", "30/12/1899", "31/12/2099", "0")),
        ("05/24/1955", "ambiguous_date"),
        ("#REF!", "error_value"),
        (" ", "missing_value"),
    ],
)
@pytest.mark.slow
def test_dates_that_are_rejected(text, code):
    assert codes(lgps(date_of_birth=text)) == {code}


def test_two_digit_years():
    row = lgps(date_of_birth="01/03/65", retirement_date="01/03/31")
    assert (row.date_of_birth.year, row.retirement_date.year) == (1965, 2031)


def test_spellings_mix_in_one_column():
    rows = csv_run("a,10/03/1951,24-May-2022,1", "b,1955-04-11,01-Jun-2022,1")
    assert [(row["date_of_birth"], row["retirement_date"]) for row in rows] == [
        ("1951-03-10", "2022-05-24"),
        ("1955-04-11", "2022-06-01"),
    ]


@pytest.mark.slow
def test_month_first_dates_are_never_read_day_first_in_silence():
    lines = [
        "a,03/04/1955,2022-06-01,1",
        "b,03/25/1955,2022-06-01,1",
        "c,05/05/1955,06/01/2022,1",
        "d,05/05/1955,1 Jun 2022,1",
    ]
    rows = csv_run(*lines)
    assert [row["status"] for row in rows] == ["rejected", "rejected", "rejected", "ok"]
    assert "--date-order" in rows[0]["messages"]
    assert [row["date_of_birth"] for row in csv_run(*lines, options=["--date-order", "mdy"])][:2] == [
        "1955-03-04",
        "1955-03-25",
    ]
    assert [row["date_of_birth"] for row in csv_run(*lines, options=["--date-order", "dmy"])][:2] == ["1955-04-03", ""]


@pytest.mark.parametrize("options", [[], ["--date-order", "mdy"]])
@pytest.mark.slow
def test_dates_that_excel_converted_beside_month_first_text_are_in_doubt(options):
    rows = [HEADER, ["a", date(1955, 4, 3), date(2022, 6, 20), 1], ["b", "03/25/1955", date(2022, 6, 20), 1]]
    assert codes(run(write_book("lgps-late.xlsx", Sheet=rows), *options)[0]) == {"ambiguous_date"}


@pytest.mark.parametrize(("is_1904", "number"), [(False, 20213), (True, 18751)])
@pytest.mark.slow
def test_serials_follow_the_workbooks_date_system(is_1904, number):
    with xlsxwriter.Workbook("lgps-late.xlsx", {"date_1904": is_1904}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["a", number, None, 1])
        sheet.write_datetime(1, 2, date(2022, 5, 24), book.add_format({"num_format": "dd/mm/yyyy"}))
    (row,) = run("lgps-late.xlsx")
    assert (row["date_of_birth"], row["retirement_date"]) == ("1955-05-04", "2022-05-24")


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        *(
            (text, 1234.5)
            for text in (
                "£1,234.50",
                "1234.5",
                " £ 1,234.50\xa0",
                "1\xa0234.50",
                "GBP 1234.50",
                "+1234.50",
                "1.2345E3",
                1234.5000000000002,
            )
        ),
        *((text, 0) for text in ("-", " £-   ", "–", "0")),
        ("1,234", 1234),
    ],
)
@pytest.mark.slow
def test_amounts(text, amount):
    row = lgps(retirement_grant=text)
    assert (row.status, row.retirement_grant) == ("ok", amount)
    assert "fraction_of_penny" not in codes(row)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        *(
            (text, "unreadable_value")
            for text in ("tbc", "nan", "inf", "1,2,3", "12 34", "$5", "5%", "1.2.3", "(5", True, date(2020, 1, 1))
        ),
        *((text, "out_of_range") for text in ("-5", "(5.00)", "£(5.00)", "5-", "−5", "1e12")),
        ("12,34", "ambiguous_number"),
        ("#N/A", "error_value"),
    ],
)
@pytest.mark.slow
def test_amounts_that_are_rejected(text, code):
    assert codes(lgps(retirement_grant=text)) == {code}


def test_a_fraction_of_a_penny_is_used_with_a_warning():
    assert "fraction_of_penny" in codes(lgps(retirement_grant="1.234"))


@pytest.mark.parametrize(
    ("amounts", "options", "expected"),
    [
        (["1 234,50", "1.234,50", "1.234", "1,234"], [], ["1234.50", "1234.50", "1234.00", ""]),
        (["1234.50", "1,234"], [], ["1234.50", "1234.00"]),
        (["1.234", "1,234", "12"], [], ["", "", "12.00"]),
        (["1.234"], ["--decimal-mark", "comma"], ["1234.00"]),
    ],
)
def test_decimal_marks_in_a_semicolon_file(amounts, options, expected):
    rows = csv_run(
        *(f"m{n};4.5.1955;24.5.2022;{text}" for n, text in enumerate(amounts)), separator=";", options=options
    )
    assert [row["pension_pre2009"] for row in rows] == expected


@pytest.mark.parametrize(
    "cell", ["2.5%", "2.5 %", 2.5, (0.025, "0.0%"), (0.025, "0%"), (2.5, '0.0"%"'), (2.5, "0.0\\%")]
)
@pytest.mark.slow
def test_a_percentage_is_in_percent(cell):
    header = ["member_id", "date_of_birth", "sex", "calculation_date", "pension", "Yield (%)"]
    (row,) = run(write_book("a.xlsx", added_years_capital=[header, ["a", "1940-04-15", "Male", "2000-09-15", 1, cell]]))
    assert (row["yield_pct"], row["mva"], row["sex"]) == ("2.5", "1.08", "M")


@pytest.mark.parametrize(
    ("text", "flag"),
    [*((t, "Y") for t in ("Y", "yes", "TRUE", "1", 1.0, True)), *((t, "N") for t in ("n", "No", 0, False))],
)
@pytest.mark.slow
def test_flags(text, flag):
    assert lgps(councillor=text).councillor == flag


@pytest.mark.parametrize("text", ["maybe", "2", "-2", "Y?", "N/A", "0.1"])
@pytest.mark.slow
def test_an_unclear_flag_is_rejected(text):
    assert codes(lgps(councillor=text)) == {"unreadable_value"}


@pytest.mark.parametrize("text", ["Classic Plus", "classic+", "CLASSIC-PLUS"])
def test_sections(text):
    row = one("pcsps-early", section=text, date_of_birth="1962-01-01", retirement_date="2018-01-01", pension=1)
    assert row.section == "classic_plus"


def test_ids_stay_as_they_are():
    ids = ["00123", "NA", "12345678901234567890", "null", "1E5", "1.10", "Total1"]
    assert [row["member_id"] for row in csv_run(*(f"{each},4/5/1955,24/5/2022,1" for each in ids))] == ids
    rows = [
        HEADER,
        *(
            [each, "4/5/1955", "24/5/2022", 1]
            for each in (123, 123456789012, (124, "00000"), "00125", 1.2345678901234567e19)
        ),
    ]
    results = run(write_book("lgps-late.xlsx", Sheet=rows))
    assert [row["member_id"] for row in results[:4]] == ["123", "123456789012", "00124", "00125"]
    assert codes(results[4]) == {"damaged_id"}


@pytest.mark.parametrize("cell", ["#REF!", "#N/A", "=D2*3"])
@pytest.mark.slow
def test_errors_and_unsaved_formulas_reject_the_row_even_in_an_optional_column(cell):
    member = ["4/5/1955", "24/5/2022", 1]
    rows = run(write_book("lgps-late.xlsx", Members=[HEADER, ["a", *member], ["b", *member, cell]]))
    assert [row["status"] for row in rows] == ["ok", "rejected"]
    assert rows[1]["messages"].startswith(
        "error_value: lgps-late.xlsx, sheet Members, cell E3 (retirement_grant) holds"
    )


def test_saved_formulas_are_read_but_not_a_placeholder_nought():
    with xlsxwriter.Workbook("lgps-late.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        for row, value in enumerate((3000, 0), 1):
            sheet.write_row(row, 0, [f"m{row}", "4/5/1955", "24/5/2022", 1000])
            sheet.write_formula(row, 4, f"=D{row + 1}*3", None, value)
    assert [(row["status"], row["retirement_grant"]) for row in run("lgps-late.xlsx")] == [
        ("ok", "3000.00"),
        ("rejected", ""),
    ]


@pytest.mark.parametrize("number", [0, -5, 60, 0.5, 19550504, 1e300])
@pytest.mark.slow
def test_odd_numbers_in_date_cells_spoil_only_their_row(number):
    rows = [HEADER, ["a", "4/5/1955", "24/5/2022", 1], ["b", "4/5/1955", (number, "dd/mm/yyyy"), 1]]
    first, second = run(write_book("lgps-late.xlsx", Sheet=rows))
    assert first["status"] == "ok" != second["status"]


def test_check_groups_problems_most_common_first():
    lines = ["a,31/02/1955,24/5/2022,1", *(f"m{n},4/5/1955,24/5/2022,tbc" for n in range(5))]
    write("lgps-late.csv", "\n".join([",".join(HEADER[:4]), *lines]))
    result = cli("check", "lgps-late.csv")
    assert result.exit_code == 1
    assert result.stdout.index("5 rows, rejected: unreadable_value in pension_pre2009") < result.stdout.index(
        'cell B2 (date_of_birth) holds "31/02/1955"'
    )


FIELDS = list({field.unit: field for each in CALCULATIONS.values() for field in all_fields(each, [2020])}.values())
ODD_PIECES = ("Â£", "\ufffd", "CR", "\n", "9999", "NA", "[1]")
PIECES = st.sampled_from(
    [*"0123456789-/.,:£%() eE+T'#\x00\xa0²٣", "12", "31", "1955", "00", "May", "am", "9" * 30, *ODD_PIECES]
)


@pytest.mark.slow
@settings(max_examples=1500)
@given(
    st.lists(st.text(max_size=8) | st.lists(PIECES, max_size=9).map("".join), min_size=1, max_size=3),
    st.sampled_from(FIELDS),
    st.builds(Style, st.builds(DateStyle, *[st.booleans()] * 4), st.sampled_from(DecimalMark)),
)
def test_any_text_gives_a_value_or_a_named_problem_whatever_its_neighbours(texts, field, style):
    values, faults = parse_values(Cells(pa.array(texts)), field, style)
    faulty = {row for rows in faults.values() for row in rows}
    for row, text in enumerate(texts):
        says_nothing = not any(map(str.isalnum, text)) or re.fullmatch(r"(?i)\W*(null?|na?|[0\W]{6,})\W*", text)
        assert not np.isnan(values[row]) or row in faulty or says_nothing
        alone = parse_values(Cells(pa.array([text, "?"])), field, style)[0][0]
        np.testing.assert_equal(values[row], alone)


def test_a_keys_fingerprint_does_not_depend_on_its_neighbours():
    alike = fingerprints(pa.array(["A0001", "A0002", "B0001"]))
    assert len(set(alike)) == 3
    assert list(alike) == list(fingerprints(pa.array(["A0001", "A0002", "B0001", "C1"]))[:3])


def test_dates_stored_as_iso_text_in_a_workbook():
    book = openpyxl.load_workbook(
        write_book("lgps-late.xlsx", Sheet=[HEADER, ["a", date(1955, 5, 4), datetime(2022, 5, 24), 1]])
    )
    book.iso_dates = True
    book.save("lgps-late.xlsx")
    (row,) = run("lgps-late.xlsx")
    assert (row["date_of_birth"], row["retirement_date"]) == ("1955-05-04", "2022-05-24")


@pytest.mark.slow
def test_validation_cannot_be_switched_off_from_outside():
    write("lgps-late.csv", f"{','.join(HEADER)}\na,4/5/1955,24/5/2022,1,-5\n")
    environment = os.environ | {"PANDERA_VALIDATION_ENABLED": "False"}
    result = subprocess.run([*COMMAND, "check", "lgps-late.csv"], capture_output=True, env=environment)
    assert b"out_of_range" in result.stdout
