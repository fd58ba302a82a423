"""Checks of any method that takes tol and maxiter, and returns (x, converged, iterations).

Its iterates are read by limiting maxiter, so it need not be handed a function.
"""

import itertools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from autograder.checks import CannotJudge, Failure, Runner, show
from autograder.checks.calls import Call, evaluations_in
from autograder.checks.forms import numbers
from autograder.checks.iterative.case import Case
from autograder.checks.iterative.solvers import Outcome, Solver
from autograder.checks.iterative.steps import ITERATES, distance, tol_in_the_step
from autograder.checks.iterative.verdicts import (
    RUNS_OUT,
    STEPS,
    STOP,
    check_count_on_running_out,
    check_counts,
    check_order,
    check_running_out,
    check_success,
    faults_on_the_last_update,
)
from autograder.engine.diagnosis import locate
from autograder.engine.errors import UsageError
from autograder.engine.judge.words import count
from autograder.engine.lab.definitions import WRONG_VALUE

NEVER, AMPLE = 1e-15, 500
MOST_STEPS, FEW = 12, 3
#: Iterates this far apart cannot be mistaken for each other.
APART = 30 * ITERATES.limit


def _course(run: Runner, call: Call) -> dict[str, Any]:
    """The solution's iterates, and where it stops for values of tol just beside each threshold."""

    longest = call.with_values(tol=NEVER, maxiter=MOST_STEPS).answer(run)
    is_a_triple = isinstance(longest.value, tuple) and len(longest.value) == 3
    if not is_a_triple or (like := numbers(longest.value[0])) is None:
        raise UsageError(f"{call.where}: the solution must return (x, converged, iterations).")
    like = like.astype(np.result_type(like, float))

    def solve(tol: float, maxiter: int) -> tuple[np.ndarray, int]:
        x, _, iterations = call.with_values(tol=tol, maxiter=maxiter).answer(run).value
        return np.array(x, dtype=like.dtype).ravel().view(float), int(iterations)

    path = [solve(NEVER, k)[0] for k in range(1, MOST_STEPS + 1)]
    is_new = (all(distance(x, old) > APART for old in path[:k]) for k, x in enumerate(path))
    distinct = len(list(itertools.takewhile(bool, is_new)))
    thresholds = [_least_tol(solve, k) for k in range(max(1, distinct - 5), distinct)]
    tols = [factor * tol for tol in thresholds for factor in (1.05, 0.95)]
    if call.option("either_norm", False):  # In two variables, they differ by up to 1.42 times.
        tols = [(a * b) ** 0.5 for a, b in itertools.pairwise(thresholds) if a > 2.2 * b]
    tols = [float(f"{tol:.3g}") for tol in tols]
    stops = [(tol, k) for tol in tols if 1 < (k := solve(tol, MOST_STEPS + 1)[1]) < distinct]
    if distinct <= FEW or len({k for _, k in stops}) < 2:
        raise UsageError(
            f"{call.where}: the solution must converge on these arguments, in at least four "
            "clearly different steps, and stop sooner with a larger tol."
        )
    evaluations = evaluations_in(longest)
    return {"path": path[:distinct], "stops": stops, "evaluations": evaluations, "like": like}


def _least_tol(solve: Callable[[float, int], tuple[Any, int]], updates: int) -> float:
    low, high = NEVER, 1e6
    for _ in range(14):
        middle = (low * high) ** 0.5
        low, high = (low, middle) if solve(middle, updates + 1)[1] <= updates else (middle, high)
    return high


@dataclass(frozen=True)
class Method:
    call: Call
    #: The name that each of its checks has in the lab, if that is not the usual one.
    names: Mapping[str, str]

    def __post_init__(self) -> None:
        call = self.call
        if not {"tol", "maxiter"} <= set(call.parameters[len(call.args) :]) - set(call.kwargs):
            raise UsageError(
                f"`iterates` sets tol and maxiter, so {call.function} must be left both."
            )

    def course(self, run: Runner) -> dict[str, Any]:
        return self.call.learnt(run, lambda: _course(run, self.call))

    def __call__(self, run: Runner, tol: float, maxiter: int) -> Outcome:
        key = (id(self), tol, maxiter)
        if key not in run.memory:
            evaluations = self.course(run)["evaluations"] * (1 + maxiter // MOST_STEPS)
            seen = self.call.with_values(tol=tol, maxiter=maxiter).by_the_student(run, evaluations)
            run.memory[key] = run.require_answer(seen), seen
        seen = run.latest = run.memory[key][0]
        first, like = self.course(run)["path"][0], self.course(run)["like"]
        solver, case = Solver(self.call.function, (), ()), Case("", first, first, {})
        return Outcome(solver, case, seen, like=like)

    def show(self, run: Runner, x: np.ndarray) -> str:
        like = self.course(run)["like"]
        return show(x.view(like.dtype).reshape(like.shape).tolist())

    def failed(self, run: Runner, check: str) -> bool:
        return run.failed(self.names.get(check, check))

    def runs_on(self, run: Runner) -> Outcome | None:
        """If it goes along the right path past maxiter=1, that run. Then only tol can stop it."""
        tols = [tol for tol, _ in self.course(run)["stops"]]
        outcome = self(run, min(tols), 1)
        if (made := _position(outcome.x, self.course(run)["path"]) or 0) < FEW:
            return None
        # The exact answer is near the path's end too, but is the same for every tol.
        sooner = _position(self(run, max(tols), 1).x, self.course(run)["path"])
        run.latest = outcome.seen
        return outcome if sooner and sooner < made else None

    def updates(self, run: Runner, outcome: Outcome) -> int | None:
        """How many led to its x: along the right path, or else along its own."""
        path = self.course(run)["path"]
        if self.failed(run, STEPS):
            path = [self(run, NEVER, k).x for k in range(1, len(path) + 1)]
            run.latest = outcome.seen
            if not distance(path[0], path[1]) > APART or not np.isfinite(path).all():
                raise CannotJudge("This cannot be judged, as its iterates stall or overflow.")
        return _position(outcome.x, path)

    def ignores_tol(self, run: Runner) -> bool:
        coarse = max(tol for tol, _ in self.course(run)["stops"])
        return np.array_equal(self(run, 1e6, AMPLE).x, self(run, coarse / 1e3, AMPLE).x)

    def counted(self, run: Runner, outcome: Outcome) -> Outcome:
        return replace(outcome, made=self.updates(run, outcome) or 0)

    def working(self, run: Runner) -> Outcome:
        """Keeps a constant answer from passing a check by doing nothing."""
        if unlimited := self.runs_on(run):
            return unlimited
        points = [self(run, NEVER, k).x for k in range(1, FEW + 2)]
        outcome = self(run, NEVER, FEW)
        is_constant = all(np.array_equal(x, points[0]) for x in points)
        if is_constant and len(outcome.seen.evaluations) < FEW:
            if distance(outcome.x, self.course(run)["path"][0]) <= ITERATES.limit:
                why = f"It stops after 1 update, even with tol={NEVER:g}"
                raise CannotJudge(f"{why}, so this cannot be judged.")
            raise CannotJudge("This cannot be judged, as maxiter makes no difference to x.")
        return outcome


def _position(x: np.ndarray, path: list[Any]) -> int | None:
    near = [k for k, point in enumerate(path, 1) if distance(x, point) <= ITERATES.limit]
    return near[0] if len(near) == 1 else None


def takes_the_right_steps(run: Runner, method: Method) -> None:
    """Takes the steps that the method prescribes."""
    path = method.course(run)["path"]
    if method.runs_on(run):
        return
    # A loop that runs once too often or too seldom is the business of the check on maxiter.
    second = method(run, NEVER, 2).x
    shift = next((s for s in (-1, 1) if distance(second, path[1 + s]) <= ITERATES.limit), 0)
    for k in range(1 + max(shift, 0), min(len(path), 5) + 1):
        x = (outcome := method(run, NEVER, k - shift)).x
        if not run.within(ITERATES, distance(x, path[k - 1])):
            if k > 1 and outcome.claims_success and distance(x, path[k - 2]) <= ITERATES.limit:
                message = f"Its steps are right, but with tol={NEVER:g} it stops after {k - 1}."
                failure = Failure(message, "Print each value that you test.", "stops too soon")
                raise failure.at(locate.first_of(locate.tests_with("tol"), locate.the_last_test))
            when = f"After {count(k, 'update')}" if shift else f"With maxiter={k}"
            right, got = method.show(run, path[k - 1]), method.show(run, x)
            hint = "Look at the formula for the step, and at how often your loop runs."
            if k > 1:
                hint = "The first step is right, so look at what one pass hands to the next."
            failure = Failure(f"{when}, x should be {right}, but it is {got}.", hint)
            raise failure.called(WRONG_VALUE)
    _check_tol_only_stops(run, method)


def _check_tol_only_stops(run: Runner, method: Method) -> None:
    """A small tol hides a step that uses it."""
    tol = max(tol for tol, _ in method.course(run)["stops"])
    fine, coarse = method(run, NEVER, 1), method(run, tol, 1)
    if not coarse.claims_success and distance(coarse.x, fine.x) > ITERATES.limit:
        raise tol_in_the_step(
            f"With tol={tol:g}, the first step reaches {method.show(run, coarse.x)}."
        )


def returns_three_values(run: Runner, method: Method) -> None:
    """Returns (x, converged, iterations), in that order."""
    check_order(method.working(run))


def reports_running_out(run: Runner, method: Method) -> None:
    """Stops after maxiter updates, and says that it did not converge."""
    if unlimited := method.runs_on(run):
        message = f"With maxiter=1 it made {method.updates(run, unlimited)} updates."
        failure = Failure(message, "Print what you compare with maxiter.", "ignores maxiter")
        raise failure.at(locate.first_of(locate.tests_with("maxiter"), locate.the_loop))
    outcome = method.working(run)
    if method.failed(run, STEPS) and outcome.converged and outcome.iterations < FEW:
        raise CannotJudge("This cannot be judged, as it stops before it can run out.")
    has_wrong_steps = method.failed(run, STEPS)
    three = replace(outcome, made=FEW) if has_wrong_steps else method.counted(run, outcome)
    check_running_out(three, lambda: method.counted(run, method(run, NEVER, FEW - 1)))


def stops_by_the_rule(run: Runner, method: Method) -> None:
    """Stops when the handout's test holds."""
    if method.failed(run, STEPS):
        method.working(run)
        raise CannotJudge("This cannot be judged, as it needs the steps to be right first.")
    delay = None
    for tol, right in method.course(run)["stops"]:
        made = method.updates(run, method(run, tol, AMPLE))
        # The test may come before or after the update, if it always does.
        delay = made - right if made and delay is None and abs(made - right) <= 1 else delay
        if delay is None or made != right + delay:
            message = f"With tol={tol:g}, the handout's test ends the run after {right} updates. "
            message += f"Yours made {made}." if made else "Yours did not stop near there."
            if delay:
                first, gap = method.course(run)["stops"][0][0], "more" if delay > 0 else "fewer"
                message += f" But with tol={first:g} yours made one {gap} than the handout's."
                message += " That is allowed only if it is so for every tol."
            hint = "Compare your test with the handout's: the quantity, its norm, and tol itself."
            spot = locate.first_of(locate.tests_with("tol"), locate.the_last_test)
            cause = "ignores tol" if method.ignores_tol(run) else ""
            failure = Failure(message, hint, cause).about(method(run, tol, AMPLE).seen)
            raise failure.at(spot).called("a wrong stopping test")


def counts_its_updates(run: Runner, method: Method) -> None:
    """Reports how many updates it made."""
    course, exhausted = method.course(run), method.working(run)
    runs = (method(run, tol, len(course["path"])) for tol, _ in course["stops"][:3])
    outcomes = [each for each in (method.counted(run, each) for each in runs) if each.made]
    try:
        check_counts(outcomes)
        if not method.failed(run, RUNS_OUT) and (exhausted := method.counted(run, exhausted)).made:
            check_count_on_running_out(exhausted)
    except Failure as failure:
        if method.failed(run, STEPS):  # Then only maxiter tells which iterate it is.
            hint = f"{failure.hint} Check the bounds of your loop too."
            raise failure.but(cause="", hint=hint) from None
        raise


def sets_the_flag(run: Runner, method: Method) -> None:
    """Reports success when the stopping test is met, on the last allowed update too."""
    method.working(run)
    tol = method.course(run)["stops"][0][0]
    outcome = method(run, tol, AMPLE)
    if not outcome.converged and (method.failed(run, STEPS) or method.failed(run, STOP)):
        raise CannotJudge("This cannot be judged, as its stopping test may never be met.")
    check_success(outcome)
    needed = max(method.updates(run, outcome) or AMPLE, outcome.iterations)
    if not method.failed(run, RUNS_OUT):
        for fault in faults_on_the_last_update(method(run, tol, needed), needed):
            raise fault


CHECKS = (
    (takes_the_right_steps, 3),
    (returns_three_values, 1),
    (reports_running_out, 1),
    (stops_by_the_rule, 1),
    (counts_its_updates, 1),
    (sets_the_flag, 1),
)
