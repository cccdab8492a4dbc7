"""The summary's money, added up over several chunks.

Each ok member retires 365 days late, which adds 3.65%: 1,000.00 becomes 1,036.50.
"""

import pytest

from tests.helpers import cli, page, sheet_rows, write

MEMBERS = """member_id,team,dob,retirement_date,pension_pre2009
a,north,1956-06-01,2022-06-01,1000
young,south,1960-06-01,2022-06-01,700
b,South,1956-06-01,2022-06-01,4000
bad,north,1956-06-31,2022-06-01,300
a,NORTH,1956-06-01,2022-06-01,2000
"""


@pytest.fixture
def results(monkeypatch):
    monkeypatch.setattr("batch.results.recalculation.CHUNK_ROWS", 2)
    cli("run", write("lgps-late.csv", MEMBERS), "--group-by", "team", "--formulas", "1", "-o", "out.xlsx")
    return "out.xlsx"


def test_the_summary_adds_up_every_chunk(results):
    rows = page(results, "Summary")
    assert ["All", 5, 3, 1, 1, "yes"] in rows
    assert ["Total pension", "lgps-late", 7000, 7255.5, 255.5, 3.65] in rows
    assert ["Total pension", "lgps-late", 2, 1000] in rows  # Left out.
    assert not any("Total lump sum" in row for row in rows)  # It would be a line of noughts.
    assert any("COUNTED TWICE: £2,073.00 of total pension, in 1 row " in row[0] for row in rows)
    assert [row[2:5] for row in rows if row[0] in ("a", "b")] == [
        [4000, 4146, 146],
        [2000, 2073, 73],
        [1000, 1036.5, 36.5],
    ]


@pytest.mark.slow
def test_subtotals_and_charts_add_up_every_chunk(results):
    subtotals = [[row[0], *row[3:]] for row in page(results, "Subtotals") if "Total pension" in row]
    assert subtotals == [["north", 2, 1, 3109.5], ["south", 1, 1, 4146]]
    charted = page(results, "Chart data")
    assert ["3", 3] in charted  # Three members were raised by 3% or so.
    assert [66, 3.65] in charted


def test_a_single_live_row_is_the_largest_figure_of_any_chunk(results):
    assert [row["member_id"] for row in sheet_rows(results, "lgps-late check")] == ["b"]
