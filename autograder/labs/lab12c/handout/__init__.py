"""The handout's figures, drawn with the reference solution."""

from collections.abc import Iterator
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from scipy.special import expit, ndtr

from autograder.labs.common.hidden.drawing import contours, traced
from autograder.labs.lab12.hidden.references import newton
from autograder.labs.lab12c.methods import himmelblau


def draw(solution: Any) -> Iterator[str]:
    """Yield each figure's name once it is drawn."""
    hills = himmelblau([6, 20])
    contours(plt.gca(), hills["f"], (-5, 5), (0, 6.5))
    plt.plot(*np.transpose(newton.path(hills)), "s--", label="Newton", fillstyle="none")
    safeguarded = traced(
        lambda Df: solution.modified_newton(hills["f"], Df, hills["D2f"], hills.x0, solution.shift),
        hills["Df"],
    )
    plt.plot(*safeguarded.T, ".-", label="Modified Newton")
    plt.legend()
    yield "saddle"

    rng = np.random.default_rng(1)
    t, grid = rng.uniform(-4, 4, 60), np.linspace(-4, 4)
    y = rng.binomial(1, expit(1.2 * t))
    plt.plot(t, y, "k|", label="Data")
    for family, mean, style in (("logit", expit, "-"), ("probit", ndtr, "--")):
        beta = solution.irls(np.column_stack([t**0, t]), y, family)[0]
        plt.plot(grid, mean(beta[0] + beta[1] * grid), style, label=family)
    plt.gca().set(xlabel="$t$", ylabel=r"$y$ and $\mu$")
    plt.legend()
    yield "models"
