"""The columns of our own sheet Corrections, which is an `arrears` extract and may be run again."""

from collections.abc import Sequence

HELD_BECAUSE = "held_because"
# These were worked from the old figures, and would be stale beside new ones.
STALE = ("action", "pension_change", "pension_to_pay", "reproduced_pension", "reading")
# These still hold, and are carried through.
RECORDED = (
    HELD_BECAUSE,
    "accepted_by",
    "pension_in_payment",
    "in_payment_date",
    "pension_given_up",
    "payroll_number",
    "ni_number",
    "cause",
    "reconciled_as",
)
# The sheet Letters has no room for a title, so it is known by this heading. It is never an extract.
OF_LETTERS = "arrears_by_tax_year"
# Nobody else's extract has these names, as it might have "action" or "reading".
_ONLY_OURS = {HELD_BECAUSE, "reproduced_pension"}


def is_our_corrections(headings: Sequence[str]) -> bool:
    """Says whether these are the headings of Corrections, or of results that were worked from it."""
    return not _ONLY_OURS.isdisjoint(headings)
