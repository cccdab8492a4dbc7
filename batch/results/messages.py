"""Each row's reasons and warnings, from the reading and from the calculation's checks."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.errors import for_caller
from batch.extracts.cells.problems import Problem
from batch.extracts.doubts import unknown_column_problems, vanished_header
from batch.extracts.formats.sheet import joined
from batch.extracts.members import Members
from batch.results.accepting.doubts import figures_if_accepted, with_doubts_accepted
from batch.results.arrays import combinations
from batch.results.caseload import Caseload
from batch.workings.calendar import Column
from batch.workings.scope import Scope
from batch.workings.steps import Check, Status

SEPARATOR = " | "
NO_FIGURE = "no_figure"


class _Failure(NamedTuple):
    """A check, and a mask of the rows that fail it."""

    check: Check
    fails: Column


def all_problems(caseload: Caseload, scope: Scope, members: Members) -> tuple[list[Problem], Column]:
    """Returns a chunk's problems, worst first, and each row's status, which is that of its worst problem."""
    problems = _reading_problems(caseload, scope, members)
    failures = _failures(caseload, scope, members)

    status = _worst_status(problems, len(members))
    for check, fails in failures:
        np.maximum(status, fails * np.int8(check.status), out=status)

    problems += _check_problems(failures, status, scope, members)
    if caseload.acceptances.lines:
        figures = figures_if_accepted(caseload.model.work, scope, problems, len(members))
        problems = with_doubts_accepted(problems, caseload.acceptances, members, figures)
        status = _worst_status(problems, len(members))

    # Whatever the checks missed, no row is ok without a figure.
    for headline in caseload.model.work.headlines:
        rows = np.flatnonzero((status == Status.OK) & ~np.isfinite(scope.column(headline.step)))
        if len(rows):
            sentence = "The tables give no figure for this row. Run `pension-batch factors check`."
            problems.append(Problem(rows, Status.REFERRED, NO_FIGURE, sentence))
            status[rows] = Status.REFERRED
    return sorted(map(_reworded_for_caller, problems), key=lambda problem: -problem.status), status


def _reworded_for_caller(problem: Problem) -> Problem:
    """Rewords the advice, and leaves alone whatever a row's own message quotes from the user's cells."""
    sentence = for_caller(problem.sentence).replace("`", "")
    if sentence == problem.sentence:
        return problem
    details = None if problem.details is None else pc.replace_substring(problem.details, problem.sentence, sentence)
    return replace(problem, sentence=sentence, details=details)


def _worst_status(problems: Sequence[Problem], rows: int) -> Column:
    status = np.zeros(rows, np.int8)
    for problem in problems:
        status[problem.rows] = np.maximum(status[problem.rows], problem.status)
    return status


def _reading_problems(caseload: Caseload, scope: Scope, members: Members) -> list[Problem]:
    """Gathers what was found in reading. Every such warning is a doubt about the data, which a strict run refers."""
    work = caseload.model.work
    extract = members.extract
    matters_in = {name: partial(scope.column, condition) for name, condition in work.circumstances.items()}
    problems = [
        *members.problems,
        *unknown_column_problems(extract, members.block, caseload.unknown[extract], matters_in),
        *(vanished_header(line, len(members)) for line in caseload.vanished[extract]),
    ]
    in_doubt = Status.REFERRED if work.strict else Status.OK
    return [replace(each, status=in_doubt, is_doubt=True) if each.status == Status.OK else each for each in problems]


def _failures(caseload: Caseload, scope: Scope, members: Members) -> list[_Failure]:
    """Runs the calculation's checks. Those that would say the same thing are merged, so that it is said once."""
    by_message: dict[tuple[object, ...], _Failure | None] = {}
    for check in caseload.model.work.checks:
        message = (check.code, check.is_doubt, check.sentence, check.column, check.value)
        # Its place is kept even if no row fails, so that the order of a row's messages never depends on other rows.
        earlier = by_message.setdefault(message, None)
        fails = scope.column(check.condition)
        if not fails.any():
            continue
        fails = fails & ~_reads_spoilt_cell(check, members)
        by_message[message] = _Failure(check, fails if earlier is None else fails | earlier.fails)
    return [failure for failure in by_message.values() if failure is not None]


def _reads_spoilt_cell(check: Check, members: Members) -> Column:
    """Marks the rows where the check read an unreadable cell as blank. What follows from that would only mislead."""
    spoilt = np.zeros(len(members), dtype=bool)
    if members.spoilt:
        for source in check.condition.sources:
            if source.name in members.spoilt:
                spoilt |= members.spoilt[source.name]
    return spoilt


def _check_problems(failures: Sequence[_Failure], status: Column, scope: Scope, members: Members) -> Iterator[Problem]:
    for check, fails in failures:
        if check.status == Status.OK or check.is_doubt:
            # A warning qualifies a figure, and a rejected row has none.
            fails = fails & (status < Status.REJECTED)
        if fails.any():
            yield _worded(check, np.flatnonzero(fails), scope, members)


def _worded(check: Check, rows: Column, scope: Scope, members: Members) -> Problem:
    """Words a check for each row: with its value where the sentence has {}, and a rejection or doubt with its cell."""
    details = None
    if check.value:
        expr, unit = check.value
        distinct, codes = np.unique(scope.column(expr)[rows], return_inverse=True)
        details = pa.array([check.sentence.replace("{}", unit.show(value)) for value in distinct]).take(codes)
    if check.status is Status.REJECTED or (check.is_doubt and check.column in members.sources):
        details = joined(members.describe(check.column, rows), " ", check.sentence if details is None else details)
    sentence = check.sentence.replace("{}", "...")
    return Problem(rows, check.status, check.code, sentence, check.column or "", details, check.is_doubt)


def sets_of_codes(problems: Sequence[Problem], rows: int) -> tuple[Column, list[list[str]]]:
    """Finds the sets of these problems' codes that occur. Gives each row's position among the sets, and the sets."""
    has_code: dict[str, Column] = defaultdict(lambda: np.zeros(rows, dtype=bool))
    for problem in problems:
        has_code[problem.code][problem.rows] = True
    codes = list(has_code)
    set_of_row, sets = combinations(list(has_code.values()), rows)
    return set_of_row, [[codes[position] for position in each] for each in sets]


def message_column(problems: Sequence[Problem], rows: int) -> pa.Array:
    """Joins each row's messages, as `code: sentence`, in the order of the problems."""
    if not problems:
        return pa.repeat("", rows)
    # Every text is made once. A message is then a row, and the position of its text.
    texts = []
    text_positions = []
    text_count = 0
    for problem in problems:
        if problem.details is None:
            sentences = pa.array([problem.sentence])
            positions = np.zeros(len(problem.rows), np.intp)
        else:
            sentences = problem.details
            positions = np.arange(len(problem.rows))
        texts.append(joined(f"{problem.code}: ", sentences))
        text_positions.append(text_count + positions)
        text_count += len(sentences)
    message_rows = np.concatenate([problem.rows for problem in problems])
    in_row_order = np.argsort(message_rows, kind="stable")
    messages = pa.concat_arrays(texts).take(np.concatenate(text_positions)[in_row_order])
    row_starts = np.concatenate([[0], np.cumsum(np.bincount(message_rows, minlength=rows))])
    return pc.binary_join(pa.ListArray.from_arrays(pa.array(row_starts, pa.int32()), messages), SEPARATOR)
