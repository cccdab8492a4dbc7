"""The blocks of service after NPA as one table, as in 3.9 of the note."""

from collections.abc import Iterator

from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words, odd_pence, period

_HEADINGS = ("Block", "Mid-point", "Age then", "Factor then", "Pension earned", "Weighted amount")


def _blocks(figures: Figures) -> Iterator[Passage]:
    uses_numerator = figures.work.convention("afps_post_npa") == "numerator"
    yield Passage(("average_factor", "post_npa_by_average") if uses_numerator else ("post_npa_by_numerator",))
    years = figures.numbered("weighted_{}")
    steps = ("block_*", "mid_*", "weighted_*", "post_npa_accrued")
    if not years or not figures.has("weighted_total"):
        yield Passage(steps)
        return
    amounts = [figures[f"weighted_{year}"] for year in years]
    rows = [_row(figures, year) for year in years]
    rows += odd_pence(amounts, figures["weighted_total"], columns=len(_HEADINGS))
    total = ("Total", "", "", "", figures.show("post_npa_accrued"), figures.show("weighted_total"))
    yield Passage(
        (*steps, *(f"accrued_{year}" for year in years)),
        "Pension earned after NPA",
        "3.7 to 3.9",
        [f"Each block's pension is weighted: × {figures.show('factor')} ÷ the factor at the block's mid-point."],
        Grid(_HEADINGS, rows, total),
    )


def _row(figures: Figures, year: int) -> Row:
    block = period(figures[f"block_start_{year}"], figures[f"block_end_{year}"])
    names = ("mid_point", "mid_age_months", "mid_factor", "accrued", "weighted")
    return (block, *(figures.show(f"{name}_{year}") for name in names))


PRESENTATION = Presentation(
    (_blocks,),
    {
        "post_npa_start": Words("The latest of npa_birthday, the start of AFPS 15 and any service_start_date"),
        "block_start_*": Words(applies_when="The member served after NPA in the year, and its pension is given"),
        "mid_point_*": Words(
            "Half of the block's complete months after its start, and then half of the days left over. "
            "An odd month counts as 30 days, and a half day is dropped"
        ),
    },
)
