"""Treats each of their figures as an equation, in which the unknowns are the cells of their table.

A pension of £1,000 that they raise to £1,062 says "1,000 × (the cell at this age) = 1,062". A real figure may read many
cells, through any number of steps, so the equations are never written out. The calculation is simply run with trial
values in the cells, and this file answers three questions about the result:

- the *gap*: by how many pence does it differ from their figure?
- the *miss*: how far is it from their figure before any rounding, as a multiple of what rounding alone might cause?
- the *slopes*: how much does it move when one cell is raised a little?

Gaps say whether a table is right. Misses and slopes change smoothly, so they say which way to go when it is not. Since
all come from running the steps, no scheme needs code of its own for this.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from batch.reconcile.patterns.headlines import Standing, TheirHeadlines
from batch.reconcile.patterns.their_table.cells import FactorCells
from batch.reconcile.patterns.their_table.regression import Slopes
from batch.reconcile.trials.trial import Trial
from batch.workings.calendar import Column
from batch.workings.expression import Expr
from batch.workings.lookups import Lookup
from batch.workings.rounding import whole_units
from batch.workings.tables import Edition

Tables = Mapping[str, tuple[Edition, ...]]

_WILD = 1e12  # The miss of a figure that a trial table cannot give at all. It is huge, but can still be added up.
_TYPICAL_BLUR = 0.7  # The quantile of rounding's effects that is taken as their size, much as a standard deviation is.
_LEAST_NOISE = 0.005  # In pounds: the half penny of the last rounding.
_LEAST_NOISE_IN_WHOLE_POUNDS = 0.4  # The same, near enough, for a calculation that rounds to the pound.
_PROBES_TO_A_LAST_PLACE = 100  # A slope is measured over a hundredth of a last place, where any curve is straight.
_LEAST_SLOPE = 1e-6  # In pounds. Anything less is the error in floats, and the figure does not read that cell.


def _not_at_all(values: Column, _places: int) -> Column:
    return values


@dataclass(frozen=True)
class Equations:
    """One equation for each headline that each member has. Wherever `values` is asked for, it is a trial table."""

    headlines: TheirHeadlines
    cells: FactorCells
    members_by_headline: Mapping[str, Column]  # The equations are in this order.
    cells_read: Mapping[Lookup, Column]
    # These have an entry for each equation.
    member: Column
    theirs: Column  # In pence.
    standing: Column

    @staticmethod
    def of(headlines: TheirHeadlines) -> Equations:
        """Sets up the equations in the cells of the tables that these members were worked with."""
        cells = FactorCells.of(headlines.trial.model)
        members = {name: np.flatnonzero(~np.isnan(pence)) for name, pence in headlines.pence.items()}
        return Equations(
            headlines=headlines,
            cells=cells,
            members_by_headline=members,
            cells_read=cells.read_by(headlines.trial),
            member=np.concatenate(list(members.values())),
            theirs=np.concatenate([headlines.pence[name][rows] for name, rows in members.items()]),
            standing=np.concatenate([headlines.standing[name][rows] for name, rows in members.items()]),
        )

    @staticmethod
    def under(headlines: TheirHeadlines, tables: Tables) -> Equations:
        """Sets up the equations in the cells of tables of another form, such as with other bands."""
        model = headlines.trial.model
        trial = headlines.trial.with_model(model.under(model.factors.with_tables(tables)))
        return Equations.of(replace(headlines, trial=trial))

    @property
    def trial(self) -> Trial:
        return self.headlines.trial

    @property
    def count(self) -> int:
        return len(self.theirs)

    @property
    def agrees(self) -> Column:
        return np.equal(self.standing, Standing.AGREES)

    @property
    def is_explained(self) -> Column:
        return np.equal(self.standing, Standing.EXPLAINED)

    @property
    def is_unexplained(self) -> Column:
        return np.equal(self.standing, Standing.UNEXPLAINED)

    @cached_property
    def last_place(self) -> Column:
        """For each cell, the size of one in its last printed place, such as 0.001."""
        return 10.0**-self.cells.places

    @cached_property
    def ours(self) -> Column:
        """Our figure for each equation, in pence."""
        return whole_units(self._pounds(self.trial))

    @cached_property
    def noise(self) -> Column:
        """For each equation, about how many pounds the roundings inside the calculation may move it.

        A rounded factor moves a larger pension further, so this is measured on our own figures as a share of them.
        """
        unrounded = self._pounds(self._unrounded)
        shares = np.abs(self.ours / 100 - unrounded) / np.maximum(np.abs(unrounded), 1)
        least = _LEAST_NOISE if (self.ours % 100).any() else _LEAST_NOISE_IN_WHOLE_POUNDS
        noise: Column = np.fmax(np.nanquantile(shares, _TYPICAL_BLUR) * np.abs(unrounded), least)
        return noise

    @cached_property
    def slopes(self) -> Slopes:
        """The slopes at our own table. They also tell which cells each equation reads."""
        return self.slopes_at(self.cells.ours)

    def gaps(self, values: Column, trial: Trial | None = None) -> Column:
        """Returns their figures less those that this table gives, in pence, rounded as the calculation rounds."""
        gaps: Column = self.theirs - whole_units(self._pounds(self._with_table(values, trial or self.trial)))
        return gaps

    def misses(self, values: Column, trial: Trial | None = None) -> Column:
        """Returns their figures less those that this table gives unrounded, as multiples of each one's noise."""
        unrounded = trial.with_rounding(_not_at_all) if trial else self._unrounded
        pounds = self._pounds(self._with_table(values, unrounded))
        misses: Column = (self.theirs / 100 - pounds) / self.noise
        return np.nan_to_num(misses, nan=_WILD, posinf=_WILD, neginf=-_WILD)

    def slopes_at(self, values: Column) -> Slopes:
        """Measures, around this table, the pounds that each figure gains from one in the last place of each cell.

        A member takes only one cell in each look-up, so one run for each look-up measures all of its cells at once.
        """
        trial = self._with_table(values, self._unrounded)
        before = self._pounds(trial)
        equations = [np.zeros(0, dtype=int)]
        cells = [np.zeros(0, dtype=int)]
        slopes = [np.zeros(0)]
        for lookup, cell_of_member in self.cells_read.items():
            owners = self.cells.lookups[lookup]
            if not any(trial.scope.column(owner.when).any() for owner in owners):
                continue
            raised = trial.scope[lookup] + (1 / _PROBES_TO_A_LAST_PLACE) * self.last_place[cell_of_member]
            gain = _PROBES_TO_A_LAST_PLACE * (self._pounds(trial.with_parts({lookup: raised}, owners)) - before)
            moved = np.flatnonzero(np.isfinite(gain) & (np.abs(gain) > _LEAST_SLOPE))
            equations.append(moved)
            cells.append(cell_of_member[self.member[moved]])
            slopes.append(gain[moved])
        return Slopes.summed(np.concatenate(equations), np.concatenate(cells), np.concatenate(slopes), self.cells.count)

    def readers(self, is_counted: Column) -> Column:
        """Counts, for each cell, the members who read it in one of the marked equations."""
        slopes = self.slopes.where(is_counted[self.slopes.equation])
        return self.cells.count_members(self.member[slopes.equation], slopes.unknown)

    @cached_property
    def _unrounded(self) -> Trial:
        return self.trial.with_rounding(_not_at_all)

    def _pounds(self, trial: Trial) -> Column:
        return np.concatenate([trial.value(name)[rows] for name, rows in self.members_by_headline.items()])

    def _with_table(self, values: Column, trial: Trial) -> Trial:
        """Has every look-up give these values, which is far quicker than building a model with another table."""
        values_or_blank = np.append(values, np.nan)  # NONE picks the blank.
        replacements: dict[Expr, Column] = {lookup: values_or_blank[cells] for lookup, cells in self.cells_read.items()}
        return trial.with_parts(replacements, [owner for owners in self.cells.lookups.values() for owner in owners])
