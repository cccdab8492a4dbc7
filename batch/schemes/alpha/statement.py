"""Words for the choice between alpha's tables. Its sums are short enough to be shown as they are."""

from collections.abc import Iterator

from batch.workings.presentation import Figures, Passage, Presentation, Words


def _timetable(figures: Figures) -> Iterator[Passage]:
    """The line for NPA says all that the timetable's own would."""
    yield Passage(("state_pension_*",))


PRESENTATION = Presentation(
    (_timetable,),
    {
        "npa_months": Words("State Pension age in complete months, or 65 years if that is more"),
        "*_early_lower": Words("The table from P2ER65 to P2ER68 for the pension age's whole years, at age_months"),
        "*_early_upper": Words(
            "The table for one year more, at age_months",
            "The tranche is taken early, and its pension age is not a whole number of years",
        ),
        "*_early_factor": Words(
            "The lower factor. Between whole years, the two weighted by the pension age's odd months, to 3 places"
        ),
    },
)
