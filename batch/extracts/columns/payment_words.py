"""The words by which people write that a pension has stopped, was interrupted, or has had arrears paid."""

from typing import NamedTuple

from batch.schemes.pensioner import ARREARS_ALREADY_PAID, DATE_OF_DEATH, PENSION_INTERRUPTED
from batch.workings.fields import Field


class PaymentWords(NamedTuple):
    """Patterns that point to one fact. Those for a header or a sheet's name are sought in its words."""

    fact: Field
    in_header: str
    unless_in_header: str
    in_cells: str  # Enough in any column, such as one of notes.
    as_one_choice: str  # Enough only as a whole cell, in a column with other choices too, or as a side list's name.
    in_sheet_name: str


# A pension stops for good only on a death, so the date of death answers these. `DECEASED` has the plainer words.
STOPPED = PaymentWords(
    DATE_OF_DEATH,
    in_header=r"\b(ceased?|cessation|stop|stopped|(pension|payment) end\w*)\b",
    unless_in_header=r"\b(employ\w*|service|contract|contrib\w*|membership|marri\w+)\b",
    in_cells=r"\bexecut(ors?|rix)\b|\b(pension|payments?) (has |have |was |were )?(ceased|stopped)\b",
    as_one_choice=r"ceased|stopped|terminated|ended",
    in_sheet_name=r"\b(cessations?|(ceased|stopped) pension\w*)\b",
)
INTERRUPTED = PaymentWords(
    PENSION_INTERRUPTED,
    in_header=r"\b(abate|suspen|interrupt)",
    unless_in_header=r"\b(subject to|rules?|limit|margin|ceiling|(pay ?)?slips?|mail\w*|post)\b",
    in_cells=r"\b(abated|suspended|gone away)\b|\b(pension|payments?) (is |was |put )?(on hold|withheld)\b",
    as_one_choice=r"on hold|withheld",
    in_sheet_name=r"\b(abate|suspen[ds](ed|ion))",
)
ARREARS_PAID = PaymentWords(
    ARREARS_ALREADY_PAID,
    in_header=r"\barrears\b|\b(back|retro) ?pay",
    unless_in_header=r"\b(advance|in arrears|salary|contrib\w*|conts?)\b|\bpay arrears",
    in_cells=r"\b(arrears|back ?pay)\b.*\bpaid\b|\bpaid\b.*\b(arrears|back ?pay)\b",
    as_one_choice=r"(pension )?arrears|back ?pay",
    in_sheet_name=r"\b(arrears|back ?pay) (already )?(paid|payments)\b",
)
PAYMENT_WORDS = (STOPPED, INTERRUPTED, ARREARS_PAID)
# In a note, these take away what its other words seem to say. Most pensions are "paid monthly in arrears".
ONLY_SEEMS_SO = r"\b(no|non|not|never|if|unless|be|will)\b|\b(paid|monthly|weekly) in arrears\b"
