"""The list of the codes that reading can raise is complete, and has none to spare."""

import re

from batch.extracts.cells.problems import READING_CODES
from tests.helpers import ROOT


def test_every_reading_code_is_used_and_listed():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "batch" / "extracts").rglob("*.py"))
    raised = r'(?:Fault\(|(?<!\.)problem\(|Status\.\w+,|status,|about_cells\(source, [^"\n]+,)\s*"([a-z_]+)",'
    assert {"ragged_row"} < set(re.findall(raised, source)) <= set(READING_CODES)
    # A code is spelt out once in the list, and again where it is raised, unless a constant serves for both.
    unused = [code for code in READING_CODES if source.count(f'"{code}"') < 2 and source.count(code.upper()) < 3]
    assert not unused
