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
from datetime import datetime
from functools import partial
from itertools import count
from pathlib import Path
from typing import IO, TypeVar

from batch.errors import CannotRun

# A virus scanner or an indexer may hold a new file for a moment.
_RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4, 0.8, 1.5, 2.0)
_ABANDONED_AFTER_SECONDS = 3600
_PARTIAL = re.compile(r"\.(.+)\.[0-9a-f]{8}\.partial")
_Result = TypeVar("_Result")


def _patiently(action: Callable[[], _Result]) -> _Result:
    for seconds in _RETRY_SECONDS:
        with suppress(PermissionError):
            return action()
        time.sleep(seconds)
    return action()


def is_closed_pipe(error: BaseException) -> bool:
    """Windows reports one as an invalid argument."""
    on_windows = os.name == "nt" and isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def _lock(file: IO[bytes]) -> None:
    """Marks a file as in use, or fails if it is. Windows needs no mark, as it will not delete an open file."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _clear_abandoned(target: Path) -> None:
    """A run that was killed leaves members' data in its partial file."""
    for path in target.parent.glob(".*.partial"):
        with suppress(OSError):
            name = _PARTIAL.fullmatch(path.name)
            if name and (name[1] == target.name[:80] or time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS):
                with path.open("rb") as file:
                    _lock(file)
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
        """The temporary file to write for this target."""
        self.check(target)
        for folder in reversed([folder for folder in target.parents if not folder.exists()]):
            folder.mkdir()
            self._new_folders.append(folder)
        _clear_abandoned(target)
        temporary = target.with_name(f".{target.name[:80]}.{secrets.token_hex(4)}.partial")
        self._temporary[target] = temporary
        temporary.touch(exist_ok=False)
        return temporary

    def try_out(self, target: Path) -> None:
        """Fails now, before the long work, if this target could not be written later."""
        _patiently(self.reserve(target).unlink)
        del self._temporary[target]

    def scratch(self, target: Path) -> IO[bytes]:
        """Working space beside the target, so that member data never lands in the system's temporary folder."""
        self._open.append(tempfile.TemporaryFile(dir=target.parent))  # noqa: SIM115
        return self._open[-1]

    def keep_open(self, target: Path) -> IO[bytes]:
        temporary = self.reserve(target)
        self._open.append(_patiently(lambda: temporary.open("w+b")))
        with suppress(OSError):  # Some network drives have no locks.
            _lock(self._open[-1])
        return self._open[-1]

    def commit(self) -> None:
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
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            remedy = "the disk is full. Free some space, or write to another drive"
        elif isinstance(error, PermissionError):
            remedy = "it is open in Excel, or you may not write there. Close it, or choose another place"
        else:
            remedy = f"{error.strerror or error}. Check the folder and the name"
        raise CannotRun(f"Could not write {target}: {remedy}.") from error
    finally:
        outputs.clean_up()


def dated(path: Path) -> Path:
    """The name with the time in it, and a number too if that is taken."""
    stem = f"{path.stem}-{datetime.now():%Y-%m-%d-%H%M%S}"
    taken = [each.name for each in path.parent.iterdir()] if path.parent.is_dir() else []
    stems = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
    return path.with_name(
        next(each for each in stems if not any(name.startswith(f"{each}.") for name in taken)) + path.suffix
    )
