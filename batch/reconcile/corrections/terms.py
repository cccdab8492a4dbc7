"""What the user decides about a round of corrections."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorrectionTerms:
    """The day on which members are put right, the interest that they get, and the sums too small to act on."""

    correction_date: float  # The first day paid rightly, on which the arrears are paid too.
    interest_basis: str
    minimum: float = 0  # In pounds.
