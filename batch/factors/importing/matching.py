"""Which of a workbook's tables is which of ours.

Civil Service tables are matched by name. Other schemes' workbooks have not been seen, so a table of theirs that
resembles one of ours is only proposed, for the user to confirm.
"""

import re
from collections import defaultdict
from dataclasses import dataclass

from batch.errors import CannotRun
from batch.factors.importing.shaping import edition_like
from batch.factors.importing.workbook import Labelled, Workbook, nations_in
from batch.schemes.civil_service import GB_PREFIX
from batch.workings.tables import Factors

# GAD begins the names of PCSPS tables with P1, and of alpha's with P2.
_CIVIL_SERVICE = ("P1", "P2")


@dataclass(frozen=True)
class _Likeness:
    """How one of our tables would appear. All but `nation` are patterns, and an empty one fits anything."""

    scheme: str
    nation: str | None = None
    identity: str = ""  # Its name, number or description.
    purpose: str = ""


_LGPS = "local government|lgps"
_TEACHERS = "teacher|tps"
_LATE = r"\blate|lrf"
_EARLY = r"\bearly|\berf"
_ACTIVE_NPA_65_BUT_NOT_CAREER_AVERAGE = r"(?s)(?=.*\b65\b)(?=.*active)(?!.*career)"
_LIKENESSES = {
    "LGPS_402": _Likeness(_LGPS, nation="ni", identity=r"\b402\b", purpose=_LATE),
    "LGPS_EARLY": _Likeness(_LGPS, nation="ni", purpose=_EARLY),
    "AFPS_402": _Likeness("armed forces|afps", identity=r"\b402\b|in.service", purpose=_LATE),
    "LR1": _Likeness(_TEACHERS, nation="ew", identity=r"\blr ?1\b"),
    "LR2": _Likeness(_TEACHERS, nation="ew", identity=r"\blr ?2\b"),
    "LR3": _Likeness(_TEACHERS, nation="ew", identity=r"\blr ?3\b"),
    "TEACHERS_EARLY": _Likeness(_TEACHERS, nation="ew", identity=_ACTIVE_NPA_65_BUT_NOT_CAREER_AVERAGE, purpose=_EARLY),
}


@dataclass(frozen=True)
class Pairing:
    """One of our tables, and the workbook's table for it. Unless it is sure, the user must confirm it."""

    ours: str
    theirs: Labelled
    is_sure: bool


def shares_names(workbook: Workbook, factors: Factors) -> bool:
    """Whether the workbook has tables whose names Great Britain and Northern Ireland both use."""
    return any(_is_civil_service(table, factors) for table in workbook.tables if not table.is_hidden)


def pairings(
    workbook: Workbook, factors: Factors, factor_set: str | None
) -> tuple[list[Pairing], dict[str, list[str]]]:
    """Gives the tables to take, and the names of the others by the reason that each is left."""
    candidates: dict[str, list[Pairing]] = defaultdict(list)
    left: dict[str, list[str]] = defaultdict(list)
    for table in workbook.tables:
        if table.is_hidden:
            left["hidden"].append(table.name)
        elif table.is_withdrawn:
            left["withdrawn"].append(table.name)
        elif pairing := _pairing(table, workbook, factors, factor_set):
            candidates[pairing.ours].append(pairing)
        else:
            left[_why_not_taken(table, workbook, factors)].append(table.name)

    taken = []
    for ours, rivals in candidates.items():
        sheets = [each.theirs.sheet for each in rivals]
        if len(rivals) == 1:
            taken.append(rivals[0])
        elif rivals[0].is_sure:
            raise CannotRun(
                f"{workbook.name} has {ours} on sheets {' and '.join(sheets)}. Import one with --table and --sheet."
            )
        else:
            left[f"any of which could be {ours}; choose with --table and --sheet"] = sheets
    return taken, left


def _pairing(table: Labelled, workbook: Workbook, factors: Factors, factor_set: str | None) -> Pairing | None:
    same_name = GB_PREFIX + table.our_name if factor_set == "gb" else table.our_name
    if _is_civil_service(table, factors) and same_name in factors.tables:
        return Pairing(same_name, table, is_sure=True)
    for ours, likeness in _LIKENESSES.items():
        if _is_labelled_like(table, likeness, workbook) and not _misfit(table, ours, factors):
            return Pairing(ours, table, is_sure=False)
    return None


def _why_not_taken(table: Labelled, workbook: Workbook, factors: Factors) -> str:
    """A table that is labelled like one of ours must not be passed over as if nobody needed it."""
    for ours, likeness in _LIKENESSES.items():
        if _is_labelled_like(table, likeness, workbook):
            return f"labelled like {ours}, but not read ({_misfit(table, ours, factors)})"
    if table.has_only_titles:
        words = f"{table.sheet} {table.label('description')}".lower()
        alike = [ours for ours, each in _LIKENESSES.items() if each.identity and re.search(each.identity, words)]
        return f"titled like {' or '.join(alike)}, but not clearly that scheme's" if alike else "not recognised"
    return "not used by any calculation"


def _is_civil_service(table: Labelled, factors: Factors) -> bool:
    if table.has_only_titles:
        return False
    # Any scheme might call a table "F".
    if table.our_name == "P1ER_F" and not re.search("(?i)civil|csps", table.label("scheme")):
        return False
    return table.our_name.startswith(_CIVIL_SERVICE) and table.our_name in factors.tables


def _is_labelled_like(table: Labelled, likeness: _Likeness, workbook: Workbook) -> bool:
    """Where a table's own labels do not give its scheme or nation, the workbook's are taken."""
    own_words = table.label("description" if table.has_only_titles else "scheme")
    scheme = f"{own_words} {workbook.name}" if table.has_only_titles else own_words or workbook.name
    if not re.search(likeness.scheme, scheme.lower()):
        return False
    nations = nations_in([own_words]) or workbook.nations
    if likeness.nation and nations and likeness.nation not in nations:
        return False
    words = " ".join([table.sheet, *table.labels.values()]).lower()
    return bool(re.search(likeness.identity, words) and re.search(likeness.purpose, words))


def _misfit(table: Labelled, ours: str, factors: Factors) -> str | None:
    """Says why a table's figures cannot be read as one of ours, if they cannot."""
    try:
        edition_like(table.figures, factors.editions(ours)[-1])
    except CannotRun as error:
        return str(error)
    return None
