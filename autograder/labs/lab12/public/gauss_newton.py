"""Problem 4, Gauss-Newton: the public checks, in order, each with its weight."""

from autograder.checks import THE_METHOD
from autograder.checks.iterative import traced
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import sine_fit
from autograder.labs.lab12 import GAUSS_NEWTON
from autograder.labs.lab12.methods import LARGER_FIT, gauss_newton

SINE = sine_fit([2.5, 0.6])

CHECKS = [
    GAUSS_NEWTON.worth(1.5, traced.takes_the_right_steps, gauss_newton, SINE, MISTAKES),
    GAUSS_NEWTON.worth(1, traced.finds_the_minimum, gauss_newton, SINE),
    GAUSS_NEWTON.worth(1, traced.returns_three_values, gauss_newton, SINE),
    GAUSS_NEWTON.worth(0.5, traced.reports_running_out, gauss_newton, SINE),
    GAUSS_NEWTON.worth(0.5, traced.handles_any_start, gauss_newton, SINE),
    GAUSS_NEWTON.worth(
        1, traced.solves_without_inverting, gauss_newton, SINE, LARGER_FIT, needs=THE_METHOD
    ),
]
