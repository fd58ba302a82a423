"""The known mistakes in modified Newton and Fisher scoring, and seeded problems for them."""

import numpy as np

from autograder.labs.common.hidden.edited import START, Edits, reference
from autograder.labs.common.hidden.seeded import Generator, centre_and_start, positive_definite
from autograder.labs.common.problems import Array, Case, case
from autograder.labs.lab12c import methods

SOLVE, TRIALS = "np.linalg.solve(information(x), score(x))", "0.5 ** np.arange(50)"


def _in_halving(matrix: str) -> dict[str, Edits]:
    return {
        "never halves": ("= value", "= value or True"),
        "keeps t": (START, "t = 1", TRIALS, f"t * {TRIALS}"),
        "stale matrix": (f"{matrix}(x)", f"{matrix}(x0)"),
    }


def _sure_of_short_steps(step: str) -> Edits:
    """Once the step is this short, rounding and not the method decides a comparison."""
    return "= value)", f"= value or np.abs(t * {step}).max() <= 1e-6)"


def random_well(rng: Generator, n: int) -> Case:
    """Convex only near its one minimum, so that steps need both repair and halving."""
    A = positive_definite(rng, n)
    c, x0 = centre_and_start(rng, n, distance=1.5)

    def height(x: Array) -> float:
        return 1 + (x - c) @ A @ (x - c)

    return case(
        f"on a function with one well, in {n} variables",
        x0,
        c,
        f=lambda x: np.log(height(x)) / 2,
        Df=lambda x: A @ (x - c) / height(x),
        D2f=lambda x: (A - 2 * np.outer(A @ (x - c), A @ (x - c)) / height(x)) / height(x),
    )


def random_counts(rng: Generator, n: int) -> Case:
    X = np.vstack([np.eye(n), rng.uniform(-0.7, 0.7, (n + 2, n)).round(2)])
    about = f"on a Poisson model with {n} parameters"
    return methods.poisson_model(about, X, *centre_and_start(rng, n, distance=2.5))


modified_newton = reference(
    "lab12c",
    methods.modified_newton,
    _in_halving("D2f"),
    always=_sure_of_short_steps("p"),
    mistakes=methods.MISTAKES,
    draw=random_well,
)
fisher_scoring = reference(
    "lab12c",
    methods.fisher_scoring,
    {
        **_in_halving("information"),
        "gradient": (SOLVE, "score(x)"),
        "diagonal": (SOLVE, "score(x) / np.diag(information(x))"),
    },
    always=_sure_of_short_steps("z"),
    mistakes=methods.MISTAKES,
    draw=random_counts,
)
