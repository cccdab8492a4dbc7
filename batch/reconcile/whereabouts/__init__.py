"""Says where a finding lies, such as at one employer or after some date, since that is where to look for the fault.

1. `traits.py` lists what the extract says about each member.
2. `peers.py` chooses whom to set the finding's members against: those whom the same mistake could have touched.
3. `clusters.py` looks for a trait that tells the two apart far better than chance would.
"""

from functools import cached_property

import numpy as np

from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.people import People
from batch.reconcile.rows import Masks, members_in
from batch.reconcile.tolerance import Tolerance
from batch.reconcile.whereabouts.clusters import FEWEST_MEMBERS, Cluster, strongest_cluster
from batch.reconcile.whereabouts.peers import peers_of
from batch.reconcile.whereabouts.traits import Trait, traits_of
from batch.workings.calendar import Column


class Whereabouts:
    """Places the findings of one calculation."""

    def __init__(self, diagnosis: Diagnosis, people: People, tolerance: Tolerance) -> None:
        self._diagnosis = diagnosis
        self._people = people
        self._tolerance = tolerance

    @cached_property
    def _traits(self) -> list[Trait]:
        """These mean reading the extract again, so they wait until some finding is large enough to place."""
        return traits_of(self._diagnosis.ours)

    def in_words(self, cause: str, figures: Masks) -> str:
        """Says where the members with these figures lie, or nothing if they are spread as chance might spread them."""
        members = self._one_row_each(np.flatnonzero(members_in(figures)))
        if len(members) < FEWEST_MEMBERS:
            return ""
        peers = self._one_row_each(peers_of(self._diagnosis, cause, figures, self._tolerance))
        first = strongest_cluster(self._traits, members, peers)
        if first is None:
            return ""
        sentence = f"{_how_many(first)} {first.description}, against {_share(first)} of comparable members."
        # A fault may need two things, as when one employer changed its system on some date.
        others = [trait for trait in self._traits if trait is not first.trait]
        second = strongest_cluster(others, members[first.holds[members]], peers[first.holds[peers]])
        if second is None:
            return sentence
        return f"{sentence} Of those, {_how_many(second).lower()} {second.description}, against {_share(second)}."

    def _one_row_each(self, rows: Column) -> Column:
        """A person's records share an employer and a birth date, so they are no more evidence than one would be."""
        _, firsts = np.unique(self._people.of_row[self._diagnosis.ours.start + rows], return_index=True)
        return rows[np.sort(firsts)]


def _how_many(cluster: Cluster) -> str:
    if cluster.inside == cluster.members:
        return f"All {cluster.members:,}"
    return f"{cluster.inside:,} of the {cluster.members:,}"


def _share(cluster: Cluster) -> str:
    share = f"{cluster.share_of_peers:.0%}"
    return {"0%": "under 1%", "100%": "over 99%"}.get(share, share)  # A group that holds every peer is never named.
