"""Extracts as they really come, each against a clean twin: the same figures, or else no figure and the reason why."""

import re

import pytest

from tests.helpers import CASES, cli, read_csv, rows_of

FOLDER = CASES / "as-they-come"
# What is said of each case that may be held up, so that being held up for some other reason does not pass.
CAUSES = {
    "map-no-headings": "heading",
    "map-total-and-part": "total|sum",
    "opened-in-us-excel": "swapped",
    "year-first-two-digits": "year",
    "date-died": "died|death",
    "status-deceased": "deceased",
    "pension-increase-date": "date",
    "status-in-group-heading": "deferred",
    "status-in-sheet-name": "deferred",
    "status-not-filled-down": "retiring_from",
    "status-letters": "status",
    "headings-swapped": "swapped",
    "frequency-column": "frequency|month",
    "trailing-minus-elsewhere": "pension adj",
    "html-footnote": "footnote",
}


def strict_run(name, calculation, *options):
    result = cli("run", FOLDER / name, "--calculation", calculation, "--strict", *options, "-o", "-")
    return result, rows_of(result.stdout_bytes.decode())


def figures(row):
    """The answers, which stand between the messages and the first input."""
    names = list(row)
    return {name: row[name] for name in names[names.index("messages") + 1 : names.index("date_of_birth")]}


@pytest.mark.parametrize("case", read_csv(FOLDER / "cases.csv"), ids=lambda case: case["file"])
@pytest.mark.slow
def test_a_case_gives_its_twins_figures_or_says_why_not(case):
    column_map = ["--columns", FOLDER / case["columns"]] if case["columns"] else []
    result, rows = strict_run(case["file"], case["calculation"], *column_map)
    _, twins = strict_run(case["twin"], case["calculation"])
    assert twins

    if case["right"] == "same figures":
        assert (result.exit_code, {row["status"] for row in rows}) == (0, {"ok"}), result.output
    if result.exit_code == 2:
        reasons = [result.stderr]
    else:
        assert [row["member_id"] for row in rows] == [twin["member_id"] for twin in twins]
        reasons = [row["messages"] for row in rows if row["status"] != "ok"]
        for row, twin in zip(rows, twins, strict=True):
            if row["status"] == "ok":
                assert figures(twin)
                assert figures(row) == figures(twin)
    name = case["file"].partition(".")[0]
    for reason in reasons:
        assert re.search(CAUSES[name], reason.replace(name, ""), re.IGNORECASE), reason
