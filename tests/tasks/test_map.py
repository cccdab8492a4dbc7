"""Column maps: drafting one, and what a finished one does."""

import re

import openpyxl
import pytest

from tests.helpers import cli, codes, edit, page, read_csv, refusal, run, write, write_book, write_csv
from tests.tasks.drafts import ACCEPT_ALL, ANSWERS, PENSIONS, THEIRS, accept_all, answer, drafted, lines_of


@pytest.mark.slow
def test_a_draft_suggests_but_fills_in_only_what_is_certain():
    assert cli("map", write_book("a.xlsx", Data=[["Late retirements"], [], *THEIRS])).exit_code == 0
    lines = lines_of("columns.xlsx")
    assert {theirs: line["ours"] for theirs, line in lines.items()} == dict.fromkeys(ANSWERS, "decide") | {
        "Surname": "name",
        "Postcode": "postcode",
        "Emp": "not needed",
        ACCEPT_ALL: "no",
    }
    assert {theirs: lines[theirs]["suggested"] for theirs in ANSWERS} == ANSWERS | {"Emp": ""}
    assert (lines["Pers Ref"]["examples"], "0.01" in lines["Pre 09 Pen"]["why"]) == ("P001; P002", True)
    book = openpyxl.load_workbook("columns.xlsx")
    assert any(rule.type == "list" for rule in book["Map"].data_validations.dataValidation)
    meanings = dict(row for row in page("columns.xlsx", "Inputs") if len(row) == 2)
    assert "automatic lump sum" in meanings["retirement_grant"]
    said = refusal("run", "a.xlsx", "--columns", "columns.xlsx")
    assert said.count("columns.xlsx, sheet Map, cell B") == len(ANSWERS) - 2


def test_contents_suggest_where_the_words_say_nothing():
    text = "F1,F2,F3,F4,F5,F6\nA1,01/06/2022,01/06/1956,01/04/1990,classic,900.50\n"
    text += "A2,01/06/2021,01/06/1962,01/04/1988,nuvos,700\n"
    cli("map", write("a.csv", text), "--calculation", "pcsps-early", "-o", "map.csv")
    suggested = {line["theirs"]: line["suggested"] for line in read_csv("map.csv")}
    expected = ["member_id", "retirement_date", "date_of_birth", "", "section", ""]
    assert [suggested[f"F{number}"] for number in range(1, 7)] == expected


@pytest.mark.slow
def test_drafting_again_keeps_the_answers_and_the_users_own_columns():
    cli("map", write_book("a.xlsx", Data=THEIRS))
    edit(answer("columns.xlsx", ANSWERS), "Map", J1="agreed with", J3="Payroll")
    cli("map", write_book("a.xlsx", Data=[[*row[:-1], "New" if row is THEIRS[0] else 500.5] for row in THEIRS]))
    lines = lines_of("columns.xlsx")
    assert {theirs: lines[theirs]["ours"] for theirs in (*ANSWERS, "New")} == ANSWERS | {"New": "decide"}
    assert (lines["Pre 09 Pen"]["multiply_by"], lines["Pers Ref"]["agreed with"]) == ("0.01", "Payroll")
    assert "already exists" in refusal("map", "a.xlsx", "-o", write_book("b.xlsx", Data=THEIRS))


@pytest.mark.slow
def test_what_the_map_did_is_shown():
    cli("map", write_book("a.xlsx", Data=THEIRS))
    options = ("--columns", answer("columns.xlsx", ANSWERS), "--strict")
    rows = run("a.xlsx", *options)
    assert [row["total_pension"] for row in rows] == PENSIONS
    assert (rows[0]["pension_pre2009"], rows[0]["mapped_Pre 09 Pen"]) == ("10000.00", "1000000")
    assert (
        rows[0]["column_map"]
        == 'pension_pre2009 = "Pre 09 Pen" × 0.01 | pension_2009_2015 = "09-15 Pen A" + "09-15 Pen B"'
    )
    said = cli("explain", "a.xlsx", "P001", *options).stdout
    assert said.startswith("\nP001, Ash, North: ")
    assert "Pre 09 Pen (1000000) × 0.01 = £10,000.00" in said
    assert "09-15 Pen A (300.5) + 09-15 Pen B (199.5) = £500.00" in said


WITH_TOTALS = """NI Number,Salary,Surname,Team,Pers Ref,B Dt,Ret Dt,Pre 09 Pen,09-15 Pen,Total Pension,Auto LS,Total LS
QQ1A,30000.50,Ash,North,P001,01/06/1956,01/06/2022,10000.00,500.00,10500.00,30000.00,30000.00
QQ2A,21000.25,Birch,South,P002,01/06/1955,01/06/2021,2500.00,100.25,2600.25,7500.00,7500.00
"""


def test_a_draft_asks_first_about_what_matters_and_fills_in_the_rest():
    lines = drafted(WITH_TOTALS, "lgps-late")
    assert list(lines)[:4] == [ACCEPT_ALL, "Pers Ref", "B Dt", "Ret Dt"]
    assert [(theirs, line["ours"]) for theirs, line in lines.items()][-4:] == [
        ("NI Number", "ni_number"),
        ("Surname", "name"),
        ("Salary", "not needed"),
        ("Team", "not needed"),
    ]
    assert lines["B Dt"]["found_in"] == "a.csv"


def test_accepting_every_suggestion_counts_each_pound_once():
    drafted(WITH_TOTALS, "lgps-late")
    first, _ = run("a.csv", "--columns", accept_all(), "--strict")
    # A year late: 10,500 x 1.0365, and 30,000 with 365 days at 0.001%.
    assert (first["member_id"], first["total_pension"], first["total_lump_sum"]) == ("P001", "10883.25", "30109.50")


def test_an_acceptance_covers_neither_units_nor_columns_that_come_later():
    drafted(WITH_TOTALS.replace("09-15 Pen", "09-15 Pen monthly"), "lgps-late")
    assert "'09-15 Pen monthly'" in refusal("run", "a.csv", "--columns", accept_all())
    lines = drafted(WITH_TOTALS.replace("09-15 Pen", "CARE Pen"), "lgps-late")
    answers = [lines[theirs]["ours"] for theirs in (ACCEPT_ALL, "B Dt", "CARE Pen")]
    assert answers == ["no", "date_of_birth", "decide"]


def test_drafting_again_leaves_the_rows_in_the_users_order():
    write("map.csv", "theirs,ours\nTeam,ignore\nRet Dt,retirement_date\nB Dt,decide\nPers Ref,member_id\n")
    text = "Pers Ref,Surname,Team,B Dt,Ret Dt,Pre 09 Pen\nP1,Ash,North,01/06/1956,01/06/2022,100.50\n"
    said = cli("map", write("a.csv", text), "-o", "map.csv").stderr
    order = [line["theirs"] for line in read_csv("map.csv")]
    assert order == [ACCEPT_ALL, "Pre 09 Pen", "Team", "Ret Dt", "B Dt", "Pers Ref", "Surname"]
    assert "Answer the 2 rows marked decide." in said


def test_drafting_again_changes_no_multiplier_or_code():
    text = "theirs,ours,multiply_by,values,multiply_by\nA,npa65_pension_to_65,12\nSt,retiring_from,,-1=deferred\n"
    write("a.csv", "member_id,dob,retirement_date,A,St\nm,1955-06-01,2021-06-01,50,-1\n")
    said = cli("map", "a.csv", "-o", write("map.csv", text)).stderr
    assert "It has no question left. Check its answers, and" in said
    assert run("a.csv", "--columns", "map.csv")[0]["total_pension"] == "600.00"


def test_a_column_that_the_draft_filled_in_is_still_watched():
    drafted(WITH_TOTALS, "lgps-late")
    rows = run(write("a.csv", WITH_TOTALS.replace("South", "Ill health")), "--columns", accept_all())
    assert [row["status"] for row in rows] == ["ok", "referred"]


@pytest.mark.parametrize(
    ("calculation", "columns", "expected"),
    [
        ("teachers-late", {"LS_80": "3000.30", "Pen_80": "1000.10"}, ["npa60_lump_sum", "npa60_pension"]),
        ("teachers-late", {"Pen_80": "1000.10", "Pen_60": "700.50"}, ["npa60_pension", ""]),
        (
            "lgps-late",
            {"Date Deceased": "01/01/2024", "Date Left": "31/05/2022"},
            ["date_of_death", "last_day_of_service"],
        ),
        ("lgps-late", {"Auto LS": "3000.30", "Lump Sum Taken": "9100.00"}, ["retirement_grant", ""]),
        ("lgps-late", {"Pension Given Up": "300.30"}, ["pension_commuted"]),
        ("pension-increase", {"Date Deceased": "01/01/2024", "PI Date": "01/04/2010"}, ["", "beginning_date"]),
        ("pcsps-early", {"Ann Pen": "1000.10", "Sps Pen": "500.05"}, ["pension", ""]),
    ],
)
def test_suggestions(calculation, columns, expected):
    text = f"member_id,dob,retirement_date,{','.join(columns)}\nm,01/06/1956,01/06/2022,{','.join(columns.values())}\n"
    lines = drafted(text, calculation)
    assert [lines[theirs]["suggested"] for theirs in columns] == expected


def test_a_draft_for_their_figures_knows_inputs_and_facts_but_asks_about_a_bare_pension():
    text = "Member Ref,DOB,Pension,PCLS,Pension in payment,Final Pay\nm,01/06/1956,900.50,2700.25,990.10,30000.50\n"
    lines = drafted(text, "pcsps-early", "--their-figures")
    assert [(lines[theirs]["ours"], lines[theirs]["suggested"]) for theirs in text.partition("\n")[0].split(",")] == [
        ("member_id", "member_id"),
        ("date_of_birth", "date_of_birth"),
        ("decide", "total_pension"),
        ("decide", "total_lump_sum"),
        ("pension_in_payment", "pension_in_payment"),
        ("not needed", ""),
    ]


def test_a_stop_lists_every_header_and_gives_the_command():
    text = "member_id,DOB,Date of birth,Lump sum,CARE pension,pension_pre2009\na,1956-06-01,1956-06-01,1,1,1\n"
    said = refusal("run", write("my lgps-late.csv", text))
    for words in ("both mean date_of_birth", "retirement_grant", "pension_post2015", "no column for retirement_date"):
        assert words in said
    assert 'pension-batch map "my lgps-late.csv" -o columns.xlsx' in said
    assert re.search(
        r"'Pers Ref'.*'Auto LS'(.|\n)*pension-batch map", refusal("run", write_book("a.xlsx", Data=THEIRS))
    )


def test_their_file_has_a_map_of_its_own():
    extract = write("a.csv", "member_id,dob,retirement_date,Pension\nm,1955-06-01,2021-06-01,1000\n")
    theirs = write("theirs.csv", "Key,Pension,Extra\nm,80,6.25\n")
    ours = ("--columns", write("ours.csv", "Pension,npa65_pension_to_65"))
    assert "pension-batch map theirs.csv --their-figures" in refusal("reconcile", extract, theirs, *ours)
    write("map.csv", "theirs,ours,multiply_by\nKey,member_id\nPension,total_pension,12\nExtra,total_pension,12\n")
    (line,) = run(extract, theirs, *ours, "--their-columns", "map.csv", command="reconcile")
    assert (line["theirs"], line["outcome"]) == ("1035.00", "match")


def test_one_header_of_another_scheme_does_not_decide_the_draft():
    headers = "Member Ref,Date of Birth,Date Retired,80ths Pension,60ths Pension,CARE Pension,Lump Sum"
    rows = "".join(f"N{n},13/11/1953,08/09/2021,227{n}.75,121{n}.43,110{n}.20,682{n}.25\n" for n in range(5))
    said = cli("map", write("late.csv", f"{headers}\n{rows}"), "-o", "map.csv").stderr
    assert "taken to be for lgps-late. If that is wrong, delete the map and add --calculation." in " ".join(
        said.split()
    )


def test_their_award_and_payrolls_dated_rate_are_suggested():
    rows = "".join(f"N{n},511{n}.34,645{n}.82\n" for n in range(5))
    write("theirs.csv", f"Member Ref,Annual Pension at Retirement,Payroll Pension 30/09/2026\n{rows}")
    cli("map", "theirs.csv", "--their-figures", "-o", "map.csv")
    suggested = {line["theirs"]: line["suggested"] for line in read_csv("map.csv")}
    assert suggested["Annual Pension at Retirement"] == "total_pension"
    assert suggested["Payroll Pension 30/09/2026"] == "pension_in_payment"


def draft_and_accept(*arguments, **answers):
    """Drafts map.csv, accepts its suggestions, gives any further answers, and returns the suggestions."""
    cli("map", *arguments, "-o", "map.csv")
    lines = read_csv("map.csv")
    for line in lines:
        line["ours"] = "yes" if line["theirs"] == ACCEPT_ALL else answers.get(line["theirs"], line["ours"])
    write_csv("map.csv", [list(lines[0]), *(line.values() for line in lines)])
    return {line["theirs"]: line["suggested"] for line in lines}


def lgps_file(name, header, cells):
    return write(name, f"member_id,dob,retirement_date,{header}\n{name},1955-06-01,2022-06-01,{cells}\n")


def test_a_draft_leaves_a_wider_period_open_and_a_yes_is_not_asked_for_twice():
    file = lgps_file("a.csv", "Pen before 2009,Pen before 2015", "1000.50,1800.25")
    suggested = draft_and_accept(file, "--calculation", "lgps-late")
    assert (suggested["Pen before 2009"], suggested["Pen before 2015"]) == ("pension_pre2009", "")
    said = refusal("run", file, "--columns", "map.csv")
    assert "Pen before 2015" in said
    assert "put yes" not in said


def test_a_draft_knows_an_award():
    file = write("theirs.csv", "Member Ref,Pension Awarded\nm,1000.50\n")
    assert draft_and_accept(file, "--their-figures")["Pension Awarded"] == "total_pension"


@pytest.mark.parametrize("is_redrafted", [False, True])
@pytest.mark.slow
def test_a_map_for_several_layouts_misses_only_a_header_of_the_layout_in_hand(is_redrafted):
    alike = [lgps_file(f"a{n}.csv", "A1,A2", "1000.50,70.25") for n in range(4)]
    other = lgps_file("b.csv", "B1,B2,B3", "1000.50,70.25,333.10")
    answers = dict.fromkeys(["A1", "A2", "B1", "B2"], "pension_pre2009") | {"B3": "pension_post2015"}
    draft_and_accept(*alike, other, "--calculation", "lgps-late", **answers)
    if is_redrafted:
        draft_and_accept(alike[0], "--calculation", "lgps-late")

    def is_missed(header, cells):
        (row,) = run(lgps_file("new.csv", header, cells), "--columns", "map.csv", "--calculation", "lgps-late")
        return "mapped_header_missing" in codes(row)

    assert not is_missed("A1,A2", "1000.50,70.25")
    assert not is_missed("B1,B2,B3", "1000.50,70.25,333.10")
    assert is_missed("A1", "1000.50")
    assert is_missed("B1,B2", "1000.50,70.25")
