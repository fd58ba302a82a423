"""The secant updates, and the slips that are made in typing BFGS."""

import itertools
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from autograder.labs.common.problems import Array

Update = Callable[[Array, Array, Array], Array]
Product = Callable[[Array, Array], Any]


def broyden(B: Array, s: Array, y: Array) -> Array:
    return B + np.outer(y - B @ s, s) / (s @ s)


def sr1(B: Array, s: Array, y: Array) -> Array:
    miss = y - B @ s
    return B + np.outer(miss, miss) / (miss @ s)


def bfgs_direct(B: Array, s: Array, y: Array) -> Array:
    return B + np.outer(y, y) / (s @ y) - np.outer(B @ s, B @ s) / (s @ B @ s)


def dfp_inverse(H: Array, s: Array, y: Array) -> Array:
    return bfgs_direct(H, y, s)


def _bfgs_terms(H: Array, s: Array, y: Array) -> list[Array]:
    return [np.outer(s, s), H @ np.outer(y, s), np.outer(s, y) @ H]


def _bfgs(
    H: Array,
    s: Array,
    y: Array,
    terms: Callable[[Array, Array, Array], Sequence[Any]] = _bfgs_terms,
    factors: Sequence[int] = (1, 1, -1, -1),
    powers: tuple[int, int] = (2, 1),
) -> Array:
    ss, Hys, syH = terms(H, s, y)
    sy = s @ y
    grown = (factors[0] * sy + factors[1] * y @ H @ y) * ss / sy ** powers[0]
    return H + grown + (factors[2] * Hys + factors[3] * syH) / sy ** powers[1]


def bfgs_inverse(H: Array, s: Array, y: Array) -> Array:
    return _bfgs(H, s, y)


def _with_products(product: Product) -> list[Update]:
    """Every way to put `product` in place of some of the three outer products."""

    def terms(H: Array, s: Array, y: Array, choice: tuple[int, int, int]) -> list[Any]:
        ss, Hys, syH = _bfgs_terms(H, s, y)
        first = [Hys, product(H @ y, s), np.dot(H, product(y, s))]
        second = [syH, product(s, y @ H), np.dot(product(s, y), H), product(s, H @ y)]
        return [[ss, product(s, s)][choice[0]], first[choice[1]], second[choice[2]]]

    choices = list(itertools.product(range(2), range(3), range(4)))[1:]
    return [partial(_bfgs, terms=partial(terms, choice=choice)) for choice in choices]


def _with_terms(*variants: Callable[..., Sequence[Any]]) -> list[Update]:
    return [partial(_bfgs, terms=terms) for terms in variants]


_SLIPS: dict[str, list[Update]] = {
    "inner": _with_products(np.dot),
    "elementwise": _with_products(np.multiply)
    + _with_terms(lambda H, s, y: [np.outer(s, s), H * np.outer(y, s), np.outer(s, y) * H]),
    "square": [partial(_bfgs, powers=powers) for powers in ((1, 1), (2, 2), (1, 2), (2, 0))],
    "sign": [
        partial(_bfgs, factors=signs)
        for signs in itertools.product((1, -1), repeat=4)
        if signs[1:] != (1, -1, -1)  # The right signs, or those of y taken backwards.
    ],
    "term": [
        partial(_bfgs, factors=factors)
        for factors in ((0, 1, -1, -1), (1, 0, -1, -1), (1, 1, 0, -1), (1, 1, -1, 0), (1, 1, 0, 0))
    ],
    "transpose": _with_terms(
        lambda H, s, y: [np.outer(s, s), H @ np.outer(y, s), H @ np.outer(y, s)],
        lambda H, s, y: [np.outer(s, s), np.outer(s, y) @ H, np.outer(s, y) @ H],
        lambda H, s, y: [np.outer(s, s), H @ np.outer(y, s), np.outer(y, s) @ H],
        lambda H, s, y: [np.outer(s, s), H @ np.outer(s, y), np.outer(s, y) @ H],
        lambda H, s, y: [np.outer(s, s), H @ np.outer(s, y), np.outer(y, s) @ H],
    ),
}
SLIPS_IN_BFGS = {f"{name}/{i}": slip for name in _SLIPS for i, slip in enumerate(_SLIPS[name])}
