"""Recognises a graded function that was given another name."""

import difflib
import inspect
from collections.abc import Callable, Mapping
from typing import Any

Function = Callable[..., Any]


def recognise(wanted: Mapping[str, list[str]], spare: Mapping[str, Function]) -> dict[str, str]:
    """Pair each missing name, given with its parameters, with a function that clearly fits."""
    found: dict[str, str] = {}
    for fits in (_same_letters, _similar, _same_parameters):
        pairs = [
            (name, other)
            for name, parameters in wanted.items()
            for other, function in spare.items()
            if name not in found and other not in found.values()
            if fits(name, parameters, other, list(inspect.signature(function).parameters))
        ]
        for name, other in pairs:
            if sum(name == a or other == b for a, b in pairs) == 1:
                found[name] = other
    return found


def _letters(name: str) -> str:
    return name.lower().replace("_", "")


def _same_letters(name: str, parameters: list[str], other: str, theirs: list[str]) -> bool:
    return _letters(name) == _letters(other)


def _similar(name: str, parameters: list[str], other: str, theirs: list[str]) -> bool:
    a, b = _letters(name), _letters(other)
    is_near = a in b or difflib.SequenceMatcher(None, a, b).ratio() >= 0.7
    shared = set(map(_letters, parameters)) & set(map(_letters, theirs))
    same_digits = [c for c in a if c.isdigit()] == [c for c in b if c.isdigit()]
    return is_near and same_digits and 2 * len(shared) >= max(len(parameters), len(theirs))


def _same_parameters(name: str, parameters: list[str], other: str, theirs: list[str]) -> bool:
    return bool(parameters) and parameters == theirs and not other.startswith("_")
