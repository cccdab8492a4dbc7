"""A user's working folder: the factor file, templates, samples, and a file to double-click."""

import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.typed import frame_sheet
from batch.extracts.options import ReadOptions
from batch.factors.layout import FILE_NAME
from batch.factors.load import load_factors, packaged_file
from batch.files import writing
from batch.reports.templates.extract_book import write_template
from batch.reports.templates.jobs_book import write_jobs_template
from batch.results.recalculation import Recalculation
from batch.samples import sample
from batch.schemes import CALCULATIONS
from batch.tasks.requests import INPUT_FOLDER, JOBS_FILE, OUTPUT_FOLDER
from batch.tasks.sample_files import sample_name, write_sample
from batch.workings.calculation import Calculation
from batch.workings.tables import Factors

LAUNCHER = "run-pension-batch.bat"
_EXAMPLE_ROWS = 4  # A template's examples are there to be read, so they are few.
_COMMAND_NOT_FOUND = 9009  # The status that Windows gives. A colleague who opens a shared folder may meet it.
_NOT_INSTALLED = "No job was run. Install pension-batch on this computer, and double-click again."

Writer = Callable[[IO[bytes]], object]


def _launcher() -> bytes:
    """Gives the text of the Windows batch file, which uses this Python if it is still there."""
    lines = [
        "@echo off",
        "rem Runs the jobs in jobs.xlsx. Without that file, it calculates everything in the input folder.",
        "setlocal DisableDelayedExpansion",  # Otherwise a computer's settings could take the ! out of a path.
        "chcp 65001 >nul",  # The next lines are UTF-8, as the path may have accents.
        'pushd "%~dp0"',  # Unlike cd, this works on a network share.
        "if errorlevel 1 (pause & exit /b 2)",  # Going on would run the jobs of some other folder.
        f'set "PYTHON={sys.executable.replace("%", "%%")}"',
        'if exist "%PYTHON%" ("%PYTHON%" -P -m batch jobs) else (pension-batch jobs)',
        'set "STATUS=%ERRORLEVEL%"',
        "popd",
        f"if %STATUS%=={_COMMAND_NOT_FOUND} (echo {_NOT_INSTALLED}& pause & exit /b 2)",
        "pause",
        "exit /b %STATUS%",
    ]
    return "".join(f"{line}\r\n" for line in lines).encode(errors="replace")


def _write_template(calculation: Calculation, factors: Factors, file: IO[bytes]) -> None:
    """Writes a blank extract, with a few made-up members and their results as an example."""
    if calculation.made_up is None:
        write_template(file, calculation)
        return
    example = sample(calculation, _EXAMPLE_ROWS).drop_columns("employer")
    found = find_members([frame_sheet(example.to_pandas())], ReadOptions(calculation.id), [])
    (results,) = Recalculation.prepare(found, factors).results()
    work = results.caseload.model.work
    for step in work.results:
        example = example.append_column(f"expected_{step.name}", results.table[step.name])
    filled_columns = [name for name in example.column_names if example[name].null_count < len(example)]
    write_template(file, calculation, example.select(filled_columns))


def generated_files() -> dict[Path, Writer]:
    """Lists the templates and samples, each with the function that writes it."""
    factors = load_factors(packaged_file())
    files: dict[Path, Writer] = {Path("templates", JOBS_FILE): write_jobs_template}
    for name, calculation in CALCULATIONS.items():
        files[Path("templates", f"{name}.xlsx")] = partial(_write_template, calculation, factors)
    for calculation in CALCULATIONS.values():
        # A sample without its factors would end a new user's first run in referrals.
        has_its_factors = calculation.main_table is None or factors.is_loaded(calculation.main_table)
        if calculation.made_up and has_its_factors:
            files[INPUT_FOLDER / sample_name(calculation)] = partial(write_sample, calculation)
    return files


def lay_out(folder: Path) -> Iterator[tuple[Path, bool]]:
    """Writes what the folder lacks. Gives each file in turn, and whether it had to be written."""
    files: dict[Path, Writer] = {
        Path(FILE_NAME): lambda file: file.write(packaged_file().read_bytes()),
        Path(LAUNCHER): lambda file: file.write(_launcher()),
        Path(JOBS_FILE): write_jobs_template,
        **generated_files(),
    }
    has_real_extracts = any(path.relative_to(folder) not in files for path in (folder / INPUT_FOLDER).glob("*"))
    for name, write in files.items():
        target = folder / name
        if target.exists() or target.is_symlink():
            yield target, False
            continue
        if has_real_extracts and name.parent == INPUT_FOLDER:
            continue  # Made-up members must not creep back in among real ones.
        with writing(target) as outputs:
            write(outputs.keep_open(target))
        yield target, True
    (folder / OUTPUT_FOLDER).mkdir(exist_ok=True)
