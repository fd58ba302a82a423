"""Keeps code working that was written for any version of Python or the libraries that we allow."""

import ast
import builtins
import importlib
import itertools
import math
import operator
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import matplotlib
import numpy as np
import scipy


def _batched(items: Iterable[Any], n: int) -> Iterator[tuple[Any, ...]]:
    remaining = iter(items)
    while batch := tuple(itertools.islice(remaining, n)):
        yield batch


#: Each is added where it is missing.
NAMES: dict[str, dict[str, Any]] = {
    "numpy": {
        **dict.fromkeys(["Inf", "Infinity", "infty", "PINF"], np.inf),
        "NINF": -np.inf,
        "NaN": np.nan,
        "NAN": np.nan,
        "math": math,
        "float_": np.float64,
        "complex_": np.complex128,
        "longfloat": np.longdouble,
        "product": np.prod,
        "cumproduct": np.cumprod,
        "alltrue": np.all,
        "sometrue": np.any,
        "round_": np.round,
        "mat": np.asmatrix,
        "row_stack": np.vstack,
        "in1d": np.isin,
        **dict.fromkeys(["trapz", "trapezoid"], vars(np).get("trapezoid", vars(np).get("trapz"))),
        "asfarray": lambda a, dtype=float: np.asarray(a, dtype=float),
        "concat": np.concatenate,
        "pow": np.power,
        "atan": np.arctan,
        "bool": np.bool_,
        "vecdot": np.inner,
        "matvec": np.matmul,
        "matrix_transpose": np.transpose,
    },
    "numpy.linalg": {
        "linalg": np.linalg,
        "outer": np.outer,
        "matmul": np.matmul,
        "vecdot": np.inner,
        "vector_norm": np.linalg.norm,
        "matrix_norm": np.linalg.norm,
    },
    "scipy.linalg": {"tri": np.tri, "tril": np.tril, "triu": np.triu, "kron": np.kron},
    "matplotlib.cm": {"get_cmap": lambda name, lut=256: matplotlib.colormaps[name].resampled(lut)},
    "itertools": {"batched": _batched},
    "math": {
        "sumprod": lambda p, q: sum(map(operator.mul, p, q)),
        "fma": lambda a, b, c: a * b + c,
        "cbrt": np.cbrt,
        "exp2": np.exp2,
    },
    "typing": {"Self": Any, "Never": Any},
}
TAKES_A_NUMBER = "float int sqrt exp log log10 log2 fabs isnan isinf isfinite sin cos erf"
NUMBER = "__as_number__"


def install() -> None:
    for module, names in NAMES.items():
        for name, value in names.items():
            vars(importlib.import_module(module)).setdefault(name, value)
    vars(np)["__all__"] = [*np.__all__, "Inf", "NaN", "infty", "asfarray", "mat"]
    sys.modules.setdefault("numpy.linalg.linalg", np.linalg)
    vars(builtins)[NUMBER] = _call_with_a_number
    real_getattr = scipy.__getattr__

    def numpy_through_scipy(name: str) -> Any:
        try:
            return real_getattr(name)
        except AttributeError:
            if name.startswith("_") or name not in vars(np):
                raise
            return vars(np)[name]

    scipy.__getattr__ = numpy_through_scipy


def adapted(statement: ast.stmt) -> ast.stmt:
    """With the calls that only NumPy 1 accepts rewritten, in place."""
    for node in ast.walk(statement):
        if not isinstance(node, ast.Call):
            continue
        name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        if name in TAKES_A_NUMBER.split() and len(node.args) == 1 and not node.keywords:
            node.args.insert(0, node.func)
            node.func = ast.copy_location(ast.Name(NUMBER, ast.Load()), node)
        if name == "array":
            node.keywords = [keyword for keyword in node.keywords if not _forbids_a_copy(keyword)]
    return statement


def _forbids_a_copy(keyword: ast.keyword) -> bool:
    return keyword.arg == "copy" and getattr(keyword.value, "value", None) is False


def _call_with_a_number(function: Any, value: Any) -> Any:
    """Until NumPy 2.4, `float` and `math` took an array of one entry for a number."""
    is_single = isinstance(value, np.ndarray) and value.size == 1
    if is_single and (function in (float, int) or getattr(function, "__module__", "") == "math"):
        return function(value.item())
    return function(value)
