"""Works out what each wrong award has cost, by making the pensioners into an `arrears` extract and running it.

That same extract is shown on the sheet Corrections. So anyone can run the sheet again, and get the same figures with
every step and live formulas.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.typed import table_sheet
from batch.extracts.options import ReadOptions
from batch.reconcile.corrections.pensioners import Pensioners
from batch.reconcile.corrections.proof import Proof
from batch.reconcile.corrections.readings import FirstIncrease, read_as
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.rows import only_where
from batch.results.arrays import from_arrow, plain, to_arrow
from batch.results.caseload import MEMBER, MESSAGES, STATUS
from batch.results.chunk import Results
from batch.results.recalculation import Recalculation
from batch.schemes.arrears import ARREARS
from batch.schemes.arrears.tax_years import arrears_by_tax_year
from batch.workings.calendar import Column
from batch.workings.editions import SUPERSEDED
from batch.workings.steps import Status
from batch.workings.tables import Edition
from batch.workings.units import Unit

FIGURES = (
    "total_due",
    "pension_change",
    "pension_arrears",
    "lump_sum_arrears",
    "interest",
    "old_overpayment",
    "corrected_pension",
)


@dataclass(frozen=True)
class Owing:
    """The arrears of some pensioners. Each column has an entry for every one of them."""

    extract: pa.Table
    figures: Mapping[str, Column]  # In pounds, positive when owed to the member. Blank if the row has no figure.
    status: pa.Array
    messages: pa.Array
    stopped_by: Mapping[str, Column]  # By code, the rows that `arrears` doubts, refers or rejects.
    pence_by_tax_year: Mapping[int, Column]
    stale_editions: Mapping[Edition, Column]  # The rows that read Bank Rate, or the like, past its Doubtful after.

    @property
    def total_due(self) -> Column:
        return self.figures["total_due"]

    @property
    def has_figure(self) -> Column:
        has_one: Column = ~np.isnan(self.total_due)
        return has_one


def arrears_extract(pensioners: Pensioners, proof: Proof, terms: CorrectionTerms) -> pa.Table:
    """Writes each pensioner as a row of `arrears`, with the first increase that the proof settled on."""
    rows = len(pensioners)
    ours = pensioners.ours
    theirs = pensioners.theirs
    leaving = pensioners.leaving
    # Half of a correction would pass for the whole, so a row with one amount unknown is given neither.
    has_pension = pensioners.difference.pension_was_compared & theirs.is_known
    has_lump_sum = pensioners.difference.lump_sum_was_compared & theirs.is_known

    def was_found(first_increase: FirstIncrease) -> Column:
        return read_as(proof.reading, lambda reading: reading.first_increase is first_increase)

    is_deferred = leaving.is_deferred | was_found(FirstIncrease.WHOLE)
    is_active = leaving.is_active | was_found(FirstIncrease.PART_YEAR_REVALUED)
    may_be_revalued = has_pension & (ours.career_average > 0) & (leaving.is_dated | is_active)
    columns = {
        "date_of_birth": to_arrow(pensioners.born, Unit.DATE),
        "start_date": to_arrow(pensioners.start, Unit.DATE),
        "correction_date": to_arrow(np.full(rows, terms.correction_date), Unit.DATE),
        "correct_pension": to_arrow(ours.pension, Unit.MONEY, has_pension),
        "paid_pension": to_arrow(theirs.pension, Unit.MONEY, has_pension),
        "correct_lump_sum": to_arrow(ours.lump_sum, Unit.MONEY, has_lump_sum),
        "paid_lump_sum": to_arrow(theirs.lump_sum, Unit.MONEY, has_lump_sum),
        "beginning_date": to_arrow(leaving.beginning_date, Unit.DATE),
        "before_increases": pc.if_else(leaving.before_increases, "Y", "N"),
        "end_date": pa.nulls(rows, pa.date32()),
        "increases_at_any_age": only_where(pensioners.history.increases_at_any_age, "Y"),
        "interest_basis": pa.repeat(terms.interest_basis, rows),
        "date_of_death": to_arrow(pensioners.history.date_of_death, Unit.DATE),
        "retiring_from": pc.if_else(is_deferred, "deferred", "active"),
        "last_day_of_service": to_arrow(leaving.last_day, Unit.DATE),
        "correct_career_average": to_arrow(ours.career_average, Unit.MONEY, may_be_revalued),
        "paid_career_average": to_arrow(theirs.career_average, Unit.MONEY, may_be_revalued),
    }
    return pa.table({each.name: columns[each.name] for each in ARREARS.fields})


def work_out(extract: pa.Table, recalc: Recalculation) -> Owing:
    """Runs the extract. It is never strict about data, since a doubt holds the row and the estimate is still wanted."""
    rows = len(extract)
    if not rows:  # An extract with no members cannot be run.
        no_words = pa.array([], pa.string())
        return Owing(extract, dict.fromkeys(FIGURES, np.zeros(0)), no_words, no_words, {}, {}, {})
    numbered = extract.append_column(MEMBER.name, pa.array(np.arange(rows)).cast(pa.string()))
    members = find_members([table_sheet("Corrections", numbered)], ReadOptions(ARREARS.id), [], skip_lines=False)
    arrears = Recalculation.prepare(members, recalc.factors, strict=replace(recalc.strict, data=False))

    tables = []
    stopped_by = defaultdict[str, Column](lambda: np.zeros(rows, dtype=bool))
    by_tax_year = defaultdict[int, Column](lambda: np.zeros(rows, dtype=np.int64))
    stale = defaultdict[Edition, Column](lambda: np.zeros(rows, dtype=bool))
    done = 0
    for results in arrears.results():
        span = slice(done, done + len(results))
        tables.append(_figures(results))
        for problem in results.problems:
            if problem.status or problem.is_doubt:
                stopped_by[problem.code][done + problem.rows] = True
        for year, pence in arrears_by_tax_year(results.scope, results.caseload.model).items():
            by_tax_year[year][span] = np.where(results.status == Status.OK, pence, 0)
        for fault in results.caseload.model.work.edition_faults:
            if fault.code == SUPERSEDED:
                stale[fault.edition][span] |= results.scope.column(fault.rows) & (results.status < Status.REJECTED)
        done = span.stop

    table = pa.concat_tables(tables)
    return Owing(
        extract=extract,
        figures={name: from_arrow(table[name]) for name in FIGURES},
        status=plain(table[STATUS.name]),
        messages=plain(table[MESSAGES.name]),
        stopped_by=dict(stopped_by),
        pence_by_tax_year=dict(sorted(by_tax_year.items())),
        stale_editions=dict(stale),
    )


def _figures(results: Results) -> pa.Table:
    """A referred row still shows its steps, some of which are among our figures, so those are blanked."""
    is_ok = results.status == Status.OK
    figures = {name: to_arrow(from_arrow(results.table[name]), Unit.MONEY, is_ok) for name in FIGURES}
    return pa.table(figures | {each.name: plain(results.table[each.name]) for each in (STATUS, MESSAGES)})
