"""Decides what is to be done about each correction, once a person's acceptances have been taken into account."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.corrections.accepting import Overruling
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.owing import Owing
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.workings.calendar import Column


class Action(StrEnum):
    PAY = "pay"
    RECOVER = "recover"
    ESTATE = "estate"
    BELOW_MINIMUM = "below_minimum"
    HOLD = "hold"


READY = (Action.PAY, Action.RECOVER, Action.ESTATE)


@dataclass(frozen=True)
class Decisions:
    """What was decided. Each reason now marks only the rows that it still stops."""

    left_out: Sequence[Reason]
    holds: Sequence[Reason]
    is_left_out: Column
    rows_to: Mapping[Action, Column]  # A row that is left out has no action.
    accepted_by: pa.Array
    has_lapsed: Column  # Whether an acceptance of the row was for a figure that has since changed.

    @property
    def is_ready(self) -> Column:
        ready: Column = np.any([self.rows_to[action] for action in READY], axis=0)
        return ready

    @property
    def is_waiting(self) -> Column:
        waiting: Column = self.is_left_out | self.rows_to[Action.HOLD]
        return waiting

    @property
    def action(self) -> pa.Array:
        words = [pc.if_else(rows, action.value, pa.scalar(None, pa.string())) for action, rows in self.rows_to.items()]
        return pc.coalesce(*words)


def decide(
    pensioners: Pensioners,
    records: Groups,
    owing: Owing,
    reasons: tuple[Sequence[Reason], Sequence[Reason]],
    overruling: Overruling,
    terms: CorrectionTerms,
) -> Decisions:
    """Gives each row its action. `reasons` are those to leave rows out, and then those to hold them."""
    to_leave_out, to_hold = reasons
    left_out = [replace(each, when=overruling.still_stopped(each)) for each in to_leave_out]
    is_left_out = _stopped_by_any(left_out)
    # A reason that nobody can overrule, such as a monthly figure, is the thing to mend. Its holds would be noise.
    could_be_held = ~np.any([each.when & each.is_final for each in left_out], axis=0)
    holds = [replace(each, when=overruling.still_stopped(each) & could_be_held) for each in to_hold]

    is_stopped = is_left_out | _stopped_by_any(holds)
    together = Reason(
        "other_record_waiting",
        "Another pension on the same payroll record is not ready",
        "Settle that one, so that the rate is changed only once.",
        or_accept="Accept this row to correct it alone.",
        when=records.mark_whole(is_stopped) & ~is_stopped,
    )
    holds.append(replace(together, when=overruling.still_stopped(together)))
    is_held = _stopped_by_any(holds) & ~is_left_out

    return Decisions(
        left_out=left_out,
        holds=holds,
        is_left_out=is_left_out,
        rows_to={**_actions(pensioners, owing, terms, is_free=~is_left_out & ~is_held), Action.HOLD: is_held},
        accepted_by=overruling.accepted_by,
        has_lapsed=overruling.has_lapsed,
    )


def _stopped_by_any(reasons: Sequence[Reason]) -> Column:
    stopped: Column = np.any([reason.when for reason in reasons], axis=0)
    return stopped


def _actions(pensioners: Pensioners, owing: Owing, terms: CorrectionTerms, *, is_free: Column) -> dict[Action, Column]:
    total_due = owing.total_due
    pension_change = np.nan_to_num(owing.figures["pension_change"])
    is_small = (np.abs(total_due) < terms.minimum) & (np.abs(pension_change) < terms.minimum)
    # A pension corrected from its first day has no arrears, and goes by the way that its rate moves.
    is_overpaid = (total_due < 0) | ((total_due == 0) & (pension_change < 0))
    is_worth_doing = is_free & ~is_small
    is_living = is_worth_doing & ~pensioners.history.has_died
    return {
        Action.PAY: is_living & ~is_overpaid,
        Action.RECOVER: is_living & is_overpaid,
        Action.ESTATE: is_worth_doing & pensioners.history.has_died,
        Action.BELOW_MINIMUM: is_free & is_small,
    }
