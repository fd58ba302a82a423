"""The handout's figures, drawn with the reference solution."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from autograder.labs.common.hidden.drawing import traced
from autograder.labs.common.problems import Array, rosenbrock
from autograder.labs.lab12a.lines import downhill


def draw(solution: Any) -> Iterator[str]:
    """Yield each figure's name once it is drawn."""
    plt, valley = solution.plt, rosenbrock([-1.2, 1])
    line = downhill(rosenbrock([0, 0]), 0.15, c1=0.3)
    alphas = np.linspace(0, 0.9, 400)
    values, ceilings, slopes = (
        np.array([*map(g, alphas)]) for g in (line.value, line.ceiling, line.slope)
    )
    good = (values <= ceilings) & (abs(slopes) <= 0.5 * abs(slopes[0]))
    plt.plot(alphas, values, label=r"$f(x + \alpha p)$")
    plt.plot(alphas, ceilings, "--", label="The Armijo ceiling")
    plt.axvspan(alphas[good][0], alphas[good][-1], color="0.9", label="Strong Wolfe steps")
    plt.xlabel(r"$\alpha$")
    plt.legend()
    yield "conditions"

    def path(solver: Any, *given: Any, **options: Any) -> Array:
        def search(f: Any, Df: Any, x: Array, p: Array) -> Any:
            return solution.wolfe(f, valley["Df"], x, p, c2=0.1)

        return traced(
            lambda Df: solver(valley["f"], Df, *given, valley.x0, search, **options), valley["Df"]
        )

    paths = {
        "Steepest descent": path(solution.descent, None, direction="steepest", maxiter=60),
        "Conjugate gradients": path(solution.conjugate_gradient, maxiter=60),
        "Newton": path(solution.descent, valley["D2f"]),
    }
    solution.plot_paths(paths)
    yield "paths"
