"""Problem 2, BFGS: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, CannotJudge, Failure, Runner, count, show
from autograder.checks.iterative.solvers import Outcome
from autograder.checks.iterative.steps import ITERATES, distance
from autograder.checks.iterative.traced import require_traceable
from autograder.checks.iterative.verdicts import COUNT, STEPS, miscount
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.scripts import scripted
from autograder.labs.common.hidden.stopping import STOP, stops_by_the_rule
from autograder.labs.common.problems import case
from autograder.labs.lab12 import BFGS
from autograder.labs.lab12.hidden import references
from autograder.labs.lab12.methods import bfgs

SHOULD_STOP = "After the first update s'y is exactly zero, so the run should stop there."
NO_GUARD = "no working zero-curvature guard"
GUARDS = locate.guards("tol", "maxiter")


def stops_on_zero_curvature(run: Runner) -> None:
    """Stops early, without claiming success, when s'y is zero."""
    nowhere = [np.nan, np.nan]
    flat = case("on a constant gradient", [1, 1], nowhere, Df=lambda x: np.array([1.0, 2.0]))
    # Both entries stay large and positive, so that no wrong norm takes them for small.
    saddle = case("on the gradient (x1, -x2) / 2", [2, -2], nowhere, Df=lambda x: x * [0.5, -0.5])
    for problem in (flat, saddle):
        outcome = bfgs.attempt(run, problem, **bookkeeping.USUAL)
        if run.failed(STEPS) and not _reaches_zero_curvature(outcome):
            run.require_answer(outcome.seen)
            raise CannotJudge("This cannot be judged, as the first step is wrong.")
        divided = outcome.seen.crash and outcome.seen.crash.kind == "ZeroDivisionError"
        if divided or not np.isfinite(outcome.path).all() or _choked_on_nan(outcome):
            raise Failure(
                f"{SHOULD_STOP} It divided by zero.",
                "End the run before anything is divided by s'y. NumPy gives NaN, not an error.",
                NO_GUARD,
            ).at(locate.all_of(GUARDS, locate.first_of(locate.first_not_finite, locate.the_crash)))
        if len(outcome.path) > 2:
            raise Failure(
                f"{SHOULD_STOP} It went on to {show(outcome.path[2])}.",
                "End the run there. Skipping or changing the update of H is not enough.",
                NO_GUARD,
            ).at(locate.first_of(GUARDS, locate.the_loop))
        run.require_answer(outcome.seen)
        outcome.require_progress()
        if outcome.updates > 1:
            raise Failure(f"Expected the last iterate, {show(outcome.path[1])}, as x.").at(
                locate.returned(outcome.x)
            )
        if outcome.converged and not bookkeeping.always_claims_success(run, bfgs):
            raise Failure(
                "It stops when s'y is zero, but reports success although the gradient is large.",
                "Stopping early is not converging: let the gradient test set the flag.",
                "the zero-curvature guard reports success",
            ).at(locate.returned(outcome.flag))
        if outcome.iterations != outcome.updates and not run.failed(COUNT):
            raise miscount(outcome, "count is wrong after an early stop")


def _choked_on_nan(outcome: Outcome) -> bool:
    return bool(outcome.seen.crash and "infs or NaNs" in outcome.seen.crash.message)


def _reaches_zero_curvature(outcome: Outcome) -> bool:
    if len(outcome.path) < 2:
        return False
    (x0, x1), Df = outcome.path[:2], outcome.case["Df"]
    return bool((x1 - x0) @ (Df(x1) - Df(x0)) == 0)


def carries_on_otherwise(run: Runner) -> None:
    """Keeps going when s'y is small or negative, or a step is short."""
    guard = "the zero-curvature guard is too wide"
    tiny = [16e-6, 8e-6, 4e-6, 2e-6, 1.4e-6, 1.2e-6]
    scripts = [("where s'y is negative at step 1", [1, 2, 1.5, 1], 1e-5, guard)]
    stops_late = run.causes.get((run.problem, STOP)) in (
        "stops on the 2-norm",
        "stops on the 1-norm",
    )
    if not ((run.failed(STOP) and not stops_late) or run.failed(STEPS)):  # Or these may end early.
        scripts += [
            ("where s'y falls to about 1e-11", tiny, 1e-7, guard),
            (
                "where step 3 is shorter than tol",
                [1e3, -1e12, 2e3, 1e3],
                1e-5,
                "stops on a short step",
            ),
        ]
    for about, sizes, tol, cause in scripts:
        outcome = bfgs(run, scripted(about, [*sizes, 1e-9, 1e-10, 0]), tol=tol, maxiter=30)
        if run.failed(STEPS) and len(outcome.path) > 2:
            continue  # It went on past the negative s'y. A wrong step may end it after that.
        outcome.require_progress()
        require_traceable(run, outcome)
        if outcome.updates < len(sizes):
            raise Failure(
                f"It stopped after {count(outcome.updates, 'update')}, when s'y was not zero and "
                "the gradient was still above tol.",
                "Only the gradient test, maxiter, or (s'y)^2 being exactly zero may end the run.",
                cause,
            ).at(locate.the_last_test)
    if not (run.failed(STEPS) or run.failed("steps_in_any_dimension")):
        _check_update_on_negative_curvature(run)


def _check_update_on_negative_curvature(run: Runner) -> None:
    # A script remembers the points that it has seen, so each solver gets its own.
    theirs, ours = (scripted("where s'y is negative at step 1", [1, 2, 1.5]) for _ in range(2))
    reached = bfgs(run, theirs, tol=1e-5, maxiter=3).path[:3][-1]
    right = references.bfgs.path(ours, 2)[2]
    if distance(reached, right) > ITERATES.limit:
        raise Failure(
            f"Step 2 reaches {show(reached)}; it should reach {show(right)}.",
            "In this lab the update of H is the same whatever the sign of s'y.",
            "skips or changes the update when s'y is negative",
        ).at(GUARDS)


CHECKS = [
    BFGS.worth(1.5, replay.steps_in_any_dimension, references.bfgs),
    BFGS.worth(0.5, replay.minima_in_any_dimension, references.bfgs),
    BFGS.worth(0.5, stops_by_the_rule, bfgs, needs=THE_METHOD),
    BFGS.worth(1, bookkeeping.counts_its_updates, bfgs),
    BFGS.worth(0.5, bookkeeping.sets_the_flag, bfgs),
    BFGS.worth(0.5, bookkeeping.evaluates_once, bfgs, needs=THE_METHOD),
    BFGS.worth(0.5, stops_on_zero_curvature, needs=THE_METHOD),
    BFGS.worth(0.5, carries_on_otherwise, needs=THE_METHOD),
]
