"""Problem 3, L-BFGS: the public checks, in order, each with its weight."""

from autograder.checks.iterative import traced
from autograder.labs.common.problems import BOWL_4D
from autograder.labs.lab12b import LBFGS
from autograder.labs.lab12b.methods import MISTAKES, lbfgs

CHECKS = [
    LBFGS.worth(2, traced.takes_the_right_steps, lbfgs, BOWL_4D, MISTAKES),
    LBFGS.worth(0.5, traced.finds_the_minimum, lbfgs, BOWL_4D),
    LBFGS.worth(0.5, traced.returns_three_values, lbfgs, BOWL_4D),
    LBFGS.worth(0.5, traced.reports_running_out, lbfgs, BOWL_4D),
    LBFGS.worth(0.5, traced.handles_any_start, lbfgs, BOWL_4D),
]
