"""A job's column maps: which it uses, and drafting one when the job turns out to need it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from batch.errors import CannotRun, NeedsMap
from batch.extracts.columns.column_map import read_column_map
from batch.extracts.columns.map_lines import ColumnMap
from batch.extracts.options import ReadOptions
from batch.schemes import calculation_called
from batch.tasks.extract_files import extract_files
from batch.tasks.jobs.job import COMMANDS_WITH_EXTRACTS, Job, as_path
from batch.tasks.jobs.reused_answers import ReusedAnswers, answers_for
from batch.tasks.map import Draft, draft_map, needs_map_for_figures
from batch.tasks.requests import (
    AGAINST,
    COLUMNS,
    EXTRACT,
    INPUT_FOLDER,
    THEIR_COLUMNS,
    ExtractRequest,
    ReconcileRequest,
)

_FILES_HEADING = {COLUMNS: EXTRACT, THEIR_COLUMNS: AGAINST}


@dataclass(frozen=True)
class JobMap:
    """A column map that a job would use. It may not have been drafted yet."""

    heading: str  # The column of the jobs file that can name it.
    path: Path
    files: Sequence[Path]
    is_named: bool  # The job names it, so it is not merely the usual one.

    @property
    def is_for_their_figures(self) -> bool:
        return self.heading == THEIR_COLUMNS


@dataclass(frozen=True)
class DraftedMap:
    """A map that has just been written for a job."""

    job_map: JobMap
    draft: Draft
    is_new: bool
    has_news: bool  # It is new, or has answers that the job has not been run with.
    reused: ReusedAnswers
    notes: Sequence[str]  # On the files that were not read.

    @property
    def is_ready(self) -> bool:
        """Whether the job can go straight on. A named map that was missing may be a slip, so it waits to be seen."""
        may_be_a_slip = self.is_new and self.job_map.is_named
        return self.has_news and not self.draft.undecided and not may_be_a_slip


def maps_of(job: Job, request_type: type[Any], saved: Sequence[Job]) -> list[JobMap]:
    """Gives the map for the job's extracts, and then the one for the administrator's file if it has one."""
    maps = []
    if issubclass(request_type, ExtractRequest):
        maps.append(_shared_if_it_has_none(_own_map(job, COLUMNS), saved))
    if issubclass(request_type, ReconcileRequest) and job.paths(AGAINST):
        maps.append(_own_map(job, THEIR_COLUMNS))
    return maps


def _own_map(job: Job, heading: str) -> JobMap:
    files_heading = _FILES_HEADING[heading]
    is_named = heading in job.cells
    path = as_path(job.cells[heading]) if is_named else job.usual_map(files_heading)
    return JobMap(heading, path, job.paths(files_heading) or [INPUT_FOLDER], is_named)


def _maps_for_extracts(saved: Sequence[Job]) -> list[JobMap]:
    maps = (_own_map(job, COLUMNS) for job in saved if job.command in COMMANDS_WITH_EXTRACTS)
    return [each for each in maps if each.path.is_file()]


def _shared_if_it_has_none(own: JobMap, saved: Sequence[Job]) -> JobMap:
    """Takes the map of another job that reads the same files, so that one extract is never read in two ways."""
    if own.is_named or own.path.exists():
        return own
    files = _files_of(own)
    shared = {other.path for other in _maps_for_extracts(saved) if files and files <= _files_of(other)}
    return replace(own, path=shared.pop()) if len(shared) == 1 else own


def _files_of(job_map: JobMap) -> set[Path]:
    with suppress(CannotRun):  # A job whose files are missing says so when it is run.
        return {file.resolve() for file in extract_files(job_map.files, [])}
    return set()


def require_named_maps(maps: Sequence[JobMap]) -> None:
    """Stops a job that names a map which does not exist, so that the map is drafted under that name."""
    for job_map in maps:
        if job_map.is_named and not job_map.path.exists():
            raise NeedsMap(f"There is no map {job_map.path} yet.", for_their_figures=job_map.is_for_their_figures)


def draft_maps(
    maps: Sequence[JobMap], request: ExtractRequest, saved: Sequence[Job], *, for_their_figures: bool
) -> Iterator[DraftedMap]:
    """Drafts the map that the job needs, starting from the answers that other maps give for the same columns.

    The map for their figures is drafted along with the extract's if it would be needed next, which saves a run.
    """
    for job_map in maps:
        is_theirs = job_map.is_for_their_figures
        if is_theirs != for_their_figures and not _will_be_needed_next(job_map):
            continue
        options = draft_options(request, their_figures=is_theirs)
        is_new = not job_map.path.exists()
        notes: list[str] = []
        files = extract_files(job_map.files, notes, others=[job_map.path])
        before = map_at(job_map.path)
        reused = answers_for(files, options, before, other_maps(job_map, saved), their_figures=is_theirs)
        options = replace(options, column_map=reused.column_map)
        draft = draft_map(files, options, job_map.path, their_figures=is_theirs, force=False)
        has_news = is_new or map_at(job_map.path).answered > before.answered
        yield DraftedMap(job_map, draft, is_new, has_news, reused, notes)


def map_at(path: Path | None) -> ColumnMap:
    """Reads a map, which is empty if it has not been drafted."""
    return read_column_map(path) if path and path.exists() else ColumnMap()


def draft_options(request: ExtractRequest, *, their_figures: bool) -> ReadOptions:
    """Gathers what a draft should know of the request. Its sheets and settings are for the extracts alone."""
    options = ReadOptions(request.calculation and calculation_called(request.calculation).id)
    return options if their_figures else replace(options, sheets=request.sheets, settings=request.settings)


def other_maps(job_map: JobMap, saved: Sequence[Job]) -> dict[Path, ColumnMap]:
    """Reads the other maps. Last year's is among them, though no job may now use it."""
    paths = {*(each.path for each in _maps_for_extracts(saved)), *Path("maps").glob("[!~]*-columns.xlsx")}
    maps = {}
    for path in sorted(paths - {job_map.path}):
        with suppress(CannotRun):  # The job that uses a faulty map says what is wrong with it.
            maps[path] = read_column_map(path)
    return maps


def _will_be_needed_next(job_map: JobMap) -> bool:
    return job_map.is_for_their_figures and not job_map.path.exists() and needs_map_for_figures(job_map.files[0])
