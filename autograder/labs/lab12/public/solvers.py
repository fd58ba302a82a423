"""Problems 1, 2 and 4."""

from autograder.checks import Check, Failure, Observation, Problem, Runner
from autograder.labs.common import solver_checks as shared
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import BOWL_4D, Case, rosenbrock, sine_fit, stated_bowl
from autograder.labs.common.solver_checks import STEPS
from autograder.labs.common.solvers import Solver
from autograder.labs.lab12 import BFGS, GAUSS_NEWTON, NEWTON
from autograder.labs.lab12.methods import LARGER_FIT, bfgs, gauss_newton, newton

VALLEY = rosenbrock([-2, 2])
# Its path shows DFP clearly, and climbs once, which a line search would not allow.
TROUGH = stated_bowl([[1.2, 1], [1, 1]], [1, -2], [-4, 0])
SINE = sine_fit([2.5, 0.6])


def _basics(problem: Problem, solver: Solver, case: Case, answer_weight: float) -> list[Check]:
    return [
        problem.check(1.5, solver, case, MISTAKES)(shared.takes_the_right_steps),
        *shared.basics(problem, solver, case, (answer_weight, 1, 0.5, 0.5)),
    ]


def only_multiplies(run: Runner) -> None:
    """Needs no linear solve and no inverse."""

    def check(seen: Observation) -> None:
        if calls := seen.calls("inverse", "solve", "factor"):
            raise Failure(
                f"{calls[0].where} ran {calls[0].name}.",
                "BFGS keeps the inverse Hessian itself, so that a step costs only products.",
                "solves or inverts in BFGS",
            )

    shared.check_every_call(run, bfgs, (TROUGH, BOWL_4D), check)


CHECKS = [
    *_basics(NEWTON, newton, VALLEY, answer_weight=0.5),
    NEWTON.check(1, newton, VALLEY, BOWL_4D, needs=STEPS)(shared.solves_without_inverting),
    *_basics(BFGS, bfgs, TROUGH, answer_weight=0.5),
    BFGS.check(0.5, needs=STEPS)(only_multiplies),
    *_basics(GAUSS_NEWTON, gauss_newton, SINE, answer_weight=1),
    GAUSS_NEWTON.check(1, gauss_newton, SINE, LARGER_FIT, needs=STEPS)(
        shared.solves_without_inverting
    ),
]
