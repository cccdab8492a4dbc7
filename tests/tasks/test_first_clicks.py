"""A new user's first double-clicks, in a folder that still has the samples."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from batch.schemes import CALCULATIONS
from batch.tasks.dated_names import dated_versions
from batch.tasks.extract_files import extract_files
from batch.tasks.sample_files import sample_name, write_sample
from tests.helpers import CASES, ROOT, cli, edit, page, read_csv, refusal, run, sheet_rows, write, write_book
from tests.tasks.drafts import answer, lines_of
from tests.tasks.one_teacher import ANSWERS, THEIRS, jobs, teacher

SAMPLE = Path("input/sample-afps-late.xlsx")
REAL = Path("input/teachers-late.csv")
LINES_OF_THE_MAP = {"Accept all the suggestions?", *THEIRS.split(",")}


@pytest.fixture
def with_a_sample():
    SAMPLE.parent.mkdir()
    with SAMPLE.open("wb") as file:
        write_sample(CALCULATIONS["afps-late"], file)
    assert SAMPLE.name == sample_name(CALCULATIONS["afps-late"])


def files_in(*paths):
    return extract_files([Path(path) for path in paths], [])


def test_a_sample_is_set_aside_only_beside_a_real_extract_and_unless_it_is_named(with_a_sample):
    assert files_in("input") == [SAMPLE]
    a_map = Path(write("input/map.csv", "theirs,ours\n"))
    assert extract_files([Path("input")], [], others=[a_map]) == [SAMPLE]
    a_map.unlink()
    teacher(REAL)
    assert files_in("input") == files_in("input/*") == [REAL]
    assert files_in("input", SAMPLE) == [SAMPLE, REAL]
    assert "set aside the made-up members in 1 sample file" in cli("check").stderr
    assert [row["total_pension"] for row in run("input")] == ["1035.00"]


@pytest.mark.slow
def test_a_sample_is_known_by_its_cells_and_not_by_its_name(with_a_sample):
    teacher(REAL)
    openpyxl.load_workbook(SAMPLE).save(SAMPLE)
    assert files_in("input") == [REAL]
    edit(SAMPLE, "afps-late", A122="A real member")
    assert files_in("input") == [SAMPLE, REAL]
    assert f"we read {SAMPLE.name}" in cli("check").stderr
    write(SAMPLE, "not a workbook")
    assert files_in("input") == [SAMPLE, REAL]


def test_a_draft_asks_nothing_about_the_samples(with_a_sample):
    teacher(REAL, header=THEIRS)
    assert "set aside" in cli("map", "input").stderr
    assert set(lines_of("columns.xlsx")) == LINES_OF_THE_MAP


@pytest.mark.slow
def test_three_clicks_lead_from_a_fresh_folder_to_a_summary_with_nothing_to_mend(new_working_folder):
    shutil.copytree(new_working_folder, ".", dirs_exist_ok=True)
    write(REAL, f"{THEIRS},npa65_pension_after_65\n007,1955-06-01,2021-06-01,1000,0\n008,,2021-06-01,2000,0\n")
    assert cli("jobs").exit_code == 2
    assert set(lines_of("maps/input-columns.xlsx")) == {*LINES_OF_THE_MAP, "npa65_pension_after_65"}
    answer("maps/input-columns.xlsx", ANSWERS | {"Amount A": "npa65_pension_to_65"})
    assert cli("jobs").exit_code == 1
    write(REAL, REAL.read_text().replace(",,", ",1955-06-01,"))
    last_click = cli("jobs")
    assert last_click.exit_code == 0, last_click.output
    newest = dated_versions(Path("output/results.xlsx"))[-1]
    assert [row["total_pension"] for row in sheet_rows(newest, "teachers-late")] == [1035, 2070]
    assert ["All", 2, 2, 0, 0, "yes"] in page(newest, "Summary")


def table_402(*titles):
    """Made-up rates, under titles and with none of GAD's labels."""
    headings = ["Years late", "Pension increase (% per day)", "Lump sum increase (% per day)"]
    rows = [[year, round(0.010 + year / 1000, 3), 0.001] for year in range(1, 11)]
    return write_book("new.xlsx", Rates=[*([title] for title in titles), [], headings, *rows])


@pytest.mark.slow
def test_an_import_below_a_run_keeps_its_place_and_says_to_click_again(factor_file):
    """Retiring 100 days late, the first year's rate rises from 0.010% a day to 0.011%."""
    table_402("Local Government Pension Scheme (Northern Ireland)", "Late retirement factors - Table 402")
    write("lgps-late.csv", "member_id,dob,retirement_date,pension_pre2009\na,1959-06-01,2024-09-09,1000\n")
    lines = (
        "name,command,extract,output,in-force,confirm,none-between",
        "results,run,lgps-late.csv,out.csv,,,",
        "load,factors import,new.xlsx,,01/04/2023,LGPS_402,yes",
    )
    assert "The factors were changed after results had run" in jobs(*lines).stderr
    assert "The factors were changed" not in jobs(*lines).stderr
    assert [read_csv(path)[0]["total_pension"] for path in dated_versions(Path("out.csv"))] == ["1010.00", "1011.00"]


def test_a_table_with_only_titles_is_proposed_and_never_taken_unasked(factor_file):
    before = shutil.copyfile(factor_file, "before.xlsx")
    options = ("--in-force", "2023-04-01", "--yes")
    said = cli("factors", "import", table_402("LGPS late retirement", "Table 402"), *options).output
    assert "add --confirm LGPS_402" in said
    for titles in (["Table 402"], ["LGPS (Scotland) late retirement", "Table 402"]):
        assert "titled like LGPS_402 or AFPS_402" in cli("factors", "import", table_402(*titles), *options).output
    assert Path(before).read_bytes() == factor_file.read_bytes()


@pytest.mark.slow
def test_init_never_replaces_a_file_or_puts_samples_among_real_members():
    Path("input").mkdir()
    write("input/mine.csv", "mine")
    write("factors.xlsx", "mine")
    assert cli("init").exit_code == 0
    assert (Path("factors.xlsx").read_text(), [path.name for path in Path("input").iterdir()]) == ("mine", ["mine.csv"])
    assert Path("run-pension-batch.bat").read_bytes().endswith(b"\r\npause\r\nexit /b %STATUS%\r\n")


def test_samples_left_among_real_members_are_set_aside():
    assert "pension-batch init" in refusal("run")
    Path("input").mkdir()
    shutil.copy(ROOT / "input" / "sample-nuvos-lps.xlsx", "input")
    shutil.copy(CASES / "nuvos-lps.csv", "input")
    said = cli("check").stderr
    assert ("Read nuvos-lps.csv" in said, "Read sample-" in said, "sample" in said) == (True, False, True)
