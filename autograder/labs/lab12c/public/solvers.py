"""Problems 2, 3 and 4."""

import io
from dataclasses import replace

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.labs.common import solver_checks as shared
from autograder.labs.common.problems import case, sine_fit
from autograder.labs.common.solver_checks import STEPS
from autograder.labs.common.values import check_value
from autograder.labs.lab12c import MARQUARDT, NEWTON, SCORING
from autograder.labs.lab12c.damping import FIT, check_adaptation, check_trials, squared_error
from autograder.labs.lab12c.methods import (
    MISTAKES,
    fisher_scoring,
    himmelblau,
    marquardt,
    modified_newton,
    overshooting,
    poisson_model,
)
from autograder.labs.lab12c.saddles import check_reaches_a_minimum, quartic

HILLS = himmelblau([1, 1])
SAMPLE = poisson_model(
    "on a Poisson model of the counts 2, 4 and 8, with log means x1, x1 + x2 and x1 + 2 x2",
    np.array([[1, 0], [1, 1], [1, 2]]),
    np.log([2, 2]),
    [-2, 0],
)
SINE = replace(sine_fit([2.5, 0.6]), minimum=np.array([3.0909, 0.4998]))
INFORMATION = np.array([[4.0, 1.5], [1.5, 1.0]])
BEST_CENSUS_ERROR = 591.269


@MARQUARDT.check(2)
def takes_the_right_steps(run: Runner) -> None:
    """Takes damped Gauss-Newton steps."""
    outcome = marquardt.attempt(run, SINE, **marquardt.thorough)
    trials = check_trials(run, outcome, most=2)
    run.require_answer(outcome.seen)
    outcome.require_own_work()
    outcome.require_progress()
    if trials[0][0] < 1e-9:
        message = "The first step is plain Gauss-Newton's."
        raise Failure(message, "Add the damping to the diagonal of J'J.", "no damping")


@MARQUARDT.check(1.5, needs=STEPS)
def fits_the_census(run: Runner) -> None:
    """Fits the exponential census model, whose Jacobian has lost rank."""
    t, y = np.load(io.BytesIO(run.lab.files["population.npy"])).T
    census = case(
        "on the exponential census model",
        [1.5, 0.4, 2.5],
        [np.nan] * 3,
        r=lambda x: x[0] * np.exp(x[1] * (t + x[2])) - y,
        J=lambda x: (
            np.exp(x[1] * (t + x[2]))[:, None]
            * np.column_stack([t**0, x[0] * (t + x[2]), x[0] * x[1] * t**0])
        ),
    )
    # The damping stays well above rounding for as long as this tol needs.
    error = squared_error(census, marquardt(run, census, tol=1e-3, maxiter=150).x)
    if not run.within(FIT, error / BEST_CENSUS_ERROR - 1):
        message = (
            f"It leaves a squared error of {show(error)}; the best fit leaves {BEST_CENSUS_ERROR}."
        )
        raise Failure(message, "Print the damping and the sum of squares at each trial.")


@MARQUARDT.check(1.5, needs=STEPS)
def adapts_the_damping(run: Runner) -> None:
    """Rejects a worse point and raises the damping; lowers it after a success."""
    for flat in (overshooting(), overshooting(wall=6)):
        outcome = marquardt.attempt(run, flat, tol=1e-6, maxiter=100)
        near = next((k for k, x in enumerate(outcome.path) if np.abs(x).max() < 1e-2), 30)
        trials = check_trials(run, outcome, most=near)
        run.require_answer(outcome.seen)
        if np.isfinite(outcome.x).all() and squared_error(flat, outcome.x) == np.inf:
            raise Failure(
                f"It ends at {show(outcome.x)}, where the residuals are NaN.",
                "Move only if the sum of squares falls; NaN does not.",
                "accepts a step that is worse",
            )
        check_adaptation(trials)
        shared.check_minimum(run, outcome, flat.minimum)


@SCORING.check(1)
def computes_standard_errors(run: Runner) -> None:
    """standard_errors gives the square roots of the inverse's diagonal."""
    seen = run.call("standard_errors", INFORMATION)
    check_value(
        run, seen.value, "the standard errors", run.lab.answers["standard_errors"], MISTAKES
    )
    shared.check_unchanged(seen)


def leaves_a_saddle(run: Runner) -> None:
    """Goes on from a saddle to a minimum."""
    check_reaches_a_minimum(run, quartic(np.diag([9, -0.5]), np.array([1, 0])))


CHECKS = [
    NEWTON.check(1.5, modified_newton, HILLS, MISTAKES)(shared.takes_the_right_steps),
    *shared.basics(NEWTON, modified_newton, HILLS, (0.5, 0.5, 0.5, 0.5)),
    NEWTON.check(0.5, modified_newton, HILLS, needs=STEPS)(shared.solves_without_inverting),
    NEWTON.check(1, needs=STEPS, explained_by=(shared.ANSWER,))(leaves_a_saddle),
    *shared.basics(MARQUARDT, marquardt, SINE, (0.5, 0.5, 0.5, 0.5)),
    MARQUARDT.check(0.5, marquardt, SINE, needs=STEPS)(shared.solves_without_inverting),
    SCORING.check(2, fisher_scoring, SAMPLE, MISTAKES)(shared.takes_the_right_steps),
    *shared.basics(SCORING, fisher_scoring, SAMPLE, (0.5, 0.5, 0.5, 0.5)),
    SCORING.check(0.5, fisher_scoring, SAMPLE, needs=STEPS)(shared.solves_without_inverting),
]
