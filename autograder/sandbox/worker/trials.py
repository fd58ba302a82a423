"""Runs a version of the student's code: edited, or recorded, or for a bounded number of steps."""

import ast
import builtins
import contextlib
import functools
import sys
from collections.abc import Callable, Iterator
from types import CodeType, FrameType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from autograder.sandbox.observation import SUPPLIED
from autograder.sandbox.worker import versions
from autograder.sandbox.worker.loader import FLAGS, Loader
from autograder.sandbox.worker.recorder import SEEN, Recorder, instrumented

MAX_STEPS = 60_000
#: Compiling text is quick. Only text with one of these may need `versions.adapted`.
MAY_NEED_ADAPTING = ("float(", "int(", "math", "copy=")


class TooManySteps(BaseException):
    """Not an Exception, so that `except Exception` does not swallow it."""


class Blank:
    """Stands for pyplot's functions and all that they return, and draws nothing."""

    def __call__(self, *args: Any, **kwargs: Any) -> "Blank":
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
        self._drawing = {
            id(value)
            for name, value in vars(plt).items()
            if getattr(value, "__module__", "") == plt.__name__ and not name.startswith("_")
        }
        self._applied: Any = None
        self._steps = 0

    @contextlib.contextmanager
    def running(
        self,
        report: dict[str, Any],
        recorder: Recorder | None,
        blocks: list[Any],
        draws: bool,
        is_bounded: bool,
        supply: Callable[[str], Any] | None,
    ) -> Iterator[None]:
        """Each block is a cell's name, the student's numbers of its lines, its text, and a flag."""
        self._steps = 0
        vars(builtins)[SUPPLIED] = functools.partial(_supplied, supply)
        vars(builtins)[SEEN] = _unseen
        blanked = []
        try:
            self._apply(blocks, records=recorder is not None)
            if recorder:
                vars(builtins)[SEEN] = recorder.seen
            blanked = [] if draws else self._drawing_functions()
            for names, name, _ in blanked:
                names[name] = Blank()
            if is_bounded:
                sys.settrace(self._on_call)
            yield
        finally:
            sys.settrace(None)
            vars(builtins)[SEEN] = _unseen
            for names, name, function in blanked:
                names[name] = function
            report["steps"] = self._steps
            report["record"] = recorder and recorder.report()

    def _drawing_functions(self) -> list[tuple[dict[str, Any], str, Any]]:
        """Wherever they were imported to: a real one fails if those that it calls are blank."""
        modules = {plt, sys.modules.get("pylab", plt)}
        return [
            (names, name, value)
            for names in (self._loader.namespace, *map(vars, modules))
            for name, value in names.items()
            if id(value) in self._drawing
        ]

    def _apply(self, blocks: list[Any], *, records: bool) -> None:
        if (blocks, records) == self._applied:
            return
        self._loader.namespace.clear()
        self._loader.namespace.update(self._as_loaded[0])
        self._loader.functions.update(self._as_loaded[1])
        self._applied = None
        for number, (cell, lines, text, is_edited) in enumerate(blocks):
            try:
                code = _compiled(cell, lines, text, number if records else None)
                self._loader.run_code(code)
            except Exception:
                if is_edited:  # Otherwise, as in loading, a bad statement costs only itself.
                    raise
        self._applied = blocks, records

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        return self._on_line if frame.f_code.co_filename in self._loader.places.cells else None

    def _on_line(self, frame: FrameType, event: str, argument: Any) -> Any:
        self._steps += event == "line"
        if self._steps > MAX_STEPS:
            raise TooManySteps
        return self._on_line


@functools.lru_cache(maxsize=64)
def _compiled(cell: str, numbers: str, text: str, recorded_as: int | None) -> CodeType:
    lines = [int(number) for number in numbers.split()]
    is_in_place = lines == list(range(lines[0], lines[0] + len(lines)))
    needs_adapting = any(word in text.replace("print(", "") for word in MAY_NEED_ADAPTING)
    if is_in_place and recorded_as is None and not needs_adapting:
        return compile("\n" * (lines[0] - 1) + text, cell, "exec", FLAGS)
    tree = ast.parse(text)
    if recorded_as is not None:
        tree = instrumented(tree, recorded_as)
    for statement in tree.body:
        versions.adapted(statement)
    for node in map(vars, ast.walk(tree)):
        if "lineno" in node:
            line = lines[node["lineno"] - 1]
            node.update(lineno=line, end_lineno=line, end_col_offset=node["col_offset"])
    return compile(tree, cell, "exec", FLAGS)


def _unseen(node: int, value: Any = None, is_stored: bool = False) -> Any:
    return value


def _supplied(supply: Callable[[str], Any] | None, name: str, own: Callable[[], Any]) -> Any:
    """The method's value in place of the student's, whose calls of test functions still happen."""
    try:
        value = own()
    except Exception:
        if supply is None or (right := supply(name)) is None:
            raise
        return right
    if supply is None or (right := supply(name)) is None:
        return value
    is_column = isinstance(value, np.ndarray) and value.shape == (np.size(right), 1)
    return np.reshape(right, (-1, 1)) if is_column else right
