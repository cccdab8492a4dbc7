"""Titles, totals, captions and spare rows are skipped and reported, but never a line that may be a member."""

from pathlib import Path

import pytest

from batch.extracts.columns.names import first_input_called
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats import open_sheets
from batch.extracts.layout.captions import CaptionKind
from batch.extracts.layout.finding import find_header
from batch.extracts.layout.survey import survey_of
from batch.extracts.options import ReadOptions
from batch.schemes import CALCULATIONS
from tests.extracts.one_member import HEADER, MEMBER
from tests.helpers import cli, run, write, write_book

HEADER_LINE = ",".join(HEADER) + "\n"


def extract(*lines):
    """A bare number stands for a member with that pension."""
    written = (
        line if isinstance(line, str) else f"m{n},04/05/1955,24/05/2022,{line},{3 * line}"
        for n, line in enumerate(lines)
    )
    return write("lgps-late.csv", HEADER_LINE + "\n".join(written) + "\n")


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
    rows = run(write("lgps-late.csv", "\n".join([f"Line,{HEADER_LINE.strip()},name,councillor", *lines, ""])))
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
    above = [["Year end"], ["Status:", "Active"], HEADER]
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
    rows = "".join("<tr><td>" + line.replace(",", "<td>") for line in (HEADER_LINE, "m1,04/05/1955,24/05/2022,100"))
    page = f"<html><h1>Year end</h1><table>{rows}</table><table><caption>Deferred</caption>{rows}</table><p>Monthly"
    assert captions(write("a.html", page)) == {"Year end": [2, 4], "Deferred": [4], "Monthly": [2, 4]}


def test_a_member_is_no_footer_and_a_footer_no_member():
    lines = [",dob,member_id,retirement_date,pension_pre2015", ",04/05/1955,RUN-4,24/05/2022,GBP 5000"]
    (row,) = run(write("lgps-late.csv", "\n".join([*lines, ",Printed 01/06/2022,,,"])))
    assert (row["member_id"], row["status"], row["pension_pre2015"]) == ("RUN-4", "ok", "5000.00")


def test_very_long_titles_are_skipped_above_the_header_and_below_it():
    titles = [[f"Note {number} " + "é long " * 3000] for number in range(40)]
    lines = [*titles, HEADER, ["a", *MEMBER.values()], titles[0]]
    path = write("lgps-late.csv", "\n".join(map(",".join, lines)))
    assert [each.rows for each in find_members(open_sheets(Path(path)), ReadOptions(), []).extracts] == [1]
