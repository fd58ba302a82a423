"""The solvers as the checks call them, what they are lent, and each known wrong version."""

import numpy as np

from autograder.checks.iterative.solvers import Solver
from autograder.labs.common import mistakes
from autograder.labs.common.lending import with_search
from autograder.labs.common.problems import Array, Case


def _made_definite(matrix: Array) -> Array:
    if not np.isfinite(matrix).all():
        return np.eye(len(matrix))
    sizes, vectors = np.linalg.eigh(matrix)
    return vectors * np.abs(sizes) @ vectors.T


def update(H: Array, s: Array, y: Array) -> Array:
    """Powell's symmetric secant update, kept definite: none of the lab's five."""
    s, y = np.ravel(s), np.ravel(y)
    miss, unit = s - H @ y, y / (y @ y)
    change = np.outer(miss, unit) + np.outer(unit, miss) - (miss @ y) * np.outer(unit, unit)
    return _made_definite(H + change)


def step(g: Array, B: Array, radius: float) -> Array:
    """A step along Newton's direction, cut short at the radius; not the dogleg."""
    # At the full step, a model without its half predicts 0, and rounding decides the ratio.
    p = np.linalg.solve(_made_definite(B), -0.95 * np.ravel(g))
    return p * min(1, radius / np.linalg.norm(p)) if p.any() else p


def _with_update_and_search(case: Case) -> Case:
    return with_search(case).offering(update)


quasi_newton = Solver(
    "quasi_newton",
    ("f", "Df"),
    ("Df",),
    ("update", "search"),
    _with_update_and_search,
    success="gradient",
)
lbfgs = Solver("lbfgs", ("f", "Df"), ("Df",), ("search",), with_search, {"m": 2})
trust_region = Solver(
    "trust_region",
    ("f", "Df", "D2f"),
    ("f", "Df"),
    ("step",),
    lambda case: case.offering(step),
    fine_tol=1e-6,
)

MISTAKES = mistakes.MISTAKES | {
    "unchanged": (
        "the matrix comes back unchanged",
        "Check that the change is computed, and that it is what you return.",
    ),
    "skipped": (
        "skips an update that it should make",
        "Here v'y is far from 0. Check the test for skipping, and what you return.",
    ),
    "exchanged": ("s and y are exchanged", "Check which of the two each product uses."),
    "subtracted": ("a wrong sign", "Check the sign of each term against the handout."),
    "turned": ("a product in the wrong order", "u v' and v u' are different matrices."),
    "unit s": ("s is the direction, not the step", "s is the change in x: it includes alpha."),
    "unscaled": ("the first matrix is not scaled", "Multiply by gamma between the two loops."),
    "old scale": ("gamma comes from the oldest pair", "Take it from the newest."),
    "unlimited": ("pairs are never dropped", "Keep only the latest m."),
    "wrong pairs": ("the wrong pairs are kept", "Keep exactly m, and drop the oldest."),
    "loop order": ("a loop runs in the wrong order", "First newest to oldest, and then back."),
    "newton": ("the Newton point, even outside the radius", "Compare its length with the radius."),
    "clipped": ("the Newton step, cut short", "The path goes by way of the Cauchy point."),
    "indefinite": ("the Newton point of an indefinite B", "That is a saddle of the model."),
    "cauchy": ("the Cauchy point", "From there the path goes on, towards the Newton point."),
    "edge": (
        "the step along -g to the boundary",
        "That is right only if the Cauchy point is outside.",
    ),
    "far cauchy": (
        "the Cauchy point, even outside the radius",
        "Stop where the path leaves the ball.",
    ),
    "other root": ("the negative root", "Of the two points on the boundary, take the one ahead."),
    "fixed radius": ("the radius never grows", "Adjust it after each trial, from the ratio."),
}
