"""Modified Newton and Fisher scoring, right and wrong."""

from collections.abc import Callable, Iterator

import numpy as np

from autograder.labs.common.hidden.replay import Method, Reference, frozen
from autograder.labs.common.hidden.seeded import Generator, centre_and_start, positive_definite
from autograder.labs.common.problems import Array, Case, case
from autograder.labs.lab12c import methods

Step = Callable[[Case, Array], Array]


def _halving(step: Step, halves: bool = True, resets: bool = True) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        def cost(x: Array) -> float:
            return case["f"](x) if "f" in case.functions else -case["loglik"](x)

        x, t = case.x0, 1.0
        while True:
            p, t = step(case, x), 1.0 if resets else t
            # Once the step is this short, rounding and not the method decides a comparison.
            while halves and np.abs(t * p).max() > 1e-6 and not cost(x + t * p) <= cost(x):
                t /= 2
            x = x + t * p
            yield x

    return iterates


def _slips(step: Step, matrix: str) -> dict[str, Method]:
    return {
        "never halves": _halving(step, halves=False),
        "keeps t": _halving(step, resets=False),
        "stale matrix": frozen(_halving(step), matrix),
    }


def _newton(case: Case, x: Array) -> Array:
    return np.linalg.solve(case["repair"](case["D2f"](x)), -case["Df"](x))


def _scoring(case: Case, x: Array) -> Array:
    return np.linalg.solve(case["information"](x), case["score"](x))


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


modified_newton = Reference(
    methods.modified_newton,
    _halving(_newton),
    _slips(_newton, "D2f"),
    methods.MISTAKES,
    random_well,
)
fisher_scoring = Reference(
    methods.fisher_scoring,
    _halving(_scoring),
    _slips(_scoring, "information")
    | {
        "gradient": _halving(lambda case, x: case["score"](x)),
        "diagonal": _halving(lambda case, x: case["score"](x) / np.diag(case["information"](x))),
    },
    methods.MISTAKES,
    random_counts,
)
