"""Calls a function whose parameters were renamed or removed, so that the slip costs only once."""

import difflib
import inspect
from collections.abc import Callable
from typing import Any


def fit_arguments(
    function: Callable[..., Any], args: list[Any], kwargs: dict[str, Any]
) -> tuple[list[Any], dict[str, Any], list[str]]:
    """Return arguments that `function` accepts, and the names of those that had to change."""
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return args, kwargs, []
    if any(p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters):
        return args, kwargs, []
    names = [parameter.name for parameter in parameters]
    unaccepted = [f"argument {position + 1}" for position in range(len(names), len(args))]
    spare = [name for name in names[len(args) :] if name not in kwargs]
    fitted = {key: value for key, value in kwargs.items() if key in names}
    strays = [key for key in kwargs if key not in names]
    unaccepted += strays
    for cutoff in (0.5, 0.0):
        for key in list(strays):
            for match in difflib.get_close_matches(key, spare, n=1, cutoff=cutoff):
                fitted[match] = kwargs[key]
                spare.remove(match)
                strays.remove(key)
    return args[: len(names)], fitted, unaccepted
