"""Problems 1 and 4."""

from typing import Any

import numpy as np

from autograder.checks import Failure, Runner
from autograder.labs.common.hidden import updates
from autograder.labs.common.hidden.seeded import first_suitable, positive_definite, symmetric
from autograder.labs.common.problems import Array
from autograder.labs.common.steps import distance
from autograder.labs.common.values import read_array
from autograder.labs.lab12b import DOGLEG, UPDATES
from autograder.labs.lab12b.formulas import SYMMETRIC, Y, check_call

RIGHT: dict[str, updates.Update] = {
    "broyden": updates.broyden,
    "dfp": updates.dfp_inverse,
    "sr1": lambda H, s, y: updates.sr1(H, y, s),
    "bfgs_direct": updates.bfgs_direct,
    "bfgs_inverse": updates.bfgs_inverse,
}
LEGS = ("takes_the_newton_point", "stops_on_the_first_leg", "stops_on_the_second_leg")


def update_versions(name: str, M: Array, s: Array, y: Array) -> dict[str, Array]:
    right = RIGHT[name](M, s, y)
    versions = {"right": right, "unchanged": M, "exchanged": RIGHT[name](M, y, s)}
    versions["subtracted"] = 2 * M - right
    if name == "broyden":
        return versions | {"turned": M + (right - M).T, "inner": M + np.trace(right - M)}
    if name == "bfgs_inverse":
        V, last = np.eye(len(s)) - np.outer(s, y) / (s @ y), np.outer(s, s) / (s @ y)
        slips = {slip: wrong(M, s, y) for slip, wrong in updates.SLIPS_IN_BFGS.items()}
        versions = {"turned": V.T @ M @ V + last, "elementwise": V * M * V.T + last, **versions}
        return versions | slips | {"dfp": RIGHT["dfp"](M, s, y), "subtracted": V @ M @ V.T - last}
    if name != "sr1":
        new = s if name == "dfp" else y
        versions["subtracted/2"] = 2 * (M + np.outer(new, new) / (s @ y)) - right
    return versions | {"inner": M + np.trace(right - M)}


def updates_in_any_dimension(run: Runner, names: tuple[str, ...]) -> None:
    rng = run.rng(" ".join(names))
    for name in names:
        for n in (4, 1, 7):

            def draw(n: int = n, name: str = name) -> tuple[Array, Array, Array]:
                M, s = positive_definite(rng, n), rng.normal(size=n).round(2)
                tilt = np.triu(rng.normal(size=(n, n)), 1).round(2) * (name == "broyden")
                return M + tilt, s, (positive_definite(rng, n) @ s).round(2)

            def suits(drawn: tuple[Array, Array, Array]) -> bool:
                M, s, y = drawn
                return bool(min(s @ y, abs((s - M @ y) @ y)) > 0.1)

            args = first_suitable(draw, suits)
            check_call(run, name, args, update_versions(name, *args))


@UPDATES.check(1, explained_by=("broyden", "sr1"))
def rank_one_updates(run: Runner) -> None:
    """Broyden and SR1 are right in any dimension, Broyden without symmetry."""
    updates_in_any_dimension(run, ("broyden", "sr1"))


@UPDATES.check(1.5, explained_by=("dfp", "bfgs_direct", "bfgs_inverse"))
def rank_two_updates(run: Runner) -> None:
    """DFP and both forms of BFGS are right in any dimension."""
    updates_in_any_dimension(run, ("dfp", "bfgs_direct", "bfgs_inverse"))


@UPDATES.check(1.5, needs="sr1")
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
                )


def dogleg_versions(g: Array, B: Array, radius: float) -> dict[str, Any]:
    edge, curvature = -radius * g / np.linalg.norm(g), g @ B @ g
    cauchy, newton = -(g @ g) / curvature * g, np.linalg.solve(B, -g)
    reach = np.linalg.norm(newton)
    wrong = {"edge": edge, "newton": newton, "clipped": newton * radius / reach}
    if curvature <= 0 or np.linalg.norm(cauchy) >= radius:
        right, wrong["far cauchy"] = edge, cauchy
    elif np.linalg.eigvalsh(B)[0] <= 0:
        right = cauchy
        wrong["indefinite"] = wrong.pop("newton")
    else:
        right, wrong["cauchy"] = newton, cauchy
        if reach > radius:
            leg = newton - cauchy
            back, ahead = sorted(
                np.roots([leg @ leg, 2 * cauchy @ leg, cauchy @ cauchy - radius**2])
            )
            right, wrong["other root"] = cauchy + ahead * leg, cauchy + back * leg
    return {**wrong, "uphill": -right, "right": right}


@DOGLEG.check(2, explained_by=LEGS)
def dogleg_in_any_dimension(run: Runner) -> None:
    """Is right on each part of the path, at any scale and in any dimension."""
    rng = run.rng("dogleg")
    for n, scale in ((3, 1.0), (1, 1.0), (6, 20.0), (4, 0.05)):
        g, B = scale * rng.uniform(1, 2, n).round(2), symmetric(rng, np.geomspace(0.2, 5, n))
        near = np.linalg.norm(g) ** 3 / (g @ B @ g)
        far = np.linalg.norm(np.linalg.solve(B, g))
        for radius in (0.9 * near, 0.97 * near + 0.03 * far, 0.1 * near + 0.9 * far, 1.1 * far):
            if n > 1 or not np.isclose(radius, near):  # In one variable the two points are one.
                args = (g, B, float(radius))
                check_call(run, "dogleg", args, dogleg_versions(*args))


@DOGLEG.check(2, explained_by=LEGS)
def copes_with_negative_curvature(run: Runner) -> None:
    """Follows only the first leg when B is not positive definite."""
    saddle = np.array([[1.0, 2.0], [2.0, 1.0]])
    for g, radius in (([1, 0.5], 9.0), ([1, -0.5], 9.0), ([1, 0.5], 0.2), ([1, -0.5], 0.2)):
        args = (np.array(g), saddle, radius)
        check_call(run, "dogleg", args, dogleg_versions(*args))
    # Its diagonal and its determinant are positive, and two eigenvalues negative.
    disguised = (np.array([1, 0.5, 1]), 2 - np.eye(3), 9.0)
    check_call(run, "dogleg", disguised, dogleg_versions(*disguised))
    for g, right in (([0.0, 2.0], [0, -3]), ([1.0, 1.0], [-2, -2])):
        check_call(run, "dogleg", (np.array(g), np.diag([1.0, 0.0]), 3.0), {"right": right})
