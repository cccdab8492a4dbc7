"""The codes that name the causes of differences, and the sentence that explains each.

These causes can arise in any calculation. A calculation declares its own besides, as its mistakes. The codes appear in
users' results, so they never change. A figure's cause is written as text, in which `a; b` means that either cause gives
their figure, and `a + b` that the two together do.
"""

from collections.abc import Collection

from batch.schemes import CONVENTIONS
from batch.workings.calculation import Model

OR = "; "
AND = " + "
UNEXPLAINED = "unexplained"

DAY_MONTH_SWAPPED = "day_month_swapped"
ROUNDED_TO_POUND = "rounded_to_pound"
OTHER_EDITION = "other_edition"

THEIR_TABLE = "their_table"
UNIFORM_RATIO = "uniform_ratio"
MONTHLY = "monthly"
TRUNCATED = "truncated"
PENSION_INCREASES = "pension_increases"

# One member's figure cannot show these. They are named only when several members bear them out.
LEARNED_CAUSES = {
    THEIR_TABLE: "Their system holds other factors. The sheet Their table shows them.",
    UNIFORM_RATIO: "Their figure is ours times a constant.",
    MONTHLY: "One figure is for a month, and the other for a year.",
    TRUNCATED: "Their system cuts amounts short, instead of rounding them.",
    PENSION_INCREASES: "Their figure is ours with the pension increases up to some April.",
}
GENERAL_CAUSES = {
    DAY_MONTH_SWAPPED: "A date was read with its day and month swapped.",
    ROUNDED_TO_POUND: "The figure was rounded to the pound.",
    OTHER_EDITION: "The factors came from another edition of the table.",
    **{name: f"Their system makes the other choice for the convention {name}." for name in CONVENTIONS},
    **LEARNED_CAUSES,
}


def sentences(models: Collection[Model]) -> dict[str, list[str]]:
    """Returns every wording of each cause, by its code. Schemes may word the same cause differently."""
    wordings = {code: [sentence] for code, sentence in GENERAL_CAUSES.items()}
    for model in models:
        for mistake in model.work.mistakes:
            so_far = wordings.setdefault(mistake.code, [])
            if mistake.sentence not in so_far:
                so_far.append(mistake.sentence)
    return wordings


def codes_in(cause: str) -> list[str]:
    """Splits a figure's cause, such as `a + b; c`, into its codes."""
    return [code for alternative in cause.split(OR) for code in alternative.split(AND)]


def likeliest(cause: str) -> str:
    """Returns the first of a cause's alternatives, which is the one that the figure is counted under."""
    return cause.partition(OR)[0]
