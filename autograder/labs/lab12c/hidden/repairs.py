"""Problem 1, repairing a Hessian: the hidden checks, in order, each with its weight."""

from collections.abc import Iterator

import numpy as np

from autograder.checks import Runner
from autograder.labs.common.hidden.seeded import symmetric
from autograder.labs.common.problems import Array
from autograder.labs.lab12c import REPAIRS
from autograder.labs.lab12c.repairs import judge_cholesky, judge_floor, judge_shift


def _matrices(run: Runner) -> Iterator[tuple[Array, float]]:
    """Safe, barely positive, indefinite and negative ones, each with a delta."""
    rng = run.rng("repairs")
    for values in ([0.5, 1, 3], [0.01, 2, 5, 9], [-4, -1, 0.5, 2, 3, 7], [-2], [-300, -100]):
        yield symmetric(rng, np.array(values) * rng.uniform(1, 1.3, len(values))), 0.2
    yield np.array([[0.1, 6, 1], [6, -0.2, 2], [1, 2, 0.3]]), 1e-6  # Its growth term decides.
    yield np.array([[1e-3, 0.2], [0.2, 2e-3]]), 1e-6
    yield np.array([[4.0, 2, 0], [2, 3, 0], [0, 0, 2.5]]), 1e-6  # Elimination changes the pivot.
    yield np.array([[1.0, 1], [1, 1]]), 1e-3


@REPAIRS.check(1)
def floors_any_matrix(run: Runner) -> None:
    """floor_eigenvalues repairs other matrices, and leaves a safe one alone."""
    # For a repeated eigenvalue, a general routine's eigenvectors are not orthogonal.
    judge_floor(run, 1 + 2 * np.eye(3), 3.0)
    judge_floor(run, 2 - np.eye(4), 0.2)
    for H, delta in _matrices(run):
        judge_floor(run, H, delta)


@REPAIRS.check(1)
def shifts_any_matrix(run: Runner) -> None:
    """shift repairs other matrices, and leaves a safe one alone."""
    for H, delta in _matrices(run):
        judge_shift(run, H, delta)


@REPAIRS.check(2)
def factors_any_matrix(run: Runner) -> None:
    """modified_cholesky repairs other matrices, and leaves a safe one alone."""
    for H, delta in _matrices(run):
        judge_cholesky(run, H, delta)
