"""Lets a person's signed decisions overrule the reasons that stop a correction, and remembers whose they were."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from batch.reconcile.corrections.reasons import Reason
from batch.reconcile.corrections.texts import rows_by_code
from batch.reconcile.rows import only_where
from batch.reconcile.sides.ours import DOUBTS
from batch.results.accepting.acceptances import Acceptances, Effect, everyone_who_accepted
from batch.results.arrays import plain
from batch.results.caseload import MEMBER, RECORD
from batch.workings.calendar import Column


@dataclass(frozen=True)
class Overruling:
    """Asks about one reason at a time. A signature lapses if the sum, the rate or the grounds have changed."""

    acceptances: Acceptances
    identifiers: pa.Table
    total_due: Column
    payroll_rate: Column
    _signatures: list[pa.Array] = field(default_factory=list)
    _lapses: list[Column] = field(default_factory=list)

    @property
    def accepted_by(self) -> pa.Array:
        """Names everyone who has overruled a reason so far, for each row."""
        return everyone_who_accepted(self._signatures, len(self.identifiers))

    @property
    def has_lapsed(self) -> Column:
        lapsed: Column = np.any([np.zeros(len(self.identifiers), dtype=bool), *self._lapses], axis=0)
        return lapsed

    def still_stopped(self, reason: Reason) -> Column:
        """Marks the rows that the reason stops, less those for which someone has accepted it."""
        if not self.acceptances.are_given:
            return reason.when
        has_no_figure = reason.when & np.isnan(self.total_due)
        is_final = reason.when & reason.is_final & ~has_no_figure
        self.acceptances.cannot_accept(*self._keys, reason.code, among=has_no_figure, because=Effect.NO_FIGURE)
        self.acceptances.cannot_accept(*self._keys, reason.code, among=is_final)

        is_open = reason.when & ~has_no_figure & ~is_final
        is_accepted = self._ask(reason.code, is_open & reason.only_by_member, reason.grounds, allow_all=False)
        is_accepted |= self._ask(reason.code, is_open & np.logical_not(reason.only_by_member), reason.grounds)
        if reason.code == DOUBTS:
            is_accepted |= self._each_doubt_is_accepted(rows_by_code(reason.grounds), is_open & ~is_accepted)
        stopped: Column = reason.when & ~is_accepted
        return stopped

    def _each_doubt_is_accepted(self, doubts: Mapping[str, Column], among: Column) -> Column:
        """The doubts may have been signed for one by one, as they are on the sheet Attention of a run."""
        all_accepted = among.copy()
        for code, has_it in doubts.items():
            all_accepted &= self._ask(code, among & has_it, None) | ~has_it
        return all_accepted

    def _ask(self, code: str, among: Column, grounds: pa.Array | None, *, allow_all: bool = True) -> Column:
        figures = {"total_due": self.total_due, "pension_in_payment": self.payroll_rate}
        decision = self.acceptances.who_accepts(
            *self._keys, code, figures, grounds=grounds, allow_all=allow_all, among=among
        )
        self._signatures.append(only_where(among, decision.accepted_by))
        self._lapses.append(decision.lapsed)
        return decision.is_accepted

    @property
    def _keys(self) -> tuple[pa.Array, pa.Array]:
        return plain(self.identifiers[MEMBER.name]), plain(self.identifiers[RECORD.name])
