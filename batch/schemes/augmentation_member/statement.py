"""The deduction factor's line shows both of its points, so theirs are left out."""

from collections.abc import Iterator

from batch.workings.presentation import Figures, Passage, Presentation


def _corners(figures: Figures) -> Iterator[Passage]:
    yield Passage(("deduction_factor_*",))


PRESENTATION = Presentation((_corners,))
