"""A made-up f that gives each trust-region trial a chosen ratio."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.checks.iterative.solvers import Outcome, position
from autograder.checks.iterative.steps import distance
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array, case
from autograder.labs.lab12b.methods import trust_region

CURVATURE = 4.0


@dataclass
class Staged:
    """The gradient is x itself, so each call of `step` shows where the solver stands."""

    #: For each trial, its ratio and its length as a share of the radius.
    trials: list[tuple[float, float]]
    radius: float = 0.5
    tol: float = 1e-8
    points: list[Array] = field(init=False)
    values: list[float] = field(default_factory=lambda: [100.0])
    #: The g, B and radius of each call of `step`, and the p that it returned.
    calls: list[tuple[Array, Array, float, Array]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.points = [self.radius * np.array([12.0, 16.0])]

    def f(self, x: Array) -> np.float64:
        """The latest value staged there, since a radius that never shrinks repeats a trial."""
        index = position(x, self.points[::-1])
        return np.float64(np.nan if index is None else self.values[-1 - index])

    def step(self, g: Array, B: Array, radius: float) -> Array:
        ratio, share = self.trials[min(len(self.calls), len(self.trials) - 1)]
        g, B = np.array(g, dtype=float).reshape(2), np.array(B, dtype=float).reshape(2, 2)
        p = -share * radius * g / np.linalg.norm(g)
        self.calls.append((g, B, float(radius), p))
        self.values.append(float(self.f(g) + ratio * (g @ p + p @ B @ p / 2)))
        self.points.append(g + p)
        return p

    def run(self, run: Runner, **keywords: Any) -> Outcome:
        functions = {"f": self.f, "Df": lambda x: x}
        if "update" not in keywords:
            functions["D2f"] = lambda x: CURVATURE * np.eye(2)
        about = f"on a made-up f that gives the ratios {show([ratio for ratio, _ in self.trials])}"
        problem = case(about, self.points[0], [0, 0], **functions).offering(self.step)
        return trust_region(
            run, problem, radius=self.radius, tol=self.tol, maxiter=len(self.trials), **keywords
        )


def check_trials(
    run: Runner,
    trials: list[tuple[float, float]],
    first_radius: float = 0.5,
    *,
    judge_radius: bool,
    tol: float = 1e-8,
) -> Outcome:
    staged = Staged([*trials, (0.5, 1.0)], first_radius, tol)
    outcome = staged.run(run)
    if len(staged.calls) <= len(trials):
        raise Failure(
            f"It made only {len(staged.calls)} trials.", "Go on after a rejected step."
        ).at(locate.the_last_test)
    for (ratio, share), (x, _, radius, p), (new_x, _, new_radius, _) in zip(
        trials, staged.calls, staged.calls[1:], strict=False
    ):
        after = f"After a step of {share:g} times the radius {radius:g}, with the ratio {ratio:g},"
        factor = 2 if ratio > 0.75 and share > 0.99 else 1 if ratio >= 0.25 else 0.25
        hint = "Compare your tests and your predicted change with the handout's."
        if np.isnan(ratio):
            hint = "Every comparison with NaN is False, so a NaN ratio needs a test that it passes."
        if judge_radius and not np.isclose(new_radius, factor * radius):
            message = f"{after} the radius should be {factor * radius:g}, not {new_radius:g}."
            changed = locate.origin_of(new_radius) if new_radius != radius else locate.origin_of()
            raise Failure(message, hint, "the ratio or the radius rule is wrong").at(
                locate.all_of(changed, locate.guards("tol", "maxiter"))
            )
        if not judge_radius and distance(new_x, x + p if ratio > 0.15 else x) > 1e-9:
            verdict = "accepted" if ratio > 0.15 else "rejected"
            raise Failure(
                f"{after} the step should be {verdict}.", hint, "accepts or rejects the wrong steps"
            ).at(locate.guards("tol", "maxiter"))
    return outcome
