"""Working out what an import would add: one published table, or all that we use from one of GAD's workbooks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from batch.errors import CannotRun
from batch.extracts.cells.dates import date_given
from batch.extracts.formats.paths import open_files
from batch.extracts.formats.sheet import Sheet
from batch.factors.importing.matching import Pairing, pairings, shares_names
from batch.factors.importing.plan import Proposal, Provenance, propose
from batch.factors.importing.published import Cell, PublishedSheet
from batch.factors.importing.workbook import NATION_NAMES, Labelled, Workbook, labelled_tables, titled_table
from batch.factors.printed import edition_text
from batch.factors.storable import storable
from batch.schemes.civil_service import GB_PREFIX
from batch.tasks.requests import ImportRequest
from batch.wording import counted
from batch.workings.calendar import from_serial
from batch.workings.tables import Edition, Factors

# Our tables that belong to one nation, and have a counterpart with other figures in another.
_NATIONAL_PREFIXES = ("P1", "P2", "LGPS", GB_PREFIX)
# GAD's workbooks have hundreds of sheets, so messages name only the first few.
_MOST_SHEETS_NAMED = 40
_MOST_TABLES_NAMED = 12


@dataclass
class ImportPlan:
    """What an import would add, and what the user should read before it does."""

    proposals: list[Proposal] = field(default_factory=list)
    # Tables that only look like ours, each with the question that the user must answer.
    to_confirm: list[tuple[Proposal, str]] = field(default_factory=list)
    held_already: list[Edition] = field(default_factory=list)  # Our own copies of the tables that need no import.
    preview: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note_as_held(self, proposal: Proposal) -> None:
        self.held_already.append(proposal.previous)
        self.preview.append(f"Held already: {proposal.edition.table}")


def plan_import(request: ImportRequest, factors: Factors, *, may_be_a_repeat: bool = False) -> ImportPlan:
    """Reads the published file and sets it against the factors that are held. Nothing is saved.

    Naming a table that is held already is refused as a likely slip, unless the import may be a repeat.
    """
    chosen, others = open_files([request.file], [request.sheet] if request.sheet else ())
    every_sheet = [*chosen, *others]
    tables: list[Labelled] = []
    for sheet in chosen if request.sheet else every_sheet:
        is_hidden = sheet.hidden and not request.sheet  # A hidden sheet is read if the user names it.
        tables.extend(labelled_tables(_published(sheet), sheet.name, is_hidden=is_hidden))
    workbook = Workbook(request.file.name, tables, _front_page_text(every_sheet))
    if request.table:
        filled_sheets = [sheet for sheet in chosen if sheet.top]
        return _plan_named_table(
            request.table, workbook, filled_sheets, factors, request, may_be_a_repeat=may_be_a_repeat
        )
    if not tables:
        titled = [titled_table(_published(sheet), sheet.name) for sheet in chosen if sheet.top]
        workbook = replace(workbook, tables=titled)
    return _plan_whole_workbook(workbook, factors, request)


def _published(sheet: Sheet) -> PublishedSheet:
    cells = [
        Cell(text.removesuffix(".0"), row, column, f"{sheet.letter(column)}{row}")
        for row, line in sheet.all_lines()
        for column, text in enumerate(line)
        if text
    ]
    return PublishedSheet(cells, sheet.where)


def _front_page_text(sheets: Sequence[Sheet]) -> list[str]:
    """Gives the text of the sheets that say which nation a workbook is for."""
    front_pages = [sheet for sheet in sheets if re.search("(?i)cover|purpose", sheet.name)]
    return [text for sheet in front_pages for _, line in sheet.top for text in line]


def _date(flag: str, text: str | None) -> date | None:
    return None if text is None else from_serial(date_given(flag, text))


def _provenance(request: ImportRequest, where: str, issued: date | None) -> Provenance:
    """Says where a new edition came from and when it applies. What the user gave overrides what its sheet says."""
    in_force = from_serial(date_given("--in-force", request.in_force))
    doubtful_after = _date("--doubtful-after", request.doubtful_after)
    if doubtful_after and doubtful_after < in_force:
        raise CannotRun("--doubtful-after is before --in-force. Correct it, or leave it out.")
    source = storable(request.source or "") or where
    return Provenance(source, _date("--issued", request.issued) or issued, in_force, doubtful_after)


def _plan_named_table(
    table: str,
    workbook: Workbook,
    sheets: Sequence[Sheet],
    factors: Factors,
    request: ImportRequest,
    *,
    may_be_a_repeat: bool,
) -> ImportPlan:
    """Plans the import of the table that the user named. One name may stand for several of our tables."""
    is_for_great_britain = request.factor_set == "gb" or table.upper().startswith(GB_PREFIX)
    nation = "gb" if is_for_great_britain else "ni"
    if is_for_great_britain:
        table = GB_PREFIX + table.upper().removeprefix(GB_PREFIX)

    plan = ImportPlan()
    for name in factors.tables_called(table):
        candidates = _candidates_for(name, workbook, sheets)
        figures, issued = _figures_and_issue_date(candidates, workbook, sheets)
        proposal = propose(figures, factors, name, _provenance(request, figures.where, issued), request.nil_columns)
        if may_be_a_repeat and proposal.is_held_already:
            plan.note_as_held(proposal)
            continue
        proposal.refuse_a_clash()
        plan.proposals.append(proposal)
        plan.preview.extend(_full_preview(proposal))
        contradiction = workbook.contradicts(nation)
        if contradiction and name.startswith(_NATIONAL_PREFIXES):
            plan.warnings.append(
                f"{contradiction}, but {name} is {NATION_NAMES[nation]}'s table. Another scheme's figures would give "
                "wrong pensions. For Great Britain's Civil Service, add --factor-set gb."
            )
        if candidates and candidates[0].is_withdrawn:
            plan.warnings.append(f"{figures.where} says that it is withdrawn.")
    return plan


def _candidates_for(name: str, workbook: Workbook, sheets: Sequence[Sheet]) -> list[Labelled]:
    """Finds the tables whose labels give this name. On a lone sheet, any labelled table may be the one meant."""
    published_name = name.removeprefix(GB_PREFIX)
    named = [table for table in workbook.tables if table.our_name == published_name and not table.is_hidden]
    if not named and len(sheets) == 1:
        return list(workbook.tables)
    return named


def _figures_and_issue_date(
    candidates: Sequence[Labelled], workbook: Workbook, sheets: Sequence[Sheet]
) -> tuple[PublishedSheet, date | None]:
    """Takes the only labelled table, or else the whole of the only sheet."""
    if len(candidates) == 1:
        return candidates[0].figures, candidates[0].issued
    if len(sheets) == 1:
        return _published(sheets[0]), None
    names = ", ".join(sheet.name for sheet in sheets[:_MOST_SHEETS_NAMED])
    raise CannotRun(
        f"{workbook.name} has {len(sheets)} sheets with something on them. Choose one with --sheet. {names}"
    )


def _full_preview(proposal: Proposal) -> Iterator[str]:
    if proposal.previous.is_loaded:
        yield f"{_how_many_differ(proposal)}:"
        yield from (f"  {change}" for change in proposal.changes)
        yield ""
    yield from edition_text(proposal.edition)


def _plan_whole_workbook(workbook: Workbook, factors: Factors, request: ImportRequest) -> ImportPlan:
    """Plans the import of every table whose labels make it one of ours."""
    if shares_names(workbook, factors):
        _require_the_right_nation(workbook, request.factor_set)
    found, left = pairings(workbook, factors, request.factor_set)
    lines_on_the_rest = [_line_on_tables_left(reason, names) for reason, names in left.items()]
    if not found:
        nothing_found = f"{workbook.name} has no table whose labels make it one of ours."
        remedy = "To import one sheet, name our table with --table."
        raise CannotRun(" ".join([nothing_found, *lines_on_the_rest, remedy]))

    plan = ImportPlan()
    for pairing in found:
        theirs = pairing.theirs
        provenance = _provenance(request, theirs.figures.where, theirs.issued)
        proposal = propose(theirs.figures, factors, pairing.ours, provenance)
        if proposal.is_held_already:
            plan.note_as_held(proposal)
            continue
        proposal.refuse_a_clash()
        if pairing.is_sure:
            plan.proposals.append(proposal)
            plan.preview.append(f"Take {_short_preview(pairing, proposal)}")
        else:
            plan.to_confirm.append((proposal, _question(pairing, proposal)))
            plan.preview.append(f"Proposed, to confirm: {_short_preview(pairing, proposal)}")
    plan.preview.extend(lines_on_the_rest)
    return plan


def _require_the_right_nation(workbook: Workbook, factor_set: str | None) -> None:
    if not factor_set:
        raise CannotRun(
            "Great Britain and Northern Ireland give these tables the same names, and other figures. "
            f"Say whose {workbook.name} is, with --factor-set gb or --factor-set ni."
        )
    if contradiction := workbook.contradicts(factor_set):
        raise CannotRun(f"{contradiction}, not --factor-set {factor_set}. Nothing was saved. Check the download.")


def _line_on_tables_left(reason: str, names: Sequence[str]) -> str:
    listed = ", ".join(names[:_MOST_TABLES_NAMED])
    if len(names) > _MOST_TABLES_NAMED:
        listed += ", ..."
    return f"Left, {reason}: {counted(len(names), 'table')}: {listed}"


def _how_many_differ(proposal: Proposal) -> str:
    return f"{counted(len(proposal.changes), 'figure differs', 'figures differ')} from {proposal.previous.label}"


def _short_preview(pairing: Pairing, proposal: Proposal) -> str:
    change = _how_many_differ(proposal) if proposal.previous.is_loaded else "new"
    issued = pairing.theirs.issued or "on an unknown date"
    return f"{pairing.ours} from sheet {pairing.theirs.sheet}, issued {issued}: {change}"


def _question(pairing: Pairing, proposal: Proposal) -> str:
    labels = pairing.theirs.labels
    about = "; ".join(labels[label] for label in ("scheme", "reference", "name", "description") if labels.get(label))
    return f"Is sheet {pairing.theirs.sheet} ({about}) our {pairing.ours} ({proposal.edition.title})?"
