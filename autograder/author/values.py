"""What a solution returns, as plain data that the student zip can carry."""

import contextlib
from typing import Any

import numpy as np

from autograder.errors import UsageError


def plain(value: Any) -> dict[str, Any]:
    if isinstance(value, bool | np.bool_):
        return {"exactly": bool(value)}
    if isinstance(value, str | None):
        return {"exactly": value}
    if isinstance(value, dict):
        return {"keys": {str(key): plain(each) for key, each in value.items()}}
    if not isinstance(value, tuple) and (array := numbers(value)) is not None:
        imaginary = {"imag": array.imag.tolist()} if array.dtype.kind == "c" else {}
        is_count = isinstance(value, int | np.integer)
        return {"real": array.real.tolist(), "is_count": is_count, **imaginary}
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


def from_plain(known: dict[str, Any]) -> Any:
    if "real" in known:
        array = np.array(known["real"]) + (1j * np.array(known["imag"]) if "imag" in known else 0)
        return int(array) if known["is_count"] else array[()]
    if "parts" in known:
        return tuple(map(from_plain, known["parts"]))
    if "keys" in known:
        return {key: from_plain(each) for key, each in known["keys"].items()}
    return known["exactly"]
