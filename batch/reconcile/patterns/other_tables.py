"""Changes in which their system reads one of the other tables that we hold, in place of the right one.

These come before any table is fitted to their figures. A fitted table may be the right one, but a table that we hold
for some other purpose is not.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from batch.reconcile.causes import WRONG_TABLE
from batch.reconcile.trials.changes import FACTORS_STAGE, INPUTS_STAGE, Change, change_of_factors
from batch.reconcile.trials.trial import Trial
from batch.schemes import CALCULATIONS
from batch.wording import listed
from batch.workings.calculation import Model
from batch.workings.calendar import Column
from batch.workings.expression import Expr
from batch.workings.lookups import Lookup, Table
from batch.workings.tables import Edition, Factors

_FACTOR_SET = "factor_set"
_OTHER_NATION = "Northern Ireland's factors were used for Great Britain's scheme, or the reverse."
_MOST_TIMES_APART = 1.6  # Nobody would miss factors further from the right ones than this. It saves most of the trials.
_REVIEWED = {
    name
    for calculation in CALCULATIONS.values()
    for name, table in calculation.all_needs.tables_by_name.items()
    if table.is_reviewed
}


def other_nation(model: Model) -> Iterator[Change]:
    """Yields the use of the other nation's tables, and of its whole method, if we hold both nations' factors."""
    factors = model.factors
    twins = {}
    for table in model.calculation.all_needs.tables:
        if table.alternative and factors.is_loaded(table.name) and factors.is_loaded(table.alternative):
            twins[table.name] = table.alternative
            twins[table.alternative] = table.name
    if twins:
        yield change_of_factors(WRONG_TABLE, partial(_with_tables_from, twins), sentence=_OTHER_NATION)
        yield Change(WRONG_TABLE, _in_the_other_scheme, FACTORS_STAGE, sentence=_OTHER_NATION)


def _with_tables_from(sources: dict[str, str], factors: Factors) -> Factors:
    """Puts under each table's name the editions of its source."""
    return factors.with_tables(
        {
            name: tuple(replace(each, table=name) for each in factors.editions(source))
            for name, source in sources.items()
        }
    )


def _in_the_other_scheme(trial: Trial) -> Trial:
    """The choice is held as 0 or 1, and a blank means the first."""
    trial = trial.with_inputs([_FACTOR_SET])
    return trial.with_values({trial.model.work.column(_FACTOR_SET): 1 - np.nan_to_num(trial.value(_FACTOR_SET))})


def other_tables(trial: Trial) -> Iterator[Change]:
    """Yields the use of each table that we hold for each like it that these members read, and for all those at once."""
    model = trial.model
    held = [editions[-1] for name, editions in model.factors.tables.items() if name in _REVIEWED]
    read = {
        lookup.edition.table: lookup.edition
        for lookup, is_reached in model.work.lookups
        if lookup.edition.table in _REVIEWED and trial.scope.column(is_reached).any()
    }
    for other in held:
        alike = [name for name, right in read.items() if name != other.table and _could_be_taken_for(right, other)]
        choices = [[name] for name in alike]
        if len(alike) > 1:
            choices.append(alike)
        for names in choices:
            sentence = f"The factor came from table {other.table}, in place of {listed(names, 'or')}."
            if other.layout.is_grid:
                yield Change(WRONG_TABLE, partial(_reading, other.table, names), INPUTS_STAGE, sentence=sentence)
            else:
                sources = dict.fromkeys(names, other.table)
                yield change_of_factors(WRONG_TABLE, partial(_with_tables_from, sources), sentence=sentence)


def _could_be_taken_for(right: Edition, other: Edition) -> bool:
    """Says whether two tables have the same form, some keys in common, and figures of about the same size there."""
    has_same_form = other.layout.is_grid if right.layout.is_grid else other.layout is right.layout
    if not (has_same_form and other.is_loaded and other.columns.keys() == right.columns.keys()):
        return False
    _keys, in_right, in_other = np.intersect1d(right.keys, other.keys, return_indices=True)
    ours = right.values[0][in_right]
    theirs = other.values[0][in_other]
    return bool(((theirs < ours * _MOST_TIMES_APART) & (ours < theirs * _MOST_TIMES_APART)).any())


def _reading(other: str, names: Sequence[str], trial: Trial) -> Trial:
    """Has every look-up in the named tables read the other, which is far quicker than building a model with it."""
    editions = trial.model.factors.editions(other)
    values = dict[Expr, Column]()
    owners = []
    for lookup, steps in trial.model.owners_of(Lookup).items():
        if lookup.edition.table in names and lookup.takes_one_figure:
            values[lookup] = trial.scope.column(Table(editions, lookup.on).at(lookup.key))
            owners += steps
    return trial.with_parts(values, owners)
