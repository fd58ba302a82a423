"""Lends another problem's function where the student's own is broken, so that a fault costs once.

What is lent is a table of the calls that the solution made. So no code of the author's runs on a
student's arguments, and the student zip can lend it too.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from autograder.author.values import from_plain, numbers, plain
from autograder.errors import UsageError
from autograder.sandbox.observation import NOT_LENT

MAX_CALLS, MAX_NUMBERS = 1000, 2000
Function = Callable[..., Any]
Table = dict[str, list[dict[str, Any]]]


def recording(name: str, function: Function, table: Table) -> Function:
    """A function that it is passed is known by its first and its last evaluation."""

    def watched(given: Function, probe: list[Any]) -> Function:
        def evaluate(*args: Any) -> Any:
            value = given(*args)
            probe[1:] = [(plain(args), plain(value))]
            return value

        return evaluate

    def record(*args: Any, **kwargs: Any) -> Any:
        bound = inspect.signature(function).bind(*args, **kwargs)
        bound.apply_defaults()
        given, calls = dict(bound.arguments), table.setdefault(name, [])
        sizes = (getattr(value, "size", 1) for value in given.values())
        if len(calls) >= MAX_CALLS or max(sizes, default=0) > MAX_NUMBERS:
            return function(*args, **kwargs)
        try:
            known: Any = {k: {"probe": []} if callable(v) else plain(v) for k, v in given.items()}
            for key in (key for key, value in given.items() if callable(value)):
                bound.arguments[key] = watched(given[key], known[key]["probe"])
            value = function(*bound.args, **bound.kwargs)
            calls.append({"given": known, "value": plain(value)})
            return value
        except UsageError:  # It takes or returns something that is not plain data.
            return function(*args, **kwargs)

    return record


class Loan:
    def __init__(self, table: Table, defaults: Mapping[str, Mapping[str, Any]]) -> None:
        self._table, self._defaults = table, defaults
        #: Whether a call was made that the solution did not make. The student's own answers it.
        self.fell_short = False
        self.used: set[str] = set()

    def function(self, name: str) -> Function:
        calls, start = self._table[name], 0

        def lent(*args: Any, **kwargs: Any) -> Any:
            nonlocal start
            given = {
                **self._defaults[name],
                **dict(zip(calls[0]["given"], args, strict=False)),
                **kwargs,
            }
            for step in range(len(calls)):  # They usually come in the solution's order.
                call = calls[at := (start + step) % len(calls)]
                known = sorted(call["given"].items(), key=lambda pair: "probe" in pair[1])
                if all(key not in given or _fits(given[key], each) for key, each in known):
                    start = at + 1
                    self.used.add(name)
                    return from_plain(call["value"])
            self.fell_short = True
            return NOT_LENT

        return lent


def _fits(value: Any, known: dict[str, Any]) -> bool:
    if "probe" in known:
        return callable(value) and all(_fits(value(*from_plain(x)), y) for x, y in known["probe"])
    right = from_plain(known)
    ours, theirs = numbers(right), numbers(value)
    if ours is None or theirs is None:
        return isinstance(value, str | None) and value == right
    return ours.size == theirs.size and np.allclose(theirs.ravel(), ours.ravel(), 1e-9, 1e-11)
