"""Tells a fault in a lab's own code from a student's, and names its file and line."""

import contextlib
import traceback
from collections.abc import Iterator
from pathlib import Path

from autograder import kit
from autograder.checks.crashes import explain
from autograder.checks.definitions import Lab
from autograder.checks.runner import Runner
from autograder.errors import UsageError
from autograder.sandbox.observation import Observation

#: No argument that a student passes to a test function can cause these.
NEVER_THE_STUDENTS = (NameError, ImportError)


@contextlib.contextmanager
def blamed_on_the_author(folder: Path) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if not (places := _places(error, folder)):
            raise
        raise UsageError(f"{places}: {_words(error)}") from None


def authors_line(lab: Lab) -> str:
    """The line of the lab's own files that is running."""
    frames = (frame for frame, _ in traceback.walk_stack(None))
    own = (f for f in frames if Path(f.f_code.co_filename).is_relative_to(lab.layouts[-1].folder))
    return next((f"{frame.f_code.co_filename}, line {frame.f_lineno}" for frame in own), "")


def solutions_fault(lab: Lab, seen: Observation, called_from: str) -> str:
    if (error := seen.callback_error) and (places := _places(error, lab.layouts[-1].folder)):
        return f"{places}: {_words(error)}"
    if crash := seen.crash:
        return f"{crash.where} (called from {called_from}): {crash.kind}: {crash.message}"
    return f"{called_from}: the solution's {explain(seen).message}"


def fault_in_a_check(lab: Lab, error: Exception) -> str:
    if isinstance(error, UsageError):
        return str(error)
    if lab.spec != lab.name and (places := _places(error, lab.layouts[-1].folder)):
        return f"{places}: {_words(error)}"
    return "".join(traceback.format_exception(error, limit=-3))


def fault_in_a_test_function(run: Runner, seen: Observation | None) -> str:
    """A student may call it wrongly. It is the author's fault if the solution meets it too."""
    error = seen.callback_error if seen else None
    if not (seen and error) or not (places := _places(error, run.lab.layouts[-1].folder)):
        return ""
    if not isinstance(error, NEVER_THE_STUDENTS):
        if not run.solution.is_at_hand:
            return ""
        again = run.solution.call(seen.function, *seen.arguments, seen.setup).callback_error
        if not again or type(again) is not type(error) or _origin(again) != _origin(error):
            return ""
    return f"A test function failed at {places}: {_words(error)}"


def _places(error: BaseException, folder: Path) -> str:
    """The innermost line of the author's, and the one that led there."""
    lines = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        lines.append((error.filename or "", error.lineno))
    own = [f"{file}, line {line}" for file, line in lines if Path(file).is_relative_to(folder)]
    if not own and not isinstance(error, UsageError):
        shared = kit.PACKAGE / "labs"
        own = [f"{file}, line {line}" for file, line in lines if Path(file).is_relative_to(shared)]
    return own[-1] + f" (called from {own[0]})" * (own[0] != own[-1]) if own else ""


def _origin(error: BaseException) -> tuple[str, int | None]:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return frame.filename, frame.lineno


def _words(error: BaseException) -> str:
    if isinstance(error, UsageError):
        return str(error)
    return f"{type(error).__name__}: {error.msg if isinstance(error, SyntaxError) else error}"
