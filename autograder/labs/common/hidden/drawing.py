"""Helpers for the handouts' figures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.checks.iterative.solvers import position
from autograder.labs.common.problems import Array, Function


def traced(solve: Callable[[Function], Any], function: Function) -> Array:
    """The distinct points at which `solve` evaluates `function`."""
    points: list[Array] = []

    def recording(x: Array) -> Any:
        if position(x, points) is None:
            points.append(np.array(x, dtype=float))
        return function(x)

    solve(recording)
    return np.array(points)


def contours(axes: Any, f: Function, xs: tuple[float, float], ys: tuple[float, float]) -> None:
    x, y = np.linspace(*xs, 150), np.linspace(*ys, 150)
    heights = np.array([[f(np.array([a, b])) for a in x] for b in y])
    axes.contour(x, y, np.log1p(heights - heights.min()), 14, colors="0.8", linewidths=0.8)
    axes.set(xlim=xs, ylim=ys, xlabel="$x_1$", ylabel="$x_2$")
