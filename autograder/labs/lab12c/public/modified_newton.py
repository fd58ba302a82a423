"""Problem 2, modified Newton: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, Runner
from autograder.checks.iterative import traced
from autograder.labs.lab12c import NEWTON
from autograder.labs.lab12c.methods import MISTAKES, himmelblau, modified_newton
from autograder.labs.lab12c.saddles import check_reaches_a_minimum, quartic

HILLS = himmelblau([1, 1])


def leaves_a_saddle(run: Runner) -> None:
    """Goes on from a saddle to a minimum."""
    check_reaches_a_minimum(run, quartic(np.diag([9, -0.5]), np.array([1, 0])))


CHECKS = [
    NEWTON.worth(1.5, traced.takes_the_right_steps, modified_newton, HILLS, MISTAKES),
    NEWTON.worth(0.5, traced.finds_the_minimum, modified_newton, HILLS),
    NEWTON.worth(0.5, traced.returns_three_values, modified_newton, HILLS),
    NEWTON.worth(0.5, traced.reports_running_out, modified_newton, HILLS),
    NEWTON.worth(0.5, traced.handles_any_start, modified_newton, HILLS),
    NEWTON.worth(0.5, traced.solves_without_inverting, modified_newton, HILLS, needs=THE_METHOD),
    NEWTON.worth(1, leaves_a_saddle, needs=THE_METHOD),
]
