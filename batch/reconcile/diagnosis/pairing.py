"""Sets their figures beside the rows of one of our calculations.

Matching leaves a list of lines for each figure, which mixes calculations and includes rows with no partner. To look for
causes we need the same facts member by member instead, so that a member's figures can be taken together.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from math import ceil
from typing import TypeVar

import numpy as np

from batch.limits import WORKERS
from batch.reconcile.causes import input_names
from batch.reconcile.matching import Lines, Outcome
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.sides.ours import OurCalculation
from batch.reconcile.sides.their_headings import IN_PLACE_OF
from batch.reconcile.trials.evidence import Evidence
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column

# Trials hold every step of their members, so this bounds memory. It is still enough that NumPy does most of the work.
_CHUNK_ROWS = 25_000
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class PairedFigures:
    """Their side of each figure that a calculation works out. The columns have an entry for each of its rows."""

    ours: OurCalculation
    theirs: Mapping[str, Column]  # By figure, in last places. Blank where the row has no partner.
    their_inputs: Mapping[str, Column]  # As a trial holds them. An input on which both sides agree is left out.
    differs: Masks
    is_compared: Column  # Whether any of the row's figures has a partner.
    differing_rows: Column  # The numbers of the rows in which any figure differs.

    @property
    def results(self) -> list[str]:
        """The names of the compared totals, and of any figure after commutation that some row has in place of one."""
        totals = [each.step.name for each in self.ours.model.work.headlines if each.step.name in self.theirs]
        in_their_place = [
            after
            for after, total in IN_PLACE_OF.items()
            if after in self.theirs and (~np.isnan(self.theirs[after]) & np.isnan(self.theirs.get(total, np.nan))).any()
        ]
        return [*totals, *in_their_place]

    def no_figures(self) -> Masks:
        """Makes masks in which nothing is marked yet."""
        return {name: np.zeros(self.ours.rows, dtype=bool) for name in self.differs}

    def unexplained_by(self, causes: Mapping[str, Masks]) -> Masks:
        """Marks the figures that differ and have none of these causes."""
        unexplained = {name: differs.copy() for name, differs in self.differs.items()}
        for fits in causes.values():
            for name, mask in fits.items():
                unexplained[name] &= ~mask
        return unexplained

    def evidence(self, rows: Column, wanted: Masks) -> Evidence:
        """Gathers the evidence of these rows, with only the `wanted` figures to explain. It need not name them all."""
        theirs = {
            name: np.where(wanted[name][rows] if name in wanted else False, self.theirs[name][rows], np.nan)
            for name, differs in self.differs.items()
            if differs.any()
        }
        given = {name: figures[rows] for name, figures in self.theirs.items()}
        return Evidence(self.trial(rows), theirs, given)

    def trial(self, rows: Column) -> Trial:
        """Starts to work these rows again, with their inputs at hand."""
        their_inputs = {name: values[rows] for name, values in self.their_inputs.items()}
        return replace(self.ours.trial(rows), their_inputs=their_inputs)

    def in_chunks(self, rows: Column, work: Callable[[Column, Evidence], _Result]) -> Iterator[tuple[Column, _Result]]:
        """Does some work on these rows' differences, on several threads. Yields each chunk's rows and its result."""
        if not len(rows):
            return
        chunks = np.array_split(rows, ceil(len(rows) / _CHUNK_ROWS))

        def work_on(chunk: Column) -> _Result:
            return work(chunk, self.evidence(chunk, self.differs))

        with ThreadPoolExecutor(WORKERS) as pool:
            yield from zip(chunks, pool.map(work_on, chunks), strict=True)


def pair_figures(ours: OurCalculation, figures: Sequence[Lines]) -> PairedFigures:
    """Picks out this calculation's pairs from the lines of every compared figure."""
    theirs = dict[str, Column]()
    differs = Masks()
    is_compared = np.zeros(ours.rows, dtype=bool)
    their_inputs = _their_inputs(ours)
    for lines in figures:
        name = lines.field.name
        if not ours.works_out(name):
            continue
        is_this_calculation = (lines.our_rows >= ours.start) & (lines.our_rows < ours.start + ours.rows)
        if name == "lump_sum_after_commutation" and ours.model.calculation.benefits.lump_sum is None:
            # The scheme gives no lump sum of its own, so where we have no figure theirs is the cash that was taken.
            only_theirs = is_this_calculation & (lines.outcomes == Outcome.ONLY_THEIRS)
            cash = their_inputs.setdefault("extra_lump_sum", ours.input_or_blank("extra_lump_sum").copy())
            cash[lines.our_rows[only_theirs] - ours.start] = lines.theirs[only_theirs] / 100
        pairs = np.flatnonzero(lines.has_both_sides & is_this_calculation)
        rows = lines.our_rows[pairs] - ours.start
        is_compared[rows] = True
        theirs[name] = np.full(ours.rows, np.nan)
        theirs[name][rows] = lines.theirs[pairs]
        differs[name] = np.zeros(ours.rows, dtype=bool)
        differs[name][rows] = lines.outcomes[pairs] == Outcome.DIFFERENT
    return PairedFigures(ours, theirs, their_inputs, differs, is_compared, np.flatnonzero(members_in(differs)))


def _their_inputs(ours: OurCalculation) -> dict[str, Column]:
    """Picks the inputs for which they hold another value than ours, or one where our extract has none."""
    declared = input_names(ours.model)
    inputs = {}
    for name, theirs in ours.their_inputs.items():
        if name in declared:
            our_values = ours.input_or_blank(name)
            is_news = theirs.differs | (np.isnan(our_values) & ~np.isnan(theirs.values))
            if is_news.any():
                inputs[name] = np.where(is_news, theirs.values, our_values)
    return inputs
