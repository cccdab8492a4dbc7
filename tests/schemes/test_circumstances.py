"""A column that no calculation reads is a warning in just the rows whose figure it would change."""

from typing import NamedTuple

import pytest

import batch
from tests.schemes.sound_members import DEBIT, changed_members


class Stray(NamedTuple):
    heading: str
    cell: str
    suggests: str


DEBIT_AMOUNT = Stray("Earmarking deduction", "123.45", "a debit")
DEBIT_REFERENCE = Stray("PSO reference", "AB/1", "a debit")
FURTHER = Stray("Purchased benefits", "123.45", "further pension")
ILL = Stray("Note 1", "Ill health", "ill health")
DEFERRED = Stray("Note 2", "Deferred since May", "a deferred member")
COUNCILLOR = Stray("Note 3", "Councillor", "a councillor")
CREDIT = Stray("Note 4", "Pension credit", "a pension credit member")
STRAYS = [DEBIT_AMOUNT, DEBIT_REFERENCE, FURTHER, ILL, DEFERRED, COUNCILLOR, CREDIT]

WITH_DEBIT = {DEBIT_AMOUNT, FURTHER, ILL}  # The reference of a debit that the row gives is no news.
USUAL = {*WITH_DEBIT, DEBIT_REFERENCE}
NUVOS = {
    "": {*USUAL, CREDIT},
    "pension_credit_member=N pension_debit=0 scheme_pays_debit=0": USUAL,
    "pension_debit=0.01": {*WITH_DEBIT, CREDIT},
    "scheme_pays_debit=0.01": {*WITH_DEBIT, CREDIT},
}

# For each change to the sound member, the stray columns that matter.
MATTERS = {
    "lgps-late": {"": USUAL, "pension_post2015=1": {*USUAL, COUNCILLOR}, "pension_post2015=1 councillor=N": USUAL},
    "teachers-late": {
        "npa65_pension_to_65=0.01": {*USUAL, DEFERRED},
        "npa65_pension_to_65=0": USUAL,
        "retiring_from=active": USUAL,
        f"npa65_pension_to_65=0 {DEBIT}": {*WITH_DEBIT, DEFERRED},
    },
    "pcsps-early": {"": USUAL, **{f"section=nuvos {change}": strays for change, strays in NUVOS.items()}},
    "nuvos-lps": NUVOS,
    "nuvos-age-addition": {"": {*USUAL, CREDIT, DEFERRED}, "last_day_of_service=2016-09-30": {*USUAL, CREDIT}},
    "afps-late": {"": {*USUAL, DEFERRED}, "retiring_from=active": USUAL},
    "alpha": {"": {*USUAL, CREDIT}},
    "augmentation-member": {"": {DEFERRED}, "deferred=N": set()},
    "pension-increase": {"": {DEBIT_AMOUNT, FURTHER}, "date_of_birth=1970-01-01": {DEBIT_AMOUNT, FURTHER, ILL}},
}


def is_warned_of(stray, messages):
    return any(
        stray.heading in message and f"suggests {stray.suggests}," in message for message in messages.split(" | ")
    )


@pytest.mark.parametrize("calculation", MATTERS)
@pytest.mark.slow
def test_a_stray_column_is_a_warning_where_it_would_change_the_figure(calculation, factors):
    changes = MATTERS[calculation]
    members = changed_members(calculation, *changes)
    members = members.assign(**{stray.heading: stray.cell for stray in STRAYS})
    results = batch.calculate(members, calculation, factors)
    for change, messages in zip(changes, results.messages, strict=True):
        assert {stray for stray in STRAYS if is_warned_of(stray, messages)} == changes[change], change
