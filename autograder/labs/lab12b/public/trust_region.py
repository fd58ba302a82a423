"""Problem 5, a trust-region method: the public checks, in order, each with its weight."""

from autograder.labs.common.problems import BOWL
from autograder.labs.common.solver_checks import (
    ANSWER,
    STEPS,
    finds_the_minimum,
    handles_any_start,
    reports_running_out,
    returns_three_values,
    takes_the_right_steps,
)
from autograder.labs.lab12b import TRUST
from autograder.labs.lab12b.methods import MISTAKES, trust_region

CHECKS = [
    TRUST.worth(2, takes_the_right_steps, trust_region, BOWL, MISTAKES),
    TRUST.worth(0.5, finds_the_minimum, trust_region, BOWL, explained_by=(STEPS, ANSWER)),
    TRUST.worth(0.5, returns_three_values, trust_region, BOWL, explained_by=(STEPS, ANSWER)),
    TRUST.worth(0.5, reports_running_out, trust_region, BOWL, explained_by=(STEPS, ANSWER)),
    TRUST.worth(0.5, handles_any_start, trust_region, BOWL, explained_by=(STEPS, ANSWER)),
]
