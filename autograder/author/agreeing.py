"""Compares an answer with the solution's, in this order: missing, type, shape, value."""

import contextlib
from typing import Any

import numpy as np

from autograder.author.calls import Call
from autograder.checks import CannotJudge, Failure, Lab, Runner, Tolerance, show
from autograder.checks.declared import as_published
from autograder.checks.definitions import WRONG_VALUE
from autograder.errors import UsageError
from autograder.explain import locate
from autograder.labs.common.steps import distance

WITHIN = 1e-9
#: Under this name, the function of an `agrees` check holds its call and its expectation.
CASE = "case"
HINT = "Work a small case by hand, and compare each value that your code makes with it."


def expectation(lab: Lab, call: Call) -> dict[str, Any]:
    value, evaluations = call.of_the_solution(lab)
    if value is None:
        raise UsageError(
            f"The solution's {call.function} returns None, so there is nothing to compare."
        )
    return {"value": as_published(plain(value)), "evaluations": evaluations}


def plain(value: Any) -> dict[str, Any]:
    if isinstance(value, bool | np.bool_):
        return {"exactly": bool(value)}
    if isinstance(value, str | None):
        return {"exactly": value}
    if isinstance(value, dict):
        return {"keys": {str(key): plain(each) for key, each in value.items()}}
    if not isinstance(value, tuple) and (array := numbers(value)) is not None:
        imaginary = {"imag": array.imag} if array.dtype.kind == "c" else {}
        return {"real": array.real, **imaginary}
    if isinstance(value, list | tuple):
        return {"parts": [plain(each) for each in value]}
    raise UsageError(
        f"The solution returns a {type(value).__name__}. Only numbers, arrays, strings, flags, and "
        "tuples or dictionaries of them can be compared."
    )


def numbers(value: Any) -> np.ndarray | None:
    with contextlib.suppress(ValueError):
        if (array := np.asarray(value)).dtype.kind in "biufc":
            return array + 0.0
    return None


def check(run: Runner, call: Call, expected: dict[str, Any]) -> None:
    compare(run, call, expected)
    if run.wants_proof:  # An edit must not pass by the luck of one input.
        failed = (c for c in run.lab.checks if (c.problem.number, c.name) in run.failed_as_sent)
        cases = [vars(each.function).get(CASE) for each in failed]
        others = [c for c in cases if c and c[0].function == call.function and c[1] != expected]
        if others and not any(_passes(run, *other) for other in others):
            raise Failure("An edit that suits only one input has mended nothing.")


def compare(run: Runner, call: Call, expected: dict[str, Any]) -> None:
    seen = run.require_answer(call.of_the_student(run, expected["evaluations"]))
    # Sound solvers may stop a step apart, so their answers agree only to about their own tol.
    usual = max(WITHIN, 10 * call.kwargs.get("tol", 0))
    within = Tolerance(call.function, call.option("within", call.option("tol", usual)))
    try:
        check_value(run, seen.value, expected["value"], "the result", within)
    except Failure as failure:
        failure.hint = call.option("hint", failure.hint)
        raise


def check_value(run: Runner, value: Any, right: Any, what: str, within: Tolerance) -> None:
    if value is None and right.get("exactly", 0) is not None:
        hint = "Check that every way through the function returns it."
        raise Failure(f"{what.capitalize()} is None.", hint, "returns nothing").at(
            locate.the_return
        )
    if "real" in right:
        wanted = np.array(right["real"]) + (1j * np.array(right["imag"]) if "imag" in right else 0)
        _check_numbers(run, value, wanted, what, within)
    elif "parts" in right:
        size = len(right["parts"])
        is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
        if not is_sequence or len(value) != size:
            raise _wrong_form(what, f"{size} values", value)
        for position, (part, each) in enumerate(zip(value, right["parts"], strict=True), 1):
            check_value(run, part, each, f"value {position} of {what}", within)
    elif "keys" in right:
        if not isinstance(value, dict) or not right["keys"].keys() <= value.keys():
            raise _wrong_form(what, f"a dictionary with {', '.join(right['keys'])}", value)
        for key, each in right["keys"].items():
            check_value(run, value[key], each, f"{key!r} in {what}", within)
    elif not (isinstance(value, str | int | float | None) and value == right["exactly"]):
        message = f"Expected {what} to be {right['exactly']!r}, but it is {show(value)}."
        raise Failure(message, HINT).at(locate.returned(value)).called(WRONG_VALUE)


def _check_numbers(
    run: Runner, value: Any, right: np.ndarray, what: str, within: Tolerance
) -> None:
    array = numbers(value)
    if array is None or np.squeeze(array).shape != np.squeeze(right).shape:
        raise _wrong_form(
            what, f"an array of shape {right.shape}" if right.ndim else "one number", value
        )
    array = array.reshape(right.shape)
    is_finite = np.isfinite(right)
    is_alike_elsewhere = np.array_equal(array[~is_finite], right[~is_finite], equal_nan=True)
    error = distance(array[is_finite], right[is_finite]) if is_finite.any() else 0
    if run.within(within, error if is_alike_elsewhere else np.inf):
        return
    if right.size > 1:
        is_same = (array == right) | (np.isnan(array) & np.isnan(right))
        gaps = np.where(is_same, 0, np.nan_to_num(abs(array - right), nan=np.inf))
        worst = np.unravel_index(gaps.argmax(), right.shape)
        what, array, right = f"entry {[*map(int, worst)]} of {what}", array[worst], right[worst]
    wanted, got = show(right.item()), show(array.item())
    if wanted == got:
        wanted, got = repr(right.item()), repr(array.item())
    raise Failure(f"Expected {what} to be {wanted}, but it is {got}.", HINT).called(WRONG_VALUE)


def _wrong_form(what: str, wanted: str, value: Any) -> Failure:
    is_array = isinstance(value, np.ndarray)
    got = f"an array of shape {value.shape}" if is_array else show(value)
    message = f"Expected {what} to be {wanted}, but it is {got}."
    spot = locate.all_of(locate.the_return, locate.the_result)
    return Failure(message, "The docstring says what to return.", "wrong type or shape").at(spot)


def check_raises(run: Runner, call: Call, error: str) -> None:
    seen = call.of_the_student(run)
    crash = seen.crash
    if not crash or crash.kind == "NotImplementedError" or not crash.is_a(error):
        if not (crash and crash.kind not in ("NotImplementedError", "MissingFunction")) or any(
            f.seen and f.seen.crash == crash for f in run.failures.values()
        ):
            run.require_answer(seen)
        instead = f"raised {crash}" if crash else f"returned {show(seen.value)}"
        hint = call.option("hint", "Test for this case before anything else.")
        failure = Failure(f"It should raise {error} here, but it {instead}", hint)
        spot = locate.first_of(locate.the_first_test, locate.the_heading)
        raise failure.at(spot).called(f"raises no {error}").no_slip()
    earlier = (failure.seen.crash for failure in run.failures.values() if failure.seen)
    if any(each and (each.kind, each.where) == (crash.kind, crash.where) for each in earlier):
        raise CannotJudge("This cannot be judged, as it raises that error on sound input too.")


def _passes(run: Runner, call: Call, expected: dict[str, Any]) -> bool:
    with contextlib.suppress(Failure):
        compare(run, call, expected)
        return True
    return False
