"""Importing one published table, or every table that we use from one of GAD's workbooks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from batch.errors import CannotRun
from batch.extracts.cells.dates import date_given
from batch.extracts.formats.paths import open_files
from batch.extracts.formats.sheet import Sheet
from batch.factors.importing.matching import pairings, shares_names
from batch.factors.importing.plan import Proposal, Provenance, propose
from batch.factors.importing.published import Cell, PublishedSheet
from batch.factors.importing.workbook import NATION_NAMES, Workbook, labelled_tables
from batch.factors.printed import edition_text
from batch.tasks.requests import ImportRequest
from batch.workings.calendar import from_serial
from batch.workings.tables import GB_PREFIX, Factors


@dataclass(frozen=True)
class ImportPlan:
    proposals: list[Proposal]
    preview: list[str]
    # Tables that only look like ours, each with the question that the user must answer.
    to_confirm: list[tuple[Proposal, str]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def _date(option: str, text: str | None) -> date | None:
    return None if text is None else from_serial(date_given(option, text))


def _provenance(request: ImportRequest, where: str, issued: date | None) -> Provenance:
    """Says where a new edition came from and when it applies. What the user gave overrides what its sheet says."""
    in_force = from_serial(date_given("--in-force", request.in_force))
    doubtful_after = _date("--doubtful-after", request.doubtful_after)
    if doubtful_after and doubtful_after < in_force:
        raise CannotRun("--doubtful-after is before --in-force. Correct it, or leave it out.")
    return Provenance(request.source or where, _date("--issued", request.issued) or issued, in_force, doubtful_after)


def _published(sheet: Sheet) -> PublishedSheet:
    cells = [
        Cell(text.removesuffix(".0"), row, column, f"{sheet.letter(column)}{row}")
        for row, line in sheet.all_lines()
        for column, text in enumerate(line)
        if text
    ]
    return PublishedSheet(cells, sheet.where)


def plan_import(file: Path, factors: Factors, request: ImportRequest) -> ImportPlan:
    chosen, others = open_files([file], [request.sheet] if request.sheet else ())
    fronts = (each for each in (*chosen, *others) if re.search("(?i)cover|purpose", each.name))
    tables = [
        table
        for sheet in (chosen if request.sheet else (*chosen, *others))
        for table in labelled_tables(_published(sheet), sheet.name, is_hidden=sheet.hidden and not request.sheet)
    ]
    workbook = Workbook(file.name, tables, [text for sheet in fronts for _, line in sheet.top for text in line])
    if request.table:
        return _one_table(workbook, [sheet for sheet in chosen if sheet.top], factors, request, request.table)
    return _whole_workbook(workbook, factors, request)


def _one_table(
    workbook: Workbook, sheets: Sequence[Sheet], factors: Factors, request: ImportRequest, table: str
) -> ImportPlan:
    is_gb = request.factor_set == "gb" or table.upper().startswith(GB_PREFIX)
    plan = ImportPlan([], [])
    for name in factors.tables_called(GB_PREFIX + table.upper().removeprefix(GB_PREFIX) if is_gb else table):
        labelled = [
            each for each in workbook.tables if each.our_name == name.removeprefix(GB_PREFIX) and not each.is_hidden
        ]
        labelled = labelled or (list(workbook.tables) if len(sheets) == 1 else [])
        if len(labelled) != 1 and len(sheets) != 1:
            names = ", ".join(sheet.name for sheet in sheets[:40])
            raise CannotRun(
                f"{workbook.name} has {len(sheets)} sheets with something on them. Choose one with --sheet. {names}"
            )
        figures, issued = (
            (labelled[0].figures, labelled[0].issued) if len(labelled) == 1 else (_published(sheets[0]), None)
        )
        proposal = propose(figures, factors, name, _provenance(request, figures.where, issued), request.nil_columns)
        proposal.refuse_a_clash()
        plan.proposals.append(proposal)
        if proposal.previous.is_loaded:
            changes = proposal.changes
            plan.preview.extend(
                [
                    f"{len(changes)} figure(s) differ from {proposal.previous.label}:",
                    *(f"  {each}" for each in changes),
                    "",
                ]
            )
        plan.preview.extend(edition_text(proposal.edition))
        nation = "gb" if is_gb else "ni"
        if name.startswith(("P1", "P2", "LGPS", GB_PREFIX)) and (says := workbook.contradicts(nation)):
            plan.warnings.append(
                f"{says}, but {name} is {NATION_NAMES[nation]}'s table. Another scheme's figures would give wrong "
                "pensions. For Great Britain's Civil Service, add --factor-set gb."
            )
        plan.warnings.extend(
            f"{figures.where} says that it is withdrawn." for each in labelled[:1] if each.is_withdrawn
        )
    return plan


def _whole_workbook(workbook: Workbook, factors: Factors, request: ImportRequest) -> ImportPlan:
    if shares_names(workbook, factors):
        if not request.factor_set:
            raise CannotRun(
                "Great Britain and Northern Ireland give these tables the same names, and other figures. "
                f"Say whose {workbook.name} is, with --factor-set gb or --factor-set ni."
            )
        if says := workbook.contradicts(request.factor_set):
            raise CannotRun(f"{says}, not --factor-set {request.factor_set}. Nothing was saved. Check the download.")
    found, left = pairings(workbook, factors, request.factor_set)
    leaving = [
        f"Left, {why}: {len(names)} table(s): {', '.join(names[:12])}{', ...' * (len(names) > 12)}"
        for why, names in left.items()
    ]
    if not found:
        raise CannotRun(
            " ".join([f"{workbook.name} has no table whose labels make it one of ours.", *leaving])
            + " To import one sheet, name our table with --table."
        )
    plan = ImportPlan([], [])
    for pairing in found:
        theirs = pairing.theirs
        proposal = propose(
            theirs.figures, factors, pairing.ours, _provenance(request, theirs.figures.where, theirs.issued)
        )
        change = (
            f"{len(proposal.changes)} figure(s) differ from {proposal.previous.label}"
            if proposal.previous.is_loaded
            else "new"
        )
        line = f"{pairing.ours} from sheet {theirs.sheet}, issued {theirs.issued or 'on an unknown date'}: {change}"
        if proposal.is_held_already:
            plan.preview.append(f"Held already: {pairing.ours}")
            continue
        proposal.refuse_a_clash()
        if pairing.is_sure:
            plan.proposals.append(proposal)
            plan.preview.append(f"Take {line}")
        else:
            about = "; ".join(
                filter(None, (theirs.labels.get(each) for each in ("scheme", "reference", "name", "description")))
            )
            plan.to_confirm.append(
                (proposal, f"Is sheet {theirs.sheet} ({about}) our {pairing.ours} ({proposal.edition.title})?")
            )
            plan.preview.append(f"Proposed, to confirm: {line}")
    plan.preview.extend(leaving)
    return plan
