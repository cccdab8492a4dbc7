"""The late payment supplement as a table, a line for each band of age."""

from collections.abc import Iterator

from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words
from batch.workings.vocabulary import FACTOR

_HEADINGS = ("Band of age", "Months", "Yearly rate", "Multiplier")
_SENTENCE = "A band's multiplier is (1 + its rate) to the power of its complete months ÷ 12."


def _supplements(figures: Figures) -> Iterator[Passage]:
    yield Passage(("band_*",))
    yield _supplement(figures, "lps", "Late payment supplement", "5.4")
    yield _supplement(figures, "debit", "Supplement on the debit", "5.7")


def _supplement(figures: Figures, name: str, title: str, paragraph: str) -> Passage:
    steps = (f"{name}_band_*", f"{name}_start_age_months")
    bands = figures.numbered(f"{name}_band_{{}}_rate_pct")
    if not bands:
        return Passage(steps)
    months = sum(figures[f"{name}_band_{band}_months"] for band in bands)
    total = ("Multiplied together, to 4 places", f"{months:.0f}", "", figures.show(f"{name}_multiplier"))
    grid = Grid(_HEADINGS, [_row(figures, name, band) for band in bands], total)
    return Passage((*steps, f"{name}_multiplier"), title, paragraph, [_SENTENCE], grid)


def _row(figures: Figures, name: str, band: int) -> Row:
    months = f"{name}_band_{band}_months"
    rate = f"{name}_band_{band}_rate_pct"
    multiplier = (1 + figures[rate] / 100) ** (figures[months] / 12)
    ages = f"From {figures.show(f'band_{band}_age')}, on {figures.show(f'band_{band}_birthday')}"
    return ages, figures.show(months), figures.show(rate), FACTOR.show(multiplier)


_COMPOUNDED = Words("(1 + the rate) ^ (the months ÷ 12) for each band, multiplied together, to 4 places")
SUPPLEMENT = Presentation(
    (_supplements,),
    {
        "*_band_?_months": Words(
            "The complete months from the band's birthday, or from a later start, to the band's end or to retirement"
        ),
        "lps_multiplier": _COMPOUNDED,
        "debit_multiplier": _COMPOUNDED,
    },
)
PRESENTATION = SUPPLEMENT | Presentation(
    words={"increased_*": Words(applies_when="The amount is above nil, and has a multiplier or is a credit from 60")}
)
