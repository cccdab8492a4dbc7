"""The sheet Accepted: who accepted what. It can be given back, so the next round needs only the newest workbook."""

import numpy as np
import pyarrow as pa

from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import Book
from batch.reports.excel.long_sheet import LongSheet
from batch.results.accepting import lines
from batch.results.accepting.acceptances import Acceptances
from batch.results.accepting.outcomes import LineOutcome, line_outcomes
from batch.results.arrays import to_arrow
from batch.results.caseload import CALCULATION, MEMBER, RECORD, Heading, Role
from batch.wording import counted
from batch.workings.units import Unit

# The columns that make a sheet one that can be signed and given back.
CODE = Heading(lines.CODE, "Code")
SIGNATURE = Heading(lines.ACCEPTED_BY, "To accept it, type your name", role=Role.ANSWER)
NOTE = Heading(lines.NOTE, "Your note", role=Role.ANSWER)
_ACCEPTED_BY = Heading(lines.ACCEPTED_BY, "Accepted by", role=Role.ANSWER)
_OUTCOME = Heading("outcome", "What the line did in this run", role=Role.EXPLANATION)
_GROUNDS = Heading(lines.GROUNDS, "What the signature covers", role=Role.SOURCE)
_PLACE = Heading("signed_in", "Where it was read from", role=Role.SOURCE)
# A correction's figure is kept even by a run that cannot check it, so that the line still lapses when it should.
_TOTAL_DUE = "total_due"
_TITLE = f"Who accepted what. To withdraw a line, clear its name before giving this workbook back. {NOT_MEMBERS}"


def write_accepted(book: Book, acceptances: Acceptances) -> None:
    """Adds the sheet, if the run was given any file of acceptances. Call it after the last row has been decided.

    A line that accepted nothing is listed without its name, so that it is seen once and does not come round again.
    """
    if not acceptances.are_given:
        return
    outcomes = line_outcomes(acceptances)
    texts = {
        MEMBER: [each.line.member_id for each in outcomes],
        RECORD: [each.line.record_id for each in outcomes],
        CODE: [each.line.code for each in outcomes],
        _ACCEPTED_BY: [each.line.accepted_by if each.rows else "" for each in outcomes],
        NOTE: [each.line.note for each in outcomes],
        _OUTCOME: [_in_words(each) for each in outcomes],
    }
    if any(line.calculation for line in acceptances.lines):
        texts[CALCULATION] = [each.line.calculation for each in outcomes]
    if any(line.grounds for line in acceptances.lines):
        texts[_GROUNDS] = [each.line.grounds for each in outcomes]
    columns = {heading: pa.array([text or None for text in column], pa.string()) for heading, column in texts.items()}
    for name in _figure_names(acceptances):
        label = name.removesuffix(lines.IF_ACCEPTED).replace("_", " ").capitalize()
        heading = Heading(name, f"{label}, as accepted", Unit.MONEY, Role.RESULT)
        columns[heading] = to_arrow(acceptances.figure(name), Unit.MONEY)
    columns[_PLACE] = pa.array([each.line.place for each in outcomes], pa.string())

    sheet = LongSheet(book, "Accepted", _TITLE, list(columns))
    failures_first = np.argsort([each.rows > 0 or each.is_spare for each in outcomes], kind="stable")
    sheet.append(pa.table({heading.name: column for heading, column in columns.items()}).take(failures_first))
    sheet.place()


def _figure_names(acceptances: Acceptances) -> list[str]:
    checked = {_TOTAL_DUE, *(name for meeting in acceptances.meetings for name in meeting.figures_checked)}
    headings = dict.fromkeys(name for sheet in acceptances.sheets for name in sheet.cells)
    figures = (name for name in headings if name in checked or name.endswith(lines.IF_ACCEPTED))
    return [name for name in figures if np.isfinite(acceptances.figure(name)).any()]


def _in_words(outcome: LineOutcome) -> str:
    if not outcome.rows:
        return f"Signed by {outcome.line.accepted_by}, and accepted nothing. {outcome.remark}"
    if outcome.line.is_for_everyone or outcome.rows > 1:
        return f"Accepted for {counted(outcome.rows, 'record')}. {outcome.remark}".strip()
    return "Accepted."
