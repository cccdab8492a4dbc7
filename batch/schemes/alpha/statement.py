"""alpha's tranches as one table, and words for the choice between its tables of factors."""

from collections.abc import Iterator, Sequence

from batch.schemes.alpha.method import TRANCHES, Tranche
from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words, odd_pence

_HEADINGS = ("Tranche", "Amount", "Reckoned from age", "Factor worked as", "Factor", "Adjusted")


def _tranches(figures: Figures) -> Iterator[Passage]:
    yield Passage(("state_pension_*",))  # The line for NPA says all that the timetable's own would.
    if not figures.has_result:
        return
    tranches = [each for each in TRANCHES if figures.has(f"adjusted_{each.column}")]
    if not tranches:
        return
    amounts = [figures[f"adjusted_{each.column}"] for each in tranches]
    rows = [_row(figures, each) for each in tranches]
    rows += odd_pence(amounts, figures["total_pension"], columns=len(_HEADINGS))
    total = ("Total", figures.show("pension_before_adjustment"), "", "", "", figures.show("total_pension"))
    covers = ["adjusted_*", *(f"{each.name}_{steps}" for each in tranches for steps in ("early_*", "late_*", "factor"))]
    grid = Grid(_HEADINGS, rows, total).without_empty_columns()
    yield Passage(covers, "Each tranche", "Hub", list(_sentences(figures, tranches)), grid)


def _row(figures: Figures, tranche: Tranche) -> Row:
    late_from = figures.show(f"{tranche.name}_late_from_months")
    return (
        tranche.label,
        figures.show(tranche.column),
        late_from or figures.show(tranche.pension_age_step),
        _worked_as(figures, tranche),
        figures.show(f"{tranche.name}_factor"),
        figures.show(f"adjusted_{tranche.column}"),
    )


def _worked_as(figures: Figures, tranche: Tranche) -> str:
    """The sum behind a factor, unless it was read straight from a table."""
    name = tranche.name
    if figures.has(f"{name}_late_factor"):
        return f"{figures.show(f'{name}_late_at_retirement')} ÷ {figures.show(f'{name}_late_at_start')}"
    if figures.has(f"{name}_early_upper"):
        months = int(figures[tranche.pension_age_step]) % 12
        lower = figures.show(f"{name}_early_lower")
        return f"{12 - months}/12 × {lower} + {months}/12 × {figures.show(f'{name}_early_upper')}"
    return ""


def _sentences(figures: Figures, tranches: Sequence[Tranche]) -> Iterator[str]:
    if any(figures.has(f"{each.name}_early_factor") for each in tranches):
        yield (
            "An early factor is read at the age at retirement, from the table for the tranche's pension age. "
            "Between whole years, two tables are weighted by months, to 3 places."
        )
    if any(figures.has(f"{each.name}_late_factor") for each in tranches):
        yield (
            "A late factor is the supplement's at retirement, divided by the supplement's at the pension age, "
            "or at the age on leaving if that is later."
        )


PRESENTATION = Presentation(
    (_tranches,),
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
