"""Totals with no label, which are told from members only by adding up."""

from collections.abc import Collection

import numpy as np

from batch.workings.calendar import Column

# A total of rounded figures may be out by half a penny for each, though seldom by more than a few pence in all.
_HALF_A_PENNY = 0.005
_MOST_ROUNDING = 0.05
# A total of totals reaches back over at most this many groups, unless it is of the whole sheet. It bounds the search.
_MOST_GROUPS = 200


def totals_among(rows: Column, amounts: Column, bare_rows: Collection[int], breaks: Column) -> list[int]:
    """Finds which of the `bare_rows`, which hold amounts and no member's details, total the group above or below.

    `amounts` has a column for each amount, with NaN for a blank, and a line for each of the `rows`. A group ends at a
    bare row, or at one of the `breaks`, which are the rows already skipped.
    """
    is_bare = np.isin(rows, list(bare_rows))
    member_rows = rows[~is_bare]
    running = np.cumsum(np.nan_to_num(amounts[~is_bare]), axis=0, dtype=np.longdouble)
    running = np.vstack([np.zeros(amounts.shape[1]), running])
    # Each edge of a group, as the number of members above it.
    edges = np.unique(np.searchsorted(member_rows, [0, *breaks, *rows[is_bare], rows[-1] + 1]))
    sizes_above = {}
    sizes_below = {}
    for row, stated in zip(rows[is_bare].tolist(), amounts[is_bare], strict=True):
        here = int(np.searchsorted(member_rows, row))
        edge = int(np.searchsorted(edges, here))
        starts = np.append(edges[max(edge - _MOST_GROUPS, 0) : edge], 0)
        ends = np.append(edges[edge + 1 :][:_MOST_GROUPS], len(member_rows))
        sizes_above[row] = _largest_group(stated, running[here] - running[starts], here - starts)
        sizes_below[row] = _largest_group(stated, running[ends] - running[here], ends - here)
    return sorted({*_believed(sizes_above), *_believed(sizes_below)})


def _largest_group(stated: Column, sums: Column, sizes: Column) -> int:
    """Counts the members of the largest group whose sums are all the amounts stated, or gives 0 if there is none."""
    is_given = ~np.isnan(stated)
    allowed = np.minimum(sizes * _HALF_A_PENNY, _MOST_ROUNDING)
    agrees = (np.abs(sums - stated)[:, is_given] <= allowed[:, None]).all(axis=1)
    return int(sizes[agrees].max(initial=0)) if is_given.any() else 0


def _believed(sizes: dict[int, int]) -> list[int]:
    """The total of one member could as well be more of their benefit, unless the sheet has other totals like it."""
    has_sure_total = any(size > 1 for size in sizes.values())
    return [row for row, size in sizes.items() if size] if has_sure_total else []
