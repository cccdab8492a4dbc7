"""Whether the tables that a calculation reads are current, doubtful or missing."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from batch.schemes.increases import SERIES, increase_day
from batch.workings.calculation import Model
from batch.workings.calendar import serial
from batch.workings.editions import is_under_review
from batch.workings.needs import REVIEW_DATE, DeclaredTable
from batch.workings.tables import Factors, edition_on

CURRENT = "current"
DOUBTFUL = "doubtful"
MISSING = "missing"


class PartStanding(NamedTuple):
    """How a calculation, or a part of one, stands: as the worst of its tables does."""

    part: str
    standing: str
    tables_to_blame: list[str]


def standings(model: Model, today: date) -> Iterator[PartStanding]:
    """Gives the standing of a calculation, or of each part of it that has tables of its own."""
    for part, tables in _tables_by_part(model).items():
        found = {table.name: _table_standing(table, model.factors, today) for table in tables}
        missing = [name for name, standing in found.items() if standing == MISSING]
        doubtful = [name for name, standing in found.items() if standing == DOUBTFUL]
        if missing:
            yield PartStanding(part, MISSING, missing)
        elif doubtful:
            yield PartStanding(part, DOUBTFUL, doubtful)
        else:
            yield PartStanding(part, CURRENT, [])


def _tables_by_part(model: Model) -> dict[str, list[DeclaredTable]]:
    """Each nation is a part, and so is anything that the calculation can do without."""
    work = model.work
    name = model.calculation.id
    tables = [work.needs.table(table) for table in work.tables]
    looked_up = {lookup.edition.table for lookup, _ in work.lookups}
    essential = [table for table in tables if table.name in looked_up and not table.only_for]
    great_britains = {table.alternative for table in essential if table.alternative in looked_up}
    if great_britains:
        parts = {
            f"{name}, ni": [table for table in essential if table.name not in great_britains],
            f"{name}, gb": [table for table in essential if table.alternative not in great_britains],
        }
    else:
        parts = {name: essential}
    for table in tables:
        if table.only_for:
            parts.setdefault(f"{name}, {table.only_for}", []).append(table)
    return parts


def _table_standing(table: DeclaredTable, factors: Factors, today: date) -> str:
    edition = edition_on(factors.editions(table.name), today)
    if not edition.is_loaded:
        return MISSING
    review_has_begun = is_under_review(table, edition, factors) and serial(today) > factors.constant(REVIEW_DATE).value
    is_undated = table.supplied_by_user and not edition.in_force
    lacks_an_increase = table.name == SERIES and serial(today) >= increase_day(int(edition.keys[-1]) + 1)
    is_past_its_date = edition.doubtful_after is not None and today > edition.doubtful_after
    if review_has_begun or is_undated or lacks_an_increase or is_past_its_date or edition.doubtful_cells:
        return DOUBTFUL
    return CURRENT
