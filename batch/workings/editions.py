"""Which editions each row used, and whether they can be trusted on its date."""

from collections import defaultdict

from batch.workings.calendar import serial
from batch.workings.expression import ALWAYS, Expr, any_of
from batch.workings.lookups import edition_date, lookups_in
from batch.workings.steps import Check, Status
from batch.workings.tables import Edition, Factors
from batch.workings.workings import Workings

SUPERSEDED = "factors_may_be_superseded"
TOO_EARLY = "before_factors_in_force"
EDITION_MISSING = "edition_may_be_missing"
DOUBTFUL_FACTOR = "doubtful_factor"
REVIEW_DATE = "factor_review_date"
NOT_GADS = ("BANK_RATE", "PENSION_INCREASES", "STATE_PENSION_AGE", "LGPS_FLAT", "INTEREST_BASES")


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
            if lookup.edition.in_force:
                uses[lookup.edition][lookup.on].append(needs_none & in_force)

    status = Status.REFERRED if strict else Status.OK
    early = []
    superseded = []
    used = {}
    for edition, dates in uses.items():
        rows_on = {on: any_of(rows) for on, rows in dates.items()}
        used[edition] = any_of(rows_on.values())
        in_force = edition_date(edition, "in_force")
        early += [rows & (on < in_force) & work.needs_main_table for on, rows in rows_on.items()]
        doubtful = any_of(rows & (on > edition_date(edition, "doubtful_after")) for on, rows in rows_on.items())
        following = work.factors.editions(edition.table)[edition.number :]
        replaced = any_of(work.factor_date >= edition_date(newer, "in_force") for newer in following[:1])
        trusted_to = _trusted_to(work, edition)
        superseded.append(any_of(rows & (on > trusted_to) for on, rows in rows_on.items()) & ~replaced)
        work.warn(
            doubtful & replaced,
            EDITION_MISSING,
            f"Part of the period uses {edition.label} after it became doubtful. Load any edition that came next; "
            f"if none is missing, clear 'Doubtful after' on sheet {edition.sheet} of the factor file.",
        )
    sentence = "This date is before the first edition held. Check that the factors used applied then."
    work.check(Check(any_of(early), status, TOO_EARLY, sentence))
    sentence = "Newer factors may apply on this date. Load the current tables."
    work.check(Check(any_of(superseded), status, SUPERSEDED, sentence))
    return used


def predates_review(factors: Factors, edition: Edition) -> bool:
    """Whether GAD has begun a review since the edition was issued. Statutory tables are not reviewed."""
    dated = edition.issued or edition.in_force
    is_gads = edition.in_force and edition.table not in NOT_GADS
    return bool(is_gads and dated and serial(dated) < factors.constant(REVIEW_DATE).value)


def _trusted_to(work: Workings, edition: Edition) -> Expr:
    """The edition's own date of doubt, or else the start of a review, whichever comes first."""
    own = edition_date(edition, "doubtful_after")
    if not predates_review(work.factors, edition):
        return own
    is_sooner = edition.doubtful_after and serial(edition.doubtful_after) <= work.factors.constant(REVIEW_DATE).value
    return own if is_sooner else work.constant(REVIEW_DATE)


def warn_of_doubtful_cells(work: Workings, *, strict: bool) -> None:
    """`factors check` would question these figures, so the rows that read one are told."""
    for lookup, reached in work.lookups:
        edition = lookup.edition
        positions = sorted(position for column, position in edition.doubtful_cells if column == lookup.column)
        if not positions:
            continue
        reads = ALWAYS if len(positions) == len(edition.keys) else any_of(map(lookup.reads, positions))
        sentence = (
            f"A factor that this row takes from sheet {edition.sheet} of the factor file looks mistyped. "
            "Run `pension-batch factors check`."
        )
        work.check(Check(reached & reads, Status.REFERRED if strict else Status.OK, DOUBTFUL_FACTOR, sentence))
