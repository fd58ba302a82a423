"""Made-up problems whose gradients follow a script, wherever a solver goes.

Flags, counts and stopping rules are judged on these, so that no verdict hangs on rounding, nor
on whether the solver's formula is right.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from autograder.checks import Runner
from autograder.checks.iterative.solvers import Outcome, Solver, position
from autograder.checks.iterative.traced import require_traceable
from autograder.labs.common.problems import Array, Case, case


def _numbering() -> Callable[[Array], int]:
    """Numbers points in the order in which they first appear."""
    points: list[Array] = []
    known: dict[bytes, int] = {}

    def number(x: Array) -> int:
        if (key := x.tobytes()) not in known:
            index = position(x, points)
            known[key] = len(points) if index is None else index
            if index is None:
                points.append(x)
        return known[key]

    return number


def scripted(
    about: str,
    sizes: Sequence[float],
    direction: Sequence[float] = (1.0, -0.5),
    curvature: float = 1.0,
) -> Case:
    """The k-th point whose derivatives are asked for has the gradient `sizes[k] * direction`."""
    visit, valued = _numbering(), _numbering()
    gradients = np.outer(sizes, direction)

    def Df(x: Array) -> Array:
        return gradients[min(visit(x), len(sizes) - 1)]

    def D2f(x: Array) -> Array:
        visit(x)
        return curvature * np.eye(2)

    def f(x: Array) -> np.float64:
        """Falls so far at each new point that any line search or ratio test accepts it."""
        return np.float64(-1e6 * valued(x))

    def r(x: Array) -> Array:
        """The last residual falls, but never to zero, as in any fit to noisy data."""
        return np.array([*Df(x), 1e3 * 0.5 ** visit(x) + 1])

    def J(x: Array) -> Array:
        visit(x)
        return np.eye(3, 2)

    return case(f"on a test function {about}", [2, 1], [np.nan] * 2, f=f, Df=Df, D2f=D2f, r=r, J=J)


def succeeding_at(k: int, *, narrowly: bool = False) -> Case:
    """Meets tol=1e-5 at iterate k: in any norm, or `narrowly` in the infinity norm alone."""
    sizes = [*(8 * 0.6**i for i in range(k)), 9.5e-6 if narrowly else 1e-7, 1e-8, 1e-9, 1e-10]
    return scripted(f"whose gradient first falls below tol at iterate {k}", sizes)


def stationary() -> Case:
    return scripted("whose gradient is exactly zero at x0", [0])


def on_script(run: Runner, solver: Solver, script: Case, **keywords: Any) -> Outcome:
    """A run whose updates can be counted."""
    outcome = solver(run, script, **keywords)
    outcome.require_progress()
    require_traceable(run, outcome)
    return outcome
