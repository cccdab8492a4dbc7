"""Causes learned from the whole file. Their figures come from the second model, with 3% of stray errors mixed in."""

import math
import random
from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction
from functools import cache

import numpy as np
import pandas as pd
import pytest

from batch.factors.load import load_factors, packaged_file
from tests.helpers import cli, made_up, page, read_csv, sheet_rows
from tests.reconcile.mistaken_models import FlatRate, LastMonth, without
from tests.schemes.second_model import Row, SecondModel, round_to

pytestmark = pytest.mark.slow  # Each test works thousands of members through the second model.

SHIPPED = load_factors(packaged_file())
FIRST_HEADLINE = {
    "added-years-capital": "capital_value",
    "augmentation-member": "appropriate_sum",
    "augmentation-survivor": "appropriate_sum",
}
CHANGED_ON = date(2023, 10, 1)


@cache
def members_of(calculation):
    return made_up(calculation, 3000)


def reconciled(calculation, their_figure, *options, target="out.csv"):
    """The causes of the planted differences, and those of the strays."""
    members = members_of(calculation)
    chance = random.Random(1)
    members.to_csv(f"{calculation}.csv", index=False)
    strays = set(chance.sample(list(members.member_id), 90))
    theirs = []
    for cells in members.to_dict("records"):
        error = Fraction(chance.choice([-1, 1]) * chance.randint(5, 20_000), 100) * (cells["member_id"] in strays)
        try:
            theirs.append(float(round_to(their_figure(cells) + error, 2)))
        except (ValueError, TypeError):  # The mistake goes outside the table, or needs a multiplier.
            theirs.append(None)
    headline = FIRST_HEADLINE.get(calculation, "total_pension")
    pd.DataFrame({"member_id": members.member_id, headline: theirs}).to_csv("theirs.csv", index=False)
    cli("reconcile", f"{calculation}.csv", "theirs.csv", "-o", target, *options)
    lines = read_csv(target) if target.endswith("csv") else sheet_rows(target, "Differences")
    different = [line for line in lines if line["outcome"] == "different"]
    return [
        [line["cause"] for line in different if (line["member_id"] in strays) == is_stray] for is_stray in (False, True)
    ]


def assert_named(calculation, their_figure, cause, *options, target="out.csv", least=20):
    planted, strays = reconciled(calculation, their_figure, *options, target=target)
    assert len(planted) >= least
    assert sum(cause in each for each in planted) >= 0.95 * len(planted)
    assert sum(each != "unexplained" for each in strays) <= 0.02 * len(strays)
    return planted


def by(model, calculation):
    return lambda cells: model(calculation, cells)[0]


def with_tables(change, *names, factors=SHIPPED):
    editions = {name: factors.tables[name][0] for name in names}
    tables = {name: (replace(each, values=tuple(map(change, each.values))),) for name, each in editions.items()}
    return SecondModel(factors.with_tables(tables))


def flatter(values):
    return np.round(1 + (values - 1) * 0.87, 3)


def dearer(values):
    return np.round(values * 1.04, 2)


def mistyped(position, value):
    return lambda values: np.where(np.arange(len(values)) == position, value, values)


class OtherBands(SecondModel):
    def bands(self):
        return (65, 68, "1.05"), (68, 72, "1.055"), (72, 200, "1.0625")


OTHER_TABLES = {
    "lgps-late": with_tables(lambda rates: np.round(rates + 0.002, 3), "LGPS_402"),
    "teachers-late": with_tables(flatter, "LR1", "LR2", "LR3"),
    "pcsps-early": with_tables(flatter, "P1ER60PEN1", "P1ER65PEN1"),
    "afps-late": with_tables(flatter, "AFPS_402"),
    "nuvos-lps": OtherBands(SHIPPED),
    "nuvos-age-addition": OtherBands(SHIPPED),
    "added-years-capital": with_tables(dearer, "AUG_MEMBER"),
    "augmentation-member": with_tables(dearer, "AUG_MEMBER"),
    "augmentation-survivor": with_tables(dearer, "AUG_SPOUSE", "AUG_CHILD"),
}


@pytest.mark.parametrize("calculation", OTHER_TABLES)
@pytest.mark.sampled
def test_another_table(calculation):
    assert_named(calculation, by(OTHER_TABLES[calculation], calculation), "their_table", least=500)


def test_another_table_in_alpha(loaded_factor_file, loaded):
    model = with_tables(flatter, "GB_P2ER66", "GB_P2ER67", "GB_P2LPS1", factors=loaded)
    assert_named("alpha", by(model, "alpha"), "their_table", least=500)


def their_table(path="out.xlsx"):
    return [row for row in page(path, "Their table")[3:] if len(row) >= 7]


def verdict(path="out.xlsx"):
    return " ".join(str(cell) for row in page(path, "Verdict") for cell in row)


def test_one_mistyped_rate_is_shown_and_put_in_words():
    model = with_tables(mistyped(2, 0.018), "LGPS_402")
    planted = assert_named("lgps-late", by(model, "lgps-late"), "their_table", target="out.xlsx")
    ours = float(SHIPPED.tables["LGPS_402"][0].values[0][2])
    assert [row[2:5] + row[6:] for row in their_table() if row[5]] == [["year 3", ours, 0.018, len(planted)]]
    assert f"for {len(planted) + 90:,} of 3,000 members" in verdict()
    assert f"(their_table): {len(planted):,} members." in verdict()
    assert "Their year 3 pension rate in LGPS_402 is 0.018%" in verdict()


def test_their_cells_are_the_ones_that_they_hold():
    reconciled("teachers-late", by(OTHER_TABLES["teachers-late"], "teachers-late"), target="out.xlsx")
    cells = [row for row in their_table() if row[0] == "LR1"]
    assert len(cells) > 80
    assert [row[4] for row in cells] == flatter(np.array([row[3] for row in cells])).tolist()


def test_one_wrong_cell_is_neither_a_table_nor_a_ratio_since_its_members_are_of_one_age():
    model = with_tables(mistyped(100, 0.95), "P1ER60PEN1")
    assert set(assert_named("pcsps-early", by(model, "pcsps-early"), "unexplained", least=5)) == {"unexplained"}


class NewRatesPartWay(SecondModel):
    def lgps_multiplier(self, npa, retires, column):
        new = OTHER_TABLES["lgps-late"].lgps_multiplier
        old = super().lgps_multiplier
        change = max(min(retires, CHANGED_ON), npa)
        return old(npa, change, column) + new(npa, retires, column) - new(npa, change, column)


@pytest.mark.parametrize("calculation", ["lgps-late", "teachers-late"])
@pytest.mark.sampled
def test_the_date_that_their_table_changed(calculation):
    def their_figure(cells):
        by_date = OTHER_TABLES[calculation] if cells["retirement_date"] >= CHANGED_ON else SecondModel(SHIPPED)
        return (NewRatesPartWay(SHIPPED) if calculation == "lgps-late" else by_date)(calculation, cells)[0]

    assert_named(calculation, their_figure, "their_table", target="out.xlsx")
    assert "From 1 Oct 2023, their" in verdict()


class Truncating(SecondModel):
    def part(self, amount):
        return Fraction(math.floor(amount * 100), 100)


def increased(calculation):
    model = SecondModel(SHIPPED)
    return lambda cells: (
        model(calculation, cells)[0] * model.pension_increases(cells["retirement_date"], date(2026, 4, 30))
    )


@pytest.mark.parametrize("calculation", ["lgps-late", "pcsps-early", "nuvos-age-addition", "augmentation-member"])
@pytest.mark.parametrize("cause", ["uniform_ratio", "monthly", "truncated"])
@pytest.mark.sampled
def test_a_figure_reported_another_way(cause, calculation):
    model = SecondModel(SHIPPED)
    ratio = {"uniform_ratio": Fraction(365, 366), "monthly": Fraction(1, 12)}.get(cause)
    their_figure = (
        (lambda cells: model(calculation, cells)[0] * ratio) if ratio else by(Truncating(SHIPPED), calculation)
    )
    assert_named(calculation, their_figure, cause, "--tolerance", "0", least=500)


@pytest.mark.parametrize("calculation", ["lgps-late", "afps-late"])
@pytest.mark.sampled
def test_a_figure_with_increases(calculation):
    assert_named(calculation, increased(calculation), "pension_increases", least=500)


def test_a_pension_brought_up_to_another_april():
    model = SecondModel(SHIPPED)
    assert_named(
        "pension-increase",
        lambda cells: model("pension-increase", cells | {"as_at_date": date(2026, 4, 30)})[0],
        "pension_increases",
    )


def test_two_mistakes_together():
    def a_day_more(cells):
        return FlatRate(SHIPPED)("lgps-late", cells | {"retirement_date": cells["retirement_date"] + timedelta(1)})[0]

    assert assert_named("lgps-late", a_day_more, "days_one_out").count("days_one_out + flat_rate") > 1000


def test_two_mistakes_where_only_some_members_show_both():
    def their_figure(cells):
        return LastMonth(SHIPPED)("pcsps-early", without("pension_debit")(cells))[0]

    planted = assert_named("pcsps-early", their_figure, "age_one_month_out")
    assert planted.count("age_one_month_out + debit_ignored") > 50


def test_their_table_with_a_known_mistake_as_well():
    def their_figure(cells):
        return OTHER_TABLES["teachers-late"]("teachers-late", without("debit")(cells))[0]

    planted, _ = reconciled("teachers-late", their_figure)
    assert planted.count("their_table + debit_ignored") > 200
    assert planted.count("unexplained") < 0.05 * len(planted)


def test_a_mistake_in_one_tranche():
    def their_figure(cells):
        left_alone = Row(cells).amount("pension_2009_2015")
        return SecondModel(SHIPPED)("lgps-late", without("pension_2009_2015")(cells))[0] + left_alone

    assert_named("lgps-late", their_figure, "no_adjustment", least=500)


@pytest.mark.parametrize(("count", "cause"), [(3, "unexplained"), (4, "monthly")])
def test_three_others_must_bear_it_out(count, cause):
    members = members_of("nuvos-lps")[:40]
    theirs = [SecondModel(SHIPPED)("nuvos-lps", cells)[0] for cells in members.to_dict("records")]
    theirs = [float(round_to(each / (12 if number < count else 1), 2)) for number, each in enumerate(theirs)]
    members.assign(admin_total_pension=theirs).to_csv("nuvos-lps.csv", index=False)
    cli("reconcile", "nuvos-lps.csv", "-o", "out.csv")
    assert [line["cause"] for line in read_csv("out.csv") if line["cause"]] == [cause] * count


@pytest.mark.parametrize("calculation", ["pcsps-early", "teachers-late", "added-years-capital"])
@pytest.mark.sampled
def test_random_differences_show_no_pattern(calculation):
    chance = random.Random(2)
    model = SecondModel(SHIPPED)
    causes, _ = reconciled(
        calculation, lambda cells: model(calculation, cells)[0] + Fraction(chance.randint(-9000, 9000), 100)
    )
    assert len(causes) > 2500
    assert causes.count("unexplained") >= 0.99 * len(causes)
