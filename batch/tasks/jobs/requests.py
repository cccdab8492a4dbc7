"""Making a task's request from a job's cells."""

import subprocess
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from batch.errors import CannotRun
from batch.tasks.dated_names import dated
from batch.tasks.jobs.job import COMMAND, DEBUG, NAME, Job, as_path, is_there, repeats, several_paths
from batch.tasks.jobs.maps import JobMap
from batch.tasks.options import SWITCH, Argument, BadValue, Option, request_fields
from batch.tasks.requests import ACCEPTED, AGAINST, EXTRACT, FACTORS, INPUT_FOLDER, OUTPUT, STRICT, YES, ExtractRequest

Request = TypeVar("Request")

# Any job may fill these. The template ticks strict in every row, and people fill output all the way down.
_ALWAYS_ALLOWED = (NAME, COMMAND, DEBUG, STRICT, OUTPUT)
# A column map is not among these, since one that is missing is drafted.
_FILES_READ = (EXTRACT, AGAINST, ACCEPTED, FACTORS)


def request_for(job: Job, request_type: type[Request], maps: Sequence[JobMap]) -> tuple[Request, str]:
    """Gives the job's request, and the same thing written as a command for the record on the About sheet."""
    fields = {each.option.name: each for each in request_fields(request_type)}
    for heading in job.cells:
        if heading not in fields and heading not in _ALWAYS_ALLOWED:
            raise CannotRun(f"{job.place}: {job.command} takes no {heading}. Clear {job.cell(heading)}.")

    given = {}
    for heading in job.cells:
        # The output is never taken as it stands. It is implied below, with the time in its name.
        if heading in fields and heading != OUTPUT and (texts := _texts(job, fields[heading].option)):
            given[heading] = texts
    given |= _implied(job, request_type, maps)

    values = {}
    for heading, field in fields.items():
        if heading in given:
            values[field.attribute] = _value(job, field.option, given[heading])
        elif field.is_required:
            raise CannotRun(f"{job.place}: {job.command} needs {heading}. Fill in {job.cell(heading)}.")
    return request_type(**values), _as_command(job.command, request_type, given)


def require_files(job: Job, request_type: type[Any]) -> None:
    """Stops a job that names a file to read which is not there, while the cell is still known."""
    for field in request_fields(request_type):
        heading = field.option.name
        if heading in _FILES_READ and heading in job.cells:
            for text in _texts(job, field.option):
                is_a_pattern = "*" in text or "?" in text
                if not is_a_pattern and not is_there(text):
                    raise CannotRun(
                        f"{job.place}: {job.cell(heading)} names {text}, but there is no file or folder of that name. "
                        f"Check it. A name starts from the folder of {job.file.name}."
                    )


def wants_traceback(job: Job) -> bool:
    """Whether the job has the column that stands for `--debug`, and says yes in it."""
    return DEBUG in job.cells and bool(_value(job, Option(DEBUG, SWITCH), [job.cells[DEBUG]]))


def _texts(job: Job, option: Option) -> list[str]:
    """Splits a cell into the texts that it holds."""
    cell = job.cells[option.name]
    # These two are lists for most commands, so a list is never mistaken for one file's name.
    may_be_list = option.kind.repeats or option.name in (EXTRACT, AGAINST)
    split = several_paths if option.kind.is_path else repeats
    texts = split(cell) if may_be_list else [cell]
    if len(texts) > 1 and not option.kind.repeats:
        raise CannotRun(
            f"{job.place}: {job.command} takes one file in {job.cell(option.name)}, not {len(texts)}. Keep one."
        )
    if option.kind.choices:
        return [text.lower() for text in texts]  # Excel may have given the word a capital.
    return [str(as_path(text)) for text in texts] if option.kind.is_path else texts


def _implied(job: Job, request_type: type[Any], maps: Sequence[JobMap]) -> dict[str, list[str]]:
    """Gives what a job means without saying it, so that it needs nobody at the keyboard and replaces nothing."""
    takes = {each.option.name for each in request_fields(request_type)}
    implied = {}
    if issubclass(request_type, ExtractRequest) and not job.paths(EXTRACT):
        implied[EXTRACT] = [str(INPUT_FOLDER)]
    for job_map in maps:
        if job_map.path.exists():
            implied[job_map.heading] = [str(job_map.path)]
    if OUTPUT in takes:
        implied[OUTPUT] = [str(dated(job.undated_output))]
    if YES in takes:
        implied[YES] = ["yes"]
    return implied


def _value(job: Job, option: Option, texts: Sequence[str]) -> object:
    try:
        return option.kind.read(texts)
    except BadValue as error:
        raise CannotRun(f"{job.place}: {job.cell(option.name)} holds {job.cells[option.name]!r}. {error}") from error


def _as_command(command: str, request_type: type[Any], given: Mapping[str, Sequence[str]]) -> str:
    """Writes the command that would ask for the same. It is only ever shown."""
    options = {each.option.name: each.option for each in request_fields(request_type)}
    words = ["pension-batch", *command.split()]
    for heading, texts in given.items():
        option = options[heading]
        if option.kind is SWITCH:
            if SWITCH.read(texts):
                words.append(f"--{heading}")
        elif not isinstance(option, Argument):
            words.extend(f"--{heading}={text}" for text in texts)
    words.append("--")
    for heading, option in options.items():
        if isinstance(option, Argument) and heading in given:
            # Written apart, a second extract would read as the argument that follows.
            words.extend([";".join(given[heading])] if option.typed_once else given[heading])
    return subprocess.list2cmdline(words)
