"""A statement's tables add up to the results, and it shows none of the machinery behind them."""

import math
import re
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest

from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.paths import open_files
from batch.extracts.options import ReadOptions
from batch.factors.load import load_factors
from batch.reports.statement import as_text, statement_for
from batch.results.recalculation import Recalculation
from batch.schemes import CALCULATIONS
from tests.factors.editing import add_edition, scaled
from tests.helpers import CASES, PUBLISHED, cli, made_up, read_csv, refusal, write
from tests.schemes.agreement import OTHER_CONVENTIONS
from tests.schemes.test_arrears import edge_members

MACHINERY = re.compile(r"months from 1997|\b0 − \d|£[\d,]+\.\d{3}|anniversary \d|\b(blank|nan)\b|\(year of")


def number(cell):
    return Decimal(re.sub("[£,%]", "", cell.rpartition("= ")[2]) or 0)


def column(grid, heading):
    return [row[grid.headings.index(heading)] for row in grid.rows]


def total(grid, heading):
    return number(grid.total[grid.headings.index(heading)])


def adds_up(grid, heading):
    assert sum(map(number, column(grid, heading))) == total(grid, heading)
    return float(total(grid, heading))


def lines_of(grid):
    rows = [dict(zip(grid.headings, row, strict=True)) for row in grid.rows]
    odd_pence = [row for row in rows if row[grid.headings[0]].startswith("Odd pence")]
    assert all(abs(number(row[grid.headings[-1]])) <= Decimal("0.005") * len(rows) for row in odd_pence)
    return [row for row in rows if row not in odd_pence]


def dates_of(period):
    return [datetime.strptime(day, "%d %b %Y") for day in period.split(" to ")]


def check_lgps(grid, result):
    adds_up(grid, "Days")
    for line in lines_of(grid):
        first, last = dates_of(line["Period"])
        assert (last - first).days + 1 == int(line["Days"])
    assert last.date() == result["retirement_date"] - pd.Timedelta(days=1)
    for benefit in ("Pension", "Grant"):
        if f"{benefit}: increase" in grid.headings:
            multiplier = pytest.approx(1 + adds_up(grid, f"{benefit}: increase") / 100)
            assert multiplier in [value for name, value in result.items() if name.endswith("_multiplier")]
            for line in lines_of(grid):
                assert number(line["Days"]) * number(line[f"{benefit}: a day"]) == number(line[f"{benefit}: increase"])


def check_pension_arrears(grid, result):
    assert adds_up(grid, "Arrears") == float(result["pension_arrears"])
    for line in lines_of(grid):
        days = pd.date_range(*dates_of(line["Period"]))
        months = (1 / days.days_in_month.to_numpy()).sum()
        assert float(number(line["Arrears"])) == pytest.approx(
            float(number(line["Yearly gap"])) * months / 12, abs=0.011
        )
        parts = re.findall(r"(\d+) (day|month)", line["Time"])
        by_month = days.to_period("M").value_counts()
        is_whole = by_month.to_numpy() == by_month.index.days_in_month
        assert sum(int(count) for count, unit in parts if unit == "month") == is_whole.sum()
        assert sum(int(count) for count, unit in parts if unit == "day") == by_month[~is_whole].sum()


def check_lump_sum(grid, result):
    assert adds_up(grid, "Arrears") == float(result["lump_sum_arrears"])
    assert len(lines_of(grid)) == 2


def check_interest(grid, result):
    assert adds_up(grid, "Interest") == float(result["interest"])
    assert dates_of(lines_of(grid)[-1]["Period"])[1].date() == result["correction_date"] - pd.Timedelta(days=1)


def check_increases(grid, result):
    compounded = math.prod(1 + float(number(each)) / 100 for each in column(grid, "Increase"))
    shown = float(number(grid.total[-1]))
    if grid.headings[-1] == "Pension":
        assert grid.rows[-1][-1] == grid.total[-1]
        assert (
            shown == float(result["increased_pension"]) == pytest.approx(float(result["pension"]) * compounded, abs=0.3)
        )
    else:
        assert shown == pytest.approx(compounded, abs=0.0000501)
        names = ("multiplier", "derived_pi_multiplier", "commutation_derived_multiplier", "increases_to_start")
        assert pytest.approx(shown) in [result.get(name) for name in names]


def check_blocks(grid, result):
    assert adds_up(grid, "Pension earned") == round(result["post_npa_accrued"], 2)
    assert adds_up(grid, "Weighted amount") == pytest.approx(result["weighted_total"], abs=0.00501)
    for line in lines_of(grid):
        weighted = float(number(line["Pension earned"]) / number(line["Factor then"])) * result["factor"]
        assert float(number(line["Weighted amount"])) == pytest.approx(weighted, abs=0.00501)


def check_account(grid, result):
    slack = Decimal("0.02") if "total_only" in result["conventions"] else 0
    balance = number(grid.rows[0][1])
    for line in lines_of(grid):
        assert number(line["Opening"]) == balance
        added = sum(number(line[name]) for name in ("Opening", "Indexation", "Age addition", "Accrued"))
        balance = number(line["Closing"])
        assert abs(added - balance) <= slack
    assert balance == total(grid, "Closing")
    assert float(balance) == pytest.approx(float(result["pension_at_leaving"]), abs=0.00501)


def check_supplement(grid, result):
    adds_up(grid, "Months")
    compounded = math.prod(float(number(each)) for each in column(grid, "Multiplier"))
    assert float(total(grid, "Multiplier")) == pytest.approx(compounded, abs=0.0000501)
    assert float(total(grid, "Multiplier")) in (result.get("lps_multiplier"), result.get("debit_multiplier"))


def check_reduction(grid, result):
    reduction = total(grid, "Reduction")
    assert abs(sum(map(number, column(grid, "Reduction"))) - reduction) <= Decimal("0.0051")
    assert float(1 - reduction / 100) == result["nuvos_factor"]


def check_tranches(grid, result):
    assert adds_up(grid, "Adjusted") == float(result["total_pension"])
    adds_up(grid, "Amount")
    for line in lines_of(grid):
        assert abs(number(line["Amount"]) * number(line["Factor"]) - number(line["Adjusted"])) <= Decimal("0.0052")


CHECKS = {
    "Each tranche": check_tranches,
    "Late retirement increase": check_lgps,
    "Pension arrears": check_pension_arrears,
    "Lump sum arrears": check_lump_sum,
    "Interest, estimated": check_interest,
    "Increases that the amounts leave out": check_increases,
    "Pension increases": check_increases,
    "Pension earned after NPA": check_blocks,
    "The account": check_account,
    "Late payment supplement": check_supplement,
    "Supplement on the debit": check_supplement,
    "nuvos reduction": check_reduction,
}


def tables_checked(members, calculation, factors):
    """Checks every table of every member's statement, and returns the kinds that it met."""
    members.to_csv("members.csv", index=False)
    sheets, _ = open_files([Path("members.csv")], ())
    recalc = Recalculation.prepare(find_members(sheets, ReadOptions(calculation), []), factors)
    kinds = set()
    for results in recalc.results():
        for row, result in enumerate(results.table.to_pylist()):
            statement = statement_for(results, row, "factors.xlsx")
            assert not MACHINERY.search("\n".join(as_text(statement))), result["member_id"]
            for section in statement.sections:
                if section.grid:
                    kind = section.title.partition(":")[0]
                    CHECKS[kind](section.grid, result)
                    kinds.add(kind)
    return kinds


@pytest.mark.slow
@pytest.mark.parametrize("conventions", [{}, OTHER_CONVENTIONS], ids=["default", "other"])
@pytest.mark.parametrize("calculation", CALCULATIONS)
def test_each_table_adds_up_to_its_result(calculation, conventions, loaded):
    least_kinds = {"lgps-late": 1, "afps-late": 1, "pension-increase": 1, "arrears": 3}
    least_kinds |= {"alpha": 1, "pcsps-early": 2, "nuvos-lps": 2, "nuvos-age-addition": 2}
    members = made_up(calculation, 60 if calculation == "pcsps-early" else 25)
    kinds = tables_checked(members, calculation, loaded.with_conventions(conventions))
    assert len(kinds) >= least_kinds.get(calculation, 0)


@pytest.mark.slow
def test_arrears_at_the_turn_of_the_year_add_up(factors):
    assert len(tables_checked(pd.DataFrame(edge_members(60)), "arrears", factors)) == 4


@pytest.mark.slow
def test_days_are_split_between_editions(factor_file):
    add_edition(factor_file, "LGPS_402", "2022-02-10", scaled(2))
    assert tables_checked(made_up("lgps-late", 15), "lgps-late", load_factors(factor_file))


def test_the_lgps_notes_first_example_is_one_small_table():
    said = cli("explain", PUBLISHED["lgps-late"], "example-1").stdout
    lines = [" ".join(line.split()) for line in said.splitlines()]
    assert lines.count("1 Sep 2019 to 29 Oct 2019 2 59 0.011% 0.649% 0.001% 0.059%") == 1
    assert "30 Oct 2019 to 28 Feb 2020 3 122 0.012% 1.464% 0.001% 0.122%" in lines
    assert "Total 852 8.823% 0.852%" in lines
    assert "£13,000.00 × 1.08823 = £14,146.99" in said

    full = cli("explain", PUBLISHED["lgps-late"], "example-1", "--full").stdout
    assert "anniversary 2" in full
    assert "59 × 0.011% + 122 × 0.012% = 2.113%" in full

    cli("explain", PUBLISHED["lgps-late"], "example-1", "-o", "out.html")
    assert "<td>59</td><td>0.011%</td><td>0.649%</td>" in Path("out.html").read_text(encoding="utf-8")


def test_referred_arrears_show_no_sum_that_could_be_paid():
    header = "member_id,dob,start_date,correction_date,correct_pension,paid_pension,interest_basis"
    extract = write("arrears.csv", f"{header}\nA,1980-01-01,2022-05-01,2022-11-01,11200,10000,simple\n")
    said = cli("explain", extract, "A").stdout
    assert "under_55_at_start" in said
    assert "£600.00" not in said


def test_explain_sets_out_example_a():
    said = cli("explain", PUBLISHED["teachers-late"], "example-A").stdout
    assert "£890.00 × 1.225 ÷ 1.084 = £1,005.77  [2.3, 2.8]" in said
    assert "£11,000.00 − £1,005.77 = £9,994.23" in said
    assert "table ‘Teachers' late retirement: NPA 60 annual allowance debits’ at 64 years 4 months = 1.225" in said
    assert "LR1" not in said


def test_explain_a_referral_and_an_unknown_member():
    result = cli("explain", CASES / "teachers-late.csv", "M0000013")
    assert result.exit_code == 1
    assert "Table LR1 has no factor for 75 years 2 months" in result.stdout
    assert "Total pension" not in result.stdout
    assert "leading zeros" in refusal("explain", CASES / "teachers-late.csv", "M13")


@pytest.mark.parametrize("calculation", [name for name in CALCULATIONS if name != "alpha"])
@pytest.mark.slow
def test_a_statement_shows_the_headline_and_no_blank_in_a_sum(calculation):
    for row in read_csv(CASES / f"{calculation}.csv")[:4]:
        said = cli("explain", CASES / f"{calculation}.csv", row["member_id"]).stdout
        expected = next(
            value for name, value in row.items() if name.startswith("expected_") and name != "expected_status"
        )
        assert not expected or f"£{abs(float(expected)):,.2f}" in said
        assert not re.search(r"\b(blank|nan)\b", said)
