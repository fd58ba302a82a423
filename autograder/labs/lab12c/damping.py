"""Judges a Levenberg-Marquardt run by its properties, since many damping rules are right."""

import itertools

import numpy as np

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.checks.iterative.solvers import Outcome
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array, Case

DAMPED = Tolerance("damped steps", 1e-6)
FIT = Tolerance("squared errors", 1e-4)


def squared_error(case: Case, x: Array) -> float:
    return float(np.nan_to_num(np.sum(case["r"](x) ** 2), nan=np.inf, posinf=np.inf))


def damping_of(case: Case, start: Array, trial: Array) -> tuple[float, float]:
    """The error and the damping of the damped system that best explains this trial."""
    J, z = case["J"](start), start - trial
    gradient = J.T @ case["r"](start)
    left_over, scale = gradient - J.T @ (J @ z), np.linalg.norm(gradient)
    fits = []
    for weights in (1, np.sum(J**2, axis=0)):
        damping = max(0.0, left_over @ (weights * z) / np.sum((weights * z) ** 2))
        error = np.linalg.norm(left_over - damping * weights * z) / scale
        fits.append((float(np.nan_to_num(error, nan=np.inf)), float(damping)))
    return min(fits)


def check_trials(run: Runner, outcome: Outcome, most: int) -> list[tuple[float, bool]]:
    """Each trial is a damped step from the best point so far. Return its damping and success."""
    case, best = outcome.case, outcome.case.x0
    trials: list[tuple[float, bool]] = []
    for number, trial in enumerate(outcome.path[1 : most + 1], 1):
        error, damping = damping_of(case, best, trial)
        if not run.within(DAMPED, error):
            raise _not_damped(outcome, number, best)
        trials.append((damping, squared_error(case, trial) < squared_error(case, best)))
        best = trial if trials[-1][1] else best
    return trials


def _not_damped(outcome: Outcome, number: int, best: Array) -> Failure:
    case, last, trial = outcome.case, outcome.path[number - 1], outcome.path[number]
    message = f"Trial {number}, at {show(trial)}, is no damped step from {show(best)}."
    is_lost = squared_error(case, last) == np.inf and np.isnan(trial).any()
    if is_lost or damping_of(case, last, trial)[0] < DAMPED.limit:
        hint = "Move only if the sum of squares falls; NaN does not."
        return Failure(
            f"{message} It starts from a worse point.", hint, "accepts a step that is worse"
        ).at(locate.guards("tol", "maxiter"))
    if damping_of(case, best, 2 * best - trial)[0] < DAMPED.limit:
        return Failure(
            message,
            "Yours points exactly the opposite way. Follow its sign through each line.",
            "the step has the wrong sign",
        ).at(locate.origin_of(trial))
    return Failure(
        message,
        "Check the matrix and the right-hand side, and that J and r are those at the best point.",
    ).at(locate.all_of(locate.calls("solve|lstsq|cho_solve", most=1), locate.origin_of(trial)))


def check_adaptation(trials: list[tuple[float, bool]]) -> None:
    changes = [
        (won, after / before) for (before, won), (after, _) in itertools.pairwise(trials) if before
    ]
    if not changes or any(factor < 1.01 for won, factor in changes if not won):
        hint = "The same damping gives the same step again."
        raise Failure(
            "After a failed trial the damping does not rise.", hint, "the damping never rises"
        ).at(locate.guards("tol", "maxiter"))
    if all(factor > 0.99 for won, factor in changes if won):
        hint = "Near the solution the steps should become Gauss-Newton's."
        raise Failure(
            "After a success the damping does not fall.", hint, "the damping never falls"
        ).at(locate.guards("tol", "maxiter"))
