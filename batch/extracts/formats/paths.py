"""From the paths that the user gave to the sheets in them."""

import glob
import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from batch.errors import CannotRun, suggestion
from batch.extracts.formats import EXTENSIONS, OCCASIONAL, open_sheets
from batch.extracts.formats.sheet import Sheet


def expand(paths: Iterable[Path], notes: list[str]) -> list[Path]:
    """Lists each file once. Folders become their files, and wildcards are expanded, since Windows' shell does not."""
    files: dict[Path, Path] = {}
    for path in paths:
        if path.name.startswith("~$"):  # Excel's lock file, caught by a wildcard.
            continue
        found = [path]
        if path.is_dir():
            found = _extracts_in(path, notes)
        elif not path.exists() and ("*" in str(path) or "?" in str(path)):
            matching = map(Path, glob.glob(str(path).replace("[", "[[]")))  # noqa: PTH207
            found = sorted(each for each in matching if not each.name.startswith("~$"))
        if not found:
            raise CannotRun(f"There are no extracts in {path}. Put a file there that ends in {', '.join(EXTENSIONS)}.")
        for each in found:
            files.setdefault(each.resolve(), each)
    return list(files.values())


def _extracts_in(folder: Path, notes: list[str]) -> list[Path]:
    """Lists a folder's extracts, and notes what else it holds. Archives and web pages count only if they are all."""
    entries = sorted(each for each in folder.iterdir() if not each.name.startswith(("~$", ".")))
    has_usual_files = any(each.suffix.lower() in EXTENSIONS for each in entries)
    endings = EXTENSIONS if has_usual_files else tuple(OCCASIONAL)
    extracts = []
    for each in entries:
        if not each.is_dir() and each.suffix.lower() in endings:
            extracts.append(each)
        else:
            why = "Name it to have it read" if each.suffix.lower() in OCCASIONAL else "It is not an extract file"
            notes.append(f"{each}: not read. {why}.")
    return extracts


def open_files(files: Sequence[Path], wanted: Sequence[str] = ()) -> tuple[list[Sheet], list[Sheet]]:
    """Opens the files, and returns the sheets to read and those left out, as hidden or not asked for."""
    names = [file.name for file in files]
    # A name that the system could not decode must still be printable.
    labels = [
        os.fsencode(file.name if names.count(file.name) == 1 else file).decode(errors="replace") for file in files
    ]
    sheets = [sheet for file, label in zip(files, labels, strict=True) for sheet in open_sheets(file, label)]
    asked = [name.casefold() for name in wanted]
    named = [sheet.name for sheet in sheets if sheet.name]
    for name in wanted:
        if name.casefold() not in map(str.casefold, named):
            raise CannotRun(
                f"There is no sheet called {name!r}. {suggestion(name, named) if named else 'Leave out --sheet.'}"
            )
    if asked:  # A file without sheets, such as CSV, is always read.
        chosen = [each for each in sheets if each.name.casefold() in asked or not each.name]
    else:
        chosen = [each for each in sheets if not each.hidden]
    return chosen, [sheet for sheet in sheets if sheet not in chosen]
