"""Problem 5."""

import functools
from dataclasses import replace

import numpy as np
from scipy.special import expit, ndtr

from autograder.checks import Failure, Runner, show
from autograder.checks.runner import seeded_rng
from autograder.labs.common.hidden.seeded import first_suitable
from autograder.labs.common.problems import Array
from autograder.labs.common.solver_checks import MINIMUM
from autograder.labs.common.steps import distance
from autograder.labs.common.values import check_refuses
from autograder.labs.lab12c import IRLS
from autograder.labs.lab12c.models import FAMILIES, UPDATES, Data, check_steps, fit, public_data
from autograder.labs.lab12c.public.models import LOGIT

PUBLIC = (LOGIT, "fits_poisson", "fits_probit")
SLIPS = ("unweighted", "squared weights", "variance weights", "raw residual", "newton")


def _moments(family: str, eta: Array) -> tuple[Array, Array, Array]:
    """The mean, its derivative and the variance."""
    if family == "poisson":
        return np.exp(eta), np.exp(eta), np.exp(eta)
    mu = expit(eta) if family == "logit" else ndtr(eta)
    density = np.exp(-eta * eta / 2) / np.sqrt(2 * np.pi)
    return mu, mu - mu * mu if family == "logit" else density, mu - mu * mu


def path(data: Data, slip: str = "", updates: int = UPDATES) -> list[Array]:
    X, y, betas = data.X, data.y, [np.zeros(data.X.shape[1])]
    for _ in range(updates):
        eta = X @ betas[-1]
        mu, slope, variance = _moments(data.family, eta)
        w, change = slope**2 / variance, (y - mu) / (1 if slip == "raw residual" else slope)
        pull = w * change
        if slip == "newton" and data.family == "probit":
            w, change = pull * (pull + eta), 1 / (pull + eta)
        w = {"unweighted": w**0, "squared weights": w**2, "variance weights": variance}.get(slip, w)
        betas.append(betas[-1] + np.linalg.lstsq(X.T * w @ X, X.T @ (w * change), rcond=None)[0])
    return betas


def paths(data: Data) -> dict[str, list[Array]]:
    found = {"right": path(data), **{slip: path(data, slip) for slip in SLIPS}}
    if data.family != "poisson":
        found["other family"] = path(
            replace(data, family="logit" if data.family == "probit" else "probit")
        )
    return found


@functools.cache
def _seeded(seed: int, family: str, n: int) -> tuple[Data, list[Array]]:
    """With no column of ones, and far from a perfect separation."""
    rng = seeded_rng(seed, f"{family} {n}")

    def draw() -> tuple[Data, list[Array]]:
        X = rng.uniform(-1, 1, (40, n)).round(2)
        mu = _moments(family, X @ rng.uniform(-1, 1, n))[0]
        data = Data(X, rng.poisson(mu) if family == "poisson" else rng.binomial(1, mu), family)
        return data, path(data, updates=20)

    def suits(drawn: tuple[Data, list[Array]]) -> bool:
        data, betas = drawn
        steps = np.abs(np.diff(betas, axis=0)).max(axis=1)
        return bool(np.abs(data.X @ betas[-1]).max() < 3 and steps[-1] < 1e-10 < 1e-4 < steps[2])

    return first_suitable(draw, suits)


@IRLS.check(2, explained_by=PUBLIC)
def fits_other_data(run: Runner) -> None:
    """Takes the right steps on other data, in any dimension, and reaches the best fit."""
    for family, n in zip((*FAMILIES, "logit"), (4, 3, 5, 1), strict=True):
        data, betas = _seeded(run.seed, family, n)
        check_steps(run, data, paths(data))
        beta = fit(run, data, tol=1e-8, maxiter=50).x
        if not run.within(MINIMUM, distance(beta, betas[-1])):
            raise Failure(f"Expected beta near {show(betas[-1])}.", "Check what ends the loop.")
    counts = public_data("poisson")
    large = replace(counts, y=counts.y + 12)  # The first step overshoots, and must not be clipped.
    check_steps(run, large, {"right": path(large)})


@IRLS.check(1.5, needs=LOGIT)
def stops_and_counts(run: Runner) -> None:
    """Stops when the change is below tol, and reports the right flag and count."""
    data = public_data("logit")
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
            )
        if outcome.iterations != made:
            message = (
                f"It reports {outcome.iterations} iterations, but beta is the result of {made}."
            )
            raise Failure(message, "Count one for each update.", "the count is wrong")
        if run.failed("reports_running_out"):
            continue
        if not (outcome.converged and fit(run, data, tol=tol, maxiter=made).converged):
            message = f"The test is met within {made} updates, but it reports failure."
            raise Failure(message, "Test the last update too.", "reports failure after converging")
    if not run.failed("fits_probit"):
        slow = public_data("probit")  # It converges linearly, so a lax test shows in the result.
        outcome = fit(run, slow, tol=1e-11, maxiter=50)
        if outcome.converged and (gap := distance(outcome.x, path(slow, updates=50)[-1])) > 1e-9:
            raise Failure(
                f"It reports success {gap:.1g} away from where the iterates settle.",
                "Compare the change with tol alone; np.allclose adds a relative allowance.",
                "stops too soon",
            )


@IRLS.check(0.5, needs=LOGIT)
def refuses_an_unknown_family(run: Runner) -> None:
    """Raises ValueError for a family that it does not know."""
    data = public_data("logit")
    fit(run, data, tol=1e-8, maxiter=2)
    seen = run.attempt("irls", data.X, data.y, "gamma", tol=1e-8, maxiter=2)
    check_refuses(run, seen, "an unknown family", "accepts an unknown family")
