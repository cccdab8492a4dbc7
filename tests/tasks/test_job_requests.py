"""A job and a typed command make the same request."""

from pathlib import Path

import pytest

from batch.cli.job_runner import JOB_TASKS, saved_jobs
from batch.cli.task_command import TaskCommand
from batch.errors import CannotRun
from batch.reports.templates.jobs_book import JOB_COMMANDS, write_jobs_template
from batch.tasks.caller import Outcome
from batch.tasks.jobs.job import job_columns
from batch.tasks.jobs.maps import maps_of
from batch.tasks.jobs.requests import request_for
from batch.tasks.options import request_fields
from tests.helpers import page, write

COLUMNS = job_columns(task.request_type for task in JOB_TASKS.values())

# For each column: what is typed in it, the request's attribute that it fills, and the value that must arrive there.
FACTORS = {"factors": ('"old\\factors.xlsx"', "factor_file", Path("old/factors.xlsx"))}
QUIET = {"quiet": ("Y", "quiet", True)}
READING = {
    "extract": ("north.csv; south.csv", "paths", (Path("north.csv"), Path("south.csv"))),
    "calculation": ("lgps-late", "calculation", "lgps-late"),
    "sheet": ("Actives;Deferreds", "sheets", ("Actives", "Deferreds")),
    "set": ("councillor=N; gmp = 0", "settings", {"councillor": "N", "gmp": "0"}),
    "convention": ("rounding=total_only", "conventions", {"rounding": "total_only"}),
    "columns": ("ours.csv", "column_map", Path("ours.csv")),
    "date-order": ("mdy", "date_order", "mdy"),
    "decimal-mark": ("comma", "decimal_mark", "comma"),
    "strict-factors": ("TRUE", "strict_factors", True),
    "strict": ("yes", "strict", True),
    "accepted": ("ann.xlsx; bob.csv", "accepted", (Path("ann.xlsx"), Path("bob.csv"))),
    **FACTORS,
    **QUIET,
}
CELLS = {
    "check": READING,
    "explain": {**READING, "member": ("007", "member_id", "007"), "full": ("yes", "full", True)},
    **dict.fromkeys(("factors list", "factors check", "factors upgrade"), FACTORS),
    "run": {
        **READING,
        "group-by": ("employer", "group_by", "employer"),
        "formulas": ("all", "formula_count", None),
        "formulas-for": ("007;008", "formulas_for", ("007", "008")),
    },
    "reconcile": {
        **READING,
        "against": ("admin.csv", "their_file", Path("admin.csv")),
        "tolerance": ("0.05;total_pension=1", "tolerances", ("0.05", "total_pension=1")),
        "their-columns": ("theirs.csv", "their_map", Path("theirs.csv")),
        "relative-tolerance": ("0.1", "relative_tolerance", "0.1"),
        "arrears-to": ("01/10/2026", "arrears_to", "01/10/2026"),
        "interest": ("lgps", "interest", "lgps"),
        "minimum": ("5", "minimum", "5"),
    },
    "impact": {**READING, "against": ("new.xlsx", "other_factor_file", Path("new.xlsx"))},
    "compare": {
        "extract": ("2026.xlsx", "after", Path("2026.xlsx")),
        "against": ("2025.xlsx", "before", Path("2025.xlsx")),
        **FACTORS,
        **QUIET,
    },
    "factors import": {
        "extract": ("gad.xlsx", "file", Path("gad.xlsx")),
        "in-force": ("2024-04-01", "in_force", "2024-04-01"),
        "factor-set": ("GB", "factor_set", "gb"),
        "confirm": ("LR1;LR2", "confirmed", ("LR1", "LR2")),
        "table": ("LR1", "table", "LR1"),
        "sheet": ("x-402; new", "sheet", "x-402; new"),
        "source": ("A letter; page 2", "source", "A letter; page 2"),
        "issued": ("2024-03-01", "issued", "2024-03-01"),
        "doubtful-after": ("2027-01-01", "doubtful_after", "2027-01-01"),
        "nil-column": ("grant", "nil_columns", ("grant",)),
        "none-between": ("Yes", "none_between", True),
        "accept-doubts": ("x", "accept_doubts", True),
        "yes": ("yes", "without_asking", True),
        "dry-run": ("1", "dry_run", True),
        **FACTORS,
    },
}


def request_of(command, cells):
    """The request of a jobs file's only row, and the command that About would show for it."""
    cells = {"command": command, **cells}
    quoted = ['"' + text.replace('"', '""') + '"' for text in cells.values()]
    write("jobs.csv", ",".join(cells) + "\n" + ",".join(quoted))
    (job,) = saved_jobs(Path("jobs.csv"))
    request_type = JOB_TASKS[command].request_type
    return request_for(job, request_type, maps_of(job, request_type, [job]))


def typed_request(command, arguments):
    requests = []

    def keep(request, caller):
        requests.append(request)
        return Outcome(needs_attention=False)

    with pytest.raises(SystemExit):
        TaskCommand(command, JOB_TASKS[command].request_type, keep).for_click().main(arguments)
    (request,) = requests
    return request


def every_cell(command):
    return {heading: text for heading, (text, _, _) in CELLS[command].items()}


@pytest.mark.parametrize("command", JOB_TASKS)
def test_every_column_reaches_the_request(command):
    options = {each.option.name for each in request_fields(JOB_TASKS[command].request_type)}
    assert CELLS[command].keys() == options - {"output", "force"}
    request, _ = request_of(command, every_cell(command))
    for heading, (_, attribute, value) in CELLS[command].items():
        assert getattr(request, attribute) == value, heading


@pytest.mark.parametrize("command", JOB_TASKS)
def test_the_command_on_record_makes_the_same_request(command):
    # Without spaces or several extracts, so that the command can be split and typed.
    cells = {heading: text.replace(" ", "") for heading, text in every_cell(command).items()}
    if "extract" in cells:
        cells["extract"] = "a.csv"
    request, on_record = request_of(command, cells)
    assert typed_request(command, on_record.removeprefix(f"pension-batch {command}").split()) == request


@pytest.mark.parametrize("command", ["run", "reconcile", "impact", "compare"])
@pytest.mark.parametrize(
    ("output", "pattern"), [("", "output/Year-end-20*.xlsx"), ("b", "b/Year-end-20*.xlsx"), ("b/c.csv", "b/c-20*.csv")]
)
def test_the_output_is_dated_and_never_forced(command, output, pattern):
    request, _ = request_of(command, every_cell(command) | {"name": "Year end", "output": output})
    assert request.target.match(pattern)
    assert not request.force


def test_blank_cells_and_no_leave_the_defaults():
    request, _ = request_of("run", {"strict": "no", "group-by": ""})
    assert (request.paths, request.strict, request.group_by) == ((Path("input"),), False, None)
    assert request.formula_count == 50


def test_a_second_extract_is_not_recorded_as_the_administrators_file():
    _, on_record = request_of("reconcile", {"extract": "north.csv;south.csv"})
    assert on_record.endswith(" -- north.csv;south.csv")


@pytest.mark.parametrize(
    ("command", "cells", "says"),
    [
        ("run", {"against": "b.csv"}, "run takes no against"),
        ("run", {"strict": "perhaps"}, "cell B2 (strict) holds 'perhaps'. Give yes or no."),
        ("run", {"date-order": "ymd"}, "'ymd' is not one of 'dmy', 'mdy'"),
        ("run", {"set": "a=1;a=2"}, "a is given twice"),
        ("reconcile", {"against": "a.csv;b.csv"}, "one file in cell B2 (against), not 2"),
        ("impact", {"against": "a.xlsx;b.xlsx"}, "one file in cell B2 (against), not 2"),
        ("impact", {"extract": "a.csv"}, "Fill in cell C2 (with the new heading against in C1)"),
        ("compare", {"extract": "a.csv;b.csv"}, "one file in cell B2 (extract), not 2"),
        ("compare", {"extract": "a.csv"}, "compare needs against"),
        ("factors import", {"in-force": "2024-04-01"}, "factors import needs extract"),
        ("factors import", {"extract": "a.xlsx"}, "factors import needs in-force"),
    ],
)
def test_a_bad_cell_is_refused_with_its_row(command, cells, says):
    with pytest.raises(CannotRun, match=r"jobs\.csv, row 2") as refused:
        request_of(command, cells)
    assert says in str(refused.value)


def test_the_template_offers_every_command_and_every_column():
    with Path("jobs.xlsx").open("wb") as file:
        write_jobs_template(file)
    assert list(JOB_COMMANDS) == list(JOB_TASKS)
    *headings, hint = page("jobs.xlsx", "Jobs")[0]
    assert set(headings) == set(COLUMNS) - {"quiet", "yes"}  # No message asks a job for either of those.
    assert "click +" in hint
