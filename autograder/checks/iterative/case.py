"""A test problem: a start, and the functions that a solver is handed."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Array = np.ndarray
Function = Callable[..., Any]


@dataclass(frozen=True, eq=False)
class Case:
    about: str
    x0: Array
    minimum: Array
    functions: dict[str, Function]

    def __getitem__(self, name: str) -> Function:
        return self.functions[name]

    def offering(self, *functions: Function) -> "Case":
        """With these too, under their own names, unless it has such functions already."""
        return replace(self, functions={each.__name__: each for each in functions} | self.functions)


def case(about: str, x0: ArrayLike, minimum: ArrayLike, **functions: Function) -> Case:
    start = np.array(x0, dtype=float)
    named = {name: callback(name, function, len(start)) for name, function in functions.items()}
    return Case(about, start, np.array(minimum, dtype=float), named)


def callback(name: str, function: Function, n: int) -> Function:
    """Take a point as a list, an array or a column, and answer in kind."""

    def evaluate(x: Array) -> Any:
        point = np.asarray(x, dtype=float)
        if point.size != n or max(point.shape, default=1) != n:
            raise ValueError(f"{name} was given a point of shape {point.shape}, not ({n},)")
        value = function(point.ravel())
        is_column = point.ndim == 2 and point.shape[1] == 1 and np.ndim(value) == 1
        return value[:, None] if is_column else value

    evaluate.__name__ = name
    return shown_as(function, evaluate)


def shown_as(plain: Function, guarded: Function) -> Function:
    """`guarded` is what runs, and `plain` is what a student is given to paste."""
    guarded.__qualname__ = guarded.__name__
    vars(guarded)["__wrapped__"] = plain
    return guarded
