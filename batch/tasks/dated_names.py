"""Putting the time in a result's name, so that no run replaces another's, and finding those results again."""

import re
from datetime import datetime
from pathlib import Path


def _names_beside(path: Path) -> list[str]:
    return [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []


def dated(path: Path) -> Path:
    """Puts the time in a file's name, and a number too if that name is taken."""
    dated_stem = f"{path.stem}-{datetime.now():%Y-%m-%d-%H%M%S}"
    names_there = _names_beside(path)
    stem = dated_stem
    number = 1
    # Any ending counts as taken, because one run may write several files, such as STEM.corrections.csv.
    while any(name.startswith(f"{stem}.") for name in names_there):
        number += 1
        stem = f"{dated_stem}-{number}"
    return path.with_name(stem + path.suffix)


def dated_versions(path: Path) -> list[Path]:
    """Lists the names that `dated` has given to this path, oldest first.

    A name counts even if a file for each calculation, such as STEM.alpha.csv, was written in its place.
    """
    pattern = re.compile(
        rf"(?P<stem>{re.escape(path.stem)}-(?P<time>\d{{4}}-\d\d-\d\d-\d{{6}})(?:-(?P<number>\d+))?)"
        rf"(?:\.[a-z-]+)?{re.escape(path.suffix)}",
        re.IGNORECASE,
    )
    found = filter(None, map(pattern.fullmatch, _names_beside(path)))
    stems = {(name["time"], int(name["number"] or 1)): name["stem"] for name in found}
    return [path.with_name(stems[when] + path.suffix) for when in sorted(stems)]
