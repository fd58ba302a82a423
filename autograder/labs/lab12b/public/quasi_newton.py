"""Problem 2, a quasi-Newton solver: the public checks, in order, each with its weight."""

from autograder.checks.iterative import traced
from autograder.labs.common.problems import BOWL_4D
from autograder.labs.lab12b import QUASI_NEWTON
from autograder.labs.lab12b.methods import MISTAKES, quasi_newton

CHECKS = [
    QUASI_NEWTON.worth(2, traced.takes_the_right_steps, quasi_newton, BOWL_4D, MISTAKES),
    QUASI_NEWTON.worth(0.5, traced.finds_the_minimum, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, traced.returns_three_values, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, traced.reports_running_out, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, traced.handles_any_start, quasi_newton, BOWL_4D),
]
