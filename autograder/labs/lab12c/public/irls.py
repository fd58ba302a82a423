"""Problem 5, generalised linear models: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Runner
from autograder.labs.common.solver_checks import check_no_inverse, check_order, check_unchanged
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.models import UPDATES, check_steps, fit, public_data

LOGIT = "fits_logit"


def _check_family(run: Runner, family: str) -> None:
    check_steps(run, public_data(family), run.lab.answers[family])


@IRLS.check(1.5)
def fits_logit(run: Runner) -> None:
    """Takes the scoring steps of a logit model."""
    _check_family(run, "logit")


@IRLS.check(1, explained_by=(LOGIT,))
def fits_poisson(run: Runner) -> None:
    """Takes the scoring steps of a Poisson model."""
    _check_family(run, "poisson")


@IRLS.check(1.5, explained_by=(LOGIT,))
def fits_probit(run: Runner) -> None:
    """Takes the scoring steps of a probit model."""
    _check_family(run, "probit")


@IRLS.check(1, needs=LOGIT)
def returns_three_values(run: Runner) -> None:
    """Has the stated signature, returns its three values in order, and changes no argument."""
    outcome = fit(run, public_data("logit"), tol=1e-8, maxiter=50)
    check_order(outcome)
    check_unchanged(outcome.seen, "X or y")


@IRLS.check(0.5, needs=LOGIT)
def reports_running_out(run: Runner) -> None:
    """Stops after maxiter updates, and says that it did not converge."""
    outcome = fit(run, public_data("logit"), tol=1e-12, maxiter=UPDATES - 1)
    if not np.allclose(outcome.x, run.lab.answers["logit"]["right"][UPDATES - 1], 0, 1e-9):
        message = f"beta is not the result of exactly {UPDATES - 1} updates."
        raise Failure(message, "Count the passes of your loop.", "maxiter is off by one")
    if outcome.converged:
        hint = "Set the flag from the stopping test, not from leaving the loop."
        raise Failure(
            "beta is still changing, but it reports success.",
            hint,
            "reports success after running out",
        )


@IRLS.check(0.5, needs=LOGIT)
def solves_without_inverting(run: Runner) -> None:
    """Solves its linear systems, and never forms an inverse."""
    check_no_inverse(fit(run, public_data("logit"), tol=1e-8, maxiter=50).seen)
