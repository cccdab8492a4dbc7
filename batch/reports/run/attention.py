"""The worklist: each row that needs something done, with faults in the data first and room to accept a doubt."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa

from batch.extracts.cells.problems import Problem
from batch.extracts.layout.finding import NOT_MEMBERS
from batch.reports.excel.book import Book
from batch.reports.excel.long_header import OnPaper
from batch.reports.excel.long_sheet import LongSheet
from batch.reports.shared.accepted_sheet import CODE, NOTE, SIGNATURE
from batch.results.accepting.doubts import can_be_accepted, figures_if_accepted
from batch.results.accepting.lines import IF_ACCEPTED
from batch.results.arrays import coded, constant, to_arrow
from batch.results.caseload import (
    CALCULATION,
    MEMBER,
    MESSAGES,
    RECORD,
    SOURCE,
    SOURCE_FILE,
    SOURCE_ROW,
    SOURCE_SHEET,
    STATUS,
    Heading,
    Role,
)
from batch.results.chunk import Results
from batch.results.labels import label_of
from batch.results.messages import message_column, sets_of_codes
from batch.results.next_steps.actions import Action, needs_someone, rows_by_action
from batch.results.recalculation import Recalculation, UnmatchedDetail
from batch.workings.units import Unit

UNMATCHED_DETAIL = "unmatched_detail"
_ACTION = Heading("action", "What to do")
_REASON = Heading("reason", "Why", role=Role.EXPLANATION, width=24)
_EXPLANATION = replace(MESSAGES, label="In full", role=Role.EXPLANATION, width=56)
_CODE = replace(CODE, role=Role.EXPLANATION, width=30)
_SIGNATURE = replace(SIGNATURE, label="To accept the figure, type your name", width=18)
_NOTE = replace(NOTE, width=18)
_TITLE = f"Rows that need someone, with faults in the data first. If there are none, every row is ok. {NOT_MEMBERS}"


class Attention:
    """Collects the listed rows from each chunk, and writes them at the end, grouped by action."""

    def __init__(self, recalc: Recalculation) -> None:
        self._recalc = recalc
        self._tables: dict[Action, list[pa.Table]] = {action: [] for action in Action}

    @property
    def has_rows(self) -> bool:
        """Whether the sheet will list anything. Ask only when every chunk has been added."""
        return any(self._tables.values()) or bool(self._recalc.unmatched_details)

    def add(self, results: Results) -> None:
        problems = list(filter(needs_someone, results.problems))
        if not problems:
            return
        rows = len(results)
        columns = {
            **{each.name: results.table[each.name] for each in (*results.caseload.keys, STATUS, *SOURCE)},
            **{each.name: results.who(each.name) for each in self._recalc.who_headings},
            **_reasons_and_codes(problems, rows),
            CALCULATION.name: constant(results.caseload.calculation.id, rows),
            MESSAGES.name: message_column(problems, rows),
        }
        has_doubt = results.rows_with(lambda problem: needs_someone(problem) and can_be_accepted(problem))
        figures = figures_if_accepted(results.caseload.model.work, results.scope, results.problems, rows)
        columns |= {name: to_arrow(pounds, Unit.MONEY, has_doubt) for name, pounds in figures.items()}
        for action, needs_it in rows_by_action(results).items():
            if needs_it.any():
                table = pa.table({**columns, _ACTION.name: constant(action.value, rows)})
                self._tables[action].append(table.filter(needs_it))

    def place(self, book: Book) -> None:
        """Adds the sheet to the workbook, after those already there."""
        if unmatched := self._recalc.unmatched_details:
            self._tables[Action.MEND].append(_unmatched_rows(unmatched))
        tables = [table for action in Action for table in self._tables[action]]
        headings = self._headings(tables)
        # The codes and sources are for filtering. On paper they would only shrink the rest.
        sheet = LongSheet(book, "Attention", _TITLE, headings, on_paper=OnPaper(last_column=NOTE.name))
        for table in tables:
            blank = pa.nulls(len(table), pa.string())
            absent = {heading.name: blank for heading in headings if heading.name not in table.column_names}
            present = {name: table[name] for name in table.column_names}
            sheet.append(pa.table(present | absent))
        sheet.place()

    def _headings(self, tables: Sequence[pa.Table]) -> list[Heading]:
        """Lists the columns. Of the figures, only those that some row would have are among them."""
        caseloads = self._recalc.caseloads
        filled = {name for table in tables for name in table.column_names if table[name].null_count < len(table)}
        steps = {each.step.name + IF_ACCEPTED: each.step for one in caseloads for each in one.model.work.headlines}
        figures = [
            Heading(name, f"{step.label}, if accepted", Unit.MONEY, Role.RESULT)
            for name, step in steps.items()
            if name in filled
        ]
        keys = [MEMBER, RECORD] if any(RECORD in caseload.keys for caseload in caseloads) else [MEMBER]
        what_and_why = [_ACTION, _REASON, _EXPLANATION]
        to_sign = [*figures, _SIGNATURE, _NOTE]
        return [*keys, *self._recalc.who_headings, *what_and_why, *to_sign, _CODE, CALCULATION, STATUS, *SOURCE]


def _unmatched_rows(details: Sequence[UnmatchedDetail]) -> pa.Table:
    rows = len(details)
    why = f"{UNMATCHED_DETAIL}: This row of details matches no member, and was not used. Correct its id."
    return pa.table(
        {
            MEMBER.name: pa.array([detail.member_id for detail in details]),
            _ACTION.name: constant(Action.MEND.value, rows),
            _REASON.name: constant(label_of(UNMATCHED_DETAIL), rows),
            CODE.name: constant(UNMATCHED_DETAIL, rows),
            STATUS.name: constant("unmatched", rows),
            SOURCE_FILE.name: pa.array([detail.file for detail in details]),
            SOURCE_SHEET.name: pa.array([detail.sheet for detail in details]),
            SOURCE_ROW.name: pa.array([detail.row for detail in details]),
            MESSAGES.name: constant(why, rows),
        }
    )


def _reasons_and_codes(problems: Sequence[Problem], rows: int) -> dict[str, pa.Array]:
    """Gives each row the labels of its problems, and their codes with spaces between."""
    set_of_row, codes_by_set = sets_of_codes(problems, rows)
    return {
        _REASON.name: coded(set_of_row, ["; ".join(map(label_of, each)) for each in codes_by_set]),
        CODE.name: coded(set_of_row, [" ".join(each) for each in codes_by_set]),
    }
