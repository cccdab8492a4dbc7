"""Choices that the guidance leaves open and that administrators' systems make differently.

The two here bear on every calculation. Any other is declared by the calculations that it bears on.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from batch.errors import CannotRun, suggestion


@dataclass(frozen=True)
class Convention:
    """One open question, with the answers that a user may choose between."""

    name: str
    subject: str
    meanings: Mapping[str, str] = field(hash=False)  # What each choice means. The first is the default.

    @property
    def default(self) -> str:
        """The choice that the packaged factor file makes."""
        return next(iter(self.meanings))


MISSING_DAY = Convention(
    "missing_day",
    "A day that the month lacks",
    {
        "next_day": "It moves to the 1st of the next month, so a 29 February birthday is 1 March.",
        "month_end": "It moves to the month's last day, so 31 January to 28 February is a complete month.",
    },
)
ROUNDING = Convention(
    "rounding",
    "Rounding of money",
    {
        "each_part": "Each benefit times its factor is rounded to the penny, and the parts are added.",
        "total_only": "Only the headline figures are rounded.",
    },
)


def checked_choice(name: str, value: str, known: Mapping[str, Convention]) -> str:
    """Returns a user's choice for a convention, or stops the run if there is no such convention or choice."""
    if name not in known:
        raise CannotRun(f"There is no convention called {name!r}. {suggestion(name, known)}")
    choices = known[name].meanings
    if value not in choices:
        raise CannotRun(f"The convention {name} cannot be {value!r}. Use {' or '.join(choices)}.")
    return value
