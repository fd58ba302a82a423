"""Runs an edited version of the student's code, for a bounded number of steps."""

import ast
import contextlib
import sys
from collections.abc import Iterator
from types import FrameType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from autograder.sandbox.worker import versions
from autograder.sandbox.worker.loader import FLAGS, Loader

MAX_STEPS = 60_000
#: Compiling text is quick. Only text with one of these may need `versions.adapted`.
MAY_NEED_ADAPTING = ("float(", "int(", "math", "copy=")


class TooManySteps(BaseException):
    """Not an Exception, so that `except Exception` does not swallow it."""


class Blank:
    """Stands for pyplot's functions and all that they return, and draws nothing."""

    def __init__(self) -> None:
        self.was_used = False

    def __call__(self, *args: Any, **kwargs: Any) -> "Blank":
        self.was_used = True
        return self

    __getitem__ = __setitem__ = __call__

    def __getattr__(self, name: str) -> "Blank":
        if name.startswith("__"):
            raise AttributeError(name)
        return self

    def __iter__(self) -> Iterator["Blank"]:
        return iter([self, self])  # As in `fig, ax = plt.subplots()`.


class Trials:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._as_loaded = dict(loader.namespace), dict(loader.functions)
        self._pyplot = {
            name: value
            for name, value in vars(plt).items()
            if getattr(value, "__module__", "") == plt.__name__ and not name.startswith("_")
        }
        self._patch: Any = None
        self._steps = 0
        self._lines: dict[tuple[str, int], None] = {}
        self._sorts: dict[str, str] = {}

    @contextlib.contextmanager
    def running(self, report: dict[str, Any], patch: Any, draws: bool) -> Iterator[None]:
        """`patch` is a cell's name, a line number, and the statements that now begin there."""
        blank, self._steps, self._lines, self._sorts = Blank(), 0, {}, {}
        try:
            self._apply(patch)
            if not draws:
                vars(plt).update(dict.fromkeys(self._pyplot, blank))
            sys.settrace(self._on_call)
            yield
        finally:
            sys.settrace(None)
            vars(plt).update(self._pyplot)
            lines = [] if patch else list(self._lines)[:2000]
            report["trace"] = (self._steps, lines, blank.was_used, list(self._sorts.items())[:300])

    def _apply(self, patch: Any) -> None:
        if patch == self._patch:
            return
        self._patch = None
        self._loader.namespace.clear()
        self._loader.namespace.update(self._as_loaded[0])
        self._loader.functions.update(self._as_loaded[1])
        if patch:
            cell, line, text = patch
            source: Any = "\n" * (line - 1) + text
            if any(word in text.replace("print(", "") for word in MAY_NEED_ADAPTING):
                source = ast.Module([*map(versions.adapted, ast.parse(source).body)], [])
            self._loader.run_code(compile(source, cell, "exec", FLAGS))
        self._patch = patch

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        return self._on_line if frame.f_code.co_filename in self._loader.places.cells else None

    def _on_line(self, frame: FrameType, event: str, argument: Any) -> Any:
        if event == "line":
            self._lines[frame.f_code.co_filename, frame.f_lineno] = None
            self._steps += 1
            if self._steps > MAX_STEPS:
                raise TooManySteps
        elif not self._patch and len(self._sorts) < 300:  # It is returning or raising.
            known = {name: value for name, value in frame.f_locals.items() if value is not None}
            self._sorts |= {name: _sort_of(value) for name, value in known.items()}
        return self._on_line


def _sort_of(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return {0: "number", 1: "vector"}.get(value.ndim, "matrix")
    if isinstance(value, bool | np.bool_):
        return "flag"
    if isinstance(value, int | np.integer):
        return "count"
    if isinstance(value, float | np.floating):
        return "number"
    return "function" if callable(value) else "other"
