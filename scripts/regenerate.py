"""Rewrites every file that is made from the definitions: python -m scripts.regenerate"""

import io
from datetime import timedelta
from pathlib import Path

from batch.factors.load import load_factors, packaged_file
from batch.factors.printed import edition_text, settings_text
from batch.tasks.init import SAMPLE_ROWS, generated_files
from scripts.manual_pages import manual_pages
from tests.helpers import ROOT, made_up
from tests.reconcile.test_reconcile import FlatRate
from tests.schemes.second_model import SecondModel


def administrators_file(factors):
    """The LGPS sample as a system with a few habits would report it, worked by the second model."""
    lines = ["Member Ref,Total Pension (£)"]
    for number, cells in enumerate(made_up("lgps-late", SAMPLE_ROWS).to_dict("records"), 1):
        model = FlatRate(factors) if number % 8 == 0 else SecondModel(factors)
        if number % 8 == 3:
            cells["retirement_date"] += timedelta(1)
        pension = float(model("lgps-late", cells)[0]) + (250 if number == 17 else 0)
        member_id = cells["member_id"].replace("LG0000050", "LG50")
        lines.append(f"{member_id},{'tbc' if number == 29 else f'{pension:.2f}'}")
    return "\n".join(lines) + "\n"


def generated():
    factors = load_factors(packaged_file())
    snapshot = [line for editions in factors.tables.values() for edition in editions for line in edition_text(edition)]
    texts = {
        **manual_pages(factors),
        Path("tests/cases/factors.txt"): "\n".join([*snapshot, *settings_text(factors), ""]),
        Path("docs/examples/administrator.csv"): administrators_file(factors),
    }
    files = {path: text.encode() for path, text in texts.items()}
    for path, write in generated_files().items():
        write(content := io.BytesIO())
        files[path] = content.getvalue()
    return files


if __name__ == "__main__":
    for path, content in generated().items():
        (ROOT / path).parent.mkdir(exist_ok=True)
        (ROOT / path).write_bytes(content)
