"""Problem 2, BFGS: the public checks, in order, each with its weight."""

from autograder.checks import THE_METHOD, Failure, Observation, Runner
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import BOWL_4D, stated_bowl
from autograder.labs.common.solver_checks import (
    check_every_call,
    finds_the_minimum,
    handles_any_start,
    reports_running_out,
    returns_three_values,
    takes_the_right_steps,
)
from autograder.labs.lab12 import BFGS
from autograder.labs.lab12.methods import bfgs

# Its path shows DFP clearly, and climbs once, which a line search would not allow.
TROUGH = stated_bowl([[1.2, 1], [1, 1]], [1, -2], [-4, 0])


def only_multiplies(run: Runner) -> None:
    """Needs no linear solve and no inverse."""

    def check(seen: Observation) -> None:
        if calls := seen.calls("inverse", "solve", "factor"):
            raise (
                Failure(
                    f"bfgs ran {calls[0].name}.",
                    "BFGS keeps the inverse Hessian itself, so that a step costs only products.",
                    "solves or inverts in BFGS",
                )
                .at(calls[0].where)
                .no_slip()
            )

    check_every_call(run, bfgs, (TROUGH, BOWL_4D), check)


CHECKS = [
    BFGS.worth(1.5, takes_the_right_steps, bfgs, TROUGH, MISTAKES),
    BFGS.worth(0.5, finds_the_minimum, bfgs, TROUGH),
    BFGS.worth(1, returns_three_values, bfgs, TROUGH),
    BFGS.worth(0.5, reports_running_out, bfgs, TROUGH),
    BFGS.worth(0.5, handles_any_start, bfgs, TROUGH),
    BFGS.worth(0.5, only_multiplies, needs=THE_METHOD),
]
