"""Which files a task reads as extracts. The samples that `init` leaves must never be counted with real members."""

import hashlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from io import BytesIO
from pathlib import Path
from typing import IO

from batch.extracts.formats.paths import expand
from batch.reports.templates.extract_book import write_extract
from batch.samples import sample
from batch.schemes import CALCULATIONS
from batch.wording import counted, listed
from batch.workings.calculation import Calculation

SAMPLE_ROWS = 120  # Enough to fill the charts, and few enough that a first run is quick.
_SAMPLE_PREFIX = "sample-"
_LARGEST_SAMPLE_BYTES = 200_000  # Several times the largest, even once Excel has saved it again.
# The fingerprints of samples that an earlier release wrote, and that this one writes differently.
_EARLIER_SAMPLES = ("75c8379697f0436da20b25c4bd9e311dd5133b00b2594a59b393a82774b39f67",)  # Arrears.


def sample_name(calculation: Calculation) -> str:
    return f"{_SAMPLE_PREFIX}{calculation.id}.xlsx"


def write_sample(calculation: Calculation, file: IO[bytes]) -> None:
    write_extract(file, calculation, sample(calculation, SAMPLE_ROWS))


def extract_files(paths: Sequence[Path], notes: list[str], others: Iterable[Path] = ()) -> list[Path]:
    """Lists the extracts that these paths stand for, and notes any samples among them.

    A file that is named outright is always read. Otherwise the `others`, such as a map that merely lies in the same
    folder, are left out, and so is a sample whose folder also has a real extract.
    """
    not_extracts = {path.resolve() for path in others}
    files = [file for file in expand(paths, notes) if file in paths or file.resolve() not in not_extracts]
    if all(file in paths for file in files):
        return files

    samples = list(filter(_is_our_sample, files))
    folders_in_use = {file.resolve().parent for file in files if file not in samples}
    set_aside = [file for file in samples if file not in paths and file.resolve().parent in folders_in_use]
    if set_aside:
        folders = listed(sorted({str(file.parent) for file in set_aside}))
        notes.append(
            f"We set aside the made-up members in {counted(len(set_aside), 'sample file')} in {folders}, "
            "since there is a real extract there. Delete them when you like."
        )

    kept = [file for file in files if file not in set_aside]
    unasked = [file for file in kept if file.name.startswith(_SAMPLE_PREFIX) and file not in paths]
    if unasked and any(not file.name.startswith(_SAMPLE_PREFIX) for file in kept):
        notes.append(
            f"Along with your files, we read {listed([file.name for file in unasked])}. "
            "Delete any that hold made-up members."
        )
    return kept


def _is_our_sample(file: Path) -> bool:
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
