"""Which factors a job's results rest on, so that a later job's change to them can be noticed."""

import hashlib
from contextlib import chdir, suppress

from batch.factors.load import find_factor_file
from batch.tasks.jobs.job import Job, as_path
from batch.tasks.requests import FACTORS

# An `impact` job is left out, since its purpose is to be run before the factors change.
_COMMANDS_THAT_GO_STALE = ("run", "check", "explain", "reconcile")


def factors_read_by(job: Job) -> str | None:
    """Gives a fingerprint of the job's factor file as it is now, or None if its results cannot go stale."""
    if job.command in _COMMANDS_THAT_GO_STALE:
        with suppress(OSError), chdir(job.file.parent):
            path = find_factor_file(as_path(job.cells[FACTORS]) if FACTORS in job.cells else None)
            return hashlib.sha256(path.read_bytes()).hexdigest()
    return None
