"""Rewrites every file that is made from the definitions: python -m scripts.regenerate"""

import io
from datetime import timedelta
from pathlib import Path

from batch.factors.load import load_factors, packaged_file
from batch.factors.printed import edition_text, settings_text
from batch.tasks.init import generated_files
from batch.tasks.sample_files import SAMPLE_ROWS
from batch.workings.tables import Factors
from scripts.manual_pages import manual_pages
from tests.helpers import ROOT, made_up
from tests.reconcile.mistaken_models import FlatRate
from tests.schemes.second_model import SecondModel

# The faults in the example of an administrator's file, by place in the sample. docs/reconciling.md counts them.
_FAULT_CYCLE = 8  # Each of the two habits comes round once in so many members.
_FLAT_RATE_AT = 0
_A_DAY_LATE_AT = 3
_UNEXPLAINED_MEMBER = 17
_UNEXPLAINED_POUNDS = 250
_UNREADABLE_MEMBER = 29
_MISTYPED_IDS = {"LG0000050": "LG50"}


def administrators_file(factors: Factors) -> str:
    """The LGPS sample as a system with a few habits would report it, worked by the second model."""
    lines = ["Member Ref,Total Pension (£)"]
    for number, cells in enumerate(made_up("lgps-late", SAMPLE_ROWS).to_dict("records"), 1):
        place_in_cycle = number % _FAULT_CYCLE
        model = FlatRate(factors) if place_in_cycle == _FLAT_RATE_AT else SecondModel(factors)
        if place_in_cycle == _A_DAY_LATE_AT:
            cells["retirement_date"] += timedelta(days=1)
        pension = float(model("lgps-late", cells)[0])
        if number == _UNEXPLAINED_MEMBER:
            pension += _UNEXPLAINED_POUNDS
        figure = "tbc" if number == _UNREADABLE_MEMBER else f"{pension:.2f}"
        member_id = _MISTYPED_IDS.get(cells["member_id"], cells["member_id"])
        lines.append(f"{member_id},{figure}")
    return "\n".join(lines) + "\n"


def factors_as_text(factors: Factors) -> str:
    """The whole factor file as text, so that a change to the workbook shows in a diff."""
    tables = [line for editions in factors.tables.values() for edition in editions for line in edition_text(edition)]
    return "\n".join([*tables, *settings_text(factors), ""])


def generated() -> dict[Path, bytes]:
    """What every generated file should hold, by its path from the top of the project."""
    factors = load_factors(packaged_file())
    texts = {
        **manual_pages(factors),
        Path("tests/cases/factors.txt"): factors_as_text(factors),
        Path("docs/examples/administrator.csv"): administrators_file(factors),
    }
    files = {path: text.encode() for path, text in texts.items()}
    for path, write in generated_files().items():
        content = io.BytesIO()
        write(content)
        files[path] = content.getvalue()
    return files


def regenerate(root: Path) -> None:
    """Writes the generated files under a folder. Nothing is written unless all can be made."""
    for path, content in generated().items():
        (root / path).parent.mkdir(parents=True, exist_ok=True)
        (root / path).write_bytes(content)


if __name__ == "__main__":
    regenerate(ROOT)
