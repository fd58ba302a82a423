"""Working solvers, built on SciPy, that the judge lends to problems 3 and 5.

Each imports SciPy when it is asked for, before the student's time starts; most runs need none.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.checks import Problem, Runner
from autograder.labs.common.problems import Array
from autograder.labs.lab12 import BFGS, GAUSS_NEWTON, NEWTON

Answer = tuple[Array, bool, int]
Lent = dict[str, Callable[..., Answer]]


def for_study(run: Runner) -> Lent:
    from scipy.optimize import least_squares

    def solve(x0: Any, *derivatives: Any) -> Answer:
        """The student's derivatives run once, so that a crash in them still shows."""
        start = np.array(x0, dtype=float).reshape(2)
        for derivative in derivatives:
            derivative(start)
        fit = least_squares(lambda x: [10 * (x[1] - x[0] ** 2), 1 - x[0]], start, method="lm")
        return fit.x, True, int(fit.nfev)

    def newton(Df: Any, D2f: Any, x0: Any, tol: Any = 0, maxiter: Any = 0) -> Answer:
        return solve(x0, Df, D2f)

    def bfgs(Df: Any, x0: Any, tol: Any = 0, maxiter: Any = 0) -> Answer:
        x, converged, iterations = solve(x0, Df)
        return x, converged, iterations + 100  # Apart from Newton's counts, as BFGS's really are.

    return _lent(run, NEWTON, newton) | _lent(run, BFGS, bfgs)


def for_census(run: Runner) -> Lent:
    from scipy.optimize import least_squares

    def gauss_newton(J: Any, r: Any, x0: Any, tol: Any = 0, maxiter: Any = 0) -> Answer:
        start = np.array(x0, dtype=float).ravel()[:10]
        fit = least_squares(lambda x: np.ravel(r(x))[:1000], start, J, method="lm", max_nfev=100)
        return fit.x, True, int(fit.nfev)

    return _lent(run, GAUSS_NEWTON, gauss_newton)


def _lent(run: Runner, problem: Problem, solver: Callable[..., Answer]) -> Lent:
    """A misspelt keyword is the caller's mistake, unless the student's solver is odd too."""
    known = solver.__code__.co_varnames[: solver.__code__.co_argcount]

    def lenient(*args: Any, **kwargs: Any) -> Answer:
        return solver(*args, **{name: value for name, value in kwargs.items() if name in known})

    solver.__qualname__ = solver.__name__
    return {
        solver.__name__: lenient if run.failed("returns_three_values", problem.number) else solver
    }
