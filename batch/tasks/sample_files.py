"""The samples that `init` leaves in the input folder, and how to know one again."""

import hashlib
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import IO

from batch.reports.templates.extract_book import write_extract
from batch.samples import sample
from batch.schemes import CALCULATIONS
from batch.workings.calculation import Calculation

SAMPLE_ROWS = 120  # Enough to fill the charts, and few enough that a first run is quick.
SAMPLE_PREFIX = "sample-"
_LARGEST_SAMPLE_BYTES = 200_000  # Several times the largest, even once Excel has saved it again.
# The fingerprints of samples that an earlier release wrote, and that this one writes differently.
_EARLIER_SAMPLES = ("75c8379697f0436da20b25c4bd9e311dd5133b00b2594a59b393a82774b39f67",)  # Arrears.


def sample_name(calculation: Calculation) -> str:
    return f"{SAMPLE_PREFIX}{calculation.id}.xlsx"


def write_sample(calculation: Calculation, file: IO[bytes]) -> None:
    write_extract(file, calculation, sample(calculation, SAMPLE_ROWS))


def is_our_sample(file: Path) -> bool:
    """Whether a file has a sample's name and also every one of its cells. Someone may have typed over a sample."""
    for calculation in CALCULATIONS.values():
        if calculation.made_up and file.name == sample_name(calculation):
            try:
                is_small = file.stat().st_size <= _LARGEST_SAMPLE_BYTES
                return is_small and _holds_the_sample(file.read_bytes(), calculation.id)
            except OSError:
                return False  # Reading it as an extract will say what is wrong.
    return False


@lru_cache(maxsize=len(CALCULATIONS))
def _holds_the_sample(content: bytes, calculation_id: str) -> bool:
    fresh = BytesIO()
    write_sample(CALCULATIONS[calculation_id], fresh)
    if content == fresh.getvalue():
        return True
    try:
        found = _fingerprint(content)
    except Exception:  # Whatever the damage, reading it as an extract will say what is wrong.
        return False
    return found in (_fingerprint(fresh.getvalue()), *_EARLIER_SAMPLES)


def _fingerprint(content: bytes) -> str:
    """Sums up the filled cells of every sheet, so that saving a workbook again does not change it."""
    import openpyxl  # It is slow to load, and seldom needed.

    digest = hashlib.sha256()
    for sheet in openpyxl.load_workbook(BytesIO(content), read_only=True):
        sheet.reset_dimensions()  # The size that a sheet claims may leave out rows that were added.
        for row in sheet.iter_rows():
            for cell in row:
                if cell.value is not None:
                    digest.update(f"{cell.coordinate}={cell.value!r}\n".encode())
    return digest.hexdigest()
