"""The test problems that several labs use."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from autograder.checks.iterative.case import Array as Array
from autograder.checks.iterative.case import Case as Case
from autograder.checks.iterative.case import Function as Function
from autograder.checks.iterative.case import callback as callback
from autograder.checks.iterative.case import case as case
from autograder.checks.iterative.case import shown_as as shown_as


def rosenbrock(x0: ArrayLike) -> Case:
    def f(x: Array) -> Any:
        return 100 * (x[1] - x[0] ** 2) ** 2 + (1 - x[0]) ** 2

    def Df(x: Array) -> Array:
        valley = x[1] - x[0] ** 2
        return np.array([-400 * x[0] * valley - 2 * (1 - x[0]), 200 * valley])

    def D2f(x: Array) -> Array:
        return np.array([[1200 * x[0] ** 2 - 400 * x[1] + 2, -400 * x[0]], [-400 * x[0], 200]])

    return case("on the Rosenbrock function", x0, [1, 1], f=f, Df=Df, D2f=D2f)


def bowl(about: str, A: ArrayLike, centre: ArrayLike, x0: ArrayLike) -> Case:
    """A convex function, mild enough that rounding errors do not grow along a solver's path."""
    A, c = np.array(A, dtype=float), np.array(centre, dtype=float)

    def f(x: Array) -> Any:
        d = x - c
        return d @ A @ d / 2 + 0.3 * np.sum(np.logaddexp(d, -d) - np.log(2))

    def Df(x: Array) -> Array:
        return A @ (x - c) + 0.3 * np.tanh(x - c)

    def D2f(x: Array) -> Array:
        return A + 0.3 * np.diag(1 - np.tanh(x - c) ** 2)

    return case(about, x0, c, f=f, Df=Df, D2f=D2f)


def stated_bowl(A: list[list[float]], centre: list[float], x0: list[float]) -> Case:
    """One that a student can type in from the feedback."""
    about = f"on the function with gradient A (x - c) + 0.3 tanh(x - c), A = {A}, c = {centre}"
    return bowl(about, A, centre, x0)


BOWL = stated_bowl([[2.2, 0.6], [0.6, 0.9]], [1, -2], [3, 1])
BOWL_4D = stated_bowl(
    [[0.3, 0.2, 0.2, 0.2], [0.2, 0.7, 0.2, 0.2], [0.2, 0.2, 1.7, 0.2], [0.2, 0.2, 0.2, 3.2]],
    [1, 2, 3, 4],
    [3, -2, 2, 1],
)


def barrier(x0: ArrayLike) -> Case:
    """Undefined outside a triangle."""

    def gaps(x: Array) -> Array:
        return np.array([x[0], x[1], 1 - x[0] - x[1]])

    return case(
        "on -log(x1) - log(x2) - log(1 - x1 - x2), which is NaN outside a triangle",
        x0,
        [1 / 3, 1 / 3],
        f=lambda x: -np.log(gaps(x)).sum(),
        Df=lambda x: 1 / gaps(x)[2] - 1 / x,
        D2f=lambda x: np.diag(1 / x**2) + 1 / gaps(x)[2] ** 2,
    )


def sine_fit(x0: ArrayLike) -> Case:
    """The handout's worked example. Its minimum is known only to the lab's answers."""
    t = np.arange(10.0)
    y = np.array([0.26, 1.12, 2.91, 3.35, 2.18, 2.07, 0.71, -1.58, -1.89, -3.24])

    def r(x: Array) -> Array:
        return x[0] * np.sin(x[1] * t) - y

    def J(x: Array) -> Array:
        return np.column_stack([np.sin(x[1] * t), x[0] * t * np.cos(x[1] * t)])

    return case("on the fit of a sine in Lab 12's handout", x0, [np.nan, np.nan], J=J, r=r)
