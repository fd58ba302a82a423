"""Problem 3, Levenberg-Marquardt: the public checks, in order, each with its weight."""

import io
from dataclasses import replace

import numpy as np

from autograder.checks import THE_METHOD, Failure, Kind, Runner, show
from autograder.checks.iterative import traced
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import case, sine_fit
from autograder.labs.lab12c import MARQUARDT
from autograder.labs.lab12c.damping import FIT, check_adaptation, check_trials, squared_error
from autograder.labs.lab12c.methods import marquardt, overshooting

SINE = replace(sine_fit([2.5, 0.6]), minimum=np.array([3.0909, 0.4998]))
BEST_CENSUS_ERROR = 591.269


def takes_the_right_steps(run: Runner) -> None:
    """Takes damped Gauss-Newton steps."""
    outcome = marquardt.attempt(run, SINE, **marquardt.thorough)
    trials = check_trials(run, outcome, most=2)
    run.require_answer(outcome.seen)
    outcome.require_own_work()
    outcome.require_progress()
    if trials[0][0] < 1e-9:
        message = "The first step is plain Gauss-Newton's."
        failure = Failure(message, "Add the damping to the diagonal of J'J.", "no damping").at(
            locate.calls("solve|lstsq|cho_solve", most=1)
        )
        raise failure.but(kind=Kind.ANOTHER_METHOD)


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
            ).at(locate.guards("tol", "maxiter"))
        check_adaptation(trials)
        traced.check_minimum(run, outcome, flat.minimum)


CHECKS = [
    MARQUARDT.worth(2, takes_the_right_steps),
    MARQUARDT.worth(1.5, fits_the_census, needs=THE_METHOD),
    MARQUARDT.worth(1.5, adapts_the_damping, needs=THE_METHOD),
    MARQUARDT.worth(0.5, traced.finds_the_minimum, marquardt, SINE),
    MARQUARDT.worth(0.5, traced.returns_three_values, marquardt, SINE),
    MARQUARDT.worth(0.5, traced.reports_running_out, marquardt, SINE),
    MARQUARDT.worth(0.5, traced.handles_any_start, marquardt, SINE),
    MARQUARDT.worth(0.5, traced.solves_without_inverting, marquardt, SINE, needs=THE_METHOD),
]
