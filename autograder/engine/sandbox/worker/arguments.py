"""Tells which of a call's arguments were changed."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np

from autograder.engine.sandbox.encoding import Codec
from autograder.engine.sandbox.library_values import is_sparse, is_table


class Arguments:
    def __init__(self, values: Mapping[int | str, Any]) -> None:
        """Each is known by its position or its keyword."""
        self._values = values
        self._before = {key: _state(value) for key, value in values.items() if _can_change(value)}

    def changed(self) -> dict[int | str, Any]:
        return {
            key: self._values[key]
            for key, state in self._before.items()
            if _state(self._values[key]) != state
        }


def _can_change(value: Any) -> bool:
    kinds = (np.ndarray, list, tuple, dict, set)
    return isinstance(value, kinds) or is_sparse(value) or is_table(value)


def _state(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind != "O":
        return value.shape, value.tobytes()
    if is_sparse(value):  # Many operations put its entries in order.
        value = copy.deepcopy(value).tocsr()
        value.sum_duplicates()
    return Codec().encoded(value)
