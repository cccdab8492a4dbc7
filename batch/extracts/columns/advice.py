"""What a draft map says of each column that is not certain, such that accepting it all loses or doubles nothing."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import permutations

from batch.extracts.columns.map_lines import IGNORE, MULTIPLY_BY, NOT_NEEDED, VALUES
from batch.extracts.columns.names import THEIR_PREFIX
from batch.extracts.columns.near_misses import near_miss
from batch.extracts.columns.risky_suggestions import as_open_questions
from batch.extracts.columns.statuses import unclear_statuses
from batch.extracts.columns.suggestions import Specimen, Suggestion, suggest
from batch.extracts.columns.totals import Amounts, repeats_among, says_total
from batch.extracts.columns.unknown import names_a_measure
from batch.extracts.columns.usual import SURVIVORS, excuses_dates, may_be_own_benefit, usual_kind
from batch.extracts.columns.words import SHORT_PERIOD, header_words, is_status_header
from batch.schemes.circumstances import BEGINNING, CIRCUMSTANCES, DECEASED, DEFERRED, ENDING, LEAVING
from batch.schemes.pensioner import FACTS, RETIRING_FROM
from batch.wording import listed
from batch.workings.fields import Field, Repeating

# Whole numbers that are all above the first, and reach the second, are too large to be pensions in pounds.
_LEAST_IN_PENCE = 10_000
_MOST_IN_POUNDS = 200_000
# Stands for the input of a column that has none yet, so that it too can be found to be a total.
_UNKNOWN_INPUT = "?"
_OPTIONAL_DATES = "|".join(each.answered_by for each in (BEGINNING, ENDING, LEAVING))
_LUMP_SUM = r"\b(lump|ls|grant|rg|cash|pcls)\b"
_OPEN_PERIOD = re.compile(r"(?P<what>\w+)_(?P<side>pre|post)(?P<year>\d{4})")
_UNLESS_IT_MATTERS = "Ignore it only if it does not change the figure."
_IF_PART_OF_THE_BENEFITS = (
    "If they are part of the benefits, as a transfer in is, choose the input that they are to be added to. "
    "Otherwise ignore it."
)


def advise(
    specimens: Mapping[int, Specimen], certain: Mapping[int, str], fields: Sequence[Field], group: Repeating | None
) -> dict[int, Suggestion]:
    """Gives each column that is not certain an input, or else advice, or says that it is not needed."""
    found = suggest(specimens, certain, fields, group)
    found |= as_open_questions(specimens, found, fields)
    found |= _sixtieths(specimens, found)
    found |= _totals(specimens, certain, _inputs(certain, found), fields)
    found |= _wider_periods(specimens, certain, _inputs(certain, found))
    given = {*certain.values(), *(each.ours for each in found.values())}
    return {
        column: _with_units(each, found.get(column) or _without_an_input(each, fields, group, given))
        for column, each in specimens.items()
        if column not in certain
    }


def _inputs(certain: Mapping[int, str], found: Mapping[int, Suggestion]) -> dict[int, str]:
    """Names the input of each column, as it would be if every suggestion so far were accepted."""
    return {**certain, **{column: each.ours for column, each in found.items() if each.is_an_input}}


def _sixtieths(specimens: Mapping[int, Specimen], found: Mapping[int, Suggestion]) -> dict[int, Suggestion]:
    """Beside a column for 80ths, 60 is an accrual rate and not a pension age, so it is no guide to an input."""
    words = {column: set(header_words(each.header).split()) for column, each in specimens.items()}
    if not any("80" in each for each in words.values()):
        return {}
    why = "It may be 60ths, and not pension with an NPA of 60. Choose the input that it belongs in."
    return {
        column: Suggestion("", why)
        for column, each in found.items()
        if each.ours.startswith("npa60") and "60" in words[column] and words[column].isdisjoint({"npa", "nra"})
    }


def _totals(
    specimens: Mapping[int, Specimen], certain: Mapping[int, str], inputs: Mapping[int, str], fields: Sequence[Field]
) -> dict[int, Suggestion]:
    """Takes back each suggestion that would count an amount both in a total and in its parts."""
    # An amount is not "counted already" in a column that the award leaves out, such as what payroll pays.
    beside = {each.name for each in fields if each.is_beside_the_award}
    uncounted = {column for column, name in inputs.items() if name in beside or name.startswith(THEIR_PREFIX)}
    benefits = {
        n: each
        for n, each in specimens.items()
        if each.is_amounts and n not in uncounted and not usual_kind(each.header, each.contents, fields)
    }
    amounts = {n: Amounts(each.header, inputs.get(n, _UNKNOWN_INPUT), each.pence) for n, each in benefits.items()}
    changed = {}
    for column in benefits:
        if says_total(amounts[column].header) and (parts := _parts_beside(column, amounts, inputs)):
            changed[column] = _about_total(amounts[column], parts)
    for repeat in repeats_among(amounts):
        others = listed([repr(amounts[part].header) for part in repeat.of])
        if repeat.column in certain:
            why = f"It seems to be counted already, in {amounts[repeat.column].header!r}."
            changed |= {part: Suggestion(IGNORE if repeat.is_whole else "", why) for part in repeat.of}
        elif repeat.is_whole and all(part in inputs for part in repeat.of):
            changed[repeat.column] = Suggestion(IGNORE, f"It is {repeat.relation} {others}, and so is counted already.")
        elif repeat.column in inputs or says_total(amounts[repeat.column].header):
            why = f"It is {repeat.relation} {others}. Give an input to it or to them, not both."
            changed[repeat.column] = Suggestion("", why)
    return {column: each for column, each in changed.items() if column not in certain}


def _wider_periods(
    specimens: Mapping[int, Specimen], certain: Mapping[int, str], inputs: Mapping[int, str]
) -> dict[int, Suggestion]:
    """Takes back a suggestion for a period that takes in another column's, as "pre 2015" does "pre 2009"."""
    periods = {column: period for column, name in inputs.items() if (period := _OPEN_PERIOD.fullmatch(name))}
    changed = {}
    for (wide, outer), (narrow, inner) in permutations(periods.items(), 2):
        is_wider = outer["year"] > inner["year"] if outer["side"] == "pre" else outer["year"] < inner["year"]
        is_alike = outer["what"] == inner["what"] and outer["side"] == inner["side"]
        if is_alike and is_wider and (specimens[narrow].pence <= specimens[wide].pence).all():
            why = (
                f"{specimens[wide].header!r} may include {specimens[narrow].header!r}. "
                "Give an input to the total or to its parts, not both."
            )
            changed[narrow if wide in certain else wide] = Suggestion("", why)
    return {column: each for column, each in changed.items() if column not in certain}


def _about_total(total: Amounts, parts: Sequence[Amounts]) -> Suggestion:
    names = listed([repr(each.header) for each in parts])
    if (total.pence == sum(each.pence for each in parts)).all():
        return Suggestion(IGNORE, f"It is the total of {names}, and so is counted already.")
    return Suggestion("", f"It may be a total that includes {names}. Give an input to it or to its parts, not both.")


def _parts_beside(total: int, amounts: Mapping[int, Amounts], inputs: Mapping[int, str]) -> list[Amounts]:
    """Finds the other columns of pension, or of lump sum, that have an input and that this total could include."""

    def is_lump_sum(column: int) -> bool:
        return bool(re.search(_LUMP_SUM, header_words(f"{amounts[column].header} {inputs.get(column, '')}")))

    return [
        each
        for column, each in amounts.items()
        if column in inputs and not says_total(each.header) and is_lump_sum(column) == is_lump_sum(total)
        if (each.pence <= amounts[total].pence).all()
    ]


def _without_an_input(
    specimen: Specimen, fields: Sequence[Field], group: Repeating | None, given: set[str]
) -> Suggestion:
    """Asks about a column that fits no input if it could still change a figure, and otherwise answers for the user."""
    header = specimen.header
    contents = specimen.contents
    kind = usual_kind(header, contents, fields)
    for circumstance in CIRCUMSTANCES:
        if kind is not SURVIVORS and contents.rows_giving_away(circumstance, header):
            return Suggestion("", f"It suggests {circumstance.noun}. {_UNLESS_IT_MATTERS}")
    holds_periods = any(re.fullmatch(SHORT_PERIOD, header_words(text)) for text in contents.distinct or ())
    if holds_periods or "freq" in header.lower():
        return Suggestion("", "It says how often something is paid. Ignore it only if the pensions are yearly amounts.")
    if not (kind and kind.may_hold_money) and (close := near_miss(header, fields, group, given)):
        return Suggestion("", f"It is a little like {close}. {_UNLESS_IT_MATTERS}")
    if kind and specimen.is_amounts and may_be_own_benefit(header):
        return Suggestion("", f"It may be {kind.noun}, or else a part of the benefits. {_UNLESS_IT_MATTERS}")
    if kind and (not contents.is_dates(header) or excuses_dates(kind, header) or not _takes(fields, _OPTIONAL_DATES)):
        return Suggestion(NOT_NEEDED, f"No part of the benefit: {kind.noun}.")
    if specimen.is_amounts:
        return Suggestion("", f"It holds amounts. {_IF_PART_OF_THE_BENEFITS}")
    if specimen.dates is not None:
        return Suggestion("", "It holds dates. Ignore it only if they are not of leaving, a death or increases.")
    status_matters = any(each.name == RETIRING_FROM.name and each is not RETIRING_FROM for each in fields)
    if is_status_header(header) and contents.filled and status_matters:
        codes = f"If so, choose retiring_from and explain any codes under {VALUES}."
        return Suggestion("", f"It may say who is deferred. {codes} {_UNLESS_IT_MATTERS}")
    for standing in (DEFERRED, DECEASED):
        if _takes(fields, standing.answered_by) and unclear_statuses(standing, header, contents):
            return Suggestion("", f"It may show {standing.noun}. {_UNLESS_IT_MATTERS}")
    if contents.with_pence and not names_a_measure(header):
        return Suggestion("", "It holds small numbers. Ignore it only if they are no part of the benefits.")
    if contents.with_pence:
        return Suggestion(
            IGNORE, "It holds small numbers. Check that they are not a percentage or factor that we need."
        )
    return Suggestion(NOT_NEEDED, "It holds no amounts or dates.")


def _takes(fields: Sequence[Field], pattern: str) -> bool:
    """Says whether the calculation has such an input of its own, and not just as a fact about a pensioner."""
    return any(re.search(pattern, each.name) and not any(each is fact for fact in FACTS) for each in fields)


def _with_units(specimen: Specimen, found: Suggestion) -> Suggestion:
    """Warns of amounts that may be in other units. Such a suggestion is not accepted until it has a multiplier."""
    if not specimen.is_amounts or found.ours in (IGNORE, NOT_NEEDED):
        return found
    contents = specimen.contents
    words = header_words(specimen.header)
    is_too_large = not contents.with_pence and contents.least >= _LEAST_IN_PENCE and contents.most > _MOST_IN_POUNDS
    if is_too_large or re.search(r"(?i)pence|\(p\)", specimen.header):
        advice = f"If it is in pence, put 0.01 under {MULTIPLY_BY}, and otherwise 1."
    elif re.search(r"month|\b(mth|mthly|p ?m|pcm)\b", words):
        advice = f"If it is monthly, put 12 under {MULTIPLY_BY}, and otherwise 1."
    elif re.search(rf"\b({SHORT_PERIOD}|week|wk|qtr|000|k)\b", words):
        advice = f"Under {MULTIPLY_BY}, put the number that makes it pounds a year."
    else:
        return found
    return replace(found, why=f"{found.why} {advice}")
