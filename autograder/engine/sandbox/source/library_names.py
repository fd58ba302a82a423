"""Finds what a dotted name, such as "numpy.linalg.qr" or "sorted", stands for."""

import builtins
import inspect
import pkgutil
from typing import Any


def resolve(name: str) -> Any:
    is_built_in = hasattr(builtins, name.partition(".")[0])
    return pkgutil.resolve_name(f"builtins:{name}" if is_built_in else name)


def is_a_compiled_method(value: Any) -> bool:
    """As `list.sort` and `numpy.ndarray.dot` are."""
    return inspect.ismethoddescriptor(value) and hasattr(value, "__objclass__")
