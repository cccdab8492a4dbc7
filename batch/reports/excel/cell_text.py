"""Text made fit for a cell: short enough for Excel, and safe inside the sheet's XML."""

import re
from xml.sax.saxutils import escape

import pyarrow as pa
import pyarrow.compute as pc

from batch import limits

# Markup, a character that XML cannot hold, or text that looks like Excel's code for one.
_NEEDS_ESCAPING = r"[&<>]|[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]|_x[0-9a-fA-F]{4}_"
_CUT_NOTICE = " ... (too long for a cell: write CSV to see the rest)"
_BYTES_IN_A_UNIT = 2


def cut_to_fit(text: str) -> str:
    """Shortens text that a cell cannot hold, and says so. Excel counts UTF-16 units, so an emoji takes two."""
    encoded = text.encode("utf-16-le", "replace")
    if len(encoded) <= _BYTES_IN_A_UNIT * limits.CELL_CHARACTERS:
        return text
    room = _BYTES_IN_A_UNIT * (limits.CELL_CHARACTERS - len(_CUT_NOTICE))
    return encoded[:room].decode("utf-16-le", "ignore") + _CUT_NOTICE


def as_xml(text: pa.Array) -> pa.Array:
    """Escapes a column of text. Empty text becomes null, since it needs no cell."""
    lengths = pc.binary_length(text)
    may_be_too_long = (pc.max(lengths).as_py() or 0) > limits.CELL_CHARACTERS
    if may_be_too_long or pc.any(pc.match_substring_regex(text, _NEEDS_ESCAPING)).as_py():
        distinct = text.dictionary_encode()
        escaped = [escape(_with_control_codes(cut_to_fit(each))) for each in distinct.dictionary.to_pylist()]
        text = pa.array(escaped, pa.string()).take(distinct.indices)
    return pc.if_else(pc.equal(lengths, 0), None, text)


def is_padded(text: pa.Array) -> pa.Array:
    """Finds the text that starts or ends with white space, which Excel drops unless it is told to keep it."""
    return pc.not_equal(pc.binary_length(pc.utf8_trim_whitespace(text)), pc.binary_length(text))


def _with_control_codes(text: str) -> str:
    """Writes control characters as Excel does, like _x0001_. Text that already looks like that is escaped first."""
    text = re.sub(r"_(?=x[0-9a-fA-F]{4}_)", "_x005F_", text)
    return re.sub("[\x00-\x08\x0b-\x1f\ufffe\uffff]", lambda found: f"_x{ord(found[0]):04X}_", text)
