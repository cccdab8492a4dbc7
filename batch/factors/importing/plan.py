"""A new edition of a table from a published sheet: what would be added, and what looks doubtful."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from batch.errors import CannotRun, suggestion
from batch.factors.compare import changed_figures
from batch.factors.importing.published import PublishedSheet
from batch.factors.plausibility import Doubt, edition_doubts
from batch.factors.printed import edition_text
from batch.workings.tables import Edition, Factors


@dataclass(frozen=True)
class ImportPlan:
    editions: list[Edition]
    factors_after: Factors
    preview: list[str]
    doubts: list[Doubt]


@dataclass(frozen=True)
class Provenance:
    source: str
    issued: date | None
    in_force: date
    doubtful_after: date | None


def plan_editions(
    sheet: PublishedSheet, factors: Factors, table: str, about: Provenance, nil_columns: Sequence[str]
) -> ImportPlan:
    tables, editions, preview, doubts, in_force = dict(factors.tables), [], [], list[Doubt](), about.in_force
    for name in factors.tables_called(table):
        existing = factors.tables[name]
        if any(each.in_force == in_force for each in existing):
            raise CannotRun(
                f"{name} already has an edition in force from {in_force}. "
                "Check the date, or delete that sheet in Excel first."
            )
        previous = next((each for each in reversed(existing) if (each.in_force or date.min) < in_force), existing[0])
        for column in set(nil_columns) - previous.columns.keys():
            raise CannotRun(f"{name} has no column {column!r}. {suggestion(column, previous.columns)}")
        edition = replace(sheet.edition_like(previous, nil_columns), **vars(about))
        editions.append(edition)
        tables[name] = tuple(sorted((*existing, edition), key=lambda each: each.in_force or date.min))
        changes = list(changed_figures(previous, edition))
        preview += [f"{len(changes)} figure(s) differ from {previous.label}:", *(f"  {each}" for each in changes), ""]
        preview += edition_text(edition)
        doubts += edition_doubts(edition, previous)
    return ImportPlan(editions, replace(factors, tables=tables), preview, doubts)
