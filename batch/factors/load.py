"""Finding the factor file and loading it, with whatever it lacks borrowed from the packaged copy."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from batch.errors import CannotRun
from batch.factors.cells import factor_sheets
from batch.factors.format_1 import with_earlier_increases
from batch.factors.lacking import lacks_anything, lost_sheets, with_borrowed
from batch.factors.layout import FILE_NAME
from batch.factors.read_file import format_version, own_factors
from batch.workings.tables import Factors

PACKAGED = "the packaged factors.xlsx"
# A command reads at most the user's file, another to compare it with, the packaged copy, and one that it has saved.
_FILES_REMEMBERED = 4


def packaged_file() -> Path:
    """The copy inside an installed wheel, or the one at the top of a source checkout."""
    inside = Path(__file__).with_name(FILE_NAME)
    return inside if inside.exists() else Path(__file__).parents[2] / FILE_NAME


def find_factor_file(chosen: Path | None = None) -> Path:
    """The file that the user chose, or else the one in the current folder, or else the packaged copy."""
    if chosen:
        return chosen
    here = Path(FILE_NAME)
    return here if here.exists() else packaged_file()


def chosen_factors(chosen: Path | None) -> tuple[Path, Factors]:
    """Finds the factor file and loads it. Messages call the packaged copy by that name, and not by its path."""
    path = find_factor_file(chosen)
    fell_back = not chosen and path != Path(FILE_NAME)
    return path, load_factors(path, PACKAGED if fell_back else None)


def read_factor_file(path: Path) -> bytes:
    """The file's content, or a refusal that says why it cannot be had."""
    if not path.is_file():
        raise CannotRun(f"There is no factor file at {path}. Check the name; `pension-batch init` makes a fresh one.")
    try:
        return path.read_bytes()
    except PermissionError as error:
        raise CannotRun(f"{path} is locked, or you may not read it. Close it in Excel, and try again.") from error


def load_factors(path: Path, origin: str | None = None) -> Factors:
    """All the factors that a run with this file uses. `origin` is what messages call it, if not its path."""
    version, factors = _read(read_factor_file(path), origin or str(path))
    if version > 1 and not lacks_anything(factors):
        return factors
    _, packaged = _read(read_factor_file(packaged_file()), PACKAGED)
    if version == 1:
        factors = with_earlier_increases(factors, packaged)
    return with_borrowed(factors, packaged)


def load_without_borrowing(path: Path) -> Factors:
    """Only what the file itself holds, for a command that is about to add to it."""
    _, own = _read(read_factor_file(path), str(path))
    return own


@lru_cache(maxsize=_FILES_REMEMBERED)
def _read(content: bytes, origin: str) -> tuple[int, Factors]:
    """A file's format and its own factors. They are remembered by content, so that an edited file is read again."""
    sheets = factor_sheets(content, origin)
    version = format_version(sheets, origin)
    own = own_factors(sheets, version, origin)
    return version, replace(own, lost=lost_sheets(own, sheets))
