"""Checks of a solver whose iterates show in its evaluations. Each is given a test problem."""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.checks import THE_METHOD, CannotJudge, Failure, Observation, Runner, Tolerance, show
from autograder.checks.conduct import check_none_of, check_unchanged
from autograder.checks.iterative.case import Array, Case
from autograder.checks.iterative.solvers import TOO_SOON, Outcome, Solver
from autograder.checks.iterative.steps import (
    COARSE_TOL,
    TOL_IN_THE_STEP,
    Mistakes,
    Replays,
    check_steps,
    check_tol_only_stops,
    distance,
    follow,
)
from autograder.checks.iterative.verdicts import (
    RETURNS_OTHER,
    RUNS_OUT,
    STEPS,
    STOP,
    check_order,
    check_running_out,
)
from autograder.engine.diagnosis import locate
from autograder.engine.judge.words import count

MINIMUM = Tolerance("minimum", 1e-3)
ANSWER = "finds_the_minimum"
RETURNS_X0 = "returns x0"
#: Labs that were written for earlier releases may publish a path under this name.
ELSEWHERE = "right from elsewhere"


def takes_the_right_steps(run: Runner, solver: Solver, case: Case, mistakes: Mistakes) -> None:
    """Takes the steps that the method prescribes."""
    check_published_steps(run, solver, case, run.lab.answers[solver.key], mistakes)


def check_published_steps(
    run: Runner, solver: Solver, case: Case, published: Replays, mistakes: Mistakes
) -> None:
    paths = dict(published)
    right, _ = paths.pop("right"), paths.pop(ELSEWHERE, None)
    check_steps(run, follow(run, solver, case, right), right, lambda: paths, mistakes)
    check_tol_only_stops(run, solver, case, right)


def finds_the_minimum(run: Runner, solver: Solver, case: Case) -> None:
    """Returns the optimum."""
    known = np.isfinite(case.minimum).all()
    minimum = case.minimum if known else np.array(run.lab.answers[solver.key]["right"][-1])
    check_minimum(run, solver(run, case, **solver.thorough), minimum)
    if run.causes.get((run.problem, STEPS)) == TOL_IN_THE_STEP:
        outcome = solver(run, case, **solver.thorough | {"tol": COARSE_TOL})
        if not outcome.converged:
            message = f"With tol={COARSE_TOL:g} it never meets the stopping test."
            raise Failure(message, cause=TOL_IN_THE_STEP)


def check_minimum(run: Runner, outcome: Outcome, minimum: Array) -> None:
    if run.within(MINIMUM, distance(outcome.x, minimum)):
        return
    message = f"Expected x near {show(minimum)}, but it is {show(outcome.x)}."
    if distance(outcome.path[-1], minimum) > MINIMUM.limit:
        raise (
            Failure(message, "Print x at each iteration, and see where it goes astray or stops.")
            .at(locate.the_last_test)
            .called("misses the optimum")
        )
    is_start = np.array_equal(outcome.x, outcome.case.x0)
    raise Failure(
        f"{message} Your iterates did reach the minimum.",
        "Return the last iterate.",
        RETURNS_X0 if is_start else RETURNS_OTHER,
    ).at(locate.returned(outcome.x))


def returns_three_values(run: Runner, solver: Solver, case: Case) -> None:
    """Has the stated signature, and returns its three values in order."""
    outcome = solver(run, case, **solver.thorough)
    outcome.require_progress()
    check_order(outcome)


def reports_running_out(run: Runner, solver: Solver, case: Case) -> None:
    """Stops after maxiter updates, and says that it did not converge."""
    outcome = solver(run, case, tol=1e-8, maxiter=3)
    outcome.require_progress()
    require_traceable(run, outcome)
    if outcome.updates > 3 and (run.problem, THE_METHOD) in run.unmet_needs:
        raise CannotJudge("This cannot be judged, as another method may try several points a step.")
    if outcome.updates < 3 < len(outcome.path) and run.failed(STEPS):
        raise CannotJudge("This cannot be judged, as wrong steps may have been rejected.")
    check_running_out(outcome, lambda: solver(run, case, tol=1e-8, maxiter=2))


def require_traceable(run: Runner, outcome: Outcome) -> None:
    """Updates are counted by the points that a solver visits, which wrong steps can spoil."""
    if run.failed(STEPS):
        path = np.array([*outcome.path, outcome.x])
        if not np.abs(path).max() < 1e13:
            raise CannotJudge("This cannot be judged, as the iterates overflow or become NaN.")
        if len(outcome.seen.evaluations) > 8 * len(path) + 8:
            raise CannotJudge("This cannot be judged, as x keeps coming back to the same point.")
        if outcome.has_stalled:
            raise CannotJudge("This cannot be judged, as a wrong step leaves x where it was.")
        of_the_steps = run.failures.get((run.problem, STEPS))
        if of_the_steps and of_the_steps.symptom == TOO_SOON and len(path) < 4:
            raise CannotJudge("This cannot be judged, as it ends too soon on any problem.")
    require_last_iterate(run, outcome)


def require_last_iterate(run: Runner, outcome: Outcome) -> None:
    cause = run.causes.get((run.problem, ANSWER))
    if cause == RETURNS_X0 and outcome.updates == 0 and run.failed(ANSWER):
        raise CannotJudge("This cannot be judged, as the x that comes back is x0.")
    if cause == RETURNS_OTHER and outcome.updates == len(outcome.path) and run.failed(ANSWER):
        raise CannotJudge("This cannot be judged, as what comes back for x is not an iterate.")
    if run.causes.get((run.problem, STOP)) == RETURNS_OTHER and run.failed(STOP):
        raise CannotJudge("This cannot be judged, as the x that comes back is an earlier iterate.")


def handles_any_start(run: Runner, solver: Solver, case: Case) -> None:
    """Takes any sequence of numbers as x0, integers too, and leaves it unchanged."""
    whole = np.round(case.x0).astype(int)
    forms = {
        "a float array": whole.astype(float),
        "an integer array": whole,
        "a list of integers": whole.tolist(),
        "a tuple of integers": tuple(whole.tolist()),
    }
    paths: list[Array] = []
    maxiter = 3 if run.failed(RUNS_OUT) else 2  # A loop that ends too soon must not cost twice.
    for form, x0 in forms.items():
        outcome = solver.attempt(run, case, x0, tol=1e-8, maxiter=maxiter)
        if (crash := outcome.seen.crash) and paths:
            cause = "" if isinstance(x0, np.ndarray) else "x0 must be an array"
            if crash.kind == "UFuncTypeError":
                cause = "updates an integer array in place"
            raise (
                Failure(
                    f"It works on a float array, but on {form} it raised {crash}",
                    "Begin by turning x0 into a new floating-point array.",
                    cause,
                )
                .at(locate.all_of(locate.origin_of(whole), locate.the_crash))
                .no_slip()
                .called(f"fails on {form}")
            )
        check_unchanged(outcome.seen, f"x0, {form},")
        run.require_answer(outcome.seen)
        outcome.require_own_work()
        outcome.require_progress()
        paths.append(outcome.path[1])
        if not np.allclose(paths[-1], paths[0], equal_nan=True):
            raise Failure(
                f"From {form} the first step reaches {show(paths[-1])}, "
                f"but from the same numbers as floats it reaches {show(paths[0])}.",
                "An array made from integers drops the fraction of whatever is stored in it.",
                "rounds the iterates to integers",
            ).at(locate.all_of(locate.origin_of(whole), locate.origin_of(paths[-1])))


def solves_without_inverting(run: Runner, solver: Solver, *cases: Case) -> None:
    """Solves its linear systems, and never forms an inverse."""
    check_every_call(run, solver, cases, check_no_inverse)


def check_every_call(
    run: Runner, solver: Solver, cases: tuple[Case, ...], check: Callable[[Observation], None]
) -> None:
    """Only the first case must work: a crash in more dimensions is another check's business."""
    check(solver.at_work(run, cases[0], **solver.thorough).seen)
    for other in cases[1:]:
        check(solver.attempt(run, other, **solver.thorough).seen)


def check_no_inverse(seen: Observation) -> None:
    hint = "A solve costs a third as much as an inverse, and is more accurate."
    check_none_of(seen, seen.calls("inverse"), "forms an inverse", hint)
    columns: set[tuple[float, ...]] = set()
    for call in seen.calls("solve"):
        right_side: Any = call.args[1] if len(call.args) > 1 else call.kwargs.get("b")
        if isinstance(right_side, np.ndarray) and right_side.ndim in (1, 2) and len(right_side) > 1:
            columns.update(map(tuple, right_side.reshape(len(right_side), -1).T))
            if columns >= set(map(tuple, np.eye(len(right_side)))):
                message = f"{seen.function} solves against the identity, which forms the inverse."
                raise Failure(message, hint, "forms an inverse").at(call.where).no_slip()


def check_evaluations(outcome: Outcome, names: tuple[str, ...]) -> None:
    """Two evaluations are spare: one to begin with, and one for a final test."""
    for name in names:
        evaluations = [*outcome.seen.evaluations, *outcome.seen.library_evaluations]
        made = sum(evaluation.name == name for evaluation in evaluations)
        if made > len(outcome.path) + 2:
            raise Failure(
                f"{name} was evaluated {made} times at {count(len(outcome.path), 'point')}.",
                "Derivatives are the costly part: keep each value in a variable, and reuse it.",
                "evaluates derivatives twice",
            ).at(locate.repeats_of(name))
