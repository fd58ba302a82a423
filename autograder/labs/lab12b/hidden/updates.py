"""Problem 1, the secant updates: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import Failure, Runner
from autograder.checks.formulas import read_array
from autograder.checks.iterative.steps import distance
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden.seeded import first_suitable, positive_definite
from autograder.labs.common.problems import Array
from autograder.labs.lab12b import UPDATES
from autograder.labs.lab12b.formulas import SYMMETRIC, Y, check_call
from autograder.labs.lab12b.hidden.versions import update_versions


def updates_in_any_dimension(run: Runner, names: tuple[str, ...]) -> None:
    rng = run.rng(" ".join(names))
    for name in names:
        for n in (4, 1, 7):

            def draw(n: int = n, name: str = name) -> tuple[Array, Array, Array]:
                M, s = positive_definite(rng, n), rng.normal(size=n).round(2)
                tilt = np.triu(rng.normal(size=(n, n)), 1).round(2)
                if name == "broyden":
                    M = M + tilt
                return M, s, (positive_definite(rng, n) @ s).round(2)

            def suits(drawn: tuple[Array, Array, Array]) -> bool:
                M, s, y = drawn
                return bool(min(s @ y, abs((s - M @ y) @ y)) > 0.1)

            args = first_suitable(draw, suits)
            check_call(run, name, args, update_versions(name, *args))


@UPDATES.check(1)
def rank_one_updates(run: Runner) -> None:
    """Broyden and SR1 are right in any dimension, Broyden without symmetry."""
    updates_in_any_dimension(run, ("broyden", "sr1"))


@UPDATES.check(1.5)
def rank_two_updates(run: Runner) -> None:
    """DFP and both forms of BFGS are right in any dimension."""
    updates_in_any_dimension(run, ("dfp", "bfgs_direct", "bfgs_inverse"))


@UPDATES.check(1.5)
def sr1_skips(run: Runner) -> None:
    """SR1 skips its update just when the denominator is too small, at any scale."""
    across = np.array([5.0, 2.0, 0.0])  # Orthogonal to Y.
    for H, scale in ((SYMMETRIC, 2.0**-20), (SYMMETRIC, 2.0**20), (1024 * SYMMETRIC, 1.0)):
        for v, skips in ((0 * Y, True), (across + 5e-9 * Y, True), (across + 1e-7 * Y, False)):
            y = scale * Y
            seen = run.call("sr1", H, H @ y + scale * v, y)
            if (distance(read_array(seen.value, "the new matrix", 3, 3), H) == 0) != skips:
                cosine = abs(v @ Y) / (np.linalg.norm(v) * np.linalg.norm(Y)) if v.any() else 0
                raise Failure(
                    f"Here |v'y| is {cosine:.1g} times ||v|| ||y||, so the update should "
                    f"{'' if skips else 'not '}be skipped.",
                    "Use the handout's rule, which is relative, and which skips when v is 0.",
                    "SR1's skip rule is missing or wrong",
                ).at(locate.first_of(locate.the_decision, locate.the_result))
