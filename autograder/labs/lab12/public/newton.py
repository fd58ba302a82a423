"""Problem 1, Newton's method: the public checks, in order, each with its weight."""

from autograder.author.iterative.traced import (
    finds_the_minimum,
    handles_any_start,
    reports_running_out,
    returns_three_values,
    solves_without_inverting,
    takes_the_right_steps,
)
from autograder.checks import THE_METHOD
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import BOWL_4D, rosenbrock
from autograder.labs.lab12 import NEWTON
from autograder.labs.lab12.methods import newton

VALLEY = rosenbrock([-2, 2])

CHECKS = [
    NEWTON.worth(1.5, takes_the_right_steps, newton, VALLEY, MISTAKES),
    NEWTON.worth(0.5, finds_the_minimum, newton, VALLEY),
    NEWTON.worth(1, returns_three_values, newton, VALLEY),
    NEWTON.worth(0.5, reports_running_out, newton, VALLEY),
    NEWTON.worth(0.5, handles_any_start, newton, VALLEY),
    NEWTON.worth(1, solves_without_inverting, newton, VALLEY, BOWL_4D, needs=THE_METHOD),
]
