"""The known mistakes in the three solvers, as edits of the solution."""

from functools import partial

from autograder.labs.common.hidden.edited import reference
from autograder.labs.common.hidden.seeded import random_bowl, random_quartic
from autograder.labs.lab12b import methods

SEARCH, UPDATE = "alpha = search(f, Df, x, p)", "update(H, s, g - previous)"
KEPT, SCALE = "[*pairs, (s, y)][-m:]", "p = scale * p"
IN_MOVING = {
    "gradient": (SEARCH, "alpha = search(f, Df, x, p := -g)"),
    "uphill": (SEARCH, "alpha = search(f, Df, x, p := -p)"),
    "unit steps": (SEARCH, "alpha = 1"),
}

_reference = partial(reference, "lab12b", mistakes=methods.MISTAKES)
quasi_newton = _reference(
    methods.quasi_newton,
    {
        **IN_MOVING,
        "unit s": (UPDATE, "update(H, p, g - previous)"),
        "exchanged": (UPDATE, "update(H, g - previous, s)"),
        "uphill kept": ("g @ H @ g <= 0", "False"),
        "forgetful": (UPDATE, "update(np.eye(len(x)), s, g - previous)"),
    },
    draw=random_bowl,
)
lbfgs = _reference(
    methods.lbfgs,
    {
        **IN_MOVING,
        "unit s": ("s, y = alpha * p", "s, y = p"),
        "unscaled": (SCALE, "pass"),
        "old scale": (SCALE, "p = p * next((s @ y / (y @ y) for s, y in pairs), 1)"),
        "unlimited": (KEPT, "[*pairs, (s, y)]"),
        "wrong pairs": (
            "[-m:]",
            "[:m]",
            SCALE,
            "p = p * [1, *(s @ y / (y @ y) for s, y in pairs)][-1]",
        ),
        "wrong pairs/2": ("[-m:]", "[1 - m :]"),
        "wrong pairs/3": ("[-m:]", "[-1 - m :]"),
        "wrong pairs/4": ("[-m:]", "[:m]"),
        "loop order": ("in pairs:", "in pairs[::-1]:", "reversed(pairs)", "pairs"),
    },
    draw=random_bowl,
)
trust_region = _reference(
    methods.trust_region,
    {
        "fixed radius": ("radius *= 2", "pass"),
        "uphill": ("f(x + p), k", "f(x - p), k"),
        "stale matrix": ("D2f(x)", "D2f(x0)"),
    },
    draw=random_quartic,
)
