"""The calculations, a folder for each. The `Calculation` in a folder's __init__.py is found by itself."""

import importlib
import pkgutil
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.workings.calculation import Calculation

_found = {
    value.id: value
    for module in pkgutil.iter_modules(__path__)
    for value in vars(importlib.import_module(f"{__name__}.{module.name}")).values()
    if isinstance(value, Calculation)
}
CALCULATIONS: dict[str, Calculation] = dict(sorted(_found.items()))
EXAMPLE_FILES = sorted(Path(__file__).parent.glob("*/*.examples.csv"), key=lambda path: path.name)


def calculation_called(name: str) -> Calculation:
    if name not in CALCULATIONS:
        raise CannotRun(f"There is no calculation called {name!r}. {suggestion(name, CALCULATIONS)}")
    return CALCULATIONS[name]
