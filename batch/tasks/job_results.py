"""Lets a cell name a job in place of a file. Results have the time in their names, so a file's name would go stale."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from batch.errors import CannotRun
from batch.files import dated_versions
from batch.results.accepting.lines import read_signed_sheets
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
            elif heading == ACCEPTED:
                paths += _signed_result(text, named, caller)
            elif named.row in failed:
                raise CannotRun(f"{job.place} needs the results of the job {named.name}, which was not done. Mend it.")
            elif results := _results_meant(text, named):
                caller.tell(f"In {job.cell(heading)}, {text} stands for {results[0]}.")
                paths.append(results[0])
            else:
                raise CannotRun(
                    f"{job.sheet.where}, {job.cell(heading)} says {text}, but {named.undated_output.parent} has no "
                    "such result. Put that job above this one, or give a file's name."
                )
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


def _results_meant(text: str, named: Job) -> list[Path]:
    """Lists the job's results, newest first. After the word "previous", the newest is left out."""
    newest_first = dated_versions(named.undated_output)[::-1]
    wants_previous = text.casefold() != named.name.casefold()
    return newest_first[1:] if wants_previous else newest_first


def _signed_result(text: str, named: Job, caller: Caller) -> list[Path]:
    """Finds the job's workbook in which someone has signed rows. The list is empty if there is none.

    A job that reads signatures copies them into each new workbook. Only its newest counts, or a signature that was
    deleted there would come back. Any other job writes a blank workbook each time, which must not hide a signed one.
    """
    results = [each for each in _results_meant(text, named) if each.suffix.lower() == ".xlsx"]
    candidates = results[:1] if ACCEPTED in named.cells else results
    for workbook in candidates:
        if any(sheet.lines for sheet in read_signed_sheets(workbook)):
            caller.tell(f"Accepted rows are read from {workbook}.")
            return [workbook]
    if candidates:
        caller.tell(f"Nothing is accepted, since no row is signed under accepted_by in {candidates[0]}.")
    else:
        caller.tell(f"The job {named.name} has written no workbook yet, so nothing is accepted.")
    return []
