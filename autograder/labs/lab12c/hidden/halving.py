"""The hidden check of step halving, for Problems 2 and 4."""

from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.traced import require_last_iterate
from autograder.checks.iterative.verdicts import RUNS_OUT, STEPS
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.bookkeeping import USUAL
from autograder.labs.common.hidden.scripts import succeeding_at
from autograder.labs.common.problems import Array


def halves_until_it_gives_up(run: Runner, solver: Solver) -> None:
    """Halves a step that leads to NaN, and gives up if no halving helps."""
    objective = solver.callbacks[0]
    sign = 1 if objective == "f" else -1
    for halvings in (3, 25, np.inf):
        reach = 12 * 0.5**halvings

        def fenced(x: Array, reach: float = reach, sign: int = sign) -> np.float64:
            moved = np.abs(np.ravel(x) - [2, 1]).max()
            return np.float64(-sign * moved if moved <= reach else np.nan)

        fenced.__name__ = objective
        problem = succeeding_at(9)
        about = f"on a function that is NaN farther than {reach:g} from x0"
        problem = replace(problem, about=about, functions=problem.functions | {objective: fenced})
        outcome = solver(run, problem, **USUAL | {"maxiter": 1})
        require_last_iterate(run, outcome)
        moved = np.abs(outcome.x - problem.x0).max()
        if moved > reach:
            message = f"It moved to {show(outcome.x)}, where {objective} is NaN."
            hint = "Every comparison with NaN is False. Move only to a point that passed the test."
            raise Failure(message, hint, "accepts a point where the function is undefined").at(
                locate.guards("tol", "maxiter")
            )
        if reach and not np.isclose(moved / reach, 8 / 12):
            raise Failure(
                f"A step of 8 halved {halvings} times is {show(8 * 0.5**halvings)}, "
                f"but it moved by {show(moved)}.",
                "Halve until the test passes, up to about 50 times.",
                "" if moved or run.failed(STEPS) else "gives up too soon",
            ).at(locate.guards("tol", "maxiter"))
        if outcome.claims_success and not run.failed(RUNS_OUT):
            raise Failure(
                "It reports success, far from a solution.",
                "Only the stopping test, made on the full step, means success.",
                "reports success on giving up",
            ).at(locate.returned(outcome.flag))
    _refuses_a_slightly_worse_point(run, solver, sign)


def _refuses_a_slightly_worse_point(run: Runner, solver: Solver, sign: int) -> None:
    """It is worse by less than tol."""
    objective, problem = solver.callbacks[0], succeeding_at(9)

    def ledge(x: Array) -> np.float64:
        moved = np.abs(np.ravel(x) - problem.x0).max()
        return np.float64(sign * (-moved if moved <= 1.5 else USUAL["tol"] / 2))

    ledge.__name__ = objective
    about = "on a function that is slightly worse farther than 1.5 from x0"
    problem = replace(problem, about=about, functions=problem.functions | {objective: ledge})
    outcome = solver(run, problem, **USUAL | {"maxiter": 1})
    if np.abs(outcome.x - problem.x0).max() > 1.5:
        message = f"It moved to {show(outcome.x)}, where {objective} is worse than at x0."
        hint = "Compare the two values themselves. tol may only decide when to stop."
        raise Failure(message, hint).at(locate.guards("tol", "maxiter"))
