"""Problem 1, backtracking: the public checks, in order, each with its weight."""

from autograder.checks import Runner
from autograder.labs.common.problems import BOWL, rosenbrock
from autograder.labs.lab12a import ARMIJO
from autograder.labs.lab12a.lines import (
    downhill,
    judge_backtracking,
    keeps_its_arguments,
    refuses_to_go_uphill,
)

BACKTRACKS = "finds_the_first_armijo_step"
VALLEY = rosenbrock([-1, 2])


def finds_the_first_armijo_step(run: Runner) -> None:
    """Returns the first trial step that meets the Armijo condition."""
    for line in (downhill(VALLEY, 1), downhill(BOWL, 1), downhill(BOWL, 0.1)):
        judge_backtracking(run, line)


CHECKS = [
    ARMIJO.worth(3, finds_the_first_armijo_step),
    ARMIJO.worth(1.5, refuses_to_go_uphill, "backtracking", needs=BACKTRACKS),
    ARMIJO.worth(1, keeps_its_arguments, "backtracking", "alpha", "rho", "c1", needs=BACKTRACKS),
]
