"""Reads a number or an array, and compares it with the right one and with known wrong ones."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.checks.comparing import hint_on, returns_nothing
from autograder.checks.iterative.case import Array
from autograder.checks.iterative.solvers import as_array
from autograder.checks.iterative.steps import Mistakes, distance
from autograder.engine.diagnosis import locate

FORMULAS = Tolerance("formulas", 1e-8)


def read_array(value: Any, what: str, *shape: int) -> Array:
    """Diagnose in order: missing, type, shape."""
    array = as_array(value, *shape)
    if array is not None:
        return array
    if value is None:
        raise returns_nothing(f"Expected {what}, but got None.")
    wanted = f"an array of shape {shape}" if shape else "one number"
    raise Failure(
        f"Expected {what} as {wanted}, but got {show(value)}.", "", "wrong type or shape"
    ).at(locate.all_of(locate.the_return, locate.the_result))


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
    raise Failure(message, hint_on(array, right))


def require_dependence(function: str, answers: list[Any]) -> None:
    """Keeps a constant answer from passing a check by doing nothing."""
    if len({show(answer) for answer in answers}) == 1:
        message = f"{function} gives the same answer, {show(answers[0])}, for different arguments."
        raise Failure(message, "Compute the answer from the arguments.")
