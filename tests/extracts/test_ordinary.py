"""What is ordinary in an administrator's export, and must not hold a member up. Nor may it hide a real fault."""

import io
from datetime import date
from pathlib import Path
from zipfile import ZipFile

import pandas as pd
import pyarrow as pa
import pytest

import batch
from batch.extracts.cells.spellings import NO_DATE, NOUGHT
from batch.extracts.cells.values import ENDING_DATES
from batch.extracts.columns.names import first_input_called
from batch.extracts.formats import open_sheets
from batch.extracts.formats.sheet import matches
from batch.extracts.layout.captions import CaptionKind
from batch.extracts.layout.finding import find_header
from batch.extracts.layout.survey import survey_of
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from tests.helpers import cli, codes, refusal, run, write, write_book

HEADER = "member_id,date_of_birth,retirement_date,pension_pre2015,retirement_grant\n"


def lgps(**columns):
    frame = pd.DataFrame(columns).assign(date_of_birth="1955-05-04", retirement_date="2022-05-24")
    return batch.calculate(frame.assign(member_id=frame.index), "lgps-late", strict=True)


def doubted(results, code):
    return [index for index, row in results.iterrows() if code in codes(row)]


@pytest.mark.parametrize(
    ("pensions", "expected"),
    [
        ([8200.445331, 612.125, 45.33333], []),
        ([8200.125, 612.125], []),
        ([8200.5, 6.239], [1]),
        ([8.2005, 12.45, 1.31075], [0, 2]),
    ],
)
@pytest.mark.slow
def test_a_fraction_of_a_penny_is_doubted_only_if_it_may_be_thousands(pensions, expected):
    assert doubted(lgps(pension_pre2015=pensions), "fraction_of_penny") == expected


def test_senior_staff_among_part_timers_are_told_from_pence():
    part_timers = [400.25 + 10 * n for n in range(100)]
    results = lgps(pension_pre2015=[48_000, 61_234.56, 95_000.55, 112_525, 240_000.10, *part_timers])
    assert doubted(results, "amount_stands_out") == [3, 4]


def test_ways_of_saying_none_in_an_optional_column():
    nothing = [".", "(blank)", "<NA>", "NA", "None", "#EMPTY", "Not applicable", "NIL"]
    unclear = ["n/a", "NaN", "unknown", "Not available", "?"]
    results = lgps(pension_pre2015="1000", retirement_grant=[*nothing, *unclear])
    assert list(results.status) == ["ok"] * len(nothing) + ["rejected"] * len(unclear)
    assert set(results.total_lump_sum[: len(nothing)]) == {0}


def test_an_open_end_is_no_end_but_a_mistyped_year_is_not():
    open_ends = ["31-DEC-4712", "9999-12-31 23:59:59.997", "99991231", "31/12/2099", "01/01/3000", 2958465]
    open_ends += [date(9999, 12, 31), "0001-01-01T00:00:00", "01/01/1900", "30/12/1899", "N/A", "0"]
    member = {"date_of_birth": "1955-03-14", "start_date": "2020-04-01", "correction_date": "2023-10-01"}
    member |= {"correct_pension": 8200, "paid_pension": 7900, "interest_basis": "none"}
    frame = pd.DataFrame({"end_date": [None, *open_ends, "14/03/2202"], **member})
    results = batch.calculate(frame.assign(member_id=frame.index), "arrears", strict=True)
    assert list(results.status) == ["ok"] * (1 + len(open_ends)) + ["rejected"]
    assert results.total_due[:-1].nunique() == 1


@pytest.mark.slow
def test_no_amount_is_taken_for_a_nought_or_a_missing_date():
    amounts = pa.array([f"{n}" for n in range(1, 1_000_000)] + ["1,000", "1 000", "1.000", "0.01", "0.10", "10.00"])
    assert not matches(amounts, f"{NOUGHT}|{NO_DATE}").any()


def test_each_ending_date_is_an_input():
    assert set(ENDING_DATES) <= {field.name for each in CALCULATIONS.values() for field in each.fields}


def extract(*lines):
    """A bare number stands for a member with that pension."""
    written = (
        line if isinstance(line, str) else f"m{n},04/05/1955,24/05/2022,{line},{3 * line}"
        for n, line in enumerate(lines)
    )
    return write("lgps-late.csv", HEADER + "\n".join(written) + "\n")


@pytest.mark.parametrize(
    "lines",
    [
        [100, 200, ",,,300,900", 400, 800, ",,,1200,3600", ",,,1500,4500"],
        [",,,300,900", 100, 200, ",,,1200,", 400, 800],
        [100, 200, "Anytown Council,,,300,900", "", 400, "Borough School,,,400,1200", 800, "Fire,,,800,2400"],
        [100, 200, "Total,,,300,900", 400, 800, ",,,1200.01,3600"],
        [100, 200, ",,,0,0", 400, 800, "0,00/01/1900,00/01/1900,£0.00,-", ",#N/A,#N/A,#N/A,0", "NULL,NULL,NULL,0,0"],
    ],
)
@pytest.mark.slow
def test_totals_and_spare_rows_are_skipped(lines):
    rows = run(extract(*lines), "--strict")
    assert [(row["status"], float(row["pension_pre2015"])) for row in rows] == [("ok", n) for n in (100, 200, 400, 800)]


def test_a_forms_numbered_spare_rows_are_skipped_but_not_one_with_a_name():
    lines = ["1,m1,04/05/1955,24/05/2022,100,300,Ash,N", '2,,,,0,0,", ",N', "3,,,,0,0,Birch,N", "4,0,0,0,0,0,0,No"]
    rows = run(write("lgps-late.csv", "\n".join([f"Line,{HEADER.strip()},name,councillor", *lines, ""])))
    assert [(row["source_row"], row["status"]) for row in rows] == [("2", "ok"), ("4", "rejected")]


def test_each_total_and_spare_row_is_reported():
    said = cli("check", extract(100, 200, ",,,300,900", ",,,0,0", "0,0,0,0,0")).stderr
    assert 'row 4, a totals line, "300 | 900"' in said
    assert "2 spare rows of noughts with no member, from row 5 to row 6" in said


@pytest.mark.parametrize(
    "line",
    [
        ",,,301,900",
        ",,,1000,10000",
        ",,,300,901",
        ",,,300,tbc",
        ",,,200,600",
        ",04/05/1955,,300,900",
        "m9,,,300,900",
        "m9,0,0,0,0",
        "0,04/05/1955,0,0,0",
        "#N/A,#N/A,#N/A,0,0",
    ],
)
@pytest.mark.slow
def test_a_line_that_may_be_a_member_is_never_skipped(line):
    rows = run(extract(100, 200, line, 400))
    assert [row["status"] for row in rows][2:] == ["rejected", "ok"]


def captions(name):
    """The rows of members that each caption speaks for."""
    (sheet,) = open_sheets(Path(name))
    header = find_header(sheet, ReadOptions(), first_input_called, [])
    fields = {column: match.field for column, match in header.inputs_of(CALCULATIONS["lgps-late"]).items()}
    survey = survey_of(header, fields, fields)
    rows = survey.sample.rows
    return {
        each.text: rows[each.covers(rows)].tolist() for each in survey.captions if each.kind != CaptionKind.FILE_NAME
    }


def test_skipped_words_are_kept_with_the_rows_that_they_speak_for():
    member = ["m1", "04/05/1955", "24/05/2022", 100]
    above = [["Year end"], ["Status:", "Active"], HEADER.strip().split(",")]
    below = [member, ["Status: Deferred"], ["Northern area"], ["Anytown Council"], member, ["Page 1 of 2"], member]
    below += [["Borough School"], member, ["Total school", None, None, 100], ["All amounts are monthly"]]
    assert captions(write_book("a.xlsx", Leavers=[*above, *below])) == {
        "Leavers": [4, 8, 10, 12],
        "Year end": [4, 8, 10, 12],
        "Status: Active": [4],
        "Status: Deferred": [8, 10, 12],
        "Northern area": [8, 10, 12],
        "Anytown Council": [8, 10],
        "Page 1 of 2": [4, 8, 10, 12],
        "Borough School": [12],
        "Total school 100": [12],
        "All amounts are monthly": [4, 8, 10, 12],
    }


def test_the_words_between_a_web_pages_tables_are_kept():
    rows = "".join("<tr><td>" + line.replace(",", "<td>") for line in (HEADER, "m1,04/05/1955,24/05/2022,100"))
    page = f"<html><h1>Year end</h1><table>{rows}</table><table><caption>Deferred</caption>{rows}</table><p>Monthly"
    assert captions(write("a.html", page)) == {"Year end": [2, 4], "Deferred": [4], "Monthly": [2, 4]}


def zipped(*names):
    with ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, Path(extract(100)).read_bytes())
    return packed.getvalue()


def with_field(data, offset, value):
    """Changes a byte of the archive's entry in its directory: 8 has the flags, and 10 the method."""
    at = data.index(b"PK\x01\x02") + offset
    return data[:at] + bytes([value]) + data[at + 1 :]


@pytest.mark.parametrize(
    "names",
    [["./lgps-late.csv"], [".\\out\\lgps-late.csv"], ["../lgps-late.csv", "Thumbs.db", "./.DS_Store", "~$a.xlsx"]],
)
def test_the_one_file_in_a_zip_is_found_however_it_is_named(names):
    Path("a.zip").write_bytes(zipped(*names))
    assert [row["pension_pre2015"] for row in run("a.zip")] == ["100.00"]


@pytest.mark.parametrize(
    ("name", "content", "says"),
    [
        ("a.zip", lambda: with_field(zipped("a.csv"), 8, 1), "Unzip it with that password"),
        ("a.zip", lambda: with_field(zipped("a.csv"), 10, 9), "method that cannot be read here. Unzip it"),
        ("a.zip", lambda: zipped("a.csv")[:-30], "archive that is damaged"),
        ("a.zip", zipped, "no file in it"),
        ("a.zip", lambda: b"7z\xbc\xaf\x27\x1c" + bytes(30), "Unpack it"),
        ("a.rar", lambda: b"Rar!\x1a\x07", "Unpack it"),
    ],
)
def test_an_archive_that_cannot_be_read_gets_advice_for_an_archive(name, content, says):
    Path(name).write_bytes(content())
    message = refusal("check", name)
    assert says in message
    assert "Excel" not in message
