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
    # Only with a large c1 does every factor of the Armijo term show.
    for length, c1 in ((3, 0.5), (0.7, 0.8), (11, 0.3)):
        judge_backtracking(run, downhill(BOWL, length, c1=c1))


CHECKS = [
    ARMIJO.worth(3, finds_the_first_armijo_step),
    ARMIJO.worth(1.5, refuses_to_go_uphill, "backtracking"),
    ARMIJO.worth(1, keeps_its_arguments, "backtracking", "alpha", "rho", "c1"),
]
