"""Finds the group of members, by any one trait, in which a finding is most concentrated.

Among thousands of possible groups, some look striking by luck. So each is given the chance of its arising if the
finding's members were drawn at random from themselves and their peers (Fisher's exact test), and that is multiplied by
the number of groups that could have been chosen (Bonferroni's correction). Both overstate the chance, which is the safe
way to err.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import lgamma, log
from typing import NamedTuple

import numpy as np

from batch.reconcile.rows import NONE
from batch.reconcile.whereabouts.traits import Category, Dates, Trait
from batch.workings.calendar import Column
from batch.workings.units import Unit

FEWEST_MEMBERS = 5  # Fewer can be read one by one, on the sheet Differences.
_GREATEST_CHANCE = 1e-4  # For one finding. So a file with ten is misled less than once in a thousand.
# In a large file a slight leaning is beyond chance, and still no help. A group must hold this share of the finding,
# and unless it holds all of it, that share must exceed its share of the peers by the margin.
_LEAST_SHARE = 0.5
_LEAST_MARGIN = 0.3
_MOST_VALUES_NAMED = 3  # More than this is no longer a place to look.


@dataclass(frozen=True)
class Cluster:
    """A group that holds most of a finding."""

    trait: Trait
    holds: Column  # Marks the group among all the calculation's rows.
    description: str  # Finishes "All 212 ...".
    members: int
    inside: int  # Of those members.
    share_of_peers: float


class _Group(NamedTuple):
    """Some values of a trait, which might be a cluster."""

    values: Column
    log_ways: float  # The logarithm of how many groups of its kind there were to choose from.


def strongest_cluster(traits: Sequence[Trait], members: Column, peers: Column) -> Cluster | None:
    """Returns the group that is least likely to be luck, if any is far beyond chance. It takes rows' numbers."""
    if len(members) < FEWEST_MEMBERS or not len(peers) or not traits:
        return None
    best = None
    least_log_chance = log(_GREATEST_CHANCE / len(traits))
    for trait in traits:
        of_members = _tally(trait, members)
        of_peers = _tally(trait, peers)
        excess = of_members / len(members) - of_peers / len(peers)
        groups = list(_periods(excess) if isinstance(trait, Dates) else _commonest(excess))
        for group in groups:
            inside = int(of_members[group.values].sum())
            peers_inside = int(of_peers[group.values].sum())
            if not _is_worth_saying(inside / len(members), peers_inside / len(peers)):
                continue
            log_chance = _log_chance(inside, len(members), peers_inside, len(peers)) + group.log_ways + log(len(groups))
            if log_chance < least_log_chance:
                least_log_chance = log_chance
                holds = np.isin(trait.codes, group.values)
                description = _described(trait, group.values)
                best = Cluster(trait, holds, description, len(members), inside, peers_inside / len(peers))
    return best


def _tally(trait: Trait, rows: Column) -> Column:
    codes = trait.codes[rows]
    return np.bincount(codes[codes != NONE], minlength=trait.count if isinstance(trait, Category) else len(trait.days))


def _commonest(excess: Column) -> Iterator[_Group]:
    """Yields the value that the members have most in excess of their peers, then the best two, and so on."""
    ranked = np.argsort(-excess, kind="stable")
    for size in range(1, min(_MOST_VALUES_NAMED, len(excess) - 1) + 1):
        yield _Group(ranked[:size], _log_choose(len(excess), size))


def _periods(excess: Column) -> Iterator[_Group]:
    """Yields the best period that runs to the last date, the best that runs from the first, and the best of all."""
    days = len(excess)
    if days < 2:
        return
    before = np.concatenate([[0], np.cumsum(excess)])  # The excess on all the days before each.
    yield _Group(np.arange(_last_lowest(before[:-1]), days), log(days))
    yield _Group(np.arange(np.argmax(before[1:]) + 1), log(days))
    end = int(np.argmax(before - np.minimum.accumulate(before)))
    if end:
        yield _Group(np.arange(_last_lowest(before[:end]), end), _log_choose(days + 1, 2))


def _last_lowest(values: Column) -> int:
    """Of starts that are equally good, the last is the date of one of the members."""
    return len(values) - 1 - int(np.argmin(values[::-1]))


def _is_worth_saying(share: float, share_of_peers: float) -> bool:
    if share == 1:
        return share_of_peers < 1
    return share >= _LEAST_SHARE and share - share_of_peers >= _LEAST_MARGIN


def _log_chance(inside: int, members: int, peers_inside: int, peers: int) -> float:
    """Bounds the chance that a group of this size holds at least so many members: no fuller group is likelier."""
    exactly = _log_choose(members, inside) + _log_choose(peers, peers_inside)
    exactly -= _log_choose(members + peers, inside + peers_inside)
    fuller_groups = min(members - inside, peers_inside)
    return exactly + log(1 + fuller_groups)


def _log_choose(among: int, chosen: int) -> float:
    return lgamma(among + 1) - lgamma(chosen + 1) - lgamma(among - chosen + 1)


def _described(trait: Trait, values: Column) -> str:
    if isinstance(trait, Category):
        return trait.describe(values.tolist())
    first = Unit.DATE.show(trait.days[values[0]])
    last = Unit.DATE.show(trait.days[values[-1]])
    is_from_the_first = values[0] == 0
    is_to_the_last = values[-1] == len(trait.days) - 1
    if first == last:
        return f"have {trait.label} {first}"
    if is_from_the_first and is_to_the_last:
        return f"have {trait.label} filled in"
    if is_to_the_last:
        return f"have {trait.label} on or after {first}"
    if is_from_the_first:
        return f"have {trait.label} on or before {last}"
    return f"have {trait.label} from {first} to {last}"
