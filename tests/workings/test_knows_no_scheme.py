"""The engine names no scheme, nor any table, constant or convention that belongs to one."""

import re

from batch.schemes import CALCULATIONS, all_needs
from batch.workings.needs import ENGINE_NEEDS
from tests.helpers import ROOT

SCHEMES = ("lgps", "teachers", "pcsps", "afps", "nuvos", "alpha", "civil service", "great britain", "northern ireland")
OTHER_WORDS = ("gb", "augmentation", "added years", "bank rate", "interest")
PLAIN_ENGLISH = {"arrears", "increases"}  # A calculation and a convention are called these, and so are everyday things.


def words_of(text):
    return f" {' '.join(re.findall('[a-z0-9]+', text.lower()))} "


def test_no_scheme_is_named_in_the_engine():
    needs = all_needs()
    declared = {*needs.tables_by_name, *needs.constants, *needs.thresholds, *(each.name for each in needs.conventions)}
    engines_own = {*ENGINE_NEEDS.thresholds, *(each.name for each in ENGINE_NEEDS.conventions)}
    names = {*SCHEMES, *OTHER_WORDS, *CALCULATIONS, *declared} - engines_own - PLAIN_ENGLISH
    folder = ROOT / "batch" / "workings"
    sources = {path.name: words_of(path.read_text(encoding="utf-8")) for path in folder.rglob("*.py")}
    assert "workings.py" in sources
    assert [(file, name) for file, text in sources.items() for name in names if words_of(name) in text] == []
