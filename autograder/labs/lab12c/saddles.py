"""Judges where modified Newton ends, since any way off a saddle is right."""

import numpy as np

from autograder.checks import Failure, Runner, show
from autograder.checks.iterative.traced import require_last_iterate
from autograder.engine.diagnosis import locate
from autograder.labs.common.problems import Array, Case, case
from autograder.labs.lab12c.methods import modified_newton


def quartic(A: Array, x0: Array) -> Case:
    return case(
        f"on a function of {len(x0)} variables with a stationary point at 0",
        x0,
        x0,
        f=lambda x: x @ A @ x / 2 + (x @ x) ** 2,
        Df=lambda x: A @ x + 4 * (x @ x) * x,
        D2f=lambda x: A + 4 * (x @ x) * np.eye(len(x)) + 8 * np.outer(x, x),
    )


def check_reaches_a_minimum(run: Runner, problem: Case) -> None:
    outcome = modified_newton(run, problem, tol=1e-12, maxiter=100)
    require_last_iterate(run, outcome)
    least = (
        np.linalg.eigvalsh(problem["D2f"](outcome.x))[0] if np.isfinite(outcome.x).all() else np.nan
    )
    if least < -1e-3:
        raise Failure(
            f"It ends at {show(outcome.x)}, with the Hessian eigenvalue {show(least)}.",
            "Test the unrepaired Hessian. The eigenvectors are the columns that eigh returns.",
            "stays on a saddle",
        ).at(locate.all_of(locate.the_last_test, locate.calls("eigh?|eigvalsh?", most=1)))
    if not np.abs(problem["Df"](outcome.x)).max() < 1e-3:
        raise Failure(f"It ends at {show(outcome.x)}, which is no minimum.").at(
            locate.the_last_test
        )
