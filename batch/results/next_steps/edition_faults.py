"""The editions and days behind the warnings about dates in force."""

from functools import lru_cache
from typing import NamedTuple

from batch.workings import editions
from batch.workings.calculation import Model
from batch.workings.expression import Expr
from batch.workings.lookups import edition_date
from batch.workings.tables import Edition


class EditionFault(NamedTuple):
    """The rows that read an edition on a day for which it may be the wrong one. `code` is their warning's."""

    code: str
    edition: Edition
    day: Expr
    rows: Expr


@lru_cache(maxsize=32)
def edition_faults(model: Model) -> list[EditionFault]:
    """Takes apart the conditions that `check_editions` joins."""
    work = model.work
    faults = []
    for edition, rows_by_date in editions._readers_of_dated_editions(work, model.calculation.main_table).items():
        is_replaced = editions._is_replaced(work, edition)
        for day, rows in rows_by_date.items():
            conditions = {
                editions.TOO_EARLY: (day < edition_date(edition, "in_force")) & work.needs_main_table,
                editions.SUPERSEDED: (day > editions._last_day_trusted(work, edition)) & ~is_replaced,
                editions.EDITION_MISSING: (day > edition_date(edition, "doubtful_after")) & is_replaced,
            }
            faults += [EditionFault(code, edition, day, rows & condition) for code, condition in conditions.items()]
    return faults
