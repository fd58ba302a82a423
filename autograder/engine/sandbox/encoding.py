"""Values as JSON, with the bytes of their arrays beside it. Nothing is unpickled or evaluated."""

import contextlib
import json
import re
from base64 import b64decode, b64encode
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from autograder.engine.sandbox import library_values

MAX_DEPTH = 16
MAX_ARRAY_BYTES = 36 * 2**20
MAX_INTEGER_BITS = 14_000
#: Of tables, expressions and the like in one message, as each takes a while to build.
MAX_LIBRARY_VALUES = 2000
DTYPE = re.compile(r"[<|]([biufc]\d\d?|[mM]8\[\w+\])")
ENCODER = json.JSONEncoder(check_circular=False, separators=(",", ":"))


@dataclass(frozen=True)
class Opaque:
    """Stands for a value that cannot be carried."""

    type_name: str


class Codec:
    """Every JSON object is one tag and its content. A subclass may carry functions too."""

    #: What the judge sends keeps its exact type. From a worker, an int8 becomes a plain int, and
    #: a sparse format that is slow to build becomes CSR.
    is_the_judges = False

    def __init__(self) -> None:
        self._decoder = json.JSONDecoder(object_hook=self._decode)
        self._arrays = bytearray()
        #: What could not be carried of the latest value.
        self.left_behind: list[str] = []

    def encoded(self, value: Any) -> tuple[bytes, bytearray]:
        self._arrays, self.left_behind = bytearray(), []
        return ENCODER.encode(self._encode(value, -3)).encode(), self._arrays

    def decoded(self, text: bytes | bytearray, arrays: bytearray) -> Any:
        self._arrays, self._unread, self._room = arrays, len(arrays), MAX_LIBRARY_VALUES
        return self._decoder.raw_decode(text.decode())[0]

    def encode_function(self, function: Callable[..., Any]) -> Any:
        return {"opaque": "function"}

    def decode_function(self, tag: str, content: Any) -> Any:
        return Opaque("function")

    def _encode(self, value: Any, depth: int) -> Any:
        if value is None or type(value) in (str, float, bool):
            return value
        if isinstance(value, np.ndarray):
            return self._encode_array(value, depth)
        if isinstance(value, list | tuple | set | frozenset) and depth < MAX_DEPTH:
            items = [self._encode(item, depth + 1) for item in value]
            tag = "tuple" if isinstance(value, tuple) else "set"
            return items if isinstance(value, list) else {tag: items}
        if isinstance(value, dict) and depth < MAX_DEPTH:
            return {"dict": [self._encode(list(pair), depth) for pair in value.items()]}
        if isinstance(value, np.generic | int | float | complex | str):
            return self._encode_scalar(value)
        if isinstance(value, Fraction):
            return {"fraction": [*map(self._encode_scalar, value.as_integer_ratio())]}
        if isinstance(value, Decimal):
            return {"decimal": str(value)}
        if isinstance(value, range):
            return {"range": [value.start, value.stop, value.step]}
        with contextlib.suppress(ValueError, RecursionError):
            if depth < MAX_DEPTH and (found := library_values.taken_apart(value)):
                return {"library": self._encode(list(found), depth)}
        if callable(value):
            return self.encode_function(value)
        return self._opaque(value.type_name if isinstance(value, Opaque) else type(value).__name__)

    def _opaque(self, name: str) -> Any:
        self.left_behind.append(name)
        return {"opaque": name}

    def _encode_scalar(self, value: Any) -> Any:
        if isinstance(value, np.float64):
            return {"float64": float(value)}
        is_narrow = isinstance(value, np.integer) and value.dtype != np.dtype(int)
        if isinstance(value, np.inexact) or (is_narrow and self.is_the_judges):
            return {"scalar": self._encode_array(np.asarray(value), 0)}
        if isinstance(value, np.generic):
            return self._encode(value.item(), MAX_DEPTH)
        if isinstance(value, complex):
            return {"complex": [value.real, value.imag]}
        if isinstance(value, int) and value.bit_length() > MAX_INTEGER_BITS:
            return self._opaque("huge int")
        return value

    def _encode_array(self, array: np.ndarray, depth: int) -> Any:
        if array.dtype.kind in "US":
            return {"words": array.astype(str).tolist()}
        if not DTYPE.fullmatch(array.dtype.str):
            try:
                array = np.asarray(array, dtype=float)
            except (TypeError, ValueError):
                return self._opaque("array that is not numeric")
        if len(self._arrays) + array.nbytes > 2 * MAX_ARRAY_BYTES or array.nbytes > MAX_ARRAY_BYTES:
            return self._opaque(f"array of shape {array.shape}")
        start = len(self._arrays)
        self._arrays += np.asarray(array).tobytes()
        return {"array": [array.dtype.str, array.shape, start, array.nbytes]}

    def _decode(self, tagged: dict[str, Any]) -> Any:
        """The content has been decoded already."""
        ((tag, content),) = tagged.items()
        match tag:
            case "array":
                return self._decode_array(*content)
            case "float64":
                return np.float64(float(content))
            case "tuple":
                return tuple(content)
            case "dict":
                return dict(content)
            case "scalar":
                return content[()]
            case "complex":
                return complex(*content)
            case "set":
                return set(content)
            case "words":
                return np.array([*map(str, np.ravel(content))]).reshape(np.shape(content))
            case "fraction":
                return Fraction(int(content[0]), int(content[1]))
            case "decimal":
                return Decimal(str(content)[:1000])
            case "range":
                return numbers if len(numbers := range(*content)) < 10**7 else Opaque("long range")
            case "library":
                return self._decode_library_value(*content)
            case "function" | "yours":
                return self.decode_function(tag, content)
        return Opaque(str(content)[:60])

    def _decode_library_value(self, kind: str, parts: list[Any]) -> Any:
        self._room -= 1 + (sum(map(abs, parts[2])) // 5000 if kind == "sparse" else 0)
        if kind == "sparse" and self.is_the_judges and parts[0] not in ("csc", "coo"):
            parts[0] = "csr"
        with contextlib.suppress(Exception):  # The parts may be anything, and the library absent.
            if self._room >= 0:
                return library_values.put_together(kind, parts)
        return Opaque(str(kind)[:60])

    def _decode_array(self, dtype: str, shape: list[int], start: int, size: int) -> np.ndarray:
        self._unread -= abs(size)  # Or one long array could be claimed a million times.
        if not DTYPE.fullmatch(dtype) or self._unread < 0:
            raise ValueError("no such array")
        # A view would keep its buffer alive, which takes more room than most arrays do.
        return np.frombuffer(self._arrays[start : start + size], dtype).reshape(shape).copy()


def cannot_be_carried(value: Any) -> str:
    """The type of the first part of it that cannot, if any."""
    codec = Codec()
    codec.encoded(value)
    return next(iter(codec.left_behind), "")


def as_text(value: Any) -> list[str]:
    text, arrays = Codec().encoded(value)
    return [text.decode(), b64encode(arrays).decode()]


def from_text(parts: list[str]) -> Any:
    return Codec().decoded(parts[0].encode(), bytearray(b64decode(parts[1])))
