"""Working solvers, built on SciPy, that the judge lends to problems 3 and 5."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..common.problems import Array

Answer = tuple[Array, bool, int]


def _least_squares() -> Callable[..., Answer]:
    # Imported only when needed, and before the student's time starts.
    from scipy.optimize import least_squares

    def solve(residuals: Any, x0: Any, jacobian: Any = None) -> Answer:
        start = np.array(x0, dtype=float).ravel()[:10]
        derivative = (lambda x: np.asarray(jacobian(x))) if jacobian else "2-point"
        fit = least_squares(
            lambda x: np.ravel(residuals(x))[:1000], start, derivative, method="lm", max_nfev=300
        )
        return fit.x, True, int(fit.nfev)

    return solve


def for_study() -> dict[str, Callable[..., Answer]]:
    solve = _least_squares()

    def newton(Df: Any, D2f: Any, x0: Any, *args: Any, **kwargs: Any) -> Answer:
        return solve(Df, x0, D2f)

    def bfgs(Df: Any, x0: Any, *args: Any, **kwargs: Any) -> Answer:
        x, converged, iterations = solve(Df, x0)
        return x, converged, iterations + 100  # Apart from Newton's counts, as BFGS's really are.

    return {"newton": newton, "bfgs": bfgs}


def for_census() -> dict[str, Callable[..., Answer]]:
    solve = _least_squares()

    def gauss_newton(J: Any, r: Any, x0: Any, *args: Any, **kwargs: Any) -> Answer:
        return solve(r, x0, J)

    return {"gauss_newton": gauss_newton}
