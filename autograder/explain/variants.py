"""Shorter and longer forms of a call's lists and strings, with the solution's answer to each.

Small whole numbers agree by chance, so one call on them cannot tell a mend from luck.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from autograder.sandbox.observation import Observation

MAX_VARIANTS, MAX_LENGTH = 10, 30


def variants_of(seen: Observation) -> list[Observation]:
    """Order is kept, as a list may have to be sorted."""
    args, kwargs = seen.arguments
    if any(callable(each) for each in (*args, *kwargs.values())):
        return []
    found = [
        replace(seen, arguments=((*args[:position], other, *args[position + 1 :]), kwargs))
        for position, value in enumerate(args)
        if isinstance(value, list | str) and 1 < len(value) <= MAX_LENGTH
        for other in _forms_of(value)
    ]
    return found[:: 1 + len(found) // (MAX_VARIANTS + 1)]


def _forms_of(items: Any) -> Iterator[Any]:
    middle = len(items) // 2
    yield from (items[1:], items[:-1], items[:middle], items[middle:], items[::2])
    yield items[:middle] + items[middle + 1 :]
    for position in (0, middle, len(items) - 1):
        yield items[: position + 1] + items[position:]
