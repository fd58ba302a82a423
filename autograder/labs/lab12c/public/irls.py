"""Problem 5, generalised linear models: the public checks, in order, each with its weight."""

from autograder.checks import Runner
from autograder.checks.conduct import check_unchanged
from autograder.checks.iterative import limited
from autograder.checks.iterative.traced import check_no_inverse
from autograder.checks.iterative.verdicts import check_order
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.models import LOGIT_FIT, check_steps, public_data, working_fit


def _check_family(run: Runner, family: str) -> None:
    check_steps(run, public_data(family), run.lab.answers[family])


@IRLS.check(1.5)
def fits_logit(run: Runner) -> None:
    """Takes the scoring steps of a logit model."""
    _check_family(run, "logit")


@IRLS.check(1)
def fits_poisson(run: Runner) -> None:
    """Takes the scoring steps of a Poisson model."""
    _check_family(run, "poisson")


@IRLS.check(1.5)
def fits_probit(run: Runner) -> None:
    """Takes the scoring steps of a probit model."""
    _check_family(run, "probit")


@IRLS.check(1)
def returns_three_values(run: Runner) -> None:
    """Has the stated signature, returns its three values in order, and changes no argument."""
    outcome = working_fit(run, tol=1e-8, maxiter=50)
    check_order(outcome)
    check_unchanged(outcome.seen, "X or y")


@IRLS.check(0.5)
def reports_running_out(run: Runner) -> None:
    """Stops after maxiter updates, and says that it did not converge."""
    limited.reports_running_out(run, LOGIT_FIT)


@IRLS.check(0.5)
def solves_without_inverting(run: Runner) -> None:
    """Solves its linear systems, and never forms an inverse."""
    check_no_inverse(working_fit(run, tol=1e-8, maxiter=50).seen)
