"""Our own table, misused for everyone, is never excused as their table. A reviewed table still is."""

import numpy as np
import pytest

from tests.helpers import cli, read_csv
from tests.reconcile import planted
from tests.reconcile.planted import PCSPS, TEACHERS
from tests.reconcile.typed_figures import causes_of
from tests.schemes.sound_members import changed_members


def table_of(change):
    return planted.with_other_factors(lambda values: np.round(change(values) + 1e-9, 3))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause", "words"),
    [
        (table_of(lambda ours: ours**2), "factor_applied_twice", "applied twice"),
        (table_of(lambda ours: 2 * ours - 1), "unexplained", "increase or reduction doubled"),
        (table_of(lambda ours: np.floor(ours * 100 + 1e-9) / 100), "unexplained", "rounded down to the nearest 0.01"),
        (planted.ages_out(6), "unexplained", "the age 6 months too high"),
        (table_of(lambda ours: ours * 1.02), "their_table", "theirs may be the right one"),
        (table_of(lambda ours: ours + 0.002), "their_table", "theirs may be the right one"),
    ],
)
@pytest.mark.sampled
def test_a_table_that_is_a_function_of_ours(fault, cause, words, factors):
    members = planted.members_of(TEACHERS)
    result = cli("reconcile", *planted.write_files(TEACHERS, factors, fault, members), "-o", "out.csv")
    causes = [line["cause"].partition("; ")[0] for line in read_csv("out.csv") if line["outcome"] == "different"]
    assert causes.count(cause) > 0.9 * len(causes)
    assert ("their_table" in causes) == (cause == "their_table")
    assert "day_month_swapped" not in causes
    assert words in " ".join(result.output.split())


@pytest.mark.slow
def test_a_flat_amount_needs_four_people_and_not_four_records():
    """The sound member's factor is 0.825."""
    pensions = [4000, 6000, 8000, 10000, 12000]
    rows = [f"pension={pension} admin_total_pension={pension * 825 // 1000 + 53}" for pension in pensions]
    assert set(causes_of(PCSPS, *rows)) == {"flat_amount"}

    records = changed_members(PCSPS, *rows).assign(member_id="M", record_id=range(len(rows)))
    records.to_csv(f"{PCSPS}.csv", index=False)
    cli("reconcile", f"{PCSPS}.csv", "-o", "one.csv")
    assert {line["cause"] for line in read_csv("one.csv") if line["outcome"] == "different"} == {"unexplained"}
