"""The nuvos account as one table, a line for each scheme year of Example 5's."""

from collections.abc import Iterator

from batch.schemes.nuvos_lps.statement import SUPPLEMENT
from batch.workings.presentation import Figures, Grid, Passage, Presentation, Row, Words
from batch.workings.vocabulary import year_label

_HEADINGS = ("Year", "Opening", "CPI", "Indexation", "Addition's rate", "Age addition", "Accrued", "Closing")
_STEPS = (
    "final_*",
    "opening_balance_*",
    "cpi_used_pct_*",
    "indexation_*",
    "age_addition_*",
    "closing_balance_*",
    "assumed_addition*",
    "pension_at_leaving",
)
_SENTENCES = (
    "Indexation is on the year's opening balance, and the age addition is on that of the year before.",
    "Its rate is Table 10's for the age, × the months in service over NPA ÷ 12.",
    "The assumed addition on leaving is on the last year's own opening balance.",
)


def _account(figures: Figures) -> Iterator[Passage]:
    if not figures.has("pension_at_leaving"):
        return
    years = figures.numbered("closing_balance_{}")
    at_leaving = figures.show("pension_at_leaving")
    rate = _rate(figures, "assumed_addition_{}")
    on_leaving = ("On leaving", figures.show("final_balance"), "", "", rate, figures.show("assumed_addition"), "")
    rows = [*(_row(figures, year) for year in years), (*on_leaving, at_leaving)]
    total = ("At leaving", "", "", "", "", figures.show("age_additions"), "", at_leaving)
    inputs = [f"{name}_{year}" for year in years for name in ("accrued", "cpi_pct")]
    # The total of the additions is written after the supplement, but the account must come before that.
    yield Passage(("age_additions",))
    yield Passage((*_STEPS, *inputs), "The account", "4.1 to 4.9", _SENTENCES, Grid(_HEADINGS, rows, total))


def _row(figures: Figures, year: int) -> Row:
    accrued = f"accrued_{year}"
    return (
        year_label(year),
        figures.show(f"opening_balance_{year}"),
        figures.show(f"cpi_used_pct_{year}"),
        figures.show(f"indexation_{year}"),
        _rate(figures, f"age_addition_{{}}_{year}"),
        figures.show(f"age_addition_{year}"),
        figures.show(accrued) if accrued in figures.work.by_name else "",  # A year may have no column.
        figures.show(f"closing_balance_{year}"),
    )


def _rate(figures: Figures, template: str) -> str:
    """An addition's percentage, with its sum if it is for part of a year. The template names its steps."""
    months, yearly, percentage = (figures.show(template.format(name)) for name in ("months", "rate_pct", "pct"))
    return percentage if months in ("0", "12") else f"{yearly} × {months}/12 = {percentage}"


PRESENTATION = SUPPLEMENT | Presentation(
    (_account,),
    {
        "age_addition_[12]*": Words("The opening balance of the year before × the percentage, or nil if none is due"),
        "assumed_addition_months": Words("The complete months from the last 1 April, or a later NPA, to leaving_date"),
    },
)
