"""Writes files whole, so that a killed run or a full disk leaves nothing half done."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from autograder.engine.errors import UsageError


def write(path: Path, content: str | bytes, *, to_the_disk: bool = False) -> None:
    """What cannot be made again should go `to_the_disk`, and so outlive a loss of power."""
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        if to_the_disk:
            with draft.open("r+b") as file:
                os.fsync(file.fileno())


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft, which takes the file's place once it is whole."""
    draft = draft_of(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        os.replace(draft, path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        is_locked = isinstance(error, PermissionError)
        advice = "If it is open in Excel or another program, close it" if is_locked else "Mend that"
        raise UsageError(
            f"{error.strerror or error}: cannot write {path}. {advice}, and run the command "
            "again. All that was written before is kept."
        ) from None


def draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.draft")
