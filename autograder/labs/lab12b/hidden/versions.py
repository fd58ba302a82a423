"""The updates and the dogleg step, right and wrong."""

from typing import Any

import numpy as np

from autograder.labs.common.hidden import updates
from autograder.labs.common.hidden.edited import START, Solved
from autograder.labs.common.problems import Array
from autograder.labs.lab12b import UPDATES

RIGHT = {name: Solved("lab12b", name).edited() for name in UPDATES.functions}
DOGLEG = Solved("lab12b", "dogleg")
NEWTON, INDEFINITE = "np.linalg.solve(B, -g)", "np.linalg.eigvalsh(B).min() <= 0"
IN_THE_DOGLEG = {
    "edge": ("length**3 >= radius * curvature", "True"),
    "far cauchy": ("-radius / length * g", "-(length**2) / curvature * g"),
    "newton": (START, f"if not {INDEFINITE}: return {NEWTON}"),
    "indefinite": (START, f"if {INDEFINITE}: return {NEWTON}"),
    "clipped": (START, f"return radius * {NEWTON} / np.linalg.norm({NEWTON})"),
    "cauchy": (INDEFINITE, "True"),
    "other root": ("np.sqrt(", "-np.sqrt("),
    "uphill": (START, "g = -g"),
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
    return DOGLEG.answers(IN_THE_DOGLEG, g, B, radius)
