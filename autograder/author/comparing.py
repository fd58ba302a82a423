"""Compares an answer with the solution's, in this order: missing, type, shape, value."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.checks.definitions import WRONG_FORM, WRONG_VALUE
from autograder.explain import locate

HINT = "Work a small case by hand, and compare each value that your code makes with it."
#: The keys and positions that lead to a part of a result, as (1, "x") for result[1]["x"].
Path = tuple[Any, ...]
#: The largest error that is allowed in the part at this path, given the right numbers.
Allowance = Callable[[Path, np.ndarray], Any]
#: Each error is measured as a share of what is allowed.
ALLOWED = Tolerance("agrees", 1.0)


def numbers(value: Any) -> np.ndarray | None:
    """The value as an array of numbers, if it is one."""
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(hasattr(x, "as_integer_ratio") for x in array.flat):
            return array.astype(float)  # Fractions, and very long integers.
        if array.dtype.kind in "biufc":
            return array
    return None


def numeric_parts(value: Any, path: Path = ()) -> Iterator[tuple[Path, np.ndarray]]:
    if (array := _as_a_whole(value)) is not None:
        yield path, array
    elif isinstance(value, list | tuple | dict):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numeric_parts(part, (*path, key))


def compare(run: Runner, value: Any, right: Any, allowed: Allowance, path: Path = ()) -> None:
    if value is None and right is not None:
        hint = "Check that every way through the function returns it."
        message = f"Expected {name_of(path)} to be {show(right)}, but it is None."
        raise Failure(message, hint, "returns nothing" * (not path)).at(locate.the_return)
    if (array := _as_a_whole(right)) is not None:
        _compare_numbers(run, value, right, array, allowed(path, array), path)
    elif isinstance(right, dict):
        if not isinstance(value, dict):
            raise _wrong_form(path, "a dictionary", value)
        if value.keys() != right.keys():
            raise _wrong_value(f"the keys of {name_of(path)}", show([*right]), show([*value]))
        for key, each in right.items():
            compare(run, value[key], each, allowed, (*path, key))
    elif isinstance(right, list | tuple | np.ndarray | range):
        if not (isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0):
            raise _wrong_form(path, f"{len(right)} values", value)
        if len(value) != len(right) and isinstance(right, tuple):
            raise _wrong_form(path, f"{len(right)} values", value)
        if len(value) != len(right):
            raise _wrong_value(name_of(path), show(right), show(value))
        for position, (part, each) in enumerate(zip(value, right, strict=True)):
            compare(run, part, each, allowed, (*path, position))
    elif isinstance(value, np.ndarray) or _without_case(value) != _without_case(right):
        raise _wrong_value(name_of(path), show(right), show(value))


def name_of(path: Path) -> str:
    """As Python would write it, so that there is one way of counting."""
    return "result" + "".join(f"[{key!r}]" for key in path) if path else "the result"


def _as_a_whole(value: Any) -> np.ndarray | None:
    """A tuple's items are compared one by one, as they may be of very different sizes."""
    return None if isinstance(value, tuple | bool | np.bool_ | str | None) else numbers(value)


def _without_case(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def _compare_numbers(
    run: Runner, value: Any, whole: Any, right: np.ndarray, allowed: Any, path: Path
) -> None:
    if isinstance(value, int) and isinstance(whole, int) and not np.any(allowed >= 1):
        if not run.within(ALLOWED, 0 if value == whole else np.inf):
            raise _wrong_value(name_of(path), show(whole), show(value))
        return
    array = numbers(value)
    if array is None or np.squeeze(array).shape != np.squeeze(right).shape:
        if isinstance(whole, list) and isinstance(value, list):
            raise _wrong_value(name_of(path), show(whole), show(value))
        wanted = f"an array of shape {right.shape}" if right.ndim else "one number"
        raise _wrong_form(path, wanted, value)
    array = array.reshape(right.shape)
    is_same = (array == right) | ((array != array) & (right != right))
    errors = np.abs(array * 1.0 - right * 1.0) / np.maximum(allowed, np.finfo(float).tiny)
    errors = np.where(is_same, 0, np.nan_to_num(errors, nan=np.inf))
    if run.within(ALLOWED, errors.max(initial=0)):
        return
    worst = np.unravel_index((errors > 1).argmax(), right.shape)
    entry = (
        f"[{', '.join(map(str, worst))}]"
        if isinstance(whole, np.ndarray)
        else "".join(f"[{n}]" for n in worst)
    )
    name = name_of(path).removeprefix("the ") + entry if worst else name_of(path)
    wanted, got = show(right[worst].item()), show(array[worst].item())
    if wanted == got:
        wanted, got = repr(right[worst].item()), repr(array[worst].item())
    raise _wrong_value(name, wanted, got)


def _wrong_value(name: str, wanted: str, got: str) -> Failure:
    return Failure(f"Expected {name} to be {wanted}, but it is {got}.", HINT).called(WRONG_VALUE)


def _wrong_form(path: Path, wanted: str, value: Any) -> Failure:
    got = f"an array of shape {value.shape}" if isinstance(value, np.ndarray) else show(value)
    message = f"Expected {name_of(path)} to be {wanted}, but it is {got}."
    return Failure(message, "The handout says what to return.").called(WRONG_FORM)
