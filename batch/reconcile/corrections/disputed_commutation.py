"""Finds the rows whose commutation is given in two forms, between the two files, that cannot both be true.

Payroll's rate proves the pension that was given up. It says nothing of the cash that was paid for it.
"""

import numpy as np

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.doubtful_facts import DoubtfulFacts
from batch.reconcile.corrections.facts import EXTRA_LUMP_SUM, MAXIMUM_COMMUTATION
from batch.reconcile.corrections.increases import increases_to_start
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.possibilities import most_given_up
from batch.reconcile.corrections.texts import printed_pounds, rows_by_code
from batch.schemes.commutation.checks import DISAGREES
from batch.schemes.commutation.columns import cash_for_a_pound
from batch.schemes.commutation.method import AGREE_WITHIN
from batch.workings.calendar import Column
from batch.workings.tables import Factors


def with_commutation_checked(factors: Factors, pensioners: Pensioners) -> Pensioners:
    """The forms must agree as closely as they must in one extract. The maximum may be that of either award."""
    commutation = pensioners.commutation
    rate = cash_for_a_pound(factors)
    # Where our extract contradicts itself, the row already has a doubt that says so.
    is_reported = rows_by_code(pensioners.standing.doubts).get(DISAGREES, False)
    given_up = np.where(is_reported, np.nan, commutation.given_up)

    def is_far_from(cash: Column) -> Column:
        is_far: Column = np.round(np.abs(cash - given_up * rate), 2) > factors.constant(AGREE_WITHIN).value
        return is_far

    is_not_the_maximum = commutation.took_maximum & ~np.isnan(given_up)
    if is_not_the_maximum.any():
        to_start = increases_to_start(factors, pensioners)
        for award in (pensioners.theirs, pensioners.ours):
            is_not_the_maximum &= is_far_from(most_given_up(factors, pensioners, award, to_start, "penny") * rate)
    is_other_cash = is_far_from(commutation.stated_cash)

    pension = printed_pounds(np.where(is_other_cash, given_up, np.nan))
    cash = printed_pounds(np.where(is_other_cash, commutation.stated_cash, np.nan))
    other_cash = joined("The files say that ", pension, " of pension was given up, which does not buy ", cash, ".")
    not_the_most = printed_pounds(np.where(is_not_the_maximum, given_up, np.nan))
    not_the_maximum = joined(
        f"The files say Y for {MAXIMUM_COMMUTATION.name}, but giving up ", not_the_most, " of pension is not that."
    )
    doubts = [
        DoubtfulFacts.about(EXTRA_LUMP_SUM.name, other_cash, joined(cash, " for ", pension)),
        DoubtfulFacts.about(MAXIMUM_COMMUTATION.name, not_the_maximum, not_the_most),
    ]
    return pensioners.doubting(*doubts)
