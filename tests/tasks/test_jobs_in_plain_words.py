"""Someone who has only jobs.xlsx: what they may type in it, and what they are told.

The teachers here retire at 66, so that each pension is the one given, times table LR1's 1.035.
"""

import ast
import re
from pathlib import Path

import pytest

from batch.cli.job_runner import OPTIONS, saved_jobs
from batch.errors import CannotRun
from batch.reports.templates.jobs_book import write_jobs_template
from batch.tasks.dated_names import dated_versions
from batch.tasks.jobs.advice import JobAdvice
from tests.helpers import ROOT, page, read_csv, sheet_rows, write, write_book
from tests.tasks.drafts import answer
from tests.tasks.one_teacher import ANSWERS, OURS, THEIRS, jobs, sign_first_row, teacher


@pytest.fixture
def advice():
    with Path("jobs.xlsx").open("wb") as file:
        write_jobs_template(file)
    (job,) = saved_jobs(Path("jobs.xlsx"))
    return JobAdvice(job, OPTIONS)


def test_advice_names_cells(advice):
    expected = {
        "Add --calculation with one of: a, b.": "Fill in cell N2 (calculation) of jobs.xlsx with one of: a, b.",
        "Correct it, or use --date-order mdy.": "Correct it, or put mdy in cell T2 (date-order) of jobs.xlsx.",
        "Supply it with --set dob=VALUE.": "Supply it with dob=VALUE in cell E2 (set) of jobs.xlsx.",
        "Leave out --sheet.": "Clear cell S2 (sheet) of jobs.xlsx.",
        "If so, add --strict and go on.": "If so, put yes in cell L2 (strict) of jobs.xlsx and go on.",
        "--interest is for corrections.": "Cell I2 (interest) of jobs.xlsx is for corrections.",
        "Run `pension-batch factors check`.": "Run a job whose command is factors check.",
        "Cell A2 holds '--strict'.": "Cell A2 holds '--strict'.",
        "pension-batch run --strict -- input": "pension-batch run --strict -- input",
    }
    assert {sentence: advice(sentence) for sentence in expected} == expected


def sentences_in(path):
    """Yields the source's texts, without docstrings, and with a stand-in for each value that is put into one."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    passed_over = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    for node in ast.walk(tree):
        if isinstance(node, ast.JoinedStr):
            passed_over.update(map(id, node.values))
            yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and id(node) not in passed_over:
            yield node.value


@pytest.mark.slow
def test_no_sentence_of_any_layer_leaves_a_job_with_a_flag_or_a_missing_column(advice):
    not_for_jobs = ("--force", "--yes")  # A job's file is always new, and it saves without asking.
    sentences = [
        sentence
        for path in (ROOT / "batch").rglob("*.py")
        if path.parent.name != "cli" and path.name not in ("requests.py", "advice.py")
        for sentence in sentences_in(path)
        if re.search(r"(^|\s)--[a-z]", sentence) and not any(flag in sentence for flag in not_for_jobs)
    ]
    assert len(sentences) > 30
    assert [said for said in map(advice, sentences) if re.search(r"(^|\s)--[a-z]|new heading", said)] == []


def test_a_rows_message_names_the_cell_too():
    write("t.csv", f"{OURS}\nA,06/01/1955,06/13/2021,1000\n")
    jobs("command,extract,output,date-order", "run,t.csv,out/a.csv")
    (row,) = read_csv(next(Path("out").iterdir()))
    assert "cell D2 (date-order) of jobs.csv" in row["messages"]


def test_a_jobs_file_as_people_keep_it():
    Path("a;b").mkdir()
    teacher("a;b/t.csv")
    rows = [
        ["Year-end jobs"],
        [],
        [None, "Job name", " Command ", "Extract", "Date Order (optional)", "Remarks", "Why it is here"],
        [None, "one", "RUN", '"a;b\\t.csv"; "c.csv"', "DMY", "ask Jo; soon", "audit"],
        [None, None, None, None, None, "Only a remark"],
        [None, "two", "pension-batch check", "a;b/t.csv", "NULL"],
    ]
    first, second = saved_jobs(Path(write_book("jobs.xlsx", Cover=[["Ours"]], Saved=rows)))
    assert (first.command, first.paths("extract")) == ("run", [Path("a;b/t.csv"), Path("c.csv")])
    assert (second.command, second.paths("extract"), second.cell("date-order")) == (
        "check",
        [Path("a;b/t.csv")],
        "cell E6 (date-order)",
    )
    assert "date-order" not in second.cells


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("command,extract\nrun,a.csv,yes", "cell C2 holds 'yes', but its column has no heading"),
        ("command,strict,Strict\nrun,,yes", "cell C1 holds 'Strict', which is there twice"),
        ("run,a.csv\ncommand,extract\nrun,b.csv", "row 1 looks like a job"),
        ("command,set\nrun,#REF!", "cell B2 holds #REF!"),
    ],
)
def test_a_cell_that_is_not_understood_is_refused(text, says):
    with pytest.raises(CannotRun, match=says):
        saved_jobs(Path(write("jobs.csv", text)))


@pytest.mark.slow
def test_explain_and_the_factor_commands_are_jobs(factor_file):
    teacher("t.csv")
    result = jobs(
        "name,command,extract,member", "who,explain,t.csv,007", ",factors list", ",factors check", ",factors upgrade"
    )
    assert (result.exit_code, "nothing looks wrong" in result.stdout, "is up to date" in result.stderr) == (
        0,
        True,
        True,
    )
    (statement,) = Path("output").glob("who-20*.html")
    assert "1,035.00" in statement.read_text(encoding="utf-8")


@pytest.mark.slow
def test_answers_are_given_once():
    Path("input").mkdir()
    teacher("input/2025.csv", header=THEIRS)
    header = "name,command,extract,against,output"
    assert jobs(header, "a,run,input,,out/a.csv").exit_code == 2
    answer("maps/input-columns.xlsx", ANSWERS | {"Amount A": "npa65_pension_to_65"})

    # Another way of naming the same file shares the map, and next year's file starts from its answers.
    teacher("2026.csv", 2000, THEIRS)
    write("admin.csv", "Person,total_pension\n007,1035\n")
    result = jobs(header, "a,run,input,,out/a.csv", "b,run,2026.csv,,out/b.csv", "c,reconcile,input/2025.csv,admin.csv")
    assert result.exit_code == 0, result.stderr
    assert read_csv(next(Path("out").glob("b-*")))[0]["total_pension"] == "2070.00"

    # In their file the same header is a result, so it is asked about.
    write("paid.csv", "Person,Amount A\n007,1035\n")
    assert "waiting for your answers" in jobs(header, "a,run,input", "c,reconcile,input,paid.csv").stderr


@pytest.mark.slow
def test_answers_in_one_draft_fill_another_that_was_drafted_with_it():
    teacher("north.csv", 1000, THEIRS)
    teacher("south.csv", 2000, THEIRS)
    lines = ("name,command,extract,output", "a,run,north.csv,out/a.csv", "b,run,south.csv,out/b.csv")
    assert jobs(*lines).exit_code == 2
    answer("maps/north-columns.xlsx", ANSWERS | {"Amount A": "npa65_pension_to_65"})
    result = jobs(*lines)
    assert result.exit_code == 0, result.stderr
    assert "The map reuses" in result.stderr
    assert read_csv(next(Path("out").glob("b-*")))[0]["total_pension"] == "2070.00"


@pytest.mark.slow
def test_a_jobs_name_stands_for_its_newest_result():
    lines = ["name,command,extract,against,output", "now,run,t.csv,,out/now.csv"]
    for pension in (500, 1000):
        teacher("t.csv", pension)
        jobs(*lines)
    teacher("t.csv", 3000)
    lines.append("moved,compare,now,previous now,moved/it.csv")
    assert jobs(*lines).exit_code == 0
    (line,) = read_csv(next(Path("moved").iterdir()))
    assert (line["was"], line["now"], line["movement"]) == ("1000.00", "3000.00", "2070.00")

    Path("t.csv").unlink()
    assert "needs the results of the job now, which was not done" in jobs(*lines).stderr


@pytest.mark.slow
@pytest.mark.parametrize("above", [(), ("first,run,t.csv,yes,",)], ids=["its own name", "another job's"])
def test_a_signature_lasts_from_one_double_click_to_the_next(above):
    teacher("t.csv", 900_000)  # So large a pension is a doubt.
    signed_in = "first" if above else "final"
    lines = ["name,command,extract,strict,accepted", *above, f"final,run,t.csv,yes,{signed_in}"]

    def status():
        jobs(*lines)
        (row,) = sheet_rows(dated_versions(Path("output/final.xlsx"))[-1], "teachers-late")
        return row["status"]

    assert status() == "referred"
    workbook = dated_versions(Path(f"output/{signed_in}.xlsx"))[-1]
    sign_first_row(workbook)
    assert [status(), status()] == ["ok", "ok"]


@pytest.mark.parametrize("line", ["strict,yes", "Strict: yes,", ",--strict"])
def test_an_option_above_the_headings_is_refused(line):
    teacher("teachers-late.csv")
    result = jobs(line, "command,extract", "check,teachers-late.csv")
    assert (result.exit_code, "row 1 gives strict above the headings" in result.stderr) == (2, True)


def test_a_title_may_begin_with_the_name_of_an_option():
    teacher("teachers-late.csv")
    result = jobs("Strict checks for 2026,", "Source: the fund,", "command,extract", "check,teachers-late.csv")
    assert result.exit_code == 0


@pytest.mark.slow
def test_a_job_that_needs_one_which_is_waiting_waits_too():
    teacher("t.csv", header=THEIRS)
    result = jobs("name,command,extract,against", "now,run,t.csv,", "moved,compare,now,previous now")
    said = " ".join(result.stderr.split())
    assert result.exit_code == 2
    assert "the job now, which is waiting for a column map" in said
    assert "moved waiting for another job" in said
    assert not re.search("Error|Mend|NOT DONE", said)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "how"), [("agree", "type the job's name (agree)"), ("", "give the job a name, type that")]
)
def test_the_worklist_says_how_a_job_takes_its_signatures(name, how):
    write("t.csv", f"{OURS},admin_total_pension\n007,1955-06-01,2021-06-01,1000,1000\n")
    jobs("name,command,extract,arrears-to,interest", f"{name},reconcile,t.csv,01/10/2024,none")
    (title,) = page(next(Path("output").iterdir()), "Worklist")[0]
    assert f"{how} under accepted in its row of jobs.csv" in title
