"""The chart on Verdict leaves nobody out without saying so."""

from itertools import product

from batch.reconcile.summaries import findings
from tests.helpers import cli, page, write

TRANCHES = ("pension_pre2009", "pension_2009_2015", "pension_post2015")


def reconcile(extras):
    """Everyone retires at 65, their NPA, on £1,000 a tranche. Their side holds these extra pounds in each."""
    theirs = ",".join(f"admin_{name}" for name in (*TRANCHES, "total_pension"))
    lines = [f"member_id,dob,retirement_date,{','.join(TRANCHES)},{theirs}"]
    for number, extra in enumerate(extras):
        held = ",".join(str(1000 + each) for each in extra)
        lines.append(f"m{number},1953-06-01,2018-06-01,1000,1000,1000,{held},{3000 + sum(extra)}")
    cli("reconcile", write("lgps-late.csv", "\n".join(lines)), "-o", "out.xlsx")


def says_that_some_are_left_out():
    return any(str(row[0]).startswith("The chart shows up to") for row in page("out.xlsx", "Verdict"))


def test_causes_after_the_fifth_are_plotted_together():
    reconcile([extra for extra in product((0, 100), (0, 200), (0, 400)) if any(extra)])
    rows = page("out.xlsx", "Chart data")
    assert sorted(row[1] for row in rows if row[0] != "Age" and len(row) == 2) == list(range(100, 800, 100))
    assert [row[1] for row in rows[rows.index(["Other causes"]) + 2 :]] == [200, 100]
    assert not says_that_some_are_left_out()


def test_a_sample_is_called_one(monkeypatch):
    monkeypatch.setattr(findings, "MOST_POINTS", 2)
    reconcile([(100, 0, 0)] * 3)
    assert says_that_some_are_left_out()
