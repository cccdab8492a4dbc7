"""What each calculation declares is what it uses, and a name that is wrong fails loudly."""

from dataclasses import replace
from itertools import product

import pytest

from batch.schemes import CALCULATIONS, CONVENTIONS, all_needs
from batch.workings.calculation import Model
from batch.workings.needs import ENGINE_NEEDS, NotDeclared
from batch.workings.units import Unit
from batch.workings.workings import NoSuchColumn

each_calculation = pytest.mark.parametrize("calculation", CALCULATIONS.values(), ids=CALCULATIONS)


def numbers_to_try(calculation):
    """None, one and several of its debits, children or years."""
    if calculation.repeating is None:
        return [()]
    return [(), (2020,), (2018, 2020)] if calculation.repeating.by_year else [(), (1,), (2, 3)]


def under_each_convention(calculation, factors):
    yield factors
    for convention in calculation.needs.conventions:
        for choice in convention.meanings.keys() - {convention.default}:
            yield factors.with_conventions({convention.name: choice})


def workings_of(calculation, factors):
    return Model.complete(calculation, factors, numbers_to_try(calculation)[-1]).work


@pytest.mark.slow
@each_calculation
def test_all_that_is_declared_is_used(calculation, factors, loaded):
    """The reverse needs no assertion: writing any of these models would fail."""
    required = [field.name for field in calculation.fields if field.required]
    works = []
    for tables, numbers in product((factors, loaded), numbers_to_try(calculation)):
        for chosen in under_each_convention(calculation, tables):
            works.append(Model.complete(calculation, chosen, numbers).work)
            works.append(Model.build(calculation, chosen, required, numbers).work)
    needs = calculation.needs
    assert {name for work in works for name in work.tables} >= {table.name for table in needs.tables}
    constants = {name for work in works for name in work.constants} - set(ENGINE_NEEDS.thresholds)
    assert constants == {*needs.constants, *needs.thresholds}
    assert {name for work in works for name in work.conventions} >= {each.name for each in needs.conventions}


def test_the_packaged_file_holds_just_what_is_declared(factors):
    needs = all_needs()
    assert factors.tables.keys() == needs.tables_by_name.keys()
    assert sorted(factors.constants) == sorted([*needs.constants, *needs.thresholds])
    assert factors.conventions == {name: each.default for name, each in CONVENTIONS.items()}
    assert (factors.borrowed, factors.lost) == ((), ())
    waiting = {name for name in factors.tables if not factors.is_loaded(name)}
    assert waiting == {name for name, table in needs.tables_by_name.items() if table.supplied_by_user}


def test_calculations_that_share_a_name_declare_it_alike():
    needs = all_needs()
    for declared in (needs.tables, needs.conventions):
        assert len({each.name for each in declared}) == len(declared)


@each_calculation
def test_the_columns_declared_for_corrections_exist(calculation, factors):
    work = workings_of(calculation, factors)
    headlines = {headline.step.name for headline in work.headlines}
    benefits = set(vars(calculation.benefits).values()) - {None}
    assert benefits == headlines & {"total_pension", "total_lump_sum"}

    fields = {field.name: field for field in calculation.fields}
    dates = set(vars(calculation.increase_dates).values()) - {None}
    possible = {"beginning_date", "last_day_of_service", "as_at_date"}
    if calculation.id == "arrears":  # Its last day of service places only the revaluation.
        possible.remove("last_day_of_service")
    assert dates == fields.keys() & possible

    if payment := calculation.payment:
        assert calculation.benefits.pension
        for name in (payment.starts_on, payment.born_on):
            assert (fields[name].unit, fields[name].required) == (Unit.DATE, True)
        assert all(work.column(name).unit.is_money for name in payment.career_average)
        early_factors = [work.column_if_present(name) for name in payment.early_factors]  # Some wait for a table.
        assert all(step is None or step.unit is Unit.FACTOR for step in early_factors)
        assert payment.stated_multiplier == ("pi_multiplier" if "pi_multiplier" in fields else None)
        assert bool(payment.deferred_if) == ("retiring_from" in fields)
        if payment.deferred_if:
            assert payment.deferred_if.choice in fields[payment.deferred_if.input].choices


@pytest.mark.parametrize(
    ("slip", "error"),
    [
        (lambda work: work.table("LR1"), NotDeclared),
        (lambda work: work.has_figures("TEACHERS_EARLY"), NotDeclared),
        (lambda work: work.constant("afps_npa"), NotDeclared),
        (lambda work: work.constant("likely_most_accrual"), NotDeclared),
        (lambda work: work.convention("lps_months"), NotDeclared),
        (lambda work: work["multiplyer"], NoSuchColumn),
        (lambda work: work.all_like("frist_*"), NoSuchColumn),
        (lambda work: work.column("pensoin"), NoSuchColumn),
        (lambda work: work.column_if_present("retirement_date"), NoSuchColumn),
        (lambda work: work.main_factor("total_pensoin", work["multiplier"]), NoSuchColumn),
    ],
)
def test_a_wrong_name_fails_loudly(slip, error, factors):
    calculation = replace(CALCULATIONS["pension-increase"], mistakes=lambda work, member: slip(work))
    with pytest.raises(error):
        workings_of(calculation, factors)


def test_a_column_that_the_extract_lacks_is_no_slip(factors):
    work = Model.build(
        CALCULATIONS["pension-increase"], factors, ("date_of_birth", "beginning_date", "as_at_date")
    ).work
    assert work.column_if_present("last_day_of_service") is None
    assert work.column_if_present("leaving_date") is None
    assert work.column_if_present("beginning_date") is work.column("beginning_date")
