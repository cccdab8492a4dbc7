"""New editions from published tables: what would be added, and what looks doubtful."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from batch.errors import CannotRun, suggestion
from batch.factors.compare import changed_figures
from batch.factors.importing.published import PublishedSheet
from batch.factors.plausibility import Doubt, edition_doubts, is_on_another_scale
from batch.workings.tables import GB_PREFIX, Edition, Factors, edition_on


@dataclass(frozen=True)
class Provenance:
    source: str
    issued: date | None
    in_force: date
    doubtful_after: date | None


@dataclass(frozen=True)
class Proposal:
    edition: Edition
    previous: Edition  # The edition that it follows, or the sheet that was waiting for it.
    doubts: Sequence[Doubt]

    @property
    def changes(self) -> list[str]:
        return list(changed_figures(self.previous, self.edition))

    @property
    def is_held_already(self) -> bool:
        previous = self.previous
        edition = self.edition
        is_same_issue = previous.in_force == edition.in_force or (edition.issued and previous.issued == edition.issued)
        return (
            bool(is_same_issue)
            and (previous.in_force or date.min) <= (edition.in_force or date.min)
            and not self.changes
        )

    def refuse_a_clash(self) -> None:
        if self.previous.in_force == self.edition.in_force:
            raise CannotRun(
                f"{self.edition.table} already has an edition in force from {self.edition.in_force}. "
                "Check the date, or delete that sheet in Excel first."
            )


def propose(
    sheet: PublishedSheet, factors: Factors, table: str, about: Provenance, nil_columns: Sequence[str] = ()
) -> Proposal:
    previous = edition_on(factors.tables[table], about.in_force)
    for column in set(nil_columns) - previous.columns.keys():
        raise CannotRun(f"{table} has no column {column!r}. {suggestion(column, previous.columns)}")
    note = previous.note if previous.is_loaded else ""
    edition = replace(sheet.edition_like(previous, nil_columns), **vars(about), note=note)
    yardstick = previous
    northern_irish = factors.tables[table.removeprefix(GB_PREFIX)][-1]
    if not previous.is_loaded and northern_irish.is_loaded and is_on_another_scale(edition, northern_irish):
        yardstick = northern_irish  # Another nation's figures may differ in any way, but not 100 times over.
    return Proposal(edition, previous, list(edition_doubts(edition, yardstick)))


def with_editions(factors: Factors, editions: Iterable[Edition]) -> Factors:
    tables = dict(factors.tables)
    for edition in editions:
        held = (each for each in tables[edition.table] if each.is_loaded)
        tables[edition.table] = tuple(sorted((*held, edition), key=lambda each: each.in_force or date.min))
    return factors.with_tables(tables)
