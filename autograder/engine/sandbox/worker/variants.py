"""Runs a variant of the student's code: edited, or recorded, or for a bounded number of steps."""

import ast
import builtins
import contextlib
import functools
import sys
from collections.abc import Iterator
from types import CodeType, FrameType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from autograder.engine.sandbox.numbers import Collector
from autograder.engine.sandbox.worker import versions
from autograder.engine.sandbox.worker.loader import FLAGS, Loader
from autograder.engine.sandbox.worker.recorder import SEEN, Nudger, Recorder, instrumented

#: Numbers are collected for so many lines of a run.
COLLECTED_STEPS = 2000
#: These can change in place, so they are read again after so many lines.
MUTABLE, LOOK_AGAIN = (np.ndarray, list, dict), 5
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


class Variants:
    def __init__(self, loader: Loader) -> None:
        self._loader = loader
        self._as_loaded = dict(loader.namespace), dict(loader.functions)
        self._drawing = {
            id(value)
            for name, value in vars(plt).items()
            if getattr(value, "__module__", "") == plt.__name__ and not name.startswith("_")
        }
        self._applied: Any = None
        self._steps = self._max_steps = 0
        self._in_variables: Collector | None = None

    @contextlib.contextmanager
    def running(
        self,
        report: dict[str, Any],
        recorder: Recorder | None,
        blocks: list[Any],
        collects: bool,
        nudges: bool,
        draws: bool,
        max_steps: int | None,
    ) -> Iterator[None]:
        """Each block is a cell's name, the student's numbers of its lines, its text, and a flag."""
        self._steps, self._max_steps = 0, max_steps or sys.maxsize
        numbers = Collector() if collects else None
        self._in_variables = None if recorder else numbers
        vars(builtins)[SEEN] = _unseen
        blanked = []
        try:
            self._apply(blocks, records=bool(recorder) or nudges, nudges=nudges)
            if recorder:
                recorder.numbers, vars(builtins)[SEEN] = numbers, recorder.seen
            if nudges:
                vars(builtins)[SEEN] = Nudger().seen
            blanked = [] if draws else self._drawing_functions()
            for names, name, _ in blanked:
                names[name] = Blank()
            if max_steps:
                sys.settrace(self._on_call)
            yield
        finally:
            sys.settrace(None)
            vars(builtins)[SEEN] = _unseen
            for names, name, function in blanked:
                names[name] = function
            report["steps"] = self._steps
            report["record"] = recorder and recorder.report()
            if numbers:
                report["numbers"] = numbers.numbers()

    def _drawing_functions(self) -> list[tuple[dict[str, Any], str, Any]]:
        """Wherever they were imported to: a real one fails if those that it calls are blank."""
        modules = {plt, sys.modules.get("pylab", plt)}
        return [
            (names, name, value)
            for names in (self._loader.namespace, *map(vars, modules))
            for name, value in names.items()
            if id(value) in self._drawing
        ]

    def _apply(self, blocks: list[Any], *, records: bool, nudges: bool) -> None:
        if (blocks, records, nudges) == self._applied:
            return
        self._loader.namespace.clear()
        self._loader.namespace.update(self._as_loaded[0])
        self._loader.functions.update(self._as_loaded[1])
        self._applied = None
        loans = sum(cell not in self._loader.places.cells for cell, *_ in blocks)
        for number, (cell, lines, text, is_edited) in enumerate(blocks, -loans):
            try:
                recorded_as = number if records and number >= 0 else None
                self._loader.run_code(_compiled(cell, lines, text, recorded_as, nudges))
            except Exception:
                if is_edited:  # Otherwise, as in loading, a bad statement costs only itself.
                    raise
        self._applied = blocks, records, nudges

    def _on_call(self, frame: FrameType, event: str, argument: Any) -> Any:
        if frame.f_code.co_filename not in self._loader.places.cells:
            return None
        numbers, held = self._in_variables, dict[str, Any]()

        def on_line(frame: FrameType, event: str, argument: Any) -> Any:
            self._steps += event == "line"
            if numbers and (self._steps < COLLECTED_STEPS or event == "return"):
                may_have_changed = event != "line" or self._steps % LOOK_AGAIN == 0
                for name, value in frame.f_locals.items():
                    if value is not held.get(name) or (may_have_changed and type(value) in MUTABLE):
                        numbers.add(value)
                        held[name] = value
                if event == "return":
                    numbers.add(argument)
            if self._steps > self._max_steps:
                raise TooManySteps
            return on_line

        return on_line


@functools.lru_cache(maxsize=64)
def _compiled(
    cell: str, numbers: str, text: str, recorded_as: int | None, nudges: bool
) -> CodeType:
    lines = [int(number) for number in numbers.split()]
    is_in_place = lines == list(range(lines[0], lines[0] + len(lines)))
    needs_adapting = any(word in text.replace("print(", "") for word in MAY_NEED_ADAPTING)
    if is_in_place and recorded_as is None and not needs_adapting:
        return compile("\n" * (lines[0] - 1) + text, cell, "exec", FLAGS)
    tree = ast.parse(text)
    if recorded_as is not None:
        tree = instrumented(tree, recorded_as, nudges)
    for statement in tree.body:
        versions.adapted(statement)
    for node in map(vars, ast.walk(tree)):
        if "lineno" in node:
            line = lines[node["lineno"] - 1]
            node.update(lineno=line, end_lineno=line, end_col_offset=node["col_offset"])
    return compile(tree, cell, "exec", FLAGS)


def _unseen(node: int, value: Any = None, is_stored: bool = False) -> Any:
    return value
