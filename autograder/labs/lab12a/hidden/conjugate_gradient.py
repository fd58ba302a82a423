"""Problem 4, conjugate gradients: the hidden checks, in order, each with its weight."""

from dataclasses import replace
from typing import Any

import numpy as np

from autograder.checks import THE_METHOD, Runner
from autograder.labs.common.hidden import bookkeeping, replay
from autograder.labs.common.hidden.memory import needs_little_memory
from autograder.labs.common.hidden.stopping import stops_by_the_rule
from autograder.labs.common.lending import with_search
from autograder.labs.common.problems import BOWL_4D, Array
from autograder.labs.lab12a import CG
from autograder.labs.lab12a.hidden import references
from autograder.labs.lab12a.methods import conjugate_gradient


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
    CG.worth(1, restarts_when_uphill, needs=THE_METHOD),
    CG.worth(1.5, replay.steps_in_any_dimension, references.conjugate_gradient),
    CG.worth(0.5, replay.minima_in_any_dimension, references.conjugate_gradient),
    CG.worth(0.5, stops_by_the_rule, conjugate_gradient, needs=THE_METHOD),
    CG.worth(0.5, bookkeeping.counts_its_updates, conjugate_gradient),
    CG.worth(0.5, bookkeeping.sets_the_flag, conjugate_gradient),
    CG.worth(0.5, bookkeeping.evaluates_once, conjugate_gradient, needs=THE_METHOD),
    CG.worth(1, needs_little_memory, conjugate_gradient, needs=THE_METHOD),
]
