"""Which editions each row used, and whether they can be trusted on its date."""

from collections import defaultdict

from batch.workings.expression import ALWAYS, Expr, any_of
from batch.workings.lookups import edition_date, lookups_in
from batch.workings.steps import Check, Status
from batch.workings.tables import Edition
from batch.workings.workings import Workings

SUPERSEDED = "factors_may_be_superseded"
TOO_EARLY = "before_factors_in_force"
_EDITION_MISSING = "edition_may_be_missing"


def check_editions(work: Workings, main_table: str | None, *, strict: bool) -> dict[Edition, Expr]:
    """Adds the warnings about dates in force, and returns the rows that use each dated edition."""
    uses: dict[Edition, dict[Expr, list[Expr]]] = defaultdict(lambda: defaultdict(list))
    for lookup, reached in work.lookups:
        if lookup.edition.in_force:
            uses[lookup.edition][lookup.on].append(reached)
    if main_table:
        # A row that needs no factor still follows the note's method, which ages with its main table.
        needs_none = ~any_of(reached for dates in uses.values() for rows in dates.values() for reached in rows)
        for lookup, in_force in lookups_in(work.table(main_table).first_key(), ALWAYS):
            uses[lookup.edition][lookup.on].append(needs_none & in_force)

    status = Status.REFERRED if strict else Status.OK
    early, superseded, used = [], [], {}
    for edition, dates in uses.items():
        rows_on = {on: any_of(rows) for on, rows in dates.items()}
        used[edition] = any_of(rows_on.values())
        early += [rows & (on < edition_date(edition, "in_force")) for on, rows in rows_on.items()]
        doubtful = any_of(rows & (on > edition_date(edition, "doubtful_after")) for on, rows in rows_on.items())
        following = work.factors.editions(edition.table)[edition.number :]
        replaced = any_of(work.factor_date >= edition_date(newer, "in_force") for newer in following[:1])
        superseded.append(doubtful & ~replaced)
        work.warn(
            doubtful & replaced,
            _EDITION_MISSING,
            f"Part of the period uses {edition.label} after it became doubtful. Load any edition that came next; "
            f"if none is missing, clear 'Doubtful after' on sheet {edition.sheet} of the factor file.",
        )
    sentence = "This date is before the first edition held. Check that the factors used applied then."
    work.check(Check(any_of(early), status, TOO_EARLY, sentence))
    sentence = "Newer factors may apply on this date. Load the current tables."
    work.check(Check(any_of(superseded), status, SUPERSEDED, sentence))
    return used
