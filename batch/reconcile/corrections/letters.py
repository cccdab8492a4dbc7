"""What a letter to each member needs, for Word's mail merge: a row for each person who has a correction ready.

Word ignores a cell's number format, so every amount and date is text, written as it should be printed. A member must be
told how the amount was worked out, and pension is taxed in the tax year in which it was due, so the parts are given.
"""

import numpy as np
import pyarrow as pa

from batch.extracts.columns.corrections import OF_LETTERS
from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.listing import Filled, Listing, identifier_columns, who_columns
from batch.reconcile.corrections.noting import NAME_PARTS
from batch.reconcile.corrections.payroll import monthly, one_off_sums
from batch.reconcile.corrections.terms import CorrectionTerms
from batch.reconcile.corrections.texts import listed_by_group, printed_dates, printed_pounds, sentences_together
from batch.reconcile.rows import only_where
from batch.results.arrays import plain
from batch.results.caseload import Heading
from batch.schemes import pensioner
from batch.workings.calendar import Column
from batch.workings.fields import year_label

_MORE_TO_COME = "We are still checking another part of these benefits."


class _Addressees:
    """The ready rows, gathered by person."""

    def __init__(self, cases: Cases) -> None:
        self.cases = cases
        self.ready = np.flatnonzero(cases.decisions.is_ready)
        self.people = Groups.by(cases.pensioners.person[self.ready])
        self.first = self.ready[self.people.first_rows]

    def total(self, values: Column) -> Column:
        """Adds up each person's ready rows."""
        return self.people.total(values[self.ready])

    def total_of_records(self, rates: Column) -> Column:
        """Adds up a rate that each row shows for its whole payroll record, counting each record once."""
        is_counted = np.zeros(len(self.ready), dtype=bool)
        is_counted[Groups.by(self.people.of_row, self.cases.proof.records.of_row[self.ready]).first_rows] = True
        return self.people.total(np.where(is_counted, rates[self.ready], 0))


def letters_listing(cases: Cases, terms: CorrectionTerms) -> Listing:
    """Lists the people, with all of a person's ready employments added together."""
    addressees = _Addressees(cases)
    identifiers = cases.identifiers.take(addressees.first)
    texts = {
        **{part: plain(identifiers[part]) for part in NAME_PARTS},
        **_about_the_case(addressees, terms),
        **_awards(addressees),
        **_rates(addressees),
        **_sums(addressees),
        **_tax_years(addressees),
    }
    columns: list[Filled] = [
        *who_columns(identifiers, with_record=False),
        *identifier_columns(identifiers, pensioner.ADDRESS, pensioner.POSTCODE, pensioner.NI_NUMBER),
        *identifier_columns(identifiers, pensioner.PAYROLL_NUMBER),
        *((Heading(name, name), text) for name, text in texts.items()),
    ]
    return Listing.of(columns, np.argsort(addressees.first))


def _about_the_case(addressees: _Addressees, terms: CorrectionTerms) -> dict[str, pa.Array]:
    cases = addressees.cases
    pensioners = cases.pensioners
    people = addressees.people
    ready = addressees.ready
    has_more = np.isin(pensioners.person[addressees.first], pensioners.person[cases.decisions.is_waiting])
    has_more |= addressees.total(pensioners.lump_sum_was_missed) > 0
    return {
        "action": listed_by_group(cases.decisions.action.take(ready), people, " and "),
        "cause": listed_by_group(pensioners.difference.cause_in_words.take(ready), people, " "),
        "retirement_date": printed_dates(people.lowest(pensioners.start[ready])),
        "date_of_death": printed_dates(pensioners.history.date_of_death[addressees.first]),
        "correction_date": printed_dates(np.full(len(people), terms.correction_date)),
        "more_to_come": only_where(has_more, _MORE_TO_COME),
    }


def _awards(addressees: _Addressees) -> dict[str, pa.Array]:
    """Gives both awards as they stood at retirement, before commutation."""
    pensioners = addressees.cases.pensioners
    has_pension = pensioners.difference.pension_was_compared
    has_lump_sum = pensioners.difference.lump_sum_was_compared

    def printed(amounts: Column, was_compared: Column) -> pa.Array:
        total = addressees.total(np.where(was_compared, amounts, 0))
        return only_where(addressees.total(was_compared) > 0, printed_pounds(total))

    return {
        "pension_awarded": printed(pensioners.theirs.pension, has_pension),
        "correct_pension": printed(pensioners.ours.pension, has_pension),
        "lump_sum_awarded": printed(pensioners.theirs.lump_sum, has_lump_sum),
        "correct_lump_sum": printed(pensioners.ours.lump_sum, has_lump_sum),
    }


def _rates(addressees: _Addressees) -> dict[str, pa.Array]:
    cases = addressees.cases
    now = np.where(cases.pensioners.history.has_died, np.nan, cases.proof.payroll_rate)
    return {
        "pension_in_payment": printed_pounds(addressees.total_of_records(now)),
        "pension_to_pay": printed_pounds(addressees.total_of_records(cases.pension_to_pay)),
        "monthly_to_pay": printed_pounds(addressees.total_of_records(monthly(cases.pension_to_pay))),
    }


def _sums(addressees: _Addressees) -> dict[str, pa.Array]:
    cases = addressees.cases
    sums = one_off_sums(cases)
    owed = addressees.total(sums.to_pay + sums.owed_to_estate) / 100
    overpaid = addressees.total(sums.to_recover + sums.overpaid_to_estate) / 100
    has_lump_sum = addressees.total(cases.pensioners.difference.lump_sum_was_compared) > 0

    def printed(figure: str) -> pa.Array:
        return printed_pounds(addressees.total(cases.pence(figure)) / 100)

    return {
        "amount_owed": only_where(owed > 0, printed_pounds(owed)),
        "amount_overpaid": only_where(overpaid > 0, printed_pounds(overpaid)),
        "pension_arrears": printed("pension_arrears"),
        "lump_sum_arrears": only_where(has_lump_sum, printed("lump_sum_arrears")),
        "interest": printed("interest"),
        "total_due": printed("total_due"),
    }


def _tax_years(addressees: _Addressees) -> dict[str, pa.Array]:
    """Gives the pension's arrears as one list, which suits any letter, and then as a column for each year."""
    columns = {}
    lines = []
    for year, pence in addressees.cases.owing.pence_by_tax_year.items():
        amounts = addressees.total(pence) / 100
        if amounts.any():
            printed = printed_pounds(np.where(amounts != 0, amounts, np.nan))
            columns[f"arrears_{year_label(year).replace('/', '_')}"] = printed
            lines.append(joined(f"{year_label(year)}: ", printed))
    return {OF_LETTERS: sentences_together(lines, len(addressees.people), "; "), **columns}
