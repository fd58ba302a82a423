"""Checks that suit any iterative solver. A lab gives each its solver and a test problem."""

from collections.abc import Callable
from typing import Any

import numpy as np

from autograder.checks import (
    THE_METHOD,
    CannotJudge,
    Check,
    Failure,
    Observation,
    Problem,
    Runner,
    Tolerance,
    show,
)
from autograder.checks.crashes import CHANGED_SIGNATURE
from autograder.checks.words import count
from autograder.explain import locate
from autograder.labs.common.problems import Array, Case
from autograder.labs.common.solvers import TOO_SOON, Outcome, Solver, as_array
from autograder.labs.common.steps import (
    COARSE_TOL,
    TOL_IN_THE_STEP,
    Mistakes,
    Replays,
    check_steps,
    check_tol_only_stops,
    distance,
    follow,
)

MINIMUM = Tolerance("minimum", 1e-3)
STEPS = "takes_the_right_steps"
ANSWER = "finds_the_minimum"
RETURNS_X0, RETURNS_OTHER = "returns x0", "returns something other than the last iterate"
STOP = "stops_by_the_rule"
RUNS_OUT = "reports_running_out"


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
    outcome = follow(run, solver, case, right)
    check_steps(run, outcome, right, lambda: paths, mistakes)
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


def check_order(outcome: Outcome) -> None:
    solver, case = outcome.solver, outcome.case
    check_signature(outcome.seen)
    value, expected = outcome.seen.value, [outcome.x, outcome.flag, outcome.iterations]
    if len(value) != 3:
        kinds = [type(item) for item in value]
        is_swapped = int in kinds[: kinds.index(type(outcome.flag))]
        message = f"Expected {solver.form}, but got {len(value)} values"
        message += ", with the count before the flag." if is_swapped else "."
        hint = "Return just those three, in that order."
        raise Failure(message, hint, "returns more than three values").at(locate.the_return)
    in_order = as_array(value[0], len(case.x0)) is not None and value[1] is expected[1]
    if not in_order:
        raise Failure(
            f"Expected {solver.form}, but the values come in another order.",
            "Callers unpack them by position.",
            "return values in the wrong order",
        ).at(locate.the_return)
    if np.shape(value[0]) != case.x0.shape:
        raise Failure(
            f"Expected x of shape {case.x0.shape}, like x0, but it has shape {np.shape(value[0])}.",
            "Keep x a 1-D array.",
            "x has the wrong shape",
        ).at(locate.all_of(locate.origin_of(value[0]), locate.the_return))


def check_signature(seen: Observation) -> None:
    if seen.unaccepted:
        raise Failure(
            f"{seen.function} does not accept {' or '.join(seen.unaccepted)}.",
            "Keep the parameters of the starter file, under their names.",
            CHANGED_SIGNATURE,
        ).at(locate.the_heading)
    if seen.departures:
        hint = "Callers rely on the name and the parameters that the starter file gives."
        raise Failure(" ".join(seen.departures), hint, CHANGED_SIGNATURE).at(locate.the_heading)


def reports_running_out(run: Runner, solver: Solver, case: Case) -> None:
    """Stops after maxiter updates, and says that it did not converge."""
    outcome = solver(run, case, tol=1e-8, maxiter=3)
    outcome.require_progress()
    require_traceable(run, outcome)
    if outcome.updates > 3 and (run.problem, THE_METHOD) in run.unmet_needs:
        raise CannotJudge("This cannot be judged, as another method may try several points a step.")
    if outcome.updates < 3 < len(outcome.path) and run.failed(STEPS):
        raise CannotJudge("This cannot be judged, as wrong steps may have been rejected.")
    if outcome.updates != 3:
        raise _wrong_number_of_updates(outcome, solver(run, case, tol=1e-8, maxiter=2))
    if outcome.converged:
        raise Failure(
            f"After 3 updates the stopping test does not hold, but {solver.name} reports success.",
            "Set the flag from the stopping test, not from leaving the loop.",
            "reports success after running out",
        ).at(locate.returned(outcome.flag))
    outcome.iterations  # noqa: B018 - raises if this way out returns no count


def _wrong_number_of_updates(three: Outcome, two: Outcome) -> Failure:
    hint, cause = (
        "Make at most maxiter updates, and return the point that the last one reached.",
        "",
    )
    spot = locate.first_of(locate.tests_with("maxiter"), locate.the_loop)
    if three.updates < 3 < len(three.path):
        spot = locate.returned(three.x)
        hint, cause = "Return the last iterate.", RETURNS_OTHER
    elif three.updates == two.updates + 1:
        cause = "maxiter is off by one"
    elif three.updates > 3 and three.updates == two.updates:
        cause = "ignores maxiter"
    elif three.updates == two.updates:
        spot = locate.the_last_test
        hint, cause = "It stops there with maxiter=2 as well. Check what ends it.", "stops too soon"
    return (
        Failure(
            "With maxiter=3 the returned x should be the result of 3 updates, "
            f"but it is the result of {three.updates}.",
            hint,
            cause,
        )
        .about(three.seen)
        .at(spot)
    )


def miscount(outcome: Outcome, cause: str = "", updates: int | None = None) -> Failure:
    made = count(outcome.updates if updates is None else updates, "update")
    return (
        Failure(
            f"It reports {count(outcome.iterations, 'iteration')}, but the returned x is the "
            f"result of {made}.",
            "Count one for each time that x moves, whichever way the function ends.",
            cause,
        )
        .about(outcome.seen)
        .at(locate.returned(outcome.iterations))
        .called("a wrong count")
    )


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
        if (
            run.failures.get((run.problem, STEPS), Failure("")).symptom == TOO_SOON
            and len(path) < 4
        ):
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


def check_unchanged(seen: Observation, what: str = "an array that it was given") -> None:
    if seen.changed:
        raise Failure(
            f"After the call, {what} holds other numbers than before.",
            "Work on a floating-point copy. Changes in place, as by -=, reach the original.",
            "changes the caller's array",
        ).at(locate.the_change)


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
    if inverses := seen.calls("inverse"):
        message = f"{seen.function} formed an inverse, with {inverses[0].name}."
        raise Failure(message, hint, "forms an inverse").at(inverses[0].where).no_slip()
    columns: set[tuple[float, ...]] = set()
    for call in seen.calls("solve"):
        right_side: Any = call.args[1] if len(call.args) > 1 else call.kwargs.get("b")
        if isinstance(right_side, np.ndarray) and right_side.ndim in (1, 2) and len(right_side) > 1:
            columns.update(map(tuple, right_side.reshape(len(right_side), -1).T))
            if columns >= set(map(tuple, np.eye(len(right_side)))):
                message = f"{seen.function} solves against the identity, which forms the inverse."
                raise Failure(message, hint, "forms an inverse").at(call.where).no_slip()


def basics(
    problem: Problem, solver: Solver, case: Case, weights: tuple[float, float, float, float]
) -> list[Check]:
    """Four checks in a bundle, which instructors' own labs may import."""
    checks = (finds_the_minimum, returns_three_values, reports_running_out, handles_any_start)
    return [
        problem.check(weight, solver, case)(check)
        for weight, check in zip(weights, checks, strict=True)
    ]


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
