"""Problem 4, the dogleg step: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Runner
from autograder.labs.common.hidden.seeded import symmetric
from autograder.labs.lab12b import DOGLEG
from autograder.labs.lab12b.formulas import check_call
from autograder.labs.lab12b.hidden.versions import dogleg_versions


@DOGLEG.check(2)
def dogleg_in_any_dimension(run: Runner) -> None:
    """Is right on each part of the path, at any scale and in any dimension."""
    rng = run.rng("dogleg")
    for n, scale in ((3, 1.0), (1, 1.0), (6, 20.0), (4, 0.05)):
        g, B = scale * rng.uniform(1, 2, n).round(2), symmetric(rng, np.geomspace(0.2, 5, n))
        near = np.linalg.norm(g) ** 3 / (g @ B @ g)
        far = np.linalg.norm(np.linalg.solve(B, g))
        for radius in (0.9 * near, 0.97 * near + 0.03 * far, 0.1 * near + 0.9 * far, 1.1 * far):
            if n > 1 or not np.isclose(radius, near):  # In one variable the two points are one.
                args = (g, B, float(radius))
                check_call(run, "dogleg", args, dogleg_versions(*args))


@DOGLEG.check(2)
def copes_with_negative_curvature(run: Runner) -> None:
    """Follows only the first leg when B is not positive definite."""
    saddle = np.array([[1.0, 2.0], [2.0, 1.0]])
    for g, radius in (([1, 0.5], 9.0), ([1, -0.5], 9.0), ([1, 0.5], 0.2), ([1, -0.5], 0.2)):
        args = (np.array(g), saddle, radius)
        check_call(run, "dogleg", args, dogleg_versions(*args))
    # Its diagonal and its determinant are positive, and two eigenvalues negative.
    disguised = (np.array([1, 0.5, 1]), 2 - np.eye(3), 9.0)
    check_call(run, "dogleg", disguised, dogleg_versions(*disguised))
    for g, right in (([0.0, 2.0], [0, -3]), ([1.0, 1.0], [-2, -2])):
        check_call(run, "dogleg", (np.array(g), np.diag([1.0, 0.0]), 3.0), {"right": right})
