"""Text made fit for a cell of the factor file, so that it is saved and reads back the same."""

import re

from batch import limits

# Control characters other than a tab or a new line, and the codes that XML cannot hold. A file's name that the system
# could not decode arrives as lone surrogates.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x000D_ as the character with that number.
_LOOKS_LIKE_A_CODE = re.compile(r"_(?=[xX][0-9a-fA-F]{4}_)|(?<=x005F)_")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\\/?*:\[\]'\s]+")
# Excel counts an emoji as two characters, so this many always fit.
_MOST_CHARACTERS = limits.CELL_CHARACTERS // 2


def storable(text: str) -> str:
    """Puts a space in place of each character that a cell cannot hold, and drops what is past a cell's length."""
    spaced = _LOOKS_LIKE_A_CODE.sub(" ", _NOT_IN_XML.sub(" ", text))
    return spaced.strip()[:_MOST_CHARACTERS].strip()


def storable_sheet_name(text: str) -> str:
    """Does the same for a sheet's name, in which some punctuation is forbidden too."""
    return _NOT_IN_A_SHEET_NAME.sub(" ", storable(text)).strip()
