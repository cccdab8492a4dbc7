"""Their inputs, and whatever was not compared. Ours retires a year late: 365 days at 0.010%, or 0.001% on a grant."""

import pytest

from batch.reconcile.reconciliation import Reconciliation
from batch.tasks import reconcile as task
from tests.helpers import cli, page, read_csv, run, sheet_rows, write, write_book

EXTRACT = """member_id,date_of_birth,retirement_date,pension_pre2009,retirement_grant
A1,1956-06-01,2022-06-01,10000,20000
B2,1956-06-01,2022-06-01,20000,40000
"""
PENSIONS = [["member_id", "total_pension"], ["A1", 10365], ["B2", 20730]]
CAPITAL = """member_id,date_of_birth,sex,calculation_date,pension,spouse_pension,yield_pct
C3,1950-01-01,M,2012-06-01,1000,500,2
"""


def their_file(headings="", first="", second=""):
    return write("theirs.csv", f"member_id,total_pension,{headings}\nA1,10365,{first}\nB2,20730,{second}\n")


def reconcile(*arguments, target="out.csv"):
    return cli("reconcile", write("lgps-late.csv", EXTRACT), *arguments, "-o", target)


def verdict():
    return "\n".join(" | ".join(map(str, row)) for row in page("out.xlsx", "Verdict"))


@pytest.fixture
def found(monkeypatch) -> list[Reconciliation]:
    """Each reconciliation that a command made."""
    made = []
    original = task.reconcile_figures

    def keeping(*arguments, **options):
        made.append(original(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(task, "reconcile_figures", keeping)
    return made


def test_an_input_that_differs_is_shown_though_the_figures_agree():
    theirs = their_file("DOB,Retirement date", "01/06/1957,01/06/2022", "01/06/1956,soon")
    assert reconcile(theirs).exit_code == 0
    lines = [(line["outcome"], line["inputs_differ"]) for line in read_csv("out.csv")]
    assert lines == [("match", "date_of_birth: ours 1 Jun 1956, theirs 1 Jun 1957"), ("match", "")]

    reconcile(theirs, target="out.xlsx")
    differing, unreadable = sheet_rows("out.xlsx", "Their data")
    shown = [differing[name] for name in ("member_id", "our_value", "their_value", "figures_agree")]
    assert shown == ["A1", "1 Jun 1956", "1 Jun 1957", "yes"]
    assert 'cell D3 (Retirement date) holds "soon"' in unreadable["note"]
    assert "Their data differs from ours for 1 member: Date of birth (1)." in verdict()


def test_a_cell_of_ours_that_cannot_be_read_is_shown_and_is_not_said_to_differ():
    extract = write("lgps-late.csv", EXTRACT.replace("A1,1956-06-01", "A1,").replace("B2,1956-06-01", "B2,31/02/1956"))
    cli("reconcile", extract, their_file("DOB", "01/06/1956", "01/06/1956"), "-o", "out.xlsx")
    assert [
        (row["our_value"], row["their_value"], row["figures_agree"]) for row in sheet_rows("out.xlsx", "Their data")
    ] == [("blank", "1 Jun 1956", "we have none"), ('"31/02/1956" (cannot be read)', "1 Jun 1956", "we have none")]
    assert "Their data differs from ours for 1 member: Date of birth (1)." in verdict()


def test_a_blank_of_theirs_is_not_known_unless_it_can_mean_nil():
    """Nobody was given the 3.65%, which is also what a member with no date of birth would be paid."""
    members = ["no_birth", "no_pension_age", "no_grant", "nothing"]
    header = "member_id,date_of_birth,npa_date,retirement_date,pension_pre2009,retirement_grant"
    write("lgps-late.csv", "\n".join([header, *(f"{who},1956-06-01,2022-06-01,2022-06-01,10000,1" for who in members)]))
    theirs = ["member_id,total_pension,date_of_birth,npa_date,retirement_grant,total_lump_sum"]
    cells = [",2022-06-01,1", "1956-06-01,,1", "1956-06-01,2022-06-01,", ",,"]
    theirs += [f"{who},10000,{inputs},1" for who, inputs in zip(members, cells, strict=True)]
    lines = run("lgps-late.csv", write("theirs.csv", "\n".join(theirs)), command="reconcile")
    pensions = [line for line in lines if line["field"] == "total_pension"]
    assert {line["cause"].partition("; ")[0] for line in pensions} == {"no_adjustment"}
    assert [line["inputs_differ"].partition(":")[0] for line in pensions] == ["", "", "retirement_grant", ""]


def test_facts_come_through_their_map_and_from_a_sheet_of_their_own(found):
    payroll = [
        ["member_id", "Monthly", "Payroll no", "Address line 1", "Address line 2", "Date of death"],
        ["B2", 2000, "007", "1 High Street", "Newtown", None],
        ["A1", -1, "008", None, "Oldtown", "03/02/2024"],
    ]
    write("map.csv", "theirs,ours,multiply_by\nMonthly,pension_in_payment,12\n")
    theirs = write_book("theirs.xlsx", Awards=PENSIONS, Payroll=payroll)
    assert reconcile(theirs, "--their-columns", "map.csv").exit_code == 0
    facts = found[0].ours.calculations[0].their_inputs
    assert facts["pension_in_payment"].values[1] == 24000
    assert facts["pension_in_payment"].is_given.tolist() == [False, True]
    assert "cell B3" in facts["pension_in_payment"].faults[0].as_py()
    assert facts["payroll_number"].texts.to_pylist() == ["008", "007"]
    assert facts["address"].texts.to_pylist() == ["Oldtown", "1 High Street, Newtown"]
    assert facts["date_of_death"].values[0] == 45325


def test_inputs_in_the_extract_count_beside_their_file_unless_the_two_disagree(found):
    header, first, second = EXTRACT.splitlines()
    write("lgps-late.csv", f"{header},admin_date_of_death\n{first},2024-02-03\n{second},2024-02-03\n")
    cli("reconcile", "lgps-late.csv", their_file("date_of_death", "", "2024-02-04"), "-o", "out.csv")
    deaths = found[0].ours.calculations[0].their_inputs["date_of_death"]
    assert deaths.is_given.tolist() == [True, False]
    assert deaths.values[0] == 45325
    assert "disagree" in deaths.faults[1].as_py()


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Retirement Grant", "20073.00", "40146.00"),
        ("Retirement Grant", "20000", "40000"),  # Our input, or else a lump sum that was never uplifted.
        ("retirement_grant", "20073.00", "40146.00"),
        ("PCLS", "20073", "40146"),
        ("Tax free cash", "20073.00", ""),
        ("LRI", "365.00", "730.00"),
    ],
)
@pytest.mark.slow
def test_amounts_that_were_not_compared_are_never_passed_in_silence(headings, first, second):
    result = reconcile(their_file(headings, first, second))
    assert result.exit_code == 1
    assert f"The amounts in their column {headings} were not compared" in result.stderr
    assert "figures agree" not in result.stderr


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Final pay,Employee contributions,Spouse pension", "30000.50,1800.25,5000.10", "41000,2400,9000"),
        ("Surname,Employer code,Notes,Scheme year", "Ash,1042,checked,2022", "Elm,2290,,2022"),
        ("pension_in_payment,NI number,gmp_pre88", "11000.10,QQ123456A,100", "22000.20,QQ123457A,200"),
        ("AVC fund,Total GMP", "1200.50,300.10", "900,410.20"),
        ("retirement_grant", "20000", "40000"),
        ("Pension pre2009,Retirement Grant", "10000,20000", "20000,40000"),
        ("Retirement Grant,Total lump sum", "20000,20073", "1,40146"),
        ("Total lump sum,UPN,Unit", "20073,75346,739", "40146,82725,995"),
        ("Dismissed", "123.45", "678.90"),
    ],
)
@pytest.mark.slow
def test_columns_that_cannot_be_our_figures_raise_no_alarm(headings, first, second):
    write("map.csv", "Dismissed,ignore\n")
    result = reconcile(their_file(headings, first, second), "--their-columns", "map.csv")
    assert result.exit_code == 0, result.stderr


@pytest.mark.parametrize(("times_the_pension", "status"), [(1.01, 1), (3, 0)])
def test_a_column_headed_like_pay_is_judged_by_its_amounts(times_the_pension, status):
    extract = write("lgps-late.csv", EXTRACT + "C3,1956-06-01,2022-06-01,30000,60000\n")
    rows = [f"{name},{20073 * n},{10365 * n * times_the_pension:.2f}" for n, name in enumerate(("A1", "B2", "C3"), 1)]
    theirs = write("theirs.csv", "\n".join(["member_id,total_lump_sum,Gross pay", *rows]))
    result = cli("reconcile", extract, theirs, "-o", "out.csv")
    assert result.exit_code == status
    assert ("such as total_pension" in result.stderr) == bool(status)


def test_their_map_may_say_that_a_grant_is_the_input():
    write("map.csv", "Retirement Grant,retirement_grant\n")
    assert reconcile(their_file("Retirement Grant", "1", "2"), "--their-columns", "map.csv").exit_code == 0
    assert read_csv("out.csv")[0]["inputs_differ"] == "retirement_grant: ours £20,000.00, theirs £1.00"


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ([["A1", 20073]], 1),
        ([["X7", 123.45], ["X8", 678.9]], 1),
        ([["member_id", "PCLS"], ["A1", 20073.5], ["B2", 40146]], 1),
        ([["Who", "How much"], ["X7", 123.45], ["X8", 678.9]], 1),
        ([["member_id", "A1", "B2"], ["total_pension", 10465, 20830]], 1),
        ([["Name", "total_pension"], ["Ash", 10465], ["Elm", 20830]], 1),
        ([["member_id", "Salary"], ["A1", 20073.5], ["B2", 40146]], 0),
        ([["Report of awards"], ["Reference", "RUN42"], ["Members", 2], ["Total pension", 31095]], 0),
    ],
)
@pytest.mark.slow
def test_a_second_sheet(rows, status):
    result = reconcile(write_book("theirs.xlsx", First=PENSIONS, Second=rows), "--quiet")
    assert result.exit_code == status
    assert ("sheet Second" in result.stderr) == bool(status)


@pytest.mark.parametrize(
    ("rows", "status"),
    [
        ([["Employer", "Members", "Total pension"], ["E01", 2, 31095], ["E02", 2, 72555], ["Total", 4, 103650]], 0),
        ([["2021/22", "£31,095.00"], ["2022/23", "£72,555.00"]], 0),
        ([["Measure", "total_pension"], ["Total", 103650], ["Average", 25912.5]], 0),
        ([["E01", 31095], ["E02", 72500]], 1),
        ([["Brought forward", 103650], ["X7", 123.45], ["X8", 678.9]], 1),
        ([["A1", 31095], ["A2", 72555]], 1),
    ],
)
@pytest.mark.slow
def test_a_sheet_is_taken_for_totals_only_if_it_adds_up_to_theirs(rows, status):
    """Their four pensions come to 10 times 10,365."""
    members = [f"A{n},1956-06-01,2022-06-01,{10000 * n},0" for n in range(1, 5)]
    extract = write("lgps-late.csv", "\n".join([EXTRACT.splitlines()[0], *members]))
    awards = [PENSIONS[0], *([f"A{n}", 10365 * n] for n in range(1, 5))]
    result = cli("reconcile", extract, write_book("theirs.xlsx", Awards=awards, Totals=rows), "-o", "out.csv")
    assert result.exit_code == status, result.stderr


def test_a_member_under_another_calculation_is_not_said_to_have_another_id():
    write("lgps-late.csv", EXTRACT)
    write("added-years-capital.csv", CAPITAL)
    write("theirs.csv", "member_id,calculation,total_pension\nA1,lgps-late,10365\nB2,added-years-capital,20730\n")
    lines = [line for line in run("*-*.csv", "theirs.csv", command="reconcile") if line["member_id"] == "B2"]
    assert [line["outcome"] for line in lines] == ["only_ours", "only_theirs"]
    assert not any("leading zeros" in line["note"] for line in lines)


def test_a_whole_calculation_that_was_not_compared_is_on_verdict():
    write("lgps-late.csv", EXTRACT)
    write("added-years-capital.csv", CAPITAL)
    result = cli("reconcile", "*-*.csv", their_file("Surname"), "-o", "out.xlsx")
    assert result.exit_code == 1
    for text in (result.stderr, verdict()):
        assert "Nothing was compared for 1 member of added-years-capital." in text
        assert "in a column headed capital_value" in text
        assert "figures agree" not in text


@pytest.mark.parametrize(("minimum", "status"), [("£1,000.50", 0), ("-1", 2), ("five", 2)])
def test_the_minimum_is_an_amount(minimum, status):
    terms = ("--arrears-to", "2023-01-01", "--interest", "none", "--minimum", minimum)
    assert reconcile(their_file("Surname"), *terms).exit_code == status


@pytest.mark.slow
def test_people_are_counted_as_people():
    rows = (f"{who},{record},1956-06-01,2022-06-01,10000" for who, record in ("A1", "A2", "B1"))
    write("lgps-late.csv", "\n".join(["member_id,record_id,date_of_birth,retirement_date,pension_pre2009", *rows]))
    write("theirs.csv", "member_id,record_id,total_pension\nA,1,10000\nA,2,10000\nB,1,10365\nB,1,10365\n")
    said = cli("reconcile", "lgps-late.csv", "theirs.csv", "-o", "out.csv").stderr
    assert "5 of 5 figures need attention, for 2 of 2 members." in said
    assert "(no_adjustment): 1 member." in said


def test_figures_after_commutation_are_set_against_our_totals():
    write(
        "theirs.csv", "member_id,pension_after_commutation,lump_sum_after_commutation\nA1,9365,32073\nB2,20730,40146\n"
    )
    result = reconcile("theirs.csv", target="out.xlsx")
    assert {row["cause"] for row in sheet_rows("out.xlsx", "Differences")} == {"commuted"}
    assert "which is no error" in result.stderr
    assert "Overpaid" not in verdict()


def test_a_lump_sum_in_a_scheme_that_gives_none_is_the_cash_taken():
    # On time, so ours is the 10,000 as it stands. Giving up 1,000 of it buys 12,000.
    write(
        "nuvos-lps.csv",
        "member_id,date_of_birth,retirement_date,last_day_of_service,pension\nA1,1950-01-01,2015-01-01,2010-01-01,10000\n",
    )
    write("theirs.csv", "member_id,total_pension,total_lump_sum\nA1,9000,12000\n")
    assert "not compared" not in cli("reconcile", "nuvos-lps.csv", "theirs.csv", "-o", "out.csv").stderr
    assert [line["cause"] for line in read_csv("out.csv")] == ["commuted"]


@pytest.mark.slow
def test_verdict_opens_with_what_to_do_largest_first():
    write("lgps-late.csv", EXTRACT + "C3,1956-06-01,,500,0\nD4,1956-06-01,2022-06-01,1000,0\n")
    write("theirs.csv", "member_id,total_pension\nA1,10000\nB2,29999.99\nC3,500\n")
    cli("reconcile", "lgps-late.csv", "theirs.csv", "-o", "out.xlsx")
    rows = page("out.xlsx", "Verdict")
    steps = [row for row in rows[: rows.index(["What was found"])] if len(row) > 1 and row[1] != "Members"]
    assert [row[1:] for row in steps[1:]] == [
        [1, 9269.99, "unexplained"],
        [1, 1036.5, "only_ours"],
        [1, 365, "no_adjustment"],
    ]
    assert steps[0][-1] == "missing_value"  # A row that we could not calculate comes first, with the reason.
    assert "`" not in verdict()
    assert "(s)" not in verdict()
