"""Compares an answer with the solution's, in this order: missing, type, shape, value."""

import contextlib
from typing import Any

import numpy as np

from autograder.author.calls import Call
from autograder.author.lending import Loan, Table, recording
from autograder.author.values import from_plain, numbers, plain, right_share
from autograder.checks import CannotJudge, Failure, Lab, Runner, Tolerance, show
from autograder.checks.authors_fault import solution_wrapped
from autograder.checks.declared import as_published
from autograder.checks.definitions import WRONG_VALUE, NoAnswer
from autograder.errors import UsageError
from autograder.explain import locate
from autograder.labs.common.steps import distance
from autograder.sandbox.wire import Opaque

WITHIN = 1e-9
#: Under this name, the function of an `agrees` check holds its call and its expectation.
CASE = "case"
HINT = "Work a small case by hand, and compare each value that your code makes with it."


def expectation(lab: Lab, call: Call) -> dict[str, Any]:
    table: Table = {}
    others = [
        name for p in lab.problems if call.function not in p.functions for name in p.functions
    ]
    with solution_wrapped(lab, others, lambda name, function: recording(name, function, table)):
        value, evaluations = call.of_the_solution(lab)
    if value is None:
        raise UsageError(
            f"The solution's {call.function} returns None, so there is nothing to compare."
        )
    return {"value": as_published(plain(value)), "evaluations": evaluations, "calls": table}


def check(run: Runner, call: Call, expected: dict[str, Any]) -> None:
    compare(run, call, expected)
    if run.wants_proof:  # An edit must not pass by the luck of one input.
        failed = (c for c in run.lab.checks if (c.problem.number, c.name) in run.failed_as_sent)
        cases = [vars(each.function).get(CASE) for each in failed]
        others = [c for c in cases if c and c[0].function == call.function and c[1] != expected]
        # There are few flags and words to choose from, so luck passes one or two with ease.
        enough = any if "real" in str(expected["value"]) else all
        if others and not enough(_passes(run, *other) for other in others):
            raise Failure("An edit that suits only one input has mended nothing.")


def compare(run: Runner, call: Call, expected: dict[str, Any]) -> None:
    """If it fails, and uses a function that has failed too, it is tried with that one lent."""
    failed = {number for number, _ in run.failed_checks}
    broken = [
        f
        for p in run.lab.problems
        if p.number in failed
        for f in p.functions
        if expected["calls"].get(f)
    ]
    try:
        _compare(run, call, expected, {})
    except Failure as own:
        own.may_be_inherited = bool(failed - {run.problem})
        if not broken:
            raise
        own.seen = run.latest
        defaults = {name: run.lab.signatures.get(name, ((), {}))[1] for name in broken}
        loan = Loan(expected["calls"], defaults)
        try:
            _compare(run, call, expected, {name: loan.function(name) for name in broken})
        except Failure as lent:
            # Code that suits the student's own function may crash on ours.
            is_our_crash = isinstance(lent, NoAnswer) and not isinstance(own, NoAnswer)
            if loan.fell_short or not loan.used or is_our_crash:
                raise own from None
            names = " and ".join(name for name in broken if name in loan.used)
            lent.hint += f" For this call, the grader lent it a working {names}."
            raise


def _compare(run: Runner, call: Call, expected: dict[str, Any], lent: dict[str, Any]) -> None:
    seen = run.require_answer(call.of_the_student(run, expected["evaluations"], lent))
    # Sound solvers may stop a step apart, so their answers agree only to about their own tol.
    usual = max(WITHIN, 10 * call.kwargs.get("tol", 0))
    within = Tolerance(call.function, call.option("within", call.option("tol", usual)))
    right, value = expected["value"], seen.value
    may_stop_a_step_apart = "tol" in call.parameters and "within" not in call.options
    if may_stop_a_step_apart and isinstance(value, list | tuple):
        value = [
            *map(_forgiving_one_step, value, right.get("parts", ())),
            *value[len(right.get("parts", ())) :],
        ]
    try:
        check_value(run, value, right, "the result", within)
    except Failure as failure:
        failure.hint = call.option("hint", failure.hint)
        failure.right_share = right_share(value, right, call.given, within.limit)
        raise


def _forgiving_one_step(value: Any, right: dict[str, Any]) -> Any:
    is_near = right.get("is_count") and isinstance(value, int) and abs(value - right["real"]) <= 1
    return right["real"] if is_near else value


def check_value(run: Runner, value: Any, right: Any, what: str, within: Tolerance) -> None:
    if value is None and right.get("exactly", 0) is not None:
        hint = "Check that every way through the function returns it."
        raise Failure(f"{what.capitalize()} is None.", hint, "returns nothing").at(
            locate.the_return
        )
    if "real" in right:
        _check_numbers(run, value, np.asarray(from_plain(right)), what, within)
    elif "parts" in right:
        size = len(right["parts"])
        is_sequence = isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0
        if not is_sequence or len(value) != size:
            raise _wrong_form(what, f"{size} values", value)
        for position, (part, each) in enumerate(zip(value, right["parts"], strict=True), 1):
            check_value(run, part, each, f"item {position} of {what}", within)
    elif "keys" in right:
        if not isinstance(value, dict) or not right["keys"].keys() <= value.keys():
            raise _wrong_form(what, f"a dictionary with {', '.join(right['keys'])}", value)
        for key, each in right["keys"].items():
            check_value(run, value[key], each, f"{key!r} in {what}", within)
    elif not (
        isinstance(value, str | int | float | None)
        and _without_case(value) == _without_case(right["exactly"])
    ):
        message = f"Expected {what} to be {right['exactly']!r}, but it is {show(value)}."
        raise Failure(message, HINT).at(locate.returned(value)).called(WRONG_VALUE)


def _without_case(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def _check_numbers(
    run: Runner, value: Any, right: np.ndarray, what: str, within: Tolerance
) -> None:
    array = numbers(value)
    if array is None or np.squeeze(array).shape != np.squeeze(right).shape:
        raise _wrong_form(
            what, f"an array of shape {right.shape}" if right.ndim else "one number", value
        )
    is_whole = right.dtype.kind == "i" and array.dtype.kind == "f"  # Shown as 9, and not 9.0.
    array, right = np.squeeze(array), np.squeeze(right + 0.0)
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
    numbers_shown = right.item(), array.item()
    wanted, got = (show(int(n) if is_whole and n % 1 == 0 else n) for n in numbers_shown)
    if wanted == got:
        wanted, got = repr(right.item()), repr(array.item())
    raise Failure(f"Expected {what} to be {wanted}, but it is {got}.", HINT).called(WRONG_VALUE)


def _wrong_form(what: str, wanted: str, value: Any) -> Failure:
    is_array = isinstance(value, np.ndarray)
    got = f"an array of shape {value.shape}" if is_array else show(value)
    message = f"Expected {what} to be {wanted}, but it is {got}."
    spot = locate.all_of(locate.the_return, locate.the_result)
    return Failure(message, "The handout says what to return.", "wrong type or shape").at(spot)


def check_raises(run: Runner, call: Call, error: str) -> None:
    seen = call.of_the_student(run)
    crash = seen.crash
    if not crash or crash.kind == "NotImplementedError" or not crash.is_a(error):
        if not (crash and crash.kind not in ("NotImplementedError", "MissingFunction")) or any(
            f.seen and f.seen.crash == crash for f in run.failures.values()
        ):
            run.require_answer(seen)
        instead = f"raised {crash}" if crash else f"returned {show(seen.value)}"
        hint = call.option("hint", "Check that this case is tested, and that it raises the error.")
        failure = Failure(f"It should raise {error} here, but it {instead}", hint)
        spot = locate.first_of(locate.the_first_test, locate.the_heading)
        if isinstance(seen.value, Opaque) and seen.value.type_name == error:
            failure.hint, spot = "An error must be raised, and not returned.", locate.the_return
        raise failure.at(spot).called(f"raises no {error}").no_slip()
    earlier = (failure.seen.crash for failure in run.failures.values() if failure.seen)
    if any(each and (each.kind, each.where) == (crash.kind, crash.where) for each in earlier):
        raise CannotJudge("This cannot be judged, as it raises that error on sound input too.")


def _passes(run: Runner, call: Call, expected: dict[str, Any]) -> bool:
    with contextlib.suppress(Failure):
        compare(run, call, expected)
        return True
    return False
