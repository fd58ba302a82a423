"""Problem 5, generalised linear models: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Runner
from autograder.checks.words import count
from autograder.explain import locate
from autograder.labs.common.solver_checks import check_no_inverse, check_order, check_unchanged
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.models import UPDATES, check_steps, fit, public_data, working_fit

LOGIT = "fits_logit"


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
    outcome = working_fit(run, tol=1e-12, maxiter=UPDATES - 1)
    right = run.lab.answers["logit"]["right"]
    made = next((k for k, beta in enumerate(right) if np.allclose(outcome.x, beta, 0, 1e-9)), None)
    if made != UPDATES - 1 and not (made is None and run.failed(LOGIT)):
        longer = fit(run, public_data("logit"), tol=1e-12, maxiter=UPDATES + 2)
        raise _wrong_number_of_updates(made, np.array_equal(longer.x, outcome.x)).about(
            outcome.seen
        )
    if outcome.converged:
        hint = "Set the flag from the stopping test, not from leaving the loop."
        raise Failure(
            "beta is still changing, but it reports success.",
            hint,
            "reports success after running out",
        ).at(locate.returned(True))


def _wrong_number_of_updates(made: int | None, is_the_same_with_more: bool) -> Failure:
    message = (
        f"With maxiter={UPDATES - 1}, beta is not the result of exactly {UPDATES - 1} updates."
    )
    if not is_the_same_with_more:
        return Failure(message, "Count the passes of your loop.", "maxiter is off by one").at(
            locate.the_loop
        )
    if made is not None and made < UPDATES:
        message += f" It stops after {count(made, 'update')}, with a larger maxiter too."
        return Failure(
            message, "Print the change that you test, at each pass.", "stops too soon"
        ).at(locate.first_of(locate.tests_with("tol"), locate.the_last_test))
    return Failure(message, "Let maxiter bound the loop.", "ignores maxiter").at(locate.the_loop)


@IRLS.check(0.5)
def solves_without_inverting(run: Runner) -> None:
    """Solves its linear systems, and never forms an inverse."""
    check_no_inverse(working_fit(run, tol=1e-8, maxiter=50).seen)
