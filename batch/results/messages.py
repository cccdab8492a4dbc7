"""Each row's reasons and warnings, from the reading and from the calculation's checks."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells.problems import Problem
from batch.extracts.doubts import unknown_column_problems, vanished_header
from batch.extracts.formats.sheet import joined
from batch.extracts.members import Members
from batch.results.caseload import Caseload
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Check, Status

SEPARATOR = " | "
NO_FIGURE = "no_figure"


def _reading_problems(caseload: Caseload, scope: Scope, members: Members) -> list[Problem]:
    """Every warning from reading is a doubt about the data."""
    work = caseload.model.work
    extract = members.extract
    matters = {each: partial(scope.column, rows) for each, rows in work.circumstances.items()}
    problems = [
        *members.problems,
        *unknown_column_problems(extract, members.block, caseload.unknown[extract], matters),
        *(vanished_header(line, len(members)) for line in caseload.vanished[extract]),
    ]
    in_doubt = Status.REFERRED if work.strict else Status.OK
    return [each if each.status else replace(each, status=in_doubt, is_doubt=True) for each in problems]


def all_problems(caseload: Caseload, scope: Scope, members: Members) -> tuple[list[Problem], Column]:
    """The problems, worst first, and each row's status."""
    work = caseload.model.work
    problems = _reading_problems(caseload, scope, members)
    found: dict[tuple[object, ...], tuple[Check, Column]] = {}
    for check in work.checks:
        holds = scope.column(check.condition)
        if not holds.any():
            continue
        # An unreadable cell counts as blank; what follows from that would only mislead.
        for source in check.condition.sources if members.spoilt else ():
            if source.name in members.spoilt:
                holds = holds & ~members.spoilt[source.name]
        same = (check.code, check.is_doubt, check.sentence, check.column, check.value)
        found[same] = (check, holds | found[same][1] if same in found else holds)

    status = np.zeros(len(members), np.int8)
    for problem in problems:
        status[problem.rows] = np.maximum(status[problem.rows], problem.status)
    for check, holds in found.values():
        np.maximum(status, holds * np.int8(check.status), out=status)
    for check, holds in found.values():
        # A warning qualifies a figure, and a rejected row has none.
        if len(
            rows := np.flatnonzero(holds if check.status and not check.is_doubt else holds & (status < Status.REJECTED))
        ):
            problems.append(_worded(check, rows, scope, members))
    for headline in work.headlines:
        if len(rows := np.flatnonzero((status == Status.OK) & ~np.isfinite(scope.column(headline.step)))):
            sentence = "The tables give no figure for this row. Run `pension-batch factors check`."
            problems.append(Problem(rows, Status.REFERRED, NO_FIGURE, sentence))
            status[rows] = Status.REFERRED
    return sorted(problems, key=lambda problem: -problem.status), status


def _worded(check: Check, rows: Column, scope: Scope, members: Members) -> Problem:
    details = None
    if check.value:
        expr, unit = check.value
        distinct, codes = np.unique(scope.column(expr)[rows], return_inverse=True)
        details = pa.array([check.sentence.replace("{}", unit.show(value)) for value in distinct]).take(codes)
    if check.status is Status.REJECTED:
        details = joined(members.describe(check.column, rows), " ", check.sentence if details is None else details)
    sentence = check.sentence.replace("{}", "...")
    return Problem(rows, check.status, check.code, sentence, check.column or "", details, check.is_doubt)


def message_column(problems: Sequence[Problem], rows: int) -> pa.Array:
    if not problems:
        return pa.repeat("", rows)
    texts = []
    positions = []
    start = 0
    for problem in problems:
        own_words = problem.details is not None
        texts.append(joined(f"{problem.code}: ", problem.details if own_words else pa.array([problem.sentence])))
        positions.append(start + np.arange(len(problem.rows)) * own_words)
        start += len(texts[-1])
    owners = np.concatenate([problem.rows for problem in problems])
    items = pa.concat_arrays(texts).take(np.concatenate(positions)[np.argsort(owners, kind="stable")])
    offsets = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=rows))])
    return pc.binary_join(pa.ListArray.from_arrays(pa.array(offsets, pa.int32()), items), SEPARATOR)
