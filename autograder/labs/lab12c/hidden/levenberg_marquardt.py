"""Problem 3, Levenberg-Marquardt: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, Failure, Runner
from autograder.checks.iterative.traced import check_minimum
from autograder.checks.iterative.verdicts import RUNS_OUT
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.bookkeeping import counts_its_updates, sets_the_flag
from autograder.labs.common.hidden.seeded import random_fit
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.problems import case
from autograder.labs.lab12c import MARQUARDT
from autograder.labs.lab12c.damping import check_trials
from autograder.labs.lab12c.methods import marquardt


def fits_other_models(run: Runner) -> None:
    """Fits other models, in any dimension."""
    rng = run.rng("fits")
    for problem in (random_fit(rng, n) for n in (3, 1, 6)):
        outcome = marquardt(run, problem, **marquardt.thorough)
        trials = check_trials(run, outcome, most=2)
        # In one variable, the two forms of the damping cannot be told apart.
        if trials and len(problem.x0) > 1 and trials[0][0] < 2e-5:
            raise Failure(
                f"The first trial has the damping {trials[0][0]:.1g}, where the least is 0.001.",
                "Check its first value. If you stack it under J, it enters J'J squared.",
                "the damping starts too small",
            )
        check_minimum(run, outcome, problem.minimum)


def limits_what_it_counts(run: Runner) -> None:
    """Converges again with maxiter set to its count, when some trials fail."""
    # So far out and so steep that the first trials overshoot, whatever damping they start with.
    steep = case(
        "on the residuals 10000 arctan(x)",
        [30, -30],  # Alike, so that a gain in one entry cannot pay for a leap in the other.
        [0, 0],
        r=lambda x: 1e4 * np.arctan(x),
        J=lambda x: np.diag(1e4 / (1 + x**2)),
    )
    first = marquardt(run, steep, tol=1e-6, maxiter=100)
    if (
        any(map(run.failed, (RUNS_OUT, "counts_its_updates", "sets_the_flag")))
        or not first.converged
    ):
        return
    if not marquardt(run, steep, tol=1e-6, maxiter=first.iterations).converged:
        raise Failure(
            f"It converged and reported {first.iterations}, but with that maxiter it fails.",
            "Count failed trials both in the result and against maxiter, or in neither.",
            "maxiter and the count measure different things",
        ).at(locate.all_of(locate.the_loop, locate.the_return))


CHECKS = [
    MARQUARDT.worth(0.5, fits_other_models),
    MARQUARDT.worth(0.5, stops_by_the_rule, marquardt, needs=THE_METHOD),
    MARQUARDT.worth(0.5, counts_its_updates, marquardt),
    MARQUARDT.worth(0.5, sets_the_flag, marquardt),
    MARQUARDT.worth(0.5, limits_what_it_counts, needs=THE_METHOD),
]
