"""Names the file and the line of a fault in a lab's own code."""

import contextlib
import traceback
from collections.abc import Iterator
from pathlib import Path

from autograder.engine import kit
from autograder.engine.errors import UsageError
from autograder.engine.lab.definitions import Lab


@contextlib.contextmanager
def blamed_on_the_author(folder: Path) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if not (places := authors_places(error, folder)):
            raise
        raise UsageError(f"{places}: {error_in_words(error)}") from None


def authors_line(lab: Lab) -> str:
    """The line of the lab's own files that is running."""
    frames = (frame for frame, _ in traceback.walk_stack(None))
    own = (f for f in frames if Path(f.f_code.co_filename).is_relative_to(lab.layout.folder))
    return next((f"{frame.f_code.co_filename}, line {frame.f_lineno}" for frame in own), "")


def authors_places(error: BaseException, folder: Path) -> str:
    """The innermost line of the author's, and the one that led there."""
    lines = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        lines.append((error.filename or "", error.lineno))
    own = [f"{file}, line {line}" for file, line in lines if Path(file).is_relative_to(folder)]
    if not own and not isinstance(error, UsageError):
        shared = kit.PACKAGE / "labs"
        own = [f"{file}, line {line}" for file, line in lines if Path(file).is_relative_to(shared)]
    if own and own[0] != own[-1]:
        return f"{own[-1]} (called from {own[0]})"
    return own[-1] if own else ""


def error_in_words(error: BaseException) -> str:
    if isinstance(error, UsageError):
        return str(error)
    return f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
