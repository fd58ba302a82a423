"""Compares a solver's steps with the right ones, and names a mistake by replaying it."""

import itertools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from autograder.checks import Failure, Kind, Runner, Tolerance, show
from autograder.checks.iterative.case import Array, Case, case
from autograder.checks.iterative.solvers import MOST_IN_A_PASS, TOO_SOON, Outcome, Solver
from autograder.engine.diagnosis import locate
from autograder.engine.result import Paths

ITERATES = Tolerance("iterates", 1e-7)
MAX_STEPS = 14
#: Large enough to show in a step that uses it, and small enough to let a run take a few steps.
COARSE_TOL = 1e-3
TOL_IN_THE_STEP = "tol changes the steps"
#: A wrong method's cause and hint, by its name.
Mistakes = Mapping[str, tuple[str, str]]
#: The paths of wrong methods, by name; "dfp/2" is a second spelling of "dfp".
Replays = Mapping[str, Any]
GENERAL_HINT = (
    "The first step is right, so look at what one pass of the loop hands to the next: each "
    "quantity that is updated, and each old value that is kept."
)
FIRST_STEP_HINT = (
    "The very first step is wrong, so look at the starting values, at the formula for the step, "
    "and at how it is applied to x."
)
GRADIENT_DESCENT = "gradient descent", "No system is solved for the step."
#: Known mistakes that are another method altogether, as they leave out this one's main idea.
OTHER_METHODS = ("gradient", "multiplied", "diagonal")


def distance(point: Any, right: Any) -> float:
    """The error, relative for large values; infinite if it is not a number."""
    error = np.abs(np.asarray(point) - right).max() / (1 + np.abs(right).max())
    return float(error) if np.isfinite(error) else np.inf


def follow(
    run: Runner, solver: Solver, case: Case, right: Sequence[Any], **keywords: Any
) -> Outcome:
    """The run to compare with `right`."""
    return solver.attempt(run, case, **solver.thorough | keywords)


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
        solver = outcome.solver
        given = [name for name in (*solver.extras, *solver.traced) if name != "f"]
        unused = [name for name in given if not outcome.seen.evaluations_of(name)]
        went_on = len(outcome.path) > 2
        if unused and outcome.seen.returned and (went_on or outcome.seen.calls("solve")):
            if went_on and failure.kind is Kind.SLIP:
                failure = failure.but(kind=Kind.ANOTHER_METHOD)
            if not failure.cause:
                hint = f"The method needs the {unused[0]} that is passed in."
                failure = failure.but(cause=f"never calls {unused[0]}", hint=hint)
        raise failure from None


def check_tol_only_stops(run: Runner, solver: Solver, case: Case, right: Sequence[Any]) -> None:
    """A small tol hides a step that uses it."""
    outcome = solver.attempt(run, case, tol=COARSE_TOL, maxiter=4)
    for k, (point, goal) in enumerate(zip(outcome.path, right, strict=False)):
        # Once a stopping test holds, the method may turn elsewhere, as it does at a saddle.
        if distance(point, goal) > 30 * COARSE_TOL:
            return
        if not run.within(ITERATES, distance(point, goal)):
            message = f"With tol={COARSE_TOL:g}, step {k} reaches {show(point)}, not {show(goal)}."
            raise tol_in_the_step(message)


def tol_in_the_step(message: str) -> Failure:
    hint = "With a tiny tol its steps are right. But tol may only decide when to stop."
    return Failure(message, hint, TOL_IN_THE_STEP)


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
        outcome.require_no_library(path[wrong])
        failure = _wrong_step(outcome, right, wrong, replays(), mistakes)
        raise failure.but(paths=_picture(outcome, right), symptom="a wrong step")
    has_arrived = len(path) > 3 and distance(outcome.path[-1], right[-1]) < 1e-4
    if not (outcome.seen.crash and has_arrived):
        run.require_answer(outcome.seen)
    outcome.require_own_work()
    _check_early_success(run, outcome)
    outcome.require_progress()
    if len(path) < min(4, len(right) - 2):
        if len(outcome.seen.evaluations_of(outcome.solver.traced[0])) > 2 * MOST_IN_A_PASS:
            raise outcome.never_advances()
        raise (
            Failure(
                f"Its steps are right, but it stopped after {len(path) - 1}, far from the minimum.",
                "Check what ends the loop.",
            )
            .at(locate.the_last_test)
            .called(TOO_SOON)
        )


def _check_early_success(run: Runner, outcome: Outcome) -> None:
    gradients = [each.value for each in outcome.seen.evaluations_of("Df")]
    if not (gradients and len(outcome.path) < 4 and outcome.claims_success):
        return
    if not np.abs(gradients[-1]).max() > 1e-3:
        return
    message = f"It reports success where the gradient is {show(gradients[-1])}."
    if np.max(gradients[-1]) < 0:  # The sign is to blame only if it goes on in the mirror image.
        mirrored = outcome.solver.attempt(run, _mirrored(outcome.case), **outcome.solver.thorough)
        if len(mirrored.path) > len(outcome.path):
            hint = "Every entry there is negative. A norm takes absolute values."
            failure = Failure(message, hint, "stopping test lacks the absolute value")
            raise failure.about(outcome.seen).at(locate.tests_with("tol"))
    hint = "Check what ends the loop, and what it then reports."
    raise Failure(message, hint, "stops too soon").about(outcome.seen).at(locate.the_last_test)


def _mirrored(original: Case) -> Case:
    def mirror(name: str) -> Callable[[Array], Any]:
        return lambda x: (-1 if name == "Df" else 1) * original[name](-x)

    functions = {name: mirror(name) for name in ("f", "Df", "D2f") if name in original.functions}
    return case(original.about, -original.x0, -original.minimum, **functions)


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
        ).at(locate.origin_of(path[0]))
    openings = {1: "", 2: "Your first step is right. "}
    opening = openings.get(k, f"Your first {k - 1} steps are right. ")
    gap = math.hypot(*(path[k] - right[k]))
    message = (
        f"{opening}Step {k} goes from {show(path[k - 1])} to {show(path[k])}; "
        f"it should reach {show(np.asarray(right[k]))}, {gap:.2g} away."
    )
    closeness = min(1e-6, distance(path[k], right[k]) / 100)  # Far nearer than the right path.
    matches = {
        name.split("/")[0]
        for name, replay in replays.items()
        if _follows(path, replay, k, closeness)
    }
    if len(matches) == 1:
        cause, hint = mistakes[name := matches.pop()]
        hint = f"From step {k} on, your iterates match those of this mistake. {hint}"
        kind = Kind.ANOTHER_METHOD if name in OTHER_METHODS else Kind.SLIP
        return Failure(message, hint, cause, kind=kind)
    needs_a_matrix = "gradient" in replays or "J" in outcome.case.functions
    if needs_a_matrix and _only_follows_the_gradient(outcome):
        cause, hint = mistakes.get("gradient", GRADIENT_DESCENT)
        message += " Every step is a multiple of the gradient."
        return Failure(message, hint, cause, kind=Kind.ANOTHER_METHOD)
    may_back_off = bool({"f", "loglik"} & set(outcome.solver.callbacks))
    backs_off = k > 1 and 0 < _multiple(path[k] - path[k - 2], path[k - 1] - path[k - 2]) < 1
    if backs_off and not may_back_off:
        hint = "That point lies back along the step before, but this method takes each step whole."
        return Failure(message, hint, "steps of the wrong length", kind=Kind.ANOTHER_METHOD)
    if (ratio := _multiple(path[k] - path[k - 1], np.asarray(right[k]) - path[k - 1])) > 0:
        message += f" The direction is right, but the step is {ratio:.6g} times as long."
        return Failure(
            message, "Look at every factor that scales the step.", "steps of the wrong length"
        )
    return Failure(message, FIRST_STEP_HINT if k == 1 else GENERAL_HINT)


def _only_follows_the_gradient(outcome: Outcome) -> bool:
    path, functions = outcome.path[:5], outcome.case.functions
    if len(path) < 4 or not {"Df", "J"} & {*functions}:
        return False

    def gradient(x: Array) -> Array:
        return functions["Df"](x) if "Df" in functions else functions["J"](x).T @ functions["r"](x)

    return all(_multiple(b - a, gradient(a)) < 0 for a, b in itertools.pairwise(path))


def _follows(path: list[Array], replay: Sequence[Any], k: int, closeness: float) -> bool:
    """Whether the replay covers the first wrong step, and agrees for up to two more."""
    pairs = list(zip(path[: k + 3], replay, strict=False))
    return len(pairs) > k and all(distance(point, goal) < closeness for point, goal in pairs)


def _picture(outcome: Outcome, right: Sequence[Any]) -> Paths:
    theirs = [point.tolist() for point in outcome.path[:30] if np.abs(point).max() < 1e100]
    minimum = outcome.case.minimum if np.isfinite(outcome.case.minimum).all() else right[-1]
    return Paths(theirs, np.asarray(right[:30]).tolist(), np.asarray(minimum).tolist())
