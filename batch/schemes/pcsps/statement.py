"""Tables for the derived multiplier and the nuvos reduction, and words for the choices between factors."""

from collections.abc import Iterator

from batch.schemes import increases_statement as increases
from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words
from batch.workings.vocabulary import NUMBER, PERCENT

_PLACES_SHOWN = 4  # As Example 4 has. The factor is worked from the unrounded figures.


def _derived_multiplier(figures: Figures) -> Iterator[Passage]:
    begins = increases.beginning_step(figures)
    yield increases.multiplier_passage(figures, begins=begins, result="derived_pi_multiplier")


def _nuvos_reduction(figures: Figures) -> Iterator[Passage]:
    bands = figures.numbered("band_{}_rate_pct")
    if not bands:
        yield Passage(("band_*",))
        return
    reduction = PERCENT.show(100 * (1 - figures["nuvos_factor"]))
    total = ("Total, with the reduction to 2 places", _years(figures["years_early"]), "", reduction)
    yield Passage(
        ("band_*", "years_early", "nuvos_factor"),
        "nuvos reduction",
        "Table 9",
        [f"Each year early takes off its band's rate, which leaves a factor of {figures.show('nuvos_factor')}."],
        Grid(("Band", "Years early", "Yearly rate", "Reduction"), [_row(figures, band) for band in bands], total),
    )


def _years(years: float) -> str:
    return NUMBER.show(round(years, _PLACES_SHOWN))


def _row(figures: Figures, band: int) -> Row:
    years = figures[f"band_{band}_years"]
    rate = figures[f"band_{band}_rate_pct"]
    return f"Band {band}", _years(years), PERCENT.show(rate), PERCENT.show(round(years * rate, _PLACES_SHOWN))


_BY_FORMULA = "The row has {} that takes the formula for a deferred pension under 55"
_HAS_FACTOR = "The row has {}, and a factor or a multiplier for it"
PRESENTATION = Presentation(
    (_derived_multiplier, _nuvos_reduction),
    {
        **increases.words(),
        "npa_used": Words("npa, if it is given. Otherwise 65 in nuvos, but 60 for a credit member or outside it"),
        "deferred_under_55": Words(
            "The member is under 55 and deferred. In Great Britain, the member is under 55 and the pension began for "
            "increases in an earlier financial year"
        ),
        "leaving_date": Words(applies_when="A multiplier is needed and is not given, and last_day_of_service is"),
        "increases_from": Words(applies_when="A multiplier is needed and is not given, and one of these dates is"),
        "pension_table_factor": Words(
            "P1ER60PEN1 or P1ER65PEN1, by npa_used, at age_months. From NPA it is 1",
            "Outside nuvos, a pension or a debit is reduced by the table and not by the formula",
        ),
        "lump_sum_table_factor": Words(
            "P1ER60LS1 or P1ER65LS1, by npa_used, at age_months. From NPA it is 1",
            "Outside nuvos, a lump sum or its debit is reduced by the table and not by the formula",
        ),
        "band_?_years": Words("The part of years_early that falls in this band of P1ER65NUV"),
        "factor_[af]": Words(applies_when=_BY_FORMULA.format("a pension or a debit")),
        "factor_[bc]": Words(applies_when=_BY_FORMULA.format("a lump sum or a debit")),
        "pension_factor": Words(applies_when=_HAS_FACTOR.format("a pension")),
        "lump_sum_factor": Words(applies_when=_HAS_FACTOR.format("a lump sum")),
        "pension_debit_factor": Words(applies_when=_HAS_FACTOR.format("a pension debit")),
        "lump_sum_debit_factor": Words(applies_when=_HAS_FACTOR.format("a lump sum debit")),
    },
)
