"""Which editions each row used, and whether they can be trusted on its date."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from batch.workings.calendar import serial
from batch.workings.expression import ALWAYS, NEVER, Expr, any_of
from batch.workings.lookups import edition_date, lookups_in
from batch.workings.needs import REVIEW_DATE, DeclaredTable
from batch.workings.steps import Check, EditionFault, Status
from batch.workings.tables import Edition, Factors
from batch.workings.units import Unit
from batch.workings.workings import Workings

SUPERSEDED = "factors_may_be_superseded"
TOO_EARLY = "before_factors_in_force"
EDITION_MISSING = "edition_may_be_missing"
DOUBTFUL_FACTOR = "doubtful_factor"

# One edition may be read as it stood on several dates. This holds each date, with the rows that read it on that date.
_RowsByDate = Mapping[Expr, Expr]


def check_editions(work: Workings, main_table: str | None, *, strict: bool) -> dict[Edition, Expr]:
    """Adds the warnings about dates in force, and returns the rows that use each dated edition."""
    readers = _readers_of_dated_editions(work, main_table)
    status = Status.of_doubt(strict=strict)
    for edition, rows_by_date in readers.items():
        faults = list(_faults_of(work, edition, rows_by_date))
        work.edition_faults += faults
        work.warn(
            _rows_with(EDITION_MISSING, faults),
            EDITION_MISSING,
            f"Part of the period uses {edition.label} after it became doubtful. Load any edition that came next; "
            f"if none is missing, clear 'Doubtful after' on sheet {edition.sheet} of the factor file.",
        )
        sentence = (
            f"Table {edition.table} is held only from {_shown(edition.in_force)}. Check that it applied before then."
        )
        work.check(Check(_rows_with(TOO_EARLY, faults), status, TOO_EARLY, sentence))
        work.check(Check(_rows_with(SUPERSEDED, faults), status, SUPERSEDED, _may_be_superseded(work, edition)))
    return {edition: any_of(rows_by_date.values()) for edition, rows_by_date in readers.items()}


def _may_be_superseded(work: Workings, edition: Edition) -> str:
    """Names the table and its last trusted day, since the message is quoted where there is no Summary to say so."""
    table = work.needs.table(edition.table)
    last_days: list[float] = [serial(edition.doubtful_after)] if edition.doubtful_after else []
    if is_under_review(table, edition, work.factors):
        last_days.append(work.factors.constant(REVIEW_DATE).value)
    when = f" after {Unit.DATE.show(min(last_days))}" if last_days else ""
    remedy = "Load GAD's current one." if table.is_reviewed else f"Add any newer figures to sheet {edition.sheet}."
    return f"Table {edition.table} may be out of date{when}. {remedy}"


def _shown(day: date | None) -> str:
    return Unit.DATE.show(serial(day)) if day else "an unknown date"


def _readers_of_dated_editions(work: Workings, main_table: str | None) -> dict[Edition, _RowsByDate]:
    """For each edition that has a date in force, the rows that rely on it."""
    readers: dict[Edition, dict[Expr, list[Expr]]] = defaultdict(lambda: defaultdict(list))
    for lookup, reached in work.lookups:
        if lookup.edition.in_force:
            readers[lookup.edition][lookup.on].append(reached)
    if main_table:
        # A row that needs no factor still follows the note's method, which ages with its main table.
        reads_a_table = any_of(reached for dates in readers.values() for rows in dates.values() for reached in rows)
        needs_no_factor = ~reads_a_table
        for lookup, is_in_force in lookups_in(work.table(main_table).first_key(), ALWAYS):
            if lookup.edition.in_force:
                readers[lookup.edition][lookup.on].append(needs_no_factor & is_in_force)
    return {edition: {day: any_of(rows) for day, rows in dates.items()} for edition, dates in readers.items()}


def _faults_of(work: Workings, edition: Edition, rows_by_date: _RowsByDate) -> Iterator[EditionFault]:
    """Finds the rows that read an edition before it was in force, or after it could be trusted."""
    is_replaced = _is_replaced(work, edition)
    for day, rows in rows_by_date.items():
        conditions = {
            TOO_EARLY: (day < edition_date(edition, "in_force")) & work.needs_main_table,
            SUPERSEDED: (day > _last_day_trusted(work, edition)) & ~is_replaced,
            EDITION_MISSING: (day > edition_date(edition, "doubtful_after")) & is_replaced,
        }
        for code, condition in conditions.items():
            yield EditionFault(code, edition, day, rows & condition)


def _rows_with(code: str, faults: Sequence[EditionFault]) -> Expr:
    return any_of(fault.rows for fault in faults if fault.code == code)


def _is_replaced(work: Workings, edition: Edition) -> Expr:
    """The rows on whose own date the next edition that is held was in force."""
    later_editions = work.factors.editions(edition.table)[edition.number :]
    if not later_editions:
        return NEVER
    return work.factor_date >= edition_date(later_editions[0], "in_force")


def is_under_review(table: DeclaredTable, edition: Edition, factors: Factors) -> bool:
    """Whether GAD has begun a review of the table since this edition was issued."""
    if not table.is_reviewed or edition.in_force is None:
        return False
    issued = edition.issued or edition.in_force
    return serial(issued) < factors.constant(REVIEW_DATE).value


def _last_day_trusted(work: Workings, edition: Edition) -> Expr:
    """The edition's own date of doubt, or else the start of a review, whichever comes first."""
    doubtful_after = edition_date(edition, "doubtful_after")
    if not is_under_review(work.needs.table(edition.table), edition, work.factors):
        return doubtful_after
    review_began = work.factors.constant(REVIEW_DATE).value
    if edition.doubtful_after and serial(edition.doubtful_after) <= review_began:
        return doubtful_after
    return work.constant(REVIEW_DATE)


def warn_of_doubtful_cells(work: Workings, *, strict: bool) -> None:
    """Tells the rows that read a figure which `factors check` would question."""
    for lookup, reached in work.lookups:
        edition = lookup.edition
        positions = sorted(position for column, position in edition.doubtful_cells if column == lookup.column)
        if not positions:
            continue
        all_are_doubtful = len(positions) == len(edition.keys)
        reads_one = ALWAYS if all_are_doubtful else any_of(map(lookup.reads, positions))
        sentence = (
            f"A factor that this row takes from sheet {edition.sheet} of the factor file looks mistyped. "
            "Run `pension-batch factors check`."
        )
        work.check(Check(reached & reads_one, Status.of_doubt(strict=strict), DOUBTFUL_FACTOR, sentence))
