"""Problems 2 and 3."""

from dataclasses import replace
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.labs.common.hidden import replay, suite
from autograder.labs.common.hidden.bookkeeping import COUNT, USUAL
from autograder.labs.common.hidden.memory import needs_little_memory
from autograder.labs.common.hidden.scripts import scripted, succeeding_at
from autograder.labs.common.problems import BOWL_4D, Array, Case
from autograder.labs.common.solver_checks import ANSWER, RUNS_OUT, STEPS
from autograder.labs.common.solvers import Outcome, Solver
from autograder.labs.lab12b import LBFGS, QUASI_NEWTON
from autograder.labs.lab12b.hidden import references
from autograder.labs.lab12b.methods import lbfgs, quasi_newton


def _searching_with(case: Case, *lengths: float | None) -> Case:
    """A search that returns these lengths in turn, and then the last for ever."""
    waiting = list(lengths)

    def search(*args: Any, **options: Any) -> float | None:
        return waiting.pop(0) if len(waiting) > 1 else waiting[0]

    about = f"{case.about}, with a search that returns {show(list(lengths))} in turn"
    return replace(case, about=about).offering(search)


def _expect(run: Runner, outcome: Outcome, flag: str | bool, updates: int, cause: str) -> None:
    miscounted = outcome.iterations != updates and not run.failed(COUNT)
    if outcome.flag != flag or outcome.updates != updates or miscounted:
        raise Failure(
            f"Expected it to stop at iterate {updates}, and to say {flag!r} and {updates}.",
            "Go through the handout's reasons for stopping, in their order.",
            cause,
        )


def survives_a_failed_search(run: Runner, solver: Solver) -> None:
    """Stops, and says so, when the search returns None."""
    cause = "a failed search is not handled"
    outcome = solver.attempt(run, _searching_with(succeeding_at(9), 1.0, 1.0, None), **USUAL)
    if outcome.seen.crash and "NoneType" in outcome.seen.crash.message:
        raise Failure(f"It raised {outcome.seen.crash}", "Test alpha before you use it.", cause)
    run.require_answer(outcome.seen)
    _expect(run, outcome, "search" if solver.success else False, 2, cause)


def gives_the_right_reason(run: Runner) -> None:
    """Tells a tiny step, a non-finite gradient and maxiter apart, in the stated order."""
    cause = "gives the wrong reason"
    for target, maxiter, reason in ((9, 9, "step"), (9, 3, "step"), (3, 3, "gradient")):
        case = _searching_with(succeeding_at(target), 1.0, 1.0, 1e-5)
        outcome = quasi_newton(run, case, tol=1e-5, maxiter=maxiter, xtol=1e-3)
        _expect(run, outcome, reason, 3, cause)
    last, tiny = outcome.path[2:4]  # All three runs take the same steps.
    narrowly = float(f"{1.05 * np.abs(tiny - last).max():.3g}")  # Still below the step's 2-norm.
    case = _searching_with(succeeding_at(9), 1.0, 1.0, 1e-5)
    outcome = quasi_newton(run, case, tol=1e-5, maxiter=9, xtol=narrowly)
    _expect(run, outcome, "step", 3, "the step test uses another norm")
    for value in (np.nan, np.inf):
        case = scripted(f"whose gradient is {value} at iterate 2", [8, 4, value])
        _expect(run, quasi_newton(run, case, tol=1e-5, maxiter=2), "nonfinite", 2, cause)
    if not run.failed(RUNS_OUT):
        _expect(run, quasi_newton(run, succeeding_at(9), tol=1e-5, maxiter=2), "maxiter", 2, cause)


def resets_an_indefinite_matrix(run: Runner) -> None:
    """Starts again from the identity when the direction is not downhill."""

    def update(H: Array, s: Array, y: Array) -> Array:
        return H - np.diag([0.5, 0.6, 0.7, 0.8])

    near = BOWL_4D.minimum + (BOWL_4D.x0 - BOWL_4D.minimum) / 100
    about = f"{BOWL_4D.about}, with an update that makes H indefinite at every other step"
    case = replace(BOWL_4D, about=about, x0=near).offering(update)
    replay.check_case(run, references.quasi_newton, case, maxiter=6)


CHECKS = [
    *suite.paths(QUASI_NEWTON, references.quasi_newton, (1, 0.5)),
    *suite.bookkeeping(QUASI_NEWTON, quasi_newton, (0.5, 0.5, 0.5)),
    suite.thrift(QUASI_NEWTON, quasi_newton, 0.5),
    QUASI_NEWTON.check(0.5, quasi_newton, needs=STEPS, explained_by=suite.AFTER)(
        survives_a_failed_search
    ),
    QUASI_NEWTON.check(1, needs=STEPS, explained_by=(*suite.AFTER, RUNS_OUT, "sets_the_flag"))(
        gives_the_right_reason
    ),
    QUASI_NEWTON.check(1, needs=STEPS)(resets_an_indefinite_matrix),
    *suite.paths(LBFGS, references.lbfgs, (1.5, 0.5)),
    *suite.bookkeeping(LBFGS, lbfgs, (0.5, 0.5, 0.5)),
    suite.thrift(LBFGS, lbfgs, 0.5),
    LBFGS.check(
        0.5,
        lbfgs,
        needs=STEPS,
        explained_by=(
            ANSWER,
            RUNS_OUT,
        ),
    )(survives_a_failed_search),
    LBFGS.check(1.5, lbfgs, needs=STEPS)(needs_little_memory),
]
