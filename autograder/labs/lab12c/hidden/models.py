"""IRLS, right and wrong, and data for it from the course seed."""

import functools
from dataclasses import replace

import numpy as np
from scipy.special import expit, ndtr

from autograder.checks.runner import seeded_rng
from autograder.labs.common.hidden.seeded import first_suitable
from autograder.labs.common.problems import Array
from autograder.labs.lab12c.models import UPDATES, Data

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
def seeded_data(seed: int, family: str, n: int) -> tuple[Data, list[Array]]:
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
