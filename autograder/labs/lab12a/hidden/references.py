"""The known mistakes in the descent methods and conjugate gradients, as edits of the solution."""

from functools import partial

from autograder.checks.iterative.solvers import Solver
from autograder.labs.common.hidden.edited import START, reference
from autograder.labs.common.hidden.replay import Reference
from autograder.labs.common.hidden.seeded import random_bowl
from autograder.labs.lab12a import methods

SEARCH, BETA = "search(f, Df, x, p)", "max(0, g @ (g - old) / (old @ old))"
RESTARTS = "k % len(x) == 0"
IN_MOVING = {"uphill": (f"{SEARCH} * p", "search(f, Df, x, -p) * -p"), "unit steps": (SEARCH, "1")}
DIRECTIONS = {"fresh matrix": "newton", "gradient": "steepest", "stale matrix": "lazy"}
_reference = partial(reference, "lab12a", mistakes=methods.MISTAKES, draw=random_bowl)


def _descent(solver: Solver) -> Reference:
    others = {name: d for name, d in DIRECTIONS.items() if d != solver.options["direction"]}
    wrong = {name: (START, f"direction = {other!r}") for name, other in others.items()}
    return _reference(solver, wrong | IN_MOVING)


newton, steepest, lazy = map(_descent, (methods.newton, methods.steepest, methods.lazy))
conjugate_gradient = _reference(
    methods.conjugate_gradient,
    {
        "gradient": (BETA, "0"),
        "fletcher": (BETA, "g @ g / (old @ old)"),
        "negative beta": ("max(0, ", "("),
        "beta sign": (BETA, f"-{BETA}"),
        "denominator": ("(old @ old)", "(g @ g)"),
        "no restart": (RESTARTS, "False"),
        "restart timing": (RESTARTS, "k % len(x) == 1"),
        "restart timing/2": (RESTARTS, "k % len(x) == len(x) - 1"),
        "uphill kept": ("g @ p >= 0", "False"),
        "uphill/2": ("p = -g", "p = g", "* p - g", "* p + g"),
        **IN_MOVING,
    },
)
