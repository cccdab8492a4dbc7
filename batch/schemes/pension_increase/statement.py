"""How the increases are put to a reader."""

from collections.abc import Iterator

from batch.schemes import increases_statement as increases
from batch.schemes.increases import increase_day
from batch.workings.presentation import Figures, Grid, Passage, Presentation, Words
from batch.workings.vocabulary import DATE, PERCENT


def _increases(figures: Figures) -> Iterator[Passage]:
    begins = increases.beginning_step(figures)
    if figures.work.convention("increases") == "multiplier":
        yield increases.multiplier_passage(figures, begins=begins, result="multiplier")
    elif figures.has("first_increase_pct"):
        yield _year_on_year(figures, begins)
    else:
        yield Passage(increases.STEPS)


def _year_on_year(figures: Figures, begins: str) -> Passage:
    rows = [
        (DATE.show(increase_day(year)), PERCENT.show(increases.rise(figures, year)), figures.show(f"pension_{year}"))
        for year in figures.numbered("pension_{}")
    ]
    total = ("Pension with its increases", "", figures.show("increased_pension"))
    return Passage(
        (*increases.STEPS, "pension_[12]*", "increased_pension"),
        "Pension increases",
        "Review Orders",
        [increases.first_increase_sentence(figures, begins), "The pension is rounded to the penny each April."],
        Grid(("From", "Increase", "Pension"), rows, total),
    )


PRESENTATION = Presentation(
    (_increases,),
    {**increases.words(), "pension_[12]*": Words("The pension so far, with this April's increase, to the penny")},
)
