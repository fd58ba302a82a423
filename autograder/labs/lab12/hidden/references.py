"""The three methods, right and wrong."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from autograder.labs.common.hidden import updates
from autograder.labs.common.hidden.replay import Method, Reference, frozen
from autograder.labs.common.hidden.seeded import random_bowl, random_fit, random_quartic
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.common.problems import Array, Case
from autograder.labs.lab12 import methods

System = Callable[[Case, Array], tuple[Array, Array]]


def _newton_system(case: Case, x: Array) -> tuple[Array, Array]:
    return case["D2f"](x), case["Df"](x)


def _normal_equations(case: Case, x: Array) -> tuple[Array, Array]:
    J = case["J"](x)
    return J.T @ J, J.T @ case["r"](x)


def _solving(system: System, step: Callable[..., Array] = np.linalg.solve) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        x = case.x0
        while True:
            x = x - step(*system(case, x))
            yield x

    return iterates


def _wrong_solving(system: System, matrix: str, vector: str) -> dict[str, Method]:
    return {
        "uphill": _solving(system, lambda A, b: -np.linalg.solve(A, b)),
        "gradient": _solving(system, lambda A, b: b),
        "multiplied": _solving(system, lambda A, b: A @ b),
        "diagonal": _solving(system, lambda A, b: b / np.diag(A)),
        "stale matrix": frozen(_solving(system), matrix),
        "stale vector": frozen(_solving(system), vector),
    }


def _quasi_newton(update: updates.Update, sign: int = -1, renew: bool = True) -> Method:
    def iterates(case: Case) -> Iterator[Array]:
        x, H = case.x0, np.eye(len(case.x0))
        gradient = old = case["Df"](x)
        while True:
            s = sign * H @ gradient
            x = x + s
            yield x
            old, gradient = gradient if renew else old, case["Df"](x)
            H = update(H, s, gradient - old)

    return iterates


def _wrong_bfgs() -> dict[str, Method]:
    right = updates.bfgs_inverse
    formulas: dict[str, Any] = {
        "gradient": lambda H, s, y: H,
        "dfp": updates.dfp_inverse,
        "broyden": lambda H, s, y: np.linalg.inv(updates.broyden(np.linalg.inv(H), s, y)),
        "broyden/2": lambda H, s, y: updates.broyden(H, y, s),
        "broyden/3": updates.broyden,
        "sr1": lambda H, s, y: updates.sr1(H, y, s),
        "direct": updates.bfgs_direct,
        "direct/2": lambda H, s, y: right(H, y, s),
        "backwards": lambda H, s, y: right(H, s, -y),
        "forgetful": lambda H, s, y: right(np.eye(len(s)), s, y),
        **updates.SLIPS_IN_BFGS,
    }
    wrong = {name: _quasi_newton(formula) for name, formula in formulas.items()}
    return wrong | {"uphill": _quasi_newton(right, 1), "stale y": _quasi_newton(right, renew=False)}


_reference = partial(Reference, mistakes=MISTAKES)
newton = _reference(
    methods.newton,
    _solving(_newton_system),
    _wrong_solving(_newton_system, "D2f", "Df"),
    draw=random_quartic,
)
bfgs = _reference(
    methods.bfgs,
    _quasi_newton(updates.bfgs_inverse),
    _wrong_bfgs(),
    draw=random_bowl,
)
gauss_newton = _reference(
    methods.gauss_newton,
    _solving(_normal_equations),
    _wrong_solving(_normal_equations, "J", "r"),
    draw=random_fit,
)
