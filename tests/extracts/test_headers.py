"""Matching headers to inputs, supplying an input with --set, and choosing the calculation."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from batch.extracts.columns.names import match_header
from batch.extracts.columns.near_misses import near_miss
from batch.schemes import CALCULATIONS
from tests.helpers import cli, codes, read_csv, refusal, run, write, write_book

MEMBER = "a,1956-06-01,2022-06-01,1000"
HEADER = "member_id,date_of_birth,retirement_date,pension_pre2009"


def with_column(header, value="100"):
    return write("lgps-late.csv", f"{HEADER},{header}\n{MEMBER},{value}\n")


@pytest.mark.parametrize(
    "header",
    [
        "Member Ref,DOB,Date of Retirement,Pension pre-2009 (£)",
        "NI Number,D.O.B.,RetirementDate,PENSION_PRE_2009 (£ p.a.)",
        'Member No.,"Date of\nbirth (dd/mm/yyyy)",Retirement date *,pension pre2009 £',
    ],
)
@pytest.mark.slow
def test_usual_names(header):
    (row,) = run(write("a.csv", f"{header}\n{MEMBER}\n"))
    assert (row["member_id"], row["total_pension"]) == ("a", "1036.50")


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("accrued 2016/17", "accrued_2016"),
        ("Accrued 2016-2017 (£)", "accrued_2016"),
        ("CPI % 2016/17", "cpi_pct_2016"),
        ("Partner %", "partner_pct"),
    ],
)
def test_years_and_percentages(header, name):
    assert match_header(header, CALCULATIONS["nuvos-age-addition"]).field.name == name


def test_an_ni_number_beside_a_reference_is_carried_through():
    assert run(with_column("NI Number", "QQ123456C"))[0]["NI Number"] == "QQ123456C"


@pytest.mark.parametrize("header", ["DOB", "Member Ref", "pension_pre2009"])
def test_two_headers_for_one_input(header):
    assert "cell E1" in refusal("run", with_column(header))


@pytest.mark.parametrize(
    "header",
    [
        "retirment_grant",
        "Retirement Grant Amount",
        "grant",
        "Ret grant",
        "Retirement grant (£000)",
        "grant retirement",
        "Lump sum",
    ],
)
@pytest.mark.slow
def test_a_near_miss_stops_the_run(header):
    assert "looks like retirement_grant" in refusal("run", with_column(header))


@pytest.mark.parametrize(
    ("header", "calculation", "meant"),
    [
        ("debit_2_pensoin", "teachers-late", "debit_2_pension"),
        ("debit_pension", "teachers-late", "debit_1_pension"),
        ("acrued_2016", "afps-late", "accrued_2016"),
        ("accrued 16/17", "afps-late", "accrued_2016"),
        ("accrued 2016/18", "afps-late", "accrued_2016"),
        ("Post 2015 pension", "lgps-late", "pension_post2015"),
        ("councilor", "lgps-late", "councillor"),
        ("Retirement", "lgps-late", "retirement_date"),
        ("gpm", "pcsps-early", "gmp"),
        ("Date of leaving", "nuvos-lps", "last_day_of_service"),
        ("Status", "teachers-late", None),
        *(
            (header, name, None)
            for name in CALCULATIONS
            for header in ("Surname", "Employer", "Pension scheme", "Notes", "admin_total_pension", "Salary")
        ),
    ],
)
def test_what_is_a_near_miss(header, calculation, meant):
    assert near_miss(header, CALCULATIONS[calculation].fields, CALCULATIONS[calculation].repeating, []) == meant


def test_a_column_map_confirms_or_dismisses():
    extract = with_column("retirment_grant")
    (row,) = run(extract, "--columns", write("map.csv", "theirs,ours\nRetirment Grant,retirement_grant\n"))
    assert row["total_lump_sum"] == "100.37"
    (row,) = run(extract, "--columns", write_book("map.xlsx", Map=[["retirment_grant", "ignore"]]))
    assert (row["total_lump_sum"], row["retirment_grant"]) == ("0.00", "100")
    result = cli("check", with_column("x", "text"), "--columns", write("map.csv", "y,retirement_grant"))
    assert "that no extract has" in result.stderr
    extract = with_column("retirment_grant")
    assert "map.csv, cell B1" in refusal("run", extract, "--columns", write("map.csv", "retirment_grant,lumpsum\n"))


def test_carried_columns_never_take_our_names():
    (row,) = run(with_column("status,total_pension,note,note", "x,1,first,second"))
    assert (row["status"], row["extract_status"], row["extract_total_pension"]) == ("ok", "x", "1")
    assert {"first", "second"} <= set(row.values())


@pytest.mark.slow
@given(
    st.text(max_size=40)
    | st.lists(
        st.sampled_from(["debit", "child", "accrued", " ", "_", "/", "(", "£)", "1", "2016", "9" * 30, "date"])
    ).map("".join)
)
def test_any_header_is_matched_or_not(header):
    for calculation in CALCULATIONS.values():
        match = match_header(header, calculation)
        assert match is None or match_header(match.field.name, calculation) == match
        meant = near_miss(header, calculation.fields, calculation.repeating, [])
        assert meant is None or match_header(meant, calculation), meant


def test_set_fills_a_missing_column_or_its_blanks_but_not_its_errors():
    (row,) = run(
        write("a.csv", "member_id,dob,pension_pre2009\na,1956-06-01,1000\n"), "--set", "retirement_date=1/6/2022"
    )
    assert row["total_pension"] == "1036.50"
    assert "--set retirement_date=" in refusal("run", "a.csv", "--calculation", "lgps-late")
    write("a.csv", f"{HEADER}\n{MEMBER}\nb,1956-06-01,,1000\nc,1956-06-01,soon,1000\n")
    assert [row["retirement_date"] for row in run("a.csv", "--set", "retirement_date=2027-04-01")] == [
        "2022-06-01",
        "2027-04-01",
        "",
    ]


@pytest.mark.parametrize(
    ("setting", "says"),
    [
        ("retirement_dat=2027-04-01", "Did you mean retirement_date"),
        ("npa_date=31/02/2027", "not a real date"),
        ("retirement_grant=-1", "It must be"),
        ("npa_date", "COLUMN=VALUE"),
    ],
)
def test_a_bad_set(setting, says):
    assert says in refusal("run", with_column("x"), "--set", setting)


def test_headers_that_fit_several_calculations_list_them():
    said = refusal(
        "run", write("a.csv", "member_id,dob,retirement_date,pension,lump_sum\na,1956-06-01,2022-06-01,1,1\n")
    )
    assert "pcsps-early" in said
    assert "teachers-late" in refusal("run", write("a.csv", "member_id,dob,retirement_date\na,1956-06-01,2022-06-01\n"))


MIXED = """member_id,calculation,date_of_birth,retirement_date,pension_pre2009,pension,team
a,lgps-late,1956-06-01,2022-06-01,1000,,x
a,Nuvos LPS,1950-01-01,2017-01-01,0,1000,y
c,lgps-late,1956-06-01,2022-06-01,1000,5,z
d,,1956-06-01,2022-06-01,1000,,z
"""


@pytest.mark.slow
def test_a_calculation_column():
    assert cli("run", write("a.csv", MIXED), "-o", "out.csv").exit_code == 1
    lgps = read_csv("out.lgps-late.csv")
    nuvos = read_csv("out.nuvos-lps.csv")
    assert [codes(row) for row in lgps] == [set(), {"does_not_apply"}, {"unknown_calculation"}]
    assert [(row["total_pension"], row["team"], row["source_row"], row["messages"]) for row in nuvos] == [
        ("1123.60", "y", "3", "")
    ]
    assert "no row names one of" in refusal("run", with_column("calculation", "lgps-lte"))
    assert "several calculations" in refusal("run", "a.csv", "-o", "-")
    assert "unknown_calculation" in codes(run("a.csv", "--calculation", "lgps-late")[1])


def test_files_for_one_calculation_are_joined_and_repeated_keys_warned():
    write("a.csv", f"{HEADER}\n{MEMBER}\n")
    write("b.csv", f"{HEADER},retirement_grant,record_id\n{MEMBER},3000,\n{MEMBER},3000,2\n")
    rows = run("a.csv", "b.csv")
    assert [(row["total_lump_sum"], codes(row)) for row in rows] == [
        ("0.00", {"repeated_key"}),
        ("3010.95", {"repeated_key"}),
        ("3010.95", set()),
    ]


def test_a_status_column_that_says_deferred_is_a_near_miss():
    text = "member_id,dob,retirement_date,npa65_pension_to_65,Status\na,1955-06-01,2021-06-01,1000,"
    assert run(write("a.csv", text + "Checked"))[0]["total_pension"] == "1035.00"
    assert "looks like retiring_from" in refusal("run", write("a.csv", text + "Deferred"))


def test_every_near_miss_is_listed_at_once():
    said = refusal("run", with_column("CARE pension,Lump sum", "1,1"))
    assert "looks like pension_post2015" in said
    assert "looks like retirement_grant" in said


def test_headers_that_fit_one_calculation_but_lack_a_column_stop_for_that_column():
    said = refusal("check", write("mine.csv", "member_id,dob,pension_pre2009\n1,1956-06-01,1000\n"))
    assert ("retirement_date" in said, "which calculation" in said) == (True, False)
