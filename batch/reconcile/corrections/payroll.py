"""The instructions for payroll: a line for each payroll record that has a correction ready.

Payments, recoveries and estates each have their own column, so that no total nets one against another.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.correction_list import ACTION
from batch.reconcile.corrections.decisions import Action
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.listing import Listing, identifier_columns, pounds_column, who_columns
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.texts import listed_by_group, printed_pounds, sentences_together
from batch.reconcile.rows import only_where
from batch.results.arrays import to_arrow
from batch.results.caseload import MEMBER, RECORD, Heading, Role
from batch.schemes import pensioner
from batch.workings.calendar import Column
from batch.workings.rounding import whole_units
from batch.workings.units import Unit


@dataclass(frozen=True)
class OneOffSums:
    """Each row's `total_due` in the one column where it belongs, in pence and never negative."""

    to_pay: Column
    to_recover: Column
    owed_to_estate: Column
    overpaid_to_estate: Column


def one_off_sums(cases: Cases) -> OneOffSums:
    """Sorts the ready rows' sums. Every other row has nought in each."""
    due = cases.pence("total_due")
    rows_to = cases.decisions.rows_to
    return OneOffSums(
        to_pay=due * rows_to[Action.PAY],
        to_recover=-due * rows_to[Action.RECOVER],
        owed_to_estate=np.maximum(due, 0) * rows_to[Action.ESTATE],
        overpaid_to_estate=np.maximum(-due, 0) * rows_to[Action.ESTATE],
    )


def monthly(yearly: Column) -> Column:
    """Gives a twelfth of a yearly rate, to the nearest penny."""
    twelfth: Column = np.floor((whole_units(yearly) + 6) / 12) / 100
    return twelfth


def _rate_not_explained(gaps: Column) -> pa.Array:
    direction = pc.if_else(gaps > 0, " higher", " lower")
    return joined("The rate is ", printed_pounds(np.abs(gaps)), " a year", direction, " than we can explain.")


def payroll_listing(cases: Cases, terms: CorrectionTerms) -> Listing:
    """Lists the payments, then the recoveries, and then the estates."""
    ready = np.flatnonzero(cases.decisions.is_ready)
    lines = Groups.by(cases.proof.records.of_row[ready])
    first = ready[lines.first_rows]
    identifiers = cases.identifiers.take(first)

    def total(pence: Column) -> Column:
        return lines.total(pence[ready]) / 100

    def apart(pence: Column) -> Column:
        return np.where(total(pence) > 0, total(pence), np.nan)

    sums = one_off_sums(cases)
    total_due = total(cases.pence("total_due"))
    is_estate = cases.pensioners.history.has_died[first]
    is_recovery = ~is_estate & ((total_due < 0) | ~lines.any(cases.decisions.rows_to[Action.PAY][ready]))
    action = pc.if_else(is_estate, Action.ESTATE.value, pc.if_else(is_recovery, Action.RECOVER.value, Action.PAY.value))

    yearly = cases.pension_to_pay[first]
    has_new_rate = ~np.isnan(yearly)
    has_both = (total(sums.to_pay + sums.owed_to_estate) > 0) & (total(sums.to_recover + sums.overpaid_to_estate) > 0)
    person = cases.pensioners.person[ready]
    member_ids = listed_by_group(cases.identifier(MEMBER.name).take(ready), lines)
    excess_cash = lines.total(np.nan_to_num(cases.proof.cash_put_over_maximum[ready]))
    notes = [
        only_where(~has_new_rate & ~is_estate, "The rate is still to be changed: we do not have payroll's own."),
        only_where(lines.any(cases.pensioners.lump_sum_was_missed[ready]), "The lump sum was not checked."),
        only_where(lines.highest(person) > lines.lowest(person), joined("This line is for members ", member_ids, ".")),
        only_where(has_both, "One of this record's pensions was underpaid, and another overpaid."),
        only_where(
            excess_cash > 0, joined("The cash taken is now ", printed_pounds(excess_cash), " over the maximum.")
        ),
        _rate_not_explained(cases.rate_not_explained[first]),
        only_where(is_estate, "Any death grant may change too."),
    ]
    change_date = to_arrow(np.full(len(first), terms.correction_date), Unit.DATE, has_new_rate)
    columns = [
        *who_columns(identifiers, with_record=False),
        *identifier_columns(identifiers, pensioner.PAYROLL_NUMBER, pensioner.NI_NUMBER),
        (ACTION, action),
        pounds_column(pensioner.PENSION_IN_PAYMENT.name, "Yearly rate now", cases.proof.payroll_rate[first]),
        pounds_column("pension_to_pay", "Yearly rate to pay", yearly),
        pounds_column("monthly_to_pay", "Monthly rate to pay", monthly(yearly)),
        (Heading("rate_from", "From", Unit.DATE, Role.RESULT), change_date),
        pounds_column("to_pay", "One-off sum to pay", apart(sums.to_pay)),
        pounds_column("to_recover", "One-off sum to recover", apart(sums.to_recover)),
        pounds_column("owed_to_estate", "Owed to the estate", apart(sums.owed_to_estate)),
        pounds_column("overpaid_to_estate", "Overpaid before death", apart(sums.overpaid_to_estate)),
        # Each is taxed in its own way, so payroll needs them apart.
        pounds_column("pension_arrears", "Pension arrears", total(cases.pence("pension_arrears")), Role.OUTCOME),
        pounds_column("lump_sum_arrears", "Lump sum arrears", total(cases.pence("lump_sum_arrears")), Role.OUTCOME),
        pounds_column("interest", "Interest, estimated", total(cases.pence("interest")), Role.OUTCOME),
        pounds_column("total_due", "These three together", total_due, Role.OUTCOME),
        (RECORD, listed_by_group(cases.identifier(RECORD.name).take(ready), lines)),
        (Heading("accepted_by", "Accepted by"), listed_by_group(cases.decisions.accepted_by.take(ready), lines)),
        (Heading("note", "Take care"), sentences_together(notes, len(first))),
    ]
    return Listing.of(columns, np.lexsort((first, is_recovery, is_estate)))
