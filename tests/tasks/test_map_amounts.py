"""One yes to a draft's suggestions must never take a benefit out of the award, nor put anything else into it."""

from pathlib import Path

import pytest

from tests.helpers import refusal, run, write
from tests.tasks.drafts import accept_all, drafted

MAIN_PENSION = {"lgps-late": "pension_pre2009", "teachers-late": "npa60_pension", "pcsps-early": "pension"}
COUNTED = {
    *MAIN_PENSION.values(),
    *("pension_2009_2015", "pension_pre2015", "pension_post2015", "underpin_pension", "additional_pension"),
    *("added_pension", "pension_debit", "debit_1_pension", "scheme_pays_debit"),
}
BENEFITS = """TV In Pension|Transfer In Pension|Transferred In Pension|TVIN Pen|Pension Transferred In|Club Transfer In
Bought In Pension|Transfer In Lump Sum|TV In LS|Transfer Credit|Interfund In|Added Pension|Added Years Pension|ARC
APC|SCAPC|EE APC|ER APC|Additional Regular Contributions|AVC Pension|AVC Annuity|Faster Accrual|Augmentation|PSO Debit
AA Debit|AA Tax Charge|NI Modification|WPS Debt|Pre 88 Excess over GMP|Post 88 Non GMP|Non GMP Pension|Pre 97 Excess
Added Pension (member + dependant)|Pension excl Spouse|Pension before allocation to spouse|Current Pension|Current Value
Current CARE Pension|Current Added Pension|Current Year Pension|Current Deferred Pension|Gross Pension|Monthly Gross
Gross Added Pension|Added Pension In Payment|Pension Not In Payment|Pension in Deferment|In Year Pension|50/50 Pension
Final Salary Element|Pre Commutation Pension|Pension After Commutation|Pension Increase|McCloud Underpin"""


def line_for(calculation, header, cells=("612.34", "1480.55")):
    text = (
        f"member_id,dob,retirement_date,{MAIN_PENSION[calculation]},{header}\n"
        f"a,14/06/1956,14/06/2022,10000.00,{cells[0]}\nb,15/06/1956,15/06/2022,7000.50,{cells[1]}\n"
    )
    return drafted(text, calculation)[header]


def answer_after_yes(line):
    return (line["suggested"] or "decide") if line["ours"] == "decide" else line["ours"]


@pytest.mark.slow
@pytest.mark.parametrize("header", BENEFITS.replace("\n", "|").split("|"))
@pytest.mark.parametrize("calculation", MAIN_PENSION)
def test_a_benefit_is_counted_or_asked_about(calculation, header):
    assert answer_after_yes(line_for(calculation, header)) in {"decide", *COUNTED}


def test_a_transfer_in_waits_for_its_own_answer_and_is_then_added():
    drafted(
        "member_id,dob,retirement_date,Pre 09 Pen,TV In Pension\na,01/06/1956,01/06/2022,10000,500.00\n", "lgps-late"
    )
    assert "TV In Pension" in refusal("run", "a.csv", "--columns", accept_all())
    write("map.csv", Path("map.csv").read_text().replace("TV In Pension,decide", "TV In Pension,pension_pre2009"))
    # A year late: 10,500 x 1.0365.
    assert run("a.csv", "--columns", "map.csv")[0]["total_pension"] == "10883.25"


@pytest.mark.parametrize(
    ("calculation", "header", "answer"),
    [
        ("lgps-late", "Payroll Rate", "pension_in_payment"),
        ("lgps-late", "Gross Pension In Payment", "pension_in_payment"),
        ("lgps-late", "GMP Pre 1988", "gmp_pre88"),
        ("lgps-late", "Spouse's Pension", "not needed"),
        ("lgps-late", "Employee Conts", "not needed"),
        ("lgps-late", "Final Salary", "decide"),
        ("lgps-late", "Max Lump Sum", "decide"),
        ("pcsps-early", "Total GMP", "gmp"),
        ("pcsps-early", "AA Debit", "scheme_pays_debit"),
    ],
)
def test_what_is_no_benefit_is_not_counted(calculation, header, answer):
    assert answer_after_yes(line_for(calculation, header)) == answer


@pytest.mark.parametrize(
    ("header", "cells", "answer"),
    [
        ("Club Transfer In", ("12.34", "40.10"), "decide"),
        ("Abatement Factor", ("0.34", "1.10"), "ignore"),
        ("Current Added Pension", ("0.00", ""), "decide"),
    ],
)
def test_small_amounts_and_none_are_not_dismissed_for_good(header, cells, answer):
    assert answer_after_yes(line_for("lgps-late", header, cells)) == answer


@pytest.mark.parametrize("whole", ["pension_in_payment", "admin_total_pension"])
def test_tranches_are_not_counted_already_in_a_column_that_the_award_leaves_out(whole):
    header = f"member_id,dob,retirement_date,pension_pre2009,09-15 Pen,{whole}"
    drafted(f"{header}\na,01/06/1956,01/06/2022,10000.00,500.00,10500.00\n", "lgps-late")
    # A year late: 10,500 x 1.0365.
    assert run("a.csv", "--columns", accept_all())[0]["total_pension"] == "10883.25"


@pytest.mark.parametrize(
    ("header", "cells", "answer"),
    [
        ("Lump Sum", ("30000.00", "21001.50"), "retirement_grant"),
        ("Lump Sum", ("42000.00", "21001.50"), "decide"),
        ("Total Lump Sum", ("42000.00", "21001.50"), "decide"),
        ("Auto Lump Sum", ("25000.00", "21001.50"), "retirement_grant"),
        ("Service Credit Pension", ("2000.00", "100.50"), "decide"),
    ],
)
def test_an_amount_that_may_be_something_else_is_asked_about(header, cells, answer):
    assert answer_after_yes(line_for("lgps-late", header, cells)) == answer
