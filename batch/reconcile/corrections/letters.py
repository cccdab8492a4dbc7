"""What a letter to each member needs, for Word's mail merge: a row for each person who has a correction ready.

Word ignores a cell's number format, so every amount and date is text, written as it should be printed. A member must be
told how the amount was worked out, and pension is taxed in the tax year in which it was due, so the parts are given.
"""

import numpy as np
import pyarrow as pa

from batch.extracts.columns.corrections import OF_LETTERS
from batch.extracts.formats.sheet import joined
from batch.reconcile.corrections.addressees import Addressees
from batch.reconcile.corrections.cases import Cases
from batch.reconcile.corrections.groups import Groups
from batch.reconcile.corrections.letter_awards import awards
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


def letters_listing(cases: Cases, terms: CorrectionTerms, has_a_row_not_compared: Column) -> Listing:
    """Lists the people, with all of a person's ready employments added together. The mask is of all our rows."""
    addressees = Addressees(cases)
    identifiers = cases.identifiers.take(addressees.first)
    texts = {
        **{part: plain(identifiers[part]) for part in NAME_PARTS},
        **_about_the_case(addressees, terms),
        "more_to_come": _more_to_come(addressees, has_a_row_not_compared),
        **awards(addressees),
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


def _about_the_case(addressees: Addressees, terms: CorrectionTerms) -> dict[str, pa.Array]:
    cases = addressees.cases
    pensioners = cases.pensioners
    people = addressees.people
    ready = addressees.ready
    return {
        "action": listed_by_group(cases.decisions.action.take(ready), people, " and "),
        "cause": listed_by_group(pensioners.difference.cause_in_words.take(ready), people, " "),
        "retirement_date": _retirement_dates(addressees),
        "date_of_death": printed_dates(pensioners.history.date_of_death[addressees.first]),
        "correction_date": printed_dates(np.full(len(people), terms.correction_date)),
    }


def _retirement_dates(addressees: Addressees) -> pa.Array:
    """Lists each person's dates, earliest first."""
    start = addressees.cases.pensioners.start[addressees.ready]
    order = np.argsort(start, kind="stable")
    return listed_by_group(printed_dates(start[order]), Groups(addressees.people.of_row[order]), " and ")


def _more_to_come(addressees: Addressees, has_a_row_not_compared: Column) -> pa.Array:
    pensioners = addressees.cases.pensioners
    has_a_row_waiting = np.isin(addressees.person, addressees.person[addressees.cases.decisions.is_waiting])
    is_unfinished = has_a_row_waiting | has_a_row_not_compared[pensioners.our_row] | pensioners.lump_sum_was_missed
    return only_where(addressees.any(is_unfinished), _MORE_TO_COME)


def _rates(addressees: Addressees) -> dict[str, pa.Array]:
    cases = addressees.cases
    now = np.where(cases.pensioners.history.has_died, np.nan, cases.proof.payroll_rate)
    return {
        "pension_in_payment": printed_pounds(addressees.total_of_records(now)),
        "pension_to_pay": printed_pounds(addressees.total_of_records(cases.pension_to_pay)),
        "monthly_to_pay": printed_pounds(addressees.total_of_records(monthly(cases.pension_to_pay))),
    }


def _sums(addressees: Addressees) -> dict[str, pa.Array]:
    cases = addressees.cases
    sums = one_off_sums(cases)
    owed = addressees.total(sums.to_pay + sums.owed_to_estate) / 100
    overpaid = addressees.total(sums.to_recover + sums.overpaid_to_estate) / 100
    has_lump_sum = addressees.any(cases.pensioners.difference.lump_sum_was_compared)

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


def _tax_years(addressees: Addressees) -> dict[str, pa.Array]:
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
