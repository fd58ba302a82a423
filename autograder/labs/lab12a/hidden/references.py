"""The descent methods and conjugate gradients, right and wrong."""

import itertools
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from autograder.labs.common.hidden.replay import Method, Reference
from autograder.labs.common.hidden.seeded import random_bowl
from autograder.labs.common.problems import Array, Case
from autograder.labs.common.solvers import Solver
from autograder.labs.lab12a import methods

Direction = Callable[[Case, Array], Array]
DIRECTIONS: dict[str, Direction] = {
    "newton": lambda case, x: -np.linalg.solve(case["D2f"](x), case["Df"](x)),
    "steepest": lambda case, x: -case["Df"](x),
    "lazy": lambda case, x: -np.linalg.solve(case["D2f"](case.x0), case["Df"](x)),
}


def _descending(direction: Direction, sign: int = 1, searches: bool = True) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        x = case.x0
        while True:
            p = sign * direction(case, x)
            x = x + (case["search"](case["f"], case["Df"], x, p) if searches else 1) * p
            yield x

    return iterates


def _descent(solver: Solver) -> Reference:
    right = DIRECTIONS[solver.options["direction"]]
    others = {"fresh matrix": "newton", "gradient": "steepest", "stale matrix": "lazy"}
    wrong = {
        name: _descending(DIRECTIONS[d]) for name, d in others.items() if DIRECTIONS[d] != right
    }
    wrong |= {"uphill": _descending(right, -1), "unit steps": _descending(right, searches=False)}
    return Reference(solver, _descending(right), wrong, methods.MISTAKES, random_bowl)


def _ribiere(g: Array, old: Array) -> Any:
    return g @ (g - old) / (old @ old)


def _conjugate(
    beta: Callable[[Array, Array], Any] = lambda g, old: max(0, _ribiere(g, old)),
    restarts: Callable[[int, int], bool] = lambda k, n: k % n == 0,
    tests_direction: bool = True,
) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        x, g = case.x0, case["Df"](case.x0)
        p = -g
        for k in itertools.count(1):
            x = x + case["search"](case["f"], case["Df"], x, p) * p
            yield x
            old, g = g, case["Df"](x)
            p = beta(g, old) * p - g
            if restarts(k, len(x)) or (tests_direction and p @ g >= 0):
                p = -g

    return iterates


newton, steepest, lazy = map(_descent, (methods.newton, methods.steepest, methods.lazy))
conjugate_gradient = Reference(
    methods.conjugate_gradient,
    _conjugate(),
    {
        "gradient": _conjugate(lambda g, old: 0),
        "fletcher": _conjugate(lambda g, old: g @ g / (old @ old)),
        "negative beta": _conjugate(_ribiere),
        "beta sign": _conjugate(lambda g, old: -max(0, _ribiere(g, old))),
        "denominator": _conjugate(lambda g, old: max(0, g @ (g - old) / (g @ g))),
        "no restart": _conjugate(restarts=lambda k, n: False),
        "restart timing": _conjugate(restarts=lambda k, n: k % n == 1),
        "restart timing/2": _conjugate(restarts=lambda k, n: k % n == n - 1),
        "uphill kept": _conjugate(tests_direction=False),
        "uphill": _descending(DIRECTIONS["steepest"], -1),
        "unit steps": _descending(DIRECTIONS["steepest"], searches=False),
    },
    methods.MISTAKES,
    random_bowl,
)
