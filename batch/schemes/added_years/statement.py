"""The market adjustment's line shows both of its points, so theirs are left out."""

from collections.abc import Iterator

from batch.workings.presentation import Figures, Passage, Presentation


def _corners(figures: Figures) -> Iterator[Passage]:
    yield Passage(("mva_row", "mva_from", "mva_to", "mva_lower", "mva_upper"))


PRESENTATION = Presentation((_corners,))
