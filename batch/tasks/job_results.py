"""Lets a cell name a job in place of a file. Results have the time in their names, so a file's name would go stale."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from batch.errors import CannotRun
from batch.files import dated_versions
from batch.tasks.caller import Caller
from batch.tasks.jobs import NAME, Job, as_path, several_paths
from batch.tasks.requests import ACCEPTED, AGAINST, EXTRACT

_PREVIOUS = "previous "


def with_results_found(job: Job, saved: Sequence[Job], failed: Collection[int], caller: Caller) -> Job:
    """Puts the newest result of each job that is named in place of its name, and says which file that is.

    `failed` has the rows of the jobs that have just failed. Their newest results are not of today's data.
    """
    cells = dict(job.cells)
    for heading in (EXTRACT, AGAINST) if job.command == "compare" else (ACCEPTED,):
        if heading not in cells:
            continue
        paths = []
        for text in several_paths(cells.pop(heading)):
            named = _job_named(text, saved, job.cell(heading))
            if named is None:
                paths.append(as_path(text))
                continue
            if named.row in failed and heading != ACCEPTED:
                raise CannotRun(f"{job.place} needs the results of the job {named.name}, which was not done. Mend it.")
            files = _result_meant(text, named)
            if files:
                caller.tell(f"In {job.cell(heading)}, {text} stands for {', '.join(map(str, files))}.")
            elif heading == ACCEPTED:
                caller.tell(f"The job {named.name} has no result yet, so nothing is accepted from it.")
            else:
                raise CannotRun(
                    f"{job.sheet.where}, {job.cell(heading)} says {text}, but {named.undated_output.parent} has no "
                    "such result. Put that job above this one, or give a file's name."
                )
            paths += files
        if paths:
            cells[heading] = ";".join(f'"{path}"' for path in paths)
    return replace(job, cells=cells)


def _job_named(text: str, saved: Sequence[Job], cell: str) -> Job | None:
    """Finds the job that a cell names. A file or folder of that name comes first."""
    if as_path(text).exists():
        return None
    for name in (text.casefold(), text.casefold().removeprefix(_PREVIOUS)):
        named = [job for job in saved if job.cells.get(NAME, "").casefold() == name]
        if named:
            _refuse_shared_results(named, saved, cell)
            return named[0]
    return None


def _refuse_shared_results(named: Sequence[Job], saved: Sequence[Job], cell: str) -> None:
    """Results are known only by their names, so no other job may write under the same one."""
    job = named[0]
    for other in saved:
        if other.row != job.row and (other in named or other.undated_output == job.undated_output):
            raise CannotRun(
                f"{job.sheet.where}, {cell} could mean the results of row {job.row} or of row {other.row}. "
                "Give those jobs different names and outputs."
            )


def _result_meant(text: str, named: Job) -> list[Path]:
    """Gives the job's newest result or, after the word "previous", the one before. It is empty if there is none."""
    newest_first = dated_versions(named.undated_output)[::-1]
    wants_previous = text.casefold() != named.name.casefold()
    return newest_first[1:2] if wants_previous else newest_first[:1]
