"""Reconciling sound members against figures that a test types in."""

from tests.helpers import run
from tests.schemes.sound_members import changed_members


def reconciled(calculation, *rows):
    """Each row is a change to the calculation's sound member, with their figures and inputs as admin_ columns."""
    changed_members(calculation, *rows).to_csv(f"{calculation}.csv", index=False)
    return [line for line in run(f"{calculation}.csv", command="reconcile") if line["outcome"] == "different"]


def causes_of(calculation, *rows):
    return [line["cause"] for line in reconciled(calculation, *rows)]
