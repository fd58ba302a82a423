"""The three solvers as the checks call them, and what to say about each known wrong version."""

import numpy as np

from autograder.checks.iterative.solvers import Solver
from autograder.labs.common.problems import case

newton = Solver("newton", ("Df", "D2f"), traced=("Df", "D2f"))
bfgs = Solver("bfgs", ("Df",), traced=("Df",))
gauss_newton = Solver("gauss_newton", ("J", "r"), traced=("J", "r"), stops_on_step=True)

_DESIGN = np.vander(np.linspace(-1, 1, 7), 4)
LARGER_FIT = case(
    "in 4 variables",
    [0, 0, 1, 1],
    [1, 2, 3, 4],
    J=lambda x: _DESIGN,
    r=lambda x: _DESIGN @ (x - [1, 2, 3, 4]),
)
