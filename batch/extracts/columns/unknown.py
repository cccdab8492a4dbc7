"""What a column that is not an input holds: whether it is amounts, and whether it gives away a circumstance."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import Cells, mask_of, matches
from batch.schemes.circumstances import CIRCUMSTANCES
from batch.workings.calendar import Column
from batch.workings.fields import Circumstance

_NIL = r"(?i)^\s*([-(£]*\s*0*[.,]?0*\)?|n|no|f|false|none|nil|n/?a|null|nul|\\N|active|normal( health)?|00.00.0+)\s*$"
_NUMBER = r"(?i)^\s*[-+(]?\s*(£|gbp)?\s*-?(\d+|\d{1,3}([,. ]\d{3})+)([.,]\d+)?\)?\s*(p\.?a\.?)?\s*$"
_MONEY_WORDS = re.compile(
    r"£|\b(gbp|pen|pension|grant|lump|ls|amount|amt|debits?|gmp|salary|pay|tranche|benefits?|avcs?|cetv|care|pence)\b"
)
_CODE_WORDS = re.compile(
    r"%|\b(id|ref|reference|no|num|number|code|key|year|yr|age|npa|nra|phone|tel|telephone|mobile|postcode|nino|date|dt"
    r"|dob|days|weeks|months|years|yrs|service|hours|fte|pct|percent|percentage|rate|factor|multiplier|count|grade|band"
    r"|row|line|seq|index|account|employer|scheme|fund|payroll|dept|department|centre|site|location|status|type|category"
    r"|section|version|batch|period|page)$"
)
_FEW = 12


def header_words(header: str) -> str:
    """`PensionDebit_1 (£)` as `pension debit 1 £`."""
    return " ".join(re.findall(r"[a-z]+|\d+|[£%]", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).lower()))


def is_not_nil(cells: Cells) -> Column:
    return mask_of(pc.invert(pc.match_substring_regex(cells.text, _NIL)))


@dataclass(frozen=True)
class Contents:
    """Counts are of the cells that are not nil."""

    filled: int = 0
    numbers: int = 0
    with_pence: int = 0
    with_pound_sign: int = 0
    padded: int = 0  # With a leading nought, as codes have.
    least: float = math.inf
    most: float = -math.inf
    says: frozenset[Circumstance] = frozenset()
    distinct: frozenset[str] | None = frozenset()  # None if there are more than a few.

    @staticmethod
    def of(cells: Cells) -> Contents:
        counted = pc.value_counts(cells.text.drop_null())
        text = counted.field("values")
        counts = counted.field("counts").to_numpy()
        distinct = frozenset(text.to_pylist()) if len(text) <= _FEW else None
        is_filled = is_not_nil(Cells(text))
        is_number = is_filled & matches(text, _NUMBER)
        words = text.filter(is_filled & ~is_number)
        numbers = text.filter(is_number)
        weights = counts[is_number]
        pounds = pc.replace_substring_regex(numbers, r"[.,](\d{1,2}|\d{4,})\D*$|\D", "")
        values = pounds.cast(pa.float64()).to_numpy()
        return Contents(
            int(counts[is_filled].sum()),
            int(weights.sum()),
            int(weights[matches(numbers, r"[.,]\d\d?\D*$")].sum()),
            int(weights[matches(numbers, "(?i)£|gbp")].sum()),
            int(weights[matches(numbers, r"^\s*0\d")].sum()),
            float(values.min(initial=math.inf)),
            float(values.max(initial=-math.inf)),
            frozenset(each for each in CIRCUMSTANCES if each.in_cells and matches(words, f"(?i){each.in_cells}").any()),
            distinct,
        )

    def __add__(self, more: Contents) -> Contents:
        both = None if self.distinct is None or more.distinct is None else self.distinct | more.distinct
        return Contents(
            self.filled + more.filled,
            self.numbers + more.numbers,
            self.with_pence + more.with_pence,
            self.with_pound_sign + more.with_pound_sign,
            self.padded + more.padded,
            min(self.least, more.least),
            max(self.most, more.most),
            self.says | more.says,
            both if both is not None and len(both) <= _FEW else None,
        )

    def is_amounts(self, header: str) -> bool:
        """Codes, years, ages, counts and serial numbers are not."""
        words = header_words(header)
        names_money = bool(_MONEY_WORDS.search(words))
        if self.with_pound_sign:
            return True
        if not self.numbers or (2 * self.numbers < self.filled and not names_money):
            return False
        if _CODE_WORDS.search(words):  # But "Pension this year" and "Annual rate" are money.
            is_yearly_money = names_money and words.endswith(("year", "rate")) and self.most > 2100
            return is_yearly_money or bool(self.with_pence and self.most >= 200)
        if names_money:
            return self.most > 1
        return self.most >= (50 if self.with_pence else 100) and bool(self.with_pence or not self._looks_like_codes)

    @property
    def _looks_like_codes(self) -> bool:
        are_years = self.least >= 1900 and self.most <= 2100 and not (self.numbers < 3 and self.most % 50 == 0)
        one_length = self.least >= 1e5 and len(f"{self.least:.0f}") == len(f"{self.most:.0f}")
        in_sequence = self.numbers > 2 and self.most - self.least + 1 == self.numbers
        return bool(self.padded or are_years or one_length or in_sequence)

    def rows_giving_away(self, circumstance: Circumstance, header: str) -> Callable[[Cells], Column] | None:
        """How to find the rows of this column that show the circumstance, if any do."""
        if self.filled and re.search(circumstance.in_header, header_words(header)):
            is_money = self.is_amounts(header) or (self.numbers and not _CODE_WORDS.search(header_words(header)))
            if is_money or not circumstance.amounts_only:
                return is_not_nil
        if circumstance in self.says:
            denied = r"(?i)\b(no|non|not)\b"
            return lambda cells: matches(cells.text, f"(?i){circumstance.in_cells}") & ~matches(cells.text, denied)
        return None


STATUS_WORDS = "status|category|type"
