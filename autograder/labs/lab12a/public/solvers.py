"""Problems 2 and 4."""

from autograder.checks import Runner
from autograder.labs.common import solver_checks as shared
from autograder.labs.common.problems import BOWL, BOWL_4D
from autograder.labs.common.solver_checks import STEPS
from autograder.labs.lab12a import CG, DESCENT
from autograder.labs.lab12a.methods import MISTAKES, conjugate_gradient, lazy, newton, steepest


@DESCENT.check(1.5)
def takes_the_right_steps(run: Runner) -> None:
    """Takes Newton steps, of the length that the search gives."""
    shared.takes_the_right_steps(run, newton, BOWL, MISTAKES)


@DESCENT.check(1, explained_by=(STEPS,))
def takes_steepest_steps(run: Runner) -> None:
    """Takes steepest-descent steps when asked to."""
    shared.takes_the_right_steps(run, steepest, BOWL, MISTAKES)


@DESCENT.check(1, explained_by=(STEPS,))
def takes_lazy_steps(run: Runner) -> None:
    """Takes lazy Newton steps when asked to."""
    shared.takes_the_right_steps(run, lazy, BOWL, MISTAKES)


CHECKS = [
    *shared.basics(DESCENT, newton, BOWL, (0.5, 0.5, 0.5, 0.5)),
    DESCENT.check(0.5, newton, BOWL, needs=STEPS)(shared.solves_without_inverting),
    CG.check(2, conjugate_gradient, BOWL_4D, MISTAKES)(shared.takes_the_right_steps),
    *shared.basics(CG, conjugate_gradient, BOWL_4D, (0.5, 0.5, 0.5, 0.5)),
]
