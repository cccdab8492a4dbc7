"""Leaving a question in a job's column map for each column that its run had doubts about."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from batch.extracts.cells.values import squashed
from batch.extracts.columns.map_lines import ColumnMap
from batch.tasks.extract_files import extract_files
from batch.tasks.jobs.job import Job
from batch.tasks.jobs.maps import JobMap, draft_options, map_at, other_maps
from batch.tasks.jobs.reused_answers import ReusedAnswers, answers_for
from batch.tasks.map_queries import add_queries
from batch.tasks.requests import ExtractRequest


@dataclass(frozen=True)
class Queries:
    """What a map now says of the columns that were in doubt."""

    unanswered: Sequence[str]  # Their headers.
    reused: ReusedAnswers


def leave_queries(job_map: JobMap, headers: Collection[str], request: ExtractRequest, saved: Sequence[Job]) -> Queries:
    """Queries each of these headers in the job's map, unless another map has the answer."""
    own = map_at(job_map.path)
    keys = set(map(squashed, headers))
    options = draft_options(request, their_figures=job_map.is_for_their_figures)
    files = extract_files(job_map.files, [], others=[job_map.path])
    offered = answers_for(files, options, own, other_maps(job_map, saved), their_figures=job_map.is_for_their_figures)
    reused = offered.only_for(keys)

    is_new_for_theirs = job_map.is_for_their_figures and not job_map.path.exists()
    # Until their file has a map of its own it is read through the extract's, and must go on being read so.
    inherited = map_at(request.column_map) if is_new_for_theirs else ColumnMap()
    asked = {key for key, line in own.lines.items() if line.is_queried or line.is_an_answer}
    if reused.lines or keys - asked:
        options = replace(options, column_map=ColumnMap({**inherited.lines, **reused.lines}))
        add_queries(files, options, job_map.path, headers, their_figures=job_map.is_for_their_figures)
        own = map_at(job_map.path)
    unanswered = [line.theirs for key, line in own.lines.items() if key in keys and line.is_queried]
    return Queries(unanswered, reused.only_for(own.answered))
