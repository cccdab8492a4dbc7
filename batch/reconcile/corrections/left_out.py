"""The reasons for leaving a member out of the corrections altogether, because ours may not be the figure to pay."""

import numpy as np

from batch.extracts.formats.sheet import mask_of
from batch.reconcile.causes import MONTHLY, PENSION_INCREASES, THEIR_TABLE
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.texts import has_cause, messages_with, rows_by_code
from batch.reconcile.sides.ours import DOUBTS
from batch.workings.calendar import Column
from batch.workings.editions import EDITION_MISSING, SUPERSEDED, TOO_EARLY


def differs_in_period(pensioners: Pensioners) -> Column:
    """Marks the rows whose figure is not an award at all, so that no sum worked from it means anything."""
    cause = pensioners.difference.cause
    either: Column = has_cause(cause, MONTHLY) | has_cause(cause, PENSION_INCREASES)
    return either


def reasons_to_leave_out(pensioners: Pensioners, terms: CorrectionTerms) -> list[Reason]:
    """Lists them in order. The sheet Left out shows the first that applies to a row."""
    standing = pensioners.standing
    leaving = pensioners.leaving
    cause = pensioners.difference.cause
    return [
        Reason(
            DOUBTS,
            "Ours rests on an input that is in doubt",
            "Check the extract, and mend it.",
            or_accept="If it is right as it stands, accept the row.",
            when=mask_of(standing.doubts.is_valid()),
            grounds=standing.doubts,
            detail=messages_with(standing.messages, tuple(rows_by_code(standing.doubts))),
        ),
        Reason(
            "factors_in_doubt",
            "Our factors may not be the ones in force",
            "Load the edition that applied.",
            or_accept="If ours is that edition, accept the row.",
            when=standing.factors_in_doubt,
            detail=messages_with(standing.messages, (SUPERSEDED, TOO_EARLY, EDITION_MISSING)),
        ),
        Reason(
            THEIR_TABLE,
            "Their system holds another table",
            "Check the sheet Their table against GAD's, and load theirs if it is right.",
            or_accept="If ours is right, accept the row.",
            when=has_cause(cause, THEIR_TABLE),
        ),
        Reason(
            MONTHLY,
            "One figure is monthly and the other yearly",
            "Set multiply_by to 12 for the monthly column, in its column map.",
            when=has_cause(cause, MONTHLY),
            is_final=True,
        ),
        Reason(
            PENSION_INCREASES,
            "Their figure is a later rate",
            "Ask for the pension as it was at retirement. Today's rate goes in pension_in_payment.",
            when=has_cause(cause, PENSION_INCREASES),
            is_final=True,
        ),
        Reason(
            "beginning_date_needed",
            "A deferred pension has no date of leaving",
            "Give last_day_of_service, from which its increases run.",
            when=leaving.before_increases & leaving.is_deferred & np.isnan(leaving.beginning_date),
            is_final=True,
        ),
        Reason(
            "not_yet_in_payment",
            "The pension starts after the correction",
            "Have the award put right before it is paid. There are no arrears.",
            when=pensioners.start > terms.correction_date,
            is_final=True,
        ),
        Reason(
            "not_a_retirement",
            "The calculation gives no pension from a retirement date",
            "Work out any arrears from the template for arrears.",
            when=~standing.gives_a_pension,
            is_final=True,
        ),
    ]
