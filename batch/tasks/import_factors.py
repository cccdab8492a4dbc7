"""Adding published tables to the factor file, once the user has seen the change and agreed to it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from batch.errors import CannotRun
from batch.factors.importing.gaps import Gap, gaps_before, with_gaps_closed
from batch.factors.importing.plan import Proposal, with_editions
from batch.factors.save import save_editions
from batch.tasks.caller import Caller, Outcome
from batch.tasks.factor_file import open_to_change
from batch.tasks.import_plan import ImportPlan, plan_import
from batch.tasks.requests import ImportRequest
from batch.wording import counted, listed
from batch.workings.tables import Factors


@dataclass(frozen=True, kw_only=True)
class ImportOutcome(Outcome):
    factor_file: Path
    backup: Path | None = None  # The file as it was, if anything was saved.


def import_factors(request: ImportRequest, caller: Caller) -> ImportOutcome:
    """Shows what would change, and saves it unless something is in doubt or the user declines."""
    path, factors = open_to_change(request.factor_file, caller)
    # A job is run at every double-click, and an import is repeated in order to answer its question.
    may_be_a_repeat = bool(caller.invocation.job) or request.none_between
    plan = plan_import(request, factors, may_be_a_repeat=may_be_a_repeat)
    caller.show(plan.preview)
    taken, unconfirmed = _confirm_matches(plan, request, caller)
    editions = [proposal.edition for proposal in taken]
    expected = with_editions(factors, editions)
    gaps = list(gaps_before([*editions, *plan.held_already], expected))

    doubts = [doubt for proposal in taken for doubt in proposal.doubts]
    for warning in plan.warnings:
        caller.warn(f"Warning: {warning}")
    for doubt in doubts:
        caller.warn(f"Doubt: {doubt.sentence}")
    if request.dry_run:
        if not request.none_between:
            _say_what_is_unanswered(gaps, caller)
        return ImportOutcome(needs_attention=bool(doubts), factor_file=path)

    # A break in the trend of GAD's own workbook is likely to be real. The rows that read it are warned.
    serious_doubts = doubts if request.table else [doubt for doubt in doubts if doubt.is_gross]
    if serious_doubts and not request.accept_doubts:
        raise CannotRun(
            "Nothing was saved, because of the doubts above. If the figures are right, add --accept-doubts."
        )
    if unconfirmed:
        advice = _how_to_confirm(unconfirmed, caller)
        if not taken and not (gaps and request.none_between):
            _foresee_gaps(unconfirmed, factors, request, caller)
            raise CannotRun(f"Nothing was saved. {advice}")
        caller.warn(advice)
    if taken and not request.without_asking and not caller.agrees(f"Add {counted(len(taken), 'edition')} to {path}?"):
        raise CannotRun("Nothing was saved. Answer y, or add --yes, to save.")

    closed = _gaps_with_no_edition(gaps, request, caller)
    still_open = [gap for gap in gaps if gap not in closed]
    _say_what_is_unanswered(still_open, caller)
    backup = None
    if editions or closed:
        amended = [gap.closed for gap in closed]
        backup = save_editions(path, editions, factors, with_gaps_closed(expected, closed), amended)
    has_question = bool(still_open or unconfirmed)
    return ImportOutcome(needs_attention=False, has_question=has_question, factor_file=path, backup=backup)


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
            if not may_ask:
                caller.warn(question)
    return taken, unconfirmed


def _how_to_confirm(unconfirmed: Sequence[Proposal], caller: Caller) -> str:
    tables = [proposal.edition.table for proposal in unconfirmed]
    # A job's cell takes them all, with semicolons between. A command repeats the flag.
    separator = ";" if caller.invocation.job else " --confirm "
    return f"To accept a proposed match, add --confirm {separator.join(tables)}."


def _foresee_gaps(unconfirmed: Sequence[Proposal], factors: Factors, request: ImportRequest, caller: Caller) -> None:
    """Asks now what would be asked once the matches are confirmed, so that both can be answered in one go."""
    if not request.none_between:
        editions = [proposal.edition for proposal in unconfirmed]
        _say_what_is_unanswered(list(gaps_before(editions, with_editions(factors, editions))), caller)


def _by_period(gaps: Sequence[Gap]) -> dict[str, list[Gap]]:
    """Gathers the gaps that are the same for several tables, each under words that describe it."""
    by_dates = defaultdict[tuple[date, date], list[Gap]](list)
    for gap in gaps:
        by_dates[gap.doubtful_after, gap.next_in_force].append(gap)
    return {
        f"{listed([gap.older.table for gap in alike])} between {_in_words(start)} and {_in_words(end)}": alike
        for (start, end), alike in by_dates.items()
    }


def _in_words(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _gaps_with_no_edition(gaps: Sequence[Gap], request: ImportRequest, caller: Caller) -> list[Gap]:
    """Gives the gaps in which the user says that no edition came. Silence is not taken for an answer."""
    closed = []
    for period, alike in _by_period(gaps).items():
        question = f"Are you sure that no other edition came into force for {period}?"
        if request.none_between or (not request.without_asking and caller.agrees(question)):
            caller.tell(f"No edition came into force for {period}, so the older one is trusted until the newer starts.")
            closed += alike
    return closed


def _say_what_is_unanswered(gaps: Sequence[Gap], caller: Caller) -> None:
    for period in _by_period(gaps):
        caller.warn(f"Did any other edition come into force for {period}?")
    if gaps:
        caller.warn(
            "If one did, import it too. If none did, add --none-between and run this again. Until then, a member whose "
            "figure depends on those days is warned, and their correction is held back."
        )
