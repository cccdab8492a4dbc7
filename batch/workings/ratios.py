"""Exact fractions on whole columns, for the few rows where a float cannot settle a rounding."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from batch.workings.calendar import Column

# Most columns are whole numbers, pence or short decimals, which these scales turn into integers all at once.
_USUAL_SCALES = (1, 100, 10**6)
_LARGEST_EXACT = 1e15  # A float holds 15 significant figures faithfully.


@dataclass(frozen=True)
class Ratios:
    """Numerators and denominators as arrays of Python's unbounded integers."""

    top: Column
    bottom: Column

    @staticmethod
    def of(values: Column) -> Ratios:
        """The decimals that these floats stand for. A blank becomes 0: it lies on a branch that is not taken."""
        floats = np.atleast_1d(np.where(np.isfinite(values), values, 0.0))
        for scale in _USUAL_SCALES:
            whole = np.rint(floats * scale)
            if np.all((whole / scale == floats) & (np.abs(whole) < _LARGEST_EXACT)):
                return Ratios(whole.astype(np.int64).astype(object), np.array([scale], dtype=object))
        distinct, position = np.unique(floats, return_inverse=True)
        pairs = np.array([Fraction(f"{value:.15g}").as_integer_ratio() for value in distinct], dtype=object)
        return Ratios(pairs[position, 0], pairs[position, 1])

    def __add__(self, other: Ratios) -> Ratios:
        return Ratios(self.top * other.bottom + other.top * self.bottom, self.bottom * other.bottom)

    def __sub__(self, other: Ratios) -> Ratios:
        return self + Ratios(-other.top, other.bottom)

    def __mul__(self, other: Ratios) -> Ratios:
        return Ratios(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: Ratios) -> Ratios:
        # Nil can be a divisor only on a branch that is not taken. The sign is kept in the numerator.
        divisor = np.where(other.top == 0, 1, other.top)
        return Ratios(self.top * other.bottom * np.sign(divisor), self.bottom * np.abs(divisor))

    def where(self, chosen: Column, other: Ratios) -> Ratios:
        """These fractions in the chosen rows, and the others elsewhere."""
        return Ratios(np.where(chosen, self.top, other.top), np.where(chosen, self.bottom, other.bottom))

    def reduced(self) -> Ratios:
        """The same fractions in their lowest terms, so that a long chain of steps stays small."""
        common = np.gcd(self.top, self.bottom)
        return Ratios(self.top // common, self.bottom // common)

    def rounded_magnitude(self, scale: int) -> Column:
        """|value| × scale to the nearest whole number, halves going up."""
        whole: Column = (2 * np.abs(self.top) * scale + self.bottom) // (2 * self.bottom)
        return whole.astype(float)
