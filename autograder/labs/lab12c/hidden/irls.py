"""Problem 5, generalised linear models: the hidden checks, in order, each with its weight."""

from dataclasses import replace

import numpy as np

from autograder.checks import CannotJudge, Failure, Runner, show
from autograder.explain import locate
from autograder.labs.common.solver_checks import (
    MINIMUM,
)
from autograder.labs.common.steps import distance
from autograder.labs.common.values import check_refuses
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.hidden.models import path, paths, seeded_data
from autograder.labs.lab12c.models import FAMILIES, check_steps, fit, public_data, working_fit
from autograder.labs.lab12c.public.irls import LOGIT

PUBLIC = (LOGIT, "fits_poisson", "fits_probit")


@IRLS.check(2)
def fits_other_data(run: Runner) -> None:
    """Takes the right steps on other data, in any dimension, and reaches the best fit."""
    for family, n in zip((*FAMILIES, "logit"), (4, 3, 5, 1), strict=True):
        data, betas = seeded_data(run.seed, family, n)
        check_steps(run, data, paths(data))
        beta = fit(run, data, tol=1e-8, maxiter=50).x
        if not run.within(MINIMUM, distance(beta, betas[-1])):
            raise Failure(f"Expected beta near {show(betas[-1])}.", "Check what ends the loop.").at(
                locate.first_of(locate.tests_with("tol"), locate.the_last_test)
            )
    counts = public_data("poisson")
    large = replace(counts, y=counts.y + 12)  # The first step overshoots, and must not be clipped.
    check_steps(run, large, {"right": path(large)})


@IRLS.check(1.5)
def stops_and_counts(run: Runner) -> None:
    """Stops when the change is below tol, and reports the right flag and count."""
    data = public_data("logit")
    if run.failed(LOGIT):
        working_fit(run, tol=1e-8, maxiter=50)
        raise CannotJudge("This cannot be judged, as updates are counted along the right steps.")
    betas = path(data, updates=6)
    steps = np.abs(np.diff(betas, axis=0)).max(axis=1)
    for passing in (2, 3):  # The first update that is below tol, with a wide margin on both sides.
        tol = float(f"{np.sqrt(steps[passing - 2] * steps[passing - 1]):.1g}")
        outcome = fit(run, data, tol=tol, maxiter=50)
        errors = [distance(outcome.x, beta) for beta in betas]
        made = next((k for k, error in enumerate(errors) if error < 1e-12), len(betas))
        if abs(made - passing) > 1:
            message = f"Update {passing} is the first to change beta by less than tol."
            cause = "ignores tol" if made > passing else "stops too soon"
            raise Failure(
                f"{message} It returned the result of {made}.", "Test each change.", cause
            ).at(locate.first_of(locate.tests_with("tol"), locate.the_last_test))
        if outcome.iterations != made:
            message = f"Its count is {outcome.iterations}, but beta comes from update {made}."
            raise Failure(message, "Count one for each update.", "the count is wrong").at(
                locate.returned(outcome.iterations)
            )
        if run.failed("reports_running_out"):
            continue
        if not (outcome.converged and fit(run, data, tol=tol, maxiter=made).converged):
            message = f"The test is met within {made} updates, but it reports failure."
            raise Failure(
                message, "Test the last update too.", "reports failure after converging"
            ).at(locate.returned(False))
    if not run.failed("fits_probit"):
        slow = public_data("probit")  # It converges linearly, so a lax test shows in the result.
        outcome = fit(run, slow, tol=1e-11, maxiter=50)
        if outcome.converged and (gap := distance(outcome.x, path(slow, updates=50)[-1])) > 1e-9:
            raise Failure(
                f"It reports success {gap:.1g} away from where the iterates settle.",
                "Compare the change with tol alone; np.allclose adds a relative allowance.",
                "stops too soon",
            ).at(locate.first_of(locate.tests_with("tol"), locate.the_last_test))


@IRLS.check(0.5)
def refuses_an_unknown_family(run: Runner) -> None:
    """Raises ValueError for a family that it does not know."""
    data = public_data("logit")
    working_fit(run, tol=1e-8, maxiter=2)
    seen = run.attempt("irls", data.X, data.y, "gamma", tol=1e-8, maxiter=2)
    check_refuses(run, seen, "an unknown family", "accepts an unknown family")
