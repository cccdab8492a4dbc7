"""The short list of what to do next, with which a first sheet opens."""

from collections.abc import Iterable
from typing import Any

from batch.reports.excel.page import Page
from batch.reports.excel.styles import ALERT, COUNT, FAINT_RULE, INK, MONEY, PALE
from batch.results.next_steps.steps import NextStep, short_list

_FORMATS = ("", COUNT, MONEY, "")


def write_next_steps(page: Page, steps: Iterable[NextStep], footnote: str = "") -> None:
    """Writes what must be done, and then what should be checked. The words take all but the last three columns."""
    shown, others = short_list(steps)
    page.heading("What to do next")
    if not shown:
        page.text("Nothing needs doing. Check the totals, and sign below.")
        return
    first_span = len(page.widths) - len(_FORMATS) + 1
    for stops, title in ((True, "These members must wait until it is done"), (False, "Check before you sign")):
        if some := [step for step in shown if step.stops == stops]:
            look: dict[str, Any] = {"bold": True, "bg_color": PALE, "bottom": 1, "font_color": ALERT if stops else INK}
            headings = (title, "Members", "Amount (£)", "Code")
            page.line(headings, _FORMATS, first_span=first_span, **look)
            for step in some:
                amount = None if step.pence is None else step.pence / 100
                cells = (step.words, step.members, amount, step.code.replace(" ", "\n"))
                page.line(cells, _FORMATS, first_span=first_span, **FAINT_RULE)
    if others:
        page.text(others)
    if footnote:
        page.text(footnote, font_size=9, italic=True)
