"""Reads and compares what a function returns, where that is a number or an array."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.checks import Failure, Observation, Runner, Tolerance, show
from autograder.labs.common.problems import Array
from autograder.labs.common.solvers import as_array
from autograder.labs.common.steps import Mistakes, distance

FORMULAS = Tolerance("formulas", 1e-8)


def read_array(value: Any, what: str, *shape: int) -> Array:
    """Diagnose in order: missing, type, shape."""
    array = as_array(value, *shape)
    if array is not None:
        return array
    if value is None:
        raise Failure(f"Expected {what}, but got None.", "End with a return.", "returns nothing")
    wanted = f"an array of shape {shape}" if shape else "one number"
    raise Failure(f"Expected {what} as {wanted}, but got {show(value)}.", "", "wrong type or shape")


def check_value(
    run: Runner, value: Any, what: str, versions: Mapping[str, Any], mistakes: Mistakes
) -> None:
    """Compare with `versions["right"]`; if exactly one wrong version matches, name it."""
    right = np.asarray(versions["right"], dtype=float)
    array = read_array(value, what, *right.shape)
    if run.within(FORMULAS, distance(array, right)):
        return
    message = f"Expected {what} to be {show(right)}, but it is {show(array)}."
    matches = {name.split("/")[0] for name, v in versions.items() if distance(array, v) < 1e-8}
    if len(matches) == 1:
        cause, hint = mistakes[matches.pop()]
        raise Failure(f"{message} That matches: {cause}.", hint, cause)
    raise Failure(message, "Print each quantity on the way, and hold it against the handout's.")


def check_refuses(run: Runner, seen: Observation, what: str, cause: str) -> None:
    if seen.crash and seen.crash.is_a("ValueError"):
        return
    if seen.crash and seen.crash.kind not in ("NotImplementedError", "MissingFunction"):
        message = f"For {what} it should raise ValueError, but it raised {seen.crash}"
        raise Failure(message, "Test for this case before anything else.")
    if seen.crash:
        run.require_answer(seen)
    raise Failure(f"For {what} it should raise ValueError.", "Test for this case first.", cause)


def check_no_library(seen: Observation, *groups: str) -> None:
    if calls := seen.calls(*groups):
        raise Failure(
            f"{calls[0].where} ran {calls[0].name}.",
            "This problem asks you to do that part yourself.",
            "hands the job to a library",
        )
