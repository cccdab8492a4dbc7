"""A column map is read however a person types it, and nothing in it that could be an instruction is dropped."""

import pytest

from tests.helpers import codes, refusal, run, write, write_book

# A year late, so £50 a month is £600 x 1.035.
PENSION = "621.00"
LINES = [["Ref No", "member_id"], ["Amt", "npa65_pension_to_65", 12], ["St", "retiring_from", None, "1=active"]]
HEADINGS = ["theirs", "ours", "multiply_by", "values"]


def extract():
    return write("a.csv", "Ref No,dob,retirement_date,Amt,St\nm,1955-06-01,2021-06-01,50,1\n")


def as_text(*rows, separator=","):
    return "\n".join(separator.join(str(cell or "") for cell in row) for row in rows)


@pytest.mark.parametrize(
    "text",
    [
        as_text(["Column map", "October"], ["Agreed with payroll"], [], HEADINGS, *LINES),
        as_text(["Your header", "Our name", "Multiplier", "Codes"], *LINES, separator=";"),
        as_text(["From", "To", "Multiply by", "Values"], LINES[0], ["From", "To", "Multiply by", "Values"], *LINES[1:]),
        as_text(*([None, *row] for row in (HEADINGS, *LINES))),
        as_text(["No.", "Source column", "Target", *HEADINGS[2:]], *([n, *row] for n, row in enumerate(LINES, 1))),
        as_text(*([row[1], row[0], *row[2:]] for row in (HEADINGS, *LINES))),
        as_text(HEADINGS, *LINES).replace("12", "x12").replace("1=active", '"4=deferred, 1=active"'),
        as_text([*HEADINGS, "Notes", "Owner"], LINES[0], [*LINES[1], None, "12 a year", "Payroll"], LINES[2]),
    ],
    ids=["titles", "other words", "repeated", "indented", "numbered", "reversed", "as spoken", "remarks"],
)
@pytest.mark.slow
def test_a_map_as_people_type_it(text):
    assert run(extract(), "--columns", write("map.csv", text))[0]["total_pension"] == PENSION


@pytest.mark.slow
def test_a_map_behind_a_cover_sheet():
    book = write_book("map.xlsx", Cover=[["Version", "2"]], Columns=[["Map"], HEADINGS, *LINES])
    assert run(extract(), "--columns", book)[0]["total_pension"] == PENSION


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (as_text(*LINES[:2]), "C2"),
        (as_text(LINES[0], LINES[2]), "D2"),
        (as_text(["theirs", "ours", "factor"], *LINES[:2]), "C3"),
        (as_text(["theirs", "ours", "multply_by"], *LINES[:2]), "C3"),
        (as_text(["theirs", "ours"], *LINES[:2]), "C3"),
        (as_text(["theirs", "ours", "Frequency"], LINES[0], [*LINES[1][:2], "Monthly"]), "C3"),
        (as_text(["theirs", "ours", "Notes"], LINES[0], [*LINES[1][:2], "x 12"]), "C3"),
        (as_text([*HEADINGS, "multiply_by"], LINES[0], [*LINES[1][:2], None, None, 12]), "E3"),
    ],
)
def test_an_instruction_under_the_wrong_heading_is_refused(text, cell):
    assert f"map.csv, cell {cell} holds" in refusal("run", extract(), "--columns", write("map.csv", text))


@pytest.mark.parametrize(
    ("line", "says"),
    [
        (["Amt", "?"], "holds '?'"),
        (["Amt", "ignore?"], "holds 'ignore?'"),
        (["Amt", "*"], "holds '*'"),
        (["Amt", None, 12], "is blank"),
    ],
)
def test_a_column_is_never_left_out_by_a_query_or_a_slip(line, says):
    text = as_text(HEADINGS, LINES[0], line)
    assert f"map.csv, cell B3 {says}" in refusal("run", extract(), "--columns", write("map.csv", text))


def test_a_line_above_the_headings_is_not_taken_for_a_title():
    text = as_text(LINES[1], HEADINGS, LINES[0])
    assert "row 1 is above the headings" in refusal("run", extract(), "--columns", write("map.csv", text))


@pytest.mark.parametrize(
    ("rows", "place"),
    [
        ([["theirs", "ours", "In pence"], LINES[0], [*LINES[1][:2], "✓"]], "cell C3"),
        ([["Figures are weekly"], HEADINGS, LINES[0], LINES[1][:2]], "row 1"),
        ([HEADINGS, LINES[0], LINES[1][:2], ["NB multiply Amt by 12"]], "row 4"),
        ([["St: 4 = deferred"], HEADINGS, *LINES[:2]], "row 1"),
    ],
)
def test_a_map_that_instructs_in_a_heading_or_title(rows, place):
    assert f"map.csv, {place}" in refusal("run", extract(), "--columns", write("map.csv", as_text(*rows)))


def test_a_title_that_the_map_follows():
    text = as_text(["Amounts are monthly: multiply by 12"], HEADINGS, *LINES)
    assert run(extract(), "--columns", write("map.csv", text))[0]["total_pension"] == "621.00"


EXTRACT = "member_id,dob,retirement_date,A,B,St\nm,1955-06-01,2021-06-01,{},{},{}\n"
MAP = "theirs,ours,note,values,multiply_by\nA,npa65_pension_to_65,,,12\nB,npa65_pension_to_65\n"
MAP += "St,retiring_from,x,4=deferred; 1=active\n"


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("50", "400", "1"), "1035.00"),
        (("50", "400", "4"), "1000.00"),
        (("", "1000", "Deferred"), "1000.00"),
        (("50", "400", "7"), "unreadable_value"),
        (("50", "tbc", "1"), "unreadable_value"),
        (("100", "-200", "1"), "out_of_range"),
        (("", "", "1"), "no_benefit"),
    ],
)
@pytest.mark.slow
def test_sums_multiples_and_codes(cells, expected):
    (row,) = run(write("a.csv", EXTRACT.format(*cells)), "--columns", write("map.csv", MAP))
    assert row["total_pension"] == expected or codes(row) == {expected}


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        (",12", ",twelve", "cell E2"),
        (",12", ",0", "cell E2"),
        ("4=deferred; 1=active", "4 deferred", "cell D4"),
        ("4=deferred; 1=active", "4=deferred,2", "cannot be multiplied"),
        ("A,npa65_pension_to_65,,,12", "A,retirement_date", "both mean retirement_date"),
    ],
)
def test_a_faulty_map(old, new, says):
    assert says in refusal(
        "run", write("a.csv", EXTRACT.format(1, 2, 4)), "--columns", write("map.csv", MAP.replace(old, new))
    )
