"""The solvers as the checks call them, their public problems, and each known wrong version."""

import numpy as np
from numpy.typing import ArrayLike

from autograder.checks.iterative.solvers import Solver
from autograder.labs.common import mistakes
from autograder.labs.common.problems import Array, Case, case


def repair(H: Array) -> Array:
    """Makes an unsafe matrix diagonally dominant, which is none of the lab's three repairs."""
    H = np.array(H, dtype=float)
    if not np.isfinite(H).all() or np.linalg.eigvalsh(H)[0] > 1e-6:
        return H
    return H + np.diag(np.abs(H).sum(axis=1) + 0.1 - np.diag(H))


def _as_likelihood(problem: Case) -> Case:
    """A scripted problem, turned upside down."""

    def loglik(x: Array) -> Array:
        return -problem["f"](x)

    def score(x: Array) -> Array:
        return -problem["Df"](x)

    def information(x: Array) -> Array:
        return problem["J"](x).T @ problem["J"](x)

    return problem.offering(loglik, score, information)


modified_newton = Solver(
    "modified_newton",
    ("f", "Df", "D2f"),
    ("Df", "D2f"),
    ("repair",),
    lambda c: c.offering(repair),
    fine_tol=1e-11,
)
marquardt = Solver(
    "levenberg_marquardt",
    ("J", "r"),
    ("J", "r"),
    stops_on_step=True,
    fine_tol=1e-6,
    makes_trials=True,
)
fisher_scoring = Solver(
    "fisher_scoring",
    ("loglik", "score", "information"),
    ("score", "information"),
    lend=_as_likelihood,
    stops_on_step=True,
    fine_tol=1e-6,
)


def himmelblau(x0: ArrayLike, minimum: ArrayLike = (3, 2)) -> Case:
    def misses(x: Array) -> Array:
        return np.array([x[0] ** 2 + x[1] - 11, x[0] + x[1] ** 2 - 7])

    def slopes(x: Array) -> Array:
        return np.array([[2 * x[0], 1], [1, 2 * x[1]]])

    return case(
        "on Himmelblau's function",
        x0,
        minimum,
        f=lambda x: misses(x) @ misses(x),
        Df=lambda x: 2 * slopes(x).T @ misses(x),
        D2f=lambda x: 2 * slopes(x).T @ slopes(x) + 4 * np.diag(misses(x)),
    )


def overshooting(wall: float = np.inf) -> Case:
    about = "on the residuals arctan(x)"
    return case(
        f"{about}, made NaN beyond {wall}" if wall < np.inf else about,
        [3, -2],
        [0, 0],
        r=lambda x: np.arctan(x) + (np.nan if np.abs(x).max() > wall else 0),
        J=lambda x: np.diag(1 / (1 + x**2)),
    )


def poisson_model(about: str, X: Array, best: Array, x0: ArrayLike) -> Case:
    """Counts that equal their means at `best`. From below, full scoring steps overshoot."""
    y = np.exp(X @ best)
    return case(
        about,
        x0,
        best,
        loglik=lambda x: y @ X @ (x - best) - np.sum(y * np.expm1(X @ (x - best))),
        score=lambda x: X.T @ (y - np.exp(X @ x)),
        information=lambda x: X.T * np.exp(X @ x) @ X,
    )


MISTAKES = mistakes.MISTAKES | {
    "never halves": (
        "a full step where it should be halved",
        "Compare the values before you move, the right way round.",
    ),
    "keeps t": ("t is not reset to 1", "Each iteration begins again with the full step."),
    "variances": ("the variances", "A standard error is the square root of a variance."),
    "reciprocals": (
        "the inverse of the diagonal",
        "Invert the matrix first, then take its diagonal.",
    ),
    "uninverted": ("the information is not inverted", "More information means smaller errors."),
    "unweighted": ("the weights are missing", "Each row counts by the weight in the handout."),
    "squared weights": ("the weights are squared", "Scaling the rows by w weights them by w^2."),
    "variance weights": (
        "the variance is used as the weight",
        "That is right only for logit and Poisson.",
    ),
    "raw residual": ("the working response is not divided by mu'", "Compare u with the handout's."),
    "newton": ("Newton's method, not scoring", "For probit, use the expected information."),
    "other family": ("the model of another family", "Check which branch each name selects."),
}
