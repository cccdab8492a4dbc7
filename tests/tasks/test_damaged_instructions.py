"""Column maps, jobs and options that are damaged at random give the same figures, a warning, or a clear error."""

import random
from datetime import date, datetime, time

import pytest
import xlsxwriter

from batch.cli.job_runner import JOB_TASKS
from batch.tasks.options import SWITCH, Argument, request_fields
from tests.helpers import cli, fuzz_rounds, refusal, rows_of, write, write_csv

ROUNDS = fuzz_rounds(12)

# None of these is a multiplier, an answer or a path that leads out of the test's folder.
ODD_TEXTS = [
    *("?", "tbc", "#REF!", "#N/A", "=A1", "12 12", "1/0", "²", "9" * 5000, "1e999", "nan", "inf", "=", "a=b=c", ";"),
    *('"', "*", "[", "{0}", "%s", "x" * 300, "a\x00b", "\x07", "\x1b[2J", "a\nb", "\u202e", "é日本😀", "con"),
]
ODD_CELLS = [*ODD_TEXTS, True, date(2020, 2, 29), datetime(1999, 12, 31, 23, 59), time(12, 30), 0]

MEMBERS = (
    "Ref No,dob,retirement_date,Amt,Extra,St\na,1955-06-01,2021-06-01,50,400,1\nb,1955-06-01,2021-06-01,50,400,4\n"
)
MAP = [
    ["theirs", "ours", "multiply_by", "values", "Owner"],
    ["Ref No", "member_id", None, None, "Payroll"],
    ["Amt", "npa65_pension_to_65", 12, None, None],
    ["Extra", "npa65_pension_to_65", None, None, None],
    ["St", "retiring_from", None, "1=active; 4=deferred", None],
]
# £50 a month and £400 a year are £1,000. A year late, that gains 3.5% for an active member alone.
PENSIONS = ["1035.00", "1000.00"]

EXTRACT = "member_id,dob,retirement_date,npa65_pension_to_65,admin_total_pension\na,1955-06-01,2021-06-01,1000,1030\n"
JOBS = [
    ["name", "command", "extract", "output", "against", "member", "set", "strict", "accepted", "columns"],
    ["first", "run", "a.csv", "output/first.csv", None, None, "retiring_from=active", "yes", None, None],
    ["second", "explain", "a.csv", None, None, "a", None, "no", "first", None],
    ["third", "compare", "first", "output/third.csv", "first", None, None, None, None, None],
]


def damaged(rows, chance):
    """Spoils one cell, or deletes a heading, or repeats or moves a column or a row."""
    rows = [list(row) for row in rows]
    column = chance.randrange(len(rows[0]))
    other = chance.randrange(len(rows[0]))
    harm = chance.choice(["cell", "cell", "cell", "no heading", "same heading", "empty twin", "twin", "move", "row"])
    if harm == "cell":
        chance.choice(rows)[column] = chance.choice(ODD_CELLS)
    elif harm == "no heading":
        rows[0][column] = None
    elif harm == "same heading":
        rows[0][column] = rows[0][other]
    elif harm == "row":
        rows.insert(chance.randrange(len(rows) + 1), chance.choice(rows))
    else:
        for row in rows:
            cell = row.pop(column) if harm == "move" else row[column]
            row.insert(other, None if harm == "empty twin" and row is not rows[0] else cell)
    return rows


def save(name, rows):
    if name.endswith(".csv"):
        return write_csv(name, rows)
    with xlsxwriter.Workbook(name, {"default_date_format": "dd/mm/yyyy"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return name


def assert_right_or_told(map_name, rows):
    result = cli("run", "a.csv", "--columns", map_name, "--strict", "-o", "-")
    if result.exit_code == 2:
        assert map_name in result.stderr or "a.csv" in result.stderr, rows
        return
    for row, pension in zip(rows_of(result.stdout), PENSIONS, strict=True):
        assert row["status"] != "ok" or row["total_pension"] == pension, rows


@pytest.mark.parametrize("name", ["map.csv", "map.xlsx"])
@pytest.mark.slow
def test_a_damaged_map_never_gives_another_figure_even_when_drafted_again(name):
    chance = random.Random(name)
    write("a.csv", MEMBERS)
    for _ in range(ROUNDS):
        rows = damaged(MAP, chance)
        assert_right_or_told(save(name, rows), rows)
        if cli("map", "a.csv", "-o", name).exit_code == 0:
            assert_right_or_told(name, rows)


@pytest.mark.slow
def test_damaged_jobs_are_done_or_refused():
    chance = random.Random("jobs")
    write("a.csv", EXTRACT)
    for _ in range(ROUNDS):
        rows = damaged(JOBS, chance)
        result = cli("jobs", save("jobs.xlsx", rows))
        assert result.exit_code < 2 or "Error: " in result.stderr or "waiting for your answers" in result.stderr, rows


SOUND_COMMANDS = {
    "run": ["a.csv", "-o", "out.csv", "--force"],
    "check": ["a.csv"],
    "explain": ["a.csv", "a"],
    "reconcile": ["a.csv", "-o", "out.csv", "--force", "--arrears-to", "01/10/2024", "--interest", "none"],
    "factors import": ["a.csv", "--table", "LR1", "--in-force", "01/04/2024", "--dry-run"],
}


@pytest.mark.slow
def test_any_text_for_an_option_is_used_or_refused(factor_file):
    chance = random.Random("options")
    write("a.csv", EXTRACT)
    for _ in range(2 * ROUNDS):
        command = chance.choice(list(SOUND_COMMANDS))
        options = [each.option for each in request_fields(JOB_TASKS[command].request_type)]
        option = chance.choice([each for each in options if each.kind is not SWITCH and not isinstance(each, Argument)])
        text = chance.choice(["", "", "retiring_from=", "total_pension=", "rounding="]) + chance.choice(ODD_TEXTS)
        text = text.replace("\0", "")  # No command line can hold it.
        words = [*command.split(), *SOUND_COMMANDS[command], f"--{option.name}={text}"]
        result = cli(*words)
        assert result.exit_code < 2 or "Error: " in result.stderr, words


def test_a_count_of_formulas_that_is_too_long_to_read_is_refused():
    assert "Give all, none or a number" in refusal("run", write("a.csv", EXTRACT), "--formulas", "9" * 5000)


@pytest.mark.parametrize(
    ("extract", "says"),
    [("b.csv", "cell B2 (extract) names b.csv, but there is no file"), ("a\0.csv", "cell B2 holds")],
    ids=["missing", "hidden character"],
)
def test_a_job_names_the_cell_of_a_file_that_cannot_be_found(extract, says):
    assert says in refusal("jobs", save("jobs.xlsx", [["command", "extract"], ["check", extract]]))
