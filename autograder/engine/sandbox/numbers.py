"""The numbers that a run holds, whatever they are called and however they are laid out.

Two runs of one method hold many of the same numbers, even if one uses a table and the other a loop.
"""

import zlib
from typing import Any

import numpy as np

MAX_ENTRIES, MAX_ITEMS, MAX_KEPT = 500, 24, 1500
#: Of a larger array, so many of the first entries are kept.
HEAD = 24
#: Multiplying by it, and subtracting twice, rounds a float to about six digits.
SPLITTER = 2.0**32 + 1


class Collector:
    def __init__(self, head: int = HEAD) -> None:
        self._head = head
        self._numbers: set[float] = set()
        self._arrays: set[bytes] = set()

    def add(self, value: Any, depth: int = 0) -> None:
        kind = type(value)
        if len(self._numbers) + len(self._arrays) > MAX_KEPT:
            return
        if kind is np.ndarray or kind is np.matrix:
            value = value if value.size <= MAX_ENTRIES else np.ravel(value.flat[: self._head])
            if value.dtype.kind in "iufc":
                is_plain = value.dtype.kind in "fc" and value.dtype.char in "dD"
                self._arrays.add((value if is_plain else value.real.astype(float)).tobytes())
        elif kind is float or kind is np.float64 or (kind is int and abs(value) < 2**53):
            self._numbers.add(value)
        elif kind is complex or kind is np.complex128:
            self._numbers.update((value.real, value.imag))
        elif kind is str and 1 < len(value) < 100:
            self._numbers.add(mark_of(value))
        elif kind in (list, tuple, dict) and value and depth < 3:
            items = [*value.items()][-MAX_ITEMS:] if kind is dict else value[-MAX_ITEMS:]
            # Small integers match by chance, but a whole list of them seldom does.
            if len(items) > 1 and kind is list and all(type(each) in (int, str) for each in items):
                self._numbers.add(mark_of(repr(items)))
            for item in items:
                self.add(item, depth + 1)

    def numbers(self) -> np.ndarray:
        arrays = np.frombuffer(b"".join(self._arrays))
        return np.concatenate([np.fromiter(self._numbers, float), arrays])


def keys_of(numbers: Any) -> np.ndarray:
    """Their sizes, rounded so that two ways to compute a number agree."""
    with np.errstate(all="ignore"):
        sizes = np.abs(numbers)
        spread = sizes * SPLITTER
        return spread - (spread - sizes)


def keys_in(value: Any) -> np.ndarray:
    collector = Collector(head=0)
    collector.add(value)
    return keys_of(collector.numbers())


def mark_of(text: str) -> float:
    return 1 + zlib.crc32(text.encode(errors="replace")) / 2**32
