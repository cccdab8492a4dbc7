"""The codes that name the causes of differences, and the sentence that explains each.

These causes can arise in any calculation. A calculation declares its own besides, as its mistakes. The codes appear in
users' results, so they never change. A figure's cause is written as text, in which `a; b` means that either cause gives
their figure, and `a + b` that the two together do.
"""

from collections.abc import Collection
from enum import Enum

from batch.schemes import CONVENTIONS
from batch.workings.calculation import Model

OR = "; "
AND = " + "
UNEXPLAINED = "unexplained"

DAY_MONTH_SWAPPED = "day_month_swapped"
ROUNDED_TO_POUND = "rounded_to_pound"
OTHER_EDITION = "other_edition"
NO_ADJUSTMENT = "no_adjustment"
WRONG_TABLE = "wrong_table"
AGE_ONE_YEAR_OUT = "age_one_year_out"
FACTOR_APPLIED_TWICE = "factor_applied_twice"
AMOUNT_LEFT_OUT = "amount_left_out"
COMMUTED = "commuted"
_THEIR = "their_"  # With an input's name after it, this is the code for their having another value of that input.

THEIR_TABLE = "their_table"
UNIFORM_RATIO = "uniform_ratio"
FLAT_AMOUNT = "flat_amount"
MONTHLY = "monthly"
TRUNCATED = "truncated"
PENSION_INCREASES = "pension_increases"

# One member's figure cannot show these. They are named only when several members bear them out.
# That is how they are found, which is not their `Kind`: once `truncated` is seen, it is plainly a mistake of method.
LEARNED_CAUSES = {
    THEIR_TABLE: "Their system holds other factors. The sheet Their table shows them.",
    UNIFORM_RATIO: "Their figure is ours times a constant.",
    FLAT_AMOUNT: "Their figure differs from ours by the same amount for several members.",
    MONTHLY: "One figure is for a month, and the other for a year.",
    TRUNCATED: "Their system cuts amounts short, instead of rounding them.",
    PENSION_INCREASES: "Their figure is ours with the pension increases up to some April.",
}
GENERAL_CAUSES = {
    DAY_MONTH_SWAPPED: "A date was read with its day and month swapped.",
    ROUNDED_TO_POUND: "The figure was rounded to the pound.",
    OTHER_EDITION: "The factors came from another edition of the table.",
    WRONG_TABLE: "The factor came from another table, or is for another pension age.",
    AGE_ONE_YEAR_OUT: "The factor is for an age a whole year out.",
    FACTOR_APPLIED_TWICE: "The factor was applied twice.",
    AMOUNT_LEFT_OUT: "One of the member's amounts was left out.",
    COMMUTED: "Their figure is after some pension was given up for cash, which is no error in itself.",
    **{
        name: f"{convention.subject}: their system takes the other accepted way "
        f"(row {name} on sheet Conventions of factors.xlsx)."
        for name, convention in CONVENTIONS.items()
    },
    **LEARNED_CAUSES,
}


class Kind(Enum):
    """What a cause says about whose figure is right."""

    METHOD = "a mistake of method"
    CONVENTION = "a convention"
    DATA = "a possible difference of data"
    LEARNED = "a learned pattern"
    PERIOD = "a difference of periods"
    COMMUTATION = "commutation"
    UNKNOWN = "not known"


# Any other code is a mistake of method, which is what the calculations declare.
_KINDS = {
    **dict.fromkeys(CONVENTIONS, Kind.CONVENTION),
    **dict.fromkeys((DAY_MONTH_SWAPPED, AGE_ONE_YEAR_OUT, AMOUNT_LEFT_OUT), Kind.DATA),
    **dict.fromkeys((THEIR_TABLE, UNIFORM_RATIO, FLAT_AMOUNT), Kind.LEARNED),
    **dict.fromkeys((MONTHLY, PENSION_INCREASES), Kind.PERIOD),
    COMMUTED: Kind.COMMUTATION,
    UNEXPLAINED: Kind.UNKNOWN,
}


def kind_of(code: str) -> Kind:
    """Returns the kind of a single code."""
    if OR in code or AND in code:
        raise ValueError(f"{code!r} is not a single code.")
    return _KINDS.get(code, Kind.DATA if code.startswith(_THEIR) else Kind.METHOD)


def kinds_of(cause: str) -> set[Kind]:
    """Returns the kinds in a figure's likeliest cause. There are two for such as `flat_rate + commuted`."""
    return {kind_of(code) for code in likeliest(cause).split(AND)}


# A few words for each code whose own spelling would not do as a heading.
_LABELS = {
    UNEXPLAINED: "not explained",
    NO_ADJUSTMENT: "no factor applied",
    WRONG_TABLE: "wrong table or pension age",
    AGE_ONE_YEAR_OUT: "age a year out",
    COMMUTED: "pension given up for cash",
    DAY_MONTH_SWAPPED: "day and month swapped",
    ROUNDED_TO_POUND: "rounded to the pound",
    OTHER_EDITION: "another edition of the table",
    THEIR_TABLE: "their table differs",
    UNIFORM_RATIO: "ours times a constant",
    FLAT_AMOUNT: "a flat amount",
    MONTHLY: "monthly against yearly",
    TRUNCATED: "amounts cut short",
    PENSION_INCREASES: "later increases included",
    "age_one_month_out": "age a month out",
    "days_one_out": "a day too many or too few",
    "flat_rate": "the old flat rate used",
    **{name: f"another convention for {name.replace('_', ' ')}" for name in CONVENTIONS},
}
_CAPITALS = {word.lower(): word for word in ("NPA", "EPA", "GMP", "MVA", "AVC", "CPI", "PI", "LGPS", "AFPS", "LPS")}


def label_of(cause: str) -> str:
    """Puts a cause in a few plain words, such as "Their date of birth differs". It may join several codes."""
    alternatives = (" and ".join(map(_label_of_code, each.split(AND))) for each in cause.split(OR))
    label = ", or ".join(alternatives)
    return label[0].upper() + label[1:]


def _label_of_code(code: str) -> str:
    spelled_out = f"{code} differs" if code.startswith(_THEIR) else code
    words = _LABELS.get(code, spelled_out.replace("_", " ")).split()
    return " ".join(_CAPITALS.get(word, word) for word in words)


def input_names(model: Model) -> list[str]:
    """Lists the inputs that their file may hold: those of our extract, and then any other of the calculation's."""
    in_extract = [each.name for each in model.work.inputs]
    return list(dict.fromkeys([*in_extract, *(each.name for each in model.calculation.fields)]))


def their_input(name: str) -> str:
    """Returns the code for their having another value of this input."""
    return _THEIR + name


def their_input_in_words(name: str) -> str:
    """Returns the sentence that explains that code."""
    return f"Their {_label_of_code(name)} is not the same as ours, and gives their figure. Find out which is right."


def sentences(models: Collection[Model]) -> dict[str, list[str]]:
    """Returns every wording of each cause, by its code. Schemes may word the same cause differently."""
    wordings = {code: [sentence] for code, sentence in GENERAL_CAUSES.items()}
    for model in models:
        for name in input_names(model):
            wordings[their_input(name)] = [their_input_in_words(name)]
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
