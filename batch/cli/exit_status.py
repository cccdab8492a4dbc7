"""The exit statuses, which users' scripts rely on."""

from enum import IntEnum

from batch.tasks.caller import Outcome


class ExitStatus(IntEnum):
    """A higher status is worse, so the status of several jobs is the greatest of theirs."""

    ALL_WELL = 0
    NEEDS_ATTENTION = 1
    COULD_NOT_RUN = 2

    @classmethod
    def of(cls, outcome: Outcome) -> "ExitStatus":
        return cls.NEEDS_ATTENTION if outcome.needs_attention else cls.ALL_WELL
