"""The known mistakes in the three methods, as edits of the solution."""

from functools import partial

from autograder.labs.common.hidden.edited import reference
from autograder.labs.common.hidden.seeded import random_bowl, random_fit, random_quartic
from autograder.labs.common.hidden.updates import SLIPS_IN_BFGS
from autograder.labs.common.mistakes import MISTAKES
from autograder.labs.lab12 import methods

SOLVE, FIT = "np.linalg.solve(D2f(x), gradient)", "np.linalg.lstsq(J(x), r(x), rcond=None)[0]"
UPDATE = "H + (sy + y @ Hy) * np.outer(s, s) / sy**2 - (np.outer(Hy, s) + np.outer(s, Hy)) / sy"
OTHER_UPDATES = {
    "gradient": "H",
    "dfp": "updates.dfp_inverse(H, s, y)",
    "broyden": "np.linalg.inv(updates.broyden(np.linalg.inv(H), s, y))",
    "broyden/2": "updates.broyden(H, y, s)",
    "broyden/3": "updates.broyden(H, s, y)",
    "sr1": "updates.sr1(H, y, s)",
    "direct": "updates.bfgs_direct(H, s, y)",
    "direct/2": "updates.bfgs_inverse(H, y, s)",
    **{name: f"updates.SLIPS_IN_BFGS[{name!r}](H, s, y)" for name in SLIPS_IN_BFGS},
}

_reference = partial(reference, "lab12", mistakes=MISTAKES)
newton = _reference(
    methods.newton,
    {
        "uphill": ("x = x -", "x = x +"),
        "gradient": (SOLVE, "gradient"),
        "multiplied": (SOLVE, "D2f(x) @ gradient"),
        "diagonal": (SOLVE, "gradient / np.diag(D2f(x))"),
        "stale matrix": ("D2f(x)", "D2f(x0)"),
        "stale vector": ("gradient = Df(x)", "gradient = Df(x0)"),
    },
    draw=random_quartic,
)
bfgs = _reference(
    methods.bfgs,
    {
        **{name: (UPDATE, formula) for name, formula in OTHER_UPDATES.items()},
        "backwards": ("gradient - previous", "previous - gradient"),
        "forgetful": ("Hy = H @ y", "H, Hy = np.eye(len(x)), y"),
        "uphill": ("-H @", "H @"),
        "stale y": ("gradient - previous", "gradient - Df(x0)"),
    },
    draw=random_bowl,
)
gauss_newton = _reference(
    methods.gauss_newton,
    {
        "uphill": ("x = x -", "x = x +"),
        "gradient": (FIT, "J(x).T @ r(x)"),
        "multiplied": (FIT, "J(x).T @ J(x) @ J(x).T @ r(x)"),
        "diagonal": (FIT, "J(x).T @ r(x) / np.sum(J(x) ** 2, axis=0)"),
        "stale matrix": ("J(x)", "J(x0)"),
        "stale vector": ("r(x)", "r(x0)"),
    },
    draw=random_fit,
)
