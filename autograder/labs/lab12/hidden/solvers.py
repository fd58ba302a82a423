"""Problems 1, 2 and 4."""

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.labs.common.hidden import bookkeeping, suite
from autograder.labs.common.hidden.bookkeeping import COUNT, USUAL
from autograder.labs.common.hidden.scripts import scripted
from autograder.labs.common.hidden.stopping import STOP
from autograder.labs.common.problems import case
from autograder.labs.common.solver_checks import RUNS_OUT, STEPS
from autograder.labs.common.steps import ITERATES, distance
from autograder.labs.lab12 import BFGS, GAUSS_NEWTON, NEWTON
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import bfgs


def stops_on_zero_curvature(run: Runner) -> None:
    """Stops early, without claiming success, when s'y is zero."""
    nowhere = [np.nan, np.nan]
    flat = case("on a constant gradient", [1, 1], nowhere, Df=lambda x: np.array([1.0, 2.0]))
    saddle = case("on the gradient (x1, -x2)", [1, 1], nowhere, Df=lambda x: x * [1, -1])
    for problem in (flat, saddle):
        outcome = bfgs.attempt(run, problem, **USUAL)
        divided = outcome.seen.crash and outcome.seen.crash.kind == "ZeroDivisionError"
        if divided or len(outcome.path) > 2 or not np.isfinite(outcome.path).all():
            raise Failure(
                "After the first update s'y is exactly zero, so the run should stop there. "
                + (
                    "It divided by zero." if divided else f"It went on to {show(outcome.path[-1])}."
                ),
                "Test (s'y)^2 before dividing by it. NumPy gives NaN, and raises no error.",
                "no zero-curvature guard",
            )
        run.require_answer(outcome.seen)
        outcome.require_progress()
        if outcome.updates > 1:
            raise Failure(f"Expected the last iterate, {show(outcome.path[1])}, as x.")
        if outcome.converged:
            raise Failure(
                "It stops when s'y is zero, but reports success although the gradient is large.",
                "Stopping early is not converging: let the gradient test set the flag.",
                "the zero-curvature guard reports success",
            )
        if outcome.iterations != outcome.updates and not run.failed(COUNT):
            raise bookkeeping.miscount(outcome, "count is wrong after an early stop")


def carries_on_otherwise(run: Runner) -> None:
    """Keeps going when s'y is small or negative, or a step is short."""
    guard = "the zero-curvature guard is too wide"
    done = [1e-7, 1e-8, 0]
    for about, sizes, cause in (
        ("where s'y is negative at step 1", [1, 2, 1.5, 1, *done], guard),
        ("where s'y falls to about 1e-9", [4e-4, 2e-4, 1e-4, 5e-5, 3.4e-5, 2.9e-5, *done], guard),
        (
            "where step 3 is shorter than tol",
            [1e3, -1e12, 2e3, 1e3, *done],
            "stops on a short step",
        ),
    ):
        outcome = bfgs(run, scripted(about, sizes), **USUAL)
        if outcome.updates < len(sizes) - len(done):
            raise Failure(
                f"It stopped after {outcome.updates} updates, when s'y was not zero and the "
                "gradient was still above tol.",
                "Only the gradient test, maxiter, or (s'y)^2 being exactly zero may end the run.",
                cause,
            )
    if not run.failed("steps_in_any_dimension"):
        _check_update_on_negative_curvature(run)


def _check_update_on_negative_curvature(run: Runner) -> None:
    # A script remembers the points that it has seen, so each solver gets its own.
    theirs, ours = (scripted("where s'y is negative at step 1", [1, 2, 1.5]) for _ in range(2))
    reached = bfgs(run, theirs, tol=1e-5, maxiter=3).path[:3][-1]
    right = references.bfgs.path(ours, 2)[2]
    if not run.within(ITERATES, distance(reached, right)):
        raise Failure(
            f"Step 2 reaches {show(reached)}; it should reach {show(right)}.",
            "In this lab the update of H is the same whatever the sign of s'y.",
            "skips or changes the update when s'y is negative",
        )


CHECKS = [
    *suite.paths(NEWTON, references.newton, (1.5, 0.5)),
    *suite.bookkeeping(NEWTON, references.newton.solver, (1, 1, 0.5)),
    suite.thrift(NEWTON, references.newton.solver, 0.5),
    *suite.paths(BFGS, references.bfgs, (1.5, 0.5)),
    *suite.bookkeeping(BFGS, references.bfgs.solver, (0.5, 1, 0.5)),
    suite.thrift(BFGS, bfgs, 0.5),
    BFGS.check(0.5, needs=STEPS, explained_by=(*suite.AFTER, RUNS_OUT))(stops_on_zero_curvature),
    BFGS.check(0.5, needs=STEPS, explained_by=(*suite.AFTER, STOP))(carries_on_otherwise),
    *suite.paths(GAUSS_NEWTON, references.gauss_newton, (1.5, 0.5)),
    *suite.bookkeeping(GAUSS_NEWTON, references.gauss_newton.solver, (1, 1, 0.5)),
]
