"""The solvers as the checks call them, and what to say about each known wrong version."""

from autograder.checks.iterative.solvers import Solver
from autograder.labs.common import mistakes
from autograder.labs.common.lending import with_search

newton, steepest, lazy = (
    Solver("descent", ("f", "Df", "D2f"), ("Df",), ("search",), with_search, {"direction": name})
    for name in ("newton", "steepest", "lazy")
)
conjugate_gradient = Solver("conjugate_gradient", ("f", "Df"), ("Df",), ("search",), with_search)

MISTAKES = mistakes.MISTAKES | {
    "fresh matrix": ("Newton's direction, with a new Hessian", "Lazy Newton keeps that of x0."),
    "fletcher": ("the Fletcher-Reeves formula", "Polak-Ribière uses the change in the gradient."),
    "negative beta": ("beta is allowed to be negative", "Where the formula is negative, take 0."),
    "no restart": ("no periodic restart", "After every n updates, forget the old direction."),
    "restart timing": ("restarts at the wrong times", "Restart after updates n, 2n, 3n, ..."),
    "beta sign": ("beta has the wrong sign", "The old direction is added, with beta at least 0."),
    "denominator": ("beta's denominator is wrong", "It is the squared norm of the old gradient."),
}
