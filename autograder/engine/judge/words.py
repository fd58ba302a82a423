"""Puts values and calls into the student's terms."""

import itertools
import random
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from autograder.engine.sandbox.encoding import Opaque
from autograder.engine.sandbox.library_values import is_sparse, is_symbolic, is_table

MAX_ITEMS = 8


def show(value: Any) -> str:
    """A short form of any value that can come back from a worker."""
    if isinstance(value, np.ndarray):
        too_big = value.ndim > 2 or (value.ndim == 2 and value.size > 16)
        return f"an array of shape {value.shape}" if too_big else show(value.tolist())
    if isinstance(value, list | tuple):
        text = _first_few(map(show, value), len(value))
        return f"[{text}]" if isinstance(value, list) else f"({text})"
    if isinstance(value, set):
        return "{" + show(sorted(value, key=repr))[1:-1] + "}"
    if isinstance(value, float | np.floating):
        text = f"{value:.6g}"
        return text + ".0" if text.lstrip("-").isdigit() else text
    if isinstance(value, complex | np.complexfloating):
        return f"{value:.6g}"
    if isinstance(value, dict):
        items = (f"{show(key)}: {show(each)}" for key, each in value.items())
        return "{" + _first_few(items, len(value)) + "}"
    if isinstance(value, Opaque):
        return f"<{value.type_name}>"
    if is_sparse(value):
        return f"a sparse matrix of shape {value.shape}"
    if is_table(value):
        labels = show(list(value.columns if value.ndim == 2 else value.index))
        return f"a {type(value).__name__} of shape {value.shape}, with the labels {labels}"
    if is_symbolic(value):  # To put its terms in order, SymPy would work them out.
        return sys.modules["sympy"].sstr(value, order="none")[:200]
    if isinstance(value, np.random.Generator | np.random.RandomState | random.Random):
        return "a random generator"
    if callable(value):
        return getattr(value, "__name__", "<function>")
    return repr(value)[:100]


def _first_few(items: Iterable[str], total: int) -> str:
    more = ", ..." if total > MAX_ITEMS else ""
    return (", ".join(itertools.islice(items, MAX_ITEMS)) + more)[:400]


def call_text(function: str, args: Sequence[Any], kwargs: Mapping[str, Any], about: str) -> str:
    def argument(value: Any) -> str:
        text = show(value)
        return f"np.array({text})" if isinstance(value, np.ndarray) and text[0] == "[" else text

    arguments = [*map(argument, args), *(f"{key}={argument(v)}" for key, v in kwargs.items())]
    return f"{function}({', '.join(arguments)})" + (f", {about}" if about else "")


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"
