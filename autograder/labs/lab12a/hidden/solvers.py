"""Problems 2 and 4."""

from dataclasses import replace
from typing import Any

import numpy as np

from autograder.checks import Failure, Runner
from autograder.labs.common.hidden import replay, suite
from autograder.labs.common.hidden.memory import needs_little_memory
from autograder.labs.common.lending import with_search
from autograder.labs.common.problems import BOWL, BOWL_4D, Array
from autograder.labs.common.solver_checks import STEPS, check_no_inverse
from autograder.labs.lab12a import CG, DESCENT
from autograder.labs.lab12a.hidden import references
from autograder.labs.lab12a.methods import conjugate_gradient, lazy, newton, steepest


@DESCENT.check(1.5, explained_by=(STEPS, "takes_steepest_steps", "takes_lazy_steps"))
def steps_in_any_dimension(run: Runner) -> None:
    """Takes the right steps in all three directions, on other problems, in any dimension."""
    for reference in (references.newton, references.steepest, references.lazy):
        replay.steps_in_any_dimension(run, reference)


@DESCENT.check(1, needs=STEPS, explained_by=("takes_steepest_steps", "takes_lazy_steps"))
def spares_the_hessian(run: Runner) -> None:
    """Lazy Newton factors one Hessian once, and steepest descent needs none."""
    if steepest(run, BOWL, tol=1e-8, maxiter=5).seen.evaluations_of("D2f"):
        hint = "Its caller may pass None for D2f."
        raise Failure("Steepest descent evaluated D2f.", hint, "evaluates a Hessian needlessly")
    seen = lazy(run, BOWL, tol=1e-8, maxiter=5).seen
    if (made := len(seen.evaluations_of("D2f"))) > 1:
        hint = "Evaluate it once, at x0."
        raise Failure(f"D2f was evaluated {made} times.", hint, "evaluates a Hessian needlessly")
    check_no_inverse(seen)
    first = BOWL["D2f"](BOWL.x0)
    calls = [
        c for c in seen.calls("solve", "factor") if c.args and isinstance(c.args[0], np.ndarray)
    ]
    if len(again := [call for call in calls if np.array_equal(call.args[0], first)]) > 2:
        raise Failure(
            f"{again[-1].where} hands the same Hessian to {again[-1].name} at every step.",
            "Each such call factors it anew. Keep the factors, and solve with those.",
            "factors the Hessian at every step",
        )


@CG.check(1, needs=STEPS)
def restarts_when_uphill(run: Runner) -> None:
    """Falls back on steepest descent when the new direction points uphill."""
    about = f"{BOWL_4D.about}, with a search that overshoots"
    near = BOWL_4D.minimum + (BOWL_4D.x0 - BOWL_4D.minimum) / 100
    overshooting = with_search(replace(BOWL_4D, about=about, x0=near), share=1.8)
    replay.check_case(run, references.conjugate_gradient, overshooting, maxiter=6)
    usual = with_search(BOWL_4D)["search"]

    def search(f: Any, Df: Any, x: Array, p: Array, *args: Any, **options: Any) -> Any:
        return (overshooting["search"] if np.allclose(np.ravel(x), near) else usual)(f, Df, x, p)

    # An early restart must not move those after updates n, 2n, ...
    once = replace(BOWL_4D, about=f"{about} at x0", x0=near).offering(search)
    replay.check_case(run, references.conjugate_gradient, once, maxiter=6)


CHECKS = [
    *suite.bookkeeping(DESCENT, newton, (0.5, 0.5, 0.25)),
    suite.thrift(DESCENT, newton, 0.25),
    *suite.paths(CG, references.conjugate_gradient, (1.5, 0.5)),
    *suite.bookkeeping(CG, conjugate_gradient, (0.5, 0.5, 0.5)),
    suite.thrift(CG, conjugate_gradient, 0.5),
    CG.check(1, conjugate_gradient, needs=STEPS)(needs_little_memory),
]
