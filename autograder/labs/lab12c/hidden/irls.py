"""Problem 5, generalised linear models: the hidden checks, in order, each with its weight."""

from dataclasses import replace

from autograder.checks import Failure, Runner, show
from autograder.checks.conduct import check_raised
from autograder.checks.iterative import limited
from autograder.checks.iterative.steps import distance
from autograder.checks.iterative.traced import MINIMUM
from autograder.engine.diagnosis import locate
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.hidden.models import path, paths, seeded_data
from autograder.labs.lab12c.models import (
    FAMILIES,
    LOGIT_FIT,
    check_steps,
    fit,
    public_data,
    working_fit,
)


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
    for check in (limited.stops_by_the_rule, limited.counts_its_updates, limited.sets_the_flag):
        check(run, LOGIT_FIT)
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
    check_raised(run, seen, "ValueError", "for an unknown family", "accepts an unknown family")
