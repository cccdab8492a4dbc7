"""Damage to the facts about a pensioner may stop a correction, but never changes one in silence or loses its row."""

import os
import random
from datetime import date, timedelta

import pytest

from tests.helpers import cli, read_csv
from tests.payroll.arrears import CORRECTION_DATE
from tests.payroll.files import write_files, write_rows
from tests.payroll.simulator import simulate
from tests.payroll.test_against_payroll import READY, faults_of_ready_row

pytestmark = pytest.mark.slow

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
AMOUNTS = ("pension_in_payment", "pension_commuted", "extra_lump_sum", "gmp_pre88", "gmp_post88")
DATES = ("in_payment_date", "last_day_of_service", "date_of_death")
WORDS = ("payroll_number", "maximum_commutation", "arrears_already_paid", "retiring_from")
RUBBISH = ("tbc", "#REF!", "1e400", "31/02/2024", "12.3.4", "£", "?", "-1", "Y/N", "99999999999999", "=A1")
# Nothing could show that these were lost, or were another likely value.
TAKEN_ON_TRUST = ("date_of_death", "arrears_already_paid")


def damaged(chance, name, text):
    """Gives a cell as a careless hand or system might have left it."""
    ways = [chance.choice(RUBBISH)]
    if name not in TAKEN_ON_TRUST:
        ways.append("")
    if text and name in AMOUNTS:
        ways += [f"{float(text) * times:.2f}" for times in (1 / 12, 12, 100, -1, 0)]
    if name in DATES:
        ways += ["1950-01-01", "2099-12-31"]
    if text and name in DATES and name not in TAKEN_ON_TRUST:
        ways.append(str(date.fromisoformat(text) + timedelta(chance.choice((-3650, -365, 365)))))
    return chance.choice(ways)


def damage(chance, path, members):
    """Damages one fact of each of these members."""
    rows = read_csv(path)
    names = [name for name in (*AMOUNTS, *DATES, *WORDS) if name in rows[0]]
    done = {}
    for row in chance.sample(rows, len(rows)):
        if row["member_id"] in members and row["member_id"] not in done:
            name = chance.choice(names)
            was = row[name]
            row[name] = damaged(chance, name, was)
            done[row["member_id"]] = f"{name} from {was!r} to {row[name]!r}"
    write_rows(path, rows)
    return done


def by_key(path):
    rows = read_csv(path)
    found = {(row["member_id"], row["record_id"]): row for row in rows}
    assert len(found) == len(rows)
    return found


@pytest.mark.parametrize("seed", range(ROUNDS))
@pytest.mark.parametrize(("calculation", "in_their_file"), [("lgps-late", False), ("pcsps-early", True)])
def test_damaged_facts(calculation, in_their_file, seed, factors):
    chance = random.Random(seed)
    payroll = simulate(factors, calculation, members=300, seed=seed)
    paths = write_files(payroll, facts_in_their_file=in_their_file)
    done = damage(chance, paths[-1], {record.member_id for record in payroll.records if chance.random() < 0.7})
    result = cli("reconcile", *paths, "--arrears-to", CORRECTION_DATE, "--interest", "lgps", "-o", "out.csv")
    assert result.exit_code == 1, result.output

    ready = {key: row for key, row in by_key("out.corrections.csv").items() if row["action"] in READY}
    waiting = by_key("out.worklist.csv")
    rows = payroll.rows
    wronged = {key for key, (_, employment) in rows.items() if employment.mistake}
    assert wronged <= ready.keys() | waiting.keys()
    assert not ready.keys() & waiting.keys()
    assert len(ready) >= 20
    faults = {key: faults_of_ready_row(row, *rows[key]) for key, row in ready.items()}
    assert not [(key, done.get(key[0]), found) for key, found in faults.items() if found]
    assert_corrections_survive_being_run_again(chance, ready)


def assert_corrections_survive_being_run_again(chance, ready):
    """With rubbish in one cell of each row, every row is still there, and any sum that is given is the same."""
    rows = read_csv("out.corrections.csv")
    names = [name for name in rows[0] if name not in ("member_id", "record_id")]
    write_rows("again.csv", [row | {chance.choice(names): chance.choice(RUBBISH)} for row in rows])
    cli("run", "again.csv", "-o", "arrears.csv")
    results = by_key("arrears.csv")
    assert results.keys() == by_key("out.corrections.csv").keys()
    sums = {key: row["total_due"] for key, row in results.items() if row["status"] == "ok"}
    assert sums
    assert sums.items() <= {key: row["total_due"] for key, row in ready.items()}.items()
