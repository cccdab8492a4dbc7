"""Where findings lie. The faults are planted by the second model, and the noise is seeded."""

import re
from datetime import date

import numpy as np
import pytest

from batch.reconcile.whereabouts.clusters import strongest_cluster
from batch.reconcile.whereabouts.traits import Category, Dates
from tests.helpers import cli, made_up, write
from tests.reconcile.mistaken_models import without
from tests.schemes.second_model import SecondModel

ROWS = 600


def findings(calculation, factors, their_pension):
    """The terminal's words for members whose pension `their_pension` gives, from the row and the second model."""
    members = made_up(calculation, ROWS)
    chance = np.random.default_rng(1)
    members["Employer"] = chance.choice([f"E{number}" for number in range(8)], ROWS)
    members["Entered on"] = [f"15/{month:02d}/2020" for month in chance.integers(1, 13, ROWS)]

    def pension(row):
        return float(SecondModel(factors)(calculation, row)[0])

    members["admin_total_pension"] = [round(their_pension(row, pension), 2) for row in members.to_dict("records")]
    members.to_csv(f"{calculation}.csv", index=False)
    return " ".join(cli("reconcile", f"{calculation}.csv", "-o", "out.csv").stderr.split())


def noise(row):
    return np.random.default_rng(list(row["member_id"].encode())).uniform(50, 900)


@pytest.mark.slow
def test_a_mistake_is_judged_against_those_whom_it_could_have_touched(factors):
    everywhere = findings("teachers-late", factors, lambda row, pension: pension(without("debit")(row)))
    assert "(debit_ignored)" in everywhere
    assert "comparable members" not in everywhere


@pytest.mark.slow
@pytest.mark.parametrize(
    ("is_wrong", "words"),
    [
        (lambda row: row["Employer"] == "E3", 'have Employer "E3", against under 1%'),
        (lambda row: row["Entered on"] in ("15/04/2020", "15/05/2020"), "Entered on from 15 Apr 2020 to 15 May 2020"),
        (
            lambda row: row["retirement_date"] > date(2021, 6, 30),
            r"All \d+ have retirement date on or after \d+ Jul 2021",
        ),
    ],
)
def test_the_unexplained_are_placed(is_wrong, words, factors):
    said = findings("lgps-late", factors, lambda row, pension: pension(row) + is_wrong(row) * noise(row))
    assert re.search(words, said)


@pytest.mark.slow
def test_a_cause_of_one_figure_is_placed_while_another_figure_differs_too():
    # A year late is 3.65% on the pension, which the first twelve did not get. Nobody's lump sum is like ours.
    offices = ["North,10000"] * 12 + ["South,10365"] * 28
    rows = [f"M{n},1956-06-01,2022-06-01,10000,20000,{office},{n**3 + 7}" for n, office in enumerate(offices)]
    inputs = "member_id,dob,retirement_date,pension_pre2009,retirement_grant"
    header = f"{inputs},Office,admin_total_pension,admin_total_lump_sum"
    said = cli("reconcile", write("lgps-late.csv", "\n".join([header, *rows])), "-o", "out.csv").stderr
    assert 'All 12 have Office "North"' in " ".join(said.split())


def random_traits(chance, rows):
    """Lopsided categories of every size, and dates with and without many ties."""
    sizes = (2, 2, 3, 5, 12, 40, 300)
    categories = [Category(chance.choice(size, rows, p=chance.dirichlet([0.5] * size)), size, str) for size in sizes]
    dates = [Dates("date", chance.integers(0, days, rows), 40_000.0 + np.arange(days)) for days in (12, 400, 3000)]
    return [*categories, *dates]


def test_noise_lies_nowhere_and_a_fault_is_found_among_it():
    for seed in range(200):
        chance = np.random.default_rng(seed)
        rows = int(chance.choice([30, 200, 1500]))
        traits = random_traits(chance, rows)
        members, peers = np.split(chance.permutation(rows), [chance.integers(5, rows // 2)])
        assert strongest_cluster(traits, members, peers) is None, seed

    employer = Category(np.arange(1500) % 20, 20, str)
    members, peers = np.split(np.argsort(employer.codes != 7, kind="stable"), [12])
    cluster = strongest_cluster([*random_traits(chance, 1500), employer], members, peers)
    assert (cluster.description, cluster.inside) == ("[7]", 12)
