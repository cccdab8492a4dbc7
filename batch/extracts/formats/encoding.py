"""Which encoding a text file is in."""

import codecs
import re

from batch.extracts.formats.content import Content

# UTF-32 comes first, since its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman"}
_PIECE_BYTES = 1024**2
# What a name in the wrong code page looks like: a symbol or a capital inside a word, or the reverse.
_GARBLED = re.compile(
    r"[a-z][À-ÞŠŽŒŸ‘“]|[A-Za-z][^\x00-\x7fÀ-ÿ’”–—£€\xa0]|[^\x00-\x7fÀ-ÿ‘’“–—£€\xa0][a-z]|[ß-ÿ][A-Z]|\ufffd"
)


def marked_encoding(start: bytes) -> str | None:
    """Names the encoding that a file's first bytes give away, if they do."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark has a nought in every other byte of English text, and few in the bytes between.
    evens = start[::2].count(0)
    odds = start[1::2].count(0)
    if max(evens, odds) > len(start) // 4 and min(evens, odds) < max(evens, odds) // 4:
        return "utf-16-le" if odds > evens else "utf-16-be"
    return None


def encoding_of(content: Content) -> str:
    """Names a file's encoding: the one that it shows, or UTF-8 if all of it decodes so, or else a code page."""
    if marked := marked_encoding(content.read(4096)):
        return marked
    decoder = codecs.getincrementaldecoder("utf-8")()
    piece = b""
    with content.open() as file:
        try:
            while piece := file.read(_PIECE_BYTES):
                decoder.decode(piece)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            return _code_page(piece)
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """Chooses the code page that garbles less. Digits and £ are the same in both, so only names rest on this."""
    windows, mac = (len(_GARBLED.findall(sample.decode(page, "replace"))) for page in CODE_PAGES)
    has_mac_line_ends = b"\r" in sample and b"\n" not in sample
    return "mac_roman" if mac < windows or (mac == windows and has_mac_line_ends) else "cp1252"
