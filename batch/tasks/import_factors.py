"""Adding published tables to the factor file, once the user has seen the change and agreed to it."""

from dataclasses import dataclass
from pathlib import Path

from batch.errors import CannotRun
from batch.factors.importing.plan import Proposal, with_editions
from batch.factors.save import save_editions
from batch.tasks.caller import Caller, Outcome
from batch.tasks.factor_file import open_to_change
from batch.tasks.import_plan import ImportPlan, plan_import
from batch.tasks.requests import ImportRequest


@dataclass(frozen=True, kw_only=True)
class ImportOutcome(Outcome):
    factor_file: Path
    backup: Path | None = None  # The file as it was, if anything was saved.


def import_factors(request: ImportRequest, caller: Caller) -> ImportOutcome:
    """Shows what would change, and saves it unless something is in doubt or the user declines."""
    path, factors = open_to_change(request.factor_file, caller)
    plan = plan_import(request, factors)
    caller.show(plan.preview)
    taken, unconfirmed = _confirm_matches(plan, request, caller)

    doubts = [doubt for proposal in taken for doubt in proposal.doubts]
    for warning in plan.warnings:
        caller.warn(f"Warning: {warning}")
    for doubt in doubts:
        caller.warn(f"Doubt: {doubt.sentence}")
    if request.dry_run:
        return ImportOutcome(needs_attention=bool(doubts), factor_file=path)

    # A break in the trend of GAD's own workbook is likely to be real. The rows that read it are warned.
    serious_doubts = doubts if request.table else [doubt for doubt in doubts if doubt.is_gross]
    if serious_doubts and not request.accept_doubts:
        raise CannotRun(
            "Nothing was saved, because of the doubts above. If the figures are right, add --accept-doubts."
        )
    if unconfirmed:
        flags = " ".join(f"--confirm {proposal.edition.table}" for proposal in unconfirmed)
        advice = f"To accept a proposed match, add {flags}."
        if not taken:
            raise CannotRun(f"Nothing was saved. {advice}")
        caller.warn(advice)
    if not taken:
        return ImportOutcome(needs_attention=False, factor_file=path)

    if not request.without_asking and not caller.agrees(f"Add {len(taken)} edition(s) to {path}?"):
        raise CannotRun("Nothing was saved. Answer y, or add --yes, to save.")
    editions = [proposal.edition for proposal in taken]
    backup = save_editions(path, editions, factors, with_editions(factors, editions))
    return ImportOutcome(needs_attention=False, factor_file=path, backup=backup)


def _confirm_matches(plan: ImportPlan, request: ImportRequest, caller: Caller) -> tuple[list[Proposal], list[Proposal]]:
    """Gives the proposals to take, and those whose match nobody confirmed. A dry run takes them all."""
    confirmed_tables = {table.upper() for table in request.confirmed}
    may_ask = not request.without_asking
    taken = list(plan.proposals)
    unconfirmed = []
    for proposal, question in plan.to_confirm:
        if request.dry_run or proposal.edition.table in confirmed_tables or (may_ask and caller.agrees(question)):
            taken.append(proposal)
        else:
            unconfirmed.append(proposal)
    return taken, unconfirmed
