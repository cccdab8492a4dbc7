"""The tables that ship with their keys only, and wait for the user's figures."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from batch.schemes import all_needs
from batch.schemes.civil_service import GB_PREFIX
from batch.workings.tables import Edition, Layout

_WAITING = (
    "Not loaded until the shaded cells have figures. Type or paste them, and give the source and the dates above."
)
_SOURCE = "The user's own copy"


def waiting(table: str, title: str, layout: Layout, key_heading: str, heading: str, keys: Iterable[float]) -> Edition:
    """A table with its keys and no figures."""
    all_keys = np.array(list(keys), dtype=float)
    blanks = np.full(len(all_keys), np.nan)
    return Edition(table, title, layout, key_heading, (heading,), all_keys, (blanks,), _SOURCE, note=_WAITING)


def grid(table: str, title: str, first_age: int, last_age: int) -> Edition:
    """A waiting table with a cell for each age in years and months."""
    ages_in_months = range(12 * first_age, 12 * (last_age + 1))
    return waiting(table, title, Layout.AGES_ACROSS, "Months \\ age", "Factor", ages_in_months)


def waiting_tables(shipped: Iterable[Edition]) -> Iterator[Edition]:
    """Every table that the user supplies. Great Britain's PCSPS tables take the shapes of Northern Ireland's."""
    title = "LGPS early payment: reduction by whole years early"
    yield waiting("LGPS_EARLY", title, Layout.LIST, "Years early", "Reduction (%)", (1, 2, 3))
    yield grid("TEACHERS_EARLY", "Teachers' early retirement: NPA 65 pension from active service", 55, 64)
    for prefix, nation in (("", "NI"), (GB_PREFIX, "GB")):
        for npa in (65, 66, 67, 68):
            yield grid(f"{prefix}P2ER{npa}", f"alpha ({nation}) early payment: pension age {npa}", 54, npa)
        for number, kind in ((1, "pension"), (2, "self-only added pension")):
            yield grid(f"{prefix}P2LPS{number}", f"alpha ({nation}) late payment supplement: {kind}", 60, 80)
    needs = all_needs()
    for edition in shipped:
        alternative = needs.table(edition.table).alternative
        if alternative:
            title = f"Great Britain: {re.sub(r' [(](NI|Table .*)[)]', '', edition.title)}"
            keys = edition.keys[~np.isnan(edition.values[0])]
            yield waiting(alternative, title, edition.layout, edition.key_heading, edition.headings[0], keys)
