"""What a calculation says of its own columns, so that corrections and increases need not guess at their names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Benefits:
    """The headlines that are paid to the member. Each is None if the calculation gives no such figure."""

    pension: str | None = None  # The yearly rate.
    lump_sum: str | None = None


@dataclass(frozen=True)
class IncreaseDates:
    """The inputs that place a pension among the yearly increases. Each is None if the calculation has no such input."""

    beginning_date: str | None = None  # The day that the pension began for increases, where the extract states it.
    last_day_of_service: str | None = None  # Failing that, it began on the day after this.
    as_at: str | None = None  # The day to which the calculation itself brings the pension.


@dataclass(frozen=True)
class Answer:
    """One of the choices of an input."""

    input: str
    choice: str


@dataclass(frozen=True, kw_only=True)
class Payment:
    """How a calculation's benefits come into payment, which is what arrears are worked from."""

    starts_on: str  # The input that holds the first day of the pension.
    born_on: str  # The input that holds the pensioner's date of birth.
    before_increases: bool  # The figures leave out the increases from the beginning date to the first day.
    # A deferred pension's increases begin before its first day. Either every row is deferred, or an input says which.
    always_deferred: bool = False
    deferred_if: Answer | None = None
    stated_multiplier: str | None = None  # The input that may give the increases up to the first day.
    # The steps whose sum is the career average pension that is revalued for the year of leaving, before any debit.
    career_average: tuple[str, ...] = ()
    career_average_if: Answer | None = None  # Where only some rows' pension is of that kind.
    early_factors: tuple[str, ...] = ()  # The steps that are below 1 in a row that is reduced for early payment.
