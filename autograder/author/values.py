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
        # What is lent must be of the same type: pivots are used as indices, and lists are extended.
        form = {"dtype": np.asarray(value).dtype.name, "is_list": isinstance(value, list)}
        return {"real": array.real.tolist(), "is_count": is_count, **form, **imaginary}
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
        array = array.astype(known["dtype"])
        return array.tolist() if known["is_count"] or known["is_list"] else array[()]
    if "parts" in known:
        return tuple(map(from_plain, known["parts"]))
    if "keys" in known:
        return {key: from_plain(each) for key, each in known["keys"].items()}
    return known["exactly"]


def right_share(value: Any, right: dict[str, Any], given: list[Any], within: float) -> float:
    """How many of the expected numbers and arrays are somewhere in the answer, in some form."""
    expected = [*right.get("keys", {}).values()] or right.get("parts", [right])
    wanted = [numbers(from_plain(p)) for p in expected if "real" in p and not p["is_count"]]
    parts = [*value.values()] if isinstance(value, dict) else [value]
    parts += value if isinstance(value, list | tuple) and len(value) <= len(expected) + 2 else []

    def is_among(array: np.ndarray, values: list[Any]) -> bool:
        most = within * (1 + np.abs(array).max(initial=0))
        arrays = (each for each in map(numbers, values) if each is not None)
        forms = (form for each in arrays for form in (each, each.T) if form.size == array.size)
        return any((np.abs(form.ravel() - array.ravel()) <= most).all() for form in forms)

    def is_earned(array: Any) -> bool:
        is_free = not array.any() or is_among(array, given)
        without_an_end = [array[1:], array[:-1]] if array.ndim and len(array) > 3 else []
        return not is_free and any(is_among(form, parts) for form in (array, *without_an_end))

    return sum(map(is_earned, wanted)) / max(len(wanted), 1)
