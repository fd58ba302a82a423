"""Test problems drawn from the course seed."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from autograder.checks import count
from autograder.labs.common.problems import Array, Case, bowl, case

T = TypeVar("T")
Generator = np.random.Generator


def first_suitable(draw: Callable[[], T], suits: Callable[[T], bool]) -> T:
    """Draw until a problem is clear of every borderline."""
    for _ in range(500):
        if suits(candidate := draw()):
            return candidate
    raise RuntimeError("no suitable test problem was found for this course seed")


def symmetric(rng: Generator, eigenvalues: Array) -> Array:
    """Rounded, so that the machine's linear algebra does not change the problem."""
    Q = np.linalg.qr(rng.normal(size=(len(eigenvalues),) * 2))[0]
    A = Q @ np.diag(eigenvalues) @ Q.T
    return np.round((A + A.T) / 2, 4)


def positive_definite(rng: Generator, n: int, low: float = 0.4, high: float = 2.5) -> Array:
    return symmetric(rng, rng.uniform(low, high, n))


def centre_and_start(rng: Generator, n: int, distance: float = 2.0) -> tuple[Array, Array]:
    centre = rng.uniform(-2, 2, n).round(2)
    offset = distance * rng.choice([-1, 1], n) * rng.uniform(0.5, 1, n)
    return centre, (centre + offset).round(2)


def random_bowl(rng: Generator, n: int, high: float = 2.5) -> Case:
    A = positive_definite(rng, n, high=high)
    return bowl(f"on a convex function of {count(n, 'variable')}", A, *centre_and_start(rng, n))


def random_quartic(rng: Generator, n: int) -> Case:
    """Its Hessian changes much from step to step."""
    A = positive_definite(rng, n)
    c, x0 = centre_and_start(rng, n, distance=3)
    return case(
        f"on a convex quartic in {count(n, 'variable')}",
        x0,
        c,
        f=lambda x: (x - c) @ A @ (x - c) / 2 + np.sum((x - c) ** 4) / 4,
        Df=lambda x: A @ (x - c) + (x - c) ** 3,
        D2f=lambda x: A + 3 * np.diag((x - c) ** 2),
    )


def random_fit(rng: Generator, n: int) -> Case:
    """A nonlinear fit whose best residual is not zero."""
    m = n + 4
    A = np.eye(m, n) * 2 + rng.normal(0, 0.5, (m, n)).round(2)
    B = rng.normal(0, 0.4, (m, n)).round(2)
    c, x0 = centre_and_start(rng, n)
    noise = rng.normal(0, 0.3, m)
    left_over = noise - A @ np.linalg.lstsq(A, noise, rcond=None)[0]  # Orthogonal to J(c) = A.
    return case(
        f"on a fit of {count(n, 'variable')} to {m} data points",
        x0,
        c,
        r=lambda x: A @ ((x - c) + (x - c) ** 3 / 3) + 0.2 * (B @ (x - c)) ** 2 + left_over,
        J=lambda x: A * (1 + (x - c) ** 2) + 0.4 * (B @ (x - c))[:, None] * B,
    )
