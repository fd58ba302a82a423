"""Problem 2, a quasi-Newton solver: the public checks, in order, each with its weight."""

from autograder.author.iterative.traced import (
    finds_the_minimum,
    handles_any_start,
    reports_running_out,
    returns_three_values,
    takes_the_right_steps,
)
from autograder.labs.common.problems import BOWL_4D
from autograder.labs.lab12b import QUASI_NEWTON
from autograder.labs.lab12b.methods import MISTAKES, quasi_newton

CHECKS = [
    QUASI_NEWTON.worth(2, takes_the_right_steps, quasi_newton, BOWL_4D, MISTAKES),
    QUASI_NEWTON.worth(0.5, finds_the_minimum, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, returns_three_values, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, reports_running_out, quasi_newton, BOWL_4D),
    QUASI_NEWTON.worth(0.5, handles_any_start, quasi_newton, BOWL_4D),
]
