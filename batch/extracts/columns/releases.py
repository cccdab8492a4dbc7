"""What each release knew, so that nothing added since can change how an older extract is read.

The rule is that a guess is made only from what the extract's maker could have known. We guess which row is the header,
whether a sheet lists details, which calculation it needs, and what a misspelt heading meant. Each guess uses the
calculations as they are recorded here. Anything else is "later", without its author doing anything:

- A later input is read under its own name and aliases, but is never guessed at. An older extract may have carried
  anything under that name, so a cell there that cannot be read is only a doubt.
- A later calculation takes a sheet only if no earlier one fits it. The one exception is its own template: a sheet or
  file that has exactly its name, and of whose columns it reads all that the earlier calculation would.

These records are history, and are never edited. Add one before the first change after a release.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache

from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation


@dataclass(frozen=True)
class Release:
    """What one release added. Inputs are listed by calculation, and `debit.date` is the date of each debit."""

    new_calculations: Mapping[str, str]
    new_inputs: Mapping[str, str] = field(default_factory=dict)


_FIRST = Release(
    new_calculations={
        "added-years-capital": "date_of_birth sex calculation_date pension spouse_pension yield_pct",
        "afps-late": (
            "date_of_birth retirement_date retiring_from pre_npa_pension revaluation_factor service_start_date "
            "year.accrued"
        ),
        "augmentation-member": (
            "regulation date_of_birth sex resolution_date pension_increase pension_increase_at_55 "
            "spouse_pension_increase late_entrant grant_increase last_day_of_service arrears deferred cetv"
        ),
        "augmentation-survivor": (
            "regulation resolution_date spouse_date_of_birth spouse_sex spouse_pension_increase "
            "children_pension_increase arrears grant_increase child.date_of_birth child.pension_increase"
        ),
        "lgps-late": (
            "date_of_birth retirement_date pension_pre2009 pension_2009_2015 pension_pre2015 retirement_grant "
            "underpin_pension pension_post2015 credit_pension gmp_in_payment npa_date credit_npa_date councillor "
            "early_reduction_pct"
        ),
        "nuvos-age-addition": (
            "date_of_birth retirement_date last_day_of_service opening_year opening_balance previous_opening_balance "
            "partner_pct pension_debit debit_date pension_credit_member scheme_pays_debit year.accrued year.cpi_pct"
        ),
        "nuvos-lps": (
            "date_of_birth retirement_date last_day_of_service pension added_pension partner_pension pension_debit "
            "debit_date pension_credit_member scheme_pays_debit"
        ),
        "pcsps-early": (
            "section date_of_birth retirement_date npa retiring_from pension premium_pension added_pension "
            "linked_pension lump_sum pension_debit lump_sum_debit pi_multiplier debit_pi_multiplier "
            "last_day_of_service minimum_age pension_credit_member gmp scheme_pays_debit"
        ),
        "teachers-late": (
            "date_of_birth retirement_date retiring_from npa60_pension npa60_lump_sum npa65_pension_to_65 "
            "npa65_pension_after_65 additional_pension early_reduction_pct debit.type debit.npa debit.date "
            "debit.pension debit.lump_sum debit.pension_after_65 debit.service_to_65 debit.service_after_65"
        ),
    }
)
_SECOND = Release(
    new_calculations={
        "alpha": (
            "date_of_birth retirement_date last_day_of_service pension self_only_pension epa_1_pension epa_2_pension "
            "epa_3_pension"
        ),
        "arrears": (
            "date_of_birth start_date correction_date correct_pension paid_pension correct_lump_sum paid_lump_sum "
            "beginning_date before_increases end_date increases_at_any_age interest_basis"
        ),
        "pension-increase": (
            "date_of_birth pension beginning_date last_day_of_service as_at_date increases_at_any_age gmp sex"
        ),
    },
    new_inputs={
        "alpha": "factor_set",
        "nuvos-age-addition": "factor_set",
        "nuvos-lps": "factor_set",
        "pcsps-early": "beginning_date factor_set",
    },
)
RELEASES = (_FIRST, _SECOND)


def is_original(calculation: Calculation) -> bool:
    """Says whether the first release had this calculation."""
    return calculation.id in _FIRST.new_calculations


def is_released(calculation: Calculation) -> bool:
    """Says whether any release has had this calculation."""
    return any(calculation.id in release.new_calculations for release in RELEASES)


def original_calculations() -> list[Calculation]:
    """Lists the first release's calculations, with only the inputs that they had then."""
    return [as_introduced(each) for each in CALCULATIONS.values() if is_original(each)]


def as_introduced(calculation: Calculation) -> Calculation:
    """Leaves out the inputs that the calculation has gained since the release that brought it in."""
    for release in RELEASES:
        if calculation.id in release.new_calculations:
            return _with_only(calculation, release.new_calculations[calculation.id])
    return calculation


def as_last_released(calculation: Calculation) -> Calculation:
    """Leaves out the inputs that a released calculation has gained since the last release."""
    if not is_released(calculation):
        return calculation
    records = [record for release in RELEASES for record in (release.new_calculations, release.new_inputs)]
    return _with_only(calculation, " ".join(record[calculation.id] for record in records if calculation.id in record))


def gained_inputs(calculation: Calculation) -> set[str]:
    """Names the inputs whose columns an older extract may have carried unread, with anything in their cells.

    The second release refused a faulty cell in those that it added, so they are not among these.
    """
    from_the_start = {each.name for each in as_introduced(calculation).fields}
    always_checked = _SECOND.new_inputs.get(calculation.id, "").split()
    return {each.name for each in calculation.fields} - from_the_start.union(always_checked)


@cache
def _with_only(calculation: Calculation, recorded: str) -> Calculation:
    names = set(recorded.split())
    fields = tuple(each for each in calculation.fields if each.name in names)
    names -= {each.name for each in fields}
    repeating = None
    if group := calculation.repeating:
        items = tuple(item for item in group.fields if f"{group.noun}.{item.name}" in names)
        names -= {f"{group.noun}.{item.name}" for item in items}
        repeating = replace(group, fields=items) if items else None
    if names:
        raise LookupError(f"{calculation.id} was released with {', '.join(sorted(names))}, and must keep them.")
    return replace(calculation, fields=fields, repeating=repeating)
