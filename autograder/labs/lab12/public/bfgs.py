"""Problem 2, BFGS: the public checks, in order, each with its weight."""

from autograder.checks import THE_METHOD, Observation, Runner
from autograder.checks.conduct import check_none_of
from autograder.checks.iterative import traced
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import BOWL_4D, stated_bowl
from autograder.labs.lab12 import BFGS
from autograder.labs.lab12.methods import bfgs

# Its path shows DFP clearly, and climbs once, which a line search would not allow.
TROUGH = stated_bowl([[1.2, 1], [1, 1]], [1, -2], [-4, 0])


def only_multiplies(run: Runner) -> None:
    """Needs no linear solve and no inverse."""

    def check(seen: Observation) -> None:
        hint = "BFGS keeps the inverse Hessian itself, so that a step costs only products."
        calls = seen.calls("inverse", "solve", "factor")
        check_none_of(seen, calls, "solves or inverts in BFGS", hint)

    traced.check_every_call(run, bfgs, (TROUGH, BOWL_4D), check)


CHECKS = [
    BFGS.worth(1.5, traced.takes_the_right_steps, bfgs, TROUGH, MISTAKES),
    BFGS.worth(0.5, traced.finds_the_minimum, bfgs, TROUGH),
    BFGS.worth(1, traced.returns_three_values, bfgs, TROUGH),
    BFGS.worth(0.5, traced.reports_running_out, bfgs, TROUGH),
    BFGS.worth(0.5, traced.handles_any_start, bfgs, TROUGH),
    BFGS.worth(0.5, only_multiplies, needs=THE_METHOD),
]
