"""Small helps for writing sentences that read as a person would have written them."""

from collections.abc import Sequence


def counted(number: int, singular: str, plural: str = "") -> str:
    """Gives "1 row" or "1,200 rows". Name the plural if it is not the singular with an s."""
    noun = singular if number == 1 else plural or f"{singular}s"
    return f"{number:,} {noun}"


def listed(items: Sequence[str], conjunction: str = "and") -> str:
    """Gives "a", "a and b" or "a, b and c"."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"
