"""A line search that the judge lends to solvers. It is no answer to any problem."""

from typing import Any

import numpy as np

from autograder.labs.common.problems import Array, Case, shown_as


def with_search(case: Case, share: float = 0.9) -> Case:
    """It goes about `share` of the way to the minimum of the local quadratic along the line."""
    is_scripted = np.isnan(case.minimum).any()
    D2f: Any = case.functions.get("D2f")

    def length(f: Any, Df: Any, x: Array, p: Array) -> np.float64:
        best = abs(Df(x) @ p / (p @ D2f(x) @ p))
        # As with a real search, the length of p matters a little, so that a wrong one shows.
        return share * best * (0.95 + 0.1 * best / (1 + best))

    def search(f: Any, Df: Any, x: Array, p: Array, *args: Any, **options: Any) -> np.float64:
        names = [getattr(f, "__name__", "f"), getattr(Df, "__name__", "Df")]
        if names != ["f", "Df"] or not callable(f) or not callable(Df):
            raise ValueError("call it as search(f, Df, x, p)")
        if np.size(p) != case.x0.size:
            raise ValueError(f"search was given a point of shape {np.shape(p)} as its direction")
        if is_scripted:
            return np.float64(1)
        return length(case["f"], case["Df"], np.ravel(x), np.ravel(p))

    return case.offering(shown_as(length, search))
