"""Which of a workbook's tables is which of ours."""

import re
from collections import defaultdict
from dataclasses import dataclass

from batch.errors import CannotRun
from batch.factors.importing.workbook import Labelled, Workbook, nations_in
from batch.workings.tables import GB_PREFIX, Factors

_CIVIL_SERVICE = ("P1", "P2")


@dataclass(frozen=True)
class _Likeness:
    """How one of our tables would appear in a workbook that we have not seen."""

    scheme: str
    nation: str | None
    marks: str  # A pattern for its name, number or description.
    about: str


_LGPS = "local government|lgps"
_TEACHERS = "teacher|tps"
_LATE = "late|lrf"
_EARLY = "early|erf"
_UNSEEN = {
    "LGPS_402": _Likeness(_LGPS, "ni", r"\b402\b", _LATE),
    "LGPS_EARLY": _Likeness(_LGPS, "ni", r"", _EARLY),
    "AFPS_402": _Likeness("armed forces|afps", None, r"\b402\b|in.service", _LATE),
    **{f"LR{n}": _Likeness(_TEACHERS, "ew", rf"\blr ?{n}\b", "") for n in (1, 2, 3)},
    "TEACHERS_EARLY": _Likeness(_TEACHERS, "ew", r"(?s)(?=.*\b65\b)(?=.*active)(?!.*career)", _EARLY),
}


@dataclass(frozen=True)
class Pairing:
    ours: str
    theirs: Labelled
    is_sure: bool


def shares_names(workbook: Workbook, factors: Factors) -> bool:
    return any(_is_civil_service(each, factors) for each in workbook.tables if not each.is_hidden)


def _is_civil_service(table: Labelled, factors: Factors) -> bool:
    is_another_schemes = table.our_name == "P1ER_F" and not re.search("(?i)civil|csps", table.labels.get("scheme", ""))
    return table.our_name.startswith(_CIVIL_SERVICE) and table.our_name in factors.tables and not is_another_schemes


def _resembles(table: Labelled, ours: str, workbook: Workbook, factors: Factors) -> bool:
    likeness = _UNSEEN[ours]
    words = " ".join([table.sheet, *table.labels.values()]).lower()
    nations = nations_in([table.labels.get("scheme", "")]) or workbook.nations
    if not re.search(likeness.scheme, f"{table.labels.get('scheme') or workbook.name}".lower()):
        return False
    if likeness.nation and nations and likeness.nation not in nations:
        return False
    if not (re.search(likeness.marks, words) and re.search(likeness.about, words)):
        return False
    try:
        table.figures.edition_like(factors.editions(ours)[-1])
    except CannotRun:
        return False
    return True


def pairings(
    workbook: Workbook, factors: Factors, factor_set: str | None
) -> tuple[list[Pairing], dict[str, list[str]]]:
    """The tables to take, and the names of the others by the reason that each is left."""
    found = defaultdict(list)
    left = defaultdict(list)
    for table in workbook.tables:
        ours = (GB_PREFIX if factor_set == "gb" else "") + table.our_name
        if table.is_hidden or table.is_withdrawn:
            left["hidden" if table.is_hidden else "withdrawn"].append(table.name)
        elif _is_civil_service(table, factors) and ours in factors.tables:
            found[ours].append(Pairing(ours, table, is_sure=True))
        elif alike := [each for each in _UNSEEN if _resembles(table, each, workbook, factors)]:
            found[alike[0]].append(Pairing(alike[0], table, is_sure=False))
        else:
            left["not used by any calculation"].append(table.name)
    for ours, several in found.items():
        sheets = [each.theirs.sheet for each in several]
        if len(several) > 1 and several[0].is_sure:
            raise CannotRun(
                f"{workbook.name} has {ours} on sheets {' and '.join(sheets)}. Import one with --table and --sheet."
            )
        if len(several) > 1:
            left[f"any of which could be {ours}; choose with --table and --sheet"] = sheets
    return [each[0] for each in found.values() if len(each) == 1], left
