"""Small helps for writing sentences that read as a person would have written them."""

from collections.abc import Sequence

_NAMES = ("Additional Pension", "April", "Bank Rate", "Excel", "State Pension")

# Advice that a saved job words in its own way.
GIVE_AS_ACCEPTED = "give this workbook to --accepted"
NO_ID_IN_COMMON = "No member is in both files. Check that member_id is the same kind of id in each."


def counted(number: int, singular: str, plural: str = "") -> str:
    """Gives "1 row" or "1,200 rows". Name the plural if it is not the singular with an s."""
    noun = singular if number == 1 else plural or f"{singular}s"
    return f"{number:,} {noun}"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Gives "a", "a and b" or "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def in_a_sentence(label: str) -> str:
    """Drops a label's first capital, unless it begins with a name or an abbreviation. Any other capital stays."""
    begins_with_a_name = label[:2].isupper() or label.startswith(_NAMES)
    return label if begins_with_a_name else label[:1].lower() + label[1:]
