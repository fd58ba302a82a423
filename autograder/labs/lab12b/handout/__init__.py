"""The handout's figures, drawn with the reference solution."""

from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle
from scipy.optimize import line_search

from autograder.labs.common.hidden.drawing import contours, traced
from autograder.labs.common.problems import Array, rosenbrock
from autograder.labs.lab12b.formulas import B, G


def draw(solution: Any) -> Iterator[str]:
    """Yield each figure's name once it is drawn."""
    valley = rosenbrock([-2, 2])
    f, x0 = valley["f"], valley.x0

    def search(f: Any, Df: Any, x: Array, p: Array) -> Any:
        return line_search(f, valley["Df"], x, p, c2=0.4, maxiter=50)[0]

    for name, style, solve in (
        ("BFGS", "-", lambda Df: solution.quasi_newton(f, Df, x0, solution.bfgs_inverse, search)),
        ("DFP", "--", lambda Df: solution.quasi_newton(f, Df, x0, solution.dfp, search)),
        ("SR1", "-.", lambda Df: solution.quasi_newton(f, Df, x0, solution.sr1, search)),
        ("L-BFGS, m = 2", ":", lambda Df: solution.lbfgs(f, Df, x0, search, m=2)),
    ):
        plt.semilogy(np.linalg.norm(traced(solve, valley["Df"]) - 1, axis=1), style, label=name)
    plt.gca().set(xlabel="Iteration", ylabel="Distance from the minimum")
    plt.legend()
    yield "family"

    left, right = plt.subplots(1, 2)[1]
    contours(left, lambda p: G @ p + p @ B @ p / 2, (-1.1, 0.2), (-0.8, 0.2))
    left.plot(*np.array([solution.dogleg(G, B, r) for r in np.linspace(0, 1, 200)]).T)
    for radius in (0.3, 0.7, 1.0):
        left.add_patch(Circle((0, 0), radius, fill=False, linestyle=":"))
        left.plot(*solution.dogleg(G, B, radius), "ko")
    left.set(aspect="equal", xlabel="$p_1$", ylabel="$p_2$")
    contours(right, f, (-2.3, 1.5), (-1, 3.5))
    path = traced(
        lambda Df: solution.trust_region(f, Df, valley["D2f"], x0, solution.dogleg), valley["Df"]
    )
    right.plot(*path.T, ".-")
    yield "dogleg"
