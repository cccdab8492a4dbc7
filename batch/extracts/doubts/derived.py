"""Columns of amounts whose headers we do not know, but whose figures show that they add nothing to the benefit."""

import numpy as np

from batch.extracts.columns.usual import PAY, may_be_a_benefit
from batch.extracts.contents.extract import Extract
from batch.extracts.doubts.common import once_for_each_extract
from batch.extracts.doubts.periods import pension_columns
from batch.extracts.layout.places import SourceCells
from batch.workings.calendar import Column

# It takes this many different amounts to tell a rule from chance.
_ENOUGH_AMOUNTS = 10
# Two measures of one person's pay are this near, in all but a few rows. A benefit varies with service, and is not.
_NEAR_IN_PAY = 0.2
_MOST_ROWS = 0.9
_LEAST_SALARY_PENCE = 1_000_000
# A contribution is a steady share of pay. So is a year's accrual, but that is at most 3/80.
_LEAST_SHARE_OF_PAY = 0.04
_STEADY = 0.002
# A payroll shows the whole pension by the year, month, four weeks and week.
_PAYMENTS_A_YEAR = (1, 12, 13, 52)


@once_for_each_extract
def derived_columns(extract: Extract) -> set[int]:
    """Finds the carried columns that only follow from pay, or that only restate the pension that was counted."""
    sample = extract.members_in(extract.survey.sample)
    headings = extract.header.headings

    def pence(column: int) -> Column:
        return SourceCells.of(extract.survey, sample, column).pence()

    carried = [column for column in extract.carried if column in extract.survey.contents]
    pays = [pence(n) for n in carried if extract.usual.get(n) is PAY and extract.survey.contents[n].numbers]
    pensions = [pence(column) for column in pension_columns(extract)]
    derived = set()
    for column in filter(extract.holds_uncounted_amounts, carried):
        amounts = pence(column)
        if len(np.unique(amounts[amounts > 0])) < _ENOUGH_AMOUNTS:
            continue
        is_pay = not may_be_a_benefit(headings[column]) and any(_follows_pay(amounts, pay) for pay in pays)
        if is_pay or _restates(amounts, pensions):
            derived.add(column)
    return derived


def _follows_pay(amounts: Column, pay: Column) -> bool:
    has_amount = amounts > 0
    if np.median(pay[has_amount]) < _LEAST_SALARY_PENCE:
        return False
    shares = amounts[has_amount] / np.maximum(pay[has_amount], 1)
    usual_share = np.median(shares)
    is_near = np.abs(shares - 1) <= _NEAR_IN_PAY
    is_steady = (np.abs(shares - usual_share) <= _STEADY * usual_share) & (usual_share >= _LEAST_SHARE_OF_PAY)
    return bool(max(is_near.mean(), is_steady.mean()) >= _MOST_ROWS)


def _restates(amounts: Column, pensions: list[Column]) -> bool:
    """Says whether every amount is the total of the pensions, or an instalment of it, to the penny."""
    if not pensions:
        return False
    total = np.sum(pensions, axis=0)
    has_parts = sum(each.any() for each in pensions) > 1
    # A second amount that equals a lone pension could be another tranche of the same size.
    payments = (each for each in _PAYMENTS_A_YEAR if each > 1 or has_parts)
    return any((np.abs(amounts - total / each) <= 1).all() for each in payments)
