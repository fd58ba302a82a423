"""Made-up problems whose gradients follow a script, wherever a solver goes.

Flags, counts and stopping rules are judged on these, so that no verdict hangs on rounding, nor
on whether the solver's formula is right.
"""

from collections.abc import Sequence

import numpy as np

from ..problems import Array, Case, case
from ..solvers import position


def scripted(
    about: str,
    sizes: Sequence[float],
    direction: Sequence[float] = (1.0, -0.5),
    curvature: float = 1.0,
) -> Case:
    """The k-th point whose derivatives are asked for has the gradient `sizes[k] * direction`."""
    visited: list[Array] = []
    values: list[Array] = []

    def Df(x: Array) -> Array:
        index = position(x, visited)
        if index is None:
            index = len(visited)
            visited.append(x)
        return sizes[min(index, len(sizes) - 1)] * np.array(direction)

    def D2f(x: Array) -> Array:
        Df(x)
        return curvature * np.eye(2)

    def f(x: Array) -> np.float64:
        """Falls so far at each new point that any line search or ratio test accepts it."""
        index = position(x, values)
        if index is None:
            index = len(values)
            values.append(x)
        return np.float64(-1e6 * index)

    def r(x: Array) -> Array:
        """The last residual never shrinks, as in any fit to noisy data."""
        return np.append(Df(x), 1e3 * 0.5 ** (position(x, visited) or 0) + 1)

    def J(x: Array) -> Array:
        Df(x)
        return np.eye(3, 2)

    return case(f"on a test function {about}", [2, 1], [np.nan] * 2, f=f, Df=Df, D2f=D2f, r=r, J=J)


def succeeding_at(k: int, *, narrowly: bool = False) -> Case:
    """Meets tol=1e-5 at iterate k: in any norm, or `narrowly` in the infinity norm alone."""
    sizes = [*(8 * 0.6**i for i in range(k)), 9.5e-6 if narrowly else 1e-7, 1e-8, 1e-9, 1e-10]
    return scripted(f"whose gradient first falls below tol at iterate {k}", sizes)


def stationary() -> Case:
    return scripted("whose gradient is exactly zero at x0", [0])
