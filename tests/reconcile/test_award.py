"""Their award is recovered exactly or not at all. Each figure here is worked by hand, or by the second model."""

from contextlib import nullcontext
from math import isnan
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

from batch.reconcile.diagnosis.award import their_award
from batch.tasks.reconcile import reconcile
from batch.tasks.requests import ReconcileRequest
from tests.reconcile import planted
from tests.schemes.sound_members import changed_members

NOT_KNOWN = None


def diagnosed(extract, theirs=None):
    request = ReconcileRequest(paths=[Path(extract)], their_file=theirs and Path(theirs), target=Path("out.csv"))
    caller = Mock(progress=lambda quiet: nullcontext(lambda done, rows: None))
    (diagnosis,) = reconcile(request, caller).reconciliation.diagnoses
    return diagnosis


def recovered(calculation, row, *steps):
    """The causes of the member's figures, and then their pension, lump sum, pension given up and these steps."""
    changed_members(calculation, row).to_csv(f"{calculation}.csv", index=False)
    diagnosis = diagnosed(f"{calculation}.csv")
    award = their_award(diagnosis, np.array([0]), steps)
    amounts = [award.pension, award.lump_sum, award.given_up, *award.steps.values()]
    causes = {text for labels in diagnosis.labels.values() for text, count in labels.cause.counts().items() if count}
    return " | ".join(sorted(causes)), *(NOT_KNOWN if isnan(each[0]) else round(float(each[0]), 6) for each in amounts)


# This member's award is 8,250.00 and 26,370.00, at factors of 0.825 and 0.879. The most cash is
# (120 x 8,250 + 10 x 26,370) / 28 = 44,775.00, which takes 1,533.75 of pension.
CLASSIC = "lump_sum=30000"
BOTH = "admin_total_pension={} admin_total_lump_sum={}".format
AFTER = "admin_pension_after_commutation={} admin_lump_sum_after_commutation={}".format


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (BOTH(7250, 38370), ("commuted", 8250, 26370, 1000)),
        (BOTH(7250, 38370.07), ("commuted", 8250, 26370, 1000)),
        (BOTH(7250, 38370.08), ("unexplained", 7250, 38370.08, NOT_KNOWN)),
        (BOTH(6716.25, 44775), ("commuted", 8250, 26370, 1533.75)),
        (BOTH(6715.25, 44787), ("unexplained", 6715.25, 44787, NOT_KNOWN)),  # More than the maximum.
        (BOTH(8350, 25170), ("unexplained", 8350, 25170, NOT_KNOWN)),  # Less than nil.
        (f"avc_cash=20000 {BOTH(7250, 38370)}", ("unexplained", 7250, 38370, NOT_KNOWN)),  # Their AVCs leave no room.
        (BOTH(9000, 42000), ("no_adjustment + commuted", 10000, 30000, 1000)),
        # With the pension alone, only the maximum is seen, unless their file states the amount.
        ("admin_total_pension=6716.25", ("commuted", 8250, 26370, 1533.75)),
        ("admin_total_pension=6717", ("commuted", 8250, 26370, 1533)),
        ("admin_total_pension=7250", ("unexplained", 7250, NOT_KNOWN, NOT_KNOWN)),
        ("admin_total_pension=7250 admin_pension_commuted=1000", ("commuted", 8250, 26370, 1000)),
        # Unreduced, the most cash is 53,571.43, which takes 1,964.29.
        ("admin_total_pension=8035.71", ("no_adjustment + commuted", 10000, 30000, 1964.29)),
        # Our extract gives the commutation, so nothing is inferred.
        (f"pension_commuted=1000 {BOTH(7250, 38370)}", ("commuted", 8250, 26370, 1000)),
        (f"pension_commuted=1000 {BOTH(7250, 26370)}", ("commuted", 8250, 26370, 1000)),
        (f"pension_commuted=1000 {BOTH(8250, 38370)}", ("commuted", 8250, 26370, 1000)),
        (f"pension_commuted=1000 {BOTH(7250, 39000)}", ("commuted | unexplained", 8250, NOT_KNOWN, 1000)),
        (f"pension_commuted=500 {BOTH(7250, 38370)}", ("unexplained", 7250, 38370, NOT_KNOWN)),
        (f"pension_commuted=0 {BOTH(7250, 38370)}", ("unexplained", 7250, 38370, NOT_KNOWN)),
        (f"maximum_commutation=Y {BOTH(6717, 44766)}", ("commuted", 8250, 26370, 1533)),
        # Their file gives the figures after commutation, under those names.
        (f"pension_commuted=1000 {AFTER(7250, 38370)}", ("", 8250, 26370, NOT_KNOWN)),
        (f"pension_commuted=1000 {AFTER(9000, 42000)}", ("no_adjustment", 10000, 30000, 1000)),
        (f"pension_commuted=1000 {AFTER(7300, 38370)}", ("unexplained", 8300, 26370, NOT_KNOWN)),
        (f"maximum_commutation=Y {AFTER(8035.71, 53571.43)}", ("no_adjustment", 10000, 30000, 1964.29)),
        (f"maximum_commutation=Y {AFTER(6800, 45000)}", ("unexplained", NOT_KNOWN, NOT_KNOWN, NOT_KNOWN)),
    ],
)
@pytest.mark.slow
def test_their_award_before_commutation(row, expected):
    assert recovered("pcsps-early", f"{CLASSIC} {row}") == expected


@pytest.mark.parametrize(
    ("theirs", "given_up"),
    [
        (BOTH(8900, 43644), 1000),  # With the increases, the award is 9,900.00 and 31,644.00.
        (BOTH(7250, 38370), NOT_KNOWN),  # They commuted it without them.
    ],
)
@pytest.mark.slow
def test_an_award_before_increases_is_recovered_before_them(theirs, given_up):
    row = f"{CLASSIC} retiring_from=deferred pi_multiplier=1.2 {theirs}"
    assert recovered("pcsps-early", row) == ("commuted", 8250, 26370, given_up)


@pytest.mark.parametrize(
    ("theirs", "expected"),
    [
        # Two years from 65 give 10,766.50, and one from 66 gives 1,036.50.
        (11000, ("no_adjustment", 11000, 0, NOT_KNOWN, 1000)),
        (11843.15, ("npa_65_used", 11843.15, 0, NOT_KNOWN, 1076.65)),
        (11900, ("unexplained", 11900, NOT_KNOWN, NOT_KNOWN, NOT_KNOWN)),
    ],
)
@pytest.mark.slow
def test_a_step_is_as_the_cause_gives_it(theirs, expected):
    row = f"retirement_date=2023-06-01 pension_post2015=1000 admin_total_pension={theirs}"
    assert recovered("lgps-late", row, "increased_post2015") == expected


def test_a_factor_follows_the_cause_of_its_own_figure():
    found = recovered(
        "pcsps-early", f"{CLASSIC} {BOTH(8250, 30000)}", "pension_factor", "lump_sum_factor", "linked_factor"
    )
    assert found == ("no_adjustment", 8250, 30000, NOT_KNOWN, 0.825, 1, NOT_KNOWN)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("calculation", "fault", "maximum"),
    [
        ("lgps-late", planted.one_tranche_unadjusted, None),
        ("lgps-late", planted.retired_later(1), "pound"),
        ("teachers-late", planted.ages_out(1), "penny"),
        ("pcsps-early", planted.ages_out(-1), None),
    ],
)
@pytest.mark.sampled
def test_no_planted_award_is_recovered_wrongly(calculation, fault, maximum, factors):
    made = {}

    def recorded(system, member):
        figures = made[member["member_id"]] = fault(system, member)
        return figures

    diagnosis = diagnosed(*planted.write_files(calculation, factors, planted.commuted(recorded, maximum=maximum)))
    rows = diagnosis.paired.differing_rows
    award = their_award(diagnosis, rows)
    true = pd.DataFrame([made[each] for each in planted.members_of(calculation).member_id[rows]]).astype(float)
    is_named = ~diagnosis.paired.unexplained_by(diagnosis.causes)["total_pension"][rows]
    is_known = is_named & ~np.isnan(award.pension)
    assert is_known.mean() > 0.97
    assert award.pension[is_known].tolist() == true.total_pension[is_known].tolist()
    has_lump_sum = is_named & award.has_lump_sum & ~np.isnan(award.lump_sum)
    assert award.lump_sum[has_lump_sum].tolist() == true.total_lump_sum[has_lump_sum].tolist()
