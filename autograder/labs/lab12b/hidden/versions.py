"""The updates and the dogleg step, right and wrong."""

from typing import Any

import numpy as np

from autograder.labs.common.hidden import updates
from autograder.labs.common.problems import Array

RIGHT: dict[str, updates.Update] = {
    "broyden": updates.broyden,
    "dfp": updates.dfp_inverse,
    "sr1": lambda H, s, y: updates.sr1(H, y, s),
    "bfgs_direct": updates.bfgs_direct,
    "bfgs_inverse": updates.bfgs_inverse,
}


def update_versions(name: str, M: Array, s: Array, y: Array) -> dict[str, Array]:
    right = RIGHT[name](M, s, y)
    versions = {
        "right": right,
        "skipped" if name == "sr1" else "unchanged": M,
        "exchanged": RIGHT[name](M, y, s),
    }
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
