"""One member's working."""

from dataclasses import dataclass

from batch.errors import CannotRun
from batch.reports.statement import Statement, as_html, statement_for
from batch.results.recalculation import Recalculation
from batch.tasks.caller import Caller
from batch.tasks.preparing import ExtractOutcome, calculating, has_unused_data
from batch.tasks.requests import ExplainRequest
from batch.workings.steps import Status


@dataclass(frozen=True, kw_only=True)
class ExplainOutcome(ExtractOutcome):
    statements: list[Statement]


def explain(request: ExplainRequest, caller: Caller) -> ExplainOutcome:
    """Makes a statement for each of the member's rows, and writes them as a page if one was asked for."""
    target = request.target
    if target and target.suffix.lower() not in (".html", ".htm"):
        raise CannotRun(f"-o {target} must end in .html. Leave out -o to see the working here.")
    with calculating(request, caller, target, force=request.force) as (recalc, outputs):
        statements, referred_codes = _statements(recalc, request.member_id, full=request.full)
        if target:
            outputs.reserve(target).write_text(as_html(statements), encoding="utf-8")
    return ExplainOutcome(
        needs_attention=any(statement.status for statement in statements) or has_unused_data(recalc),
        recalc=recalc,
        written=outputs.targets,
        referred_codes=referred_codes,
        statements=statements,
    )


def _statements(recalc: Recalculation, member_id: str, *, full: bool) -> tuple[list[Statement], set[str]]:
    """Gives a statement for each of the member's rows, and the codes for which any of them was referred."""
    statements = []
    referred_codes = set()
    for results in recalc.results():
        for _, row in results.rows_of({member_id.strip()}):
            statements.append(statement_for(results, row, recalc.factors.origin, full=full))
            referred_codes |= {
                each.code for each in results.problems if each.status is Status.REFERRED and row in each.rows
            }
    if not statements:
        raise CannotRun(
            f"No row has the member_id {member_id!r}. Type it as the extract has it, with any leading zeros."
        )
    return statements, referred_codes
