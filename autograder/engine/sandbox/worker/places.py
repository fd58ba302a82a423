"""Says where in the student's files something happened."""

import difflib
import linecache
import sys
import traceback
from collections.abc import Iterable
from types import FrameType
from typing import Any

import numpy as np

from autograder.engine.place import Place


class UnreadableFunction(Exception):
    """A function was called whose definition has a syntax error. The argument describes that."""


class Places:
    def __init__(self, scratch: str) -> None:
        self._scratch = scratch
        #: The lines of each cell, as the student wrote them.
        self.cells: dict[str, list[str]] = {}

    def add(self, name: str, text: str) -> None:
        self.cells[name] = text.split("\n")
        linecache.cache[name] = (len(text), None, text.splitlines(keepends=True), name)

    def place(self, name: str, line: int) -> tuple[str, str]:
        """Its file and line, and its text."""
        lines = self.cells.get(name) or linecache.getlines(name)
        source = lines[line - 1].strip()[:200] if 0 < line <= len(lines) else ""
        return str(Place.of(name.removeprefix(self._scratch).lstrip("/\\"), line)), source

    def caller(self) -> str:
        return self._innermost(traceback.walk_stack(sys._getframe()))[0]

    def describe(self, error: BaseException) -> list[str]:
        """The fields of a `Crash`, at the innermost line that the student wrote."""
        if isinstance(error, UnreadableFunction):
            return list(error.args[0])
        try:
            message = str(error)[:300].replace(self._scratch, ".")
        except Exception:
            message = ""
        kind = "MemoryError" if isinstance(error, MemoryError) else type(error).__name__
        kinds = " ".join(base.__name__ for base in type(error).__mro__)
        place = self._innermost(reversed(list(traceback.walk_tb(error.__traceback__))))
        return [kind.replace("RemoteError", "ValueError"), message, *place, kinds]

    def is_students(self, namespace: dict[str, Any] | None) -> bool:
        return str((namespace or {}).get("__file__")).startswith(self._scratch)

    def is_students_file(self, name: str) -> bool:
        return name in self.cells or name.startswith(self._scratch)

    def _innermost(self, frames: Iterable[tuple[FrameType, int]]) -> tuple[str, str]:
        for frame, line in frames:
            if self.is_students_file(name := frame.f_code.co_filename):
                return self.place(name, line)
        return "", ""


def near_attributes(error: BaseException | None) -> list[str]:
    """What a misspelt attribute may have been meant to be."""
    if not isinstance(error, AttributeError) or not (name := getattr(error, "name", None)):
        return []
    known = dir(error.obj)
    near = [each for each in (f"set_{name}", name.removeprefix("set_")) if each in known]
    if error.obj is np and hasattr(np.linalg, name):
        near.append(f"linalg.{name}")
    return near + difflib.get_close_matches(name, known, n=4, cutoff=0.5)
