"""Problem 2, a quasi-Newton solver: the hidden checks, in order, each with its weight."""

from dataclasses import replace

import numpy as np

from autograder.checks import THE_METHOD, Runner
from autograder.checks.iterative.verdicts import RUNS_OUT
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.scripts import scripted, succeeding_at
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.problems import BOWL_4D, Array
from autograder.labs.lab12b import QUASI_NEWTON
from autograder.labs.lab12b.hidden import references
from autograder.labs.lab12b.hidden.searching import (
    expect_stop,
    searching_with,
    survives_a_failed_search,
)
from autograder.labs.lab12b.methods import quasi_newton


def gives_the_right_reason(run: Runner) -> None:
    """Tells a tiny step, a non-finite gradient and maxiter apart, in the stated order."""
    cause = "gives the wrong reason"
    for target, maxiter, reason in ((9, 9, "step"), (9, 3, "step"), (3, 3, "gradient")):
        case = searching_with(succeeding_at(target), 1.0, 1.0, 1e-5)
        outcome = quasi_newton(run, case, tol=1e-5, maxiter=maxiter, xtol=1e-3)
        expect_stop(run, outcome, reason, 3, cause)
    last, tiny = outcome.path[2:4]  # All three runs take the same steps.
    narrowly = float(f"{1.05 * np.abs(tiny - last).max():.3g}")  # Still below the step's 2-norm.
    case = searching_with(succeeding_at(9), 1.0, 1.0, 1e-5)
    outcome = quasi_newton(run, case, tol=1e-5, maxiter=9, xtol=narrowly)
    expect_stop(run, outcome, "step", 3, "the step test uses another norm")
    for value in (np.nan, np.inf):
        case = scripted(f"whose gradient is {value} at iterate 2", [8, 4, value])
        expect_stop(run, quasi_newton(run, case, tol=1e-5, maxiter=2), "nonfinite", 2, cause)
    if not run.failed(RUNS_OUT):
        expect_stop(
            run, quasi_newton(run, succeeding_at(9), tol=1e-5, maxiter=2), "maxiter", 2, cause
        )


def resets_an_indefinite_matrix(run: Runner) -> None:
    """Starts again from the identity when the direction is not downhill."""

    def update(H: Array, s: Array, y: Array) -> Array:
        return H - np.diag([0.5, 0.6, 0.7, 0.8])

    near = BOWL_4D.minimum + (BOWL_4D.x0 - BOWL_4D.minimum) / 100
    about = f"{BOWL_4D.about}, with an update that makes H indefinite at every other step"
    case = replace(BOWL_4D, about=about, x0=near).offering(update)
    replay.check_case(run, references.quasi_newton, case, maxiter=6)


CHECKS = [
    QUASI_NEWTON.worth(1, replay.steps_in_any_dimension, references.quasi_newton),
    QUASI_NEWTON.worth(0.5, replay.minima_in_any_dimension, references.quasi_newton),
    QUASI_NEWTON.worth(0.5, stops_by_the_rule, quasi_newton, needs=THE_METHOD),
    QUASI_NEWTON.worth(0.5, bookkeeping.counts_its_updates, quasi_newton),
    QUASI_NEWTON.worth(0.5, bookkeeping.sets_the_flag, quasi_newton),
    QUASI_NEWTON.worth(0.5, bookkeeping.evaluates_once, quasi_newton, needs=THE_METHOD),
    QUASI_NEWTON.worth(0.5, survives_a_failed_search, quasi_newton, needs=THE_METHOD),
    QUASI_NEWTON.worth(1, gives_the_right_reason, needs=THE_METHOD),
    QUASI_NEWTON.worth(1, resets_an_indefinite_matrix, needs=THE_METHOD),
]
