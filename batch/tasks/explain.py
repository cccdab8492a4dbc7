"""One member's working."""

from batch.errors import CannotRun
from batch.reports.statement import Statement, statement_for
from batch.results.recalculation import Recalculation


def explain(recalc: Recalculation, member_id: str) -> list[Statement]:
    statements = [
        statement_for(results, row, recalc.factors.origin)
        for results in recalc.results()
        for _, row in results.rows_of({member_id.strip()})
    ]
    if not statements:
        raise CannotRun(
            f"No row has the member_id {member_id!r}. Type it as the extract has it, with any leading zeros."
        )
    return statements
