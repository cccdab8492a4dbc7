"""What the HTML and XML readers share: their text, and the limits on it."""

from batch import limits
from batch.errors import CannotRun
from batch.extracts.formats.content import Content
from batch.extracts.formats.encoding import encoding_of


def markup_text(content: Content) -> str:
    """Reads the whole of a web page or XML file, unless it is too large to hold."""
    if content.size > limits.MARKUP_BYTES:
        raise CannotRun(
            f"{content.label} is a web page or XML past the limit of {limits.MARKUP_BYTES // 1024**2} MB. "
            "Export it as CSV."
        )
    return content.read().decode(encoding_of(content))


def check_depth(label: str, depth: int) -> None:
    """Stops at nesting deeper than any real table needs."""
    if depth > limits.MARKUP_DEPTH:
        raise CannotRun(f"{label} is nested past the limit of {limits.MARKUP_DEPTH} levels. Export it as CSV.")
