"""Lets a cell name a job in place of a file. Results have the time in their names, so a file's name would go stale."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.formats import open_sheets
from batch.results.accepting.lines import ACCEPTED_BY, CODE, read_signed_sheets
from batch.tasks.caller import Caller
from batch.tasks.dated_names import dated_versions
from batch.tasks.jobs.job import COMMANDS_WITH_EXTRACTS, NAME, Job, as_path, is_there, several_paths
from batch.tasks.requests import ACCEPTED, AGAINST, EXTRACT
from batch.wording import listed

_PREVIOUS = "previous "


class WaitsForAnotherJob(CannotRun):
    """Nothing is wrong with the job, but one whose results it needs is waiting for answers."""


def with_results_found(
    job: Job, saved: Sequence[Job], caller: Caller, *, failed: Collection[int], waiting: Collection[int]
) -> Job:
    """Puts the newest result of each job that is named in place of its name, and says which file that is.

    `failed` and `waiting` have the rows of the jobs that were not done just now. Their results are not of today's data.
    """
    cells = dict(job.cells)
    for heading in _headings_that_may_name_a_job(job):
        if heading not in cells:
            continue
        paths = []
        for text in several_paths(cells.pop(heading)):
            named = _job_named(text, saved, job.cell(heading))
            # A job that is called after its extract must miss that, and not calculate its own last results.
            if named is None or (named.row == job.row and heading != ACCEPTED):
                paths.append(as_path(text))
            elif heading == ACCEPTED:
                paths += _signed_results(text, named, caller)
            elif named.row in waiting:
                raise WaitsForAnotherJob(
                    f"This job needs the results of the job {named.name}, which is waiting for a column map. "
                    "Answer the map that is named above, and run the jobs again."
                )
            elif named.row in failed:
                raise CannotRun(
                    f"{job.place} needs the results of the job {named.name}, which was not done. Mend that job first."
                )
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


def _headings_that_may_name_a_job(job: Job) -> tuple[str, ...]:
    if job.command == "compare":
        return (EXTRACT, AGAINST)
    return (EXTRACT, ACCEPTED) if job.command in COMMANDS_WITH_EXTRACTS else ()


def _job_named(text: str, saved: Sequence[Job], cell: str) -> Job | None:
    """Finds the job that a cell names. A file or folder of that name comes first."""
    if is_there(text):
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


def _signed_results(text: str, named: Job, caller: Caller) -> list[Path]:
    """Finds the job's workbooks in which someone has signed rows, and says which they are."""
    workbooks = [each for each in _results_meant(text, named) if each.suffix.lower() == ".xlsx"]
    if not workbooks:
        caller.tell(f"The job {named.name} has written no workbook yet, so nothing is accepted.")
        return []
    newest = workbooks[0]
    if ACCEPTED in named.cells:
        # Such a job copies signatures into each new workbook. An older one counts only if it has been saved since,
        # or a signature that was deleted in the newest would come back.
        current = [each for each in reversed(workbooks[1:]) if each.stat().st_mtime > newest.stat().st_mtime]
        signed = list(filter(_is_signed, [*current, newest]))
    else:
        # Any other job writes a blank workbook each time, which must not hide a signed one.
        signed = list(islice(filter(_is_signed, workbooks), 1))
    if signed:
        caller.tell(f"Accepted rows are read from {listed([str(each) for each in signed])}.")
    else:
        caller.tell(f"Nothing is accepted, since no row is signed under {ACCEPTED_BY} in {newest}.")
    return signed


def _is_signed(workbook: Path) -> bool:
    """A workbook with no worklist has nothing to sign. Any other fault is raised, since it may hide signatures."""
    try:
        return any(sheet.lines for sheet in read_signed_sheets(workbook))
    except CannotRun:
        if any({CODE, ACCEPTED_BY} <= set(cells) for sheet in open_sheets(workbook) for _, cells in sheet.top):
            raise
        return False
