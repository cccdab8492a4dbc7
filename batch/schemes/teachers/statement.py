"""Words for the conditions on a debit. Its sums are short enough to be shown as they are."""

from batch.workings.presentation import Presentation, Words

_DEDUCTED = "The debit has this amount, and either has a factor or is an NPA 60 divorce debit"
PRESENTATION = Presentation(
    words={
        "debit_*_exists": Words("The debit has an amount above nil, or has a type or a date and no amount"),
        "debit_*_factor": Words(
            applies_when="The debit is dated, is not an NPA 60 divorce debit, and its table has a factor at retirement"
        ),
        "debit_*_age_months": Words(applies_when="The debit has a factor, and is dated after the member's NPA"),
        "debit_*_after_65_part": Words(
            applies_when="An NPA 65 divorce debit is dated after 65, and this part or the service is given"
        ),
        "debit_*_adjusted_*": Words(applies_when=_DEDUCTED),
    }
)
