"""Opening the factor file, for the tasks that look after it."""

from pathlib import Path

from batch.errors import CannotRun
from batch.factors.lacking import provenance
from batch.factors.load import chosen_factors
from batch.tasks.caller import Caller
from batch.workings.tables import Factors


def open_to_read(chosen: Path | None, caller: Caller) -> tuple[Path, Factors]:
    """Loads the factor file, and tells the user which it is."""
    path, factors = chosen_factors(chosen)
    caller.tell(f"Factors: {provenance(factors)}")
    return path, factors


def open_to_change(chosen: Path | None, caller: Caller) -> tuple[Path, Factors]:
    """Loads the factor file, which must be the user's own."""
    path, factors = open_to_read(chosen, caller)
    if factors.origin != str(path):
        raise CannotRun(
            "The packaged factor file is never changed. Run `pension-batch init` for your own, or give --factors."
        )
    return path, factors
