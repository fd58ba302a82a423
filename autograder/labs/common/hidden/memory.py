"""The check that a solver can handle many variables."""

from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Setup
from autograder.checks.iterative.solvers import Solver
from autograder.checks.iterative.steps import distance
from autograder.checks.iterative.verdicts import STEPS
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array, case

N = 10_000
UPDATES = 4
MAX_VECTORS = 200


def needs_little_memory(run: Runner, solver: Solver) -> None:
    """Runs in 10,000 variables, with no n by n array."""
    scales = np.linspace(1, 4, N)

    def search(f: Any, Df: Any, x: Array, p: Array, **options: Any) -> Any:
        return abs((scales * x) @ p / (p @ (scales * p)))

    large = case(
        "in 10,000 variables",
        np.ones(N),
        np.zeros(N),
        f=lambda x: x @ (scales * x) / 2,
        Df=lambda x: scales * x,
    ).offering(search)
    outcome = solver(run, large, tol=1e-8, maxiter=UPDATES, setup=Setup(measure_memory=True))
    if outcome.seen.peak_bytes > MAX_VECTORS * 8 * N:
        raise Failure(
            f"It held {outcome.seen.peak_bytes // (8 * N)} vectors' worth of memory at once.",
            "A few vectors of length n are enough.",
            "uses too much memory",
        ).at(locate.calls("eye|identity|outer|diag|append", most=2))
    outcome.require_progress()
    if distance(outcome.x, large.minimum) > 0.2 and not run.failed(STEPS):
        raise Failure(f"After {UPDATES} updates it should be far closer to the minimum, 0.")
