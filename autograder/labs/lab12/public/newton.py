"""Problem 1, Newton's method: the public checks, in order, each with its weight."""

from autograder.checks import THE_METHOD
from autograder.checks.iterative import traced
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import BOWL_4D, rosenbrock
from autograder.labs.lab12 import NEWTON
from autograder.labs.lab12.methods import newton

VALLEY = rosenbrock([-2, 2])

CHECKS = [
    NEWTON.worth(1.5, traced.takes_the_right_steps, newton, VALLEY, MISTAKES),
    NEWTON.worth(0.5, traced.finds_the_minimum, newton, VALLEY),
    NEWTON.worth(1, traced.returns_three_values, newton, VALLEY),
    NEWTON.worth(0.5, traced.reports_running_out, newton, VALLEY),
    NEWTON.worth(0.5, traced.handles_any_start, newton, VALLEY),
    NEWTON.worth(1, traced.solves_without_inverting, newton, VALLEY, BOWL_4D, needs=THE_METHOD),
]
