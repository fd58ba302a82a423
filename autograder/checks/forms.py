"""Reads an answer in the form of the solution's, however it was packed."""

import contextlib
from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.engine.sandbox.library_values import is_sparse, is_symbolic, is_table

#: SymPy's functions that NumPy or SciPy has under another name.
NUMPY_NAMES = {
    **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    "Abs": "abs",
    "Pow": "power",
    "Equality": "subtract",
    "re": "real",
    "im": "imag",
}
#: Expressions are compared at so many points.
POINTS = 4


def numbers(value: Any) -> np.ndarray | None:
    """The value as an array of numbers, if it is one."""
    if is_symbolic(value):
        return None if value.free_symbols else np.real_if_close(values_of(value, {})[..., 0])
    with contextlib.suppress(ValueError, TypeError, OverflowError):
        array = np.asarray(value)
        if array.dtype.kind == "O" and all(hasattr(x, "as_integer_ratio") for x in array.flat):
            return array.astype(float)  # Fractions, and very long integers.
        if array.dtype.kind in "biufc":
            return array
    return None


def in_the_form_of(value: Any, right: Any) -> Any:
    """For a `key`, which was written for the solution's arrays, and may be given lists."""
    if is_sparse(right) and is_sparse(value):
        return type(right)(value)
    if isinstance(right, np.ndarray):
        array = numbers(dense(value, right))
        fits = array is not None and np.squeeze(array).shape == np.squeeze(right).shape
        return array.reshape(right.shape) if array is not None and fits else value
    if isinstance(right, list | tuple) and (isinstance(value, list | tuple) or np.ndim(value)):
        is_as_long = len(value) == len(right)
        return type(right)(map(in_the_form_of, value, right) if is_as_long else value)
    if isinstance(right, dict) and isinstance(value, dict):
        return {key: in_the_form_of(each, right.get(key)) for key, each in value.items()}
    return value


def dense(value: Any, right: np.ndarray) -> Any:
    return value.toarray() if is_sparse(value) and np.prod(value.shape) == right.size else value


def untabled(value: Any, right: Any) -> Any:
    """A table is its columns by name. A column goes by its labels, unless they only count rows."""
    if not is_table(value):
        return value
    if value.ndim == 2:
        return value.to_numpy() if isinstance(right, np.ndarray) else dict(value.items())
    has_labels = isinstance(right, dict) or (is_table(right) and _has_labels(right))
    if has_labels and value.index.is_unique:
        return value.to_dict()
    array = numbers(value)
    return value.tolist() if array is None else array


def _has_labels(column: Any) -> bool:
    return column.index.is_unique and (column.index.dtype.kind != "i" or bool(column.index.name))


def points_for(*expressions: Any) -> dict[str, np.ndarray]:
    names = sorted({symbol.name for each in expressions for symbol in each.free_symbols})
    rng = np.random.default_rng(0)
    return {name: rng.uniform(0.2, 1.8, POINTS) + 0j for name in names}


def values_of(expression: Any, points: Mapping[str, np.ndarray]) -> np.ndarray:
    """In floating point, as SymPy can take for ever over an expression that a student chose."""
    from scipy import special

    if expression.is_Matrix:
        entries = [values_of(entry, points) for entry in expression]
        return np.reshape(entries, (*expression.shape, POINTS))
    if expression.is_Symbol:
        return points[expression.name]
    if not expression.args:
        return np.full(POINTS, complex(expression))
    parts = [values_of(part, points) for part in expression.args]
    if expression.is_Add or expression.is_Mul:
        return np.sum(parts, axis=0) if expression.is_Add else np.prod(parts, axis=0)
    name = NUMPY_NAMES.get(type(expression).__name__, type(expression).__name__)
    with contextlib.suppress(AttributeError, TypeError, ValueError):
        return (getattr(np, name, None) or getattr(special, name))(*parts) + 0j
    return np.full(POINTS, np.nan + 0j)
