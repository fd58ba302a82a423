"""Problem 5, a trust-region method: the hidden checks, in order, each with its weight."""

from dataclasses import replace

import numpy as np

from autograder.checks import THE_METHOD, Failure, Runner, show
from autograder.checks.iterative.steps import distance
from autograder.checks.iterative.verdicts import COUNT
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden import replay
from autograder.labs.common.hidden.bookkeeping import counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.problems import BOWL, Array
from autograder.labs.lab12b import TRUST
from autograder.labs.lab12b.hidden import references
from autograder.labs.lab12b.methods import trust_region
from autograder.labs.lab12b.staged import Staged, check_trials


def follows_the_radius_rule(run: Runner) -> None:
    """Shrinks, keeps and grows the radius as the ratio says."""
    trials = [
        (0.76, 1.0),
        (0.74, 1.0),
        (0.9, 0.9),
        (0.26, 1.0),
        (3.0, 1.0),
        (0.24, 0.5),
        (np.nan, 1.0),
        (-1.0, 1.0),
    ]
    check_trials(run, trials, judge_radius=True)
    check_trials(run, [(0.9, 0.995), (0.9, 0.985)], first_radius=2048, judge_radius=True)
    # A tiny tol would hide a ratio that uses it.
    check_trials(run, [(0.245, 1.0)], first_radius=8, judge_radius=True, tol=0.01)


def rejects_poor_steps(run: Runner) -> None:
    """Stays where it is after a poor step, and counts that trial too."""
    trials = [(0.16, 1.0), (0.14, 1.0), (-2.0, 1.0), (np.nan, 1.0), (0.9, 1.0)]
    outcome = check_trials(run, trials, judge_radius=False)
    if outcome.iterations != len(trials) + 1 and not run.failed(COUNT):
        message = f"It made {len(trials) + 1} trials, but reports {outcome.iterations}."
        raise Failure(
            message, "Count the rejected ones too.", "rejected trials are not counted"
        ).at(locate.returned(outcome.iterations))


def learns_from_every_trial(run: Runner) -> None:
    """With `update` and no Hessian, starts from I and updates B after every trial."""

    def update(B: Array, s: Array, y: Array) -> Array:
        return B + np.outer(s, s) / 2 + np.diag(np.ravel(y)) / 100

    staged = Staged([(0.9, 1.0), (-1.0, 1.0), (0.5, 1.0), (0.5, 1.0)])
    staged.run(run, update=update)
    expected = np.eye(2)
    for number, (_, B, _, p) in enumerate(staged.calls, 1):
        if distance(B, expected) > 1e-9:
            raise Failure(
                f"At trial {number}, B should be {show(expected)}, but it is {show(B)}.",
                "s is the trial step, and y the gradient there minus the gradient at x.",
                "B is not updated after a rejected step" if number == 3 else "",
            ).at(locate.calls("update"))
        expected = update(expected, p, p)
    _check_secant_pairs(run)


def _check_secant_pairs(run: Runner) -> None:
    """On a gradient that is not linear, so that it matters where y is measured."""
    gradients: list[Array] = []
    pairs: list[tuple[Array, Array]] = []

    def step(g: Array, B: Array, radius: float) -> Array:
        gradients.append(np.ravel(g))
        return -0.3 * np.ravel(g)  # Short enough to be accepted.

    def update(B: Array, s: Array, y: Array) -> Array:
        pairs.append((np.ravel(s), np.ravel(y)))
        return B

    functions = {"f": BOWL["f"], "Df": BOWL["Df"], "step": step}
    trust_region(run, replace(BOWL, functions=functions), update=update, tol=1e-8, maxiter=2)
    right = BOWL["Df"](BOWL.x0 - 0.3 * gradients[0]) - gradients[0] if gradients else None
    if pairs and right is not None and distance(pairs[0][1], right) > 1e-9:
        raise Failure(
            f"After the first trial, y should be {show(right)}, but it is {show(pairs[0][1])}.",
            "y is the gradient at the trial point minus the gradient where that trial began.",
            "y is measured at the wrong points",
        ).at(locate.origin_of(pairs[0][1]))


CHECKS = [
    TRUST.worth(0.5, replay.steps_in_any_dimension, references.trust_region),
    TRUST.worth(0.5, replay.minima_in_any_dimension, references.trust_region),
    TRUST.worth(0.5, stops_by_the_rule, trust_region, needs=THE_METHOD),
    TRUST.worth(0.5, counts_its_updates, trust_region),
    TRUST.worth(0.5, sets_the_flag, trust_region),
    TRUST.worth(1.5, follows_the_radius_rule, needs=THE_METHOD),
    TRUST.worth(1, rejects_poor_steps, needs=THE_METHOD),
    TRUST.worth(1, learns_from_every_trial, needs=THE_METHOD),
]
