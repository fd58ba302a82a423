"""The three solvers, right and wrong."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from autograder.labs.common.hidden import updates
from autograder.labs.common.hidden.replay import Method, Reference, frozen
from autograder.labs.common.hidden.seeded import random_bowl, random_quartic
from autograder.labs.common.problems import Array, Case
from autograder.labs.lab12b import methods

Pairs = list[tuple[Array, Array]]
#: Builds H from the problem and all the pairs (s, y) so far.
Memory = Callable[[Case, Pairs], Array]


def _searching(
    memory: Memory, sign: int = -1, unit_s: bool = False, searches: bool = True
) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        x, g = case.x0, case["Df"](case.x0)
        pairs: Pairs = []
        while True:
            p = sign * memory(case, pairs) @ g
            s = (case["search"](case["f"], case["Df"], x, p) if searches else 1) * p
            x, old = x + s, g
            yield x
            g = case["Df"](x)
            pairs.append((p if unit_s else s, g - old))

    return iterates


def _lent_update(case: Case, pairs: Pairs, order: int = 1, resets: bool = True) -> Array:
    H = identity = np.eye(len(case.x0))
    g = case["Df"](case.x0)
    for s, y in pairs:
        H, g = case["update"](H, *(s, y)[::order]), g + y
        H = identity if resets and g @ H @ g <= 0 else H
    return H


def _limited(
    case: Case,
    pairs: Pairs,
    kept: slice = slice(-2, None),
    scaled_by: int | None = -1,
    order: int = 1,
) -> Array:
    """The matrix that the two loops apply, built the long way."""
    H = np.eye(len(case.x0))
    if pairs[kept] and scaled_by is not None:
        s, y = pairs[kept][scaled_by]
        H *= s @ y / (y @ y)
    for s, y in pairs[kept][::order]:
        H = updates.bfgs_inverse(H, s, y)
    return H


def _slips(memory: Memory) -> dict[str, Method]:
    return {
        "gradient": _searching(lambda case, pairs: memory(case, [])),
        "uphill": _searching(memory, sign=1),
        "unit s": _searching(memory, unit_s=True),
        "unit steps": _searching(memory, searches=False),
    }


def _trusting(growth: int = 2, sign: int = 1) -> Method:
    """Yields every trial point, since those are what the trace shows."""

    def iterates(case: Case) -> Iterator[Array]:
        x, radius = case.x0, 1.0
        while True:
            g, B = case["Df"](x), case["D2f"](x)
            p = case["step"](g, B, radius)
            yield x + sign * p
            ratio = (case["f"](x + p) - case["f"](x)) / (g @ p + p @ B @ p / 2)
            is_on_edge = np.linalg.norm(p) >= 0.99 * radius
            radius *= 0.25 if ratio < 0.25 else growth if ratio > 0.75 and is_on_edge else 1
            x = x + p if ratio > 0.15 else x

    return iterates


_reference = partial(Reference, mistakes=methods.MISTAKES)
quasi_newton = _reference(
    methods.quasi_newton,
    _searching(_lent_update),
    _slips(_lent_update)
    | {
        "exchanged": _searching(partial(_lent_update, order=-1)),
        "uphill kept": _searching(partial(_lent_update, resets=False)),
        "forgetful": _searching(lambda case, pairs: _lent_update(case, pairs[-1:], resets=False)),
    },
    draw=random_bowl,
)
lbfgs = _reference(
    methods.lbfgs,
    _searching(_limited),
    _slips(_limited)
    | {
        name: _searching(partial(_limited, **change))  # type: ignore[arg-type]
        for name, change in {
            "unscaled": {"scaled_by": None},
            "old scale": {"scaled_by": 0},
            "unlimited": {"kept": slice(None)},
            "wrong pairs": {"kept": slice(2)},
            "wrong pairs/2": {"kept": slice(-1, None)},
            "wrong pairs/3": {"kept": slice(-3, None)},
            "loop order": {"order": -1},
        }.items()
    },
    draw=random_bowl,
)
trust_region = _reference(
    methods.trust_region,
    _trusting(),
    {
        "fixed radius": _trusting(growth=1),
        "uphill": _trusting(sign=-1),
        "stale matrix": frozen(_trusting(), "D2f"),
    },
    draw=random_quartic,
)
