"""Problems 1 and 3."""

from autograder.checks import Failure, Runner
from autograder.labs.common.problems import BOWL, rosenbrock
from autograder.labs.lab12a import ARMIJO, WOLFE
from autograder.labs.lab12a.lines import (
    downhill,
    judge_backtracking,
    judge_wolfe,
    keeps_its_arguments,
    refuses_to_go_uphill,
)

VALLEY = rosenbrock([-1, 2])
BACKTRACKS, MEETS_WOLFE = "finds_the_first_armijo_step", "meets_both_conditions"


@ARMIJO.check(3)
def finds_the_first_armijo_step(run: Runner) -> None:
    """Returns the first trial step that meets the Armijo condition."""
    for line in (downhill(VALLEY, 1), downhill(BOWL, 1), downhill(BOWL, 0.1)):
        judge_backtracking(run, line)


@WOLFE.check(3)
def meets_both_conditions(run: Runner) -> None:
    """Returns a step that meets the strong Wolfe conditions."""
    for line in (downhill(VALLEY, 1), downhill(BOWL, 3)):
        judge_wolfe(run, line)


@WOLFE.check(1.5, explained_by=(MEETS_WOLFE,))
def lengthens_a_short_step(run: Runner) -> None:
    """Goes beyond alpha = 1 when that is too short."""
    for length in (0.01, 0.0001):
        judge_wolfe(run, downhill(BOWL, length))


@WOLFE.check(1, needs=MEETS_WOLFE)
def prefers_the_full_step(run: Runner) -> None:
    """Returns 1 when that step will do."""
    if downhill(BOWL, 0.3).step_length(run, "wolfe") != 1:
        raise Failure(
            "alpha = 1 meets both conditions, but another step was returned.",
            "Try 1 first: Newton's speed depends on the full step.",
            "does not try the full step first",
        )


CHECKS = [
    ARMIJO.check(1.5, "backtracking", needs=BACKTRACKS)(refuses_to_go_uphill),
    ARMIJO.check(1, "backtracking", "alpha", "rho", "c1", needs=BACKTRACKS)(keeps_its_arguments),
    WOLFE.check(0.5, "wolfe", needs=MEETS_WOLFE)(refuses_to_go_uphill),
    WOLFE.check(0.5, "wolfe", "c1", "c2", needs=MEETS_WOLFE)(keeps_its_arguments),
]
