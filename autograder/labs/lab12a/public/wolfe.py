"""Problem 3, the strong Wolfe conditions: the public checks, in order, each with its weight."""

from autograder.checks import Failure, Runner
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import BOWL, rosenbrock
from autograder.labs.lab12a import WOLFE
from autograder.labs.lab12a.lines import (
    downhill,
    judge_wolfe,
    keeps_its_arguments,
    refuses_to_go_uphill,
)

MEETS_WOLFE = "meets_both_conditions"
VALLEY = rosenbrock([-1, 2])


def meets_both_conditions(run: Runner) -> None:
    """Returns a step that meets the strong Wolfe conditions."""
    for line in (downhill(VALLEY, 1), downhill(BOWL, 3)):
        judge_wolfe(run, line)
    # A full and a half step that overshoot too steeply; then two that decrease f too little.
    for length, c1, c2 in ((0.7, 1e-4, 0.3), (1.4, 1e-4, 0.3), (0.7, 0.45, 0.9), (5.5, 0.45, 0.9)):
        judge_wolfe(run, downhill(BOWL, length, c1=c1, c2=c2))


def lengthens_a_short_step(run: Runner) -> None:
    """Goes beyond alpha = 1 when that is too short."""
    for length in (0.01, 0.0001):
        judge_wolfe(run, downhill(BOWL, length))


def prefers_the_full_step(run: Runner) -> None:
    """Returns 1 when that step will do."""
    if (alpha := downhill(BOWL, 0.3).step_length(run, "wolfe")) != 1:
        raise Failure(
            "alpha = 1 meets both conditions, but another step was returned.",
            "Try 1 first: Newton's speed depends on the full step.",
            "does not try the full step first",
        ).at(locate.origin_of(alpha))


CHECKS = [
    WOLFE.worth(3, meets_both_conditions),
    WOLFE.worth(1.5, lengthens_a_short_step),
    WOLFE.worth(1, prefers_the_full_step),
    WOLFE.worth(0.5, refuses_to_go_uphill, "wolfe"),
    WOLFE.worth(0.5, keeps_its_arguments, "wolfe", "c1", "c2"),
]
