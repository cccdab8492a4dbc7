"""Writing files so that a failure never leaves half a result, or harms one that was there."""

import errno
import os
import re
import secrets
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO, TypeVar

from batch.errors import CannotRun

# A virus scanner or an indexer may hold a new file for a moment.
_RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)
_ABANDONED_AFTER_SECONDS = 3600  # A run that is still alive writes to its file far more often than this.
_LONGEST_NAME_KEPT = 80  # A partial file's name must stay within the system's limit, however long its target's is.
_STANDARD_OUTPUT = 1
_PARTIAL = re.compile(r"\.(?P<target>.+)\.[0-9a-f]{8}\.partial")
_Result = TypeVar("_Result")


def _patiently(action: Callable[[], _Result]) -> _Result:
    """Tries an action again while its file is held by another program, and then once more to raise the error."""
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(seconds)
    return action()


def is_closed_pipe(error: BaseException) -> bool:
    """Whether the program that read our standard output has gone."""
    is_invalid_argument = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    if sys.platform == "win32" and is_invalid_argument:
        # Windows says this of a closed pipe, but also of any fault that has no number of its own, such as a lost drive.
        return stat.S_ISFIFO(os.fstat(_STANDARD_OUTPUT).st_mode)
    return isinstance(error, BrokenPipeError)


def _lock(file: IO[bytes]) -> None:
    """Marks a file as in use, or fails if it is. Windows needs no mark, as it will not delete an open file."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _new_partial(target: Path) -> Path:
    """Names the hidden file that stands in for the target until it is whole."""
    return target.with_name(f".{target.name[:_LONGEST_NAME_KEPT]}.{secrets.token_hex(4)}.partial")


def _clear_abandoned(target: Path) -> None:
    """Deletes the partial files of runs that were killed, since they hold members' data."""
    for path in target.parent.glob(".*.partial"):
        name = _PARTIAL.fullmatch(path.name)
        if not name:
            continue
        with suppress(OSError):
            is_for_this_target = name["target"] == target.name[:_LONGEST_NAME_KEPT]
            is_old = time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS
            if is_for_this_target or is_old:
                with path.open("rb") as file:
                    _lock(file)  # This fails if a live run has the file.
                path.unlink()


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


class Outputs:
    """Files written under temporary names, to be renamed together once all are whole."""

    def __init__(self, *, force: bool, protected: Iterable[Path]) -> None:
        self._force = force
        self._protected = list(protected)
        self._temporary: dict[Path, Path] = {}
        self._open: list[IO[bytes]] = []
        self._new_folders: list[Path] = []

    @property
    def targets(self) -> list[Path]:
        return list(self._temporary)

    def check(self, target: Path) -> None:
        """Refuses a target that must not or cannot be written."""
        if not target.exists():
            return
        if any(source.exists() and target.samefile(source) for source in self._protected):
            raise CannotRun(f"{target} is an input or a factor file, and is never written over. Choose another name.")
        if not target.is_file():
            raise CannotRun(f"{target} is a folder or a device. Give a file name, such as results.xlsx.")
        if not self._force:
            raise CannotRun(f"{target} already exists. Choose another name, or add --force to replace it.")
        for lock in (f"~${target.name}", f".~lock.{target.name}#"):
            if target.with_name(lock).exists():
                raise CannotRun(
                    f"{target} seems to be open in Excel. Close it and try again; "
                    f"if nobody has it open, delete the hidden file {lock} beside it."
                )
        if not target.stat().st_mode & stat.S_IWUSR:
            raise CannotRun(f"{target} is read-only. Choose another name, or make it writable.")
        target.open("r+b").close()  # Windows refuses this while Excel has the file.

    def reserve(self, target: Path) -> Path:
        """Gives the temporary file to write for this target, and makes any folders that it needs."""
        self.check(target)
        missing_folders = [folder for folder in target.parents if not folder.exists()]
        for folder in reversed(missing_folders):
            folder.mkdir()
            self._new_folders.append(folder)
        _clear_abandoned(target)
        temporary = _new_partial(target)
        self._temporary[target] = temporary
        temporary.touch(exist_ok=False)
        return temporary

    def try_out(self, target: Path) -> None:
        """Fails now, before the long work, if this target could not be written later."""
        _patiently(self.reserve(target).unlink)
        del self._temporary[target]

    def scratch(self, target: Path) -> IO[bytes]:
        """Opens working space beside the target, so that member data never lands in the system's temporary folder."""
        file = tempfile.TemporaryFile(dir=target.parent)  # noqa: SIM115
        self._open.append(file)
        return file

    def keep_open(self, target: Path) -> IO[bytes]:
        """Opens the temporary file for this target. It is closed when the outputs are committed or cleaned up."""
        temporary = self.reserve(target)
        file = _patiently(lambda: temporary.open("w+b"))
        self._open.append(file)
        with suppress(OSError):  # Some network drives have no locks.
            _lock(file)
        return file

    def commit(self) -> None:
        """Gives every file its real name. All are checked first, as one may have been opened during the run."""
        for file in self._open:
            file.close()
        for target, temporary in self._temporary.items():
            _patiently(partial(_flush, temporary))
            self.check(target)
        for target, temporary in self._temporary.items():
            if target.exists():
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            _patiently(partial(temporary.replace, target))
        self._new_folders.clear()

    def clean_up(self) -> None:
        """Removes whatever was not committed, and any folder that was made for it."""
        for file in self._open:
            with suppress(OSError):
                file.close()
        for temporary in self._temporary.values():
            with suppress(OSError):
                _patiently(partial(temporary.unlink, missing_ok=True))
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                folder.rmdir()


@contextmanager
def writing(target: Path, *, force: bool = False, protected: Iterable[Path] = ()) -> Iterator[Outputs]:
    """Everything reserved inside the block appears when it ends, or nothing does."""
    outputs = Outputs(force=force, protected=protected)
    try:
        yield outputs
        outputs.commit()
    except OSError as error:
        if is_closed_pipe(error):
            raise
        raise CannotRun(f"Could not write {target}: {_cause_and_remedy(error)}.") from error
    finally:
        outputs.clean_up()


def _cause_and_remedy(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return "the disk is full. Free some space, or write to another drive"
    if isinstance(error, PermissionError):
        return "it is open in Excel, or you may not write there. Close it, or choose another place"
    return f"{error.strerror or error}. Check the folder and the name"
