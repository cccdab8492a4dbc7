"""Recalculate UK public-service pensions in bulk from the Government Actuary's Department's guidance."""

from typing import TYPE_CHECKING, Any

from batch.errors import CannotRun
from batch.version import __version__

if TYPE_CHECKING:
    from batch.api import calculate

__all__ = ["CannotRun", "__version__", "calculate"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `--help` does not wait for pandas.
    if name == "calculate":
        from batch.api import calculate

        return calculate
    raise AttributeError(f"module 'batch' has no attribute {name!r}")
