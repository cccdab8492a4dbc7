"""A job's column maps: where they are kept, and drafting one when the job turns out to need it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from batch.errors import NeedsMap
from batch.extracts.options import ReadOptions
from batch.tasks.jobs import Job, as_path
from batch.tasks.map import draft_map, needs_map_for_figures
from batch.tasks.requests import (
    AGAINST,
    COLUMNS,
    EXTRACT,
    INPUT_FOLDER,
    THEIR_COLUMNS,
    ExtractRequest,
    ReconcileRequest,
)


@dataclass(frozen=True)
class JobMap:
    """A column map that a job would use. It may not have been drafted yet."""

    heading: str  # The column of the jobs file that can name it.
    path: Path
    files: Sequence[Path]

    @property
    def is_for_their_figures(self) -> bool:
        return self.heading == THEIR_COLUMNS


def maps_of(job: Job, request_type: type[Any]) -> Iterator[JobMap]:
    """Gives the map for the job's extracts, and then the one for the administrator's file if it has one."""
    if issubclass(request_type, ExtractRequest):
        yield _map_for(job, COLUMNS, files_heading=EXTRACT)
    if issubclass(request_type, ReconcileRequest) and job.paths(AGAINST):
        yield _map_for(job, THEIR_COLUMNS, files_heading=AGAINST)


def _map_for(job: Job, heading: str, files_heading: str) -> JobMap:
    path = as_path(job.cells[heading]) if heading in job.cells else job.usual_map(files_heading)
    return JobMap(heading, path, job.paths(files_heading) or [INPUT_FOLDER])


def require_named_maps(job: Job, request_type: type[Any]) -> None:
    """Stops a job that names a map which does not exist, so that the map is drafted under that name."""
    for job_map in maps_of(job, request_type):
        if job_map.heading in job.cells and not job_map.path.exists():
            raise NeedsMap(f"There is no map {job_map.path} yet.", for_their_figures=job_map.is_for_their_figures)


def draft_maps(job: Job, request: ExtractRequest, *, for_their_figures: bool) -> Iterator[tuple[Path, int]]:
    """Drafts the map that the job needs, and gives its path and the number of rows left to decide.

    The map for their figures is drafted along with the extract's if it would be needed next, which saves a run.
    """
    for job_map in maps_of(job, type(request)):
        is_theirs = job_map.is_for_their_figures
        if is_theirs == for_their_figures or _will_be_needed_next(job_map):
            options = ReadOptions(request.calculation, sheets=() if is_theirs else request.sheets)
            draft = draft_map(job_map.files, options, job_map.path, their_figures=is_theirs, force=False)
            yield job_map.path, draft.undecided


def _will_be_needed_next(job_map: JobMap) -> bool:
    return job_map.is_for_their_figures and not job_map.path.exists() and needs_map_for_figures(job_map.files[0])
