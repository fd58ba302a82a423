"""Problem 4, conjugate gradients: the public checks, in order, each with its weight."""

from autograder.checks.iterative import traced
from autograder.labs.common.problems import BOWL_4D
from autograder.labs.lab12a import CG
from autograder.labs.lab12a.methods import MISTAKES, conjugate_gradient

CHECKS = [
    CG.worth(2, traced.takes_the_right_steps, conjugate_gradient, BOWL_4D, MISTAKES),
    CG.worth(0.5, traced.finds_the_minimum, conjugate_gradient, BOWL_4D),
    CG.worth(0.5, traced.returns_three_values, conjugate_gradient, BOWL_4D),
    CG.worth(0.5, traced.reports_running_out, conjugate_gradient, BOWL_4D),
    CG.worth(0.5, traced.handles_any_start, conjugate_gradient, BOWL_4D),
]
