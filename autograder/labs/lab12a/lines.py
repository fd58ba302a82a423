"""Judges a step length by the conditions that define it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.checks import Failure, Observation, Runner, count, show
from autograder.checks.conduct import check_none_of, check_raised, check_unchanged
from autograder.checks.formulas import read_array
from autograder.checks.iterative.verdicts import check_signature
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import BOWL, Array, Case


@dataclass(frozen=True)
class Line:
    """A call of a line search: from the case's x0 along p, with these keywords."""

    case: Case
    p: Array
    options: dict[str, float] = field(default_factory=dict)

    def value(self, alpha: float) -> float:
        return float(self.case["f"](self.case.x0 + alpha * self.p))

    def slope(self, alpha: float) -> float:
        return float(self.case["Df"](self.case.x0 + alpha * self.p) @ self.p)

    def ceiling(self, alpha: float) -> float:
        return self.value(0) + self.options.get("c1", 1e-4) * alpha * self.slope(0)

    def attempt(self, run: Runner, function: str) -> Observation:
        arguments = self.case["f"], self.case["Df"], self.case.x0, self.p
        options: dict[str, Any] = self.options
        return run.attempt(function, *arguments, about=self.case.about, **options)

    def search(self, run: Runner, function: str) -> Observation:
        """A call that came back, having tried at least one step."""
        seen = run.require_answer(self.attempt(run, function))
        check_none_of(seen, seen.calls("line search", "optimize"))
        if all(np.array_equal(each.args[0], self.case.x0) for each in seen.evaluations):
            message = f"{function} evaluated nothing at any trial point."
            raise Failure(message, "Test each trial step at x + alpha p.", "tries no step").at(
                locate.the_return
            )
        return seen

    def step_length(self, run: Runner, function: str) -> float:
        """The student's step, if it is positive."""
        seen = self.search(run, function)
        if seen.value is None and function == "wolfe":
            trials = {np.asarray(each.args[0]).tobytes() for each in seen.evaluations}
            raise Failure(
                f"It returned None after trying {count(len(trials) - 1, 'step')}, but a step that "
                "meets both conditions exists.",
                "Print each trial, and whether you judged it too long, too short or good.",
                "gives up where a step exists",
            ).at(locate.the_last_test)
        alpha = float(read_array(seen.value, "the step length"))
        if not alpha > 0:
            raise Failure(f"The step length must be positive, but it is {show(alpha)}.")
        return alpha

    def check_defined(self, alpha: float) -> None:
        if np.isnan(self.value(alpha)):
            raise Failure(
                f"At alpha = {show(alpha)}, f is NaN.",
                "Every comparison with NaN is False, so 'not too high' does not mean 'low enough'.",
                "accepts a point where f is undefined",
            ).at(locate.the_decision)

    def check_decrease(self, alpha: float) -> None:
        self.check_defined(alpha)
        if self.value(alpha) > self.ceiling(alpha) + 1e-12 * abs(self.ceiling(alpha)):
            raise Failure(
                f"At alpha = {show(alpha)}, f is {show(self.value(alpha))}; the Armijo condition "
                f"allows at most {show(self.ceiling(alpha))}.",
                "Compare your test with the handout's, and return the same alpha that passed it.",
                "the step fails the Armijo condition",
            ).at(locate.the_decision)


def downhill(case: Case, length: float, **options: float) -> Line:
    return Line(case, -length * case["Df"](case.x0), options)


Judge = Callable[[Runner, Line], None]


def judge_backtracking(run: Runner, line: Line) -> None:
    alpha = line.step_length(run, "backtracking")
    trials = line.options.get("alpha", 1.0) * line.options.get("rho", 0.5) ** np.arange(400)
    if not np.isclose(trials, alpha, rtol=1e-9, atol=0).any():
        raise Failure(
            f"{show(alpha)} is none of the trial steps {show(trials[:10])}.",
            "Start from alpha, and multiply by rho.",
            "tries other steps than alpha times powers of rho",
        )
    line.check_decrease(alpha)
    for longer in trials[trials > alpha * (1 + 1e-9)]:
        if line.value(longer) <= line.ceiling(longer):
            raise Failure(
                f"The longer trial step {show(longer)} meets the Armijo condition already.",
                "Return the first trial that passes, and compare your test with the handout's.",
                "shrinks the step more than is needed",
            ).at(locate.the_decision)


def judge_wolfe(run: Runner, line: Line) -> None:
    alpha = line.step_length(run, "wolfe")
    line.check_decrease(alpha)
    allowed = line.options.get("c2", 0.9) * abs(line.slope(0))
    if abs(line.slope(alpha)) > allowed * (1 + 1e-12):
        message = (
            f"At alpha = {show(alpha)} the slope along p is {show(line.slope(alpha))}; "
            f"its size may be at most {show(allowed)}."
        )
        if line.slope(alpha) < 0:
            hint = "f is still falling steeply there, so try a longer step."
            raise Failure(message, hint, "the step is too short for the curvature condition").at(
                locate.the_decision
            )
        hint = "The strong condition bounds the absolute value of the slope."
        raise Failure(message, hint, "the step overshoots the curvature condition").at(
            locate.the_decision
        )


def refuses_to_go_uphill(run: Runner, function: str) -> None:
    """Raises ValueError if p does not point downhill."""
    downhill(BOWL, 1).search(run, function)
    for length, what in ((-1, "an uphill direction"), (0, "a direction with slope 0")):
        seen = downhill(BOWL, length).attempt(run, function)
        check_raised(
            run, seen, "ValueError", f"for {what}", "accepts a direction that is not downhill"
        )


def keeps_its_arguments(run: Runner, function: str, *parameters: str) -> None:
    """Has the stated parameters, and leaves x and p unchanged."""
    values = {"alpha": 2.0, "rho": 0.5, "c1": 1e-4, "c2": 0.9}
    line = downhill(BOWL, 3, **{name: values[name] for name in parameters})
    seen = line.search(run, function)
    check_signature(seen)
    check_unchanged(seen, "x or p")
