"""Puts values and calls into the student's terms."""

import random
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from autograder.engine.sandbox.encoding import Opaque
from autograder.engine.sandbox.library_values import is_sparse, is_symbolic, is_table
from autograder.engine.sandbox.wire import Remote

MAX_ITEMS = 8


def show(value: Any) -> str:
    """A short form of any value that can come back from a worker."""
    if isinstance(value, np.ndarray):
        too_big = value.ndim > 2 or (value.ndim == 2 and value.size > 16)
        return f"an array of shape {value.shape}" if too_big else show(value.tolist())
    if isinstance(value, list | tuple):
        items = [show(item) for item in value[:MAX_ITEMS]]
        if len(value) > MAX_ITEMS:
            items.append("...")
        text = ", ".join(items)[:400]
        return f"[{text}]" if isinstance(value, list) else f"({text})"
    if isinstance(value, set):
        return "{" + show(sorted(value, key=repr))[1:-1] + "}"
    if isinstance(value, float | np.floating):
        text = f"{value:.6g}"
        return text + ".0" if text.lstrip("-").isdigit() else text
    if isinstance(value, complex | np.complexfloating):
        return f"{value:.6g}"
    if isinstance(value, dict):
        items = [f"{show(key)}: {show(each)}" for key, each in list(value.items())[:MAX_ITEMS]]
        return "{" + ", ".join(items + ["..."] * (len(value) > MAX_ITEMS))[:400] + "}"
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
        return (
            "<function>" if isinstance(value, Remote) else getattr(value, "__name__", "<function>")
        )
    return repr(value)[:100]


def call_text(function: str, args: Sequence[Any], kwargs: Mapping[str, Any], about: str) -> str:
    def argument(value: Any) -> str:
        text = show(value)
        return f"np.array({text})" if isinstance(value, np.ndarray) and text[0] == "[" else text

    arguments = [*map(argument, args), *(f"{key}={argument(v)}" for key, v in kwargs.items())]
    return f"{function}({', '.join(arguments)})" + (f", {about}" if about else "")


def count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number} {noun}s"
