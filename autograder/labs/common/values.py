"""Reads and compares what a function returns, where that is a number or an array."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.checks import Failure, Observation, Runner, Tolerance, show
from autograder.explain import locate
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
        raise Failure(
            f"Expected {what}, but got None.",
            "Check that every way through the function returns it.",
            "returns nothing",
        ).at(locate.the_return)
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
    raise Failure(message, _where_it_differs(array, right))


def _where_it_differs(array: Array, right: Array) -> str:
    if not np.isfinite(array).all():
        return "Find where it first divides by zero, overflows, or takes a negative root."
    ratio = np.vdot(array, right) / np.vdot(right, right)
    if right.size > 1 and distance(array, ratio * right) < 1e-8:
        return f"Yours is {ratio:.6g} times the right one, so look at the factors that scale it."
    if right.ndim == 2 and np.allclose(right, right.T) and not np.allclose(array, array.T):
        return "The right matrix is symmetric and yours is not, so look at each product's order."
    return "Compare your formula with the handout's term by term, and check each term's shape."


def require_dependence(function: str, answers: list[Any]) -> None:
    """Keeps a constant answer from passing a check by doing nothing."""
    if len({show(answer) for answer in answers}) == 1:
        message = f"{function} gives the same answer, {show(answers[0])}, for different arguments."
        raise Failure(message, "Compute the answer from the arguments.")


def check_refuses(run: Runner, seen: Observation, what: str, cause: str) -> None:
    if seen.crash and seen.crash.is_a("ValueError"):
        return
    if seen.crash and seen.crash.kind not in ("NotImplementedError", "MissingFunction"):
        message = f"For {what} it should raise ValueError, but it raised {seen.crash}"
        raise Failure(message, "Test for this case before anything else.")
    if seen.crash:
        run.require_answer(seen)
    raise Failure(f"For {what} it should raise ValueError.", "Test for this case first.", cause).at(
        locate.the_guards
    )


def check_no_library(seen: Observation, *groups: str) -> None:
    if calls := seen.calls(*groups):
        raise (
            Failure(
                f"{seen.function} ran {calls[0].name}.",
                "This problem asks you to do that part yourself.",
                "hands the job to a library",
            )
            .at(calls[0].where)
            .no_slip()
        )
