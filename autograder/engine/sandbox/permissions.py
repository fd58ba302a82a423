"""Where there is no Landlock, lets file permissions alone keep root's worker out of secrets."""

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from autograder.engine.sandbox.policy import library_folders

OWNERS_ONLY, PASSABLE = 0o7700, stat.S_IXOTH


def needs_permissions() -> bool:
    """Whether the worker will be another user, with no Landlock to limit what it reads."""
    if sys.platform != "linux" or os.geteuid() != 0:
        return False
    from autograder.engine.sandbox.worker.linux import LANDLOCK_ABI

    return not LANDLOCK_ABI


@contextlib.contextmanager
def way_to_python() -> Iterator[bool]:
    """Open a way to a Python that lies in a closed folder such as /root, and close it afterwards.

    Otherwise the worker would keep root's right to ignore permissions. Yields whether it is open.
    """
    import fcntl

    libraries = set(library_folders())
    goals = {*libraries, Path(tempfile.gettempdir()).resolve()}
    way = {folder for goal in goals for folder in goal.parents}
    with contextlib.ExitStack() as undo:
        try:
            lock = os.open("/", os.O_RDONLY)
            undo.callback(os.close, lock)
            fcntl.flock(lock, fcntl.LOCK_EX)  # Another run must not close the way under this one.
            closed = {folder for folder in way if not _is_open(folder)}
            if closed and all(map(_is_open, goals)):
                behind = [f for f in way if _is_in(f, closed) and not _is_in(f, libraries)]
                # All else there is closed first, so that even a killed run exposes only Python.
                for path in {p for folder in behind for p in folder.iterdir()} - way - goals:
                    if not path.is_symlink():
                        _change(undo, path, path.stat().st_mode & OWNERS_ONLY)
                for folder in closed:
                    _change(undo, folder, folder.stat().st_mode | PASSABLE)
            else:
                fcntl.flock(lock, fcntl.LOCK_UN)
        except OSError:
            undo.close()
        yield all(map(_is_open, way | goals))


def _change(undo: contextlib.ExitStack, path: Path, mode: int) -> None:
    old = path.stat().st_mode
    if mode != old:
        path.chmod(stat.S_IMODE(mode))
        undo.callback(_restore, path, stat.S_IMODE(old))


def _restore(path: Path, mode: int) -> None:
    with contextlib.suppress(FileNotFoundError):
        path.chmod(mode)


def _is_in(path: Path, folders: set[Path]) -> bool:
    return not folders.isdisjoint([path, *path.parents])


def _is_open(folder: Path) -> bool:
    return bool(folder.stat().st_mode & PASSABLE)
