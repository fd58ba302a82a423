"""Tells a fault in a lab's own code from a student's, and names its file and line."""

import contextlib
import copy
import functools
import io
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from autograder import kit
from autograder.checks.definitions import Lab
from autograder.checks.layout import Layout
from autograder.errors import UsageError
from autograder.intake.text import source_text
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


def call_solution(lab: Lab, name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
    """The solution is the instructor's own code, so the judge may run it."""
    args, kwargs = [*map(_copied, args)], {key: _copied(value) for key, value in kwargs.items()}
    with lab.layouts[-1].inside(), contextlib.redirect_stdout(io.StringIO()):
        return _solution(lab.layouts)[name](*args, **kwargs)


@contextlib.contextmanager
def solution_wrapped(lab: Lab, names: Sequence[str], wrap: Callable[..., Any]) -> Iterator[None]:
    """Meanwhile the solution calls `wrap(name, function)` in place of each of these."""
    with lab.layouts[-1].inside(), contextlib.redirect_stdout(io.StringIO()):
        namespace = _solution(lab.layouts)
    real = {name: namespace[name] for name in names}
    namespace.update({name: wrap(name, function) for name, function in real.items()})
    try:
        yield
    finally:
        namespace.update(real)


def fault_in_a_check(lab: Lab, error: Exception) -> str:
    if lab.spec != lab.name and (places := _places(error, lab.layouts[-1].folder)):
        return f"{places}: {_words(error)}"
    return "".join(traceback.format_exception(error, limit=-3))


def fault_in_a_test_function(lab: Lab, seen: Observation | None) -> str:
    """A student may call it wrongly. It is the author's fault if the solution meets it too."""
    error = seen.callback_error if seen else None
    if not (seen and error) or not (places := _places(error, lab.layouts[-1].folder)):
        return ""
    if not isinstance(error, NEVER_THE_STUDENTS):
        try:
            call_solution(lab, seen.function, *seen.arguments)
            return ""
        except Exception as again:
            if type(again) is not type(error) or _origin(again) != _origin(error):
                return ""
    return f"A test function failed at {places}: {_words(error)}"


@functools.cache
def _solution(layouts: tuple[Layout, ...]) -> dict[str, Callable[..., Any]]:
    namespace: dict[str, Any] = {"__name__": "solution", "__file__": str(layouts[-1].solution)}
    for path in (layout.solution for layout in layouts if layout.solution.exists()):
        exec(compile(source_text(path.read_bytes()), str(path), "exec"), namespace)
    return namespace


def _copied(value: Any) -> Any:
    return value if callable(value) else copy.deepcopy(value)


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
