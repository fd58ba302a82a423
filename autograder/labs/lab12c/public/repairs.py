"""Problem 1, repairing a Hessian: the public checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Runner
from autograder.checks.conduct import check_unchanged
from autograder.labs.lab12c import REPAIRS
from autograder.labs.lab12c.repairs import JUDGES, judge_cholesky, judge_floor, judge_shift

INDEFINITE = np.array([[1.0, 2.0, 0.5], [2.0, -3.0, 1.0], [0.5, 1.0, 4.0]])
#: Its first pivot is the growth term.
SMALL_DIAGONAL = np.array([[1.0, 5.0, 0.5], [5.0, -3.0, 1.0], [0.5, 1.0, 2.0]])
CHECK_NAMES = ("floors_eigenvalues", "shifts_the_diagonal", "factors_and_repairs")


@REPAIRS.check(1.5)
def floors_eigenvalues(run: Runner) -> None:
    """floor_eigenvalues raises the low eigenvalues, and keeps the rest."""
    judge_floor(run, INDEFINITE, 0.1)


@REPAIRS.check(1.5)
def shifts_the_diagonal(run: Runner) -> None:
    """shift adds a large enough multiple of the identity."""
    judge_shift(run, INDEFINITE, 0.1)


@REPAIRS.check(2)
def factors_and_repairs(run: Runner) -> None:
    """modified_cholesky pivots, and factors H plus a diagonal matrix."""
    judge_cholesky(run, INDEFINITE, 0.1)
    judge_cholesky(run, SMALL_DIAGONAL, 0.1)


@REPAIRS.check(1)
def leaves_h_unchanged(run: Runner) -> None:
    """The repairs leave H unchanged."""
    working = [
        name for name, check in zip(JUDGES, CHECK_NAMES, strict=True) if not run.failed(check)
    ]
    if not working:
        judge_floor(run, INDEFINITE, 0.1)
    for name in working:
        check_unchanged(run.call(name, INDEFINITE, delta=0.1), "H")
