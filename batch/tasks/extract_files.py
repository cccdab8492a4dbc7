"""Which files a task reads as extracts. The samples that `init` leaves must never be counted with real members."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from batch.extracts.formats.paths import expand
from batch.tasks.sample_files import SAMPLE_PREFIX, is_our_sample
from batch.wording import counted, listed


def extract_files(paths: Sequence[Path], notes: list[str], others: Iterable[Path] = ()) -> list[Path]:
    """Lists the extracts that these paths stand for, and notes any samples among them.

    A file that is named outright is always read. Otherwise the `others`, such as a map that merely lies in the same
    folder, are left out, and so is a sample whose folder also has a real extract.
    """
    not_extracts = {path.resolve() for path in others}
    files = [file for file in expand(paths, notes) if file in paths or file.resolve() not in not_extracts]
    if all(file in paths for file in files):
        return files

    samples = list(filter(is_our_sample, files))
    folders_in_use = {file.resolve().parent for file in files if file not in samples}
    set_aside = [file for file in samples if file not in paths and file.resolve().parent in folders_in_use]
    if set_aside:
        folders = listed(sorted({str(file.parent) for file in set_aside}))
        notes.append(
            f"We set aside the made-up members in {counted(len(set_aside), 'sample file')} in {folders}, "
            "since there is a real extract there. Delete them when you like."
        )

    kept = [file for file in files if file not in set_aside]
    unasked = [file for file in kept if file.name.startswith(SAMPLE_PREFIX) and file not in paths]
    if unasked and any(not file.name.startswith(SAMPLE_PREFIX) for file in kept):
        notes.append(
            f"Along with your files, we read {listed([file.name for file in unasked])}. "
            "Delete any that hold made-up members."
        )
    return kept
