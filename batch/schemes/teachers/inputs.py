"""The columns that teachers-late reads."""

from batch.schemes import common
from batch.workings.vocabulary import NUMBER, WHOLE, Field, Repeating, choice, day, money

FIELDS = (
    common.DATE_OF_BIRTH,
    common.RETIREMENT_DATE,
    common.retiring_from(),
    money("npa60_pension", "NPA 60 pension", "A year, at retirement.", hints=("80 pension", "pension pre 2007")),
    money("npa60_lump_sum", "NPA 60 lump sum", "The automatic lump sum, at retirement.", hints=("lump sum",)),
    money(
        "npa65_pension_to_65",
        "NPA 65 pension for service to 65",
        "A year, on final pay at leaving.",
        hints=("npa 65 pension", "pension pre 65", "pension post 2007"),
    ),
    money(
        "npa65_pension_after_65",
        "NPA 65 pension for service after 65",
        "A year. It is not uplifted.",
        hints=("pension post 65",),
    ),
    money("additional_pension", "Additional Pension", "A year, revalued to retirement. It is not adjusted."),
    common.early_reduction_pct("Reduces NPA 65 pension taken before 65; from the early retirement guidance."),
)
_SERVICE = "Years of service at the pension sharing order; with the other, an alternative to pension_after_65."


DEBITS = Repeating(
    "debit",
    (
        choice(
            "type",
            "Type",
            "What the debit is for.",
            {"divorce": ("pension sharing", "pso"), "annual_allowance": ("aa", "scheme pays")},
        ),
        Field("npa", "NPA", WHOLE, "The NPA of the pension that it is set against.", allowed=(60, 65)),
        day("date", "Date", "The date of the pension share, or of implementation."),
        money("pension", "Pension", "The whole pension debit, revalued to retirement."),
        money("lump_sum", "Lump sum", "The lump sum debit, revalued to retirement. NPA 60 only."),
        money("pension_after_65", "Part for service after 65", "For a divorce debit on NPA 65 pension dated after 65."),
        Field("service_to_65", "Service to 65", NUMBER, _SERVICE, minimum=0, maximum=60),
        Field("service_after_65", "Service after 65", NUMBER, _SERVICE, minimum=0, maximum=60),
    ),
)
