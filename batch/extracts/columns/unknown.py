"""What a column that is not an input holds: whether it is amounts, and whether it gives away a circumstance."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.cells import spellings
from batch.extracts.columns.payment_words import PAYMENT_WORDS
from batch.extracts.columns.words import header_words
from batch.extracts.formats.sheet import Cells, mask_of, matches
from batch.schemes.circumstances import CIRCUMSTANCES, Standing
from batch.workings.calendar import Column
from batch.workings.fields import Circumstance

# A cell that says that there is nothing to report: nought, no, a database's blank, or the ordinary status.
_NOUGHT = rf"[-(]?\s*{spellings.POUND_SIGN}?[-\s]*0*[.,]?0*\s*([-)%]|cr|dr)?"
_NOTHING = rf"(?i:^\s*({_NOUGHT}|n|no|f|false|active|alive|normal( health)?|00.00.0+)\s*$)"
_NIL = "|".join((_NOTHING, spellings.BLANK, spellings.NOT_APPLICABLE, spellings.NO_DATE))
_DATE = (
    r"(?i)^[\s']*(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d\d){1,2}"
    r"|\d\d?(st|nd|rd|th)?[-/. ]?[a-z]{3,9}[-/., ]*(\d\d){1,2}|[a-z]{3,9}[-. ]+(\d\d?,? )?\d{4}"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[-/ ]\d\d|\d\d/(19|20)\d\d)([ T:][\d:.]+.*)?\s*$"
)
_DATE_WORDS = re.compile(r"\b(date|dt|dte|do[a-z]|day|on|from|until)\b")
_PENCE_AND_SIGNS = r"&#163;|[.,](\d{1,2}|\d{4,})\D*$|\D"  # Taking these out of a number leaves its whole pounds.
_SOUGHT_IN_CELLS = [
    *(each.in_cells for each in CIRCUMSTANCES if each.in_cells),
    *(each.in_cells for each in PAYMENT_WORDS),
]
# Anywhere in a header, these suggest money.
_MONEY_WORDS = re.compile(
    r"£|\b(gbp|pen|pension|grant|lump|ls|amount|amt|debits?|gmp|salary|pay|tranche|benefits?|avcs?|cetv|care|pence)\b"
)
# As a header's last word, these suggest a code, count or rate: "Pension scheme" and "Pay grade" are not money.
_CODE_WORDS = re.compile(
    r"%|\b(id|ref|reference|no|num|number|code|key|year|yr|age|npa|nra|phone|tel|telephone|mobile|postcode|nino|date|dt"
    r"|dob|days|weeks|months|years|yrs|service|hours|fte|pct|percent|percentage|rate|factor|multiplier|count|grade|band"
    r"|row|line|seq|index|account|employer|scheme|fund|payroll|dept|department|centre|site|location|status|type|category"
    r"|section|version|batch|period|page)$"
)
# A column with no more different values than this may be a list of choices.
_FEW = 12
# Whole numbers in this range may be years.
_FIRST_YEAR = 1900
_LAST_YEAR = 2100
# The largest figure must reach these for a column to be money. Hours, percentages and years of service stay below them.
_MONEY_WITH_PENCE = 50
_MONEY_IN_WHOLE_POUNDS = 100
_MONEY_UNDER_A_CODE_WORD = 200
# Excel's number for a day in 1927. No event in a living member's career is earlier.
_FIRST_SERIAL = 10_000
# Numbers of six digits or more that are all of one length are references.
_SHORTEST_REFERENCE = 100_000


def is_not_nil(cells: Cells) -> Column:
    """Marks the cells that have something to report."""
    return mask_of(pc.invert(pc.match_substring_regex(cells.text, _NIL)))


def names_a_measure(header: str) -> bool:
    """Says whether the header is of a code, a count or a rate, as "Hours" and "Part time %" are."""
    return bool(_CODE_WORDS.search(header_words(header)))


@dataclass(frozen=True)
class Contents:
    """A summary of one column, which can be added up block by block. Its counts leave out cells that are nil."""

    filled: int = 0
    numbers: int = 0
    dates: int = 0
    with_pence: int = 0
    with_pound_sign: int = 0
    padded: int = 0  # With a leading nought, as codes have.
    least: float = math.inf  # In whole pounds, without its sign; and so is the most.
    most: float = -math.inf
    says: frozenset[str] = frozenset()  # The circumstances' patterns that some cell's words match.
    distinct: frozenset[str] | None = frozenset()  # None if there are more than a few.

    @staticmethod
    def of(cells: Cells) -> Contents:
        """Summarises the cells, looking at each different text once."""
        counted = pc.value_counts(cells.text.drop_null())
        text = counted.field("values")
        counts = counted.field("counts").to_numpy()
        distinct = frozenset(text.to_pylist()) if len(text) <= _FEW else None
        is_filled = is_not_nil(Cells(text))
        is_number = is_filled & matches(text, spellings.AMOUNT)
        words = text.filter(is_filled & ~is_number)
        numbers = text.filter(is_number)
        weights = counts[is_number]
        has_decimals = matches(numbers, r"\.(\d{1,2}|\d{4,})$").any()
        if has_decimals:  # Then 12.345 is no thousands, but years of service or the like.
            numbers = pc.replace_substring_regex(numbers, r"\.(\d\d)\d$", r".\1")
        pounds = pc.replace_substring_regex(numbers, _PENCE_AND_SIGNS, "")
        values = pc.if_else(pc.equal(pounds, ""), "0", pounds).cast(pa.float64()).to_numpy()
        said = (pattern for pattern in _SOUGHT_IN_CELLS if matches(words, f"(?i){pattern}").any())
        return Contents(
            filled=int(counts[is_filled].sum()),
            numbers=int(weights.sum()),
            dates=int(counts[is_filled & ~is_number][matches(words, _DATE)].sum()),
            with_pence=int(weights[matches(numbers, r"[.,]\d\d?\D*$")].sum()),
            with_pound_sign=int(weights[matches(numbers, spellings.POUND_SIGN)].sum()),
            padded=int(weights[matches(numbers, r"^\s*0\d")].sum()),
            least=float(values.min(initial=math.inf)),
            most=float(values.max(initial=-math.inf)),
            says=frozenset(said),
            distinct=distinct,
        )

    def __add__(self, more: Contents) -> Contents:
        both = None if self.distinct is None or more.distinct is None else self.distinct | more.distinct
        return Contents(
            filled=self.filled + more.filled,
            numbers=self.numbers + more.numbers,
            dates=self.dates + more.dates,
            with_pence=self.with_pence + more.with_pence,
            with_pound_sign=self.with_pound_sign + more.with_pound_sign,
            padded=self.padded + more.padded,
            least=min(self.least, more.least),
            most=max(self.most, more.most),
            says=self.says | more.says,
            distinct=both if both is not None and len(both) <= _FEW else None,
        )

    def is_dates(self, header: str) -> bool:
        """Says whether the column holds dates. Serial numbers and 20240131 count under a header that says so."""
        if 2 * self.dates > self.filled:
            return True
        are_whole_numbers = 2 * self.numbers > self.filled and not self.with_pence
        return are_whole_numbers and self.least >= _FIRST_SERIAL and bool(_DATE_WORDS.search(header_words(header)))

    @property
    def is_plainly_money(self) -> bool:
        """Whether the cells are money whatever their header says."""
        return bool(self.with_pound_sign or (self.with_pence and self.most >= _MONEY_UNDER_A_CODE_WORD))

    def is_amounts(self, header: str) -> bool:
        """Says whether the column holds money. Codes, years, ages, counts and serial numbers are not money."""
        words = header_words(header)
        names_money = bool(_MONEY_WORDS.search(words))
        if self.with_pound_sign:
            return True
        is_mostly_words = 2 * self.numbers < self.filled
        if not self.numbers or (is_mostly_words and not names_money):
            return False
        if _CODE_WORDS.search(words):  # But "Pension this year" and "Annual rate" are money.
            is_yearly_money = names_money and words.endswith(("year", "rate")) and self.most > _LAST_YEAR
            return is_yearly_money or self.is_plainly_money
        if names_money:
            return self.most > 1  # Noughts and ones are a flag.
        if self.with_pence:
            return self.most >= _MONEY_WITH_PENCE
        return self.most >= _MONEY_IN_WHOLE_POUNDS and not self._looks_like_codes

    @property
    def _looks_like_codes(self) -> bool:
        is_round_sum = self.numbers < 3 and self.most % 50 == 0  # A lone 2000 is more likely pounds than a year.
        are_years = self.least >= _FIRST_YEAR and self.most <= _LAST_YEAR and not is_round_sum
        one_length = self.least >= _SHORTEST_REFERENCE and len(f"{self.least:.0f}") == len(f"{self.most:.0f}")
        in_sequence = self.numbers > 2 and self.most - self.least + 1 == self.numbers
        return bool(self.padded or are_years or one_length or in_sequence)

    def rows_giving_away(self, circumstance: Circumstance, header: str) -> Callable[[Cells], Column] | None:
        """Gives a way to find the rows of this column that show the circumstance, if any do."""
        if self.filled and re.search(circumstance.in_header, header_words(header)):
            is_money = self.is_amounts(header) or (self.numbers and not names_a_measure(header))
            if is_money or not circumstance.amounts_only:
                return is_not_nil
        if isinstance(circumstance, Standing) and circumstance.in_cells in self.says:
            shows = f"(?i){circumstance.in_cells}"
            unless = f"(?i){circumstance.unless_in_cells}"
            return lambda cells: matches(cells.text, shows) & ~matches(cells.text, unless)
        return None
