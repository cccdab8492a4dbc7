"""Whether the tables that a calculation reads are current, doubtful or missing."""

from collections.abc import Iterator
from datetime import date

from batch.factors.layout import SUPPLIED_BY_THE_USER
from batch.schemes.increases import SERIES
from batch.workings.calculation import Model
from batch.workings.calendar import serial
from batch.workings.editions import REVIEW_DATE, predates_review
from batch.workings.interest import increase_day
from batch.workings.tables import GB_PREFIX, Factors, edition_on

CURRENT = "current"
DOUBTFUL = "doubtful"
MISSING = "missing"


def standing_of(factors: Factors, table: str, today: date) -> str:
    edition = edition_on(factors.editions(table), today)
    if not edition.is_loaded:
        return MISSING
    is_reviewed = predates_review(factors, edition) and serial(today) > factors.constant(REVIEW_DATE).value
    is_undated = table.startswith(SUPPLIED_BY_THE_USER) and not edition.in_force
    lacks_a_year = table == SERIES and serial(today) >= increase_day(int(edition.keys[-1]) + 1)
    is_old = today > (edition.doubtful_after or date.max)
    return DOUBTFUL if is_old or is_reviewed or is_undated or lacks_a_year or edition.doubtful_cells else CURRENT


def standings(model: Model, today: date) -> Iterator[tuple[str, str, list[str]]]:
    """For the calculation, and each part of it that has tables of its own: its standing, and the tables to blame."""
    tables = model.work.tables
    name = model.calculation.id
    read = {lookup.edition.table for lookup, _ in model.work.lookups}
    optional = [each for each in tables if each.startswith(SUPPLIED_BY_THE_USER) and each.endswith("_EARLY")]
    needed = [each for each in tables if each in read and each not in optional]
    parts = {name: needed}
    if any(each.startswith(GB_PREFIX) for each in needed):
        parts = {
            f"{name}, ni": [each for each in needed if not each.startswith(GB_PREFIX)],
            f"{name}, gb": [each for each in needed if GB_PREFIX + each not in needed],
        }
    if optional:
        parts[f"{name}, early reductions"] = optional
    for part, used in parts.items():
        each_ones = {table: standing_of(model.factors, table, today) for table in used}
        worst = max(each_ones.values(), key=(CURRENT, DOUBTFUL, MISSING).index, default=CURRENT)
        yield part, worst, [table for table, standing in each_ones.items() if standing == worst != CURRENT]
