"""Finds which rows are paid through one payroll record, since payroll's rate is then for all of them together.

A payroll number settles it. Without one, a member's rows may share a record if they show a single rate between them,
whether it is repeated on each or given once. That is only a guess, so the proof also tries such rows apart.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.rows import NONE, numbered
from batch.workings.calendar import Column


def by_number(numbers: pa.Array, born: Column) -> Groups:
    """Groups rows by a number such as the payroll number, and leaves a row with none by itself.

    The date of birth must agree too, as two employers may each have used a number for someone different.
    """
    number = numbered(numbers)
    own_row = np.where(number == NONE, np.arange(len(number)), NONE)
    return Groups.by(number, own_row, np.nan_to_num(born))


def bare_number(texts: pa.Array) -> pa.Array:
    """Drops what two systems may write differently: case, punctuation, and the leading noughts that Excel loses."""
    return pc.replace_substring_regex(pc.utf8_lower(texts), r"^0+|[\s\pP]", "")


def on_one_line(pensioners: Pensioners) -> Groups:
    """Groups the rows for which payroll has a single line, and so a single payment. Each other row is by itself."""
    history = pensioners.history
    is_on_it = history.rate_is_for_the_member & ~np.isnan(history.payroll_rate)
    return Groups.by(is_on_it, np.where(is_on_it, pensioners.person, np.arange(len(pensioners))))


def possible_records(stated: Groups, has_number: Column, person: Column, rate: Column) -> Groups:
    """Also joins the rows of a member that have no payroll number, if they show a single rate between them."""
    unnumbered = Groups.by(person, has_number)
    shows_one_rate = unnumbered.for_rows(unnumbered.lowest(rate) == unnumbered.highest(rate))
    is_joined = shows_one_rate & ~has_number
    return Groups.by(is_joined, np.where(is_joined, person, stated.of_row))


def record_rates(records: Groups, rate: Column) -> Column:
    """Gives payroll's rate for each record. Rows that repeat one rate show the whole, and unlike rates its parts."""
    highest = records.highest(rate)
    has_parts = records.lowest(rate) < highest
    return np.where(has_parts, records.total(np.nan_to_num(rate)), highest)
