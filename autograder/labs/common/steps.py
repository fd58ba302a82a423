"""Compares a solver's steps with the right ones, and names a mistake by replaying it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.labs.common.problems import Array
from autograder.labs.common.solvers import Outcome
from autograder.result import Paths

ITERATES = Tolerance("iterates", 1e-7)
MAX_STEPS = 14
#: A wrong method's cause and hint, by its name.
Mistakes = Mapping[str, tuple[str, str]]
#: The paths of wrong methods, by name; "dfp/2" is a second spelling of "dfp".
Replays = Mapping[str, Any]
GENERAL_HINT = "Work that step by hand from the handout's formula, and compare piece by piece."


def distance(point: Any, right: Any) -> float:
    """The error, relative for large values; infinite if it is not a number."""
    error = np.abs(np.asarray(point) - right).max() / (1 + np.abs(right).max())
    return float(error) if np.isfinite(error) else np.inf


def check_steps(
    run: Runner,
    outcome: Outcome,
    right: Sequence[Any],
    replays: Callable[[], Replays],
    mistakes: Mistakes,
) -> None:
    try:
        _check_trace(run, outcome, right, replays, mistakes)
    except Failure as failure:
        unused = [name for name in outcome.solver.extras if not outcome.seen.evaluations_of(name)]
        if unused and outcome.seen.returned and not failure.cause:
            failure.cause = f"never calls {unused[0]}"
            failure.hint = f"Use the {unused[0]} that is passed in, and not one of your own."
        raise


def _check_trace(
    run: Runner,
    outcome: Outcome,
    right: Sequence[Any],
    replays: Callable[[], Replays],
    mistakes: Mistakes,
) -> None:
    """Judge the trace first: a wrong step says more than the crash that it leads to."""
    path = outcome.path[: MAX_STEPS + 1]
    errors = [distance(point, goal) for point, goal in zip(path, right, strict=False)]
    if errors and not run.within(ITERATES, max(errors)):
        wrong = next(k for k, error in enumerate(errors) if error > ITERATES.limit)
        failure = _wrong_step(outcome, right, wrong, replays(), mistakes)
        failure.paths = _picture(outcome, right)
        raise failure
    run.require_answer(outcome.seen)
    outcome.require_own_work()
    _check_sign_of_last_gradient(outcome)
    outcome.require_progress()
    if len(path) < min(4, len(right) - 2):
        raise Failure(
            f"Its steps are right, but it stopped after {len(path) - 1}, far from the minimum.",
            "Check what ends the loop.",
            paths=_picture(outcome, right),
        )


def _check_sign_of_last_gradient(outcome: Outcome) -> None:
    gradient = [each.value for each in outcome.seen.evaluations_of("Df")][-1:]
    if len(outcome.path) < 4 and gradient and np.max(gradient) < -1e-3 and outcome.claims_success:
        raise Failure(
            f"It reports success where the gradient is {show(gradient[0])}.",
            "Every entry there is negative. A norm takes absolute values.",
            "stopping test lacks the absolute value",
        )


def _multiple(taken: Array, wanted: Array) -> float:
    """How many times `wanted` the step `taken` is; 0 if it points elsewhere."""
    ratio = taken @ wanted / (wanted @ wanted)
    is_parallel = len(taken) > 1 and np.allclose(taken, ratio * wanted, rtol=1e-9, atol=0)
    return float(ratio) if is_parallel else 0.0


def _wrong_step(
    outcome: Outcome, right: Sequence[Any], k: int, replays: Replays, mistakes: Mistakes
) -> Failure:
    path = outcome.path
    if k == 0:
        return Failure(
            f"Its first point was {show(path[0])}, which is not x0.",
            "Start from the argument x0.",
            "does not start from x0",
        )
    openings = {1: "", 2: "Your first step is right. "}
    opening = openings.get(k, f"Your first {k - 1} steps are right. ")
    gap = np.abs(path[k] - right[k]).max()
    message = (
        f"{opening}Step {k} goes from {show(path[k - 1])} to {show(path[k])}; "
        f"it should reach {show(np.asarray(right[k]))}, {gap:.2g} away."
    )
    matches = {name.split("/")[0] for name, replay in replays.items() if _follows(path, replay, k)}
    if len(matches) == 1:
        cause, hint = mistakes[matches.pop()]
        return Failure(
            f"{message} From step {k} on, your iterates match a known mistake: {cause}.",
            hint,
            cause,
        )
    may_back_off = bool({"f", "loglik"} & set(outcome.solver.callbacks))
    if (
        k > 1
        and not may_back_off
        and 0 < _multiple(path[k] - path[k - 2], path[k - 1] - path[k - 2]) < 1
    ):
        hint = "That point lies back along the step before. This method never shortens a step."
        return Failure(message, hint, "steps of the wrong length")
    if (ratio := _multiple(path[k] - path[k - 1], np.asarray(right[k]) - path[k - 1])) > 0:
        message += f" The direction is right, but the step is {ratio:.6g} times as long."
        return Failure(message, "Check what sets the step's length.", "steps of the wrong length")
    return Failure(message, GENERAL_HINT)


def _follows(path: list[Array], replay: Sequence[Any], k: int) -> bool:
    """Whether the replay covers the first wrong step, and agrees for up to two more."""
    pairs = list(zip(path[: k + 3], replay, strict=False))
    return len(pairs) > k and all(distance(point, goal) < 1e-6 for point, goal in pairs)


def _picture(outcome: Outcome, right: Sequence[Any]) -> Paths:
    theirs = [point.tolist() for point in outcome.path[:30] if np.abs(point).max() < 1e100]
    minimum = outcome.case.minimum if np.isfinite(outcome.case.minimum).all() else right[-1]
    return Paths(theirs, np.asarray(right[:30]).tolist(), np.asarray(minimum).tolist())
