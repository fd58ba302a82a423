"""Problem 2, three descent directions: the hidden checks, in order, each with its weight."""

import numpy as np

from autograder.checks import THE_METHOD, Failure, Runner
from autograder.checks.iterative.traced import check_no_inverse
from autograder.engine.diagnosis import locate
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.problems import BOWL
from autograder.labs.lab12a import DESCENT
from autograder.labs.lab12a.hidden import references
from autograder.labs.lab12a.methods import lazy, newton, steepest


def steps_in_any_dimension(run: Runner) -> None:
    """Takes the right steps in all three directions, on other problems, in any dimension."""
    for reference in (references.newton, references.steepest, references.lazy):
        replay.steps_in_any_dimension(run, reference)


def spares_the_hessian(run: Runner) -> None:
    """Lazy Newton factors one Hessian once, and steepest descent needs none."""
    if steepest(run, BOWL, tol=1e-8, maxiter=5).seen.evaluations_of("D2f"):
        hint = "Its caller may pass None for D2f."
        raise Failure("Steepest descent evaluated D2f.", hint, "evaluates a Hessian needlessly").at(
            locate.calls("D2f")
        )
    seen = lazy(run, BOWL, tol=1e-8, maxiter=5).seen
    if (made := len(seen.evaluations_of("D2f"))) > 1:
        hint = "Evaluate it once, at x0."
        raise Failure(
            f"D2f was evaluated {made} times.", hint, "evaluates a Hessian needlessly"
        ).at(locate.calls("D2f"))
    check_no_inverse(seen)
    first = BOWL["D2f"](BOWL.x0)
    calls = [
        c for c in seen.calls("solve", "factor") if c.args and isinstance(c.args[0], np.ndarray)
    ]
    if len(again := [call for call in calls if np.array_equal(call.args[0], first)]) > 2:
        raise Failure(
            f"It hands the same Hessian to {again[-1].name} at every step.",
            "Each such call factors it anew. Keep the factors, and solve with those.",
            "factors the Hessian at every step",
        ).at(again[-1].where)


CHECKS = [
    DESCENT.worth(1.5, steps_in_any_dimension),
    DESCENT.worth(1, spares_the_hessian, needs=THE_METHOD),
    DESCENT.worth(0.5, stops_by_the_rule, newton, needs=THE_METHOD),
    DESCENT.worth(0.5, bookkeeping.counts_its_updates, newton),
    DESCENT.worth(0.25, bookkeeping.sets_the_flag, newton),
    DESCENT.worth(0.25, bookkeeping.evaluates_once, newton, needs=THE_METHOD),
]
