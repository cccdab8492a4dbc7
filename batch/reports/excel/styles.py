"""How cells look."""

from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from batch.results.caseload import Heading, Role
from batch.workings.units import Unit

INK = "#1F3864"
ALERT = "#9C0006"
PALE = "#DCE6F1"
MONEY = "#,##0.00"
COUNT = "#,##0"
PERCENT = '0.00"%"'
FAINT_RULE: dict[str, Any] = {"bottom": 4, "bottom_color": "#BFBFBF"}  # A dotted grey line under a row.
ROW_POINTS = 15  # The height of one line of text.
A4 = 9  # Excel's number for the paper size.
SERIES_COLOURS = ("#1F77B4", "#E08214", "#2CA02C", "#B2182B", "#8073AC", "#8C564B", "#17BECF", "#7F7F7F", "#BCBD22")
ROLE_FILLS = {
    Role.KEY: "#EDEDED",
    Role.OUTCOME: "#EDEDED",
    Role.EXPLANATION: "#EDEDED",
    Role.ANSWER: "#FFF2CC",
    Role.RESULT: "#D5E8D4",
    Role.INPUT: "#FFF2CC",
    Role.WORKING: PALE,
    Role.CHECK: "#FCE4D6",
    Role.CARRIED: "#F7F7F7",
    Role.SOURCE: "#EDEDED",
}
# Percentages are held as 2.5, so the sign is quoted: unquoted, Excel would show 250%.
NUMBER_FORMATS = {
    Unit.MONEY: MONEY,
    Unit.UNROUNDED_MONEY: "#,##0.00####",
    Unit.DATE: "dd mmm yyyy",
    Unit.AGE_MONTHS: "0",
    Unit.WHOLE: "0",
    Unit.SCHEME_YEAR: "0",
    Unit.FACTOR: "0.000###",
    Unit.PERCENT: '0.000#"%"',
    Unit.TEXT: "@",
}
# Column widths, in characters. Longer text is clipped, but an explanation wraps.
_WIDEST_TEXT = 50
_WIDEST_EXPLANATION = 100
_ANSWER_WIDTH = 24
_DATE_WIDTH = 13


class Styles:
    """A workbook's cell formats. Call it with XlsxWriter's properties; each distinct format is made only once."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._made: dict[tuple[tuple[str, object], ...], Any] = {}

    def __call__(self, **properties: object) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._workbook.add_format(properties)
        return self._made[key]

    def index(self, **properties: object) -> int:
        """Gives a format's number in the XML. XlsxWriter has no public way to ask, so its version is bounded."""
        return int(self(**properties)._get_xf_index())


def cell_style(heading: Heading) -> dict[str, object]:
    """Chooses the look of a column's values, from their unit and their role."""
    style: dict[str, object] = {"num_format": NUMBER_FORMATS.get(heading.unit, "General")}
    if heading.unit.is_words:
        # Excel shows long text in a Text cell as ####, and a formula there as its own source.
        style = {"num_format": "@" if heading.role is Role.KEY else "General", "indent": 1, "align": "left"}
    if heading.role in (Role.EXPLANATION, Role.ANSWER):
        style["text_wrap"] = True
    if heading.role is Role.INPUT:
        style |= {"font_color": "#0000C0", "italic": True}
    if heading.role is Role.RESULT:
        style["bold"] = True
    return style


def wrapping_width(heading: Heading) -> int:
    """Gives the width, in characters, beyond which an explanation goes on to another line."""
    return heading.width or _WIDEST_EXPLANATION


def column_width(heading: Heading, values: pa.Array) -> float:
    """Finds a width at which no number or date shows as ####."""
    if heading.role is Role.ANSWER:
        return heading.width or _ANSWER_WIDTH
    if pa.types.is_dictionary(values.type):
        values = values.dictionary
    if pa.types.is_string(values.type):
        widest = wrapping_width(heading) if heading.role is Role.EXPLANATION else heading.width or _WIDEST_TEXT
        longest = pc.max(pc.binary_length(values)).as_py() or 0
        return float(min(longest * 1.1 + 3, widest))  # A tenth more for capitals, and room for the indent.
    if pa.types.is_floating(values.type):
        largest = pc.max(pc.abs(values)).as_py() or 0
        sign_and_decimals = 6 if heading.unit is Unit.MONEY else 10
        return len(f"{largest:,.0f}") + sign_and_decimals
    return _DATE_WIDTH
