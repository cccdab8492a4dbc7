"""Which table each row is waiting for, and for which dates."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from batch.results.chunk import Results
from batch.results.next_steps.actions import ABOUT_EDITIONS, CREDIT_BEFORE_NPA, EARLY_REDUCTION_NEEDED
from batch.schemes.lgps import increase as lgps_tranches
from batch.schemes.lgps.reduction import EARLY_TABLE as LGPS_EARLY
from batch.wording import listed
from batch.workings.calendar import Column
from batch.workings.editions import EDITION_MISSING, SUPERSEDED, TOO_EARLY
from batch.workings.tables import Edition
from batch.workings.units import Unit
from batch.workings.vocabulary import add_years, choose, complete_years
from batch.workings.workings import NOT_LOADED, Workings

# The benefit whose normal pension age decides how many years of LGPS_EARLY each referral needs.
_TRANCHE_TAKEN_EARLY = {EARLY_REDUCTION_NEEDED: lgps_tranches.POST_2015, CREDIT_BEFORE_NPA: lgps_tranches.CREDIT}
_IMPORT = "with `pension-batch factors import`"
# A calculation may read a dozen tables, which GAD issues together.
_TABLES_NAMED = 6
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")


class Want(NamedTuple):
    """A kind of thing to do to the factor file. All the tables that need the same kind make one step."""

    code: str
    is_from_gad: bool


class TableWanted(NamedTuple):
    """Some rows of a chunk that want a table, with the date, or else the years early, that each wants it for."""

    want: Want
    sheet: str
    rows: Column
    points: Column


@dataclass
class Span:
    """The lowest and highest of the dates, or of the years early, that a table is wanted for."""

    lowest: float = np.inf
    highest: float = -np.inf

    def widen(self, points: Column) -> None:
        self.lowest = float(np.nanmin(points, initial=self.lowest))
        self.highest = float(np.nanmax(points, initial=self.highest))

    @property
    def dates(self) -> str:
        if self.lowest == self.highest:
            return Unit.DATE.show(self.lowest)
        return f"dates from {Unit.DATE.show(self.lowest)} to {Unit.DATE.show(self.highest)}"


def tables_wanted(results: Results, code: str, has_code: Column) -> Iterator[TableWanted]:
    """Finds the tables behind a code that these rows have. It yields nothing for a code that is about no table."""
    work = results.caseload.model.work
    scope = results.scope
    if code in ABOUT_EDITIONS:
        reads = [(each.edition, each.day, each.rows) for each in work.edition_faults if each.code == code]
    elif code == NOT_LOADED:
        reads = [(each.edition, each.on, rows) for each, rows in work.lookups if not each.edition.is_loaded]
    else:
        reads = []
    for edition, day, condition in reads:
        rows = scope.column(condition) & has_code
        if rows.any():
            want = Want(code, _is_from_gad(work, edition))
            name = edition.table if want.is_from_gad else edition.sheet
            yield TableWanted(want, name, rows, scope.column(day)[rows])

    if code in _TRANCHE_TAKEN_EARLY and any(table.name == LGPS_EARLY for table in work.needs.tables):
        retires = work.factor_date
        npa = work[_TRANCHE_TAKEN_EARLY[code].npa_step]
        whole_years = complete_years(retires, npa)
        years_begun = choose(add_years(retires, whole_years) < npa, whole_years + 1, whole_years)
        want = Want(EARLY_REDUCTION_NEEDED, is_from_gad=False)
        yield TableWanted(want, LGPS_EARLY, has_code, scope.column(years_begun)[has_code])


def _is_from_gad(work: Workings, edition: Edition) -> bool:
    """Statutory rates, such as Bank Rate, are typed in. Only actuarial factors come from GAD."""
    return work.needs.table(edition.table).is_reviewed


def in_words(want: Want, spans: Mapping[str, Span]) -> str:
    """Says what to do about these tables, which are given by name with what each is wanted for."""
    if want.code == EARLY_REDUCTION_NEEDED:
        years = int(spans[LGPS_EARLY].highest)
        which = "one reduction, for one year"
        if years > 1:
            which = f"{_spelt_out(years)} reductions, for one to {_spelt_out(years)} years"
        return f"Type in {which} early, on sheet {LGPS_EARLY} of factors.xlsx."
    tables = _with_their_dates(spans, "table" if want.is_from_gad else "sheet")
    if want.is_from_gad:
        sentences = {
            NOT_LOADED: f"Load {tables}, from GAD's workbook, {_IMPORT}.",
            SUPERSEDED: f"Get the current {tables}, from GAD's factor guidance hub, as the factors held may be "
            f"superseded. Load the workbook {_IMPORT}.",
            TOO_EARLY: f"Check which edition applied of {tables}, as the first held was not yet in force.",
            EDITION_MISSING: f"Load any edition that is missing of {tables}. If none is, clear the older edition's "
            "'Doubtful after' in factors.xlsx.",
        }
    else:
        sentences = {
            NOT_LOADED: f"In factors.xlsx, type the figures on {tables}.",
            SUPERSEDED: f"In factors.xlsx, add any newer figures to {tables}. Then move its 'Doubtful after' date on.",
            TOO_EARLY: f"In factors.xlsx, add the earlier figures to {tables}.",
            EDITION_MISSING: f"In factors.xlsx, add any figures that are missing from {tables}. If none are, clear "
            "its 'Doubtful after' date.",
        }
    return sentences[want.code]


def _spelt_out(number: int) -> str:
    """Gives a small number as a word, since "Type 2 reductions" reads like the name of a kind of reduction."""
    return _SMALL_NUMBERS[number] if number < len(_SMALL_NUMBERS) else str(number)


def _with_their_dates(spans: Mapping[str, Span], noun: str) -> str:
    """Gives "table LR1, for 1 Apr 2024", with one span of dates for several tables if there are many."""
    names = sorted(spans)
    if len(names) <= 2 and len({span.dates for span in spans.values()}) > 1:
        return ", and ".join(f"{noun} {name}, for {spans[name].dates}" for name in names)
    whole = Span(min(span.lowest for span in spans.values()), max(span.highest for span in spans.values()))
    if len(names) > _TABLES_NAMED:
        names = [*names[: _TABLES_NAMED - 1], f"{len(names) - _TABLES_NAMED + 1} more"]
    return f"{noun}{'s' if len(names) > 1 else ''} {listed(names)}, for {whole.dates}"
