"""IRLS, right and wrong, and data for it from the course seed."""

import functools

import numpy as np
from scipy.special import expit, ndtr

from autograder.checks import seeded_rng
from autograder.labs.common.hidden.edited import START, Solved
from autograder.labs.common.hidden.seeded import first_suitable
from autograder.labs.common.problems import Array
from autograder.labs.lab12c.models import UPDATES, Data

SOLVED = Solved("lab12c", "irls")
MEANS = {"poisson": np.exp, "logit": expit, "probit": ndtr}
WEIGHT = "slope / np.sqrt(variance)"
SLIPS = {
    "unweighted": (WEIGHT, "np.ones(len(y))"),
    "squared weights": (WEIGHT, f"({WEIGHT}) ** 2"),
    "variance weights": (WEIGHT, "variance**0.5"),
    "raw residual": ("eta + (y - mu) / slope", "eta + y - mu"),
    "other family": (START, "family = {'logit': 'probit', 'probit': 'logit'}.get(family, family)"),
    "newton": (
        "        previous, beta =",
        "        if family == 'probit':\n"
        "            pull = root**2 * (working - eta)\n"
        "            root, working = np.sqrt(pull * (pull + eta)), eta + 1 / (pull + eta)\n"
        "        previous, beta =",
    ),
}


def path(data: Data, updates: int = UPDATES) -> list[Array]:
    return [SOLVED.edited()(data.X, data.y, data.family, 0, k)[0] for k in range(updates + 1)]


def paths(data: Data) -> dict[str, list[Array]]:
    runs = [SOLVED.answers(SLIPS, data.X, data.y, data.family, 0, k) for k in range(UPDATES + 1)]
    return {name: [run[name][0] for run in runs] for name in runs[-1]}


@functools.cache
def seeded_data(seed: int, family: str, n: int) -> tuple[Data, list[Array]]:
    """With no column of ones, and far from a perfect separation."""
    rng = seeded_rng(seed, f"{family} {n}")

    def draw() -> tuple[Data, list[Array]]:
        X = rng.uniform(-1, 1, (40, n)).round(2)
        mu = MEANS[family](X @ rng.uniform(-1, 1, n))
        data = Data(X, rng.poisson(mu) if family == "poisson" else rng.binomial(1, mu), family)
        return data, path(data, updates=20)

    def suits(drawn: tuple[Data, list[Array]]) -> bool:
        data, betas = drawn
        steps = np.abs(np.diff(betas, axis=0)).max(axis=1)
        return bool(np.abs(data.X @ betas[-1]).max() < 3 and steps[-1] < 1e-10 < 1e-4 < steps[2])

    return first_suitable(draw, suits)
