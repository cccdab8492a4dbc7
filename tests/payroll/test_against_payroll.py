"""Corrections are judged against a simulated payroll: what is ready must be right, and most of the wronged ready."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest

from tests.helpers import cli, read_csv
from tests.payroll.arrears import CORRECTION_DATE
from tests.payroll.awards import UNNAMED
from tests.payroll.commutation import LEAST_EXCESS
from tests.payroll.files import WITHHOLDABLE, write_files
from tests.payroll.members import SCHEMES
from tests.payroll.simulator import simulate

pytestmark = pytest.mark.slow

READY = ("pay", "recover", "estate")
LEAST_SHARE_READY = 0.97
# Under 55 is a referral from `arrears`, which has a code of its own.
REFERRALS = {"under_55"}
ALL_FACTS_GIVEN = {"in_our_extract": {}, "in_their_file": {"facts_in_their_file": True}}
LESS_TO_GO_ON = {
    **{f"no_{name}": {"withhold": [name]} for name in WITHHOLDABLE},
    "nothing_given": {"withhold": list(WITHHOLDABLE)},
    # Without payroll's rate everything is held, so this is the harder test of the readings.
    "only_payroll_rate": {"withhold": ["commutation", "leaving_dates", "status"]},
    "after_commutation": {"figures": "after_commutation"},
    "after_commutation_as_totals": {"figures": "after_commutation_as_totals"},
    "commutation_to_be_inferred": {"figures": "after_commutation_as_totals", "withhold": ["commutation"]},
}


@pytest.fixture(scope="module")
def payroll_of(factors):
    return cache(lambda calculation: simulate(factors, calculation))


def correct(payroll, **options):
    """Gives the rows of Corrections by member_id and record_id, and the lines for payroll."""
    paths = write_files(payroll, **options)
    result = cli("reconcile", *paths, "--arrears-to", CORRECTION_DATE, "--interest", "lgps", "-o", "out.csv")
    assert result.exit_code == 1, result.output
    rows = read_csv("out.corrections.csv")
    corrections = {(row["member_id"], row["record_id"]): row for row in rows}
    assert len(corrections) == len(rows)
    return corrections, read_csv("out.payroll.csv") if Path("out.payroll.csv").exists() else []


def is_near(cell, truth, correction):
    """A payroll rounds each tranche every April, so allow 30p plus 0.5% of the correction."""
    if truth is None or cell == "":
        return truth is None and cell == ""
    return abs(float(cell) - truth) <= 0.30 + 0.005 * abs(correction)


def is_right_rate(cell, record):
    return is_near(cell, record.right_rate, sum(abs(each.arrears.pension_change) for each in record.employments))


def faults_of_ready_row(row, record, employment):
    if employment.mistake is None:
        return ["was rightly paid"]
    if record.already_corrected:
        return ["was already corrected"]
    faults = []
    due = employment.arrears.total_due
    change = employment.arrears.pension_change
    has_died = record.right_rate is None
    if not is_near(row["total_due"], due, due):
        faults.append(f"has total_due {row['total_due']}, not {due}")
    if not has_died and not is_near(row["pension_change"], change, change):
        faults.append(f"has pension_change {row['pension_change']}, not {change}")
    if not is_right_rate(row["pension_to_pay"], record):
        faults.append(f"has pension_to_pay {row['pension_to_pay']!r}, not {record.right_rate}")
    if row["action"] != ("estate" if has_died else "pay" if due > 0 else "recover"):
        faults.append(f"has the action {row['action']}, where {due} is due")
    if row["held_because"]:
        faults.append(f"is ready, but held because {row['held_because']}")
    return faults


def is_line_for(line, record):
    size = sum(abs(each.arrears.total_due) for each in record.employments)
    return is_right_rate(line["pension_to_pay"], record) and is_near(line["total_due"], record.total_due, size)


def faults_of_payroll_lines(lines, ready_records):
    """Each record with a ready row has one line, for the whole record, and nobody else has any."""
    faults = []
    waiting = list(ready_records)
    for line in lines:
        own = [record for record in waiting if record.member_id == line["member_id"]]
        matched = [record for record in own if is_line_for(line, record)]
        if matched:
            waiting.remove(matched[0])
        else:
            faults.append(f"Payroll has {line}, and not one of {[(each.right_rate, each.total_due) for each in own]}")
    living = [record for record in waiting if record.right_rate is not None]
    return faults + [f"{record.member_id} is ready, but has no right line for payroll" for record in living]


def assert_safe(payroll, corrections, lines):
    faults = []
    ready_records = {}
    for key, (record, employment) in payroll.rows.items():
        if key in corrections and corrections[key]["action"] in READY:
            ready_records[id(record)] = record
            found = faults_of_ready_row(corrections[key], record, employment)
            faults += [f"{key} ({employment.mistake}) {fault}" for fault in found]
    faults += faults_of_payroll_lines(lines, ready_records.values())
    assert set(corrections) <= set(payroll.rows)
    assert not faults, f"{len(faults)} faults:\n" + "\n".join(faults[:20])


def assert_most_are_ready(payroll, corrections):
    outcomes = {}
    for key, (record, employment) in payroll.rows.items():
        if employment.mistake not in (None, UNNAMED) and not record.holds:
            row = corrections.get(key, {"action": "left out", "held_because": ""})
            outcomes[key] = "ready" if row["action"] in READY else row["held_because"] or row["action"]
    stopped = {key: outcome for key, outcome in outcomes.items() if outcome != "ready"}
    assert len(outcomes) >= 50
    assert len(stopped) <= (1 - LEAST_SHARE_READY) * len(outcomes), (Counter(outcomes.values()), stopped)


def assert_rules_hold_their_rows(payroll, corrections):
    """A row that a rule holds is not ready. Where it has only one reason, and is not left out, it gives that code."""
    faults = []
    for key, (record, employment) in payroll.rows.items():
        if key not in corrections:
            continue
        row = corrections[key]
        of_other_rows = {code for each in record.employments for code in each.holds} - employment.holds
        holds = record.holds - of_other_rows
        lacks_code = (
            len(holds) == 1 and not any(code in row["held_because"] for code in holds) and not holds & REFERRALS
        )
        if holds and (row["action"] != "hold" or lacks_code):
            faults.append(f"{key} is {row['action']} {row['held_because']!r}, but should be held by {sorted(holds)}")
    assert not faults, f"{len(faults)} faults:\n" + "\n".join(faults[:20])


def assert_excess_cash_is_pointed_out(payroll, corrections):
    ready = {key: row for key, row in corrections.items() if row["action"] in READY}
    for key, row in ready.items():
        _, employment = payroll.rows[key]
        said = re.search(r"cash_above_maximum: The correction puts £([\d,.]+)", row["messages"])
        assert bool(said) == (employment.cash_over_maximum > LEAST_EXCESS), key
        if said:
            # Two pensions given up are rounded to the penny, and increases to retirement to four places.
            leeway = 24 + employment.commuted.cash / 10_000
            assert abs(100 * float(said[1].replace(",", "")) - employment.cash_over_maximum) <= leeway, key
    if not payroll.calculation.startswith("nuvos"):  # Its planted mistakes overpay too little.
        assert any("cash_above_maximum" in row["messages"] for row in ready.values())


@pytest.mark.parametrize("facts", ALL_FACTS_GIVEN)
@pytest.mark.parametrize("calculation", SCHEMES)
@pytest.mark.sampled(keep=lambda calculation, facts: calculation == "lgps-late" or facts == "in_our_extract")
def test_with_every_fact_the_wronged_are_ready_and_right(calculation, facts, payroll_of):
    payroll = payroll_of(calculation)
    corrections, lines = correct(payroll, **ALL_FACTS_GIVEN[facts])
    assert_safe(payroll, corrections, lines)
    assert_most_are_ready(payroll, corrections)
    assert_rules_hold_their_rows(payroll, corrections)
    assert_excess_cash_is_pointed_out(payroll, corrections)


@pytest.mark.parametrize("evidence", LESS_TO_GO_ON)
@pytest.mark.parametrize("calculation", ["lgps-late", "teachers-late", "pcsps-early"])
@pytest.mark.sampled(
    keep=lambda calculation, evidence: calculation == "lgps-late" or evidence.startswith(("no_", "commutation_"))
)
def test_with_less_to_go_on_nothing_wrong_is_ready(calculation, evidence, payroll_of):
    payroll = payroll_of(calculation)
    options = LESS_TO_GO_ON[evidence]
    corrections, lines = correct(payroll, **options)
    assert_safe(payroll, corrections, lines)
    is_any_ready = any(row["action"] in READY for row in corrections.values())
    withheld = options.get("withhold", ())
    # A teacher's uplift rests on their status, which the date of leaving can also show.
    lacks_status = calculation == "teachers-late" and {"status", "leaving_dates"} <= set(withheld)
    holds_everyone = "payroll_rate" in withheld or lacks_status
    assert is_any_ready != holds_everyone
