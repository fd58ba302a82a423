"""What a solver's answers show of its return values, its limit, its count and its flag."""

from collections.abc import Callable, Sequence

import numpy as np

from autograder.checks import Failure, Observation
from autograder.checks.iterative.solvers import Outcome, as_array
from autograder.engine.diagnosis import locate
from autograder.engine.judge.crashes import CHANGED_SIGNATURE
from autograder.engine.judge.words import count

#: The names of the checks that others look past.
STEPS, RUNS_OUT = "takes_the_right_steps", "reports_running_out"
STOP, COUNT = "stops_by_the_rule", "counts_its_updates"
RETURNS_OTHER = "returns something other than the last iterate"
FLAG_HINT = "Whichever way the function ends, let the stopping test decide what it reports."


def check_order(outcome: Outcome) -> None:
    solver, case = outcome.solver, outcome.case
    check_signature(outcome.seen)
    value, expected = outcome.value, [outcome.x, outcome.flag, outcome.iterations]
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


def check_running_out(three: Outcome, two: Callable[[], Outcome]) -> None:
    """Of runs with maxiter=3 and maxiter=2, on a problem that needs more."""
    if three.updates != 3:
        raise _wrong_number_of_updates(three, two())
    if three.converged:
        raise Failure(
            "After 3 updates the stopping test does not hold, but it reports success.",
            "Set the flag from the stopping test, not from leaving the loop.",
            "reports success after running out",
        ).at(locate.returned(three.flag))
    three.iterations  # noqa: B018 - raises if this way out returns no count


def _wrong_number_of_updates(three: Outcome, two: Outcome) -> Failure:
    hint = "Make at most maxiter updates, and return the point that the last one reached."
    cause = ""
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


def check_counts(outcomes: Sequence[Outcome]) -> None:
    """Of runs that converge after different numbers of updates."""
    errors = {outcome.iterations - outcome.updates for outcome in outcomes}
    if wrong := [outcome for outcome in outcomes if outcome.iterations != outcome.updates]:
        causes = {-1: "count is one too low", 1: "count is one too high"}
        cause = causes.get(min(errors), "") if len(errors) == 1 else ""
        if len(errors) > 1 and len({outcome.iterations for outcome in outcomes}) == 1:
            cause = "count is always the same"
        raise miscount(wrong[0], cause)


def check_count_on_running_out(outcome: Outcome) -> None:
    if outcome.iterations != outcome.updates:
        raise miscount(outcome, "count is wrong when maxiter runs out")


def check_success(outcome: Outcome) -> None:
    """Of a run that meets the stopping test with room to spare."""
    if not outcome.converged:
        message = "The stopping test is met, but it reports failure."
        failure = Failure(message, FLAG_HINT, "reports failure after converging")
        raise failure.about(outcome.seen).at(locate.returned(outcome.flag))


def faults_on_the_last_update(outcome: Outcome, maxiter: int) -> list[Failure]:
    """Of the same run, with no update to spare."""
    if outcome.converged:
        return []
    failure = Failure(
        f"With room to spare it converges after {maxiter} updates, "
        f"but with maxiter={maxiter} it reports failure.",
        "The last update allowed may be the one that succeeds. Is its result tested?",
        "reports failure on the last allowed update",
    )
    return [failure.about(outcome.seen).at(locate.returned(outcome.flag))]
