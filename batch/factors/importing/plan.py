"""New editions from published tables: what would be added, and what looks doubtful."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from batch.errors import CannotRun, suggestion
from batch.factors.compare import changed_figures
from batch.factors.importing.published import PublishedSheet
from batch.factors.importing.shaping import edition_like
from batch.factors.plausibility import Doubt, edition_doubts, is_on_another_scale
from batch.factors.series import is_running_series
from batch.factors.storable import storable
from batch.schemes.civil_service import GB_PREFIX
from batch.workings.calendar import from_serial
from batch.workings.tables import Edition, Factors, Layout, edition_on


@dataclass(frozen=True)
class Provenance:
    """Where a new edition came from, and when it applies."""

    source: str
    issued: date | None
    in_force: date
    doubtful_after: date | None


@dataclass(frozen=True)
class Proposal:
    """A new edition that has not yet been saved."""

    edition: Edition
    previous: Edition  # The edition that it follows, or the sheet that was waiting for it.
    doubts: Sequence[Doubt]

    @property
    def changes(self) -> list[str]:
        """A line for each figure that differs from the previous edition's."""
        return list(changed_figures(self.previous, self.edition))

    @property
    def is_held_already(self) -> bool:
        """Whether the file has the same issue, with the same figures, in force by the same date."""
        held = self.previous
        new = self.edition
        has_same_issue_date = new.issued is not None and held.issued == new.issued
        is_same_issue = has_same_issue_date or held.in_force == new.in_force
        is_in_force_by_then = _start(held) <= _start(new)
        return is_same_issue and is_in_force_by_then and not self.changes

    def refuse_a_clash(self) -> None:
        """Stops the import if it would give a table two editions in force from one date."""
        if self.previous.in_force == self.edition.in_force:
            raise CannotRun(
                f"{self.edition.table} already has an edition in force from {self.edition.in_force}. "
                "Check the date, or delete that sheet in Excel first."
            )


def propose(
    sheet: PublishedSheet, factors: Factors, table: str, about: Provenance, nil_columns: Sequence[str] = ()
) -> Proposal:
    """Reads a published sheet as a new edition of one of our tables, and holds it against the edition before."""
    previous = edition_on(factors.editions(table), about.in_force)
    for column in nil_columns:
        if column not in previous.columns:
            raise CannotRun(f"{table} has no column {column!r}. {suggestion(column, previous.columns)}")
    edition = replace(
        edition_like(sheet, previous, nil_columns),
        title=storable(previous.title),
        source=storable(about.source),
        issued=about.issued,
        in_force=about.in_force,
        doubtful_after=about.doubtful_after,
        # The note on a waiting sheet only says how to fill it in.
        note=storable(previous.note) if previous.is_loaded else "",
    )
    if is_running_series(table) and edition.layout is Layout.PERIODS and not about.doubtful_after:
        # A rate can change on any day, so a list of rates is known to be whole only up to when it was made.
        known_until = max(about.in_force, from_serial(edition.keys[-1]), about.issued or date.min)
        edition = replace(edition, doubtful_after=known_until)
    doubts = edition_doubts(edition, _yardstick(edition, previous, factors))
    return Proposal(edition, previous, list(doubts))


def _yardstick(edition: Edition, previous: Edition, factors: Factors) -> Edition:
    """The edition against which a new one's figures are judged.

    Great Britain's first has none before it. It may differ from Northern Ireland's in any way, but not 100 times over.
    """
    if previous.is_loaded:
        return previous
    northern_irish = factors.editions(edition.table.removeprefix(GB_PREFIX))[-1]
    if northern_irish.is_loaded and is_on_another_scale(edition, northern_irish):
        return northern_irish
    return previous


def with_editions(factors: Factors, editions: Iterable[Edition]) -> Factors:
    """The factors as they will be once these editions are saved, each in place of any sheet that was waiting."""
    tables = dict(factors.tables)
    for edition in editions:
        held = [each for each in tables[edition.table] if each.is_loaded]
        tables[edition.table] = tuple(sorted([*held, edition], key=_start))
    return factors.with_tables(tables)


def _start(edition: Edition) -> date:
    """An edition with no date has always been in force."""
    return edition.in_force or date.min
