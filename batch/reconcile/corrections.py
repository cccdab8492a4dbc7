"""Putting members right: those whose pension or lump sum differs, as an `arrears` extract and its results."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.columns.names import WHO
from batch.extracts.contents.member_data import find_members
from batch.extracts.formats.sheet import mask_of
from batch.extracts.formats.typed import table_sheet
from batch.extracts.options import ReadOptions
from batch.reconcile.causes import MONTHLY, OR, PENSION_INCREASES, THEIR_TABLE, codes_in
from batch.reconcile.diagnosis import Diagnosis
from batch.reconcile.ours import DOUBTS, OLD_FACTORS
from batch.reconcile.patterns.increases import beginning_dates
from batch.reconcile.reconciliation import Reconciliation
from batch.reconcile.rows import NONE, members_in, text_at
from batch.reconcile.trial import Trial
from batch.results.arrays import constant, from_arrow, plain, to_arrow
from batch.results.caseload import CALCULATION, MEMBER, MESSAGES, RECORD, STATUS, Heading, Role
from batch.results.control_totals import ControlTotals
from batch.results.recalculation import Recalculation
from batch.schemes.arrears import ARREARS
from batch.workings.calendar import Column
from batch.workings.member import Input
from batch.workings.payment import Payment
from batch.workings.rounding import whole_units
from batch.workings.units import Unit

_AMOUNTS = {"total_pension": "pension", "total_lump_sum": "lump_sum"}
_RESULTS = ("corrected_pension", "pension_arrears", "lump_sum_arrears", "interest", "total_due", "old_overpayment")
CAUSE = Heading("cause", "Likely cause, not proven")
_SCHEME = Heading("reconciled_as", "Reconciled as", role=Role.SOURCE)
_WHY = Heading("left_out_because", "Left out because")
LEFT_OUT = {
    DOUBTS: "Ours rests on an input that is in doubt. Mend or confirm it.",
    "factors_in_doubt": "Our factors may be superseded, or were not yet in force. Load the right ones.",
    THEIR_TABLE: "Their system holds another table, which may be the right one.",
    MONTHLY: "The two figures are for different periods.",
    PENSION_INCREASES: "Their figure is a later rate, not the pension at the start.",
    "beginning_date_needed": "A deferred pension's increases run from leaving. Give last_day_of_service.",
    "not_yet_in_payment": "The pension starts after the date of the correction.",
    "not_a_retirement": "The calculation gives no pension from a retirement date.",
}


@dataclass(frozen=True)
class Terms:
    to: float  # The correction date.
    interest_basis: str


@dataclass
class Due:
    """In pence. A member counts as owed or as overpaid by their own total."""

    members_owed: int = 0
    owed: int = 0
    interest: int = 0
    members_overpaid: int = 0
    overpaid: int = 0


def _causes(diagnosis: Diagnosis, names: list[str], rows: Column) -> tuple[Column, list[str]]:
    """A code for each row, and for each code the causes of both its amounts."""
    notes = [diagnosis.labels[name].cause for name in names]
    codes = [each.codes[rows] for each in notes]
    distinct, code = np.unique(np.column_stack(codes), axis=0, return_inverse=True)
    texts = ([each.texts[n] for each, n in zip(notes, line, strict=True) if n != NONE] for line in distinct)
    return code, [OR.join(dict.fromkeys(OR.join(each).split(OR))) for each in texts]


def _is_deferred(trial: Trial, payment: Payment) -> Column:
    answer = payment.deferred_if
    status = trial.model.work.column_if_present(answer.input) if answer else None
    if answer is None or not isinstance(status, Input):
        return np.zeros(trial.rows, dtype=bool)
    deferred: Column = trial.value(status.name) == status.field.options.index(answer.choice)
    return deferred


def _extract(diagnosis: Diagnosis, keys: pa.Table, terms: Terms) -> pa.Table | None:
    """A row for each member whose pension or lump sum differs, with any reason to leave it out."""
    ours = diagnosis.ours
    names = [name for name in _AMOUNTS if name in diagnosis.paired.differs]
    rows = np.flatnonzero(members_in({name: diagnosis.paired.differs[name] for name in names}))
    if not len(rows):
        return None
    trial = ours.trial(rows)
    keys = keys.take(ours.start + rows)
    payment = ours.caseload.calculation.payment
    cause, causes = _causes(diagnosis, names, rows)
    begins = beginning_dates(trial)
    start = trial.input_or_blank(payment.starts_on if payment else None)
    needs_beginning = (
        payment is not None and payment.before_increases and (payment.always_deferred | _is_deferred(trial, payment))
    )
    reasons = [
        mask_of(plain(keys[DOUBTS]).is_valid()),
        mask_of(plain(keys[OLD_FACTORS])),
        *(
            np.array([code in codes_in(each) for each in causes])[cause]
            for code in (THEIR_TABLE, MONTHLY, PENSION_INCREASES)
        ),
        np.isnan(begins) & needs_beginning,
        start > terms.to,
        np.full(len(rows), payment is None),
    ]
    columns = {
        **{name: keys[name] for name in (MEMBER.name, RECORD.name, *WHO) if name in keys.column_names},
        CAUSE.name: pa.array(causes, pa.string()).take(cause),
        _SCHEME.name: keys[CALCULATION.name],
        _WHY.name: text_at(pa.array(list(LEFT_OUT)), np.select(reasons, range(len(reasons)), NONE)),
        "date_of_birth": to_arrow(trial.input_or_blank(payment.born_on if payment else None), Unit.DATE),
        "start_date": to_arrow(start, Unit.DATE),
        "correction_date": to_arrow(np.full(len(rows), terms.to), Unit.DATE),
    }
    for name, amount in _AMOUNTS.items():
        paid = diagnosis.paired.theirs[name][rows] / 100 if name in names else np.full(len(rows), np.nan)
        columns[f"correct_{amount}"] = to_arrow(
            ours.columns[name][rows] if name in names else paid, Unit.MONEY, ~np.isnan(paid)
        )
        columns[f"paid_{amount}"] = to_arrow(paid, Unit.MONEY)
    columns |= {
        "beginning_date": to_arrow(begins, Unit.DATE),
        "before_increases": pa.repeat("Y" if payment and payment.before_increases else "N", len(rows)),
        **dict.fromkeys(("end_date", "increases_at_any_age"), pa.nulls(len(rows), pa.string())),
        "interest_basis": pa.repeat(terms.interest_basis, len(rows)),
    }
    return pa.table(columns)


class Corrections:
    def __init__(self, recalc: Recalculation, found: Reconciliation, terms: Terms) -> None:
        self.terms = terms
        self.tables = list[pa.Table]()
        self.alerts = list[str]()
        self.due = defaultdict[str, Due](Due)
        self.without_figure = 0
        who = [MEMBER, RECORD, *recalc.who_headings, CAUSE]
        self.left_out_headings = [*who, _WHY, _SCHEME]
        self.headings = [
            *who,
            STATUS,
            Heading(_RESULTS[0], "Yearly pension to pay from the correction date", Unit.MONEY, Role.RESULT),
            *(Heading(name, name.replace("_", " ").capitalize(), Unit.MONEY, Role.RESULT) for name in _RESULTS[1:]),
            MESSAGES,
            *(Heading(each.name, each.label, each.unit, Role.INPUT) for each in ARREARS.fields),
            CALCULATION,
            _SCHEME,
        ]
        extracts = [table for each in found.diagnoses if (table := _extract(each, found.ours.keys, terms)) is not None]
        self.left_out = [table.filter(table[_WHY.name].is_valid()) for table in extracts]
        self.reasons = Counter(reason for table in self.left_out for reason in table[_WHY.name].to_pylist())
        kept = [table.filter(table[_WHY.name].is_null()) for table in extracts]
        if any(map(len, kept)):
            self._calculate(pa.concat_tables(kept).combine_chunks(), recalc)
            if found.their_cells:
                self.alerts.append("SETTLE WHOSE TABLE IS RIGHT BEFORE PAYING. The other corrections rest on ours too.")

    @property
    def members(self) -> int:
        return sum(map(len, self.tables))

    def _calculate(self, extract: pa.Table, recalc: Recalculation) -> None:
        inputs = extract.select([MEMBER.name, RECORD.name, *(each.name for each in ARREARS.fields)])
        members = find_members([table_sheet("Corrections", inputs)], ReadOptions(ARREARS.id), [], skip_lines=False)
        arrears = Recalculation.prepare(members, recalc.factors, strict=recalc.strict)
        totals = ControlTotals(arrears)
        for results in totals.counting(arrears.results()):
            about = extract.slice(self.members, len(results))
            has_figure = results.status == 0
            columns = {name: about[name] for name in about.column_names} | {
                CALCULATION.name: constant(ARREARS.id, len(results))
            }
            columns |= {name: results.table[name] for name in results.table.column_names}
            columns |= {name: to_arrow(from_arrow(columns[name]), Unit.MONEY, has_figure) for name in _RESULTS}
            self.tables.append(pa.table({heading.name: columns[heading.name] for heading in self.headings}))
            self._add_up(self.tables[-1].filter(has_figure))
            self.without_figure += int(np.count_nonzero(~has_figure))
        if totals.factor_alerts:
            self.alerts.append(
                "BANK RATE OR THE INCREASES MAY BE OUT OF DATE for these arrears. See the corrections' messages, "
                "and bring sheet BANK_RATE of the factor file up to date."
            )

    def _add_up(self, table: pa.Table) -> None:
        total, interest = (whole_units(from_arrow(table[name])).astype(np.int64) for name in ("total_due", "interest"))
        for cause in pc.unique(table[CAUSE.name]).to_pylist():
            here = mask_of(plain(pc.equal(table[CAUSE.name], cause)))
            due = self.due[cause]
            owed = here & (total > 0)
            overpaid = here & (total < 0)
            due.members_owed += int(owed.sum())
            due.owed += int(total[owed].sum())
            due.interest += int(interest[owed].sum())
            due.members_overpaid += int(overpaid.sum())
            due.overpaid -= int(total[overpaid].sum())

    @property
    def total(self) -> Due:
        return Due(*map(sum, zip(*(vars(each).values() for each in self.due.values()), strict=True)))
