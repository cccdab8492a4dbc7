"""The calculations, a folder for each. The `Calculation` in a folder's __init__.py is found by itself."""

import importlib
import pkgutil
from collections.abc import Iterator
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.schemes.shared_needs import PAYROLL_PROOF
from batch.workings.calculation import Calculation
from batch.workings.conventions import Convention
from batch.workings.needs import ENGINE_NEEDS, Needs

# Users meet the conventions in this order, in the factor file and in messages. A new one follows, and need not be here.
_LISTING_ORDER = (
    "missing_day",
    "afps_post_npa",
    "nuvos_part_year",
    "lps_months",
    "lgps_before_2017",
    "rounding",
    "increases",
)


def _find_calculations() -> Iterator[Calculation]:
    """Imports each folder here, and yields the calculations that it declares."""
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        yield from (value for value in vars(module).values() if isinstance(value, Calculation))


CALCULATIONS: dict[str, Calculation] = {
    calculation.id: calculation for calculation in sorted(_find_calculations(), key=lambda each: each.id)
}
EXAMPLE_FILES = sorted(Path(__file__).parent.glob("*/*.examples.csv"), key=lambda path: path.name)


def calculation_called(name: str) -> Calculation:
    """The calculation that a user has named. An unknown name stops the run."""
    if name not in CALCULATIONS:
        raise CannotRun(f"There is no calculation called {name!r}. {suggestion(name, CALCULATIONS)}")
    return CALCULATIONS[name]


def all_needs() -> Needs:
    """Everything that any calculation, or a correction, reads from the factor file."""
    needs = ENGINE_NEEDS | PAYROLL_PROOF
    for calculation in CALCULATIONS.values():
        needs |= calculation.needs
    return needs


def _listing_position(convention: Convention) -> int:
    return _LISTING_ORDER.index(convention.name) if convention.name in _LISTING_ORDER else len(_LISTING_ORDER)


CONVENTIONS: dict[str, Convention] = {
    convention.name: convention for convention in sorted(all_needs().conventions, key=_listing_position)
}
