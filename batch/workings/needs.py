"""What a calculation reads from the factor file: its tables, constants, thresholds and conventions.

Only the names are declared. The figures have one home, which is the factor file.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from batch.workings.conventions import MISSING_DAY, ROUNDING, Convention

_Item = TypeVar("_Item")

# The thresholds that the engine applies to every calculation.
FEWEST_AMOUNTS = "likely_fewest_amounts"
MOST_TIMES_USUAL = "likely_most_times_usual"
REVIEW_DATE = "factor_review_date"


class NotDeclared(LookupError):
    """A calculation used something that it does not declare. The fault is in the code, and never in a user's file."""


@dataclass(frozen=True)
class DeclaredTable:
    """A table that a calculation reads, and what is known of it whichever edition is loaded."""

    name: str
    # Whether it holds actuarial factors, which GAD's reviews replace. Statutory rates and timetables do not.
    is_reviewed: bool = True
    # Whether it ships with no figures, for the user to load.
    supplied_by_user: bool = False
    # If the calculation can do without it, the part that it serves, such as "early reductions".
    only_for: str = ""
    # A table of the same shape that some rows read in its place. The user supplies its figures.
    alternative: str | None = None
    # Whether its later editions add to a history, and do not replace it.
    is_running_series: bool = False


@dataclass(frozen=True)
class Needs:
    """All that a calculation, or some steps that several share, may read. Join two with `|`."""

    tables: tuple[DeclaredTable, ...] = ()
    constants: tuple[str, ...] = ()  # Figures that the guidance fixes, on the sheet Constants.
    thresholds: tuple[str, ...] = ()  # Figures that only decide what is doubted, on the sheet Thresholds.
    conventions: tuple[Convention, ...] = ()

    def __or__(self, other: Needs) -> Needs:
        return Needs(
            tables=_joined(self.tables, other.tables),
            constants=_joined(self.constants, other.constants),
            thresholds=_joined(self.thresholds, other.thresholds),
            conventions=_joined(self.conventions, other.conventions),
        )

    @cached_property
    def tables_by_name(self) -> dict[str, DeclaredTable]:
        """Every table that may be read, with each alternative as a table in its own right."""
        by_name = {}
        for table in self.tables:
            by_name[table.name] = table
            if table.alternative:
                alternative = replace(table, name=table.alternative, supplied_by_user=True, alternative=None)
                by_name[alternative.name] = alternative
        return by_name

    def table(self, name: str) -> DeclaredTable:
        """The declaration of a table, which must have one."""
        if name not in self.tables_by_name:
            raise _not_declared("table", name)
        return self.tables_by_name[name]

    def require_constant(self, name: str) -> None:
        """Fails unless this is a declared constant or threshold."""
        if name not in self.constants and name not in self.thresholds:
            raise _not_declared("constant or threshold", name)

    def require_convention(self, name: str) -> None:
        """Fails unless this is a declared convention."""
        if all(convention.name != name for convention in self.conventions):
            raise _not_declared("convention", name)


ENGINE_NEEDS = Needs(thresholds=(MOST_TIMES_USUAL, FEWEST_AMOUNTS, REVIEW_DATE), conventions=(MISSING_DAY, ROUNDING))


def _joined(first: tuple[_Item, ...], second: tuple[_Item, ...]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys((*first, *second)))


def _not_declared(kind: str, name: str) -> NotDeclared:
    return NotDeclared(f"The {kind} {name} is not declared. Add it to the calculation's `needs`.")
