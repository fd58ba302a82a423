"""Compares an answer with the solution's, in this order: missing, type, shape, value."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner, Tolerance, show
from autograder.checks.forms import dense, numbers, points_for, untabled, values_of
from autograder.engine.diagnosis import locate
from autograder.engine.lab.definitions import WRONG_FORM, WRONG_VALUE
from autograder.engine.sandbox.library_values import is_sparse, is_symbolic

HINT = "Work a small case by hand, and compare each value that your code makes with it."
#: The keys and positions that lead to a part of a result, as (1, "x") for result[1]["x"].
Path = tuple[Any, ...]
#: The largest error that is allowed in the part at this path, given the right numbers.
Allowance = Callable[[Path, np.ndarray], Any]
#: Each error is measured as a share of what is allowed.
ALLOWED = Tolerance("agrees", 1.0)
RESULT = "result"


def numeric_parts(value: Any, path: Path = ()) -> Iterator[tuple[Path, np.ndarray]]:
    value = value.tocoo().data if is_sparse(value) else untabled(value, value)
    if (array := _as_a_whole(value)) is not None:
        yield path, array
    elif isinstance(value, list | tuple | dict):
        for key, part in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numeric_parts(part, (*path, key))


@dataclass(frozen=True)
class Comparison:
    run: Runner
    allowed: Allowance
    #: What the whole is called. With "", it is a dictionary whose keys name its parts.
    whole: str = RESULT
    #: It goes before each right number in a message.
    about: str = ""

    def check(self, value: Any, right: Any, path: Path = ()) -> None:
        value, right = untabled(value, right), untabled(right, right)
        if value is None and right is not None:
            message = f"Expected {self._name(path)} to be {show(right)}, but it is None."
            failure = returns_nothing(message)
            raise failure.but(cause="") if path else failure
        if is_sparse(right):
            self._check_sparse(value, right, path)
        elif is_symbolic(right) and (right.free_symbols or is_symbolic(value)):
            self._check_expression(value, right, path)
        elif (array := _as_a_whole(right)) is not None:
            self._check_numbers(dense(value, array), right, array, path)
        elif isinstance(right, dict):
            self._check_dictionary(value, right, path)
        elif isinstance(right, list | tuple | np.ndarray | range):
            self._check_sequence(value, right, path)
        elif isinstance(value, np.ndarray) or _plainly(value) != _plainly(right):
            raise _wrong_value(self._name(path), show(right), show(value))

    def _check_dictionary(self, value: Any, right: dict[Any, Any], path: Path) -> None:
        if not isinstance(value, dict):
            raise self._wrong_form(path, f"something with the labels {show([*right])}", value)
        if value.keys() != right.keys():
            raise _wrong_value(f"the keys of {self._name(path)}", show([*right]), show([*value]))
        for key, each in right.items():
            self.check(value[key], each, (*path, key))

    def _check_sequence(self, value: Any, right: Any, path: Path) -> None:
        is_a_sequence = isinstance(value, list | tuple | range | np.ndarray)
        if not is_a_sequence or getattr(value, "ndim", 1) == 0:
            raise self._wrong_form(path, f"{len(right)} values", value)
        if len(value) != len(right) and isinstance(right, tuple):
            raise self._wrong_form(path, f"{len(right)} values", value)
        if len(value) != len(right):
            raise _wrong_value(self._name(path), show(right), show(value))
        for position, (part, each) in enumerate(zip(value, right, strict=True)):
            self.check(part, each, (*path, position))

    def _check_numbers(self, value: Any, whole: Any, right: np.ndarray, path: Path) -> None:
        are_whole = isinstance(value, int) and isinstance(whole, int)
        if are_whole and not np.any(self.allowed(path, right) >= 1):
            if not self.run.within(ALLOWED, 0 if value == whole else np.inf):
                raise _wrong_value(self._name(path), show(whole), show(value))
            return
        array = numbers(value)
        if array is None or np.squeeze(array).shape != np.squeeze(right).shape:
            if isinstance(whole, list) and isinstance(value, list):
                raise _wrong_value(self._name(path), show(whole), show(value))
            wanted = f"an array of shape {right.shape}" if right.ndim else "one number"
            raise self._wrong_form(path, wanted, value)
        array = array.reshape(right.shape)
        if (wrong := self._first_wrong(array, right, path)) is not None:
            brackets = ", " if isinstance(whole, np.ndarray) else "]["
            entry = f"[{brackets.join(map(str, wrong))}]" if wrong else ""
            wanted, got = right[wrong].item(), array[wrong].item()
            failure = _wrong_number(self._name(path, entry), wanted, got, self.about)
            raise failure.but(hint=hint_on(array, right))

    def _check_sparse(self, value: Any, right: Any, path: Path) -> None:
        if not is_sparse(value) or value.shape != right.shape:
            raise self._wrong_form(path, show(right), value)
        value, right = value.tocsr(), right.tocsr()
        stored = (abs(value) + abs(right)).nonzero()
        if not len(stored[0]):
            return
        theirs, ours = np.ravel(value[stored]), np.ravel(right[stored])
        if wrong := self._first_wrong(theirs, ours, path):
            entry = f"[{', '.join(str(indices[wrong]) for indices in stored)}]"
            raise _wrong_number(self._name(path, entry), ours[wrong[0]], theirs[wrong[0]])

    def _check_expression(self, value: Any, right: Any, path: Path) -> None:
        if not is_symbolic(value) or getattr(value, "shape", ()) != getattr(right, "shape", ()):
            raise self._wrong_form(path, f"a SymPy expression such as {show(right)}", value)
        points = points_for(value, right)
        ours = values_of(right, points)
        is_equal = value == right if np.isnan(ours).any() else None
        if is_equal is None:
            is_equal = self._first_wrong(values_of(value, points), ours, path) is None
        if not is_equal:
            raise _wrong_value(self._name(path), show(right), show(value))

    def _first_wrong(self, array: np.ndarray, right: np.ndarray, path: Path) -> Path | None:
        is_same = (array == right) | ((array != array) & (right != right))
        allowed = np.maximum(self.allowed(path, right), np.finfo(float).tiny)
        errors = np.abs(array * 1.0 - right * 1.0) / allowed
        errors = np.where(is_same, 0, np.nan_to_num(errors, nan=np.inf))
        if self.run.within(ALLOWED, errors.max(initial=0)):
            return None
        return np.unravel_index((errors > 1).argmax(), right.shape)

    def _name(self, path: Path, entry: str = "") -> str:
        """As Python would write it, so that there is one way of counting."""
        whole, *keys = (self.whole, *path) if self.whole else path or ("the parts",)
        name = str(whole) + "".join(f"[{key!r}]" for key in keys) + entry
        return f"the {name}" if name == RESULT else name

    def _wrong_form(self, path: Path, wanted: str, value: Any) -> Failure:
        got = f"an array of shape {value.shape}" if isinstance(value, np.ndarray) else show(value)
        message = f"Expected {self._name(path)} to be {wanted}, but it is {got}."
        return Failure(message, "The handout says what to return.").called(WRONG_FORM)


def returns_nothing(message: str) -> Failure:
    hint = "Check that every way through the function returns it."
    return Failure(message, hint, "returns nothing").at(locate.the_return)


def hint_on(array: np.ndarray, right: np.ndarray) -> str:
    """From how a wrong array differs from the right one."""
    if not np.isfinite(right).all():
        return HINT
    if not np.isfinite(array).all():
        return "Find where it first divides by zero, overflows, or takes a negative root."
    ratio = np.vdot(right, array * 1.0) / np.vdot(right, right * 1.0)
    if np.count_nonzero(right) > 1 and ratio and np.allclose(array, ratio * right, 1e-8, 0):
        return f"Yours is {ratio:.6g} times the right one, so look at the factors that scale it."
    is_square = right.ndim == 2 and len(right) == len(right.T)
    if is_square and np.allclose(right, right.T) and not np.allclose(array, array.T):
        return "The right matrix is symmetric and yours is not, so look at each product's order."
    return HINT


def _as_a_whole(value: Any) -> np.ndarray | None:
    """A tuple's items are compared one by one, as they may be of very different sizes."""
    return None if isinstance(value, tuple | bool | np.bool_ | str | None) else numbers(value)


def _plainly(value: Any) -> Any:
    if is_sparse(value) or isinstance(value, str):
        return show(value) if is_sparse(value) else value.strip().casefold()
    return value


def _wrong_number(name: str, wanted: Any, got: Any, about: str = "") -> Failure:
    write = repr if show(wanted) == show(got) else show
    return _wrong_value(name, about + write(wanted), write(got))


def _wrong_value(name: str, wanted: str, got: str) -> Failure:
    return Failure(f"Expected {name} to be {wanted}, but it is {got}.", HINT).called(WRONG_VALUE)
